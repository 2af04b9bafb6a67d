//! Reading `.bnf` and `.ebnf`, seen through `anoa analyze`.

mod common;

use common::{Folder, Output, anoa};
use expect_test::expect;
use serde_json::json;

fn read(name: &str, text: impl AsRef<[u8]>) -> Output {
    let folder = Folder::with(&[]);
    folder.write(name, &text);
    folder.run_with_input(&["analyze", name, "--format", "json"], text)
}

/// The rules that were read, with a comma between symbols.
fn rules(name: &str, text: impl AsRef<[u8]>) -> Vec<String> {
    let found = read(name, text).json();
    let rules = found["rules"].as_array().unwrap()[1..].iter().map(|rule| {
        let rhs = rule["rhs"].as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap());
        format!("{}: {}", rule["lhs"].as_str().unwrap(), Vec::from_iter(rhs).join(","))
    });
    rules.collect()
}

#[test]
fn only_arrows_bars_and_epsilon_are_signs_in_bnf() {
    let text = "# note\ns -> ( s' ) # 'x' || ;\n  # note\n| ε\ns' → { } |\ns ::= a\n   b |\nc\n";
    let expected = ["s: (,s',),#,'x',||,;", "s: ", "s': {,}", "s': ", "s: a,b", "s: c"];
    assert_eq!(rules("g.bnf", text), expected);
}

#[test]
fn brackets_become_nonterminals_with_unused_names() {
    let text = "s ::= {a|'{'} [s_1 \"s\"] (b ('c')) (d | ε)\n";
    expect![[r#"
        s: s_2,s_3,b,c,s_4
        s_2: a,s_2
        s_2: {,s_2
        s_2: 
        s_3: s_1,"s"
        s_3: 
        s_4: d
        s_4: 
    "#]]
    .assert_eq(&(rules("g.ebnf", text).join("\n") + "\n"));
    let loops = read("g.ebnf", "sum ::= n { ( '+' | '-' ) n }").json();
    assert_eq!(loops["classes"]["ll1"], true);
}

#[test]
fn no_name_is_predefined() {
    let found = read("g.bnf", "s -> $accept $end | $accept error | $error\n$accept -> x\n").json();
    assert_eq!(found["follow"], json!({"s": ["$end"], "$accept": ["\"$end\"", "error"]}));
    assert_eq!(found["first"]["s"], json!(["$error", "x"]));
    assert_eq!(found["rules"][0]["lhs"], "$accept'");
    assert_eq!(rules("g.bnf", "error -> a error | b"), ["error: a,error", "error: b"]);
}

#[test]
fn the_content_tells_the_notation_where_the_ending_does_not() {
    assert_eq!(rules("-", "s -> ( a ) %%"), ["s: (,a,),%%"]);
    assert_eq!(rules("g.txt", "s -> ( 'a' )"), ["s: a"]);
    assert_eq!(rules("-", "// a -> b\n%%\ns: '(' { p->q = 1; };"), ["s: '('"]);
    assert!(read("-", "s -> { a }").stderr.contains("brackets are read as terminals"));
}

#[test]
fn files_as_people_save_them() {
    let text = "# é\ns → é t\n\t| ε\nt -> x";
    let utf16 = format!("\u{feff}{text}");
    let utf16 = Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes));
    let windows = format!("\u{feff}{} \r\n\x0c", text.replace('\n', "\r\n"));
    for saved in [utf16, windows.into_bytes(), text.replace('\n', "\r").into_bytes()] {
        assert_eq!(rules("a b é.bnf", saved), ["s: é,t", "s: ", "t: x"]);
    }
    assert_eq!(rules("g.bnf", b"# caf\xe9\ns -> a"), ["s: a"]);
    assert!(read("g.bnf", b"s -> caf\xe9").failure(1).contains("the file is not UTF-8"));
}

#[test]
fn faults_in_bnf() {
    let text = "s->a\nt -> a b\nu a\nv -> a -> b\nε -> a\nw -> a|b\n";
    expect![[r#"
        error: expected a nonterminal and an arrow
          ┌─ g.bnf:1:1
          │
        1 │ s->a
          │ ^^^^
          │
          = help: put blanks around the arrow

        error: expected a nonterminal and an arrow
          ┌─ g.bnf:3:1
          │
        3 │ u a
          │ ^
          │
          = help: a rule looks like `list -> item list | ε`
          = help: a line that goes on with the rule above is indented

        error: this rule has an arrow already
          ┌─ g.bnf:4:8
          │
        4 │ v -> a -> b
          │        ^^
          │
          = help: each rule begins on a line of its own

        error: this cannot have a rule
          ┌─ g.bnf:5:1
          │
        5 │ ε -> a
          │ ^ expected the name of a nonterminal

        warning: `a|b` is one symbol
          ┌─ g.bnf:6:6
          │
        6 │ w -> a|b
          │      ^^^
          │
          = help: to part alternatives, put blanks around the `|`

    "#]]
    .assert_eq(&read("g.bnf", text).failure(1));
    assert!(read("g.bnf", "s -> a\x07").failure(1).contains("the control character"));
    assert!(read("g.bnf", "# nothing\n").failure(1).contains("the grammar has no rules"));
}

#[test]
fn faults_in_ebnf() {
    let text = "a ::= { x\nb ::= ( x ]\nc ::= x )\nd ::= 'x\ne ::= ''\n";
    expect![[r#"
        error: this `{` is not closed
          ┌─ g.ebnf:1:7
          │
        1 │ a ::= { x
          │       ^
          │
          = help: as a terminal, it is written `'{'`

        error: this `(` is not closed
          ┌─ g.ebnf:2:7
          │
        2 │ b ::= ( x ]
          │       ^   - this is another kind

        error: this `)` closes nothing
          ┌─ g.ebnf:3:9
          │
        3 │ c ::= x )
          │         ^
          │
          = help: as a terminal, it is written `')'`

        error: this quote is not closed on its line
          ┌─ g.ebnf:4:7
          │
        4 │ d ::= 'x
          │       ^^

        error: a terminal cannot be empty
          ┌─ g.ebnf:5:7
          │
        5 │ e ::= ''
          │       ^^
          │
          = help: the empty sentence is written `ε`

    "#]]
    .assert_eq(&read("g.ebnf", text).failure(1));
}

#[test]
fn limits() {
    let nested = |depth| format!("s ::= {}x{}", "[a ".repeat(depth), "]".repeat(depth));
    assert_eq!(rules("g.ebnf", nested(200)).len(), 401);
    assert!(read("g.ebnf", nested(100_000)).failure(1).contains("the `nesting` limit is 200"));
    let files = [("g.bnf", "s -> a\n | b\n | c\n")];
    let refusal = anoa(&files, &["analyze", "g.bnf", "--limit", "rules=3"]).failure(1);
    assert!(refusal.contains("too many rules") && refusal.contains("g.bnf:3:4"), "{refusal}");
}

#[test]
fn mutated_grammars_are_read_or_refused() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let sample = "# sums\nE ::= T { ( '+' | \"-\" ) T }\n  | ε\nT → [ x ] y | ( E )\n";
    for name in ["g.bnf", "g.ebnf"].repeat(100) {
        let output = read(name, anoa_test_support::hostile::mutate(sample.as_bytes(), rng));
        assert!(
            output.status == 0 || (output.status == 1 && output.stderr.contains("error")),
            "{output:?}"
        );
    }
}
