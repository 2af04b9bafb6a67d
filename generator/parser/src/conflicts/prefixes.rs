//! The states that a parser can have been in, some symbols before it came to a given state.

use crate::lr::{Automaton, StateId};
use anoa_base::math::{IdVec, Interner, SharedSort};
use anoa_grammar::{Grammar, Symbol};

/// The reversed automaton, made deterministic as far as it is asked.
pub struct Prefixes {
    accessing: IdVec<StateId, Option<Symbol>>,
    predecessors: IdVec<StateId, Vec<StateId>>,
    sets: Interner<Vec<StateId>>,
    transitions: Vec<Vec<(Symbol, usize)>>,
}

impl Prefixes {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        Self {
            accessing: automaton.states.values().map(|it| it.accessing_symbol(grammar)).collect(),
            predecessors: automaton.predecessors(),
            sets: Interner::default(),
            transitions: Vec::new(),
        }
    }

    /// Forgets everything, and looks back from `state` from now on.
    pub fn end_at(&mut self, state: StateId) {
        (self.sets, self.transitions) = (Interner::default(), vec![Vec::new()]);
        self.sets.intern(vec![state]);
    }

    /// The states from which `backwards`, last symbol first, leads to the end, and a number that
    /// stands for this set. Adds what it took to `work`.
    pub fn origins(&mut self, backwards: &[Symbol], work: &mut usize) -> (&[StateId], usize) {
        let mut at = 0;
        for &symbol in backwards {
            if let Some(&(_, to)) = self.transitions[at].iter().find(|&&(on, _)| on == symbol) {
                at = to;
                continue;
            }
            // A state has one successor on a symbol, so no predecessor comes twice.
            let mut earlier = Vec::new();
            for &state in &self.sets.values[at] {
                if self.accessing[state] == Some(symbol) {
                    earlier.extend_from_slice(&self.predecessors[state]);
                }
            }
            earlier.stable_sort();
            *work += self.sets.values[at].len() + 4 * earlier.len();
            let to = self.sets.intern(earlier);
            self.transitions.resize(self.sets.values.len(), Vec::new());
            self.transitions[at].push((symbol, to));
            at = to;
        }
        (&self.sets.values[at], at)
    }
}
