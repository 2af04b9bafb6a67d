//! An LR table as a value, with what the generator has worked out for explaining and repairing errors.
//!
//! All that runs only after an error goes through [`Table`]. So it is compiled once and not for each
//! grammar, and the command can run it on tables that it has just built.

use super::glr::Splits;
use super::{Actions, Tables};
use core::marker::PhantomData;

/// The methods are those of [`Tables`].
pub trait Table {
    fn outline(&self) -> &'static Outline;
    fn action(&self, state: usize, kind: usize) -> usize;
    fn goto(&self, state: usize, column: usize) -> usize;
    fn shape(&self, code: usize) -> (usize, usize);
}

pub struct Outline {
    pub states: usize,
    pub eager: usize,
    pub names: &'static [&'static str],
    pub wording: &'static Wording,
    pub hints: &'static Hints,
    pub splits: Option<&'static Splits>,
}

/// How messages speak of tokens.
pub struct Wording {
    /// `%define parse.error detailed`.
    pub is_detailed: bool,
    /// The texts of `%label`.
    pub labels: &'static [&'static str],
    /// For each kind of token, one more than its label, or 0. Empty if there are no labels.
    pub token_labels: &'static [u32],
}

/// Each slice that has something for each state is empty if the grammar has no use for it.
pub struct Hints {
    /// For each state, the index of its `label_sets`.
    pub state_labels: &'static [u32],
    /// Labels of the nonterminals that can start in a state, and the sorted kinds of token that are
    /// expected there only for that reason.
    pub label_sets: &'static [(&'static [u32], &'static [u32])],
    /// For each state: 0, or `2 * n + 1` if its token opens `pairs[n]`, or `2 * n` if its symbol has
    /// closed what the symbol `n` places below opened.
    pub nesting: &'static [u32],
    /// The kinds of an opener and its closer.
    pub pairs: &'static [[u32; 2]],
    /// For each state: [`Self::AFTER_LIST`], [`Self::AFTER_SEPARATOR`] or 0.
    pub lists: &'static [u8],
    /// For each state, the first move on the shortest way to the end of the input: `[0, kind]` takes
    /// a token, and `[len, column]` ends a rule of which `len` symbols have been read.
    pub completions: &'static [[u32; 2]],
    /// The kinds of token that a tree may lack, as [`Actions::INSERTABLE`] lists them.
    pub insertable: [&'static [usize]; 2],
    pub has_error_rules: bool,
    /// The steps that one repair may take.
    pub budget: usize,
}

impl Wording {
    pub const PLAIN: Self = Self { is_detailed: false, labels: &[], token_labels: &[] };
}

impl Hints {
    pub const AFTER_LIST: u8 = 1;
    pub const AFTER_SEPARATOR: u8 = 2;

    pub const NONE: Self = Self {
        state_labels: &[],
        label_sets: &[],
        nesting: &[],
        pairs: &[],
        lists: &[],
        completions: &[],
        insertable: [&[], &[]],
        has_error_rules: true,
        // A fuzzer would spend all its time on a full budget.
        budget: if cfg!(fuzzing) { 1_000 } else { 1_000_000 },
    };

    pub(crate) fn is_closer(&self, kind: usize) -> bool {
        self.pairs.iter().any(|&[_, closer]| closer as usize == kind)
    }
}

/// The table of a generated parser.
pub struct Compiled<A>(PhantomData<fn() -> A>);

impl<A: Actions> Compiled<A> {
    pub const TABLE: Self = Self(PhantomData);
}

impl<A: Tables> Table for Compiled<A> {
    fn outline(&self) -> &'static Outline {
        const {
            &Outline {
                states: A::STATES,
                eager: A::EAGER,
                names: A::NAMES,
                wording: A::WORDING,
                hints: A::HINTS,
                splits: A::SPLITS,
            }
        }
    }

    fn action(&self, state: usize, kind: usize) -> usize {
        A::action(state, kind)
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        A::goto(state, column)
    }

    fn shape(&self, code: usize) -> (usize, usize) {
        A::shape(code)
    }
}
