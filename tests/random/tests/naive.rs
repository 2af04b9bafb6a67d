//! Generated code against the naive algorithms.

use anoa_random_tests::{COUNTING, SPLITTING_TREES};
use anoa_random_tests::{Compiled, DESCENDING, LARGE, PARSERS, Parse, SCANNERS, TREES};
use anoa_test_support::grammars::count_trees;
use anoa_test_support::parsers::RandomParser;
use anoa_test_support::scanners::RandomScanner;
use fastrand::Rng;
use std::io::{self, Read};

/// Gives its bytes in pieces of random length.
struct Cut<'a>(&'a [u8], Rng);

impl Read for Cut<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = 1 << self.1.usize(..8);
        let len = self.1.usize(1..=most).min(buffer.len());
        self.0.read(&mut buffer[..len])
    }
}

#[test]
fn direct_code_tables_and_streams_match_as_the_patterns_do() {
    let rng = &mut Rng::with_seed(0);
    for (seed, forms) in (0..).zip(SCANNERS) {
        let scanner = RandomScanner::new(seed);
        for _ in 0..100 {
            let input = scanner.input(rng);
            let wanted = scanner.matches(&input);
            for (form, compiled) in ["direct", "tables", "stream"].iter().zip(forms) {
                let found = (compiled.run)(&input, &mut Cut(input.as_bytes(), rng.fork()));
                assert_eq!(found, wanted, "{form}, {input:?}\n{}", scanner.rust_spec(""));
            }
        }
    }
}

#[test]
fn the_random_specs_reach_every_fast_path() {
    let signs = [
        "skip_while(",
        "skip_until(",
        "KEYWORDS.action",
        "caseless: 0x2",
        "start = at;",
        "at -= ",
        "utf8_width",
        "match state",
    ];
    for sign in signs {
        assert!(SCANNERS.iter().any(|[direct, ..]| direct.code.contains(sign)), "{sign}");
    }
    assert!(SCANNERS.iter().all(|[_, tables, _]| !tables.code.contains("pub fn scan")));
    assert!(LARGE[0].code.contains("ACTION: Packed") && LARGE[0].code.contains("reduce_apart"));
}

fn compare(
    parser: &RandomParser,
    compiled: &Compiled<Parse>,
    inputs: usize,
    relevant: fn(Vec<String>) -> Vec<String>,
) {
    let rng = &mut Rng::with_seed(0);
    for _ in 0..inputs {
        let input = parser.input(rng);
        assert_eq!(
            relevant((compiled.run)(&input)),
            relevant(parser.log(&input)),
            "{input:?}\n{}",
            parser.rust_spec("")
        );
    }
}

#[test]
fn lr_parsers_do_what_yacc_does_with_the_plain_table() {
    for (parser, compiled) in RandomParser::all().zip(PARSERS) {
        compare(&parser, compiled, 200, |log| log);
    }
    compare(&RandomParser::large(), &LARGE[0], 200, |log| log);
}

#[test]
fn recursive_descent_runs_the_same_actions_and_finds_the_same_errors() {
    // When a token is read may differ, and so may the actions that run before an error shows.
    let relevant = |log: Vec<String>| {
        let kinds = if log.last().unwrap() == "ok" { ['r', 'o'] } else { ['e', 'n'] };
        log.into_iter().filter(|entry| entry.starts_with(kinds)).collect()
    };
    for (parser, compiled) in RandomParser::all().filter(|parser| parser.is_ll1).zip(DESCENDING) {
        compare(&parser, compiled, 200, relevant);
    }
}

#[test]
fn any_input_has_a_tree_and_a_sound_one_that_of_the_plain_table() {
    let (rng, mut sound) = (&mut Rng::with_seed(0), 0);
    for (parser, compiled) in RandomParser::all().zip(TREES) {
        for _ in 0..60 {
            let tokens = parser.input(rng);
            let mut trivia = || ["", "", " ", "#", "\n", "\n  ", " # "][rng.usize(..7)];
            let input = trivia().to_owned()
                + &String::from_iter(tokens.chars().map(|it| format!("{it}{}", trivia())));
            let (shown, is_sound) = (compiled.run)(&input);
            assert_eq!(
                is_sound.then_some(shown),
                parser.tree(&tokens),
                "{input:?}\n{}",
                parser.tree_spec()
            );
            sound += usize::from(is_sound);
        }
    }
    assert!(sound > 10 * TREES.len());
}

#[test]
fn any_input_has_a_glr_tree_with_errors_just_if_it_does_not_parse() {
    let (rng, mut verdicts) = (&mut Rng::with_seed(0), [0; 2]);
    for compiled in SPLITTING_TREES {
        for len in 0..80 {
            let input = String::from_iter(
                (0..len / 8).map(|_| rng.choice("aabbccd #".chars().collect::<Vec<_>>()).unwrap()),
            );
            verdicts[usize::from((compiled.run)(&input).1)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > SPLITTING_TREES.len()), "{verdicts:?}");
}

#[test]
fn a_glr_parser_finds_as_many_readings_as_a_chart_and_expects_exactly_what_can_follow() {
    let (rng, mut ambiguous) = (&mut Rng::with_seed(0), 0);
    for ((spec, grammar), compiled) in RandomParser::counting().zip(COUNTING) {
        for _ in 0..12 {
            // The input grows by what the parser can take.
            let mut input = String::new();
            for _ in 0..9 {
                let count = (compiled.run)(&input).unwrap_or(0);
                assert_eq!(
                    count,
                    count_trees(&grammar, &Vec::from_iter(input.chars())),
                    "{input:?}\n{spec}"
                );
                ambiguous += usize::from(count > 1);
                let outcomes = ['a', 'b', 'c', 'd']
                    .map(|letter| (letter, (compiled.run)(&format!("{input}{letter}")).err()));
                let refuses = |error: &Option<(usize, _)>| {
                    error.as_ref().is_some_and(|it| it.0 == input.len())
                };
                let takes =
                    Vec::from_iter(outcomes.iter().filter(|it| !refuses(&it.1)).map(|it| it.0));
                for (_, expected) in
                    outcomes.iter().filter(|it| refuses(&it.1)).flat_map(|it| &it.1)
                {
                    let letters =
                        expected.iter().filter_map(|name| name.strip_prefix('"')?.chars().next());
                    assert_eq!(Vec::from_iter(letters), takes, "{input:?}\n{spec}");
                }
                input.extend(rng.choice(takes));
            }
        }
    }
    assert!(ambiguous > COUNTING.len());
}
