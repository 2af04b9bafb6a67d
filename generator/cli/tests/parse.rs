//! `anoa parse`.

mod common;

use common::{Folder, Output, anoa};
use expect_test::expect;
use serde_json::json;

const SETTINGS_Y: &str = r#"%token <&'input str> KEY "key"
%token <u32> NUMBER "number"
%token ON "on"
%left '+'
%%
file : setting* ;
setting : KEY { println!("{}", $1); } '=' value ';' | error ';' ;
value : "on" | NUMBER | value '+' value | '[' separated(value, ',') ']' ;
"#;

const SETTINGS_L: &str = r#"%%
on          { return ON; }
[a-z]+      { return KEY(yytext); }
[0-9]+      { return NUMBER(yytext.parse()?); }
[ \n]       ;
.           { return yytext; }
"#;

const LISTS: &str = "list -> ( items )\nitems -> item items | ε\nitem -> x | list\n";

fn parse_text(input: &str, options: &[&str]) -> Output {
    let files = [("g.y", SETTINGS_Y), ("s.l", SETTINGS_L), ("in.txt", input)];
    anoa(&files, &[&["parse", "g.y", "s.l", "in.txt"], options].concat())
}

fn parse(name: &str, grammar: &str, sentence: &str, options: &[&str]) -> Output {
    anoa(&[(name, grammar)], &[&["parse", name, "--tokens", sentence], options].concat())
}

#[test]
fn a_tree_shows_what_was_written() {
    expect![[r#"
        file
        └─ setting+
           ├─ setting
           │  ├─ KEY "a"
           │  ├─ '='
           │  ├─ value
           │  │  ├─ value
           │  │  │  ├─ value
           │  │  │  │  └─ NUMBER "1"
           │  │  │  ├─ '+'
           │  │  │  └─ value
           │  │  │     └─ NUMBER "2"
           │  │  ├─ '+'
           │  │  └─ value
           │  │     └─ ON "on"
           │  └─ ';'
           └─ setting
              ├─ KEY "b"
              ├─ '='
              ├─ value
              │  ├─ '['
              │  ├─ separated_nonempty(value, ',')
              │  │  ├─ value
              │  │  │  └─ NUMBER "3"
              │  │  ├─ ','
              │  │  └─ value
              │  │     ├─ '['
              │  │     └─ ']'
              │  └─ ']'
              └─ ';'
    "#]]
    .assert_eq(&parse_text("a = 1 + 2 + on;\nb = [3, []];", &[]).success());
    let grammar = "call ::= name '(' [ name { ',' name } ] ')'";
    expect![[r#"
        call
        ├─ name
        ├─ (
        ├─ [ name { ',' name } ]
        │  ├─ name
        │  └─ { ',' name }
        │     ├─ ,
        │     ├─ name
        │     ├─ ,
        │     └─ name
        └─ )
    "#]]
    .assert_eq(&parse("g.ebnf", grammar, "name ( name , name , name )", &[]).success());
}

#[test]
fn json_and_dot() {
    expect![[r#"
        {"accepted":true,
        "trees":[{"symbol":"file","children":[{"symbol":"setting+","children":[{"symbol":"setting","children":[{"symbol":"KEY","text":"a","line":1,"column":1},{"symbol":"'='","text":"=","line":1,"column":3},{"symbol":"value","children":[{"symbol":"ON","text":"on","line":2,"column":2}]},{"symbol":"';'","text":";","line":2,"column":4}]}]}]}]}
    "#]].assert_eq(&parse_text("a =\n on;", &["--format", "json"]).success());
    let grammar = "s -> \" \\ &lt; e\ne -> ε";
    expect![[r#"
        digraph tree {
          ordering=out;
          node [shape=plaintext];
          a0 [label="s"];
          a0 -> a1;
          a0 -> a2;
          a0 -> a3;
          a0 -> a4;
          a1 [label="\"", shape=box];
          a2 [label="\\", shape=box];
          a3 [label="&amp;lt;", shape=box];
          a4 [label="e"];
          a4e [label="ε"];
          a4 -> a4e;
        }
    "#]]
    .assert_eq(&parse("g.bnf", grammar, "\" \\ &lt;", &["--format", "dot"]).success());
}

#[test]
fn traces_and_derivations() {
    let options = ["--trace", "--derivation", "rightmost"];
    expect![[r#"
        stack                      input  action
        --------------------  ----------  --------------------------
        0                     ( x ) $end  shift 1
        0 ( 1                   x ) $end  shift 3
        0 ( 1 x 3                 ) $end  reduce item -> x
        0 ( 1 item 6              ) $end  reduce items -> ε
        0 ( 1 item 6 items 9      ) $end  reduce items -> item items
        0 ( 1 items 5             ) $end  shift 8
        0 ( 1 items 5 ) 8           $end  reduce list -> ( items )
        0 list 2                    $end  accept

           list
        => ( items )
        => ( item items )
        => ( item )
        => ( x )
    "#]]
    .assert_eq(&parse("g.bnf", LISTS, "( x )", &options).success());
    let options = ["--trace", "--derivation", "leftmost", "--algorithm", "ll1"];
    expect![[r#"
        stack                   input  action
        -----------------  ----------  --------------------------
        $end list          ( x ) $end  expand list -> ( items )
        $end ) items (     ( x ) $end  match (
        $end ) items         x ) $end  expand items -> item items
        $end ) items item    x ) $end  expand item -> x
        $end ) items x       x ) $end  match x
        $end ) items           ) $end  expand items -> ε
        $end )                 ) $end  match )
        $end                     $end  accept

           list
        => ( items )
        => ( item items )
        => ( x items )
        => ( x )
    "#]]
    .assert_eq(&parse("g.bnf", LISTS, "( x )", &options).success());
    let json = parse("g.bnf", LISTS, "( )", &[&options[..], &["--format", "json"]].concat()).json();
    assert_eq!(json["derivations"], json!([[["list"], ["(", "items", ")"], ["(", ")"]]]));
    assert_eq!(
        json["trace"][1],
        json!({"stack": "$end ) items (", "input": "( ) $end", "action": "match ("})
    );
}

#[test]
fn errors_list_exactly_the_expected_tokens() {
    expect![[r#"
        error: unexpected number, expected "+" or ";"
          ┌─ in.txt:2:3
          │
        2 │   2;
          │   ^

    "#]]
    .assert_eq(&parse_text("a = 1\n  2;", &[]).failure(1));
    assert!(
        parse_text("a = 1; ?", &[])
            .failure(1)
            .contains("unexpected \"?\", expected key or end of input")
    );
    for algorithm in ["lr", "ll1", "cyk"] {
        let output = parse("g.bnf", LISTS, "( x", &["--algorithm", algorithm, "--format", "json"]);
        let json: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
        assert_eq!((output.status, &json["accepted"]), (1, &json!(false)));
        assert_eq!(json["error"]["expected"], json!(["(", ")", "x"]));
        assert_eq!(json["error"]["column"], 4);
    }
    let chain = "%nonassoc '<'\n%%\ne: e '<' e | 'x';";
    assert!(parse("g.y", chain, "x < x < x", &[]).failure(1).contains("expected end of input"));
}

#[test]
fn cyk_shows_its_table_and_two_trees() {
    let cyk = ["--algorithm", "cyk"];
    expect![[r#"
        length  n  -  n  -  n
        ------  -  -  -  -  -
             1  e  ·  e  ·  e
             2  ·  ·  ·  ·
             3  e  ·  e
             4  ·  ·
             5  e

        The sentence is ambiguous. One tree:
        e
        ├─ e
        │  ├─ e
        │  │  └─ n
        │  ├─ -
        │  └─ e
        │     └─ n
        ├─ -
        └─ e
           └─ n

        Another:
        e
        ├─ e
        │  └─ n
        ├─ -
        └─ e
           ├─ e
           │  └─ n
           ├─ -
           └─ e
              └─ n
    "#]]
    .assert_eq(&parse("g.bnf", "e -> e - e | n", "n - n - n", &cyk).success());
    expect![[r#"
        length  x
        ------  ---
             1  a,b

        The sentence is ambiguous. One tree:
        a
        └─ x

        Another:
        a
        └─ b
           ├─ a
           │  └─ x
           └─ n
              └─ ε
    "#]]
    .assert_eq(&parse("g.bnf", "a -> b | x\nb -> a n\nn -> ε", "x", &cyk).success());
    assert!(
        parse("g.bnf", "s -> x s | ε", &"x ".repeat(501), &cyk).failure(1).contains("at most 500")
    );
}

#[test]
fn cyk_decides_where_conflicts_mislead_the_lr_parser() {
    let palindromes = "p -> a p a | b p b | ε";
    let output = parse("g.bnf", palindromes, "a b b a", &[]);
    assert!(output.stderr.contains("so CYK decides"));
    assert!(output.success().starts_with("p\n├─ a\n"));
    assert!(
        parse("g.bnf", palindromes, "a b b a", &["--algorithm", "lr"])
            .failure(1)
            .contains("conflicts")
    );
}

#[test]
fn the_construction_and_the_start_can_be_chosen() {
    let grammar =
        "%start s t\n%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd'; x: 'e'; y: 'e'; t: y;";
    parse("g.y", grammar, "a e d", &[]).failure(1);
    assert!(parse("g.y", grammar, "a e d", &["--lr-type", "ielr"]).success().contains("y\n"));
    assert_eq!(parse("g.y", grammar, "'e'", &["--start", "t"]).success(), "t\n└─ y\n   └─ 'e'\n");
    assert!(parse("g.y", grammar, "e", &["--start", "x"]).failure(2).contains("s or t"));
}

#[test]
fn a_scanner_may_use_any_name_of_a_token() {
    let grammar = "%token loop a-b ARROW \"->\"\n%%\ns: loop a-b ARROW ARROW '+' '+';";
    let scanner = "%%\n1 { Token::r#loop }\n2 { a_b }\n3 { ARROW }\n4 { \"->\" }\n\
                   5 { Token::LIT_PLUS }\n6 { '+' }\n";
    let files = [("g.y", grammar), ("s.l", scanner), ("in", "123456")];
    let tree = anoa(&files, &["parse", "g.y", "s.l", "in"]).success();
    assert!(tree.contains("a-b \"2\"") && tree.contains("'+' \"5\""), "{tree}");
}

#[test]
fn refusals() {
    expect![[r#"
        error: the grammar is not LL(1)
          ┌─ g.bnf:1:6
          │
        1 │ s -> s x | x
          │      ^^^   - and this one
          │      │      
          │      `x` predicts this rule of `s`
          │
          = help: `anoa analyze` explains every clash; `anoa transform` removes left recursion and common prefixes

    "#]]
        .assert_eq(&parse("g.bnf", "s -> s x | x", "x", &["--algorithm", "ll1"]).failure(1));
    expect![[r#"
        error: `ned` is not a token of the grammar
          ┌─ <tokens>:1:7
          │
        1 │ begin ned
          │       ^^^ tokens stand between blanks
          │
          = help: did you mean `end`?

    "#]]
    .assert_eq(&parse("g.bnf", "s -> begin end", "begin ned", &[]).failure(1));
    let files =
        [("g.y", SETTINGS_Y), ("s.l", "%option noyywrap\n%%\na return KYE;\n"), ("in", "a")];
    let stderr = anoa(&files, &["parse", "g.y", "s.l", "in"]).failure(1);
    assert!(stderr.contains("s.l:3:10") && stderr.contains("did you mean `KEY`"), "{stderr}");
    anoa(&files, &["parse", "g.y"]).failure(2);
}

#[test]
fn depth_overflows_nothing() {
    let depth = 50_000;
    let input = format!("a = {}{};", "[".repeat(depth), "]".repeat(depth));
    let folder = Folder::with(&[("g.y", SETTINGS_Y), ("s.l", SETTINGS_L), ("in", &input)]);
    let json = folder.run(&["parse", "g.y", "s.l", "in", "--format", "json"]).success();
    assert_eq!(json.matches("\"value\"").count(), depth);
    let text = parse("g.bnf", "s -> s x | ε", &"x ".repeat(1000), &[]).success();
    assert!(text.contains("[1001] └─ ε") && text.lines().all(|line| line.len() < 300));
}

#[test]
fn every_parse_ends() {
    let cycle = "%start s\n%%\nb: a; s: a; a: b | 'x';";
    assert!(parse("g.y", cycle, "x", &[]).failure(1).contains("does not seem to end"));
    let doubling = String::from_iter((0..60).map(|n| format!("n{n} -> n{0} n{0}\n", n + 1)));
    for algorithm in ["lr", "ll1", "cyk"] {
        let output =
            parse("g.bnf", &(doubling.clone() + "n60 -> ε"), "", &["--algorithm", algorithm]);
        assert!(output.failure(1).contains("does not seem to end"));
    }
}

const TREE_Y: &str = "%define parse.tree true\n%token WORD \"word\"\n%trivia COMMENT\n%label \"item\" item\n\
    %%\nfile : item[item]* ;\nitem : WORD | '(' item* ')' %node list ;\n";
const TREE_L: &str = "%%\n[a-z]+ { WORD }\n#.* { COMMENT }\n[()] { yytext }\n[ \\n] ;\n";

#[test]
fn a_grammar_with_a_tree_shows_it_with_all_errors() {
    let folder = Folder::with(&[("g.y", TREE_Y), ("s.l", TREE_L), ("in", "a ? b c d # é\n(e")]);
    let output = folder.run(&["parse", "g.y", "s.l", "in"]);
    expect![[r#"
        (file
          item:(item "a")
          (error "?")
          item:(item "b")
          item:(item "c")
          item:(item "d")
          item:(list
            "("
            (item "e")
            (MISSING ")")))
    "#]]
    .assert_eq(&output.stdout);
    assert_eq!((output.status, output.stderr.matches("error: ").count()), (1, 2));
    let output = folder.run(&["parse", "g.y", "s.l", "in", "--format", "json"]);
    let found: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(found["trees"][0]["children"][0]["fields"], json!(["item"]));
    assert_eq!(found["errors"][1]["repairs"], json!([{"insert": "\")\"", "at": 17}]));
}

#[test]
fn labels_and_openers_are_those_of_the_generated_parser() {
    let grammar = TREE_Y.replace("tree true", "error detailed").replace(" %node list", "");
    let files = [("g.y", grammar.as_str()), ("s.l", TREE_L), ("in", "(a # note\n")];
    let stderr = anoa(&files, &["parse", "g.y", "s.l", "in"]).stderr;
    let message = r#"unexpected end of input, expected item or ")" (to close "(" at 1:1)"#;
    assert!(stderr.contains(message) && stderr.contains("opened here"), "{stderr}");
}

#[test]
fn a_glr_grammar_is_followed_and_an_ambiguity_shows_both_trees() {
    let grammar = "%glr-parser\n%%\ns : a '.'* 'a' | b '.'* 'b' | e ;\na : 'x' ;\nb : 'x' ;\ne : 'n' | e '+' e ;\n";
    let parse = |tokens| {
        anoa(&[("g.y", grammar)], &["parse", "g.y", "--tokens", tokens, "--format", "json"])
    };
    let found =
        |output: &Output| serde_json::from_str::<serde_json::Value>(&output.stdout).unwrap();
    let (late, ambiguous, wrong) = (parse("x . . b"), parse("n + n + n"), parse("x . n"));
    assert_eq!((late.status, &found(&late)["trees"][0]["children"][0]["symbol"]), (0, &json!("b")));
    let trees = &found(&ambiguous)["trees"];
    assert!(trees[1].is_object() && trees[0] != trees[1] && ambiguous.stderr.contains("ambiguous"));
    assert_eq!(found(&wrong)["error"]["expected"], json!(["'.'", "'a'", "'b'"]));
    let grammar = "%glr-parser\n%label \"sum\" e\n%label \"type\" t\n%%\ns : a '(' e | b '(' t ;\na : 'x' ;\nb : 'x' ;\ne : 'n' | e '+' e ;\nt : 't' | 'u' ;\n";
    let stderr = |tokens| anoa(&[("g.y", grammar)], &["parse", "g.y", "--tokens", tokens]).stderr;
    assert!(stderr("x (").contains("expected sum or type"), "{}", stderr("x ("));
    assert!(stderr("x ( n + n + n").contains("<tokens>:1:5"));
}

#[test]
fn trivia_and_unclosed_brackets_count_for_indentation_as_in_a_compiled_parser() {
    let grammar = "%define parse.tree true\n%token NAME NL INDENT DEDENT\n%trivia NOTE\n%%\nfile : item* ;\n\
        item : NAME ('(' NAME ')')? NL (INDENT item+ DEDENT)? ;\n";
    let scanner = "%offside NL INDENT DEDENT\n%brackets '(' ')'\n%%\n[a-z] { NAME }\n[()] { yytext }\n#.* { NOTE }\n\\n { NL }\n\" \" ;\n";
    let folder = Folder::with(&[
        ("g.y", grammar),
        ("s.l", scanner),
        ("sound", "# c\na\n  # d\n b\n"),
        ("open", "a\n b(c\nd\ne\n"),
    ]);
    folder.run(&["parse", "g.y", "s.l", "sound"]).success();
    let output = folder.run(&["parse", "g.y", "s.l", "open"]);
    assert_eq!(
        (output.stderr.matches("error: ").count(), output.stdout.matches("\n  (item").count()),
        (1, 3),
        "{output:?}"
    );
}
