//! Tomita's graph-structured stack, whose edges are also the forest of readings.
//!
//! Stacks with the same state on top share that node, and readings of the same symbol between two
//! nodes share that edge, so the work is polynomial. A *round* makes the reductions for one lookahead.
//! It adds edges only to nodes of its own making, so one that leads nowhere changes no stack.

use alloc::vec::Vec;
use core::iter::successors;

/// The most nodes, edges and parts of readings of one split, at about 20 bytes each.
pub const MOST_PARTS: usize = 10_000_000;
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Node {
    pub state: u32,
    /// How many tokens have been shifted before it.
    pub level: u32,
    /// For a node of the first stack, how far below its top it is.
    pub depth: Option<u32>,
    /// Of the edges down from it, and of those that reductions have put on top of it.
    pub(super) newest_edge: u32,
    newest_above: u32,
    /// Whether there is one way down from it.
    pub(super) is_linear: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub above: u32,
    pub below: u32,
    pub symbol: Symbol,
    /// The next older edge with the same node above, and with the same node below.
    pub(super) older: u32,
    sibling: u32,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    /// One of the first stack.
    Stacked,
    Token(u32),
    /// With its newest reading.
    Reduced(u32),
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub code: u32,
    /// Its edges among the `children`, the last one first.
    start: u32,
    end: u32,
    older: u32,
}

/// A node, and a state: its own, or the one that it shifts to.
#[derive(Clone, Copy)]
pub struct Top {
    pub node: u32,
    pub state: u32,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    readings: Vec<Reading>,
    pub(super) children: Vec<u32>,
    /// The tops of the stacks, the oldest first.
    pub tops: Vec<Top>,
    pub level: u32,
    /// Whether a rule with `%merge` has given an edge a second reading.
    pub may_merge: bool,
    /// The deepest node of the first stack that has been made.
    bottom: u32,
    pub(super) round: Round,
}

#[derive(Default)]
pub(super) struct Round {
    pub first_edge: u32,
    /// The nodes that it has made.
    pub nodes: Vec<Top>,
    /// Its edges whose symbols have no tokens.
    pub empty_edges: Vec<u32>,
    /// The nodes that can shift the lookahead. In a round without one, those that wait for it.
    pub shifts: Vec<Top>,
    /// The edges of the reading that is being looked for, from the top down.
    pub path: Vec<u32>,
}

impl Graph {
    /// Begins a split, in the room of the last one.
    #[inline]
    pub fn restart(&mut self, state: usize) {
        (self.level, self.bottom, self.may_merge) = (0, 0, false);
        self.children.clear();
        self.edges.clear();
        self.readings.clear();
        self.nodes.clear();
        self.tops.clear();
        let node = self.add_node(state as u32, Some(0));
        self.tops.push(Top { node, state: state as u32 });
    }

    #[inline]
    pub fn is_too_large(&self) -> bool {
        self.nodes.len() + self.edges.len() + self.readings.len() + self.children.len() > MOST_PARTS
    }

    #[inline]
    pub(super) fn are_one_stack(&self, tops: &[Top]) -> bool {
        matches!(tops, [only] if self.nodes[only.node as usize].is_linear)
    }

    /// The edges of the oldest way down from a node, as far as the first stack.
    #[inline]
    pub fn oldest_stack(&self, top: u32) -> impl Iterator<Item = u32> {
        let oldest = |node: u32| {
            let Node { depth: None, newest_edge, .. } = self.nodes[node as usize] else {
                return None;
            };
            let older =
                |&edge: &u32| Some(self.edges[edge as usize].older).filter(|&it| it != NONE);
            successors(Some(newest_edge), older).last()
        };
        successors(oldest(top), move |&edge| oldest(self.edges[edge as usize].below))
    }

    /// All that a top leads down to, but for those of the first stack.
    #[inline]
    pub fn nodes_on_stacks(&self) -> Vec<u32> {
        let (mut open, mut found) =
            (Vec::from_iter(self.tops.iter().map(|top| top.node)), Vec::new());
        let mut is_seen = Vec::from_iter(self.nodes.iter().map(|node| node.depth.is_some()));
        while let Some(node) = open.pop() {
            if !core::mem::replace(&mut is_seen[node as usize], true) {
                let newest = self.edges.get(self.nodes[node as usize].newest_edge as usize);
                open.extend(
                    successors(newest, |it| self.edges.get(it.older as usize)).map(|it| it.below),
                );
                found.push(node);
            }
        }
        found
    }

    /// The nodes below and above an edge.
    #[inline]
    pub fn ends(&self, edge: u32) -> [Node; 2] {
        let Edge { below, above, .. } = self.edges[edge as usize];
        [below, above].map(|node| self.nodes[node as usize])
    }

    #[inline]
    pub fn state_above(&self, edge: u32) -> u32 {
        self.nodes[self.edges[edge as usize].above as usize].state
    }

    /// The newest first.
    #[inline]
    pub fn readings_of(&self, edge: u32) -> impl Iterator<Item = Reading> + Clone {
        let newest =
            if let Symbol::Reduced(at) = self.edges[edge as usize].symbol { at } else { NONE };
        successors(self.readings.get(newest as usize), |it| self.readings.get(it.older as usize))
            .copied()
    }

    #[inline]
    pub fn only_reading(&self, newest: u32) -> Option<Reading> {
        Some(self.readings[newest as usize]).filter(|reading| reading.older == NONE)
    }

    /// The last one first.
    #[inline]
    pub fn children_of(&self, reading: Reading) -> &[u32] {
        &self.children[reading.start as usize..reading.end as usize]
    }

    #[inline]
    pub(super) fn begin_round(&mut self) {
        self.round.first_edge = self.edges.len() as u32;
        self.round.nodes.clear();
        self.round.empty_edges.clear();
        self.round.shifts.clear();
    }

    /// A node below an empty symbol may have gained an edge after that symbol was put on it.
    #[inline]
    pub(super) fn end_round(&mut self) {
        if self.round.empty_edges.is_empty() {
            return;
        }
        // A node's only edge is older than the node above it, so this order is from below.
        for Top { node, .. } in &self.round.nodes {
            let Edge { older, below, .. } =
                self.edges[self.nodes[*node as usize].newest_edge as usize];
            self.nodes[*node as usize].is_linear =
                older == NONE && self.nodes[below as usize].is_linear;
        }
    }

    /// Makes the round's shifts, whose targets become the tops.
    #[inline]
    pub(super) fn shift(&mut self) {
        self.level += 1;
        self.round.nodes.clear();
        for at in 0..self.round.shifts.len() {
            let Top { node: below, state } = self.round.shifts[at];
            let above = self.node_with(state);
            self.add_edge(above, below, Symbol::Token(self.level - 1), NONE);
        }
        core::mem::swap(&mut self.tops, &mut self.round.nodes);
    }

    /// Makes the nodes of the first stack as they are needed.
    #[inline(always)]
    pub(super) fn newest_edge(
        &mut self,
        node: u32,
        state_below: &mut dyn FnMut(usize) -> usize,
    ) -> u32 {
        if node == self.bottom {
            self.deepen(state_below);
        }
        self.nodes[node as usize].newest_edge
    }

    #[inline]
    fn deepen(&mut self, state_below: &mut dyn FnMut(usize) -> usize) {
        let (above, depth) = (self.bottom, self.nodes[self.bottom as usize].depth.unwrap_or(0) + 1);
        self.bottom = self.add_node(state_below(depth as usize) as u32, Some(depth));
        self.add_edge(above, self.bottom, Symbol::Stacked, NONE);
    }

    /// Adds a reading of the symbol that leads from the node `below` to a `state`. Its edges are the
    /// `children` from `start` on. Says whether that symbol had one already.
    #[inline(always)]
    pub(super) fn add_reading(
        &mut self,
        code: usize,
        start: usize,
        below: u32,
        state: u32,
    ) -> bool {
        let (reading, edge, made) =
            (self.readings.len() as u32, self.edges.len() as u32, self.nodes.len() as u32);
        let above = self.node_with(state);
        let older = if above < made { self.replace_reading(above, below, reading) } else { NONE };
        self.readings.push(Reading {
            code: code as u32,
            start: start as u32,
            end: self.children.len() as u32,
            older,
        });
        if older == NONE {
            let node = &mut self.nodes[below as usize];
            let sibling = core::mem::replace(&mut node.newest_above, edge);
            if node.level == self.level && node.depth.unwrap_or(0) == 0 {
                self.round.empty_edges.push(edge);
            }
            self.add_edge(above, below, Symbol::Reduced(reading), sibling);
        }
        older != NONE
    }

    /// Makes a reading the newest between two nodes, if they have an edge. Gives the one before it.
    #[inline]
    fn replace_reading(&mut self, above: u32, below: u32, reading: u32) -> u32 {
        let (mut next, first) = (self.nodes[below as usize].newest_above, self.round.first_edge);
        while let Some(edge) = self.edges.get_mut(next as usize).filter(|_| next >= first) {
            match &mut edge.symbol {
                Symbol::Reduced(newest) if edge.above == above => {
                    return core::mem::replace(newest, reading);
                }
                _ => next = edge.sibling,
            }
        }
        NONE
    }

    /// The one of this round.
    #[inline(always)]
    fn node_with(&mut self, state: u32) -> u32 {
        if let Some(known) = self.round.nodes.iter().find(|it| it.state == state) {
            return known.node;
        }
        let node = self.add_node(state, None);
        self.round.nodes.push(Top { node, state });
        node
    }

    #[inline(always)]
    fn add_node(&mut self, state: u32, depth: Option<u32>) -> u32 {
        let level = if depth.is_some() { 0 } else { self.level };
        self.nodes.push(Node {
            state,
            level,
            depth,
            newest_edge: NONE,
            newest_above: NONE,
            is_linear: true,
        });
        self.nodes.len() as u32 - 1
    }

    #[inline(always)]
    fn add_edge(&mut self, above: u32, below: u32, symbol: Symbol, sibling: u32) {
        let is_linear_below = self.nodes[below as usize].is_linear;
        let node = &mut self.nodes[above as usize];
        let older = core::mem::replace(&mut node.newest_edge, self.edges.len() as u32);
        node.is_linear = older == NONE && is_linear_below;
        self.edges.push(Edge { above, below, symbol, older, sibling });
    }
}
