//! Patterns to NFA to DFA to minimal DFA.
//!
//! All three run over an [`Alphabet`] of classes: characters that no pattern tells apart. In a
//! scanner of text a class holds whole characters, so `\p{XID_Continue}` costs one transition and
//! not the hundreds of states that its UTF-8 would.

mod alphabet;
mod minimize;
pub mod nfa;
pub mod subset;

pub use alphabet::{Alphabet, ClassId};
pub use minimize::minimize;
pub use nfa::Nfa;

use super::{PatternId, Scanner, never_matches};
use anoa_base::limits::Limits;
use anoa_base::math::{Id, IdVec, define_id, digraph};
use anoa_base::source::{Diagnostic, Diagnostics};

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
    pub next: IdVec<ClassId, DfaStateId>,
    /// The rules that match here, the winner first. Without `yyreject!`, only the winner.
    pub accepts: Vec<PatternId>,
}

/// How to find where the head of a match ends and its trailing context begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trailing {
    /// The head has this many characters.
    FixedHead(usize),
    FixedTail(usize),
    /// The longest head that leaves a tail. These roots lead to automata for the head alone and for
    /// the reversed tail.
    Variable {
        head: usize,
        reversed_tail: usize,
    },
}

/// The minimal DFA for all rules. Warns of those that can never match.
pub fn build(scanner: &Scanner, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<Dfa> {
    let nfa = diagnostics.ok(Nfa::new(scanner, |_| true, limits))?;
    let dfa = diagnostics.ok(subset::determinize(scanner, &nfa, limits))?;
    if !scanner.rejects {
        hidden_rules(scanner, &dfa).for_each(|warning| diagnostics.push(warning));
    }
    Some(minimize(dfa, scanner.rejects))
}

impl Dfa {
    pub fn start(&self, condition: usize, at_line_start: bool) -> DfaStateId {
        self.roots[2 * condition + usize::from(at_line_start)]
    }

    pub fn step(&self, state: DfaStateId, c: char) -> DfaStateId {
        self.states[state].next[self.alphabet.class_of(c)]
    }

    pub fn winner(&self, state: DfaStateId) -> Option<PatternId> {
        self.states[state].accepts.first().copied()
    }

    /// The states that `state` leads to, the dead one aside, with repeats.
    pub fn successors(&self, state: DfaStateId) -> impl Iterator<Item = DfaStateId> {
        self.states[state].next.values().copied().filter(|&to| to != DfaStateId::DEAD)
    }
}

fn hidden_rules(scanner: &Scanner, dfa: &Dfa) -> impl Iterator<Item = Diagnostic> {
    /// A warning names at most this many rules.
    const MOST: usize = 3;
    let condition_roots =
        dfa.roots[..2 * scanner.eof_actions.len()].iter().map(|root| root.index());
    let successors = |state| dfa.successors(DfaStateId::new(state)).map(Id::index);
    let is_live = digraph::reachable(dfa.states.len(), condition_roots, successors);
    let mut winners = IdVec::<PatternId, Vec<PatternId>>::filled(Vec::new(), scanner.rules.len());
    for (_, state) in dfa.states.iter().filter(|(id, _)| is_live[id.index()]) {
        for &rule in &state.accepts {
            let (known, winner) = (&mut winners[rule], state.accepts[0]);
            if (known.len() < MOST || winner == rule) && !known.contains(&winner) {
                known.push(winner);
            }
        }
    }
    scanner.rules.iter().filter_map(move |(id, rule)| match winners[id].as_slice() {
        winners if winners.contains(&id) => None,
        [] => Some(never_matches(rule.span).label("it matches no text, or only the empty text")),
        winners => {
            let what = if winners.len() == 1 { "all" } else { "some" };
            let warning = winners.iter().fold(never_matches(rule.span), |warning, &winner| {
                warning.also(
                    scanner.rules[winner].span,
                    format!("this earlier rule hides it, by matching {what} of its text"),
                )
            });
            Some(
                warning
                    .help("among matches of one length the earliest rule wins; move this one up"),
            )
        }
    })
}
