//! The findings as JSON. `docs/analysis.md` lists the fields, which are promised.

use super::Analysis;
use super::clashes::{self, Cause, Clash};
use super::classes::Class;
use super::derivation::{Derivation, Form, Membership};
use super::lr::{self, ItemSets};
use anoa_base::math::IdVec;
use anoa_grammar::{NonterminalId, Symbol, TerminalSet};
use serde_json::{Value, json};

pub fn overview(analysis: &Analysis, classes: &[Class]) -> Value {
    let Analysis { grammar, sets, ll1, .. } = analysis;
    let properties = analysis.properties().into_iter();
    let mut fields: Value = properties.map(|(key, ids)| (key, sorted(analysis, ids))).collect();

    let by_name = |sets: &IdVec<NonterminalId, TerminalSet>| {
        let named = |id| (grammar.name(id), sorted(analysis, sets[id].iter()));
        analysis.nonterminals().map(named).collect()
    };
    fields["first"] = by_name(&sets.first);
    fields["follow"] = by_name(&sets.follow);
    fields["classes"] = classes.iter().map(|class| (class.key, class.obstacle.is_none())).collect();

    let rules = grammar.rules.iter().map(|(id, rule)| {
        json!({
            "lhs": grammar.name(rule.lhs),
            "rhs": Value::from_iter(rule.rhs.iter().map(|&symbol| grammar.name(symbol))),
            "predict": sorted(analysis, ll1.predict[id].iter()),
        })
    });
    fields["rules"] = rules.collect();
    let rows = analysis.useful().map(|id| {
        let cells = ll1.rows[id].iter().map(|(&token, rules)| {
            (grammar.name(token), Value::from_iter(rules.iter().map(|rule| rule.0)))
        });
        (grammar.name(id), Value::from_iter(cells))
    });
    fields["ll1_table"] = rows.collect();
    fields["ll1_clashes"] = clashes::find(analysis).iter().map(|c| clash(analysis, c)).collect();
    fields
}

fn clash(analysis: &Analysis, clash: &Clash) -> Value {
    let cause = match clash.cause {
        Cause::LeftRecursion => "left-recursion",
        Cause::FirstFirst => "first-first",
        Cause::FirstFollow => "first-follow",
        Cause::FollowFollow => "follow-follow",
    };
    let shown = clash.claims.iter().map(|claim| &claim.derivation).chain(&clash.follow);
    json!({
        "nonterminal": analysis.grammar.name(clash.nonterminal),
        "tokens": sorted(analysis, clash.tokens.iter().copied()),
        "rules": Value::from_iter(clash.claims.iter().map(|claim| claim.rule.0)),
        "cause": cause,
        "derivations": Value::from_iter(shown.map(|shown| derivation(analysis, shown))),
    })
}

pub fn states(analysis: &Analysis, sets: &ItemSets) -> Value {
    let grammar = &analysis.grammar;
    let states = sets.items.iter().map(|(id, items)| {
        let items = items.iter().map(|(item, lookahead)| {
            let lookahead = lookahead.as_ref().map(|set| sorted(analysis, set.iter()));
            json!({"rule": item.rule.0, "dot": item.dot, "lookahead": lookahead})
        });
        let actions = lr::moves(grammar, &sets.table, id).into_iter().map(|(token, moves)| {
            (grammar.name(token), Value::from_iter(moves.iter().map(ToString::to_string)))
        });
        let gotos = sets.table.automaton.states[id].gotos.iter();
        let gotos = gotos.map(|&(on, to)| (grammar.name(on), to.0));
        let fields =
            [("items", items.collect()), ("action", actions.collect()), ("goto", gotos.collect())];
        Value::from_iter::<[(_, Value); 3]>(fields)
    });
    states.collect()
}

pub fn membership(analysis: &Analysis, answer: &Membership) -> Value {
    let [first, follow] = [&answer.first, &answer.follow]
        .map(|shown| shown.as_ref().map(|shown| derivation(analysis, shown)));
    json!({"first": first, "follow": follow})
}

fn derivation(analysis: &Analysis, derivation: &Derivation) -> Value {
    let words = |form: &Form| {
        Value::from_iter(form.iter().map(|symbol| symbol.map(|s| analysis.grammar.name(s))))
    };
    let later = derivation.steps.iter().map(|step| &step.form);
    [&derivation.start].into_iter().chain(later).map(words).collect()
}

fn sorted(analysis: &Analysis, symbols: impl IntoIterator<Item = impl Into<Symbol>>) -> Value {
    let mut names = Vec::from_iter(symbols.into_iter().map(|symbol| analysis.grammar.name(symbol)));
    names.sort_unstable();
    names.into()
}
