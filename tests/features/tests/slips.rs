//! One slip is one error, whose edits mend the text.

use anoa_runtime::{include_parser, Error, Span};

include_parser!(queries, "slips/queries");
include_parser!(settings, "slips/settings");

fn edited(input: &str, errors: &[Error]) -> String {
    let mut text = input.to_owned();
    errors
        .iter()
        .flat_map(Error::edits)
        .rev()
        .for_each(|it| text.replace_range(it.span().range(), it.text()));
    text
}

fn recovering(input: &str) -> Vec<Error> {
    let mut errors = Vec::new();
    settings::parse_recovering(input, |error| errors.push(error)).unwrap();
    errors
}

#[test]
fn the_scanner_hears_of_a_repair() {
    for end in ["\n", "\r\n"] {
        let rest = "é = 2\n3 = [4]\n".repeat(200).replace('\n', end);
        for (line, meant) in
            [("a = [1", "a = [1]"), ("a = [[1]", "a = [[1]]"), ("a 1", "a= 1"), ("a =", "a =1")]
        {
            let input = format!("{rest}{line}{end}{rest}");
            for errors in [&recovering(&input)[..], settings::parse_tree(&input).errors()] {
                assert_eq!(errors.len(), 1, "{line}: {errors:?}");
                assert!(
                    edited(&input, errors) == format!("{rest}{meant}{end}{rest}"),
                    "{errors:?}"
                );
            }
        }
    }
}

#[test]
fn a_tree_goes_back_to_a_lost_line() {
    let input = "a = 1\n\n  2,\n  3]\nb = 4\n";
    let tree = settings::parse_tree(input);
    assert_eq!(tree.errors().len(), 1, "{tree:?}");
    assert_eq!(
        tree.root().descendants().filter(|it| it.kind() == settings::tree::Kind::value).count(),
        5,
        "{tree:?}"
    );
    assert!(settings::parse(&edited(input, tree.errors())).is_ok());
}

#[test]
fn what_is_said_of_a_repair_is_true() {
    for (input, message) in [
        ("a =\n", "unexpected end of line, expected value (missing value)"),
        ("a = 'x\n", "this string is never closed"),
        ("a = ??? 1\n", r#"unexpected "?", expected value (skipped input)"#),
        ("a = 1 2 3 4\n", r#"unexpected number "2", expected end of line (skipped 3 tokens)"#),
    ] {
        for errors in [&recovering(input)[..], settings::parse_tree(input).errors()] {
            assert_eq!(Vec::from_iter(errors.iter().map(Error::message)), [message]);
        }
    }
}

#[test]
fn a_token_that_breaks_off_says_where() {
    let error = settings::parse(r#"a = "é\q""#).unwrap_err();
    assert_eq!(
        (error.span().range(), error.message()),
        (4..5, r#"this string breaks off at "q" (1:8)"#.into())
    );
    let is_incomplete = |input| settings::parse(input).unwrap_err().is_incomplete();
    assert_eq!(
        ["a = \"x", "a = 'x", "a = /* x", "a = 'x\n", "a = 1 \"x"].map(is_incomplete),
        [true, true, true, false, false]
    );
}

#[test]
fn a_name_is_preferred_to_the_keywords_that_can_be_one() {
    let message = |input| queries::parse_tree(input).errors()[0].message();
    assert_eq!(
        message("select a from ;"),
        r#"unexpected ";", expected identifier (missing identifier)"#
    );
    assert_eq!(message("select a b c d from t;").matches("abort").count(), 0);
    assert!(message("select (a from t;").starts_with(r#"unexpected "from", expected ")", "+""#));
    assert!(message("select a b c from t;").ends_with("(missing BETWEEN)"));
}

#[test]
fn a_misspelt_keyword_is_taken_for_what_was_meant() {
    for input in ["selec a from t;", "select a form t;", "selcet a frm t;", "select a fromm t;"] {
        let tree = queries::parse_tree(input);
        assert_eq!(edited(input, tree.errors()), "select a from t;", "{tree:?}");
        assert!(tree.errors()[0].message().contains("may be a misspelt"), "{tree:?}");
    }
}

#[test]
fn a_snippet_shows_the_last_token_and_the_end_of_a_long_span() {
    let input = "select a\n\n";
    let shown = queries::parse(input).unwrap_err().snippet(input);
    assert!(shown.ends_with("1 | select a\n  |         ^"), "{shown}");
    let input = "a = [\n  1,\n  2]\n";
    let error = Error::at(Span { start: 4, end: 15 }, "too long").locate(input);
    assert_eq!(
        error.snippet(input),
        "1:5: too long\n  |\n1 | a = [\n  |     ^\n…\n3 |   2]\n  |   ^^"
    );
}
