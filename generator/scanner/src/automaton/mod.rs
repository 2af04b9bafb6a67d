//! Patterns to NFA to DFA to minimal DFA.
//!
//! All three run over an [`Alphabet`] of classes: characters that no pattern tells apart. In a
//! scanner of text a class holds whole characters, so `\p{XID_Continue}` costs one transition and
//! not the hundreds of states that its UTF-8 would.

mod alphabet;
mod minimize;
pub mod nfa;
pub mod subset;
mod until;
mod warnings;

pub use alphabet::{Alphabet, ClassId, awkwardness, each_class};
pub use minimize::minimize;
pub use nfa::Nfa;

use super::{PatternId, Scanner};
use anoa_base::limits::Limits;
use anoa_base::math::{IdVec, define_id};
use anoa_base::source::Diagnostics;

define_id!(DfaStateId);

impl DfaStateId {
    /// The state from which nothing matches.
    pub const DEAD: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Dfa {
    pub alphabet: Alphabet,
    pub states: IdVec<DfaStateId, DfaState>,
    /// One for each of the [`Nfa::roots`]. Those of start conditions never accept, since a match is
    /// never empty.
    pub roots: Vec<DfaStateId>,
    pub trailing: IdVec<PatternId, Option<Trailing>>,
}

#[derive(Clone, Debug, Default)]
pub struct DfaState {
    /// They ascend, and neighbours that touch differ in their targets. Other classes lead to the dead state.
    pub edges: Vec<Edge>,
    /// The rules that match here, the winner first. Without `yyreject!`, only the winner.
    pub accepts: Vec<PatternId>,
}

/// The transitions on a run of classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub first: ClassId,
    /// The class after the last.
    pub end: ClassId,
    pub to: DfaStateId,
}

/// How to find where the head of a match ends and its trailing context begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trailing {
    /// The head has this many characters. In a tail, the end of input counts as one.
    FixedHead(usize),
    FixedTail(usize),
    /// The longest head that leaves a tail. These roots lead to automata for the head alone and for
    /// the reversed tail.
    Variable {
        head: usize,
        reversed_tail: usize,
    },
}

/// The minimal DFA for all rules. Warns of those that can never match, and of gaps between them.
pub fn build(scanner: &Scanner, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<Dfa> {
    let nfa = diagnostics.ok(Nfa::new(scanner, |_| true, limits))?;
    let dfa = diagnostics.ok(subset::determinize(scanner, &nfa, limits))?;
    if !scanner.rejects {
        let warnings =
            warnings::hidden_rules(scanner, &dfa).chain(warnings::unmatched_input(scanner, &dfa));
        warnings.for_each(|warning| diagnostics.push(warning));
    }
    Some(minimize(dfa, scanner.rejects))
}

impl Dfa {
    pub fn start(&self, condition: usize, at_line_start: bool) -> DfaStateId {
        self.roots[2 * condition + usize::from(at_line_start)]
    }

    pub fn step(&self, state: DfaStateId, c: char) -> DfaStateId {
        self.states[state].next(self.alphabet.class_of(c))
    }

    pub fn winner(&self, state: DfaStateId) -> Option<PatternId> {
        self.states[state].accepts.first().copied()
    }

    /// The states that `state` leads to, the dead one aside, with repeats.
    pub fn successors(&self, state: DfaStateId) -> impl Iterator<Item = DfaStateId> {
        self.states[state].edges.iter().map(|edge| edge.to)
    }

    /// Whether a trailing context goes on from here with `<<EOF>>`.
    pub fn heeds_end(&self, state: DfaStateId) -> bool {
        self.alphabet.end.is_some_and(|end| self.states[state].next(end) != DfaStateId::DEAD)
    }
}

impl DfaState {
    pub fn next(&self, class: ClassId) -> DfaStateId {
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.end <= class));
        edge.filter(|edge| edge.first <= class).map_or(DfaStateId::DEAD, |edge| edge.to)
    }

    /// Adds an edge after all others.
    fn push(&mut self, edge: Edge) {
        match self.edges.last_mut() {
            _ if edge.to == DfaStateId::DEAD => {}
            Some(last) if (last.end, last.to) == (edge.first, edge.to) => last.end = edge.end,
            _ => self.edges.push(edge),
        }
    }
}
