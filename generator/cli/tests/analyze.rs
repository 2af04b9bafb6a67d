//! `anoa analyze`.

mod common;
mod definitions;

use anoa_test_support::grammars::{self, Features, RandomGrammar};
use common::{Folder, Output, anoa};
use definitions::{Item, Naive, Names, State, merged};
use expect_test::expect;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const LISTS: &str = "list -> item more\nmore -> , item more | ε\nitem -> word | [ list ]\n";

fn analyze(name: &str, grammar: &str, flags: &[&str]) -> Output {
    anoa(&[(name, grammar)], &[&["analyze", name], flags].concat())
}

fn findings(name: &str, grammar: &str, flags: &[&str]) -> Value {
    analyze(name, grammar, &[flags, &["--format", "json"]].concat()).json()
}

#[test]
fn overview() {
    expect![[r#"
        Rules

             rule                 predicted by
          -  -------------------  ------------
          1  list -> item more    word [
          2  more -> , item more  ,
          3  more -> ε            ] $end
          4  item -> word         word
          5  item -> [ list ]     [

        Nonterminals

          nullable      more
          unreachable   (none)
          unproductive  (none)
          useless       (none)

        Sets

                FIRST   FOLLOW
          ----  ------  --------
          list  word [  ] $end
          more  ,       ] $end
          item  word [  , ] $end

        LL(1) table

                ,  word  [  ]  $end
          ----  -  ----  -  -  ----
          list     1     1
          more  2           3  3
          item     4     5

        Classes

          LL(1)    yes
          LR(0)    no   conflicts in 2 states
          SLR(1)   yes
          LALR(1)  yes
          LR(1)    yes
    "#]]
    .assert_eq(&analyze("g.bnf", LISTS, &[]).success());
}

#[test]
fn every_cause_of_a_clash() {
    let grammar = "\
top    -> prefix | maybe m | twice t | hidden
prefix -> p q | p r
maybe  -> m | ε
twice  -> blank | ε
hidden -> blank again h | z
again  -> hidden
blank  -> ε
";
    let text = analyze("g.bnf", grammar, &[]).success();
    expect![[r#"
        LL(1) clashes

          FIRST/FIRST in prefix, on p
            rule 5  prefix ⇒ p q
            rule 6  prefix ⇒ p r
            Two rules can begin with the token. `anoa transform --to left-factored` puts off the choice behind a common prefix.

          FIRST/FOLLOW in maybe, on m
            rule 7  maybe ⇒ m
            rule 8  maybe ⇒ ε
            FOLLOW  top $end ⇒ maybe m $end
            One rule can begin with the token; another can be empty, and the token can follow.

          FOLLOW/FOLLOW in twice, on t
            rule 9   twice ⇒ blank ⇒ ε
            rule 10  twice ⇒ ε
            FOLLOW   top $end ⇒ twice t $end
            Two rules can both be empty, so the grammar is ambiguous.

          Left recursion in hidden, on z
            rule 11  hidden ⇒ blank again h ⇒ again h ⇒ hidden h
            rule 12  hidden ⇒ z
            A rule leads back to its own nonterminal before a token is read. `anoa transform --to no-left-recursion` rewrites that.

        Classes

          LL(1)    no  4 cells with more than one rule
          LR(0)    no  conflicts in 3 states
          SLR(1)   no  4 shift/reduce conflicts, 2 reduce/reduce conflicts
          LALR(1)  no  4 shift/reduce conflicts, 1 reduce/reduce conflict
          LR(1)    no  the shift/reduce conflicts of LALR(1) remain
    "#]].assert_eq(&text[text.find("LL(1) clashes").unwrap()..]);
    let found = findings("g.bnf", grammar, &[]);
    let causes = found["ll1_clashes"].as_array().unwrap().iter().map(|clash| &clash["cause"]);
    assert!(causes.eq(["first-first", "first-follow", "follow-follow", "left-recursion"].iter()));
}

#[test]
fn item_sets_and_a_table_with_a_conflict() {
    let text = analyze("g.bnf", "e -> e ^ e | n\n", &["--lr-type", "canonical-lr"]).success();
    expect![[r#"
        Rules

          0  $accept -> e $end
          1  e -> e ^ e
          2  e -> n

        LR(1) item sets

          State 0
            $accept -> • e $end
            e -> • e ^ e         [^ $end]
            e -> • n             [^ $end]

          State 1
            e -> n •  [^ $end]

          State 2
            $accept -> e • $end
            e -> e • ^ e         [^ $end]

          State 3
            $accept -> e $end •

          State 4
            e -> e ^ • e  [^ $end]
            e -> • e ^ e  [^ $end]
            e -> • n      [^ $end]

          State 5
            e -> e • ^ e  [^ $end]
            e -> e ^ e •  [^ $end]

        LR(1) ACTION and GOTO

             ^      n   $end  e
          -  -----  --  ----  -
          0         s1        2
          1  r2         r2
          2  s4         acc
          3
          4         s1        5
          5  s4/r1      r1

          6 states, 1 shift/reduce conflict
    "#]]
    .assert_eq(&text);
}

#[test]
fn precedence_settles_the_table_but_not_the_classes() {
    // `%left` cuts off the states after the second `'x'`.
    let grammar = "%nonassoc '<'\n%left 'x'\n%%\ns: e | e 'x' | 'x' 'x' 'y';\ne: e '<' e | 'x';";
    let text = analyze("g.y", grammar, &["--lr-type", "lalr"]).success();
    expect![[r#"
        LALR(1) item sets

          State 0
            $accept: • s $end
            s: • e             [$end]
            s: • e 'x'         [$end]
            s: • 'x' 'x' 'y'   [$end]
            e: • e '<' e       ['<' 'x' $end]
            e: • 'x'           ['<' 'x' $end]

          State 1
            s: 'x' • 'x' 'y'  [$end]
            e: 'x' •          ['<' 'x' $end]

          State 2
            $accept: s • $end

          State 3
            s: e •        [$end]
            s: e • 'x'    [$end]
            e: e • '<' e  ['<' 'x' $end]

          State 4
            $accept: s $end •

          State 5
            e: e '<' • e  ['<' 'x' $end]
            e: • e '<' e  ['<' 'x' $end]
            e: • 'x'      ['<' 'x' $end]

          State 6
            s: e 'x' •  [$end]

          State 7
            e: 'x' •  ['<' 'x' $end]

          State 8
            e: e • '<' e  ['<' 'x' $end]
            e: e '<' e •  ['<' 'x' $end]

        LALR(1) ACTION and GOTO

             '<'  'x'  'y'  $end  s  e
          -  ---  ---  ---  ----  -  -
          0       s1              2  3
          1  r5   r5        r5
          2                 acc
          3  s5   s6        r1
          4
          5       s7                 8
          6                 r2
          7  r5   r5        r5
          8  err  r4        r4

          9 states, no conflicts
    "#]]
    .assert_eq(&text[text.find("LALR(1) item sets").unwrap()..]);
    assert_eq!(findings("g.y", grammar, &[])["classes"]["lr1"], false);
}

#[test]
fn why_a_token_is_in_a_set() {
    expect![[r#"
        ] is not in FIRST(item)
        ] is in FOLLOW(item):
            list $end
          ⇒ item more $end           by list -> item more
          ⇒ [ list ] more $end       by item -> [ list ]
          ⇒ [ item more ] more $end  by list -> item more
          ⇒ [ item ] more $end       by more -> ε
    "#]]
    .assert_eq(&analyze("g.bnf", LISTS, &["--why", "item", "]"]).success());
    let yacc = "%token END 0\n%%\ns: sign '-' 'n';\nsign: %empty | '-';";
    expect![[r#"
        '-' is in FIRST(sign):
            sign
          ⇒ '-'   by sign: '-'
        '-' is in FOLLOW(sign):
            s $end
          ⇒ sign '-' 'n' $end  by s: sign '-' 'n'
    "#]]
    .assert_eq(&analyze("g.y", yacc, &["--why", "sign", "-"]).success());
    assert_eq!(findings("g.y", yacc, &[])["follow"]["s"], json!(["$end"]));
    expect![[r#"
        error: the grammar has no nonterminal `itme`; did you mean `item`?

    "#]]
    .assert_eq(&analyze("g.bnf", LISTS, &["--why", "itme", ","]).failure(2));
}

#[test]
fn a_long_derivation_is_cut_short() {
    let chain: String = (0..2000).map(|n| format!("n{n} -> n{}\n", n + 1)).collect();
    let grammar = format!("s -> n0 y\n{chain}n2000 -> x\n");
    let why = |symbol, token| findings("g.bnf", &grammar, &["--why", symbol, token])["why"].take();
    assert_eq!(why("n0", "x")["first"], json!([["n0"], ["x", null]]));
    assert_eq!(why("n2000", "y")["follow"], json!([["s", "$end"], [null, "n2000", "y", null]]));
}

#[test]
fn useless_symbols() {
    let grammar = "s -> a | loop beside\nloop -> b loop\nbeside -> c\napart -> d s | ε\n";
    let found = findings("g.bnf", grammar, &[]);
    assert_eq!(found["unreachable"], json!(["apart"]));
    assert_eq!(found["unproductive"], json!(["loop"]));
    assert_eq!(found["useless"], json!(["apart", "beside", "loop"]));
    assert_eq!(found["nullable"], json!(["apart"]));
    assert_eq!(found["first"], json!({"s": ["a"], "loop": [], "beside": ["c"], "apart": ["d"]}));
    assert_eq!(found["follow"], json!({"s": ["$end"], "loop": [], "beside": [], "apart": []}));
    assert!(analyze("g.bnf", "s -> s a\n", &[]).failure(1).contains("derives no sentence"));
}

#[test]
fn lr1_where_lalr_merges_too_much() {
    let grammar = "s -> l one l | l two r | r one r | r two l\none -> x\ntwo -> x\n";
    let classes = json!({"ll1": false, "lr0": false, "slr1": false, "lalr1": false, "lr1": true});
    assert_eq!(findings("g.bnf", grammar, &[])["classes"], classes);
}

#[test]
fn wide_characters_line_up_and_wide_tables_become_lists() {
    let text = analyze("g.bnf", "文 -> 名詞 verb\nverb -> 走る\n", &[]).success();
    assert!(text.contains("  文    名詞   $end\n  verb  走る   $end\n"), "{text}");
    let words = Vec::from_iter((0..40).map(|n| format!("w{n}")));
    let text = analyze("g.bnf", &format!("s -> w\nw -> {}\n", words.join(" | ")), &[]).success();
    assert!(text.contains(&format!("  s  1     {}\n  w  2     w0\n", words.join(" "))), "{text}");
}

#[test]
fn random_grammars_agree_with_the_definitions() {
    let (folder, mut verdicts) = (Folder::with(&[]), BTreeSet::new());
    for seed in 0..400 {
        let text = RandomGrammar::new(seed, Features::default()).text();
        let Some((grammar, _)) = grammars::load(&text) else { continue };
        let rules = grammar.rules.values().map(|rule| {
            (grammar.name(rule.lhs), rule.rhs.iter().map(|&symbol| grammar.name(symbol)).collect())
        });
        let naive = Naive::new(rules.collect());
        let canonical = naive.canonical();
        let lalr = merged(&canonical);
        let (lr_type, states) = [("lalr", &lalr), ("canonical-lr", &canonical)][seed as usize % 2];
        folder.write("g.y", &text);
        let found =
            folder.run(&["analyze", "g.y", "--lr-type", lr_type, "--format", "json"]).json();

        for name in naive.first.keys().filter(|name| *name != "$accept") {
            assert_eq!(found["first"][name], json!(naive.first[name]), "{text}");
            assert_eq!(found["follow"][name], json!(naive.follow[name]), "{text}");
            assert_eq!(words(&found["nullable"]).contains(name), naive.nullable.contains(name));
        }
        for rule in 0..naive.rules.len() {
            assert_eq!(found["rules"][rule]["predict"], json!(naive.predict(rule)), "{text}");
        }
        let own = |item: &Item| Names::from([item.2.clone()]);
        let follow = |item: &Item| naive.follow[&naive.rules[item.0].0].clone();
        let any = |_: &Item| ["'a'", "'b'", "'c'", "'d'", "$end"].map(String::from).into();
        let classes = json!({
            "ll1": naive.is_ll1(),
            "lr0": naive.is_deterministic(&lalr, any),
            "slr1": naive.is_deterministic(&lalr, follow),
            "lalr1": naive.is_deterministic(&lalr, own),
            "lr1": naive.is_deterministic(&canonical, own),
        });
        assert_eq!(found["classes"], classes, "{text}");
        verdicts.insert(classes.to_string());
        assert_eq!(&BTreeSet::from_iter(each(&found["states"]).map(state)), states, "{text}");
        each(&found["ll1_clashes"]).for_each(|clash| check_clash(&naive, clash));
    }
    assert!(verdicts.len() >= 6, "{verdicts:?}");
}

/// Each derivation is one, and ends in what it is meant to show.
fn check_clash(naive: &Naive, clash: &Value) {
    let (nonterminal, tokens) = (clash["nonterminal"].as_str().unwrap(), words(&clash["tokens"]));
    for (index, derivation) in each(&clash["derivations"]).enumerate() {
        let forms = Vec::from_iter(each(derivation).map(words));
        assert!(forms.windows(2).all(|pair| naive.is_step(&pair[0], &pair[1])), "{clash}");
        let last = &forms[forms.len() - 1];
        let is_shown = match clash["rules"][index].as_u64() {
            Some(rule) => {
                forms[1] == naive.rules[rule as usize].1
                    && last.first().is_none_or(|head| head == nonterminal || tokens.contains(head))
            }
            None => {
                forms[0] == naive.rules[0].1
                    && last.windows(2).any(|it| it[0] == nonterminal && tokens.contains(&it[1]))
            }
        };
        assert!(is_shown, "{clash}");
    }
}

fn state(state: &Value) -> State {
    let items = each(&state["items"]).flat_map(|item| {
        let [rule, dot] = ["rule", "dot"].map(|key| item[key].as_u64().unwrap() as usize);
        let lookaheads = if rule == 0 { vec![String::new()] } else { words(&item["lookahead"]) };
        lookaheads.into_iter().map(move |token| (rule, dot, token))
    });
    items.collect()
}

fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn words(list: &Value) -> Vec<String> {
    each(list).map(|word| word.as_str().unwrap().to_owned()).collect()
}
