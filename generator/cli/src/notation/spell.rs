//! Symbols and rules as each notation writes them.

use super::{Notation, tokens};
use anoa::internal::grammar::syntax::Name;
use anoa::internal::grammar::{Grammar, RuleId, Symbol};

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
        let rule = &grammar.rules[rule];
        let mut words = Vec::from_iter(rule.rhs.iter().map(|&symbol| grammar.name(symbol)));
        match dot {
            Some(dot) => words.insert(dot, "•".into()),
            None if words.is_empty() => words.push(self.empty().into()),
            None => {}
        }
        format!("{}{} {}", grammar.name(rule.lhs), self.arrow(), words.join(" "))
    }
}
