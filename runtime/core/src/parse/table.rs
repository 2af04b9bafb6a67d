//! An LR table as a value, with what the generator has worked out for explaining and repairing errors.
//!
//! The loop and the walker take any [`Table`]. A generated one is all constants to the optimiser. After an
//! error it is used through `dyn`, so that code is compiled once, and the command can run it too.

use super::Tables;
use super::stack::StackConfig;
use crate::trace::Trace;
use core::marker::PhantomData;

/// The state that accepts. It is also the code that does, as 0 is that of a syntax error.
pub const ACCEPTING: usize = 1;

/// The methods are those of [`Tables`].
pub trait Table {
    fn outline(&self) -> &Outline;
    fn action(&self, state: usize, kind: usize) -> usize;
    fn goto(&self, state: usize, column: usize) -> usize;
    fn shape(&self, code: usize) -> (usize, usize);
}

/// The constants of [`Tables`].
#[derive(Clone, Copy)]
pub struct Outline {
    pub states: usize,
    pub eager: usize,
    pub names: &'static [&'static str],
    pub wording: Wording,
    pub hints: &'static Hints,
    pub splits: Option<&'static Splits>,
    pub stack: StackConfig,
    pub counts_shifts: bool,
    pub trace: Option<&'static Trace>,
}

/// How messages speak of tokens.
#[derive(Clone, Copy)]
pub struct Wording {
    /// `%define parse.error detailed`.
    pub is_detailed: bool,
    /// The texts of `%label`.
    pub labels: &'static [&'static str],
    /// For each kind of token, one more than its label, or 0. Empty if there are no labels.
    pub token_labels: &'static [u32],
    /// For detailed messages, the kinds whose alias is their fixed text, each with that in quotes. They ascend.
    pub quoted: &'static [(u32, &'static str)],
    /// Whether `%retag` gives several kinds one name.
    pub has_retags: bool,
}

/// Each slice that has something for each state is empty if the grammar has no use for it.
pub struct Hints {
    /// For each state, the index of its `label_sets`.
    pub state_labels: &'static [u32],
    /// Labels of the nonterminals that can start in a state, and the sorted kinds of token that are
    /// expected there only for that reason.
    pub label_sets: &'static [(&'static [u32], &'static [u32])],
    /// As those two, where many keywords can be names: the ones that are expected only for that reason.
    pub state_names: &'static [u32],
    pub name_sets: &'static [&'static [u32]],
    /// Each label of a nonterminal, with each kind of token that is such a symbol all by itself.
    pub whole_tokens: &'static [[u32; 2]],
    /// For each state: 0, or `2 * n + 1` if its token opens `pairs[n]`, or `2 * n` if its symbol has
    /// closed what the symbol `n` places below opened.
    pub nesting: &'static [u32],
    /// The kinds of an opener and its closer.
    pub pairs: &'static [[u32; 2]],
    /// For each state: [`Self::AFTER_LIST`], [`Self::AFTER_SEPARATOR`], [`Self::BEFORE_LIST`] or 0.
    pub lists: &'static [u8],
    /// For each state, the first move on the shortest way to the end of the input: `[0, kind]` takes
    /// a token, and `[len, column]` ends a rule of which `len` symbols have been read.
    pub completions: &'static [[u32; 2]],
    /// The kinds of token that a tree may lack, as `Actions::INSERTABLE` lists them.
    pub insertable: [&'static [usize]; 2],
    /// For each kind, its fixed text or a short example. It is empty if none is known.
    pub examples: &'static [&'static str],
    /// The kinds whose fixed text is a word.
    pub keywords: &'static [u32],
    /// Those of them that start no item of a list, as `else` and `where`. People put them level with what they continue.
    pub clause_words: &'static [u32],
    /// What the scanner skips between two tokens.
    pub blank: &'static str,
    pub has_error_rules: bool,
    /// The codes whose actions can accept or drop the lookahead, so that a wrong one is no error.
    pub excusing: &'static [u32],
    /// The steps that one repair may take.
    pub budget: usize,
}

impl Wording {
    pub const PLAIN: Self =
        Self { is_detailed: false, labels: &[], token_labels: &[], quoted: &[], has_retags: false };
}

impl Hints {
    pub const AFTER_LIST: u8 = 1;
    pub const AFTER_SEPARATOR: u8 = 2;
    pub const BEFORE_LIST: u8 = 3;

    pub const NONE: Self = Self {
        state_labels: &[],
        label_sets: &[],
        state_names: &[],
        name_sets: &[],
        whole_tokens: &[],
        nesting: &[],
        pairs: &[],
        lists: &[],
        completions: &[],
        insertable: [&[], &[]],
        examples: &[],
        keywords: &[],
        clause_words: &[],
        blank: " ",
        has_error_rules: true,
        excusing: &[],
        budget: 1_000_000,
    };

    #[inline]
    pub fn is_closer(&self, kind: usize) -> bool {
        self.pairs.iter().any(|&[_, closer]| closer as usize == kind)
    }
}

/// What a GLR parser has besides its table.
pub struct Splits {
    /// The code that stands in the table where there is a choice.
    pub code: usize,
    /// The state and kind of each such cell in order, with its actions. The first is yacc's choice.
    pub conflicts: &'static [(u32, u32, &'static [u32])],
    /// By the codes of the rules: their `%dprec` and the number of their `%merge`, each 0 if they have
    /// none. The codes after these skip several unit rules at once.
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
    pub fn choices(&self, state: usize, kind: usize) -> &'static [u32] {
        let found =
            self.conflicts.binary_search_by_key(&(state as u32, kind as u32), |it| (it.0, it.1));
        found.map_or(&[], |at| self.conflicts[at].2)
    }

    /// Whether the plain loop stops at this code.
    #[inline]
    pub fn stops_at(&self, code: usize) -> bool {
        code == self.code || self.predicates.contains(&(code as u32))
    }
}

/// The table of a generated parser.
pub struct Compiled<A>(PhantomData<fn() -> A>);

impl<A> Compiled<A> {
    pub const TABLE: Self = Self(PhantomData);
}

impl<A> Copy for Compiled<A> {}

impl<A> Clone for Compiled<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Tables> Table for Compiled<A> {
    #[inline(always)]
    fn outline(&self) -> &Outline {
        const {
            &Outline {
                states: A::STATES,
                eager: A::EAGER,
                names: A::NAMES,
                wording: *A::WORDING,
                hints: A::HINTS,
                splits: A::SPLITS,
                stack: StackConfig::of::<A>(),
                counts_shifts: A::COUNTS_SHIFTS,
                trace: A::TRACE,
            }
        }
    }

    #[inline(always)]
    fn action(&self, state: usize, kind: usize) -> usize {
        A::action(state, kind)
    }

    #[inline(always)]
    fn goto(&self, state: usize, column: usize) -> usize {
        A::goto(state, column)
    }

    #[inline(always)]
    fn shape(&self, code: usize) -> (usize, usize) {
        A::shape(code)
    }
}
