//! Symbols and rules as each notation writes them.

use super::{Notation, tokens};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, RuleId, Symbol};

impl Notation {
    /// The text that this notation reads as `symbol`.
    pub fn spell(self, grammar: &Grammar, symbol: impl Into<Symbol>) -> String {
        let symbol = symbol.into();
        match (self, symbol.terminal().map(|terminal| &grammar.terminals[terminal].name)) {
            (Self::Bnf, Some(Name::Text(text))) => text.clone(),
            (Self::Ebnf, Some(Name::Word(word))) if tokens::is_ebnf_word(word) => word.clone(),
            (Self::Ebnf, Some(Name::Word(text) | Name::Text(text))) => match text.contains('\'') {
                true => format!("\"{text}\""),
                false => format!("'{text}'"),
            },
            _ => grammar.name(symbol),
        }
    }

    /// What stands between a nonterminal and its alternatives, with the blank before it.
    pub fn arrow(self) -> &'static str {
        if self == Self::Yacc { ":" } else { " ->" }
    }

    /// How an alternative without symbols is written.
    pub fn empty(self) -> &'static str {
        if self == Self::Yacc { "%empty" } else { "ε" }
    }

    /// A rule for people to read, with a `•` before the symbol at `dot`.
    pub fn show_rule(self, grammar: &Grammar, rule: RuleId, dot: Option<usize>) -> String {
        /// Each state along a rule shows an item, so whole ones would take quadratic room.
        const AROUND_DOT: usize = 60;
        let rule = &grammar.rules[rule];
        let list = |symbols: &[Symbol]| Vec::from_iter(symbols.iter().map(|&it| grammar.name(it)));
        let words = match dot.map(|dot| rule.rhs.split_at(dot)) {
            None if rule.rhs.is_empty() => vec![self.empty().into()],
            None => list(&rule.rhs),
            Some((before, after)) => {
                let (early, before) = before.split_at(before.len().saturating_sub(AROUND_DOT));
                let (after, late) = after.split_at(after.len().min(AROUND_DOT));
                let gap = |hidden: &[Symbol]| Vec::from_iter(hidden.first().map(|_| "…".into()));
                [gap(early), list(before), vec!["•".into()], list(after), gap(late)].concat()
            }
        };
        format!("{}{} {}", grammar.name(rule.lhs), self.arrow(), words.join(" "))
    }
}
