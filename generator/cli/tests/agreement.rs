//! On random languages and damaged inputs, `parse`, `parse_recovering`, `parse_tree` and `anoa parse` agree.
//!
//! `ANOA_SEEDS=200` makes a longer search, and `ANOA_FIRST_SEED` another one.

mod common;

use anoa_random_tests::{FIRST_SEED, Findings, LANGUAGES};
use anoa_test_support::languages::RandomLanguage;
use common::Folder;
use fastrand::Rng;
use std::time::{Duration, Instant};

fn each_language(mut test: impl FnMut(&RandomLanguage, &dyn Fn(&str) -> Findings, &mut Rng)) {
    for (compiled, (language, _)) in LANGUAGES.iter().zip(RandomLanguage::all(FIRST_SEED)) {
        let run = |input: &str| {
            let outcome = std::panic::catch_unwind(|| (compiled.run)(input));
            outcome.unwrap_or_else(|_| panic!("{}", case(&language, input)))
        };
        test(&language, &run, &mut Rng::with_seed(language.grammar.len() as u64));
    }
}

fn case(language: &RandomLanguage, input: &str) -> String {
    format!("\n{input:?}\n{}\n{}", language.grammar, language.scanner)
}

fn input(language: &RandomLanguage, rng: &mut Rng) -> String {
    let sentence = language.sentence(rng);
    if rng.u8(..4) == 0 { sentence } else { RandomLanguage::damage(&sentence, rng) }
}

#[test]
fn the_entry_points_agree_and_each_node_fits_its_rule() {
    let mut verdicts = [0; 2];
    each_language(|language, run, rng| {
        for _ in 0..100 {
            let input = input(language, rng);
            let (Findings { parse, recovering, tree, .. }, case) =
                (run(&input), case(language, &input));
            verdicts[usize::from(parse.is_some())] += 1;
            let first = parse.as_ref().map(|error| error.span().start);
            // A bracket that is left open is reported at its line.
            let is_exact = !(language.has_offside_rule && input.contains('('));
            let agree = |other: Option<usize>| {
                other == first || (!is_exact && other.is_some() == first.is_some())
            };
            assert!(
                agree(recovering.first().map(|it| it.span().start)),
                "{parse:?} {recovering:?}{case}"
            );
            let Some(tree) = tree else { continue };
            // `parse` stops at an ambiguity or a report before it has come to an error in the same stretch.
            // An empty rule has its place after the last token, which a repair may have inserted.
            let is_empty = parse.as_ref().is_some_and(|it| it.span().range().is_empty());
            let has_all = parse.as_ref().is_some_and(|it| !it.message().starts_with("unexpected"))
                && tree.errors.iter().any(|it| Some(it.0) == first || is_empty);
            assert!(
                has_all || agree(tree.errors.first().map(|it| it.0)),
                "{parse:?} {:?}{case}",
                tree.errors
            );
            for (node, children) in tree.nodes.iter().filter(|(node, _)| node != "error") {
                assert!(
                    language.fits(node, children),
                    "{node} {children:?} in {}{case}",
                    tree.shown
                );
            }
        }
    });
    assert!(verdicts.iter().all(|&count| count > LANGUAGES.len()), "{verdicts:?}");
}

#[test]
fn the_edits_leave_no_syntax_error() {
    let mut count = 0;
    each_language(|language, run, rng| {
        // No text gives `error`, an indent or a dedent.
        if language.has_offside_rule || language.rules.iter().flatten().any(|it| it == "error") {
            return;
        }
        for _ in 0..40 {
            let input = input(language, rng);
            let Some(tree) = run(&input).tree else { return };
            // Precedence or a conflict may leave no way to end the input.
            let left = run(&tree.edited)
                .parse
                .filter(|it| tree.is_whole && it.message().starts_with("unexpected"));
            assert!(
                left.is_none(),
                "{left:?} in {:?} after {:?}{}",
                tree.edited,
                tree.errors,
                case(language, &input)
            );
            count += usize::from(tree.edited != input);
        }
    });
    assert!(count > 100, "{count}");
}

#[test]
fn no_repair_depends_on_what_a_token_is_called() {
    each_language(|language, _, rng| {
        let names = [("SEMI", "WORD"), ("OPEN", "COMMA"), ("CLOSE", "EOL"), ("NEWLINE", "BEGIN")];
        let renamed = |spec: &str| {
            names.iter().fold(spec.to_owned(), |text, (old, new)| text.replace(old, new))
        };
        let (grammar, scanner) = (&language.grammar, &language.scanner);
        let folder = Folder::with(&[
            ("g.y", grammar),
            ("g.l", scanner),
            ("h.y", &renamed(grammar)),
            ("h.l", &renamed(scanner)),
        ]);
        for _ in (0..3).filter(|_| !language.includes) {
            let input = input(language, rng);
            let [own, other] = [["g.y", "g.l"], ["h.y", "h.l"]]
                .map(|[y, l]| folder.run_with_input(&["parse", y, l, "-"], &input).stdout);
            let words = |tree: &str| String::from_iter(tree.split_whitespace());
            assert_eq!(words(&renamed(&own)), words(&other), "{}", case(language, &input));
        }
    });
}

#[test]
fn the_command_shows_the_same_tree_and_errors() {
    each_language(|language, run, rng| {
        let folder = Folder::with(&[("g.y", &language.grammar), ("g.l", &language.scanner)]);
        for _ in 0..6 {
            let input = input(language, rng);
            let (Findings { parse, tree: Some(tree), .. }, case) =
                (run(&input), case(language, &input))
            else {
                return;
            };
            let ask = |flags: &[&str]| {
                folder.run_with_input(&[&["parse", "g.y", "g.l", "-"], flags].concat(), &input)
            };
            // The tree before it may nest too deeply for serde.
            let field = |name: &str, flags: &[&str]| {
                let json = ask(flags).stdout;
                let (_, value) =
                    json.rsplit_once(&format!("\n\"{name}\":")).unwrap_or(("", "null}\n"));
                serde_json::from_str::<serde_json::Value>(&value[..value.len() - 2]).expect(&case)
            };
            let words = |text: &str| String::from_iter(text.split_whitespace());
            assert_eq!(words(&ask(&[]).stdout), words(&tree.shown), "{case}");
            let shown = field("errors", &["--format=json"]);
            let messages =
                shown.as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap());
            assert_eq!(
                Vec::from_iter(messages),
                Vec::from_iter(tree.errors.iter().map(|it| &it.1)),
                "{case}"
            );
            let first = field("error", &["--format=json", "--trace"]);
            assert_eq!(
                first["message"].as_str(),
                parse.map(|it| it.message()).as_deref(),
                "{case}"
            );
        }
    });
}

/// Sixteen times the input would take 256 times as long if it were quadratic. GLR is allowed to be.
#[test]
#[ignore = "takes a minute"]
fn all_end_in_linear_time() {
    each_language(|language, run, rng| {
        let piece = input(language, rng) + &input(language, rng);
        let time = |len: usize| {
            let (input, start) = (piece.repeat(len / piece.len().max(1) + 1), Instant::now());
            run(&input);
            start.elapsed()
        };
        if !language.is_glr {
            let is_linear = || time(32_000) < 80 * time(2_000) + Duration::from_secs(1);
            assert!(is_linear() || is_linear(), "{}", case(language, &piece));
        }
    });
}
