//! `anoa transform`. That random grammars keep their language is tested beside the algorithms.

mod common;

use common::{Folder, Output, anoa};
use expect_test::expect;

/// Also checks that anoa reads the result.
fn run(name: &str, grammar: &str, form: &str) -> Output {
    let folder = Folder::with(&[(name, grammar)]);
    let output = folder.run(&["transform", name, "--to", form]);
    if output.status == 0 {
        folder.write(name, &output.stdout);
        let again = folder.run(&["transform", name, "--to", "reduced"]);
        assert!(
            !again.stderr.contains("no rules") && !again.stderr.contains("as Rust:"),
            "{again:?}"
        );
        assert_eq!(again.success(), output.stdout);
    }
    output
}

/// The new grammar, then each warning with its place.
fn transform(name: &str, grammar: &str, form: &str) -> String {
    let Output { status, stdout, stderr } = run(name, grammar, form);
    assert_eq!(status, 0, "{stderr}");
    let lines = Vec::from_iter(stderr.lines());
    let warnings = lines.windows(2).filter(|pair| pair[0].starts_with("warning"));
    let warnings = warnings
        .map(|pair| format!("{} {}\n", pair[1].trim_start_matches([' ', '┌', '─']), pair[0]));
    stdout + &String::from_iter(warnings)
}

#[test]
fn the_forms_on_a_blackboard() {
    let grammar = "S -> S , I | I | U\nI -> M x | M x ( S ) | ε\nM -> m | ε\nU -> u U\n";
    let forms =
        ["reduced", "epsilon-free", "unit-free", "cnf", "left-factored", "no-left-recursion"];
    let results = forms.map(|form| format!("# {form}\n{}", run("g.bnf", grammar, form).success()));
    expect![[r#"
        # reduced
        S -> S , I | I
        I -> M x | M x ( S ) | ε
        M -> m | ε

        # epsilon-free
        S  -> S' | ε
        S' -> S' , I | S' , | , I | , | I
        I  -> M x | x | M x ( S' ) | M x ( ) | x ( S' ) | x ( )
        M  -> m

        # unit-free
        S -> S , I | M x | M x ( S ) | ε
        I -> M x | M x ( S ) | ε
        M -> m | ε

        # cnf
        S   -> S'' S' | T_, I | , | M T_x | x | M I' | T_x I'' | ε
        S'  -> T_, I | ,
        S'' -> S'' S' | T_, I | , | M T_x | x | M I' | T_x I''
        I   -> M T_x | x | M I' | T_x I''
        I'  -> T_x I''
        I'' -> T_( I_3
        I_3 -> S'' T_) | )
        M   -> m
        T_, -> ,
        T_x -> x
        T_( -> (
        T_) -> )

        # left-factored
        S  -> S , I | I
        I  -> M x I' | ε
        I' -> ε | ( S )
        M  -> m | ε

        # no-left-recursion
        S  -> I S'
        S' -> , I S' | ε
        I  -> M x | M x ( S ) | ε
        M  -> m | ε
    "#]]
    .assert_eq(&results.join("\n"));
}

#[test]
fn indirect_and_hidden_left_recursion() {
    let indirect = "<call> -> <value> ( )\n<value> -> <call> | name\n";
    expect![[r#"
        <call>   -> <value> ( )
        <value>  -> name <value'>
        <value'> -> ( ) <value'> | ε
    "#]]
    .assert_eq(&transform("g.bnf", indirect, "no-left-recursion"));
    expect![[r#"
        A  -> N' A x A' | y A'
        A' -> x A' | ε
        N' -> n
    "#]]
    .assert_eq(&transform("g.bnf", "A -> N A x | y\nN -> n | ε\n", "no-left-recursion"));
}

#[test]
fn ebnf_stays_ebnf() {
    let grammar = "row ::= '|' { cell '|' } | 'row'\ncell ::= [ \"it's\" ] '{'\n";
    expect![[r#"
        row    -> '|' row_1 | '|' | 'row'
        row_1  -> cell '|' row_1 | cell '|'
        cell   -> cell_1 '{' | '{'
        cell_1 -> it's
    "#]]
    .assert_eq(&transform("g.ebnf", grammar, "epsilon-free"));
    assert_eq!(transform("g.ebnf", grammar, "reduced"), grammar);
}

#[test]
fn actions_without_values_travel() {
    let grammar = r#"%token DIGIT
%expect 0
%%
sum : sum '+' { open(); } digit { print!("+"); } | digit ;
// Untouched.
digit : DIGIT /* one */ { print!("d"); }
%%
fn open() {}
"#;
    expect![[r#"
        %token DIGIT

        %%

        sum
            : digit sum_1
            ;

        sum_1
            : '+' { open(); } digit { print!("+"); } sum_1
            | %empty
            ;

        digit : DIGIT /* one */ { print!("d"); }
            ;

        %%
        fn open() {}
    "#]]
    .assert_eq(&transform("g.y", grammar, "no-left-recursion"));
}

#[test]
fn an_action_in_the_way_is_pointed_out() {
    let grammar = "%%\na : { f(); } a 'x' | b { g(); } ;\nb : 'y' | { h(); } ;\n";
    for (form, what) in
        [("no-left-recursion", "2:6 "), ("unit-free", "2:25 "), ("epsilon-free", "3:12 ")]
    {
        let result = transform("g.y", grammar, form);
        assert!(result.contains(&format!("{what}warning: because of this action")), "{result}");
    }
}

const TYPED: &str = "%token <i32> N
%type <i32> sum product atom
%left '+'
%%
sum : sum '+' sum { $1 + $3 } | product ;
product : atom[a] '*' product[b] { $a * $b } | atom ;
atom : N | '-' <i32>{ 0 }[zero] N { $zero - $N } ;
";

#[test]
fn values_are_kept_where_their_rule_is() {
    expect![[r#"
        %token <i32> N
        %type <i32> sum product atom
        %left '+'

        %%

        sum
            : sum '+' sum { $1 + $3 }
            | atom '*' product { $1 * $3 }
            | N
            | '-' <i32>{ 0 } N { $2 - $3 }
            ;

        product
            : atom '*' product { $1 * $3 }
            | N
            | '-' <i32>{ 0 } N { $2 - $3 }
            ;

        atom : N | '-' <i32>{ 0 }[zero] N { $zero - $N } ;
    "#]]
    .assert_eq(&transform("g.y", TYPED, "unit-free"));
}

#[test]
fn what_is_lost_is_said_at_its_place() {
    expect![[r#"
        %token <i32> N
        %type <i32> sum product atom
        %left '+'

        %%

        sum
            : product sum_1 { todo!() }
            ;

        sum_1
            : '+' sum sum_1
            | %empty
            ;

        product : atom[a] '*' product[b] { $a * $b } | atom ;

        atom : N | '-' <i32>{ 0 }[zero] N { $zero - $N } ;
        g.y:5:7 warning: the precedence of this rule cannot be kept
        g.y:5:20 warning: this action cannot be kept
        g.y:5:33 warning: the value of this rule cannot be kept
    "#]]
    .assert_eq(&transform("g.y", TYPED, "no-left-recursion"));
    let denied = anoa(&[("g.y", TYPED)], &["transform", "g.y", "--to", "cnf", "--deny-warnings"]);
    assert_eq!((denied.status, denied.stdout.as_str()), (1, ""));
}

#[test]
fn options_lists_and_parameters_are_written_out() {
    let grammar = "%token <u8> N
%type <usize> row unused
%type <X> boxed(X)
%%
row : boxed(N)[first] (',' N)* '!'? { $2.len() + usize::from($first) } ;
boxed(X) : '[' X ']' { $2 } ;
unused : N { 0 } ;
";
    expect![[r#"
        %token <u8> N
        %type <usize> row
        %type <u8> row_1
        %type <Vec<u8>> row_2

        %%

        row
            : row_1 { #[allow(unused_mut)] let mut part_2: Vec<u8> = vec![]; part_2.len() + usize::from($1) }
            | row_1 '!' { #[allow(unused_mut)] let mut part_2: Vec<u8> = vec![]; part_2.len() + usize::from($1) }
            | row_1 row_2 { $2.len() + usize::from($1) }
            | row_1 row_2 '!' { $2.len() + usize::from($1) }
            ;

        row_1
            : '[' N ']' { $2 }
            ;

        row_2
            : ',' N { vec![$2] }
            | row_2 ',' N { $1.push($3); $1 }
            ;
        g.y:7:1 warning: `unused` is unreachable
    "#]].assert_eq(&transform("g.y", grammar, "reduced"));
}

#[test]
fn actions_in_c() {
    let grammar = "%union { int n; }
%token <n> N
%type <n> e
%%
e : e '-' N { $$ = $1 - $3; } | N | '(' e[x] ')' { $$ = $x; } | '(' ')' { $$ = 0; } | '!' N { $$ = !$2; } ;
%token LATE ;
";
    expect![[r#"
        %union { int n; }
        %token <n> N
        %type <n> e
        %token LATE

        %%

        e
            : e '-' N { $$ = $1 - $3; }
            | N
            | '(' e_1
            | '!' N { $$ = !$2; }
            ;

        e_1
            : e ')'
            | ')'
            ;
        g.y:5:51 warning: this action cannot be kept
        g.y:5:74 warning: this action cannot be kept
        g.y:6:8 warning: the token `LATE` is unused
    "#]]
    .assert_eq(&transform("g.y", grammar, "left-factored"));
}

#[test]
fn an_explosion_is_refused() {
    let options = String::from_iter((0..40).map(|n| format!("o{n} -> x{n} | ε\n")));
    let grammar =
        format!("s ->{}\n{options}", String::from_iter((0..40).map(|n| format!(" o{n}"))));
    let stderr = run("g.bnf", &grammar, "epsilon-free").failure(1);
    assert!(
        stderr.contains("the `rules` limit is 50000") && stderr.contains("g.bnf:1:6"),
        "{stderr}"
    );
    assert!(run("g.bnf", &grammar, "cnf").success().len() < 50_000);
}

#[test]
fn what_steers_glr_and_trees_is_kept_or_warned_of() {
    let grammar = "%glr-parser\n%label \"100%\" u a b\n%%\ns : u | a 'y' %dprec 1 | b 'y' %dprec 2 %merge <f> ;\n\
        u : 'u' ;\na : 'x' %?{ ok } 'z' | u ;\nb : 'x' 'z' ;\n";
    expect![[r#"
        %glr-parser
        %label "100%" a b

        %%

        s
            : 'u'
            | a 'y' %dprec 1
            | b 'y' %dprec 2 %merge <f>
            ;

        a
            : 'x' %?{ ok } 'z'
            | 'u'
            ;

        b : 'x' 'z' ;
        g.y:1:1 warning: the new rules may have other readings
    "#]]
    .assert_eq(&transform("g.y", grammar, "unit-free"));
    let grammar = "%define parse.tree true\n%hide u v\n%%\ns : u | v[left] '+' %node sum ;\nu : 'u' ;\nv : 'v' ;\n";
    expect![[r#"
        %define parse.tree true
        %hide v

        %%

        s
            : 'u'
            | v '+' %node sum
            ;

        v : 'v' ;
        g.y:1:1 warning: the new rules make another tree
    "#]]
    .assert_eq(&transform("g.y", grammar, "unit-free"));
}
