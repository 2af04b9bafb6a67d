//! `complete` on half-typed text. `‸` is the cursor.

anoa_runtime::include_parser!(cursors, "trees/cursors");
anoa_runtime::include_parser!(suites, "trees/suites");

/// The word at the cursor, and the tokens that are offered.
macro_rules! offers {
    ($module:ident, $marked:expr) => {{
        let text = $marked.replace('‸', "");
        let found = $module::complete(&text, $marked.find('‸').unwrap());
        let names = found.kinds().iter().map(|it| it.text().map_or(format!("{it:?}"), Into::into));
        let tokens = names.filter(|it| !["file", "statement", "value"].contains(&it.as_str()));
        format!("[{}] {}", &text[found.span().range()], Vec::from_iter(tokens).join(" "))
    }};
}

#[test]
fn a_repair_keeps_the_statement_that_is_being_typed() {
    assert_eq!(offers!(cursors, "let a = ; print ‸"), "[] NAME TEXT");
    assert_eq!(offers!(cursors, "let a = ; let ‸"), "[] NAME");
    assert_eq!(offers!(cursors, "print ; let a ‸"), "[] =");
    assert_eq!(offers!(cursors, "print ? ; ‸"), "[] let print");
    for text in ["if a:\n  @\n  ‸", "if a:\n  if\n  ‸", "if a:\r\n  pass\r\n  if\r\n  ‸"] {
        assert_eq!(offers!(suites, text), "[] pass if", "{text:?}");
    }
}

#[test]
fn nothing_is_offered_within_a_string_or_a_comment_even_without_its_end() {
    for (open, close) in [("'", "'"), ("“", "”"), ("\"", "\""), ("/*", "*/"), ("<!--", "-->")] {
        for inside in ["‸", "a ‸", "a; pr‸", "a‸b"] {
            for end in ["", close] {
                let text = format!("print {open}{inside}{end}");
                assert_eq!(offers!(cursors, text), "[] ", "{text:?}");
            }
        }
        let text = format!("print {open} a {close} a;\r\n{open} b {close} ; ‸ {open} c {close}");
        assert_eq!(offers!(cursors, text), "[] let print", "{text:?}");
    }
    assert_eq!(offers!(cursors, "print <!-- a --> ‸ <!-- b --> a;"), "[] NAME TEXT");
    assert_eq!(offers!(cursors, "print 'a\n; ‸"), "[] let print");
}

#[test]
fn a_word_has_its_combining_marks() {
    assert_eq!(offers!(cursors, "print cafe\u{301}‸"), "[cafe\u{301}] NAME TEXT");
}
