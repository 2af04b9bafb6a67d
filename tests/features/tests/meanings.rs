//! Forms whose meaning is easy to get wrong: looking ahead to the end, keywords in any case, spans that
//! an action sets, and rules with many options.

use anoa_runtime::{include_parser, Span};

include_parser!(ahead, "scanner/ahead");
include_parser!(caseless, "parser/caseless");
include_parser!(spans, "parser/spans");
include_parser!(descending_spans);
include_parser!(span_tree);
include_parser!(streamed_spans);
include_parser!(option_tree);
include_parser!(written_out);

#[test]
fn a_pattern_runs_to_its_first_end_and_sees_that_of_the_input() {
    let scan = |input| {
        Vec::from_iter(ahead::Lexer::new(input).map(|it| it.map_or("error", |it| it.0))).join(" ")
    };
    assert_eq!(scan("/*/ é\n**/ a /**//*"), "comment word comment error error");
    assert_eq!(scan("end end\nends end"), "word end word again");
    assert_eq!(scan("1 2  "), "number last blanks");
    assert_eq!(scan("@a"), "end word");
}

#[test]
fn a_rule_that_ignores_case_finds_the_grammars_literal() {
    for (input, wanted) in [
        ("SELECT X y", 1),
        ("select x y", 1),
        ("GRÖßE OR", 2),
        ("größe oR", 2),
        ("or", 3),
        ("exact", 4),
    ] {
        assert_eq!(caseless::parse(input).unwrap(), wanted, "{input}");
    }
    assert!(caseless::parse("Exact").is_err());
}

#[test]
fn later_rules_and_errors_see_the_span_that_an_action_has_set() {
    let input = "(x x x) [x x x] < >";
    let ranges = |spans: Vec<Span>| Vec::from_iter(spans.iter().map(|it| it.range()));
    for parse in [spans::parse, descending_spans::parse, span_tree::parse, streamed_spans::parse] {
        assert_eq!(ranges(parse(input).unwrap()), [5..6, 11..12, 17..18, 0..19]);
        assert_eq!(parse("{x x}").unwrap_err().to_string(), "1:4: here");
        assert_eq!(parse("!x").unwrap_err().to_string(), "1:2: there");
    }
    let tree = span_tree::parse_tree(input);
    let last = tree.root().descendants().find(|it| it.kind() == span_tree::tree::Kind::last);
    assert_eq!(last.unwrap().text(), "x x x");
}

#[test]
fn folded_options_do_what_written_out_ones_do() {
    let parts = ["a", "b", "c,c", "dd", "f", "g", "h", "!", "."];
    let mut sound = 0;
    for chosen in 0..1 << parts.len() {
        let input = String::from_iter(
            (0..parts.len()).filter(|at| chosen >> at & 1 == 1).map(|at| parts[at]),
        );
        let [folded, plain] = [option_tree::parse, written_out::parse]
            .map(|it| it(&input).map_err(|it| it.to_string()));
        assert_eq!(folded, plain);
        if plain.is_ok() {
            assert_eq!(
                option_tree::parse_tree(&input).root().to_string(),
                written_out::parse_tree(&input).root().to_string()
            );
            sound += 1;
        }
    }
    assert_eq!(sound, 129);
    assert_eq!(option_tree::parse("bc,cdg.").unwrap(), "bccdg 5..6 0..7");
    let size =
        |name| std::fs::metadata(format!("{}/anoa/{name}.rs", env!("OUT_DIR"))).unwrap().len();
    assert!(3 * size("option_tree") < size("written_out"));
}
