//! What is said about conflicts, and whether the examples are true.

use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::source::Severity;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, LrType, Symbol};
use anoa_parser::conflicts::{self, Choice, Derivation, Example, ExampleKind, Group};
use anoa_parser::lr::{self, StateId, Table};
use anoa_test_support::grammars::{Features, RandomGrammar, load};
use expect_test::{Expect, expect};

fn review(text: &str) -> Run {
    let mut run = Run::new(Limits::default());
    let file = run.add_file("g.y", text.as_bytes()).unwrap();
    let loaded = run.load_grammar(file, Language::Rust).expect(text);
    let (grammar, settings) = (run.reduce(&loaded.grammar).unwrap(), &loaded.spec.settings);
    let table = run.table(&grammar, settings).unwrap();
    conflicts::report(&grammar, &table, settings, &run.limits, &mut run.diagnostics);
    run
}

#[track_caller]
fn check(severity: Severity, text: &str, expected: Expect) {
    let run = review(text);
    assert_eq!(run.diagnostics.sorted().iter().map(|it| it.severity).max(), Some(severity));
    expected.assert_eq(&run.diagnostics.render(&run.sources));
}

#[track_caller]
fn warns(text: &str, expected: Expect) {
    check(Severity::Warning, text, expected);
}

#[track_caller]
fn fails(text: &str, expected: Expect) {
    check(Severity::Error, text, expected);
}

#[track_caller]
fn is_silent(text: &str) {
    let run = review(text);
    assert_eq!(run.diagnostics.render(&run.sources), "");
}

const DANGLING_ELSE: &str = "%%\nstmt: IF stmt\n    | IF stmt ELSE stmt\n    | 'x';";
const LALR_ONLY: &str = "%%\ns: 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e';\nx: 'c';\ny: 'c';";

#[test]
fn the_dangling_else_has_two_readings() {
    warns(
        &format!("%token IF ELSE\n{DANGLING_ELSE}"),
        expect![[r#"
        warning: shift/reduce conflict on `ELSE`
          ┌─ g.y:3:7
          │
        3 │ stmt: IF stmt
          │       ^^^^^^^ `stmt` could end here, before `ELSE`
        4 │     | IF stmt ELSE stmt
          │       ----------------- the parser shifts `ELSE` to go on with this rule
          │
          = the grammar is ambiguous: this has two readings
                      IF IF stmt • ELSE stmt
              shift:  [stmt: IF [stmt: IF stmt • ELSE stmt]]
              reduce: [stmt: IF [stmt: IF stmt •] ELSE stmt]
          = help: to keep the shift, declare
              %precedence IF
              %precedence ELSE
            the later line binds tighter, so the opposite order would reduce

    "#]],
    );
    is_silent(&format!("%precedence IF\n%precedence ELSE\n{DANGLING_ELSE}"));
}

#[test]
fn operators_without_precedence_are_one_group() {
    warns(
        "%%\ne: e '+' e\n | e '*' e\n | '!' e\n | 'n';",
        expect![[r#"
        warning: 6 shift/reduce conflicts on `'+'` and `'*'`
          ┌─ g.y:2:4
          │
        2 │ e: e '+' e
          │    ^^^^^^^
          │    │
          │    `e` could end here, before `'+'`
          │    the parser shifts `'+'` to go on with this rule
        3 │  | e '*' e
          │    ------- likewise here
        4 │  | '!' e
          │    ----- likewise here
          │
          = the grammar is ambiguous: this has two readings
                      e '+' e • '+' e
              shift:  [e: e '+' [e: e • '+' e]]
              reduce: [e: [e: e '+' e •] '+' e]
          = help: to say how the operators group, declare
              %precedence '!'
              %left '+' '*'
            with a line for each level, the loosest first; `%right` groups to the right

    "#]],
    );
    is_silent("%precedence '!'\n%left '+' '*'\n%%\ne: e '+' e | e '*' e | '!' e | 'n';");
}

#[test]
fn half_a_precedence_asks_for_the_other_half() {
    warns(
        &format!("%token IF\n%precedence ELSE\n{DANGLING_ELSE}"),
        expect![[r#"
        warning: shift/reduce conflict on `ELSE`
          ┌─ g.y:4:7
          │
        4 │ stmt: IF stmt
          │       ^^^^^^^ `stmt` could end here, before `ELSE`
        5 │     | IF stmt ELSE stmt
          │       ----------------- the parser shifts `ELSE` to go on with this rule
          │
          = the grammar is ambiguous: this has two readings
                      IF IF stmt • ELSE stmt
              shift:  [stmt: IF [stmt: IF stmt • ELSE stmt]]
              reduce: [stmt: IF [stmt: IF stmt •] ELSE stmt]
          = help: to keep the shift, declare
              %precedence IF
            on a line before that of `ELSE`; on a later line, it makes the parser reduce

    "#]],
    );
    warns(
        "%precedence '+'\n%%\ne: e '+' e | 'n';",
        expect![[r#"
        warning: shift/reduce conflict on `'+'`
          ┌─ g.y:3:4
          │
        3 │ e: e '+' e | 'n';
          │    ^^^^^^^
          │    │
          │    `e` could end here, before `'+'`
          │    the parser shifts `'+'` to go on with this rule
          │
          = the grammar is ambiguous: this has two readings
                      e '+' e • '+' e
              shift:  [e: e '+' [e: e • '+' e]]
              reduce: [e: [e: e '+' e •] '+' e]
          = help: `%precedence` leaves a tie open: declare `'+'` with `%left` to reduce, or `%right` to shift

    "#]],
    );
}

#[test]
fn a_rule_without_a_token_needs_prec() {
    warns(
        "%%\ne: e e | 'n';",
        expect![[r#"
        warning: shift/reduce conflict on `'n'`
          ┌─ g.y:2:4
          │
        2 │ e: e e | 'n';
          │    ^^^   --- the parser shifts `'n'` to go on with this rule
          │    │      
          │    `e` could end here, before `'n'`
          │
          = the grammar is ambiguous: this has two readings
                      e e • 'n'
              shift:  [e: e [e: e [e: • 'n']]]
              reduce: [e: [e: e e •] [e: 'n']]
          = help: to keep the shift, write `%prec END_OF_E` in `e: e e`, and declare
              %precedence END_OF_E
              %precedence 'n'
            the later line binds tighter, so the opposite order would reduce

    "#]],
    );
    is_silent("%precedence END_OF_E\n%precedence 'n'\n%%\ne: e e %prec END_OF_E | 'n';");
}

#[test]
fn two_reductions_of_one_sentence() {
    warns(
        "%%\ns: name | type;\nname: 'i' | 'j';\ntype: 'i' | 'j';",
        expect![[r#"
        warning: 2 reduce/reduce conflicts on the end of input
          ┌─ g.y:4:7
          │
        3 │ name: 'i' | 'j';
          │       --- the parser reduces to `name`, as the earlier rule
        4 │ type: 'i' | 'j';
          │       ^^^   --- likewise here
          │       │      
          │       `type` could also end here, before the end of input
          │
          = the grammar is ambiguous: this has two readings
                      'i' •
              taken:  [s: name: 'i' •]
              lost:   [s: type: 'i' •]
          = help: precedence cannot choose between reductions; change the rules so that only one reading remains

    "#]],
    );
}

#[test]
fn too_little_lookahead_shows_two_sentences() {
    let rules = "%%\ns: a ',' 'x' | b ',' 'y';\na: 'i';\nb: 'i';";
    warns(
        rules,
        expect![[r#"
            warning: reduce/reduce conflict on `','`
              ┌─ g.y:4:4
              │
            3 │ a: 'i';
              │    --- the parser reduces to `a`, as the earlier rule
            4 │ b: 'i';
              │    ^^^ `b` could also end here, before `','`
              │
              = these look the same up to the token after the `•`
                  taken:  'i' • ',' 'x'
                          [s: [a: 'i' •] ',' 'x']
                  lost:   'i' • ',' 'y'
                          [s: [b: 'i' •] ',' 'y']
              = help: if later tokens tell the readings apart, put off the choice: try `%inline a b`
              = help: or add `%glr-parser`, and the parser follows both

        "#]],
    );
    is_silent(&format!("%inline a b\n{rules}"));
}

#[test]
fn a_mid_rule_action_forces_an_early_choice() {
    warns(
        "%%\ns: 'a' { start(); } 'b' 'c'\n | 'a' 'b' 'd';",
        expect![[r#"
            warning: shift/reduce conflict on `'b'`
              ┌─ g.y:2:8
              │
            2 │ s: 'a' { start(); } 'b' 'c'
              │        ^^^^^^^^^^^^ this action could run before `'b'`
            3 │  | 'a' 'b' 'd';
              │    ----------- the parser shifts `'b'` to go on with this rule
              │
              = these look the same up to the token after the `•`
                  shift:  'a' • 'b' 'd'
                          [s: 'a' • 'b' 'd']
                  reduce: 'a' • 'b' 'c'
                          [s: 'a' [{action@2:8}: •] 'b' 'c']
              = help: if later tokens tell the readings apart, put off the choice: move the mid-rule action further right
              = help: or add `%glr-parser`, and the parser follows both

        "#]],
    );
}

#[test]
fn a_stronger_construction_is_named() {
    warns(
        LALR_ONLY,
        expect![[r#"
        warning: 2 reduce/reduce conflicts on `'d'` and `'e'`
          ┌─ g.y:4:4
          │
        3 │ x: 'c';
          │    --- the parser reduces to `x`, as the earlier rule
        4 │ y: 'c';
          │    ^^^ `y` could also end here, before `'d'`
          │
          = these come to the same state at the `•`
              taken:  'a' 'c' • 'd'
                      [s: 'a' [x: 'c' •] 'd']
              lost:   'b' 'c' • 'd'
                      [s: 'b' [y: 'c' •] 'd']
          = help: the grammar is not at fault: this table merges states that differ; `%define lr.type ielr` keeps them apart

    "#]],
    );
    is_silent(&format!("%define lr.type ielr\n{LALR_ONLY}"));
    warns(
        "%define lr.type slr\n%%\ns: l '=' r | r;\nl: '*' r | 'i';\nr: l;",
        expect![[r#"
            warning: shift/reduce conflict on `'='`
              ┌─ g.y:5:4
              │
            3 │ s: l '=' r | r;
              │    ------- the parser shifts `'='` to go on with this rule
            4 │ l: '*' r | 'i';
            5 │ r: l;
              │    ^ `r` could end here, before `'='`
              │
              = this kind of table reduces before `'='` also where the token cannot follow
              = help: `%define lr.type lalr` removes this conflict

        "#]],
    );
}

#[test]
fn expected_conflicts_are_silent_but_can_be_explained() {
    let text = format!("%token IF ELSE\n%expect 1\n{DANGLING_ELSE}");
    is_silent(&text);
    let (grammar, _, groups) = explain(&text, LrType::Lalr).unwrap();
    let sentence = groups[0].example.as_ref().unwrap().derivations[0].sentence(&grammar);
    assert_eq!(sentence, "IF IF stmt • ELSE stmt");
}

#[test]
fn a_wrong_expectation_is_an_error() {
    fails(
        "%expect 2\n%%\ns: 'a';",
        expect![[r#"
        error: the grammar has 0 shift/reduce conflicts, but expects 2
          ┌─ g.y:1:1
          │
        1 │ %expect 2
          │ ^^^^^^^^^
          │
          = help: write `%expect 0`

    "#]],
    );
    // The shift/reduce conflict is covered, so only the other is shown.
    fails(
        "%expect 1\n%%\ne: e '+' e | 'n' | n;\nn: 'n';",
        expect![[r#"
        error: the grammar has 2 reduce/reduce conflicts, but expects 0
          ┌─ g.y:1:1
          │
        1 │ %expect 1
          │ ^^^^^^^^^ without `%expect-rr`, this allows no reduce/reduce conflict
          │
          = help: fix what is new, or accept it with `%expect-rr 2`

        warning: 2 reduce/reduce conflicts on the end of input and `'+'`
          ┌─ g.y:4:4
          │
        3 │ e: e '+' e | 'n' | n;
          │              --- the parser reduces to `e`, as the earlier rule
        4 │ n: 'n';
          │    ^^^ `n` could also end here, before `'+'`
          │
          = the grammar is ambiguous: this has two readings
                      'n' •
              taken:  [e: 'n' •]
              lost:   [e: n: 'n' •]
          = help: precedence cannot choose between reductions; change the rules so that only one reading remains

    "#]],
    );
}

#[test]
fn an_alternative_expects_the_sum_of_its_rules() {
    is_silent("%%\ne: '-' 'k'? e %expect 2 | e '!' | 'n';");
    is_silent("%%\ns: a | b | b '!';\na: 'i' %expect-rr 1;\nb: 'i';");
    fails(
        "%expect 1\n%%\ne: e '+' e %expect 0 | 'n';",
        expect![[r#"
        warning: shift/reduce conflict on `'+'`
          ┌─ g.y:3:4
          │
        3 │ e: e '+' e %expect 0 | 'n';
          │    ^^^^^^^^^^^^^^^^^
          │    │
          │    `e` could end here, before `'+'`
          │    the parser shifts `'+'` to go on with this rule
          │
          = the grammar is ambiguous: this has two readings
                      e '+' e • '+' e
              shift:  [e: e '+' [e: e • '+' e]]
              reduce: [e: [e: e '+' e •] '+' e]
          = help: to say how the operators group, declare
              %left '+'
            with a line for each level, the loosest first; `%right` groups to the right

        error: this rule has 1 shift/reduce conflict, but expects 0
          ┌─ g.y:3:12
          │
        3 │ e: e '+' e %expect 0 | 'n';
          │            ^^^^^^^^^
          │
          = help: fix what is new, or accept it with `%expect 1`

    "#]],
    );
}

#[test]
fn idle_precedence() {
    let rules = "%%\ne: e '+' e | '-' e %prec NEG | '(' e ')' | 'n';";
    warns(
        &format!("%left '+'\n%right NEG\n%left '(' ')'\n{rules}"),
        expect![[r#"
            warning: the precedence of `'('` and `')'` never decides anything
              ┌─ g.y:3:7
              │
            3 │ %left '(' ')'
              │       ^^^ ---
              │
              = help: no conflict depends on it; `%token` declares a token without a precedence

        "#]],
    );
}

#[test]
fn the_search_ends_on_a_grammar_built_to_exhaust_it() {
    // Palindromes are unambiguous, and no lookahead is enough for them.
    let rules = ('a'..='z').map(|c| format!("| '{c}' s '{c}' "));
    let chain = (0..2000).map(|n| format!("n{n}: n{};\n", n + 1));
    let text = format!(
        "%%\ns: n0 {};\n{}n2000: %empty;",
        String::from_iter(rules),
        String::from_iter(chain)
    );
    let (_, table, groups) = explain(&text, LrType::Lalr).unwrap();
    assert_eq!(groups.iter().map(|it| it.choices.len()).sum::<usize>(), table.conflicts.len());
    assert!(groups.iter().flat_map(|it| &it.example).all(|it| it.kind != ExampleKind::Ambiguous));
}

#[test]
fn examples_of_random_grammars_are_true() {
    let (mut groups_seen, mut kinds) = (0, [0; 3]);
    for seed in 0..300 {
        let features = Features { precedence: seed % 3 == 0, error_rules: seed % 5 == 0 };
        let text = RandomGrammar::new(seed, features).text();
        let lr_type =
            [LrType::Lalr, LrType::Lalr, LrType::Canonical, LrType::Slr][seed as usize % 4];
        let Some((grammar, table, groups)) = explain(&text, lr_type) else { continue };
        assert_eq!(
            groups.iter().map(|group| group.choices.len()).sum::<usize>(),
            table.shift_reduce_conflicts() + table.reduce_reduce_conflicts(),
        );
        for group in groups.iter().filter(|group| group.removed_by != Some(LrType::Lalr)) {
            groups_seen += 1;
            let Some(example) = &group.example else {
                // Precedence can cut off the states in which the token follows.
                assert!(features.precedence, "no example for {group:?} of\n{text}");
                continue;
            };
            kinds[example.kind as usize] += 1;
            verify(&grammar, &table, group.choices[0], example, &text);
        }
    }
    assert!(kinds[0] * 2 > groups_seen && kinds[1] > 10, "{kinds:?} of {groups_seen}");
}

fn explain(text: &str, lr_type: LrType) -> Option<(Grammar, Table, Vec<Group>)> {
    let ((grammar, mut settings), limits) = (load(text)?, Limits::default());
    settings.lr_type = lr_type;
    let table = Table::new(&grammar, lr::build(&grammar, lr_type, &limits).unwrap(), &settings);
    let groups = conflicts::explain(&grammar, &table, &settings, &limits);
    Some((grammar, table, groups))
}

fn verify(grammar: &Grammar, table: &Table, choice: Choice, example: &Example, text: &str) {
    let context = format!("{choice:?} {example:?} of\n{text}");
    let [first, second] = &example.derivations;
    let mut prefixes = Vec::new();
    for (derivation, reduced) in [(first, choice.winner), (second, Some(choice.loser))] {
        let mut dots = Vec::new();
        verify_rules(grammar, derivation, &mut dots);
        let [dot] = dots[..] else { panic!("{context}") };
        match reduced {
            Some(rule) => assert!(dot.rule == rule && dot.next(grammar).is_none(), "{context}"),
            None => assert_eq!(dot.next(grammar), Some(choice.token.into()), "{context}"),
        }

        let leaves = derivation.leaves();
        let prefix: Vec<Symbol> = leaves.iter().map_while(|&leaf| leaf).collect();
        match leaves.get(prefix.len() + 1) {
            Some(&next) => assert_eq!(next, Some(choice.token.into()), "{context}"),
            None => assert_eq!(example.kind, ExampleKind::Ambiguous, "{context}"),
        }
        let (states, root) = (&table.automaton.states, derivation.symbol(grammar).unwrap());
        let leads_to_the_conflict = |from: StateId| {
            let begins = states[from].successor(root).is_some() || from == StateId(0);
            let end = prefix.iter().try_fold(from, |at, &symbol| states[at].successor(symbol));
            begins && end == Some(choice.state)
        };
        assert!(states.ids().any(leads_to_the_conflict), "{context}");
        prefixes.push(prefix);
    }
    assert!(example.kind == ExampleKind::Separate || prefixes[0] == prefixes[1], "{context}");
    if example.kind == ExampleKind::Ambiguous {
        assert_eq!(first.leaves(), second.leaves(), "{context}");
        assert_eq!(first.symbol(grammar), second.symbol(grammar), "{context}");
        let without_dot = |it: &Derivation| {
            format!("{it:?}").replace("Dot, ", "").replace(", Dot", "").replace("Dot", "")
        };
        assert_ne!(without_dot(first), without_dot(second), "{context}");
    }
}

/// Checks each node against its rule, and collects the items at dots.
fn verify_rules(grammar: &Grammar, derivation: &Derivation, dots: &mut Vec<lr::Item>) {
    let &Derivation::Rule(rule, ref children) = derivation else { return };
    let symbols: Vec<_> = children.iter().filter_map(|child| child.symbol(grammar)).collect();
    assert_eq!(symbols, grammar.rules[rule].rhs);
    for (dot, child) in (0..).zip(children) {
        dots.extend((*child == Derivation::Dot).then_some(lr::Item { rule, dot }));
        verify_rules(grammar, child, dots);
    }
}
