//! What a DFA shows of its rules before it is minimised, while each state has all that match there.

use super::{Dfa, DfaStateId};
use crate::{PatternId, Scanner, never_matches};
use anoa_base::math::{CollectVec, Id, IdVec, digraph};
use anoa_base::source::Diagnostic;

/// Unmatched input is an error in any case. As in flex, `%option nodefault` asks to be told if there can be any.
pub fn unmatched_input(scanner: &Scanner, dfa: &Dfa) -> Option<Diagnostic> {
    let (option, conditions) = scanner.must_match_all.as_ref()?;
    let examples = dfa.alphabet.examples().into_values().flatten().collect_vec();
    let (name, letter) = conditions.iter().enumerate().find_map(|(number, name)| {
        let root = dfa.start(number, false);
        let is_unmatched = |state: DfaStateId| {
            let at_end = dfa.alphabet.end.map(|end| dfa.states[state].next(end));
            [state].into_iter().chain(at_end).all(|state| dfa.winner(state).is_none())
        };
        Some((name, *examples.iter().find(|&&letter| is_unmatched(dfa.step(root, letter)))?))
    })?;
    let warning = Diagnostic::warning(*option, "some input matches no rule")
        .label(format!("in `{name}`, a {letter:?} by itself does not"));
    Some(warning.help(
        "a last rule `<*>.|\\n` takes all that is left; without it, such input is a lexical error",
    ))
}

pub fn hidden_rules(scanner: &Scanner, dfa: &Dfa) -> impl Iterator<Item = Diagnostic> {
    /// A warning names at most this many rules.
    const MOST: usize = 3;
    let condition_roots =
        dfa.roots[..2 * scanner.eof_actions.len()].iter().map(|root| root.index());
    let successors = |state| dfa.successors(DfaStateId::new(state)).map(Id::index);
    let is_live = digraph::reachable(dfa.states.len(), condition_roots, successors);
    let mut winners = IdVec::<PatternId, Vec<PatternId>>::filled(Vec::new(), scanner.rules.len());
    for (_, state) in dfa.states.iter().filter(|(id, _)| is_live[id.index()]) {
        for &rule in &state.accepts {
            let (known, winner) = (&mut winners[rule], state.accepts[0]);
            if (known.len() < MOST || winner == rule) && !known.contains(&winner) {
                known.push(winner);
            }
        }
    }
    scanner.rules.iter().filter_map(move |(id, rule)| match winners[id].as_slice() {
        winners if winners.contains(&id) => None,
        [] => Some(never_matches(rule.span).label("it matches no text, or only the empty text")),
        winners => {
            let what = if winners.len() == 1 { "all" } else { "some" };
            let warning = winners.iter().fold(never_matches(rule.span), |warning, &winner| {
                warning.also(
                    scanner.rules[winner].span,
                    format!("this earlier rule hides it, by matching {what} of its text"),
                )
            });
            Some(
                warning
                    .help("among matches of one length the earliest rule wins; move this one up"),
            )
        }
    })
}
