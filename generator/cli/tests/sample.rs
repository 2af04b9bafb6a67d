//! `anoa sample`.

mod common;

use common::{Folder, anoa};
use expect_test::expect;

const LISTS: &str = "list -> [ ] | [ items ]\nitems -> item | items , item\nitem -> x | y | list\n";

/// Never refresh this: a seed keeps its sentences in every release.
#[test]
fn a_seed_keeps_its_sentences() {
    let sample =
        |seed| anoa(&[("g.bnf", LISTS)], &["sample", "g.bnf", "-n", "4", "--seed", seed]).success();
    expect![[r#"
        [ y , x , [ [ y ] , x ] , x ]
        [ ]
        [ ]
        [ [ y , y , x , [ [ ] , x ] , x ] ]
    "#]]
    .assert_eq(&sample("1"));
    assert_ne!(sample("1"), sample("2"));
}

#[test]
fn parse_accepts_every_line() {
    let awkward = r#"%token NUM "number" END 0
%nonassoc '<'
%%
s : e END | '\n' ' ' '\'' '\'' "else if" | 'e' "e" "NUM" '-' | error ;
e : e '<' e | NUM ;"#;
    let grammars = [
        ("g.y", awkward),
        ("g.bnf", "p -> a p a | b p b | ε"),
        ("g.ebnf", "s ::= { 's' | 'a b' | 'ε' }"),
    ];
    for (name, grammar) in grammars {
        let folder = Folder::with(&[(name, grammar)]);
        let lines = folder.run(&["sample", name, "-n", "12", "--cover"]).success();
        assert_eq!(lines.lines().count(), 12);
        for line in lines.lines() {
            folder.run(&["parse", name, "--tokens", line]).success();
        }
    }
}

#[test]
fn cover_uses_every_rule() {
    // By chance, a sentence would almost never get to the bottom.
    let ladder = String::from_iter((0..150).map(|n| format!("n{n} -> stop{n} | go n{}\n", n + 1)));
    let lines = anoa(&[("g.bnf", &ladder)], &["sample", "g.bnf", "--cover"]).success();
    for last in (0..150).map(|n| format!("stop{n}\n")).chain(["n150\n".into()]) {
        assert!(lines.contains(&last), "{last}");
    }
}

#[test]
fn sampling_always_ends() {
    let explosive = "s -> s s s s | t\nt -> s | ε | x";
    let lines = anoa(&[("g.bnf", explosive)], &["sample", "g.bnf", "-n", "200"]).success();
    assert!(lines.lines().count() == 200 && lines.lines().all(|line| line.len() < 300));

    let doubling = String::from_iter((0..80).map(|n| format!("n{n} -> n{0} n{0}\n", n + 1)));
    expect![[r#"
        error: no sentence can be made
          ┌─ g.bnf:1:1
          │
        1 │ n0 -> n1 n1
          │ ^^ its smallest tree has more than 100000 nodes

    "#]]
    .assert_eq(&anoa(&[("g.bnf", &doubling)], &["sample", "g.bnf"]).failure(1));
    let output =
        anoa(&[("g.bnf", &format!("s -> x | n0\n{doubling}"))], &["sample", "g.bnf", "--cover"]);
    assert!(output.stderr.contains("this rule is left out"));
    assert_eq!(output.success(), "x\n");
    assert!(
        anoa(&[("g.bnf", "s -> s x")], &["sample", "g.bnf"]).failure(1).contains("unproductive")
    );
}

#[test]
fn with_a_scanner_each_sentence_is_text_that_parses() {
    let grammar = "%token NAME STRING NEWLINE INDENT DEDENT\n%trivia NOTE\n%%\n\
                   line : \"if\" value NEWLINE INDENT line+ DEDENT | NAME '=' value+ NEWLINE ;\nvalue : NAME | STRING | '(' value ')' ;";
    let scanner = "%offside NEWLINE INDENT DEDENT\n%x TEXT\n%%\nif|[=()] { yytext }\n\\p{L}+ { NAME }\n#.* { NOTE }\n\\n { NEWLINE }\n\" \" ;\n\
                   \\\" { yy.begin(TEXT); }\n<TEXT>[^\"]+ ;\n<TEXT>\\\" { yy.begin(INITIAL); STRING }\n";
    let tight = [
        ("g.y", "%token N\n%%\ns : N | s '+' N ;"),
        ("g.l", "%%\n[0-9]+ { N }\n\"+\" { yytext }\n"),
    ];
    for (specs, wanted) in
        [([("g.y", grammar), ("g.l", scanner)], ["\n    ", "\"\""]), (tight, ["1+", "+11"])]
    {
        let (folder, mut all) = (Folder::with(&specs), String::new());
        for seed in 0..10 {
            let text = folder
                .run(&["sample", "g.l", "g.y", "-n", "1", "--seed", &seed.to_string()])
                .success();
            folder.run_with_input(&["parse", "g.l", "g.y", "-"], &text).success();
            all += &text;
        }
        assert!(wanted.iter().all(|part| all.contains(part)), "{all}");
    }
    for (rules, patterns, wanted) in [
        ("A B", "a/b { A }\nb { B }", "ab"),
        ("A B", "a { A }\n<<EOF>> { B }", "a"),
        ("A A | A A B", "a+ { A }\n\\t ;", "a\t"),
    ] {
        let (grammar, scanner) =
            (format!("%token A B\n%%\ns : {rules} ;"), format!("%%\n{patterns}\n"));
        let text =
            anoa(&[("g.y", &grammar), ("g.l", &scanner)], &["sample", "g.y", "g.l", "-n", "1"])
                .success();
        assert!(text.contains(wanted), "{text:?}");
    }
    let stderr =
        anoa(&[tight[0], ("g.l", "%%\n\"+\" { yytext }\n")], &["sample", "g.y", "g.l"]).failure(1);
    assert!(stderr.contains("that the scanner reads as `N`"), "{stderr}");
}
