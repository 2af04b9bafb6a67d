//! GLR: at a conflict the plain loop stops, and all readings are followed until one is left.
//!
//! [`rounds`] follows them on the shared stacks of a [`graph`], and runs no action. [`moves`] then settles what is still
//! ambiguous, and lists what a deterministic parser would have done. [`running`] makes those moves on
//! the real stack, unless all readings end in [`failure`]. [`listed`] serves trees and the command, which have all tokens at hand.

mod failure;
mod graph;
pub mod listed;
mod moves;
mod rounds;
mod running;

pub use running::Split;

/// What a GLR parser has besides its table.
pub struct Splits {
    /// The code that stands in the table where there is a choice.
    pub code: usize,
    /// The state and kind of each such cell in order, with its actions. The first is yacc's choice.
    pub conflicts: &'static [(u32, u32, &'static [u32])],
    /// By the codes of the rules: their `%dprec` and the number of their `%merge`, each 0 if they have
    /// none. The codes behind these skip several unit rules at once.
    pub rules: &'static [[u32; 2]],
    /// For each state that has such a code, that of the first of those rules.
    pub units: &'static [u32],
    /// The codes of the `%?{ … }`.
    pub predicates: &'static [u32],
    /// The symbol that leads to each state.
    pub symbols: &'static [&'static str],
}

impl Splits {
    #[inline]
    pub(super) fn choices(&self, state: usize, kind: usize) -> &'static [u32] {
        let found =
            self.conflicts.binary_search_by_key(&(state as u32, kind as u32), |it| (it.0, it.1));
        found.map_or(&[], |at| self.conflicts[at].2)
    }
}
