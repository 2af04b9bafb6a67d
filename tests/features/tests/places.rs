//! Where spans and errors lie, and how they are shown.

use anoa_runtime::{include_parser, Error, LineIndex};

include_parser!(descending_files);
include_parser!(descending_parts);
include_parser!(files, "places/files");
include_parser!(nested, "places/nested");
include_parser!(parts, "places/parts");
include_parser!(streamed_files);

fn place(error: Error) -> String {
    format!("{error} at {:?}", error.span())
}

#[test]
fn an_error_in_an_inline_rule_or_a_group_stands_there() {
    for parse in [parts::parse, descending_parts::parse] {
        assert_eq!(place(parse("a\n 0 z").unwrap_err()), "2:2: zero at 3..4");
        assert_eq!(place(parse("b 21 3 z").unwrap_err()), "1:3: falling at 2..6");
        assert_eq!(place(parse("c  z").unwrap_err()), "1:2: nothing at 1..1");
    }
}

#[test]
fn a_literal_that_the_grammar_lacks_is_unexpected() {
    for parse in [parts::parse, descending_parts::parse] {
        assert_eq!(parse("a 1 y").unwrap_err().to_string(), r#"1:5: unexpected "y", expected "z""#);
    }
}

/// The spans that the actions saw, or the error. All three parsers have to agree.
fn with_files(input: &str, files: &[&str], show: impl Fn(Error) -> String) -> String {
    let (input, mut spans) = (input.as_bytes(), [const { Vec::new() }; 3]);
    let [first, second, third] = &mut spans;
    let outcomes = [
        files::parse(input, first, files),
        descending_files::parse(input, second, files),
        streamed_files::parse_reader(input, third, files),
    ];
    let shown = |(outcome, spans): (Result<(), Error>, Vec<String>)| {
        outcome.map_or_else(&show, |()| spans.join(", "))
    };
    let mut results = Vec::from_iter(outcomes.into_iter().zip(spans).map(shown));
    results.dedup();
    assert_eq!(results.len(), 1, "{results:#?}");
    results.remove(0)
}

#[test]
fn an_error_at_a_symbol_is_in_that_symbols_source() {
    assert_eq!(
        with_files("[ a @0", &["\n\nlonger]"], |error| error.to_string()),
        "1:3: the first of two"
    );
}

#[test]
fn a_span_ends_in_the_source_where_it_starts() {
    let spans = |input, files| with_files(input, files, place);
    assert_eq!(spans("word word (a @0", &["b)"]), "10..12 11..12");
    assert_eq!(spans("@0 c d)", &["      (a b"]), "6..10 7..10");
    assert_eq!(spans("(a @0 d) (@0)", &["b @1", "c"]), "0..8 1..7, 9..13 0..1");
    assert_eq!(spans("(a @0 ) (b)", &["some more words"]), "0..7 1..2, 8..11 9..10");
    assert_eq!(spans("word word [@0", &[" x]"]), "1:11: a pair at 10..11");
    assert_eq!(spans("@0]", &["\n  [ x"]), "0:2:3: a pair at 3..6");
}

#[test]
fn a_snippet_shows_the_line_of_an_included_source() {
    let snippet = |input, files| with_files(input, files, |error| error.snippet(input));
    assert_eq!(
        snippet("first line\n@0", &["\r\n\r\n p ? q\r\n"]).split_once('\n').unwrap().1,
        "  |\n3 |  p ? q\n  |    ^"
    );
    assert_eq!(snippet("@0 b]", &["a\nb [\n"]), "0:2:3: a pair\n  |\n2 | b [\n  |   ^");
}

#[test]
fn a_line_that_a_stream_has_dropped_is_not_shown() {
    let far = format!("[{}x", " ".repeat(100_000));
    let error = streamed_files::parse(b"@0]", &mut Vec::new(), &[&far]).unwrap_err();
    assert_eq!(error.snippet("@0]"), "0:1:1: a pair");
}

/// The line and the carets of an error at `range`.
fn marked(text: &str, range: std::ops::Range<usize>) -> (String, String) {
    let error = nested::yyparse([(Err::<nested::Token, _>("bad"), range)]).unwrap_err();
    let snippet = error.locate(text).snippet(text);
    let lines = Vec::from_iter(snippet.lines().map(|line| line.get(4..).unwrap_or("").to_owned()));
    (lines[2].clone(), lines[3].clone())
}

#[test]
fn a_snippet_shows_text_as_an_editor_does() {
    let cases = [
        ("abc\r\nd", 4..5, "abc", "   ^"),
        ("abc\r\nd", 3..5, "abc", "   ^"),
        ("a\rb c\rd", 4..5, "b c", "  ^"),
        ("\u{feff}a b", 5..6, "a b", "  ^"),
        ("xé!", 1..2, "xé!", " ^"),
        ("x名!", 2..3, "x名!", " ^^"),
        ("\u{2705}\u{fe35} !", 7..8, "\u{2705}\u{fe35} !", "     ^"),
        ("\u{e19}\u{e31}\u{5e9}\u{5b8} !", 11..12, "\u{e19}\u{e31}\u{5e9}\u{5b8} !", "   ^"),
        ("a\x1b", 9..99, "a\u{fffd}", "  ^"),
    ];
    for (text, range, line, carets) in cases {
        assert_eq!(marked(text, range), (line.into(), carets.into()), "{text:?}");
    }
    let (line, carets) = marked(&"é".repeat(500), 501..502);
    assert_eq!((line, carets), (format!("…{}…", "é".repeat(80)), format!("{}^", " ".repeat(41))));
}

/// Were either quadratic, it would take hours.
#[test]
fn errors_at_falling_offsets_are_placed_in_linear_time() {
    const DEPTH: usize = 100_000;
    let input = "(".repeat(DEPTH) + "x" + &")".repeat(DEPTH);
    let wanted = Vec::from_iter((1..=DEPTH).rev().map(|column| Some((1, column))));

    let mut places = Vec::new();
    nested::parse_recovering(&input, |error| places.push(error.line_column()));
    assert!(places == wanted);

    let (mut index, mut places) = (LineIndex::new(&input), Vec::new());
    nested::yyparse_recovering(nested::Lexer::new(&input), |error| {
        places.push(index.locate(error).line_column())
    });
    assert!(places == wanted);
}
