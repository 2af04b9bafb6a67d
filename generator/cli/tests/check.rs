//! `anoa check` on specs whose language or syntax is easy to mistake.

mod common;

use common::anoa;

#[track_caller]
fn messages(name: &str, spec: &str) -> String {
    let output = anoa(&[(name, spec)], &["check", name]);
    assert_eq!(output.status, 0, "{output:?}");
    output.stderr
}

#[test]
fn a_token_may_have_the_name_of_a_c_macro() {
    assert_eq!(messages("g.l", "%%\nnull { return NULL; }\nbegin { BEGIN }\n\\p{L} ;\n"), "");
}

#[test]
fn it_says_when_it_leaves_the_actions_unchecked() {
    assert!(messages("g.y", "%locations\n%%\ns : 'a' { $7 +* } ;").contains("taken to be C"));
}

#[test]
fn patterns_of_bytes_show_a_scanner_for_c() {
    assert_eq!(messages("g.l", "%%\n[a-z]+ { return WORD; }\n\\xEF\\xBB\\xBF ;\n"), "");
}

#[test]
fn slips_that_flex_and_bison_forgive() {
    assert_eq!(messages("g.l", "%{\n#include <stdio.h>\n%};\n%%\na ;\n"), "");
    assert_eq!(
        messages("g.y", "%define lr.keep_unreachable_states\n%%\ns : 'a', 'b' | 'c', ;"),
        ""
    );
}

#[test]
fn it_refuses_a_descent_that_is_too_large_to_generate() {
    let chain: String = (0..200).map(|n| format!("n{n} : n{} | \"t{n}\" ;\n", n + 1)).collect();
    let grammar = format!("%define parse.algorithm ll1\n%%\n{chain}n200 : 'a' ;");
    let output = anoa(&[("g.y", &grammar)], &["check", "g.y", "--limit", "lr-states=1000"]);
    assert!(output.failure(1).contains("the parser's choices have too many tokens"));
}

#[test]
fn rare_forms_of_bison_and_flex() {
    let rules = [
        "s : 'a'[ /* first */ x ] ;",
        "s : 'a' { if (x) <% f(); } } ;",
        "s : 'a' { // a \\\n } \n } ;",
    ];
    for rule in rules {
        assert_eq!(messages("g.y", &format!("%{{\n#include <a.h>\n%}}\n%%\n{rule}")), "");
    }
    assert!(messages("g.l", "%%\na ;\nb |\n").contains("it is the last"));
    assert_eq!(messages("g.l", "%%\na { f(); } /* see /* */\nb { let x = 1; }\n"), "");
}

#[test]
fn c_that_looks_like_rust() {
    let specs = [
        ("g.y", "%type <Box*> s\n%%\ns : 'a' { $$ = make($1); } ;"),
        ("g.l", "%%\n\\n { yy.line++; }\n"),
        ("g.l", "%%\n\\n { yy.line = 1; }\na { int n; }\n"),
    ];
    for (name, spec) in specs {
        assert!(messages(name, spec).contains("taken to be C"), "{spec}");
    }
    let slip = anoa(&[("g.l", "%field { n: u8 }\n%%\na { yy.n++; }\n")], &["check", "g.l"]);
    assert!(slip.failure(1).contains("this action is not Rust"));
}

#[test]
fn a_file_with_an_unknown_ending_is_read_as_what_it_looks_like() {
    let files = [
        ("a.in", "%%\nword: return A;\n[0-9]+ return B;\n"),
        ("b.in", "%token A B\n%%\ns : A B ;"),
    ];
    let counts = |names: &[&str]| anoa(&files, &[&["check"], names].concat()).success();
    assert!(
        counts(&["a.in"]).starts_with("a.in: 2 rules, ") && !counts(&["a.in"]).contains("conflict")
    );
    assert_eq!(counts(&["a.in", "b.in"]), counts(&["b.in"]) + &counts(&["a.in"]));
    let faulty = anoa(&[("c.in", "%%\ns : 'a' ) ;")], &["check", "c.in"]);
    assert!(faulty.failure(1).contains("found `)`"));
}

#[test]
fn every_command_lets_a_scanner_give_a_token_that_no_rule_has() {
    let grammar = "%token OTHER SPARE\n%%\ns : \"select\" ;";
    let folder = common::Folder::with(&[
        ("g.y", grammar),
        ("g.l", "%%\n(?i:select) { yytext }\n. { OTHER }\n"),
        ("input", "SELECT"),
    ]);
    for command in [&["check"][..], &["parse", "input"], &["sample"], &["report"]] {
        let output = folder.run(&[&command[..1], &["g.l", "g.y"], &command[1..]].concat());
        assert!(
            output.stderr.contains("`SPARE` is unused") && !output.stderr.contains("`OTHER`"),
            "{output:?}"
        );
        output.success();
    }
}

#[test]
fn it_sees_the_names_that_clash_in_a_view() {
    let spec = "%define parse.tree typed\n%token NAME\n%%\nfile : NAME NAME ;";
    let output = anoa(&[("g.y", spec)], &["check", "g.y"]);
    assert!(output.status == 1 && output.stderr.contains("two children"), "{output:?}");
}

#[test]
fn an_error_type_shows_that_the_code_is_rust() {
    assert_eq!(messages("g.y", "%error-type <String>\n%%\ns : 'a' { f() } ;"), "");
}
