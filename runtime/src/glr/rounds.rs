//! Runs a table on all stacks of a graph.
//!
//! Through empty symbols, a new edge may extend the paths of nodes that have been dealt with. So each
//! new edge has all paths reduced of which it is the newest (after Nozohoor-Farshi, 1991), which finds
//! every path once.

use super::graph::{Edge, Graph, MOST_PARTS, NONE, Symbol, Top};
use alloc::vec::Vec;
use anoa_core::internal::{ACCEPTING, ERROR, Outline, Table};
use anoa_core::v1::Splits;
use core::cmp::Reverse;

pub struct Context<'a, T> {
    pub table: T,
    /// The state so many symbols below the top of the stack from which the split began.
    pub state_below: &'a mut dyn FnMut(usize) -> usize,
    /// Whether a stack that can shift does only that.
    pub prefers_shifts: bool,
    /// Asks the predicate with this code.
    pub allows: &'a mut dyn FnMut(usize) -> bool,
}

impl<T: Table> Context<'_, T> {
    #[inline(always)]
    fn splits(&self) -> &'static Splits {
        self.table.outline().splits.expect("the table is a GLR parser's")
    }

    /// Calls `act` with each action of a state, but for errors. Without a lookahead, a state that needs one
    /// gets a shift to itself.
    #[inline(always)]
    fn for_each_action(
        &mut self,
        state: usize,
        kind: Option<usize>,
        mut act: impl FnMut(&mut Self, Action),
    ) {
        let (&Outline { states, eager, .. }, splits) = (self.table.outline(), self.splits());
        let mut action = match kind {
            _ if state < eager => states + state,
            Some(kind) => self.table.action(state, kind),
            None => state,
        };
        let mut others = &[][..];
        if action >= states + splits.rules.len() {
            match kind
                .filter(|_| action == states + splits.code)
                .map(|kind| splits.choices(state, kind))
            {
                Some([first, ..]) if self.prefers_shifts && (*first as usize) < states => {
                    action = *first as usize
                }
                Some([first, rest @ ..]) => (action, others) = (*first as usize, rest),
                _ => action = states + splits.units[state] as usize,
            }
        }
        loop {
            match action.checked_sub(states) {
                None => act(self, Action::Shift(action as u32)),
                Some(..=ACCEPTING) => {}
                Some(code) => {
                    let (len, column) = self.table.shape(code);
                    act(self, Action::Reduce(Rule { code, len, column }))
                }
            }
            let Some((next, rest)) = others.split_first() else { return };
            (action, others) = (*next as usize, rest);
        }
    }
}

enum Action {
    Shift(u32),
    Reduce(Rule),
}

#[derive(Clone, Copy)]
struct Rule {
    code: usize,
    len: usize,
    column: usize,
}

impl Graph {
    /// Shifts a token onto each stack that can take it. If none can, nothing changes.
    #[inline]
    pub fn take(&mut self, kind: usize, context: &mut Context<impl Table>) -> bool {
        if !self.run_round(Some(kind), context) {
            return false;
        }
        let shifts = &mut self.round.shifts;
        if let Some(at) = shifts.iter().position(|it| it.state as usize == ACCEPTING) {
            shifts.swap(0, at);
            shifts.truncate(1);
        }
        self.shift();
        true
    }

    /// Whether one stack is left, if need be after the reductions that need no lookahead. So a split ends
    /// before the next token is read.
    #[inline]
    pub fn joins(&mut self, context: &mut Context<impl Table>) -> bool {
        let is_eager = |top: &Top| (top.state as usize) < context.table.outline().eager;
        if self.are_one_stack(&self.tops) {
            return true;
        } else if !self.tops.iter().all(is_eager)
            || !self.run_round(None, context)
            || !self.are_one_stack(&self.round.shifts)
        {
            return false;
        }
        core::mem::swap(&mut self.tops, &mut self.round.shifts);
        true
    }

    /// Makes the reductions that need no lookahead, for a token that no stack can take.
    pub fn stop(&mut self, context: &mut Context<impl Table>) {
        if self.run_round(None, context) {
            core::mem::swap(&mut self.tops, &mut self.round.shifts);
        }
    }

    /// Of the nodes that can shift `error` and are not the first stack's, the one with the most tokens below it.
    pub fn node_for_recovery(&mut self, context: &mut Context<impl Table>) -> Option<u32> {
        if self.run_round(Some(ERROR), context) {
            return Some(self.round.shifts[0].node);
        }
        let shifts_error = |&node: &u32| {
            let mut is_found = false;
            let state = self.nodes[node as usize].state as usize;
            context.for_each_action(state, Some(ERROR), |_, action| {
                is_found |= matches!(action, Action::Shift(_))
            });
            is_found
        };
        let found = self.nodes_on_stacks().into_iter().filter(shifts_error);
        found.max_by_key(|&node| (self.nodes[node as usize].level, Reverse(node)))
    }

    /// Says whether any stack can go on.
    pub fn run_round(&mut self, kind: Option<usize>, context: &mut Context<impl Table>) -> bool {
        self.begin_round();
        let (mut next_top, mut next_edge) = (0, self.round.first_edge);
        loop {
            // A top has all its paths reduced, and a node of this round those through its new edge.
            let (Top { node, state }, edge, is_new) = if let Some(&top) = self.tops.get(next_top) {
                next_top += 1;
                (top, None, true)
            } else if let Some(&Edge { above, symbol, older, .. }) =
                self.edges.get(next_edge as usize)
            {
                next_edge += 1;
                if next_edge as usize > MOST_PARTS {
                    break;
                } else if matches!(symbol, Symbol::Stacked) {
                    continue;
                }
                (
                    Top { node: above, state: self.nodes[above as usize].state },
                    Some(next_edge - 1),
                    older == NONE,
                )
            } else {
                break;
            };
            context.for_each_action(
                state as usize,
                kind,
                #[inline(always)]
                |context, action| match action {
                    Action::Shift(_) | Action::Reduce(Rule { len: 0, .. }) if !is_new => {}
                    Action::Shift(state) => self.round.shifts.push(Top { node, state }),
                    Action::Reduce(Rule { len: 0, code, .. })
                        if context.splits().predicates.contains(&(code as u32))
                            && !(context.allows)(code) => {}
                    Action::Reduce(rule) => {
                        self.reduce(node, edge.filter(|_| rule.len > 0), rule, context)
                    }
                },
            );
            if let (Some(edge), false) = (edge, self.round.empty_edges.is_empty()) {
                self.reduce_from_above(edge, kind, context);
            }
        }
        self.end_round();
        !self.round.shifts.is_empty()
    }

    /// Reduces all paths from a node, or those that start with its new `edge`. Mostly there is one.
    #[inline(always)]
    fn reduce(
        &mut self,
        top: u32,
        edge: Option<u32>,
        rule: Rule,
        context: &mut Context<impl Table>,
    ) {
        let (mut below, start) =
            (edge.map_or(top, |it| self.edges[it as usize].below), self.children.len());
        let left = rule.len - usize::from(edge.is_some());
        if left > 0 && !(self.nodes[below as usize].is_linear && self.round.empty_edges.is_empty())
        {
            self.round.path.clear();
            self.round.path.extend(edge);
            return self.reduce_paths(below, rule, edge.unwrap_or(NONE), context);
        }
        edge.into_iter().for_each(|edge| self.children.push(edge));
        for _ in 0..left {
            let next = self.newest_edge(below, context.state_below);
            self.children.push(next);
            below = self.edges[next as usize].below;
        }
        self.finish_reading(rule, start, below, context);
    }

    #[inline(always)]
    fn finish_reading(
        &mut self,
        rule: Rule,
        start: usize,
        below: u32,
        context: &mut Context<impl Table>,
    ) {
        let state = context.table.goto(self.nodes[below as usize].state as usize, rule.column);
        if self.add_reading(rule.code, start, below, state as u32) {
            self.may_merge |= context.splits().rules[rule.code][1] > 0;
        }
    }

    /// Reduces each way in which the round's path goes on from the node `below`, by edges up to the `newest`.
    #[inline(never)]
    fn reduce_paths(
        &mut self,
        mut below: u32,
        rule: Rule,
        newest: u32,
        context: &mut Context<impl Table>,
    ) {
        let fixed = self.round.path.len();
        loop {
            let mut next = NONE;
            if self.round.path.len() < rule.len {
                next = self.newest_edge(below, context.state_below);
            } else if self.is_too_large() {
                return;
            } else {
                let start = self.children.len();
                self.children.extend(&self.round.path);
                self.finish_reading(rule, start, below, context);
            }
            below = loop {
                match self.edges.get(next as usize) {
                    Some(edge) if next <= newest || matches!(edge.symbol, Symbol::Stacked) => {
                        self.round.path.push(next);
                        break edge.below;
                    }
                    Some(edge) => next = edge.older,
                    None if self.round.path.len() == fixed => return,
                    None => {
                        next = self
                            .round
                            .path
                            .pop()
                            .map_or(NONE, |last| self.edges[last as usize].older)
                    }
                }
            };
        }
    }

    /// Reduces the paths that come to a new edge through older empty symbols.
    #[inline(never)]
    fn reduce_from_above(
        &mut self,
        edge: u32,
        kind: Option<usize>,
        context: &mut Context<impl Table>,
    ) {
        let Edge { above: goal, below, .. } = self.edges[edge as usize];
        let older = self.round.empty_edges.partition_point(|&empty| empty < edge);
        if !self.round.empty_edges[..older].iter().any(|&it| self.edges[it as usize].below == goal)
        {
            return;
        }
        for first in 0..older {
            let state = self.state_above(self.round.empty_edges[first]);
            context.for_each_action(state as usize, kind, |context, action| {
                let Action::Reduce(rule @ Rule { len: 2.., .. }) = action else { return };
                let mut open = Vec::from([Vec::from([self.round.empty_edges[first]])]);
                while let Some(path) = open.pop().filter(|_| !self.is_too_large()) {
                    let node = self.edges[path[path.len() - 1] as usize].below;
                    if node == goal {
                        self.round.path = [&path[..], &[edge]].concat();
                        self.reduce_paths(below, rule, edge, context);
                    }
                    let further = self.round.empty_edges[..older].iter();
                    let further = further.filter(|&&it| {
                        self.edges[it as usize].above == node && path.len() + 1 < rule.len
                    });
                    open.extend(further.map(|&next| [&path[..], &[next]].concat()));
                }
            });
        }
    }
}
