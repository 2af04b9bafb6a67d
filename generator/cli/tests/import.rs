//! `anoa import`.

mod common;

use common::Folder;
use expect_test::{Expect, expect};

const GRAMMAR: &str = r#"/* Sums. */
%{
#include <stdio.h>
%}
%define api.token.prefix {T_}
%define lr.type ielr
%union { int n; char *s; }
%token <n> NUM 300 "number" <s> WORD
%token END 0
%type <n> sum
%destructor { free($$); } <s> WORD
%parse-param { int *total }
%left '+'
%expect 0
%%
lines : %empty | lines line ;
line  : sum '\n'    { *total += $1; /* it's "}" */ }
      | WORD <n>{ $$ = $<n>0; } '\n' {}
      | error '\n'  { yyerrok; yyclearin; }
sum   : NUM
      | sum '+' sum {
          if ($3 < 0) { YYERROR; }
          $$ = $1 + $3;
        }
%%
int main(void) { return yyparse(); }
"#;

const SCANNER: &str = r#"%option noyywrap prefix="sum_" caseless
%option nounput
%top{
#include "sums.h"
}
  static int depth;
%x NOTE
%%
  int seen = 0;
[0-9]+      { yylval.n = atoi(yytext); return T_NUM; }
[a-z]+      return (T_WORD);
"+"         |
"-"         return yytext[0];
\n          return '\n';
"?"         return '?';
"("         BEGIN(NOTE); // to the next )
<NOTE>{
  ")"       { if (--depth == 0) BEGIN 0; }
  .         ; /* anything, even /* */
}
" "
<<EOF>>     return T_END;
%%
"#;

/// The imported specs and the list of tasks. The specs have to generate, and to count as before.
fn import(specs: &[(&str, &str)]) -> (Folder, String) {
    let folder = Folder::with(specs);
    let names = Vec::from_iter(specs.iter().map(|&(name, _)| name));
    let tasks = folder.run(&[&["import", "-o", "out"], &names[..]].concat()).success();
    let stem = &names[0][..names[0].len() - 2];
    let results = names.iter().map(|name| format!("out/{stem}{}", &name[name.len() - 2..]));
    let results = Vec::from_iter(results);
    let results = Vec::from_iter(results.iter().map(String::as_str));
    let [before, after] = [&names, &results]
        .map(|specs| folder.run(&[&["check", "--format", "json"], &specs[..]].concat()).json());
    for count in ["rules", "states", "shift_reduce", "reduce_reduce", "scanner_rules"] {
        assert_eq!(before[count], after[count], "{count}");
    }
    let generated = folder.run(&[&["generate", "-o", "-"], &results[..]].concat());
    assert!(!generated.stderr.contains("only concerns C"), "{}", generated.stderr);
    generated.success();
    (folder, tasks)
}

#[track_caller]
fn check(name: &str, text: &str, expected: Expect) {
    expected.assert_eq(&import(&[(name, text)]).0.read(&format!("out/{name}")));
}

#[test]
fn a_grammar_and_its_scanner() {
    let (folder, tasks) = import(&[("sums.y", GRAMMAR), ("scan.l", SCANNER)]);
    expect![[r#"
        /* Sums. */
        // TODO(port)
        // %{
        // #include <stdio.h>
        // %}
        // %define api.token.prefix {T_}
        %define lr.type ielr
        // TODO(port) %union { int n; char *s; }
        %token /* TODO(port) <n> */ NUM /* 300 */ "number" /* TODO(port) <s> */ WORD
        %token END 0
        %type /* TODO(port) <n> */ sum
        // %destructor { free($$); } <s> WORD
        // TODO(port) %parse-param { int *total }
        %left '+'
        %expect 0
        %%
        lines : %empty | lines line ;
        line  : sum '\n'    {
            // TODO(port)
            // *total += $1; /* it's "}" */
        }
              | WORD /* TODO(port) <n> */{ /* TODO(port) $$ = $<n>0; */ } '\n' {}
              | error '\n'  { yy.errok(); yy.clearin(); /* was: yyerrok; yyclearin; */ }
        sum   : NUM
              | sum '+' sum {
                  // TODO(port)
                  // if ($3 < 0) { YYERROR; }
                  // $$ = $1 + $3;
              }
        %%
        // TODO(port) int main(void) { return yyparse(); }
    "#]]
    .assert_eq(&folder.read("out/sums.y"));
    expect![[r#"
        // %option noyywrap prefix="sum_"
        %option caseless
        // %option nounput
        // TODO(port)
        // %top{
        // #include "sums.h"
        // }
          // TODO(port) static int depth;
        %x NOTE
        %option bytes default
        %%
          // TODO(port) int seen = 0;
        [0-9]+      { return NUM; /* TODO(port) yylval.n = atoi(yytext); return T_NUM; */ }
        [a-z]+      { return WORD; /* was: return (T_WORD); */ }
        "+"         |
        "-"         { return char::from(yytext[0]); /* was: return yytext[0]; */ }
        \n          { return '\n'; /* was: return '\n'; */ }
        "?"         { yyerror!("invalid token"); /* was: return '?'; */ }
        "("         { yy.begin(NOTE); /* was: BEGIN(NOTE); // to the next ) */ }
        <NOTE>{
          ")"       { /* TODO(port) if (--depth == 0) BEGIN 0; */ }
          .         ; // /* anything, even /* */
        }
        " "
        <<EOF>>     { yyterminate!(); /* was: return T_END; */ }
        %%
    "#]]
    .assert_eq(&folder.read("out/sums.l"));
    expect![[r#"
        out/sums.y:2: port this code
        out/sums.y:8: give each symbol that has a value its own type, as in `%type <T> name`
        out/sums.y:9: give a Rust type in place of `<n>`
        out/sums.y:9: give a Rust type in place of `<s>`
        out/sums.y:11: give a Rust type in place of `<n>`
        out/sums.y:13: declare this parameter as `{ name: Type }`
        out/sums.y:18: port this action of `line`
        out/sums.y:22: give a Rust type in place of `<n>`
        out/sums.y:22: port this action of `line`
        out/sums.y:25: port this action of `sum`
        out/sums.y:31: port this code
        out/sums.l:4: port this code
        out/sums.l:8: port this code
        out/sums.l:12: move this code to a `%field` or the `%user-action`
        out/sums.l:13: port the action of `[0-9]+`
        out/sums.l:21: port the action of `")"`
        wrote out/sums.y, with 11 places left to port
        wrote out/sums.l, with 5 places left to port
    "#]]
    .assert_eq(&tasks);
}

#[test]
fn a_scanner_alone_gets_its_own_tokens() {
    let scanner = "%option nodefault stack\n%x S\n%%\n\
        if { return IF; }\n\
        a  { yy_push_state(S, yyscanner); yyless(yyleng - 1); return yy::parser::token::IF; }\n\
        b  return parser::make_NAME(yytext, loc);\n\
        c  { yymore(); ECHO; REJECT; }\n\
        d  { int t = find(); yyless(0); return t; }\n\
        e  return '\\x27';\n\
        <S>. { yy_pop_state(); return *yytext; }\n\
        f  return 0;\n";
    check(
        "s.l",
        scanner,
        expect![[r#"
        %option nodefault stack
        %x S
        %option bytes
        %token-type <Token>
        %{
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Token {
            IF,
            NAME,
            Byte(u8),
        }
        %}
        %%
        if { return Token::IF; /* was: return IF; */ }
        a  { yy.push_state(S); yy.less(yytext.len() - 1); return Token::IF; /* was: yy_push_state(S, yyscanner); yyless(yyleng - 1); return yy::parser::token::IF; */ }
        b  { return Token::NAME; /* TODO(port) return parser::make_NAME(yytext, loc); */ }
        c  { yy.more(); yy.echo(); yyreject!(); /* was: yymore(); ECHO; REJECT; */ }
        d  { /* TODO(port) int t = find(); yyless(0); return t; */ }
        e  { return Token::Byte(b'\''); /* was: return '\x27'; */ }
        <S>. { yy.pop_state(); return Token::Byte(yytext[0]); /* was: yy_pop_state(); return *yytext; */ }
        f  { yyterminate!(); /* was: return 0; */ }
    "#]],
    );
}

#[test]
fn whatever_an_action_holds_stays_a_comment() {
    let grammar = "%%\n\
        s: 'a' { /* /* */ f(\"*/\"); }\n\
        | 'b' {/** doc */}\n\
        | 'c' { g(\"\u{202e}\"); /// }\n\
        #if X\nYYABORT;\n#endif\n}\n\
        %%\n/** /* */";
    check(
        "g.y",
        grammar,
        expect![[r#"
        %%
        s: 'a' {
            // TODO(port)
            // /* /* */ f("*/");
        }
        | 'b' {
            // was:
            // /** doc */
        }
        | 'c' {
            // TODO(port)
            // g("\u{202e}"); /// }
            // #if X
            // YYABORT;
            // #endif
        }
        %%
        // /** /* */"#]],
    );
}

#[test]
fn the_directives_of_glr_stay() {
    let grammar = "%glr-parser\n%expect-rr 1\n%%\n\
        s: a %dprec 1 | b %merge <pick> %?{ ok } ';' | c;\na: 'x'; b: 'x'; c: 'x';\n";
    let (folder, tasks) = import(&[("g.y", grammar)]);
    expect![[r#"
        %glr-parser
        %expect-rr 1
        %%
        s: a %dprec 1 | b %merge <pick> /* TODO(port) */ %?{ todo!() /* TODO(port) ok */ } ';' | c;
        a: 'x'; b: 'x'; c: 'x';
        out/g.y:4: write this function as `fn(T, T) -> T`
        out/g.y:4: port this predicate
        wrote out/g.y, with 2 places left to port
    "#]]
    .assert_eq(&(folder.read("out/g.y") + &tasks));
}

#[test]
fn latin_1_patterns_keep_their_bytes() {
    let folder = Folder::with(&[]);
    folder.write("s.l", b"%%\n[\xe4\\\xf6]  ECHO; /* \xfc */\n");
    folder.run(&["import", "s.l", "-o", "out"]).success();
    expect![[r#"
        %option bytes default
        %%
        [\xE4\xF6]  { yy.echo(); /* was: ECHO; */ } /* ü */
    "#]]
    .assert_eq(&folder.read("out/s.l"));
}

#[test]
fn nothing_is_overwritten_or_half_written() {
    let folder = Folder::with(&[("my-sums.y", GRAMMAR), ("s.l", SCANNER), ("bad.l", "%%\n[ ;")]);
    folder.run(&["import", "my-sums.y", "bad.l", "-o", "out"]).failure(1);
    assert!(!folder.path("out").exists());
    assert!(folder.run(&["import", "s.l", "-o", "."]).failure(2).contains("is an input"));

    let again = || folder.run(&["import", "my-sums.y", "s.l", "-o", "out"]);
    assert_eq!(again().success(), again().success());
    folder.write("out/my_sums.l", "ported");
    assert!(again().failure(1).contains("exists and differs"));
    assert_eq!(folder.read("out/my_sums.l"), "ported");
}

#[test]
fn a_comment_may_stand_before_an_action() {
    let scanner = "%%\nx /* note */ { ECHO; }\ny /* a /* b */ {\n  ECHO;\n}\n";
    check(
        "s.l",
        scanner,
        expect![[r#"
        %option bytes default
        %%
        x {
            // was:
            // /* note */  ECHO;
            yy.echo();
        }
        y {
            // was:
            // /* a /* b */
            // ECHO;
            yy.echo();
        }
    "#]],
    );
}

#[test]
fn yyerror_is_marked_since_it_gains_a_message() {
    let (_, tasks) = import(&[("g.y", "%%\ns : 'a' { YYERROR; } ;\n")]);
    assert!(tasks.contains("g.y:2: port this action of `s`: `YYERROR` reports nothing"), "{tasks}");
}

const TYPED: &str = r#"%union { int n; struct node *tree; char *text; }
%token <n> NUM <text> WORD
%type <tree> sum error atom
%%
sum  : atom
     | '(' sum ')'       { $$ = $2; }
     | '[' sum[in] ']'   { $$ = ($in); yyerrok; }
     | atom '!'          {}
     | NUM               { $$ = $1; }
     | '-' <n>{ $$ = 1; } atom { $$ = $3; }
     | error             { YYACCEPT; }
     ;
atom : WORD %dprec 1
     | %empty ;
"#;

#[test]
fn types_carry_over_the_actions_that_pass_a_value_on() {
    let folder = Folder::with(&[("g.y", TYPED), ("g.l", "%%\n[0-9]+ return NUM;\n")]);
    let import =
        |types: &[&str]| folder.run(&[&["import", "g.y", "g.l", "-o", "out"], types].concat());
    assert!(import(&["--type", "tre=u8"]).failure(2).contains("did you mean `tree`?"));
    assert!(import(&["--type", "tree=u8 u8"]).failure(2).contains("not a Rust type"));
    import(&["--type", "n=i64", "--type", "tree=Box<str>"]).success();
    folder.run(&["generate", "out/g.y", "out/g.l", "-o", "-"]).success();
    expect![[r#"
        // TODO(port) %union { int n; struct node *tree; char *text; }
        %token <i64> NUM <()> /* TODO(port) <text> */ WORD
        %type <Box<str>> sum <()> error <Box<str>> atom
        %%
        sum  : atom
             | '(' sum ')'       { $2 /* was: $$ = $2; */ }
             | '[' sum[in] ']'   { $$ = $in; yy.errok(); /* was: $$ = ($in); yyerrok; */ }
             | atom '!'          { $1 /* was:  */ }
             | NUM               { todo!() /* TODO(port) $$ = $1; */ }
             | '-' /* TODO(port) <n> */{ /* TODO(port) $$ = 1; */ } atom { $3 /* was: $$ = $3; */ }
             | error             { yyaccept!(todo!()); /* TODO(port) YYACCEPT; */ }
             ;
        atom : WORD %dprec 1 { todo!() /* TODO(port) */ }
             | %empty { todo!() /* TODO(port) */ } ;
        %option bytes default
        %%
        [0-9]+ { return Token::NUM(todo!()); /* TODO(port) return NUM; */ }
    "#]]
    .assert_eq(&(folder.read("out/g.y") + &folder.read("out/g.l")));
}
