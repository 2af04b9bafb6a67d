//! Precedence that the table would be the same without.

use crate::lr::Table;
use anoa_base::math::{SharedSort, SortedMap};
use anoa_base::source::{Diagnostic, Diagnostics, Span, listing};
use anoa_grammar::Grammar;

/// At most one warning for a precedence line.
pub fn report_idle(grammar: &Grammar, table: &Table, diagnostics: &mut Diagnostics) {
    let mut deciding = grammar.terminal_set();
    let decided = table.decisions.values().flatten().map(|it| (it.rule, it.token));
    // Half of what an open conflict needs is not idle: its message asks for the other half.
    let open = table.conflicts.iter().filter(|it| it.can_shift).map(|it| (it.rules[0], it.token));
    for (rule, token) in decided.chain(open) {
        deciding.extend(grammar.rules[rule].prec.into_iter().chain([token]));
    }

    // A token that no rule has is reported as unused instead.
    let mut lines = SortedMap::<usize, Vec<(Span, String)>>::default();
    for token in grammar.used_terminals().difference(&deciding).iter() {
        if let Some(precedence) = grammar.terminals[token].precedence {
            let name = format!("`{}`", grammar.name(token));
            lines.get_or_insert(precedence.level, Vec::new()).push((precedence.span, name));
        }
    }
    for mut tokens in lines.into_values() {
        tokens.stable_sort();
        let names = listing(tokens.iter().map(|(_, name)| name), "and");
        let message = format!("the precedence of {names} never decides anything");
        let warning = Diagnostic::warning(tokens[0].0, message)
            .help("no conflict depends on it; `%token` declares a token without a precedence");
        diagnostics
            .push(tokens[1..].iter().take(7).fold(warning, |it, &(span, _)| it.also(span, "")));
    }
}
