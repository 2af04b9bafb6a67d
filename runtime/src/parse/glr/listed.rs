//! GLR over tokens that are all known, with no actions. Every predicate is taken to hold.

use super::Splits;
use super::graph::Graph;
use super::moves::{Move, Moves, Policy};
use super::rounds::Context;
use crate::parse::END;
use crate::parse::lookahead::ACCEPTING;
use crate::parse::repair::Cursor;
use crate::parse::simulator::{Simulator, StackId};
use crate::parse::table::Table;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// What a sentence comes to.
pub enum Readings {
    /// The codes of the reductions in their order; twice if the sentence is ambiguous. Unless a
    /// `%merge` settles that, it also has its tokens and its message.
    Found(Vec<Vec<usize>>, Option<(Range<usize>, String)>),
    /// The token with this number cannot stand there, but those of these kinds could.
    Unexpected(usize, Vec<usize>),
    TooMany,
}

/// For the command. `kinds` has no end of input.
pub fn readings(
    table: &dyn Table,
    splits: &'static Splits,
    start: usize,
    kinds: &[usize],
) -> Readings {
    let (graph, state_below, allows) = (&mut Graph::default(), &mut |_| start, &mut |_| true);
    let context = &mut Context { table, state_below, allows };
    graph.restart(start);
    for (at, &kind) in kinds.iter().chain(core::iter::repeat(&END)).enumerate() {
        let is_taken = graph.take(kind, context);
        if graph.is_too_large() {
            return Readings::TooMany;
        } else if !is_taken {
            return Readings::Unexpected(at.min(kinds.len()), graph.stop(context));
        } else if graph.tops[0].state as usize == ACCEPTING {
            break;
        }
    }
    let reductions = |policy| {
        let mut moves = Moves::default();
        let _ = graph.list_moves(graph.tops[0].node, splits, policy, &mut moves);
        let codes = moves.list.into_iter().map(|(step, _)| {
            if let Move::Reduce(code) = step { Some(code as usize) } else { None }
        });
        codes.flatten().collect()
    };
    let ambiguity = graph.first_ambiguity(splits);
    let policies =
        [Policy::Guess(None)].into_iter().chain(ambiguity.map(|(it, _)| Policy::Guess(Some(it))));
    let message = ambiguity.filter(|(_, is_merged)| !is_merged).map(|(ambiguity, _)| {
        let [start, end] = graph.ends(ambiguity.edge).map(|node| node.level as usize);
        (start..end, graph.describe(ambiguity, splits))
    });
    Readings::Found(policies.map(reductions).collect(), message)
}

/// An action to take at a conflict before the token `at`.
#[derive(Clone, Copy)]
pub struct Choice {
    pub at: usize,
    pub action: usize,
}

/// The way through a split.
pub struct Course {
    /// Those of the winner, or of a reading that got furthest.
    pub choices: Vec<Choice>,
    /// The first token that they do not cover.
    pub until: usize,
    /// If no reading can take that token.
    pub dead_end: Option<DeadEnd>,
}

/// The stacks that have come to a token which none can take, and the kinds that any could have taken.
pub struct DeadEnd {
    pub stacks: Vec<StackId>,
    pub expected: Vec<usize>,
}

impl Simulator<'_> {
    /// Follows all readings from the token `at` on, until one or none is left.
    pub fn course(&mut self, stack: StackId, at: usize, splits: &'static Splits) -> Course {
        let (table, graph, mut kinds) = (self.table, &mut Graph::default(), Vec::new());
        let (mut lowest, mut top, mut expected) = (stack, self.state(stack), None);
        graph.restart(top);
        while let Some(kind) = self.surroundings.kind(at + kinds.len()) {
            // The graph asks for each state once, from the top down.
            let state_below = &mut |_| {
                lowest = self.entry(lowest).below;
                self.state(lowest)
            };
            let context = &mut Context { table, state_below, allows: &mut |_| true };
            if !graph.take(kind, context) {
                expected = Some(graph.stop(context));
                break;
            }
            kinds.push(kind);
            if graph.joins(context) || graph.is_too_large() {
                break;
            }
        }
        self.steps += graph.edges.len();
        let (mut moves, mut choices, mut taken) = (Moves::default(), Vec::new(), 0);
        let _ = graph.list_moves(graph.tops[0].node, splits, Policy::Guess(None), &mut moves);
        for (step, state) in moves.list {
            let action = if let Move::Reduce(code) = step {
                self.outline.states + code as usize
            } else {
                state as usize
            };
            if kinds.get(taken).is_some_and(|&kind| !splits.choices(top, kind).is_empty()) {
                choices.push(Choice { at: at + taken, action });
            }
            (top, taken) = (state as usize, taken + usize::from(matches!(step, Move::Shift(_))));
        }
        let stacks =
            graph.tops.iter().map(|top| graph.simulate(top.node, Cursor::new(stack, at), self));
        let dead_end = expected.map(|expected| DeadEnd { stacks: stacks.collect(), expected });
        Course { choices, until: at + kinds.len(), dead_end }
    }
}

/// The action of a table that is to go one way: at a conflict the next of the `script`, or else yacc's.
pub fn one_action(
    table: &dyn Table,
    state: usize,
    kind: usize,
    script: impl FnOnce() -> Option<usize>,
) -> usize {
    let (action, outline) = (table.action(state, kind), table.outline());
    match outline.splits {
        Some(splits) if action == outline.states + splits.code => {
            script().unwrap_or(splits.choices(state, kind)[0] as usize)
        }
        _ => action,
    }
}
