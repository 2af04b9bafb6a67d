//! The frozen modules still do what they did. Only the one that needs `std` lives here.

pub mod streaming;

use anoa_shipping_tests::{bare, branching, indenting, repairing};
use anoa_shipping_tests::{descending, growing, labelled, lr, splitting, traced};
use anoa_shipping_tests::{fed, large, viewed};

#[test]
fn an_lr_parser() {
    let input = "@ + (1\n+ 2)++\nwhile # note\n  if\n    é + if\n\"a\" + 12..\n";
    assert_eq!(lr::parse(input, 2).unwrap(), [27, 1, 7]);
    assert_eq!(lr::parse("end 3 4", 1).unwrap(), [3]);
    let mut errors = Vec::new();
    assert_eq!(
        lr::parse_recovering("(1 +)\n2 + 13\n", 1, |error| errors.push(error.to_string())).unwrap(),
        [1, -1]
    );
    assert_eq!(
        errors,
        [r#"1:5: unexpected ")", expected number, TEXT or "(" (missing number)"#, "2:1: unlucky"]
    );
    let mut parser = lr::PushParser::new(1);
    lr::Lexer::new("5", 1).try_for_each(|token| parser.push(token)).unwrap();
    assert_eq!(parser.finish().unwrap(), [5]);
}

#[test]
fn a_recursive_descent_parser() {
    assert_eq!(descending::parse(b"1+2").unwrap(), (3, (0..3).into()));
    assert_eq!(descending::parse(b"1+").unwrap_err().expected(), ["DIGIT"]);
}

#[test]
fn a_scanner_of_streams() {
    let mut echoed = Vec::new();
    let lexer = streaming::Lexer::from_reader("ab-x@!c.".as_bytes()).echo_to(&mut echoed);
    assert_eq!(Vec::from_iter(lexer.map(|item| item.unwrap().0)), ["cb", "cd"]);
    assert_eq!(echoed, b"x@");
}

#[test]
fn a_parser_with_a_tree() {
    let tree = growing::parse_tree("13 + # note\n@\n(007");
    assert_eq!(
        tree.root().to_string(),
        r#"(sum (plus left:(term "13") "+" right:(term "(" (term "007") (MISSING ")"))))"#
    );
    assert_eq!(
        Vec::from_iter(tree.errors().iter().map(|error| error.to_string())),
        [
            "1:1: unlucky",
            r#"other:10:2: zeros in Some("other")"#,
            r#"other:10:5: unexpected end of input, expected sign or ")" (to close "(" at 10:1) (missing ")")"#
        ]
    );
    assert_eq!(growing::parse_recovering("1 + + 2", |_| {}), Some(3));
    assert_eq!(growing::parse("(0)").unwrap_err().to_string(), "1:2: nothing");
}

#[test]
fn a_recursive_descent_parser_with_labels() {
    let message = |input| labelled::parse(input).unwrap_err().to_string();
    assert_eq!(message("1 + # note\n)"), r#"2:1: unexpected ")", expected term"#);
    assert_eq!(
        message("(1 2"),
        r#"1:4: unexpected number "2", expected "+" or ")" (to close "(" at 1:1)"#
    );
    assert_eq!(message("13"), "1:1: unlucky");
}

#[test]
fn a_glr_parser_and_parsers_with_a_trace() {
    assert_eq!([true, false].map(|it| splitting::parse("7", it).unwrap()), [107, 7]);
    assert_eq!(splitting::parse("7-3-2", true).unwrap(), 6);
    assert_eq!(splitting::parse("7-3-", true).unwrap_err().expected(), ["NUMBER"]);
    let tokens = ["(", "x", ")"].map(|it| traced::Token::from_literal(it).unwrap());
    assert_eq!(traced::yyparse(tokens).unwrap(), 1);
}

fn messages(errors: &[anoa_runtime::Error]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}

#[test]
fn a_glr_parser_with_a_tree() {
    let mut seen = Vec::new();
    let tree = branching::parse_tree("1+22; 333", &mut seen);
    assert_eq!(
        tree.root().to_string(),
        r#"(file (line (sum (sum "1") "+" (sum "22")) ";") (line (sum "333") (MISSING ";")))"#
    );
    assert_eq!(
        messages(tree.errors()),
        [r#"1:10: unexpected end of input, expected ";" or "+" (missing ";")"#]
    );
    assert_eq!(seen[0], 3);
    assert!(branching::parse_tree("1+2+3;", &mut seen).errors()[0].message().contains("ambiguous"));
}

#[test]
fn a_tree_with_indentation() {
    let mut seen = Vec::new();
    let tree = indenting::parse_tree("a:\n  bb = (c,\n  ddd = e # note\nffff = g\n", &mut seen);
    let statements =
        tree.root().descendants().filter(|it| it.kind() == indenting::tree::Kind::stmt);
    assert_eq!(Vec::from_iter(statements.map(|it| it.span().start)), [0, 5, 16, 31]);
    assert_eq!(Vec::from_iter(tree.errors().iter().map(|it| it.line_column().unwrap().0)), [2]);
    assert_eq!((seen[0], seen.last()), (2, Some(&4)));
}

#[test]
fn a_tree_without_actions() {
    let tree = bare::parse_tree("[a, [b]");
    assert_eq!(tree.root().fields(bare::tree::Field::items).count(), 3);
    assert_eq!(
        messages(tree.errors()),
        [
            r#"1:8: unexpected end of input, expected "," or "]" (to close "[" at 1:1) (missing "]")"#
        ]
    );
}

#[test]
fn repair_with_a_parameter_that_the_scanner_shares() {
    let mut errors = Vec::new();
    let sum = repairing::parse_recovering("1; 1; 2 3;", &mut 0, |error| errors.push(error));
    assert_eq!(sum, Some(106));
    assert_eq!(messages(&errors), [r#"1:9: unexpected number, expected ";" (missing ";")"#]);
}

#[test]
fn a_feeder_with_types_of_its_own() {
    let mut feeder = fed::Feeder::<u32>::new();
    assert_eq!(feeder.feed(b"1 not i"), Ok(None));
    assert_eq!(feeder.feed("n é\n2 in!\n".as_bytes()), Ok(Some(vec![1, 100, 2])));
    assert_eq!(feeder.remainder(), b"2 in!\n");
    assert_eq!(feeder.feed(b""), Ok(Some(vec![2, 15])));
    assert_eq!(feeder.finish(), Ok(None));
    assert_eq!(fed::parse::<u32>("1 not\n"), Err(2));
}

#[test]
fn views_and_completion() {
    let tree = viewed::parse_tree("let a = b; /* c */ let d");
    let pairs = viewed::ast::File::cast(tree.root()).unwrap().pair();
    let pairs = pairs.map(|it| (it.key().text(), it.value().map(|value| value.text())));
    assert_eq!(Vec::from_iter(pairs), [("a", Some("b")), ("d", None)]);
    assert_eq!(tree.errors()[0].edits()[0].text(), ";");
    assert_eq!(viewed::complete("let a; l", 8).kinds()[0].text(), Some("let"));
}

#[test]
fn a_large_grammar() {
    assert_eq!(large::parse("k1 k1 (k2 k2) k69 k69").unwrap(), 5 + 21);
    assert_eq!(large::parse("k1 k2").unwrap_err().expected(), ["K1"]);
    assert_eq!(large::parse_tree("k1 (k2 k2)").errors().len(), 1);
}
