//! Random grammars keep their short sentences, and really get the form.

use super::{Form, transform};
use crate::notation::{Loaded, Notation};
use anoa_base::limits::Limits;
use anoa_base::math::{Id, digraph};
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, NonterminalId, Origin, Rule, Symbol, sets};
use anoa_test_support::grammars::{Features, RandomGrammar, load, sentences};
use clap::ValueEnum;
use std::collections::BTreeSet;

#[test]
fn every_form_keeps_the_language() {
    let mut checked = 0;
    for seed in 0..400 {
        let text = RandomGrammar::new(seed, Features::default()).text();
        let Some((original, _)) = load(&text) else { continue };
        let expected = language(&original);
        for &form in Form::value_variants() {
            let (result, grammar) = transformed(&text, form);
            let context = format!("seed {seed}, {form:?}\n{text}\n{result}");
            assert_eq!(language(&grammar), expected, "{context}");
            assert!(has_form(&grammar, form), "{context}");
            checked += 1;
        }
    }
    assert!(checked > 1500, "{checked}");
}

#[test]
fn large_left_recursive_groups_keep_the_language() {
    for seed in 0..60 {
        let ring =
            "n0: m1 'a'; m1: m2 | n0 'b'; m2: m3 'c' | 'd'; m3: m4 | m1 m3; m4: n0 | m2 'a';";
        let text = RandomGrammar::new(seed, Features::default()).text() + ring;
        let (result, grammar) = transformed(&text, Form::NoLeftRecursion);
        assert_eq!(language(&grammar), language(&load(&text).unwrap().0), "{text}\n{result}");
        assert!(has_form(&grammar, Form::NoLeftRecursion), "{text}\n{result}");
    }
}

#[test]
fn actions_without_values_run_at_the_same_places() {
    // An action and a token in its place have to end up in the same sentences.
    let as_tokens =
        |text: &str| text.replace("%empty", "").replace("{ ", "\"").replace("(); }", "\"");
    for seed in 0..150 {
        let action =
            |rule: usize| if rule % 3 == 1 { format!("{{ f{rule}(); }}") } else { "".into() };
        let text = RandomGrammar::new(seed, Features::default()).text_with(action);
        let Some((original, _)) = load(&as_tokens(&text)) else { continue };
        let expected = language(&original);
        for &form in Form::value_variants() {
            let (result, _) = transformed(&text, form);
            let (grammar, _) = load(&as_tokens(&result)).unwrap();
            assert_eq!(language(&grammar), expected, "seed {seed}, {form:?}\n{text}\n{result}");
        }
    }
}

/// The new text, and what reading it again gives. That has no useless rules.
fn transformed(text: &str, form: Form) -> (String, Grammar) {
    let read = |text: &str| {
        let mut run = Run::new(Limits::default());
        let file = run.add_file("g.y", text.as_bytes()).unwrap();
        let Loaded { spec, grammar, is_rust, .. } =
            crate::notation::load(&mut run, file).expect(text);
        assert!(!run.diagnostics.has_errors(), "{text}");
        (
            Loaded {
                notation: Notation::Yacc,
                file,
                spec,
                grammar,
                is_rust,
                code: Default::default(),
            },
            run,
        )
    };
    let (loaded, mut run) = read(text);
    let result = transform(&loaded, form, &mut run).expect(text);
    let (Loaded { grammar, .. }, mut run) = read(&result);
    assert_eq!(run.reduce(&grammar).unwrap().rules.len(), grammar.rules.len(), "{result}");
    (result, grammar)
}

fn language(grammar: &Grammar) -> BTreeSet<String> {
    let spell = |sentence: Vec<_>| sentence.into_iter().map(|token| grammar.name(token)).collect();
    sentences(grammar, 4).into_iter().map(spell).collect()
}

fn has_form(grammar: &Grammar, form: Form) -> bool {
    let rules = || grammar.rules.values().filter(|rule| rule.lhs != NonterminalId::ACCEPT);
    let start = grammar.starts[0];
    let may_be_empty =
        |rule: &Rule| rule.lhs == start && !rules().any(|user| user.rhs.contains(&start.into()));
    assert!(grammar.nonterminals.values().skip(1).all(|symbol| symbol.origin == Origin::Written));
    match form {
        Form::Reduced => true,
        Form::EpsilonFree => rules().all(|rule| !rule.rhs.is_empty() || may_be_empty(rule)),
        Form::UnitFree => rules().all(|rule| !matches!(rule.rhs[..], [Symbol::Nonterminal(_)])),
        Form::Cnf => rules().all(|rule| match rule.rhs[..] {
            [] => may_be_empty(rule),
            [Symbol::Terminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)] => true,
            _ => false,
        }),
        Form::LeftFactored => {
            let mut seen = BTreeSet::new();
            rules().all(|rule| seen.insert((rule.lhs, rule.rhs.first())))
        }
        Form::NoLeftRecursion => {
            let nullable = sets::nullable(grammar);
            let mut edges = vec![Vec::new(); grammar.nonterminals.len()];
            for rule in rules() {
                let leading = sets::leading(&rule.rhs, &nullable).iter();
                edges[rule.lhs.index()]
                    .extend(leading.filter_map(|s| s.nonterminal()).map(Id::index));
            }
            digraph::cycles(&edges).is_empty()
        }
    }
}
