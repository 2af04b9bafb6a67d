//! A project's own names, errors and type parameters, `%retag` and `yy.text`, in each kind of parser.

use anoa_runtime::include_parser;
use std::fmt;

include_parser!(ledger, "projects/ledger");
include_parser!(paths, "projects/paths");
include_parser!(outline, "projects/outline");
include_parser!(descending_ledger);
include_parser!(split_ledger);
include_parser!(ledger_tree);
include_parser!(repaired_ledger);
include_parser!(streamed_ledger);
include_parser!(fed_ledger);
include_parser!(recovering_ledger);
include_parser!(recovering_split_ledger);
include_parser!(searching_ledger);
include_parser!(searching_ledger_tree);
include_parser!(descending_paths);
include_parser!(path_tree);
include_parser!(repaired_paths);

trait Amount {
    fn of(number: u32) -> Self;
}

impl Amount for u64 {
    fn of(number: u32) -> Self {
        number.into()
    }
}

/// It is neither `Clone` nor an `Error`.
#[derive(Debug, PartialEq)]
enum Problem {
    /// The place, what was expected, and the token that was found.
    Syntax(usize, String, Option<String>),
    Unlucky(u32),
    TooLarge,
}

impl Problem {
    fn number(self) -> u32 {
        match self {
            Self::Syntax(place, ..) => 1000 + place as u32,
            Self::Unlucky(number) => 2000 + number,
            Self::TooLarge => 3000,
        }
    }
}

impl From<std::num::ParseIntError> for Problem {
    fn from(_: std::num::ParseIntError) -> Self {
        Self::TooLarge
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

fn syntax(place: usize, expected: &str, token: Option<&str>) -> Problem {
    Problem::Syntax(place, expected.into(), token.map(String::from))
}

/// Runs the statements with `g` as each of the modules.
macro_rules! with_each {
    ([$($module:ident),*] as $g:ident $body:block) => { $({ use $module as $g; $body })* };
}

#[test]
fn each_kind_of_parser_stops_at_the_same_error() {
    with_each!([ledger, descending_ledger, split_ledger, ledger_tree, repaired_ledger, streamed_ledger,
        recovering_ledger, recovering_split_ledger, searching_ledger] as g {
        let parse = |input| g::parse::<u64>(input, &mut Vec::new());
        assert_eq!(parse("1; not # é\r\n in; not 2;"), Ok(vec![1, 102, 0]));
        assert_eq!(parse("1; 2 3;"), Err(syntax(5, "\";\"", Some("NUMBER(3)"))));
        assert_eq!(parse("not;"), Err(syntax(3, "number", Some("';'"))));
        assert_eq!(parse("1 not in"), Err(syntax(2, "\";\"", Some("NOT(100)"))));
        assert_eq!(parse("1"), Err(syntax(1, "\";\"", None)));
        assert_eq!(parse("16;"), Err(syntax(0, "", None)));
        assert_eq!(parse("99999999999;"), Err(Problem::TooLarge));
        for (input, number) in [("13;", 13), ("14;", 14), ("15;", 15), ("é", 0), ("not é", 0), ("1!;", 1)] {
            assert_eq!(parse(input), Err(Problem::Unlucky(number)), "{input}");
        }
    });
}

#[test]
fn a_spec_keeps_its_own_items_and_the_module_its_names() {
    let error: Problem = ledger::parse::<u64>(";", &mut Vec::new()).unwrap_err();
    assert_eq!(error, syntax(0, "number not end of input", Some("';'")));
    let mut notes = Vec::new();
    let tokens: Vec<(ledger::Token, ledger::Span)> =
        ledger::Lexer::new("7;", &mut notes).map(Result::unwrap).collect();
    assert_eq!(ledger::yyparse::<u64>(tokens, &mut notes), Ok(vec![7]));
}

#[test]
fn tokens_come_from_a_lexer_a_stream_or_one_by_one() {
    let (input, mut notes, mut unused) = ("not in; 15; 4;", Vec::new(), Vec::new());
    let mut errors = Vec::new();
    let tokens = ledger::Lexer::new(input, &mut unused);
    let sums = ledger::yyparse_recovering::<u64>(tokens, &mut notes, |it| errors.push(it));
    assert_eq!((sums, &errors[..]), (Some(vec![102, 15, 4]), &[Problem::Unlucky(15)][..]));
    assert_eq!(notes, [8, 12]);

    let read = streamed_ledger::parse_reader::<u64>(&b"not in; 13;"[..], &mut notes);
    assert_eq!(read, Err(Problem::Unlucky(13)));
    let triples = [Ok((0, ledger::Token::NUMBER(1), 1)), "x".parse::<u8>().map(|_| unreachable!())];
    assert_eq!(ledger::yyparse::<u64>(triples, &mut notes), Err(Problem::TooLarge));

    with_each!([ledger, split_ledger, searching_ledger] as g {
        let (mut parser, mut errors) = (g::PushParser::<u64>::new(&mut notes), Vec::new());
        g::Lexer::new(input, &mut unused).for_each(|it| errors.extend(parser.push(it).err()));
        assert_eq!((parser.finish(), errors), (Ok(vec![102, 15, 4]), vec![Problem::Unlucky(15)]));
    });
}

#[test]
fn an_error_rule_gets_each_error_once() {
    with_each!([recovering_ledger, recovering_split_ledger, searching_ledger] as g {
        let mut errors = Vec::new();
        let input = "1 2 3; é; 4; 5 not;";
        let sums = g::parse_recovering::<u64>(input, &mut Vec::new(), |it| errors.push(it));
        assert_eq!((sums, errors), (Some(vec![1002, 2000, 4, 1016]), vec![]));

        let mut errors = Vec::new();
        let sums = g::parse_recovering::<u64>("1 2 3", &mut Vec::new(), |it| errors.push(it));
        assert_eq!((sums, errors), (None, vec![syntax(2, "\";\"", Some("NUMBER(2)"))]));
    });
}

#[test]
fn a_push_parser_waits_for_the_token_that_its_search_needs() {
    let (mut notes, mut unused) = (Vec::new(), Vec::new());
    let mut parser = searching_ledger::PushParser::<u64>::new(&mut notes);
    for token in searching_ledger::Lexer::new("1 2 3; not in;", &mut unused) {
        assert_eq!(parser.push(token), Ok(()));
    }
    assert_eq!(parser.finish(), Ok(vec![1002, 102]));
    assert_eq!(notes, [5]);
}

#[test]
fn a_repair_is_reported_in_the_projects_type() {
    let mut errors = Vec::new();
    let sums = repaired_ledger::parse_recovering::<u64>(
        "1\n2;\n4;\n5;\nnot in\n3;",
        &mut Vec::new(),
        |it| errors.push(it),
    );
    assert_eq!(sums, Some(vec![1, 2, 4, 5, 102, 3]));
    assert_eq!(
        errors,
        [syntax(2, "\";\"", Some("NUMBER(2)")), syntax(18, "\";\"", Some("NUMBER(3)"))]
    );
}

#[test]
fn a_tree_shows_the_projects_errors() {
    with_each!([ledger_tree, split_ledger, recovering_ledger, searching_ledger_tree] as g {
        let input = "not # c\n in; 15; 1 2; é; not not not in;";
        let tree = g::parse_tree::<u64>(input, &mut Vec::new());
        let messages = Vec::from_iter(tree.errors().iter().map(|it| it.message().to_owned()));
        assert_eq!(messages[0], "Unlucky(15)");
        assert!(messages.iter().any(|it| it.starts_with("Unlucky(0)")), "{messages:?}");
        assert_eq!(tree.root().text(), input);
        let first = tree.root().children().find(|it| !it.is_token()).unwrap();
        assert_eq!(first.children().next().unwrap().kind(), g::tree::Kind::NOT_IN);
    });
}

#[test]
fn an_action_has_the_text_of_a_keyword() {
    with_each!([paths, descending_paths, path_tree, repaired_paths] as g {
        assert_eq!(g::parse("\u{feff}été.\r\nfrom . b").unwrap(), ["été", "from", "b"]);
    });
    assert_eq!(path_tree::parse_tree("é..from").errors().len(), 1);
    assert_eq!(repaired_paths::parse_recovering("é from", drop).unwrap(), ["é", "from"]);
}

#[test]
fn a_token_is_retagged_before_a_line_end() {
    assert_eq!(outline::parse("not a\r\nnot\r\n  b\r\n  not\r\n    c\r\nd").unwrap(), "!(n(n))n");
}

#[test]
fn a_feeder_fails_with_the_projects_error() {
    let mut notes = Vec::new();
    let mut feeder = fed_ledger::Feeder::<u64>::new(&mut notes);
    assert_eq!(feeder.feed(b"1; not i"), Ok(None));
    assert_eq!(feeder.feed(b"n; 15"), Ok(None));
    assert_eq!(feeder.feed(b";"), Err(Problem::Unlucky(15)));
    assert_eq!(feeder.finish(), Ok(Some(vec![1, 102, 15])));
}
