//! GLR over tokens that are all known, with no actions. Every predicate is taken to hold.

use super::Splits;
use super::graph::{Context, Graph};
use super::moves::{Move, Policy};
use crate::parse::END;
use crate::parse::explain::kinds_in_order;
use crate::parse::lookahead::ACCEPTING;
use crate::parse::simulator::{Simulator, StackId};
use crate::parse::table::Table;
use alloc::string::String;
use alloc::vec::Vec;

/// What a sentence comes to.
pub enum Readings {
    /// The codes of the reductions in their order; twice if the sentence is ambiguous. Unless a
    /// `%merge` settles that, it also has its message.
    Found(Vec<Vec<usize>>, Option<String>),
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
    let context = &mut Context { table, splits, state_below, allows };
    graph.restart(start);
    for (at, &kind) in kinds.iter().chain(core::iter::repeat(&END)).enumerate() {
        let is_taken = graph.take(kind, context);
        if graph.is_too_large() {
            return Readings::TooMany;
        } else if !is_taken {
            let expected =
                kinds_in_order(table.outline().names).filter(|&it| graph.could_take(it, context));
            return Readings::Unexpected(at.min(kinds.len()), expected.collect());
        } else if graph.nodes[graph.tops[0] as usize].state as usize == ACCEPTING {
            break;
        }
    }
    let reductions = |policy| {
        let mut moves = Vec::new();
        let _ = graph.list_moves(splits, policy, &mut moves);
        let codes = moves.into_iter().map(|(step, _)| {
            if let Move::Reduce(code) = step { Some(code as usize) } else { None }
        });
        codes.flatten().collect()
    };
    let ambiguity = graph.first_ambiguity(splits);
    let policies =
        [Policy::Guess(None)].into_iter().chain(ambiguity.map(|(it, _)| Policy::Guess(Some(it))));
    let message =
        ambiguity.filter(|(_, is_merged)| !is_merged).map(|(it, _)| graph.describe(it, splits));
    Readings::Found(policies.map(reductions).collect(), message)
}

/// An action to take at a conflict before the token `at`.
#[derive(Clone, Copy)]
pub struct Choice {
    pub at: usize,
    pub action: usize,
}

impl Simulator<'_> {
    /// Follows all readings from the token `at` on, until one or none is left. Gives the choices of
    /// the winner, or of one that got furthest, and the token up to which they hold.
    pub fn choices(
        &mut self,
        stack: StackId,
        at: usize,
        splits: &'static Splits,
    ) -> (Vec<Choice>, usize) {
        let (table, graph, mut kinds) = (self.table, &mut Graph::default(), Vec::new());
        let (mut lowest, mut top) = (stack, self.state(stack));
        graph.restart(top);
        while let Some(kind) = self.surroundings.kind(at + kinds.len()) {
            // The graph asks for each state once, from the top down.
            let state_below = &mut |_| {
                lowest = self.entry(lowest).below;
                self.state(lowest)
            };
            let is_taken = graph
                .take(kind, &mut Context { table, splits, state_below, allows: &mut |_| true });
            kinds.extend(is_taken.then_some(kind));
            if !is_taken || graph.has_one_stack() || graph.is_too_large() {
                break;
            }
        }
        self.steps += graph.edges.len();
        let (mut moves, mut choices, mut taken) = (Vec::new(), Vec::new(), 0);
        let _ = graph.list_moves(splits, Policy::Guess(None), &mut moves);
        for (step, state) in moves {
            let action = if let Move::Reduce(code) = step {
                self.outline.states + code as usize
            } else {
                state as usize
            };
            choices.extend(
                (!splits.choices(top, kinds[taken]).is_empty())
                    .then_some(Choice { at: at + taken, action }),
            );
            (top, taken) = (state as usize, taken + usize::from(matches!(step, Move::Shift(_))));
        }
        (choices, at + kinds.len())
    }

    /// The kinds of token that some reading of a stack could take.
    pub fn expected_in_any_reading(
        &mut self,
        stack: StackId,
        splits: &'static Splits,
    ) -> Vec<usize> {
        let (graph, mut lowest) = (&mut Graph::default(), stack);
        graph.restart(self.state(stack));
        let state_below = &mut |_| {
            lowest = self.entry(lowest).below;
            self.state(lowest)
        };
        let context =
            &mut Context { table: self.table, splits, state_below, allows: &mut |_| true };
        kinds_in_order(self.outline.names).filter(|&kind| graph.could_take(kind, context)).collect()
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
