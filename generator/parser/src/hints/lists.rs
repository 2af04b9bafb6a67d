//! Which states stand between the items of a list. People align those, and indent what continues one.

use super::separators::Separators;
use crate::lr::Item;
use anoa_grammar::{Grammar, Origin, Symbol};

/// As in the runtime's `Hints`.
const AFTER_LIST: u8 = 1;
const AFTER_SEPARATOR: u8 = 2;
const BEFORE_LIST: u8 = 3;

pub fn role(grammar: &Grammar, separators: &Separators, items: &[Item]) -> u8 {
    items.iter().filter_map(|&item| role_of(grammar, separators, item)).min().unwrap_or(0)
}

fn role_of(grammar: &Grammar, separators: &Separators, item: Item) -> Option<u8> {
    let rule = &grammar.rules[item.rule];
    let (list, own) = (&grammar.nonterminals[rule.lhs], Symbol::from(rule.lhs));
    let alternatives = || list.rules.iter().map(|&rule| &grammar.rules[rule].rhs[..]);
    let is_separator = |symbol: &Symbol| {
        symbol.terminal().is_some_and(|id| separators.separates[id] > 0)
            || list.origin == Origin::List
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
        (_, [next, ..]) if separators.starts_with_list(grammar, *next) => Some(BEFORE_LIST),
        _ => None,
    }
}
