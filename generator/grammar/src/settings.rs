//! What a grammar's directives choose.

use anoa_base::source::{Span, Spanned};

#[derive(Clone, Debug, Default, Hash)]
pub struct Settings {
    pub algorithm: Algorithm,
    pub lr_type: LrType,
    /// The value of `%define lr.type`.
    pub written_lr_type: Option<Spanned<String>>,
    default_reductions: Option<DefaultReductions>,
    pub keeps_unreachable_states: bool,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub no_default_prec: bool,
    pub expect: Expectation,
    /// Where `%define parse.repair` turned repair on.
    pub repair: Option<Span>,
    pub repair_budget: Option<Spanned<u32>>,
    /// Where `%define parse.tree` asked for a tree.
    pub tree: Option<Span>,
    /// Where `%define parse.tree.actions false` stands.
    pub tree_without_actions: Option<Span>,
    /// `%define parse.error detailed`.
    pub is_detailed: bool,
    /// `%define parse.trace`, or `%debug`.
    pub is_traced: bool,
    /// `%define parse.tree typed`.
    pub has_views: bool,
    /// Where `%define parse.completion true` stands.
    pub completion: Option<Span>,
    /// Where `%glr-parser` stands.
    pub glr: Option<Span>,
    pub max_depth: Option<u32>,
    /// Where `%define parse.recovery lookahead` stands.
    pub lookahead_recovery: Option<Span>,
    /// Where `%define parse.lac` stands, and whether it is `full`. Only recovery by lookahead heeds it.
    pub lac: Option<Spanned<bool>>,
    /// Where `%define parse.empty-span next` stands.
    pub late_empty_spans: Option<Span>,
    /// `%define api.prelude false`.
    pub has_no_prelude: bool,
    /// The directives that only an LR parser heeds.
    pub lr_only: Vec<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Algorithm {
    #[default]
    Lr,
    Ll1,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LrType {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    Canonical,
}

/// The states in which the most common reduction also stands in for errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DefaultReductions {
    Most,
    Consistent,
    Accepting,
}

/// `%expect` and `%expect-rr`.
#[derive(Clone, Debug, Default, Hash)]
pub struct Expectation {
    pub shift_reduce: Option<Spanned<usize>>,
    pub reduce_reduce: Option<Spanned<usize>>,
}

impl LrType {
    pub const NAMES: [(&str, Self); 5] = [
        ("lalr", Self::Lalr),
        ("ielr", Self::Ielr),
        ("canonical-lr", Self::Canonical),
        ("slr", Self::Slr),
        ("lr0", Self::Lr0),
    ];
}

impl Settings {
    /// Whether any of the parser's functions repairs errors.
    pub fn may_repair(&self) -> bool {
        self.repair.or(self.tree).is_some()
    }

    /// Whether it makes the reductions that the table has for a token that then does not fit, as LALRPOP does.
    pub fn reduces_in_vain(&self) -> bool {
        self.lookahead_recovery.is_some() && self.lac.as_ref().is_some_and(|it| !it.value)
    }

    pub fn set_default_reductions(&mut self, choice: DefaultReductions) {
        self.default_reductions = Some(choice);
    }

    pub fn default_reductions(&self) -> DefaultReductions {
        match self.default_reductions {
            Some(choice) => choice,
            None if self.lr_type == LrType::Canonical || self.lookahead_recovery.is_some() => {
                DefaultReductions::Accepting
            }
            // A reduction made on a wrong token has run its action, and rules out good repairs.
            None if self.repair.is_some() => DefaultReductions::Consistent,
            None => DefaultReductions::Most,
        }
    }
}

impl Expectation {
    pub fn is_stated(&self) -> bool {
        self.shift_reduce.is_some() || self.reduce_reduce.is_some()
    }
}
