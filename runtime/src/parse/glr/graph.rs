//! Tomita's graph-structured stack, whose edges are also the forest of readings.
//!
//! Stacks with the same state on top share that node, and readings of the same symbol between two
//! nodes share that edge, so the work is polynomial. A new edge may extend the paths of nodes that have
//! been dealt with, through empty symbols. So each new edge has all paths reduced of which it is the
//! newest (after Nozohoor-Farshi, 1991), which finds every path once.

use super::Splits;
use crate::parse::lookahead::ACCEPTING;
use crate::parse::table::Table;
use alloc::vec::Vec;
use core::iter::successors;

/// The most nodes, edges and parts of readings of one split, at about 20 bytes each.
pub const MOST_PARTS: usize = 10_000_000;
const NONE: u32 = u32::MAX;

pub struct Context<'a> {
    pub table: &'a dyn Table,
    pub splits: &'static Splits,
    /// The state so many symbols below the top of the stack from which the split began.
    pub state_below: &'a mut dyn FnMut(usize) -> usize,
    /// Asks the predicate with this code.
    pub allows: &'a mut dyn FnMut(usize) -> bool,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub state: u32,
    /// How many tokens have been shifted before it, and for a node of the first stack, how far
    /// below its top it is.
    pub level: u32,
    pub depth: Option<u32>,
    newest_edge: u32,
    /// Whether there is one way down from it.
    is_linear: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub above: u32,
    pub below: u32,
    pub symbol: Symbol,
    older: u32,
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

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    readings: Vec<Reading>,
    children: Vec<u32>,
    /// The tops of the stacks.
    pub tops: Vec<u32>,
    pub level: u32,
    /// The deepest node of the first stack that has been made.
    bottom: u32,
    /// The edges of this level that reductions have made.
    fresh: Vec<u32>,
    /// The nodes that can shift the lookahead, with the state that it leads to.
    shifts: Vec<(u32, u32)>,
    /// Room for [`Self::reduce_paths`].
    path: Vec<u32>,
}

impl Graph {
    /// Begins a split, in the room of the last one.
    pub fn restart(&mut self, top: usize) {
        [&mut self.children, &mut self.tops].into_iter().for_each(Vec::clear);
        (self.level, self.bottom) = (0, 0);
        self.edges.clear();
        self.readings.clear();
        self.nodes.clear();
        let node = self.add_node(top as u32, Some(0));
        self.tops.push(node);
    }

    pub fn is_too_large(&self) -> bool {
        self.nodes.len() + self.edges.len() + self.readings.len() + self.children.len() > MOST_PARTS
    }

    /// Shifts a token onto each stack that can take it. If none can, nothing changes: reductions add
    /// edges only to nodes of their own making.
    pub fn take(&mut self, kind: usize, context: &mut Context) -> bool {
        let kept = self.tops.len();
        self.reduce_for(kind, context);
        if self.shifts.is_empty() {
            self.tops.truncate(kept);
            return false;
        }
        // A node's only edge is older than the node above it, so this order is from below.
        for at in 0..self.tops.len() {
            self.note_linearity(self.tops[at]);
        }
        self.level += 1;
        self.tops.clear();
        if let Some(&accepting) =
            self.shifts.iter().find(|&&(_, state)| state as usize == ACCEPTING)
        {
            self.shifts.clear();
            self.shifts.push(accepting);
        }
        for at in 0..self.shifts.len() {
            let (below, state) = self.shifts[at];
            let above = self.top_with(state);
            self.add_edge(above, below, Symbol::Token(self.level - 1));
            self.note_linearity(above);
        }
        true
    }

    pub fn could_take(&mut self, kind: usize, context: &mut Context) -> bool {
        let kept = self.tops.len();
        self.reduce_for(kind, context);
        self.tops.truncate(kept);
        !self.shifts.is_empty()
    }

    pub fn has_one_stack(&self) -> bool {
        matches!(self.tops[..], [only] if self.nodes[only as usize].is_linear)
    }

    /// The edges of the oldest stack that are not the first stack's, from its top down.
    pub fn oldest_stack(&self) -> Vec<u32> {
        let oldest = |node: u32| {
            let is_own = self.nodes[node as usize].depth.is_none();
            self.edges_of(node).filter(|_| is_own).last()
        };
        successors(oldest(self.tops[0]), |&edge| oldest(self.edges[edge as usize].below)).collect()
    }

    pub fn state_above(&self, edge: u32) -> u32 {
        self.nodes[self.edges[edge as usize].above as usize].state
    }

    /// The newest first.
    pub fn readings_of(&self, edge: u32) -> impl Iterator<Item = Reading> + Clone {
        let newest =
            if let Symbol::Reduced(at) = self.edges[edge as usize].symbol { at } else { NONE };
        successors(self.readings.get(newest as usize), |it| self.readings.get(it.older as usize))
            .copied()
    }

    /// The last one first.
    pub fn children_of(&self, reading: Reading) -> &[u32] {
        &self.children[reading.start as usize..reading.end as usize]
    }

    fn edges_of(&self, node: u32) -> impl Iterator<Item = u32> {
        let known = |edge: u32| (edge != NONE).then_some(edge);
        successors(known(self.nodes[node as usize].newest_edge), move |&edge| {
            known(self.edges[edge as usize].older)
        })
    }

    fn note_linearity(&mut self, node: u32) {
        let Node { depth, newest_edge, .. } = self.nodes[node as usize];
        if depth.is_none() {
            let Edge { older, below, .. } = self.edges[newest_edge as usize];
            self.nodes[node as usize].is_linear =
                older == NONE && self.nodes[below as usize].is_linear;
        }
    }

    fn reduce_for(&mut self, kind: usize, context: &mut Context) {
        self.shifts.clear();
        self.fresh.clear();
        let (shifted, known) = (self.tops.len(), self.edges.len() as u32);
        for at in 0..shifted {
            self.act(self.tops[at], kind, Paths::OlderThan(known), true, context);
        }
        let (mut done, mut met) = (0, shifted);
        while let Some(&edge) = self.fresh.get(done).filter(|_| !self.is_too_large()) {
            let above = self.edges[edge as usize].above;
            let is_first_edge = self.tops.get(met) == Some(&above);
            (done, met) = (done + 1, met + usize::from(is_first_edge));
            self.act(above, kind, Paths::WhoseNewestIs(edge), is_first_edge, context);
            // Only an empty symbol can lead from another top to an edge of this one.
            for at in shifted..if is_first_edge { shifted } else { met } {
                let other = self.tops[at];
                let is_empty = |own: u32| {
                    self.nodes[self.edges[own as usize].below as usize].level == self.level
                };
                if other != above && self.edges_of(other).any(is_empty) {
                    self.act(other, kind, Paths::WhoseNewestIs(edge), false, context);
                }
            }
        }
    }

    /// Shifts and empty rules are for a node that `is_new`.
    fn act(&mut self, node: u32, kind: usize, paths: Paths, is_new: bool, context: &mut Context) {
        let (outline, splits, state) =
            (context.table.outline(), context.splits, self.nodes[node as usize].state as usize);
        let only = if state < outline.eager {
            outline.states + state
        } else {
            context.table.action(state, kind)
        };
        let actions = match only.checked_sub(outline.states) {
            Some(code) if code == splits.code => splits.choices(state, kind),
            Some(code) if code >= splits.rules.len() => {
                &[outline.states as u32 + splits.units[state]]
            }
            _ => &[only as u32],
        };
        for &action in actions {
            match (action as usize).checked_sub(outline.states) {
                None => self.shifts.extend(is_new.then_some((node, action))),
                Some(..=ACCEPTING) => {}
                Some(code) => match context.table.shape(code) {
                    (0, _) if !is_new => {}
                    (0, _)
                        if splits.predicates.contains(&(code as u32))
                            && !(context.allows)(code) => {}
                    (0, column) => self.add_reading(code, column, node, context),
                    shape => self.reduce_paths(node, code, shape, paths, context),
                },
            }
        }
    }

    fn reduce_paths(
        &mut self,
        top: u32,
        code: usize,
        (len, column): (usize, usize),
        paths: Paths,
        context: &mut Context,
    ) {
        let mut next = self.first_edge(top, context);
        loop {
            let Some(&Edge { below, older, symbol, .. }) = self.edges.get(next as usize) else {
                let Some(last) = self.path.pop() else { return };
                next = self.edges[last as usize].older;
                continue;
            };
            self.path.push(next);
            let is_wanted = match paths {
                Paths::OlderThan(known) => next < known || matches!(symbol, Symbol::Stacked),
                Paths::WhoseNewestIs(newest) if self.path.contains(&newest) => {
                    next <= newest || matches!(symbol, Symbol::Stacked)
                }
                Paths::WhoseNewestIs(newest) => {
                    next < newest
                        && self.path.len() < len
                        && self.nodes[below as usize].level == self.level
                }
            };
            if is_wanted && self.path.len() < len {
                next = self.first_edge(below, context);
                continue;
            } else if is_wanted && !self.is_too_large() {
                self.add_reading(code, column, below, context);
            }
            self.path.pop();
            next = older;
        }
    }

    /// Makes the nodes of the first stack as they are needed.
    fn first_edge(&mut self, node: u32, context: &mut Context) -> u32 {
        if let Some(depth) = self.nodes[node as usize].depth.filter(|_| node == self.bottom) {
            self.bottom =
                self.add_node((context.state_below)(depth as usize + 1) as u32, Some(depth + 1));
            self.add_edge(node, self.bottom, Symbol::Stacked);
        }
        self.nodes[node as usize].newest_edge
    }

    /// Its children are the `path`.
    fn add_reading(&mut self, code: usize, column: usize, below: u32, context: &mut Context) {
        let above = self
            .top_with(context.table.goto(self.nodes[below as usize].state as usize, column) as u32);
        let (start, reading) = (self.children.len() as u32, self.readings.len() as u32);
        self.children.extend(&self.path);
        let known = self.edges_of(above).find(|&edge| self.edges[edge as usize].below == below);
        let older = match known.map(|edge| &mut self.edges[edge as usize].symbol) {
            Some(Symbol::Reduced(newest)) => core::mem::replace(newest, reading),
            _ => {
                self.fresh.push(self.edges.len() as u32);
                self.add_edge(above, below, Symbol::Reduced(reading));
                NONE
            }
        };
        self.readings.push(Reading {
            code: code as u32,
            start,
            end: self.children.len() as u32,
            older,
        });
    }

    fn top_with(&mut self, state: u32) -> u32 {
        let is_it = |node: &Node| node.state == state && node.depth.is_none();
        self.tops.iter().copied().find(|&top| is_it(&self.nodes[top as usize])).unwrap_or_else(
            || {
                let node = self.add_node(state, None);
                self.tops.push(node);
                node
            },
        )
    }

    fn add_node(&mut self, state: u32, depth: Option<u32>) -> u32 {
        let level = if depth.is_some() { 0 } else { self.level };
        self.nodes.push(Node { state, level, depth, newest_edge: NONE, is_linear: true });
        self.nodes.len() as u32 - 1
    }

    fn add_edge(&mut self, above: u32, below: u32, symbol: Symbol) {
        let older = core::mem::replace(
            &mut self.nodes[above as usize].newest_edge,
            self.edges.len() as u32,
        );
        self.edges.push(Edge { above, below, symbol, older });
    }
}

#[derive(Clone, Copy)]
enum Paths {
    OlderThan(u32),
    WhoseNewestIs(u32),
}
