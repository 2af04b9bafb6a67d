//! `anoa report`.

mod common;

use anoa_test_support::grammars::{Features, RandomGrammar};
use common::{Folder, anoa};
use expect_test::expect;
use std::collections::BTreeSet;

const GRAMMAR: (&str, &str) = (
    "g.y",
    "%token N\n%nonassoc '<'\n%%\ne: e '<' e | '!' e | N sign;\nsign: %empty | '+';\nidle: N;\n",
);
const SCANNER: (&str, &str) =
    ("s.l", "%x TEXT\n%%\n[0-9]+ ;\n^\"#\" ;\n\\\" ;\n<TEXT>[^\"\\n]|é ;\n<TEXT>\\p{L}\\\\ ;\n");

fn report(files: &[(&str, &str)], flags: &[&str]) -> String {
    let names = Vec::from_iter(files.iter().map(|&(name, _)| name));
    anoa(files, &[&["report"], &names[..], flags].concat()).success()
}

/// The text between each `before` and the next `after`.
fn between<'a>(page: &'a str, before: &'a str, after: &'a str) -> impl Iterator<Item = &'a str> {
    page.split(before).skip(1).map(move |rest| rest.split(after).next().unwrap())
}

/// Anchors are distinct, and each link leads to one of them.
fn check_links(page: &str) {
    let mut anchors = BTreeSet::new();
    between(page, " id=\"", "\"").for_each(|id| assert!(anchors.insert(id), "{id} twice"));
    for link in between(page, "href=\"", "\"") {
        assert!(link.strip_prefix('#').is_some_and(|id| anchors.contains(id)), "{link}");
    }
}

#[test]
fn text_of_a_grammar() {
    expect![[r#"
        LALR(1) parser: 10 states, 1 shift/reduce conflict

        1 shift/reduce conflict on '<'
          The grammar is ambiguous: this has two readings.
          in states               6
          taken: shift '<'        '!' e • '<' e
                                  [e: '!' [e: e • '<' e]]
          lost: reduce by rule 2  '!' e • '<' e
                                  [e: [e: '!' e •] '<' e]

        Useless nonterminals

          idle

        Rules

          0  $accept: e $end
          1  e: e '<' e
          2  e: '!' e
          3  e: N sign
          4  sign: %empty
          5  sign: '+'

        Symbols

                   used in  defined by
          -------  -------  ----------
          $end     0
          N        3
          '<'      1
          '!'      2
          '+'      5
          $accept           0
          e        0 1 2    1 2 3
          sign     3        4 5

        State 0

          0  $accept: • e $end

          N    shift to state 1
          '!'  shift to state 2
          e    go to state 3

        State 1

          3  e: N • sign
          4  sign: •  ['<' $end]

          '+'       shift to state 4
          $default  reduce by rule 4 (sign)
          sign      go to state 5

        State 2

          2  e: '!' • e

          N    shift to state 1
          '!'  shift to state 2
          e    go to state 6

        State 3

          0  $accept: e • $end
          1  e: e • '<' e

          $end  shift to state 7
          '<'   shift to state 8

        State 4

          5  sign: '+' •

          $default  reduce by rule 5 (sign)

        State 5

          3  e: N sign •

          $default  reduce by rule 3 (e)

        State 6

          1  e: e • '<' e
          2  e: '!' e •  ['<' $end]

          '<'       shift to state 8
          '<'       [reduce by rule 2 (e)]
          $default  reduce by rule 2 (e)

        State 7

          0  $accept: e $end •

          $default  accept

        State 8

          1  e: e '<' • e

          N    shift to state 1
          '!'  shift to state 2
          e    go to state 9

        State 9

          1  e: e • '<' e
          1  e: e '<' e •  [$end]

          '<'       error (nonassociative)
          $default  reduce by rule 1 (e)

          Precedence chose error between rule 1 and '<'
    "#]]
    .assert_eq(&report(&[GRAMMAR], &["--format", "text"]));
}

#[test]
fn text_of_a_scanner() {
    expect![[r##"
        Scanner rules

             line  conditions  pattern
          -  ----  ----------  --------
          1     3  INITIAL     [0-9]+
          2     4  INITIAL     ^"#"
          3     5  INITIAL     \"
          4     6  TEXT        [^"\n]|é
          5     7  TEXT        \p{L}\\

        Minimal DFA: 9 states

          INITIAL    starts in state 0
          INITIAL ^  starts in state 1
          TEXT       starts in state 2

        DFA state 0
          "      go to state 3
          [0-9]  go to state 4

        DFA state 1
          "      go to state 3
          #      go to state 5
          [0-9]  go to state 4

        DFA state 2
          [^\n"A-Za-z…]  go to state 6
          [A-Za-z…]      go to state 7

        DFA state 3 matches rule 3

        DFA state 4 matches rule 1
          [0-9]  go to state 4

        DFA state 5 matches rule 2

        DFA state 6 matches rule 4

        DFA state 7 matches rule 4
          \\  go to state 8

        DFA state 8 matches rule 5
    "##]]
    .assert_eq(&report(&[SCANNER], &["--format", "text"]));
}

#[test]
fn all_graphs() {
    let files = [("g.bnf", "s -> t x | t\nt -> y\n"), ("s.l", "%%\na+ ;\n")];
    let graphs = report(&files, &["--format", "dot"]);
    let lines =
        graphs.lines().filter(|line| !line.contains("fontname") && !line.contains("rankdir"));
    expect![[r#"
        digraph "LALR(1) automaton" {
          0 [shape=box label="0\l" + "$accept -> • s $end\l"]
          1 [shape=box label="1\l" + "t -> y •\l"]
          2 [shape=box label="2\l" + "$accept -> s • $end\l"]
          3 [shape=box label="3\l" + "s -> t • x\l" + "s -> t •\l"]
          4 [shape=box label="4\l" + "$accept -> s $end •\l"]
          5 [shape=box label="5\l" + "s -> t x •\l"]
          0 -> 1 [label="y"]
          0 -> 2 [label="s"]
          0 -> 3 [label="t"]
          2 -> 4 [label="$end"]
          3 -> 5 [label="x"]
        }
        digraph "FIRST dependencies" {
          0 [shape=box label="FIRST(s)\l"]
          1 [shape=box label="FIRST(t)\l" + "y\l"]
          1 -> 0
        }
        digraph "FOLLOW dependencies" {
          0 [shape=box label="FOLLOW(s)\l" + "$end\l"]
          1 [shape=box label="FOLLOW(t)\l" + "x\l"]
          0 -> 1
        }
        digraph "NFA" {
          0 [shape=circle label="0\n"]
          1 [shape=circle label="1\n"]
          2 [shape=doublecircle label="2\n" + "rule 1\n"]
          3 [shape=plaintext label="INITIAL\n"]
          0 -> 1 [label="a"]
          1 -> 0 [label="ε"]
          1 -> 2 [label="ε"]
          3 -> 0
        }
        digraph "Minimal DFA" {
          0 [shape=circle label="0\n"]
          1 [shape=doublecircle label="1\n" + "rule 1\n"]
          2 [shape=plaintext label="INITIAL\n"]
          0 -> 1 [label="a"]
          1 -> 1 [label="a"]
          2 -> 0
        }
    "#]]
    .assert_eq(&lines.map(|line| format!("{line}\n")).collect::<String>());
    let one = report(&files, &["--format", "dot", "--graph", "follow"]);
    assert!(one.starts_with("digraph \"FOLLOW") && graphs.contains(&one), "{one}");
    assert_eq!(one.matches("digraph").count(), 1);
}

#[test]
fn the_page_is_whole_and_needs_nothing_else() {
    let page = report(&[GRAMMAR, SCANNER], &[]);
    let sections = Vec::from_iter(between(&page, "<h2>", "<")).join(", ");
    expect!["Summary, Conflicts, Syntax, Rules, Sets, LL(1) table, States, Scanner rules, NFA, Minimal DFA"].assert_eq(&sections);
    check_links(&page);
    assert!(["<script", "<link", "src=", "@import"].iter().all(|it| !page.contains(it)));
    assert!(between(&page, "url(", ")").all(|url| url == "#tip"));
    let drawn = Vec::from_iter(between(&page, "aria-label=\"", "\""));
    assert_eq!(drawn, ["FOLLOW dependencies", "LALR(1) automaton", "NFA", "Minimal DFA"]);
    assert_eq!(page.matches("<ul class=\"tree\">").count(), 2);
    assert_eq!(page, report(&[GRAMMAR, SCANNER], &[]));
}

#[test]
fn diagrams_show_what_was_written() {
    let grammar = "%%\ns: 'a'? ('b' | t)* { act() } separated(t, ',') twice('c');\n\
                   t: 'd';\ntwice(X): X X;\nt: 'e';";
    let page = report(&[("g.y", grammar)], &[]);
    let diagrams = between(&page, "class=\"railroad\"", "</svg>").map(|diagram| {
        let labels =
            between(diagram, "<text", "</text>").map(|it| it.split_once('>').unwrap().1.trim());
        let mut labels = Vec::from_iter(labels.map(|label| label.replace("&#x27;", "'")));
        labels.sort();
        labels.join(" ")
    });
    assert_eq!(Vec::from_iter(diagrams), ["',' 'a' 'b' t t twice('c')", "'d' 'e'", "X X"]);
    check_links(&page);
}

#[test]
fn names_stay_text() {
    let name = r#"</svg><x-x/>"\N&lt;'"#;
    let grammar = format!("{name} -> {name} {name}t {name} | n{name}\nn{name} -> {name}t\n");
    let files = [("a&b.bnf", grammar.as_str()), ("s.l", "%%\n\"<x-x>\"|[<\"&] ;\n")];
    let page = report(&files, &[]);
    assert!(!page.contains("<x-x") && !page.contains("N&lt;") && !page.contains("a&b"));
    assert_eq!(page.matches("<svg").count(), page.matches("</svg>").count());
    assert!(page.contains(r"&lt;/svg&gt;&lt;x-x/&gt;&quot;\N&amp;lt;'"));
    check_links(&page);

    let graphs = report(&files, &["--format", "dot"]);
    assert!(graphs.contains(r#"[label="</svg><x-x/>\"\\N&amp;lt;'t"]"#), "{graphs}");
    let plain = graphs.replace(r"\\", "").replace(r#"\""#, "");
    assert!(plain.split('"').step_by(2).all(|outside| !outside.contains("x-x")), "{graphs}");
}

#[test]
fn a_long_list_is_written_once() {
    let words = Vec::from_iter((0..200).map(|n| format!("word{n}"))).join(" | ");
    let uses = Vec::from_iter((0..200).map(|n| format!("k{n} name name"))).join(" | ");
    let page = report(&[("g.bnf", &format!("s -> {uses}\nname -> {words}\n"))], &[]);
    // 400 states shift it.
    assert!(page.matches("word150").count() < 12);
    assert!(page.contains("Too large to draw"));
    check_links(&page);
}

#[test]
fn random_grammars_are_drawn() {
    let (folder, mut drawn) = (Folder::with(&[]), 0);
    for seed in 0..60 {
        let text =
            RandomGrammar::new(seed, Features { precedence: true, error_rules: true }).text();
        let output = folder.run_with_input(&["report", "-"], &text);
        if !output.stderr.contains("error: `n0` is unproductive") {
            let page = output.success();
            check_links(&page);
            assert!(!page.contains("NaN"), "{text}");
            drawn += page.matches("LALR(1) automaton").count();
        }
    }
    assert!(drawn > 30, "{drawn}");
}

#[test]
fn graphs_that_trip_the_layout_crate_are_drawn() {
    let coinciding = "a -> a | z c |\nb -> z x f | y\nc -> | y b d\nd -> y c x | f y x | e\n\
                      e -> x y f | c | z f\nf -> e x a | a\n";
    assert!(report(&[("g.bnf", coinciding)], &[]).contains("LALR(1) automaton"));
    let crowded = "%x X\n%%\n^b.[ab]c*(b.|b.)?/cb ;\n";
    assert_eq!(report(&[("s.l", crowded)], &[]).matches("aria-label").count(), 2);
}

#[test]
fn a_long_rule_is_shown_around_its_dot() {
    let text = report(&[("g.bnf", &format!("s -> {}", "a ".repeat(2000)))], &["--format", "text"]);
    assert!(text.contains(&format!("s -> … {0}• {0}…\n", "a ".repeat(60))));
    assert!(text.len() < 1_000_000);
}

#[test]
fn faults_leave_no_file() {
    let folder = Folder::with(&[GRAMMAR, ("bad.l", "%%\n[a ;\n")]);
    assert!(folder.run(&["report", "g.y", "bad.l", "-o", "r.html"]).failure(1).contains("bad.l:2"));
    assert!(!folder.path("r.html").exists());
    assert!(folder.run(&["report", "g.y", "-o", "g.y"]).failure(2).contains("is an input"));
    let no_scanner = folder.run(&["report", "g.y", "--format", "dot", "--graph", "dfa"]);
    assert!(no_scanner.failure(2).contains("needs a scanner"));
    assert!(folder.run(&["report", "g.y", "--graph", "lr"]).failure(2).contains("--format dot"));
    assert_eq!(folder.run(&["report", "g.y", "--lr-type", "slr", "-o", "r.html"]).success(), "");
    assert!(folder.read("r.html").contains("SLR(1) states"));
}
