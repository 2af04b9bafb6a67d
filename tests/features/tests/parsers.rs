//! Values, recovery, the push parser, other scanners, and what goes past yacc.

use anoa_runtime::{include_parser, Error, Span};
use logos::Logos;
use std::num::TryFromIntError;
use std::rc::Rc;
use typed_arena::Arena;

include_parser!(asking, "parser/asking");
include_parser!(descending_lists);
include_parser!(descent);
include_parser!(layout, "parser/layout");
include_parser!(lists, "parser/lists");
include_parser!(names);
include_parser!(numbers);
include_parser!(recovery, "parser/recovery");
include_parser!(refusing, "parser/refusing");
include_parser!(spellings, "parser/spellings");
include_parser!(tree, "parser/tree");
include_parser!(values, "parser/values");

/// What the actions logged, the starts of the errors, and whether the parser got to the end.
fn recover(input: &str) -> (Vec<String>, Vec<usize>, bool) {
    let (mut log, mut errors) = (Vec::new(), Vec::new());
    let outcome =
        recovery::parse_recovering(input, &mut log, |error| errors.push(error.span().start));
    (log, errors, outcome.is_some())
}

fn first_error(input: &str) -> Error {
    recovery::parse(input, &mut Vec::new()).unwrap_err()
}

#[test]
fn the_error_token_covers_what_was_skipped() {
    assert_eq!(
        recover("[1 2 3] 4;"),
        (vec!["skipped 1..6 true".into(), "4".into()], vec![1], true)
    );
}

#[test]
fn clearin_drops_the_lookahead() {
    assert_eq!(recover("{1 2;"), (vec!["cleared".into(), "2".into()], vec![1], true));
}

#[test]
fn recovery_ends_where_yacc_would_loop() {
    for input in ["(]]] 1;", "(", "!]]", "!"] {
        assert!(recover(input).1.len() < 20, "{input}");
    }
}

#[test]
fn nonassoc_is_an_error_and_is_not_expected() {
    assert_eq!(first_error("1 < 2 < 3;").to_string(), r#"1:7: unexpected "<", expected ";""#);
    assert_eq!(first_error("1 ?").expected(), [r#""<""#, r#"";""#]);
}

#[test]
fn an_actions_error_can_be_had_back() {
    let error = first_error("1;\n % 300;");
    assert_eq!((error.span(), error.line_column()), (Span::from(4..9), Some((2, 2))));
    assert!(error.downcast_ref::<TryFromIntError>().is_some() && !error.is_incomplete());
    assert_eq!(error.to_diagnostic(()).labels[0].range, 4..9);
    assert_eq!(recover("% 300; 1;"), (vec![], vec![0], false));
}

#[test]
fn abort_is_silent_when_errors_are_collected() {
    assert_eq!(recover("1; . 2;"), (vec!["1".into()], vec![], false));
    assert_eq!(first_error("1; .").to_string(), "1:4: the parse was aborted");
}

#[test]
fn the_depth_is_limited() {
    assert!(first_error(&"1;".repeat(100_001)).message().ends_with("limit is 100000"));
}

/// To tell whether the end of input is expected, the whole right recursion has to be unwound.
#[test]
fn many_errors_above_a_deep_stack_are_linear() {
    let (_, errors, has_ended) = recover(&"{] 1; 1;".repeat(30_000));
    assert_eq!((errors.len(), has_ended), (30_000, true));
}

#[test]
fn a_snippet_shows_only_the_near_part_of_a_long_line() {
    let input = "1;".repeat(500) + "名\t1" + &";".repeat(500);
    let snippet = first_error(&input).snippet(&input);
    let lines: Vec<&str> = snippet.lines().collect();
    assert_eq!(lines[2], format!("1 | …{}名    1{}…", "1;".repeat(40), ";".repeat(75)));
    assert_eq!(lines[3], format!("  | {}^^", " ".repeat(81)));
}

#[test]
fn parameters_by_value_keep_their_changes() {
    assert_eq!(values::parse("a b c", 1, Vec::new(), &Rc::default()).unwrap(), 2 + 4 * 2 + 8 * 3);
}

#[test]
fn mid_rule_actions_and_early_returns() {
    let sum = |input| values::parse_sum(input, 1, Vec::new(), &Rc::default()).unwrap();
    assert_eq!([sum("none"), sum("fixed; none"), sum("string fixed;")], [1000, 4, 5]);
}

#[test]
fn rules_may_name_the_end_of_input() {
    let ended = |input| {
        values::parse_ended(input, 1, Vec::new(), &Rc::default()).map_err(|error| error.message())
    };
    assert_eq!(ended("a"), Ok(1));
    assert_eq!(ended(";"), Err("the grammar keeps taking the end of input".into()));
}

#[test]
fn a_panicking_action_drops_every_value_once() {
    let counter = Rc::new(());
    let parse = std::panic::AssertUnwindSafe(|| {
        values::parse_guards("! g g g", 1, Vec::new(), &counter).is_ok()
    });
    assert!(std::panic::catch_unwind(parse).is_err());
    assert_eq!(Rc::strong_count(&counter), 1);
}

#[test]
fn options_groups_and_lists_mean_the_same_to_both_back_ends() {
    for parse in [lists::parse, descending_lists::parse] {
        assert_eq!(parse("").unwrap(), (vec![], None));
        let rows = vec![vec![], vec![1], vec![2, 3], vec![104, 5]];
        assert_eq!(
            parse("[] [1,] [2,3] (4!,5) = 6 ").unwrap(),
            (rows, Some((6, Span::from(21..24))))
        );
        assert_eq!(parse("[1,,").unwrap_err().expected(), ["NUM", r#""]""#]);
        assert_eq!(parse("(1,)").unwrap_err().expected(), ["NUM"]);
        assert_eq!(parse(&"[1]".repeat(100_000)).unwrap().0.len(), 100_000);
    }
}

#[test]
fn recursive_descent_heeds_signals_and_its_native_stack() {
    let run = || {
        let parse = |input: &str| {
            descent::parse(input).map(|big| big[0]).map_err(|error| error.to_string())
        };
        assert_eq!(parse("((!7 ?"), Ok(7));
        assert_eq!(parse("( = 7)"), Err("1:3: no 7".into()));
        assert_eq!(parse("[,]"), Err("1:1: the parse was aborted".into()));
        assert!(parse(&"(".repeat(900)).unwrap_err().contains("too deeply"));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn the_scanner_asks_what_the_parser_can_take() {
    assert_eq!(asking::parse("show a<show<c>> show (a >> show)").unwrap(), 3);
    assert_eq!(asking::parse(&".".repeat(200_000)).unwrap(), 0);
}

#[test]
fn layout_and_repair_work_on_streams() {
    let mut errors = Vec::new();
    let input = "a:\n  b(\nc)\n\n # note\n  d()\n  e e\nf:\n\tg";
    let block =
        layout::parse_reader_recovering(input.as_bytes(), |error| errors.push(error.to_string()));
    assert_eq!(block.unwrap(), "a{bc;d_;e;}f{g;}");
    assert_eq!(errors[0], r#"6:5: unexpected ")", expected name (missing name)"#);
    assert_eq!(errors.len(), 2);
    assert!(layout::parse("a(b").unwrap_err().is_incomplete());
}

#[test]
fn an_error_knows_its_line_after_the_stream_has_dropped_it() {
    let input = format!("a:\n bad:\n{}", "  b\n".repeat(50_000));
    assert_eq!(layout::parse_reader(input.as_bytes()).unwrap_err().to_string(), "2:2: a bad block");
}

fn show(tree: &tree::Tree) -> String {
    match tree {
        tree::Tree::Leaf(name) => name.to_string(),
        tree::Tree::Pair(left, right) => format!("[{} {}]", show(left), show(right)),
    }
}

#[test]
fn logos_can_be_the_scanner_and_an_arena_hold_the_tree() {
    #[derive(Logos)]
    #[logos(skip r"\s")]
    enum Lexeme {
        #[regex("[a-z]+")]
        Name,
        #[regex("[()]")]
        Bracket,
    }
    let parse = |input: &str| {
        let tokens = Lexeme::lexer(input).spanned().map(|(lexeme, span)| match lexeme {
            Ok(Lexeme::Name) => (Ok(tree::Token::NAME(&input[span.clone()])), span),
            _ => (tree::Token::from_literal(&input[span.clone()]).ok_or("not a token"), span),
        });
        let arena = Arena::new();
        tree::yyparse(tokens, &arena).map(show).map_err(|error| error.locate(input).to_string())
    };
    assert_eq!(parse("(a (b c))"), Ok("[a [b c]]".into()));
    assert_eq!(parse("(a\n ?"), Err("2:2: not a token".into()));
}

#[test]
fn a_push_parser_takes_one_token_at_a_time() {
    use tree::Token::{LIT_LPAREN, LIT_RPAREN, NAME};
    let arena = Arena::new();
    let mut parser = tree::PushParser::new(&arena);
    let tokens = [LIT_LPAREN, NAME("a"), LIT_LPAREN, LIT_RPAREN, LIT_RPAREN];
    assert_eq!(format!("{:?}", &tokens[..2]), r#"['(', NAME("a")]"#);
    let errors: Vec<String> = tokens
        .iter()
        .filter_map(|token| parser.push(token.clone()).err())
        .map(|error| error.to_string())
        .collect();
    assert_eq!(errors, [r#"3..4: unexpected ")", expected name or "(""#]);
    assert_eq!(show(parser.finish().unwrap()), "[a ?]");
    assert!(tree::PushParser::new(&arena).finish().err().unwrap().is_incomplete());
}

#[test]
fn an_action_without_a_value_keeps_the_first() {
    assert_eq!(spellings::parse("p;;").unwrap(), 2);
}

#[test]
fn a_token_may_hold_tokens() {
    let (token, _) = spellings::Lexer::new("g").next().unwrap().unwrap();
    assert_eq!(format!("{:?}", token.clone()), "GROUP([PAIR([3, 4])])");
    assert_ne!(token, spellings::Token::GROUP(Vec::new()));
}

#[test]
fn a_repair_that_an_action_refuses_is_not_tried_again() {
    for input in [";", ";;;", "a", "b;", "?;"] {
        let mut errors = 0;
        refusing::parse_recovering(input, |_| {
            errors += 1;
            assert!(errors < 20, "{input}");
        });
        assert!(errors > 0);
    }
}

#[test]
fn clearing_unmatched_input_is_still_an_error() {
    assert!(refusing::parse("bac").is_ok());
    assert_eq!(refusing::parse("b?c").unwrap_err().span().range(), 1..2);
}

#[test]
fn a_token_of_the_other_grammar_on_one_scanner_is_unexpected() {
    assert_eq!(numbers::parse("5 - 2 + 1").unwrap(), 4);
    assert_eq!(names::parse("key a b nil").unwrap(), ["a", "b"]);
    let error = numbers::parse("5 - nil").unwrap_err();
    assert_eq!(error.to_string(), "1:5: unexpected NIL, expected NUMBER");
    for (input, found) in [("key 12", "NUMBER"), ("key -", "\"-\""), ("key +", "\"+\"")] {
        let wanted = format!("1:5: unexpected {found}, expected name, NIL or last");
        assert_eq!(names::parse(input).unwrap_err().to_string(), wanted);
    }
}

include_parser!(naming, "parser/naming");

#[test]
fn a_token_is_known_by_its_name_in_patterns_and_macros() {
    let tokens = naming::Lexer::new("12345678", 4, &['+'], None).map(|item| item.unwrap().0);
    assert_eq!(format!("{:?}", Vec::from_iter(tokens)), "[A, NUM(3), B, NUM(4), NUM(8), '+', A]");
}
