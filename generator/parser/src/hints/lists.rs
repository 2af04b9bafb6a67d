//! Which states stand between the items of a list. People align those, and indent what continues one.

use crate::lr::Item;
use anoa_grammar::{Grammar, Origin, Symbol};

/// As in the runtime's `Hints`.
const AFTER_LIST: u8 = 1;
const AFTER_SEPARATOR: u8 = 2;

pub fn role(grammar: &Grammar, items: &[Item]) -> u8 {
    items.iter().filter_map(|&item| role_of(grammar, item)).min().unwrap_or(0)
}

fn role_of(grammar: &Grammar, item: Item) -> Option<u8> {
    let rule = &grammar.rules[item.rule];
    let (list, own) = (&grammar.nonterminals[rule.lhs], Symbol::from(rule.lhs));
    let alternatives = || list.rules.iter().map(|&rule| &grammar.rules[rule].rhs[..]);
    let is_separator = |symbol: &Symbol| {
        let text = symbol.terminal().and_then(|id| grammar.terminals[id].fixed_text());
        matches!(text.as_deref(), Some("," | ";")) || list.origin == Origin::List
    };
    match rule.rhs.split_at(item.dot as usize) {
        ([first], rest @ [.., last]) if *first == own && *last != own => {
            alternatives().any(|other| other.is_empty() || other == rest).then_some(AFTER_LIST)
        }
        ([Symbol::Nonterminal(first)], [last]) if *last == own && *first != rule.lhs => {
            alternatives()
                .any(|other| other.is_empty() || other == &rule.rhs[..1])
                .then_some(AFTER_LIST)
        }
        ([first, separator], [_, ..]) if *first == own && is_separator(separator) => {
            alternatives().any(|other| other == &rule.rhs[2..]).then_some(AFTER_SEPARATOR)
        }
        _ => None,
    }
}
