//! The parser interpreters.
//!
//! LR and GLR are the runtime's own parser, on [`compiled`] tables. It makes [`lossless`] trees, or runs for a [`printer`].
//! That, [`ll1`] and [`cyk`] each give a sentence's leftmost derivation, from which a [`tree`] is built. They run no
//! actions and stop at the first error. None of them recurses, and all give up on a tree that grows without taking tokens.

pub mod attempt;
pub mod compiled;
pub mod cyk;
pub mod draw;
pub mod listed;
pub mod ll1;
pub mod lossless;
pub mod printer;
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
    /// After the last word, the end of input comes again and again.
    fn terminal(self, at: usize) -> Option<TerminalId> {
        self.words.get(at).map_or(Some(TerminalId::END), |word| word.terminal)
    }

    /// How many rules a derivation may have.
    pub fn most_steps(self) -> usize {
        most_steps(self.words.len())
    }
}

fn most_steps(words: usize) -> usize {
    1_000_000 + 200 * words
}
