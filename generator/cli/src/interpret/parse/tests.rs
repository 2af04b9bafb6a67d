//! On random grammars, the three parsers agree with brute force and with one another.

use super::compiled::Compiled;
use super::cyk::Chart;
use super::listed::Listed;
use super::{Derivation, Sentence, ll1, printer};
use crate::analysis::ll1::Ll1Table;
use crate::interpret::vocabulary::Word;
use crate::notation::Notation;
use crate::sentences::Sampler;
use anoa_base::limits::Limits;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, LrType, Symbol, TerminalId};
use anoa_parser::lr::{Table, build};
use anoa_test_support::grammars::{Features, RandomGrammar, load, sentences};

const LONGEST: usize = 3;

#[test]
fn the_parsers_agree() {
    let (mut by_lr, mut by_ll1, mut ambiguous) = (0, 0, 0);
    for seed in 0..400 {
        let text = RandomGrammar::new(seed, Features::default()).text();
        let Some((grammar, mut settings)) = load(&text) else { continue };
        settings.is_traced = true;
        let lr_type = [LrType::Lalr, LrType::Slr, LrType::Canonical][seed as usize % 3];
        let automaton = build(&grammar, lr_type, &Limits::default()).unwrap();
        let (table, sets) = (Table::new(&grammar, automaton, &settings), Sets::new(&grammar));
        let compiled = Compiled::new(&grammar, &table, &settings, Notation::Yacc, 0).unwrap();
        let predictions = Ll1Table::new(&grammar, &sets);
        let language = sentences(&grammar, LONGEST);
        let mut sampler = Sampler::new(&grammar, grammar.starts[0], seed);
        let sampled = sampler.sentence(None, |tokens| tokens.len() < 30).ok();

        for tokens in all_strings(&grammar).into_iter().chain(sampled) {
            let words = tokens.iter().map(|&id| Word { terminal: Some(id), range: 0..0 });
            let sentence = Sentence { words: &Vec::from_iter(words), start: 0 };
            let context = format!("seed {seed}, {tokens:?}\n{text}");
            let by_cyk = Chart::new(&grammar, sentence).unwrap().derivations();
            assert_eq!(
                by_cyk.is_ok(),
                tokens.len() > LONGEST || language.contains(&tokens),
                "{context}"
            );
            for derivation in by_cyk.iter().flatten() {
                assert_eq!(derived(&grammar, derivation), tokens, "{context}");
            }
            if let Ok([first, second]) = by_cyk.as_deref() {
                assert_ne!(first, second, "{context}");
                ambiguous += 1;
            }
            if table.conflicts.is_empty() {
                let parsed = printer::parse(
                    &compiled,
                    &mut Listed::new(&grammar, sentence.words, b""),
                    false,
                );
                assert_eq!(parsed.outcome, by_cyk, "{context}");
                by_lr += 1;
            }
            if predictions.crowded_cells().next().is_none() {
                let outcome = ll1::parse(&grammar, &sets, &predictions, sentence, None);
                assert_eq!(outcome.map(|only| vec![only]), by_cyk, "{context}");
                by_ll1 += 1;
            }
        }
    }
    assert!(by_lr > 2000 && by_ll1 > 2000 && ambiguous > 200, "{by_lr} {by_ll1} {ambiguous}");
}

fn all_strings(grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    let (mut all, mut next) = (vec![Vec::new()], 0);
    while all.get(next).is_some_and(|prefix| prefix.len() < LONGEST) {
        for token in grammar.terminals.ids().skip(2) {
            all.push([&all[next][..], &[token]].concat());
        }
        next += 1;
    }
    all
}

/// Applies each rule to the leftmost nonterminal.
fn derived(grammar: &Grammar, derivation: &Derivation) -> Vec<TerminalId> {
    let mut form = vec![Symbol::from(grammar.starts[0])];
    for rule in derivation.iter().map(|&rule| &grammar.rules[rule]) {
        let at = form.iter().position(|symbol| symbol.terminal().is_none()).unwrap();
        assert_eq!(form[at], rule.lhs.into());
        form.splice(at..=at, rule.rhs.iter().copied());
    }
    form.into_iter().map(|symbol| symbol.terminal().unwrap()).collect()
}
