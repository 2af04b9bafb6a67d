//! `anoa tokens`.

mod common;

use common::{Folder, Output};
use expect_test::expect;

fn run(scanner: &str, input: impl AsRef<[u8]>, format: &str) -> Output {
    let folder = Folder::with(&[("s.l", scanner)]);
    folder.run_with_input(&["tokens", "s.l", "-", "--format", format], input)
}

/// Each token as `SYMBOL=text`.
fn scan(scanner: &str, input: impl AsRef<[u8]>) -> String {
    let json = run(scanner, input, "json").json();
    let tokens = json["tokens"].as_array().unwrap().iter().map(|token| {
        let symbol = token["symbol"].as_str().unwrap_or("echo");
        format!("{symbol}={}", token["text"].as_str().unwrap().escape_debug())
    });
    Vec::from_iter(tokens).join(" ")
}

/// The lines of the diagnostics that name a fault or a place.
fn faults(scanner: &str, input: impl AsRef<[u8]>) -> String {
    let stderr = run(scanner, input, "text").failure(1);
    let lines = stderr.lines().filter(|line| line.starts_with("error") || line.contains("┌─"));
    Vec::from_iter(lines.map(|line| line.trim_start_matches([' ', '┌', '─']))).join("\n")
}

const WORDS: &str = r#"%%
"if"        { return IF; }
\p{L}+      { WORD(yytext) }
[0-9]+      { let n: u8 = yytext.parse()?; return Token::NUM(n); }
"<="|"<"    { return yytext; }
"≠"         { "!=" }
;           return ';';
[ \t\n]+    ;
"#;

#[test]
fn every_way_to_return_a_token() {
    expect![[r#"
        1:1   IF    "if"
        1:4   WORD  "iffy"
        1:9   "<="  "<="
        1:12  NUM   "12"
        1:14  ';'   ";"
        2:2   WORD  "größe"
        2:7   "!="  "≠"
        2:8   '<'   "<"
    "#]]
    .assert_eq(&run(WORDS, "if iffy <= 12;\n\tgröße≠<", "text").success());
}

#[test]
fn the_input_is_decoded_as_a_spec_is() {
    let plain = run(WORDS, "if\n é;\n", "json").success();
    let utf16 = "\u{feff}if\r\n é;\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [Vec::from("\u{feff}if\r\n é;\r\n"), Vec::from("if\r é;\r"), utf16] {
        assert_eq!(run(WORDS, input, "json").success(), plain);
    }
    expect![[r#"
        error: the file is not UTF-8, so this text is ambiguous
        <stdin>:1:4"#]]
    .assert_eq(&faults(WORDS, b"if \xe9"));
    assert_eq!(scan("%%\n#.* ;\n\\n { END }\n", b"# \xe9\n"), "END=\\n");
}

#[test]
fn bytes_are_left_as_they_are() {
    let scanner = "%option bytes\n%%\n\\r\\n { CRLF }\n[\\x80-\\xff] { HIGH }\n\\0 { NUL }\n";
    assert_eq!(scan(scanner, b"\xff\xfe\r\n\0"), r"HIGH=\\xff HIGH=\\xfe CRLF=\r\n NUL=\0");
}

#[test]
fn anchors_and_trailing_context() {
    let scanner = "%%\n^a { FIRST }\nb+/c { TAIL }\nd/e+ { HEAD }\nfg*/gh* { BOTH }\n\
                   z$ { LAST }\n[a-z] { ANY }\n\\n ;\n";
    expect![
        "FIRST=a ANY=a TAIL=bb ANY=c HEAD=d ANY=e ANY=e BOTH=fgg ANY=g ANY=h LAST=z FIRST=a ANY=z"
    ]
    .assert_eq(&scan(scanner, "aabbcdeefggghz\naz"));
}

#[test]
fn unmatched_input_is_an_error_or_echoed() {
    expect![[r#"
        error: no rule matches "?!"
        <stdin>:1:4
        error: no rule matches "$"
        <stdin>:2:1"#]]
    .assert_eq(&faults(WORDS, "if ?! x\n$"));
    assert_eq!(scan("%option default\n%%\na { A }\n", "xyaz"), "echo=xy A=a echo=z");
    assert_eq!(scan("%option noyywrap\n%%\na return A;\n", "éa"), "echo=é A=a");
    assert!(faults("%option noyywrap nodefault\n%%\na return A;\n", "b").contains("no rule"));
}

const NESTING: &str = r#"%field { open: usize = 0 }
%x NOTE TEXT
%%
[a-z]+              { return NAME(yytext); }
!                   { yyterminate!(); }
\"                  { yy.push_state(TEXT); }
<INITIAL,NOTE>"(*"  { yy.open += 1; yy.begin(NOTE) }
<NOTE>"*)"          { yy.open -= 1; if yy.open == 0 { yy.begin(INITIAL); } }
<NOTE>.             { println!("{}", yy.open) }
<NOTE><<EOF>>       { yyerror!("the note is open"); }
<TEXT>[^"]          { yy.more(); }
<TEXT>\"            { yy.pop_state(); if yytext.len() > 1 { STRING } else { EMPTY } }
<INITIAL><<EOF>>    { return DONE; }
"#;

#[test]
fn start_conditions_and_counters() {
    expect![[r#"NAME=a NAME=b STRING=c d\" EMPTY=\" DONE="#]]
        .assert_eq(&scan(NESTING, r#"a(* (* x *) y *)b"c d""""#));
    assert_eq!(scan(NESTING, "a!b"), "NAME=a");
    expect![[r#"
        error: the note is open
        <stdin>:1:9
        s.l:10:23"#]]
    .assert_eq(&faults(NESTING, "(* (* *)"));
}

#[test]
fn actions_in_c() {
    let scanner = r#"%{
#include "y.tab.h"
static int depth;
#define KEEP() (yylval.text = strdup(yytext))
%}
%x NOTE
%%
"/*"        { depth = 1; BEGIN NOTE; }
<NOTE>"/*"  depth++;
<NOTE>"*/"  if (--depth == 0) BEGIN(0);
<NOTE>.     ;
abc         { ECHO; REJECT; }
[a-z]+      { KEEP(); if (yyleng > 3) return LONG; else return (SHORT); }
"+="        { yyless(1); return *yytext; }
[0-9]       return yy::parser::make_DIGIT(atoi(yytext), loc);
"."         return 0;
.           return yytext[0];
"#;
    expect!["echo=abc SHORT=abc LONG=long '+'=+ '='== DIGIT=7"]
        .assert_eq(&scan(scanner, "abc/* /* */ */long+=7.x"));
}

#[test]
fn says_where_an_action_is_beyond_it() {
    let scanner = "%%\na { A }\nb { if is_type(yytext) { return TYPE; } NAME }\n";
    let output = run(scanner, "aba", "text");
    assert_eq!(output.stdout, "1:1  A  \"a\"\n");
    expect![[r#"
        error: the interpreter cannot follow this action
          ┌─ s.l:3:5
          │
        3 │ b { if is_type(yytext) { return TYPE; } NAME }
          │     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ what this does to the scan is only known once it is compiled
          │
          ┌─ <stdin>:1:2
          │
        1 │ aba
          │  - while scanning this

    "#]].assert_eq(&output.failure(1));

    let hidden =
        "%{\n#define LEAVE() enter()\nvoid enter(void) { BEGIN(0); }\n%}\n%%\na LEAVE();\n";
    let forgotten = "%field { n: u8 = 0 }\n%%\na { bump(&mut yy.n); if yy.n > 0 { return A; } }\n";
    for scanner in [hidden, forgotten, "%option noyywrap\n%%\na FROM_A_HEADER(A);\n"] {
        assert!(faults(scanner, "a").contains("cannot follow"), "{scanner}");
    }
    let computed = run("%%\na { keyword(yytext) }\n", "a", "text");
    assert!(computed.stderr.contains("only the compiled scanner can tell"));
    assert_eq!(computed.success(), "1:1  keyword(yytext)  \"a\"\n");
}

#[test]
fn the_offside_rule() {
    let scanner = "%offside NL IN OUT\n%brackets '(' ')'\n%%\n[a-z] { X }\n[()] { yytext }\n\
                   \\n { NL }\n[ \\t]+|#.* ;\n";
    expect![[r#"X=a NL=\n IN= X=b '('=( X=c ')'=) NL=\n IN= X=e NL=\n OUT= OUT= X=f NL=\n IN= X=g NL= OUT="#]].assert_eq(&scan(scanner, "a\n  b(\nc)\n\n # d\n  \te\nf\n g"));
    expect![[r#"
        error: this line's indentation matches no open block
        <stdin>:3:3
        error: this line's indentation depends on how wide a tab is
        <stdin>:6:9"#]]
    .assert_eq(&faults(scanner, "a\n    b\n  c\nd\n\te\n        f\n"));
}

#[test]
fn every_scan_ends_soon() {
    assert!(faults("%%\na { yy.less(0); }\n", "a").contains("without moving on"));
    assert!(faults("%%\na { yy.pop_state(); }\n", "a").contains("nothing is open"));
    assert_eq!(scan("%%\na*b { B }\na ;\n", "a".repeat(50_000)), "");
}

#[test]
fn an_eof_rule_runs_again_unless_it_could_never_stop() {
    let ending = |action: &str| {
        let head = "%token-type <T>\n%field { open: u8 = 2 }\n%%\na ;\n<<EOF>>";
        scan(&format!("{head} {{ {action} }}\n"), "a")
    };
    assert_eq!(ending("if yy.open > 0 { yy.open -= 1; return CLOSE; }"), "CLOSE= CLOSE=");
    assert_eq!(ending("if yy.open > 0 { yy.open -= 1; return CLOSE; } END"), "CLOSE= CLOSE= END=");
    assert_eq!(ending("yy.open += 1; NEWLINE"), "NEWLINE=");
}

#[test]
fn what_depends_on_a_type_is_refused() {
    let run = |field: &str, condition: &str| {
        let scanner =
            format!("%field {{ {field} }}\n%%\na {{ if {condition} {{ return A; }} B }}\n");
        common::anoa(&[("g.l", &scanner), ("in", "a")], &["tokens", "g.l", "in"])
    };
    let refused = [
        ("n: u8 = 0", "!yy.n == 255"),
        ("n: u8 = 200", "yy.n + 100 > 255"),
        ("n: Count = 0", "yy.n - 1 < 5"),
    ];
    for (field, condition) in refused {
        assert!(run(field, condition).failure(1).contains("cannot follow"), "{condition}");
    }
    for (field, condition) in [("n: u16 = 200", "yy.n + 100 > 255"), ("on: bool", "!yy.on == true")]
    {
        assert!(run(field, condition).success().contains(" A "), "{condition}");
    }
}

#[test]
fn rust_is_read_as_rust() {
    let scanner = r#"%field { bits: u8 = 1 }
%%
"<"     { yy.bits <<= 1; }
[a-z]+  { match yytext { "begin" | "do" => BEGIN, _ if yytext.len() > 3 => LONG, _ => NAME } }
"?"     { let bits = yy.bits; { let bits = 0; } match bits { 1 => ONE, 2..=4 => { yy.queue(FEW); FEW } _ => MANY } }
"!"     { let lent = &mut yy.bits; *lent = 1; }
" "     ;
"#;
    assert_eq!(
        scan(scanner, "do if while ?<?<<?"),
        "BEGIN=do NAME=if LONG=while ONE=? FEW=? FEW=? MANY=?"
    );
    for action in [
        "let y = &mut *yy; y.less(1); A",
        "#[cfg(any())] return A; B",
        "let ref mut n = yy.n; *n = 1; if yy.n == 1 { A } else { B }",
    ] {
        assert!(
            faults(&format!("%field {{ n: u8 }}\n%%\na+ {{ {action} }}\n"), "aa")
                .contains("cannot follow")
        );
    }
    assert!(faults(scanner, "!?").starts_with("error: the interpreter cannot follow this action"));
}
