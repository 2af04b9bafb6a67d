//! The bounds that turn a runaway spec into a quick refusal.

use crate::source::{Diagnostic, Span};

/// A bound on the size of a spec or of what is built from it.
///
/// The defaults lie well above real use. `Builder::limit` and the
/// command's `--limit NAME=N` raise them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// `spec-size`: bytes in one spec file.
    SpecSize,
    /// `nesting`: depth of patterns, groups, rule arguments and the code of actions.
    Nesting,
    /// `repeat`: the count in a pattern's `{n,m}`.
    Repeat,
    /// `nfa-states`: size of a scanner's patterns with definitions and repeats written out.
    NfaStates,
    /// `dfa-states`: states of a scanner.
    DfaStates,
    /// `rules`: rules of a grammar with options, groups and parameters written out.
    Rules,
    /// `lr-states`: states of a parser.
    LrStates,
}

/// Each limit with its name and default, in the order of the variants.
pub const LIMITS: [(Limit, &str, usize); 7] = [
    (Limit::SpecSize, "spec-size", 4 << 20),
    (Limit::Nesting, "nesting", 200),
    (Limit::Repeat, "repeat", 10_000),
    (Limit::NfaStates, "nfa-states", 1_000_000),
    (Limit::DfaStates, "dfa-states", 100_000),
    (Limit::Rules, "rules", 50_000),
    (Limit::LrStates, "lr-states", 100_000),
];

/// The value of every [`Limit`].
#[derive(Clone, Debug, Hash)]
pub struct Limits([usize; LIMITS.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(LIMITS.map(|(_, _, default)| default))
    }
}

impl Limits {
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    pub fn set(&mut self, limit: Limit, value: usize) {
        self.0[limit as usize] = value.min(u32::MAX as usize / 2);
    }

    /// The refusal for going past `limit`; `what` says what happened, as in "the scanner has too
    /// many states".
    pub fn refusal(&self, limit: Limit, span: Span, what: &str) -> Diagnostic {
        let (name, value) = (LIMITS[limit as usize].1, self.get(limit));
        Diagnostic::error(span, format!("{what}: the `{name}` limit is {value}")).help(format!(
            "raise it with `--limit {name}=N`, or `Builder::limit(Limit::{limit:?}, N)` in build.rs"
        ))
    }
}
