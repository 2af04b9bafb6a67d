//! A run that has the tables of the last one gives what a fresh run would.

use anoa_base::limits::Limits;
use anoa_base::math::hash;
use anoa_codegen::memo::Memo;
use anoa_codegen::pipeline::{Run, Specs, on_large_stack};
use anoa_test_support::hostile::sample_specs;
use anoa_test_support::parsers::RandomParser;
use fastrand::Rng;
use std::collections::BTreeSet;

/// The module and the messages.
type Outcome = (Option<String>, String);

fn generate(grammar: &str, scanner: &[u8], memo: Option<Memo>) -> (Outcome, Option<Memo>) {
    let work = || {
        let mut run = Run { memo, ..Run::new(Limits::default()) };
        let grammar = run.add_file("g.y", grammar.as_bytes());
        run.add_file("more.inc", b"\n%%\nt : ({} 'b')+ | t t ;\n");
        let scanner = Some(scanner).filter(|it| !it.is_empty());
        let scanner = scanner.and_then(|bytes| run.add_file("g.l", bytes));
        let module = run.generate(&Specs { grammar, scanner, siblings: Vec::new() });
        ((module.map(|it| it.text), run.diagnostics.render(&run.sources)), run.memo)
    };
    on_large_stack(&Limits::default(), work).unwrap()
}

/// Checks each of the `edited` grammars after the `first`. Gives how many results each had to work out.
fn misses(first: &str, scanner: &[u8], edited: &[String]) -> Vec<usize> {
    let kept = generate(first, scanner, Some(Memo::default())).1.unwrap().to_text();
    let check = |grammar: &String| {
        let (outcome, memo) = generate(grammar, scanner, Some(Memo::from_text(&kept)));
        assert!(outcome == generate(grammar, scanner, None).0, "{first}\nand then\n{grammar}");
        memo.unwrap().misses
    };
    edited.iter().map(check).collect()
}

fn samples() -> impl Iterator<Item = (String, Vec<u8>)> {
    let text = |[grammar, scanner]: [Vec<u8>; 2]| Some((String::from_utf8(grammar).ok()?, scanner));
    let own = sample_specs().into_iter().filter_map(text).filter(|it| !it.0.is_empty());
    let random = RandomParser::all().take(60).map(|parser| (parser.rust_spec(""), Vec::new()));
    own.chain(random).filter(|(grammar, scanner)| generate(grammar, scanner, None).0.0.is_some())
}

#[test]
fn moved_rules_keep_their_tables_and_their_warnings() {
    let mut warned = 0;
    for (grammar, scanner) in samples() {
        // The name of a mid-rule action has its line, whose number of digits has to stay.
        let grammar = "\n".repeat(1000) + &grammar;
        let moved = format!("/* é */\r\n{}", grammar.replacen("\n%%", "\n\n\n%%", 1));
        warned += usize::from(generate(&moved, &scanner, None).0.1.contains("conflict"));
        assert_eq!(misses(&grammar, &scanner, &[moved]), [0], "{grammar}");
    }
    assert!(warned > 10, "{warned}");
}

#[test]
fn lost_and_swapped_lines_and_words_change_the_tables() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0; 2]);
    for (grammar, scanner) in samples().filter(|it| it.0.len() < 3000) {
        let edit = |separator: &str| {
            let mut parts = Vec::from_iter(grammar.split(separator));
            let [one, other] = [(); 2].map(|()| rng.usize(..parts.len()));
            if rng.bool() {
                parts.swap(one, other)
            } else {
                _ = parts.remove(one)
            }
            parts.join(separator)
        };
        for misses in misses(&grammar, &scanner, &["\n", "\n", "\n", " ", " "].map(edit)) {
            counts[usize::from(misses > 0)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn only_an_action_that_comes_or_goes_changes_the_tables() {
    let grammar = |action| format!("%type <u8> s t\n%%\ns : t {action} ;\nt : 'a' {{ 1 }} ;");
    let actions = [
        "{\n$1 * 2 }",
        "{ $1 }",
        "{ yyerror!(\"no\") }",
        "{ @$.end as u8 }",
        "{ yy.errok(); \"1\".parse()? }",
        "",
    ];
    assert_eq!(misses(&grammar("{ $1 + 1 }"), b"", &actions.map(grammar)), [0, 0, 0, 0, 0, 2]);
}

#[test]
fn it_counts_which_rules_share_an_expectation() {
    let grammar = |rules| format!("%expect 2\n%%\ns : {rules} | 'n' ;");
    let apart = grammar("s '+' '-' s %expect 1 | s '+' s %expect 1");
    assert_eq!(generate(&apart, b"", None).0.1, "");
    assert_eq!(misses(&apart, b"", &[grammar("s '+' '-'? s %expect 1")]), [1]);
}

#[test]
fn a_moved_midrule_action_has_its_new_name_in_messages_and_in_the_module() {
    let grammar = "%glr-parser\n%%\ns : {} 'a' | {} 'a' 'b' | 'c' ({} 'd')+ | 'a' ;";
    let moved = format!("\n{grammar}");
    let (module, messages) = generate(&moved, b"", None).0;
    assert!(module.unwrap().contains("\"{action@4:5}\"") && messages.contains("{action@4:5}"));
    assert_eq!(misses(grammar, b"", &[moved, "\n".repeat(9) + grammar]), [0, 2]);
}

#[test]
fn a_name_that_a_moved_midrule_action_has_shared_stays_with_the_others() {
    let included = "%start s %include \"more.inc\"\n%%\ns : ({} 'a')+ | t ;";
    let token = "%define parse.repair true\n%%\ns : {} \"{action@3:5}\" ;";
    for (grammar, name) in [(included, "({action@3:6} 'b')+"), (token, "\"{action@3:5}\"")] {
        let moved = format!("\n{grammar}");
        assert!(generate(&moved, b"", None).0.0.unwrap().contains(name));
        assert_eq!(misses(grammar, b"", &[moved, format!("{grammar}\n")]), [2, 0]);
    }
}

#[test]
fn texts_and_lists_that_differ_a_little_differ_in_both_ends_of_their_hashes() {
    let mut hashes = Vec::new();
    for len in 0..40 {
        let zeros = vec![0u8; len];
        hashes.push(hash(&zeros));
        for bit in 0..8 * len {
            let mut bytes = zeros.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            hashes.push(hash(&bytes));
        }
    }
    hashes.extend((0..10_000u32).map(|number| hash(&(number / 100, number % 100, "rule"))));
    for end in [|hash| hash >> 24, |hash| hash << 24] as [fn(u64) -> u64; 2] {
        assert_eq!(BTreeSet::from_iter(hashes.iter().copied().map(end)).len(), hashes.len());
    }
}
