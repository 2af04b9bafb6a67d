//! flex's patterns and calls, streams, and hostile input.

use anoa_runtime::{include_parser, Error, Span};
use std::fmt::Debug;
use std::io::{self, Read};

include_parser!(backing, "scanner/backing");
include_parser!(bytes, "scanner/bytes");
include_parser!(calls, "scanner/calls");
include_parser!(endings, "scanner/endings");
include_parser!(lines, "scanner/lines");
include_parser!(marked, "scanner/marked");
include_parser!(patterns, "scanner/patterns");
include_parser!(stream, "scanner/stream");
include_parser!(tails, "scanner/tails");

struct Failing;

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::TimedOut.into())
    }
}

fn show<T: ToString>(lexer: impl Iterator<Item = Result<(T, Span), Error>>) -> String {
    let items = lexer
        .map(|item| item.map_or_else(|error| format!("<{error}>"), |(token, _)| token.to_string()));
    items.collect::<Vec<_>>().join("|")
}

/// The tokens, and what was echoed.
fn call(input: &str) -> (String, String) {
    let files =
        [("a", "\n where @b where"), ("b", "where >"), ("self", "@self"), ("m", "\u{feff}start")];
    let mut echoed = Vec::new();
    let tokens = show(calls::Lexer::new(input, &files).echo_to(&mut echoed));
    (tokens, String::from_utf8(echoed).unwrap())
}

fn first<T: Debug>(mut lexer: impl Iterator<Item = Result<(T, Span), Error>>) -> String {
    lexer.next().unwrap().map_or_else(|error| error.to_string(), |found| format!("{found:?}"))
}

#[test]
fn patterns_mean_what_they_do_in_flex() {
    let cases = [
        ("xa", 1),
        ("b$", 1),
        ("z!", 2),
        ("7!", 2),
        ("ärGer!", 3),
        ("ae?", 4),
        (".\n", 5),
        ("é]", 6),
        ("1-", 6),
        ("λόγος!", 7),
        ("ABq", 8),
        ("#aé名", 9),
    ];
    for (text, rule) in cases {
        assert_eq!(first(patterns::Lexer::new(text)), format!("({rule}, 0..{})", text.len()));
    }
    assert_eq!(first(patterns::Lexer::new("e!")), r#"1:1: unexpected "e""#);
    assert_eq!(first(patterns::Lexer::new("名x")), r#"1:1: unexpected "名""#);
}

#[test]
fn bytes_need_not_be_text() {
    assert_eq!(first(bytes::Lexer::new(b"\xC3\xC3\xA9")), "([195, 195], 0..2)");
    assert_eq!(first(bytes::Lexer::new(b"\xA9")), r#"1:1: unexpected "\xa9""#);
}

#[test]
fn unmatched_text_is_echoed() {
    assert_eq!(call("é loud!"), (String::new(), "é loudloud!".into()));
}

#[test]
fn lines_and_columns_count_characters() {
    assert_eq!(call("where\n\néé where").0, "1:1|3:4");
}

#[test]
fn the_user_action_runs_before_every_action() {
    assert_eq!(call("where - x count").0, "1:1|3");
}

#[test]
fn queued_tokens_come_before_the_returned_one() {
    assert_eq!(call("twice count").0, "one|two|three|2");
}

#[test]
fn less_cuts_yytext_between_characters() {
    assert_eq!(call("cutétwice").0, "cuté|one|two|three");
}

#[test]
fn input_takes_what_follows() {
    assert_eq!(call("takeé!takex").0, "é!|x");
}

#[test]
fn anchors_heed_the_edges_of_lines() {
    assert_eq!(call("start start\nstart freshstart end end\nend").0, "START|START|START|END");
}

#[test]
fn terminate_ends_the_input() {
    assert_eq!(call("count stop count").0, "1");
}

#[test]
fn the_stack_of_conditions() {
    assert_eq!(
        call("<a>><b").0,
        "a true|<1:4: nothing is open for this to close>|b true|<1:7: a quote is open>"
    );
    assert!(calls::Lexer::new("<", &[]).next().unwrap().unwrap_err().is_incomplete());
}

#[test]
fn included_sources_have_their_own_places() {
    assert_eq!(
        call("@a where @c").0,
        "2:2|1:1|<b:1:7: nothing is open for this to close>|2:11|1:4|<1:10: no such file>"
    );
    assert_eq!(call("@self count").0, "<self:1:1: more than 200 sources include each other>");
    assert_eq!(show(stream::Lexer::new("\ninclude b")), r#"a@1|<inner:2:2: unexpected "?">|b@2"#);
}

#[test]
fn a_scanner_that_stalls_is_stopped() {
    assert_eq!(
        call("stuck").0,
        "<1:1: the scanner's rules match here again and again without moving on>"
    );
}

#[test]
fn unput_writes_into_a_stream() {
    assert_eq!(show(stream::Lexer::new("twice\nx")), "é@1|1@1|1@1|x@2");
}

#[test]
fn an_eof_action_runs_until_it_gives_nothing() {
    assert_eq!(show(stream::Lexer::new("((a")), "a@1|)|)");
}

#[test]
fn faults_of_a_stream_have_their_place() {
    assert_eq!(show(stream::Lexer::from_reader(&b"a\nbc\xFFd"[..])), "a@1|<2:3: invalid UTF-8>");
    assert_eq!(show(stream::Lexer::from_reader(&b"a \xC3"[..])), "a@1|<1:3: invalid UTF-8>");
    let error = stream::Lexer::from_reader(b"a\n ".chain(Failing)).find_map(Result::err).unwrap();
    assert_eq!((error.line_column(), error.span().start), (Some((2, 2)), 3));
    assert_eq!(error.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::TimedOut);
}

/// Were any of these quadratic, it would take hours.
#[test]
fn backing_up_again_and_again_is_linear() {
    for (unit, end) in [("/* ", ""), ("a", "b"), ("x", "z")] {
        let input = unit.repeat(200_000) + end;
        assert_eq!(backing::Lexer::new(&input).count(), input.len());
    }
}

#[test]
fn an_eof_rule_runs_again_unless_it_could_never_stop() {
    assert_eq!(show(endings::Lexer::new("12 z")), "12|0|99");
    assert_eq!(show(endings::Lexer::new("d")), "7|8|<1:2: drained>");
}

#[test]
fn text_that_is_made_up_moves_no_line_or_column() {
    assert_eq!(show(stream::Lexer::new("a;b\n?")), r#"a@1|b@1|<2:1: unexpected "?">"#);
    assert_eq!(show(stream::Lexer::new("twice?")), r#"é@1|1@1|1@1|<1:6: unexpected "?">"#);
    assert_eq!(show(stream::Lexer::new("# a\nb")), "b@2");
}

#[test]
fn the_first_fault_of_an_action_comes_behind_its_queued_tokens() {
    assert_eq!(
        show(stream::Lexer::new("!a")),
        "queued|<1:1: nothing is open for this to close>|a@1"
    );
}

#[test]
fn a_continued_match_is_copied_once() {
    let input = "~".repeat(500_000) + "é";
    assert_eq!(show(stream::Lexer::new(&input)), input.clone() + "@1");
}

#[test]
fn a_token_that_a_read_error_cuts_short_is_not_given() {
    assert_eq!(show(stream::Lexer::from_reader(b"a bc".chain(Failing))), "a@1|<1:5: timed out>");
    assert_eq!(show(stream::Lexer::from_reader(b"a 1".chain(Failing))), "a@1|1@1|<1:4: timed out>");
    assert_eq!(show(lines::Lexer::from_reader(&b"\"x\" \"y\xFF"[..])), "x|<1:7: invalid UTF-8>");
}

#[test]
fn echo_leaves_out_what_input_has_taken() {
    assert_eq!(call("eat!loud?").1, "eatloudloud?");
}

#[test]
fn a_line_start_survives_wherever_a_stream_drops_its_text() {
    let input = " abbb\nabb".repeat(20_000);
    let found = lines::Lexer::from_reader(input.as_bytes()).map(|item| item.unwrap().0);
    assert!(found.eq(["later", "first"].repeat(20_000)));
}

#[test]
fn a_byte_order_mark_at_the_start_is_skipped() {
    assert_eq!(call("\u{feff}start where"), ("START|1:7".into(), " ".into()));
    assert_eq!(call("x@m"), ("START".into(), "x".into()));
    assert_eq!(call("\u{feff}\u{feff}x\u{feff}").1, "\u{feff}x\u{feff}");
    assert_eq!(call("\u{feff}"), (String::new(), String::new()));
    let in_pieces = b"\xEF".chain(&b"\xBB\xBF"[..]).chain(&b"a?"[..]);
    assert_eq!(show(stream::Lexer::from_reader(in_pieces)), r#"a@1|<1:2: unexpected "?">"#);
}

#[test]
fn a_byte_order_mark_stays_if_a_pattern_names_it_or_reads_bytes() {
    assert_eq!(show(marked::Lexer::new("\u{feff}a")), "\u{feff}|a");
    assert!(first(bytes::Lexer::new("\u{feff}".as_bytes())).contains(r"\xef"));
}

#[test]
fn rustc_tells_a_token_from_nothing_and_return_belongs_to_its_closure() {
    assert_eq!(show(tails::Lexer::new("abccde").take(9)), "8|boxed|4|end");
    assert_eq!(show(tails::Lexer::new("ccccccccce").take(9)), "full|end");
}
