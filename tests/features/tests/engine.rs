//! What actions, scanners and ambiguities see of a repair.

use anoa_runtime::include_parser;

include_parser!(sums, "engine/sums");
include_parser!(lists, "engine/lists");
include_parser!(pushed, "engine/pushed");
include_parser!(idle_sums);
include_parser!(repaired_sums);

/// What the actions have seen, and how many errors there are. The numbers count up from 1, with those that a repair inserts.
fn grow(input: &str) -> (String, usize) {
    let mut seen = Vec::new();
    let errors = sums::parse_tree(input, &mut seen).errors().len();
    (seen.join(" "), errors)
}

#[test]
fn only_the_actions_that_need_a_missing_value_are_passed_over() {
    assert_eq!(grow("=0;\n=0/;\n?0/;\n=0;"), ("1 asked 6".into(), 2));
}

#[test]
fn no_action_runs_twice_where_a_repair_goes_back() {
    let input = "{\n  ?0;\n{\n  ?0;\n}\n?0;\n";
    assert_eq!(grow(input), ("asked asked asked".into(), 1));
    let tree = sums::parse_tree(input, &mut Vec::new());
    assert_eq!(tree.root().children().filter(|it| !it.is_token()).count(), 3);
}

#[test]
fn a_tree_can_do_without_the_actions() {
    let mut seen = Vec::new();
    assert_eq!(idle_sums::parse_tree("=0; {} =0", &mut seen).errors().len(), 1);
    assert!(seen.is_empty());
}

#[test]
fn a_dropped_lookahead_is_no_error() {
    assert_eq!(grow("- ; . =0;"), ("1".into(), 0));
}

#[test]
fn an_error_before_an_action_that_ends_the_parse_stays() {
    let tree = sums::parse_tree("{\n=0 0 0;\n..", &mut Vec::new());
    assert!(tree.errors().iter().any(|it| it.line_column() == Some((2, 4))), "{tree:?}");
}

#[test]
fn the_symbol_error_is_what_was_discarded_or_a_missing_leaf() {
    let shown = |input| sums::parse_tree(input, &mut Vec::new()).root().to_string();
    assert_eq!(shown("!;"), r#"(file (item "!" (MISSING error) ";"))"#);
    assert_eq!(shown("! . ;"), r#"(file (item "!" (error ".") ";"))"#);
}

#[test]
fn text_that_was_read_ahead_is_scanned_again_with_true_answers() {
    let (input, mut seen, mut errors) = ("=0\n=0/0/0;\n=/0/;", Vec::new(), 0);
    assert_eq!(grow(input), ("1 9 0".into(), 1));
    repaired_sums::parse_recovering(input, &mut seen, |_| errors += 1);
    assert_eq!((seen.join(" "), errors), grow(input));
}

#[test]
fn each_ambiguity_stands_at_the_items_that_differ() {
    let tree = lists::parse_tree("a = b\n[a+b+c]\na = b\nc = d\n(e)()\nf = g\n");
    let lines = Vec::from_iter(tree.errors().iter().map(|it| it.line_column().unwrap().0));
    assert_eq!(lines, [2, 4]);
}

#[test]
fn a_push_parser_does_not_go_on_after_a_panic() {
    let mut parser = pushed::PushParser::new();
    let push = std::panic::AssertUnwindSafe(|| parser.push(pushed::Token::NUMBER(0)));
    assert!(std::panic::catch_unwind(push).is_err());
    assert!(parser.push(pushed::Token::NUMBER(1)).is_err());
    assert_eq!(parser.finish().unwrap_err().message(), "an action has panicked");
}
