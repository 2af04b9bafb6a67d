//! Precedence and associativity that the table would be the same without.

use crate::grammar::{Associativity, Grammar, Precedence};
use crate::lr::Table;
use crate::source::{Diagnostic, Diagnostics, listing};
use std::collections::{BTreeMap, BTreeSet};

/// At most one warning of each kind for a precedence line.
pub fn report_idle(grammar: &Grammar, table: &Table, diagnostics: &mut Diagnostics) {
    let (mut deciding, mut tied_levels) = (grammar.terminal_set(), BTreeSet::new());
    let decided = table.decisions.values().flatten().map(|it| (it.rule, it.token));
    // Half of what an open conflict needs is not idle: its message asks for the other half.
    let open = table.conflicts.iter().filter(|it| it.can_shift).map(|it| (it.rules[0], it.token));
    for (rule, token) in decided.chain(open) {
        deciding.insert(token);
        deciding.extend(grammar.rules[rule].prec);
        match (grammar.rule_precedence(rule), grammar.terminals[token].precedence) {
            (Some(a), Some(b)) if a.level != b.level => {}
            (Some(own), _) | (_, Some(own)) => drop(tied_levels.insert(own.level)),
            (None, None) => {}
        }
    }

    // A token that no rule has is reported as unused instead.
    let mut used = grammar.terminal_set();
    for rule in grammar.rules.values() {
        used.extend(rule.rhs.iter().filter_map(|symbol| symbol.terminal()).chain(rule.prec));
    }
    let mut lines = BTreeMap::<_, Vec<(Precedence, String)>>::new();
    for token in used.iter() {
        if let Some(precedence) = grammar.terminals[token].precedence {
            let line = lines.entry((precedence.level, deciding.contains(token))).or_default();
            line.push((precedence, format!("`{}`", grammar.name(token))));
        }
    }
    for ((level, decides), mut tokens) in lines {
        tokens.sort_by_key(|(precedence, _)| precedence.span);
        let (first, names) = (tokens[0].0, listing(tokens.iter().map(|(_, name)| name), "and"));
        let warning = |what| {
            let message = format!("the {what} of {names} never decides anything");
            let places = tokens[1..].iter().take(7).map(|(precedence, _)| precedence.span);
            places.fold(Diagnostic::warning(first.span, message), |it, span| it.also(span, ""))
        };
        if !decides {
            let help = "no conflict depends on it; `%token` declares a token without a precedence";
            diagnostics.push(warning("precedence").help(help));
        } else if first.associativity != Associativity::Unspecified && !tied_levels.contains(&level)
        {
            let help = "only the level matters here, which is what `%precedence` declares";
            diagnostics.push(warning("associativity").help(help));
        }
    }
}
