//! GLR beside the other features.

use anoa_runtime::include_parser;
use std::cell::RefCell;

include_parser!(casts, "glr/casts");
include_parser!(cast_tree);
include_parser!(streamed_casts);
include_parser!(endless, "glr/endless");
include_parser!(failing, "glr/failing");
include_parser!(failing_tree);

/// What the actions and the errors leave in the log. A stream has to leave the same.
fn log_of(input: &str) -> String {
    let [own, streamed] = [(); 2].map(|()| RefCell::new(Vec::new()));
    casts::parse_recovering(input, &own, |error| own.borrow_mut().push(error.to_string()));
    streamed_casts::parse_reader_recovering(input.as_bytes(), &streamed, |error| {
        streamed.borrow_mut().push(error.to_string())
    });
    assert_eq!(own, streamed);
    own.into_inner().join(", ")
}

#[test]
fn only_the_winners_actions_run_and_each_value_is_dropped_once() {
    assert_eq!(
        log_of("é (b); # note\r\na (b) + c;"),
        "b is é, drop é, drop b, drop a, drop c, sum 16..25"
    );
    assert_eq!(log_of("old (bad);"), "bad is old, drop old, 1:1: an old type");
}

#[test]
fn an_error_within_a_split_knows_all_readings_and_error_rules_go_on() {
    let log = log_of("a (b c); d (e);");
    assert!(
        log.contains(r#"1:6: unexpected word "c", expected "(", "+" or ")" (to close "(" at 1:3)"#),
        "{log}"
    );
    assert!(log.ends_with("e is d, drop d"), "{log}");
    assert_eq!(log_of("a (bad) + c; d;"), "1:4: a bad name, drop a, drop d, sum 13..14");
    let log = RefCell::default();
    assert_eq!(casts::parse("a (;", &log).unwrap_err().expected(), ["word"]);
    assert!(log.borrow().is_empty());
}

#[test]
fn an_error_comes_before_waiting_actions_and_only_those_below_its_rule_run() {
    let run = |input, first: &str| {
        let (mut log, mut errors) = (vec![first.to_owned()], Vec::new());
        assert!(
            failing::parse_recovering(input, &mut log, |it| errors.push(it.span().start)).is_some()
        );
        format!("{} {errors:?}", log[1..].join(", "))
    };
    assert_eq!(run("x;;.", ""), "b, b;, error 2..3 [2]");
    assert_eq!(run("x;xy;.", ""), "b, b;, error 2..5 [4]");
    assert_eq!(run("xy;.", "accept"), "error 0..3 [2]");
    assert_eq!(run("xyyy;,", ""), "b, b error 3..5 [4]");
}

#[test]
fn a_message_has_the_labels_of_all_readings_and_a_tree_the_errors_of_parse() {
    let error = failing::parse("x(", &mut Vec::new()).unwrap_err();
    assert_eq!(error.message(), "unexpected end of input, expected expression or type");
    let tree = failing_tree::parse_tree("x(", &mut Vec::new());
    assert!(tree.errors()[0].message().starts_with(&error.message()), "{tree:?}");
    let tree = failing_tree::parse_tree("x;;x;", &mut Vec::new());
    assert_eq!(tree.root().to_string().matches(r#"(b "x")"#).count(), 2, "{tree:?}");
    assert!(failing_tree::parse_tree("xy!;", &mut vec!["accept".into()]).errors().is_empty());
}

#[test]
fn a_long_right_recursion_in_a_split_unwinds() {
    let mut log = Vec::new();
    failing::parse(&format!("x{}?", "y".repeat(100_000)), &mut log).unwrap();
    assert_eq!(log, ["b"]);
}

#[test]
fn a_split_waits_for_pushed_tokens_and_other_start_symbols_have_none() {
    let log = RefCell::default();
    let mut parser = casts::PushParser::new(&log);
    casts::Lexer::new("a (b)").try_for_each(|token| parser.push(token)).unwrap();
    assert!(log.borrow().is_empty());
    parser.push(casts::Token::LIT_SEMICOLON).unwrap();
    parser.finish().unwrap();
    casts::parse_sum("a (b)", &log).unwrap();
    assert_eq!(log.borrow().join(", "), "b is a, drop a, drop b, drop a");
}

#[test]
fn a_tree_has_the_winners_also_between_errors() {
    let tree = cast_tree::parse_tree("a (b) + c d; e (f); g (h) + i", &RefCell::default());
    let kinds =
        tree.root().children().filter(|it| !it.is_token()).map(|it| format!("{:?}", it.kind()));
    assert_eq!(
        (Vec::from_iter(kinds).join(" "), tree.errors().len()),
        ("sum variable statement sum".into(), 2),
        "{tree:?}"
    );
    let mut seed = 1_u64;
    for len in 0..600 {
        let input = String::from_iter((0..len % 25).map(|_| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            ["a ", "(", "b ", ")", ";", "+", "?", "#\n"][(seed >> 40) as usize % 8]
        }));
        let (log, tree) = (&RefCell::default(), cast_tree::parse_tree(&input, &RefCell::default()));
        assert_eq!(
            String::from_iter(
                tree.root().descendants().filter(|it| it.is_token()).map(|it| it.text())
            ),
            input
        );
        assert_eq!(tree.errors().is_empty(), cast_tree::parse(&input, log).is_ok(), "{input}");
    }
}

#[test]
fn an_ambiguity_shows_both_readings_and_too_many_are_a_clear_error() {
    let deep = format!("x{}", "!".repeat(20_000));
    endless::parse(&deep).unwrap();
    assert_eq!(endless::parse_tree(&deep).root().descendants().count(), 40_002);
    let error = endless::parse("xxx!").unwrap_err();
    assert_eq!(error.span().range(), 0..3);
    assert!(
        error.message().contains("[row: [row: row row] row]")
            && error.message().contains("[row: row [row: row row]]"),
        "{error}"
    );
    assert_eq!(endless::parse_tree("xxx!").errors().len(), 1);
    assert!(endless::parse(&"x".repeat(1000))
        .unwrap_err()
        .message()
        .starts_with("this has too many readings"));
}
