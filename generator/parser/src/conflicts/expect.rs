//! Checks `%expect` and `%expect-rr`, for the grammar and for single alternatives.
//!
//! Where only one of the two is given, the other counts as 0. The grammar's numbers include the
//! conflicts that alternatives expect.

use super::Choice;
use crate::lr::Table;
use anoa_base::math::{CollectVec, IdVec, SortedMap};
use anoa_base::source::{Diagnostic, Diagnostics, Span, counted};
use anoa_grammar::{Expectation, Grammar, RuleId, Settings};

/// Something for shift/reduce conflicts, then for reduce/reduce conflicts.
type ByKind<T> = [T; 2];

/// Reports each number that is wrong. Gives the conflicts that no right number covers.
pub fn unexpected(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    diagnostics: &mut Diagnostics,
) -> Vec<Choice> {
    let totals = [table.shift_reduce_conflicts(), table.reduce_reduce_conflicts()];
    let overall = check(&settings.expect, totals, "the grammar", grammar, diagnostics);

    // The rules that were written as one alternative share its directive, and add up.
    let mut alternatives = SortedMap::default();
    for (rule, [shifts, reductions]) in grammar.rules.values().zip(counts(grammar, table).values())
    {
        if let Some(place) = place(&rule.expect) {
            let (_, sum) = alternatives.get_or_insert(place, (&rule.expect, [0; 2]));
            *sum = [sum[0] + shifts, sum[1] + reductions];
        }
    }
    let verdicts = alternatives.pairs.into_iter().map(|(place, (expect, sum))| {
        (place, check(expect, sum, "this rule", grammar, diagnostics))
    });
    let verdicts = SortedMap { pairs: verdicts.collect_vec() };

    let is_unexpected = |choice: &Choice| {
        let kind = usize::from(choice.winner.is_some());
        let verdict =
            |rule: RuleId| Some((*verdicts.get(&place(&grammar.rules[rule].expect)?)?)?[kind]);
        let own = [verdict(choice.loser), choice.winner.and_then(verdict)];
        let is_covered =
            own.contains(&Some(true)) || overall.is_some_and(|is_right| is_right[kind]);
        own.contains(&Some(false)) || !is_covered
    };
    Choice::all(table).filter(is_unexpected).collect_vec()
}

/// As Bison counts for a rule: each shift and each other rule that it meets on a token.
fn counts(grammar: &Grammar, table: &Table) -> IdVec<RuleId, ByKind<usize>> {
    let mut counts = IdVec::filled([0; 2], grammar.rules.len());
    for conflict in &table.conflicts {
        for &rule in &conflict.rules {
            counts[rule][0] += usize::from(conflict.can_shift);
            counts[rule][1] += conflict.rules.len() - 1;
        }
    }
    counts
}

fn place(expect: &Expectation) -> Option<Span> {
    Some(expect.shift_reduce.as_ref().or(expect.reduce_reduce.as_ref())?.span)
}

/// Whether each number is right; `None` if neither is given.
fn check(
    expect: &Expectation,
    found: ByKind<usize>,
    subject: &str,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<ByKind<bool>> {
    let place = place(expect)?;
    let kinds = [
        (&expect.shift_reduce, found[0], "shift/reduce", "%expect"),
        (&expect.reduce_reduce, found[1], "reduce/reduce", "%expect-rr"),
    ];
    Some(kinds.map(|(stated, found, kind, directive)| {
        let expected = stated.as_ref().map_or(0, |count| count.value);
        if found == expected {
            return true;
        }
        let conflicts = counted(found, &format!("{kind} conflict"));
        let message = format!("{subject} has {conflicts}, but expects {expected}");
        let error = match stated {
            Some(count) => Diagnostic::error(count.span, message),
            None => Diagnostic::error(place, message)
                .label(format!("without `{directive}`, this allows no {kind} conflict")),
        };
        // The number may have been right while equal groups were symbols of their own.
        let is_excused = found < expected && grammar.has_joined_groups;
        let error = match is_excused {
            true => error.as_warning().note("equal groups with equal actions are one symbol"),
            false => error,
        };
        diagnostics.push(error.help(match found < expected {
            true => format!("write `{directive} {found}`"),
            false => format!("fix what is new, or accept it with `{directive} {found}`"),
        }));
        is_excused
    }))
}
