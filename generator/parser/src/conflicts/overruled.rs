//! Rules that the parser never reduces, since each conflict of theirs is settled against them.

use super::Choice;
use crate::lr::Table;
use anoa_base::math::{HashSet, IdVec};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::{Grammar, Origin, Settings};

/// Says nothing of those that lose one of the conflicts that are `shown`.
pub fn report(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    shown: &[Choice],
    diagnostics: &mut Diagnostics,
) {
    let mut is_reduced = IdVec::filled(false, grammar.rules.len());
    let mut has_lost = is_reduced.clone();
    for (id, state) in table.automaton.states.iter() {
        match (&state.reductions[..], settings.glr) {
            ([only], _) if state.shifts.is_empty() && table.decisions[id].is_empty() => {
                is_reduced[only.rule] = true
            }
            (all, Some(_)) => {
                all.iter().for_each(|it| is_reduced[it.rule] |= !it.lookahead.is_empty())
            }
            _ => table
                .reduction_shares(grammar, id)
                .iter()
                .for_each(|(rule, tokens)| is_reduced[*rule] |= !tokens.is_empty()),
        }
        state.reductions.iter().for_each(|it| has_lost[it.rule] = true);
    }
    shown.iter().for_each(|choice| is_reduced[choice.loser] = true);
    // An alternative with options is several rules, and is of use if any is.
    let mut settled = HashSet::<_>::from_iter(
        grammar.rules.iter().filter(|&(id, _)| is_reduced[id]).map(|(_, rule)| rule.span),
    );
    for (id, rule) in grammar.rules.iter().skip(grammar.starts.len()) {
        if grammar.nonterminals[rule.lhs].origin != Origin::List && settled.insert(rule.span) {
            let cause = if has_lost[id] {
                "precedence or a conflict always decides against it"
            } else {
                "precedence never lets the parser get to its end"
            };
            diagnostics
                .push(Diagnostic::warning(rule.span, "this rule is never reduced").label(cause));
        }
    }
}
