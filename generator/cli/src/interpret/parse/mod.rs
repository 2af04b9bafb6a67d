//! The parser interpreters.
//!
//! [`lr`], [`ll1`] and [`cyk`] each take a reduced grammar and a [`Sentence`], and give its leftmost
//! derivation, from which a [`tree`] is built. They run no actions and stop at the first error.
//! Labels, detailed messages and [`lossless`] trees come from the runtime, through [`compiled`].
//! None of them recurses, and all give up on a tree that grows without taking tokens.

pub mod attempt;
pub mod compiled;
pub mod cyk;
pub mod draw;
pub mod ll1;
pub mod lossless;
pub mod lr;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod tree;

use super::vocabulary::Word;
use anoa_grammar::{RuleId, TerminalId, TerminalSet};

#[derive(Clone, Copy)]
pub struct Sentence<'a> {
    pub words: &'a [Word],
    /// Which of the grammar's start symbols is to derive it.
    pub start: usize,
}

/// The rules of a leftmost derivation, in order.
pub type Derivation = Vec<RuleId>;

#[derive(Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The word with this index cannot stand there, but exactly these tokens could.
    Unexpected(usize, TerminalSet),
    /// The parser was applying this rule when it reached [`Sentence::most_steps`].
    Endless(RuleId),
}

impl Sentence<'_> {
    /// Behind the last word, the end of input comes again and again.
    fn terminal(self, at: usize) -> Option<TerminalId> {
        self.words.get(at).map_or(Some(TerminalId::END), |word| word.terminal)
    }

    /// How many rules a derivation may have.
    pub fn most_steps(self) -> usize {
        1_000_000 + 200 * self.words.len()
    }
}
