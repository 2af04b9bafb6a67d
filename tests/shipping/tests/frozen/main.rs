//! The frozen modules still do what they did. Only the one that needs `std` lives here.

pub mod streaming;

use anoa_shipping_tests::{descending, lr};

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
