//! `%offside` on text that is oddly laid out, or damaged.

use anoa_runtime::include_parser;

include_parser!(blocks, "places/blocks");
include_parser!(repaired_blocks);

fn outline(input: &str) -> String {
    let parsed = blocks::parse_recovering(input, |_| {}).unwrap();
    let with_crlf = blocks::parse_recovering(&input.replace('\n', "\r\n"), |_| {});
    assert_eq!(with_crlf.as_ref(), Some(&parsed));
    parsed
}

#[test]
fn a_line_has_the_indentation_of_its_first_physical_line() {
    for line in ["\\\nc", "\\\n    \\\n c", "/* x\n*/ c", "/* x\n     */c", "(* x\n  y\n*) c"] {
        assert_eq!(outline(&format!("a:\n  b\n  {line}\nd")), "a[b;c;]d;", "{line:?}");
        assert_eq!(outline(&format!("a:\n  {line}\n  b\n")), "a[c;b;]", "{line:?}");
        assert_eq!(outline(&format!("a:\n  b\n{line}")), "a[b;]c;", "{line:?}");
    }
}

#[test]
fn a_line_of_nothing_but_a_comment_does_not_count() {
    for comment in ["/* x\n  */\n", "     (* x\n*)\n", "# x\n", "      # x \\\n", "\\\n\n"] {
        assert_eq!(outline(&format!("a:\n  b\n{comment}  c")), "a[b;c;]", "{comment:?}");
        assert_eq!(outline(&format!("a:\n{comment}  /**/ b\n  c")), "a[b;c;]", "{comment:?}");
    }
}

#[test]
fn lines_may_end_in_a_lone_cr() {
    assert_eq!(blocks::parse("a:\r  b:\r    c\r  d\re").unwrap(), "a[b[c;]d;]e;");
}

#[test]
fn a_byte_order_mark_is_no_text_before_the_indentation() {
    assert_eq!(blocks::parse("\u{feff}# x\na:\n b").unwrap(), "a[b;]");
    assert_eq!(blocks::parse("\u{feff} a").unwrap_err().line_column(), Some((1, 2)));
}

#[test]
fn unmatched_input_stands_in_its_line_as_a_token_would() {
    assert_eq!(outline("a\n?\nb\n"), "a;?;b;");
    assert_eq!(outline("a:\n  ?\n  b\n"), "a[?;b;]");
    assert_eq!(outline("a:\n  b\n? c\nd"), "a[b;]?;d;");
    assert_eq!(outline("a:\n  b\n\t\n  c\n?"), "a[b;?;c;]?;");
    let mut errors = Vec::new();
    let repaired = repaired_blocks::parse_recovering("a:\n  ?b\n  c\n", |error| errors.push(error));
    assert_eq!((repaired.as_deref(), errors.len()), (Some("a[b;c;]"), 1));
}

#[test]
fn input_is_incomplete_if_another_line_could_mend_it() {
    let cases = [
        ("a:\n", true),
        ("a:\n  b:\n", true),
        ("a:\n  b:\n    c:", true),
        ("a:\n  b + \\\n", true),
        ("a:\n  b +\n", false),
        ("a:\n  b +", false),
        ("a:\n  b:\nc", false),
    ];
    for (input, is_incomplete) in cases {
        assert_eq!(blocks::parse(input).unwrap_err().is_incomplete(), is_incomplete, "{input:?}");
        let mut first = None;
        repaired_blocks::parse_recovering(input, |error| _ = first.get_or_insert(error));
        assert_eq!(first.unwrap().is_incomplete(), is_incomplete, "{input:?}");
    }
}
