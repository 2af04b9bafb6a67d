//! Labels, detailed messages and reports, from every kind of parser.

use anoa_runtime::{include_parser, Error, LineIndex, Repair};

include_parser!(script, "messages/script");
include_parser!(descending_script);
include_parser!(repaired_script);
include_parser!(script_tree);

/// Gives the error of `parse`, on which all parsers have to agree.
fn first_error(input: &str) -> Error {
    let error = script::parse(input).unwrap_err();
    let others = [
        descending_script::parse(input).unwrap_err(),
        repaired_script::parse_reader(input.as_bytes()).unwrap_err(),
        script_tree::parse(input).unwrap_err(),
    ];
    let facts = |it: &Error| (it.to_string(), it.span(), it.opened_at(), it.expected().to_vec());
    others.iter().for_each(|other| assert_eq!(facts(other), facts(&error)));
    let in_tree = script_tree::parse_tree(input).errors()[0].to_string();
    assert!(in_tree.starts_with(&error.to_string()), "{in_tree}");
    error
}

#[test]
fn labels_and_openers_read_the_same_everywhere() {
    let cases = [
        ("a = ;", r#"1:5: unexpected ";", expected expression"#),
        ("a = b é", r#"1:7: unexpected name "é", expected operator or ";""#),
        ("a = 1 / \"x y\"", r#"1:9: unexpected string "x y", expected number"#),
        (
            "a = (b -- c\r\n;",
            r#"2:1: unexpected ";", expected operator or ")" (to close "(" at 1:5)"#,
        ),
        (
            "if a then if b then end )",
            r#"1:25: unexpected ")", expected statement or "end" (to close "if" at 1:1)"#,
        ),
        (
            "a = b; do () a = b;",
            r#"1:20: unexpected end of input, expected statement or "end" (to close "do" at 1:8)"#,
        ),
        ("if a then b = ;", r#"1:15: unexpected ";", expected expression"#),
        (
            "a = (b\n#line 7 x.h\n;",
            r#"x.h:7:1: unexpected ";", expected operator or ")" (to close "(" at the input:1:5)"#,
        ),
    ];
    for (input, message) in cases {
        assert_eq!(first_error(input).to_string(), message);
    }
    assert_eq!(first_error("a = ;").expected(), ["name", "string", "number", "\"(\""]);
    assert_eq!(
        first_error(&format!("a {}", "é".repeat(99))).message(),
        format!(r#"unexpected name "{}"…, expected "=""#, "é".repeat(30))
    );
}

#[test]
fn a_snippet_marks_the_opener() {
    let input = "if a then\n  b = c;\n)";
    let snippet = first_error(input).snippet(input);
    assert!(snippet.ends_with("\n1 | if a then\n  | --\n3 | )\n  | ^"), "{snippet}");
}

#[test]
fn tokens_of_any_scanner_get_labels_and_openers() {
    let input = "a = (b -- c\n;";
    let mut parser = script::PushParser::new();
    let pushed = script::Lexer::new(input).find_map(|token| parser.push(token).err()).unwrap();
    for error in [pushed, script::yyparse(script::Lexer::new(input)).unwrap_err()] {
        assert_eq!(LineIndex::new(input).locate(error).to_string(), first_error(input).to_string());
    }
}

#[test]
fn a_report_is_the_first_error_and_stops_no_parser_that_recovers() {
    assert_eq!(first_error("a = 1 / 0;").to_string(), "1:9: zero");
    assert_eq!(first_error("a = 13;").to_string(), "1:5: 13 is unlucky");
    assert_eq!(first_error("a = 007;").to_string(), "1:5: too many zeros");
    let input = "a = 13;\nb = 007 + 13;";
    type Report<'a> = &'a mut dyn FnMut(Error);
    let all = |parse: &dyn Fn(Report) -> Option<()>| {
        let mut errors = Vec::new();
        parse(&mut |error| errors.push(error.to_string())).unwrap();
        errors
    };
    let wanted = ["1:5: 13 is unlucky", "2:5: too many zeros", "2:11: 13 is unlucky"];
    assert_eq!(all(&|report| script::parse_recovering(input, report)), wanted);
    assert_eq!(all(&|report| descending_script::parse_recovering(input, report)), wanted);
    assert_eq!(all(&|report| repaired_script::parse_recovering(input, report)), wanted);
    assert_eq!(
        Vec::from_iter(script_tree::parse_tree(input).errors().iter().map(Error::to_string)),
        wanted
    );
    assert_eq!(
        script::Lexer::new("007").map(|item| item.is_ok()).collect::<Vec<_>>(),
        [false, true]
    );
}

#[test]
fn repairs_can_be_carried_out() {
    let input = "a = b\nc = (d;\ne = f);\nif g then h = i;";
    let mut running = Vec::new();
    repaired_script::parse_recovering(input, |error| running.push(error)).unwrap();
    for errors in [&running[..], script_tree::parse_tree(input).errors()] {
        let mut text = input.to_owned();
        for repair in errors.iter().flat_map(Error::repairs).rev() {
            match *repair {
                Repair::Insert { name, at } => text.insert_str(at, name.trim_matches('"')),
                Repair::Delete { span } => text.replace_range(span.range(), ""),
                _ => unreachable!(),
            }
        }
        assert_eq!(text, "a = b;\nc = (d);\ne = f;\nif g then h = i;end");
    }
}

#[test]
fn two_mistakes_in_a_row_cost_no_line() {
    let input = "a = b\nc = d\ne = f;\n";
    let mut running = Vec::new();
    repaired_script::parse_recovering(input, |error| running.push(error)).unwrap();
    for errors in [&running[..], script_tree::parse_tree(input).errors()] {
        let repairs = Vec::from_iter(errors.iter().flat_map(Error::repairs));
        assert!(
            matches!(repairs[..], [Repair::Insert { at: 5, .. }, Repair::Insert { at: 11, .. }]),
            "{errors:?}"
        );
    }
}

#[test]
fn a_tree_has_the_first_error_where_parse_has_it() {
    // Going back, tokens that share a match, and a scanner that ends early.
    for input in ["if a then\nb = c;\nthen d = e;\n", "a = @", "a = b $\n\nc d"] {
        first_error(input);
    }
}
