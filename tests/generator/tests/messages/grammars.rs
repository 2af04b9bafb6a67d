use super::Verdict::{self, Generated, Refused};

fn check(name: &str, verdict: Verdict, grammars: &[&str]) {
    super::check(name, verdict, &Vec::from_iter(grammars.iter().map(|&grammar| (grammar, ""))));
}

#[test]
fn syntax() {
    check(
        "grammar-syntax",
        Refused,
        &[
            "%token A\n",
            "%token A\ns : A ;",
            "%tokn A\n%define lr.typ lalr\n%define lr.type glr\n%%\ns : 'a' ;",
            "%%\ns : 'a' { \"} ;",
            "%%\ns : 'ab' “b” '\\q' ;",
            "%%\ns : 'a' ) ;\nt : ( 'b' ;\nu : %empty 'c' ;",
            "%type <Vec<u8> s\n%%\ns : 'a' ;",
        ],
    );
}

#[test]
fn symbols() {
    check(
        "grammar-symbols",
        Refused,
        &[
            "%token NUMBER\n%%\ns : NUMBR other ;",
            "%token A\n%%\ns : A ;\nA : 'a' ;",
            "%start t\n%left 'a'\n%right 'a'\n%type <u8> s\n%type <u16> s\n%%\ns : 'a' ;",
            "%%\ns : s 'a' ;",
            "%%\ns : pair('a', 'b') s('c') separated('a') ;\npair(X) : X X ;",
            "%inline t\n%%\ns : t ;\nt : 'a' t | 'b' ;",
        ],
    );
}

#[test]
fn actions() {
    check(
        "grammar-actions",
        Refused,
        &[
            "%%\ns : 'a' { let = 3; } ;",
            "%token <i32> NUM\n%type <i32> s\n%%\ns : NUM { $2 } | '(' NUM { $1 + $NUN } | s s { $s } ;",
            "%token <i32> NUM\n%type <String> s\n%%\ns : NUM | %empty | 'a' {} ;",
            "%token <&str> NAME\n%parse-param { out: &mut impl Write }\n%%\ns : NAME { $$ = 1; yyterminate!() } ;",
            "%{\nlet x = 1;\n%}\n%param { int x }\n%%\ns : 'a' ;",
            "%start a b\n%type <u8> a\n%%\na : b { 1 } ;\nb : 'x' { yyaccept!(1) } ;",
        ],
    );
}

#[test]
fn what_only_c_can_mean() {
    check(
        "grammar-c",
        Refused,
        &[
            "%{\n#include <stdio.h>\n%}\n%%\ns : 'a' ;",
            "%union { n: i32 }\n%skeleton \"glr.c\"\n%%\ns : 'a' { $0; $<n>1; } ;",
        ],
    );
}

#[test]
fn recursive_descent() {
    check(
        "grammar-ll1",
        Refused,
        &[
            "%define parse.algorithm ll1\n%%\ns : x 'a' | y ;\nx : 'a' | %empty ;\ny : 'a' 'b' ;",
            "%define parse.algorithm ll1\n%left '+'\n%%\ne : e '+' e | 'n' | error ;",
            "%define parse.algorithm ll1\n%%\ns : t 'a' | 'b' ;\nt : s 'c' ;",
        ],
    );
}

#[test]
fn slips() {
    check(
        "grammar-slips",
        Generated,
        &[
            "%define lr.type ielr\n%define lr.type lalr\n%expect 1\n%expect 0\n%%\ns : 'a' ;",
            "%default-prec\n%no-default-prec\n%%\ns : %empty %empty | 'a' ;",
            "%define api.puer full\n%%\ns : 'a' ;",
            "%define parse.repair\n%define parse.repair true\n%token <u8> A\n%repair-value { 0 } A\n%repair-value { 1 } A\n%%\ns : A ;",
        ],
    );
}

#[test]
fn warnings() {
    check(
        "grammar-warnings",
        Generated,
        &[
            "%token UNUSED\n%%\ns : 'a' | loop ;\nloop : loop 'b' ;\nfar : 'c' ;\nnever(X) : X ;",
            "%locations\n%define api.pure full\n%token A 300\n%%\ns : A ;",
            "%token <u8> A\n%repair-value { 0 } A\n%lex-param { x: u8 }\n%%\ns : A %prec HIGH ;",
        ],
    );
}

#[test]
fn labels_and_trees() {
    let tree = "%define parse.tree true\n";
    super::check(
        "grammar-trees",
        Refused,
        &[
            ("%label \"a\" s\n%label \"b\" s\n%label \"\" 'a'\n%label \"c\" t\n%%\ns : 'a' ;".to_owned(), String::new()),
            ("%trivia C error\n%hide s C\n%define parse.repair-budget 5\n%%\ns : C | 'a' %node n ;".into(), String::new()),
            (format!("{tree}%define parse.algorithm ll1\n%inline i\n%label \"x\" i\n%%\ns : ('a' %node n) i ;\ni : 'b' %node m ;"), String::new()),
            (format!("{tree}%%\ns : 'a' ;"), String::new()),
            (format!("{tree}%%\ns : 'a' ;"), "%option stream\n%%\na { yy.include(\"b\", f()); 'a' }\n".into()),
            (format!("{tree}%token I D\n%trivia NL\n%%\ns : I D ;"), "%offside NL I D\n%%\n\\n { NL }\n".into()),
        ],
    );
}

#[test]
fn views_and_completion() {
    let (typed, scanner) =
        ("%define parse.tree typed\n%token N\n", "%%\n[a-z]+ { N }\n. { yytext }\n");
    let cases = [
        format!(
            "{typed}%hide pair\n%%\ns : N '(' N* ')' | '+' e ('-' e)? | pair* | '!' N[e] e ;\npair : N '=' N ;\ne : N ;"
        ),
        "%define parse.completion true\n%token N\n%%\ns : N ;".into(),
        format!("{typed}%define parse.completion true\n%retag N as M before '+'\n%%\ns : M '+' ;"),
        "%define parse.tree types\n%%\ns : 'a' ;".into(),
    ];
    super::check("grammar-views", Refused, &cases.map(|grammar| (grammar, scanner.to_owned())));
}

#[test]
fn a_projects_own_types() {
    let text = "%type <&'input str> s\n%%\ns : 'a' { yy.text(@1) } ;";
    let (scanner, rule) = ("%%\na { 'a' }\n", "%%\ns : 'a' | error ;");
    let offside = "%offside NL I D\n%option rewind\n%x S\n%%\n\\n { NL }\n";
    let cases = [
        (text.to_owned(), ""),
        (text.into(), "%option stream\n%%\na { yy.include(\"b\", f()); 'a' }\n"),
        (format!("%generics {{ A, A: Clone }}\n%generics {{ 1 }}\n%error-type <&str>\n{rule}"), scanner),
        (format!("%error-type <A> {{ + }}\n%type <u8> error\n{rule}"), scanner),
        (format!("%define parse.repair true\n%define parse.recovery lookahead\n%type <Error> error\n{rule}"), scanner),
        (format!("%glr-parser\n%define parse.recovery lookahead\n{rule}"), scanner),
        (format!("%retag A B before C\n{rule}"), ""),
        (format!("%token A C\n%token <u8> E\n%trivia T\n%retag A as A before C\n%retag A as B before C\n\
            %retag A as D before C\n%retag B as F before C\n%retag C as G before T\n%retag C as E before s\n{rule}"), ""),
        ("%define parse.tree true\n%token NL I D\n%retag NL as LAST before D\n%%\ns : NL I LAST D ;".into(), offside),
    ];
    super::check(
        "grammar-projects",
        Refused,
        &cases.map(|(grammar, scanner)| (grammar, scanner.to_owned())),
    );
}

#[test]
fn values_that_are_not_given() {
    let list = "%token <u8> N\n%type <Vec<u8>> s\n%%\ns : N { vec![$1]; }\n| s N { $1.push($2); }\n\
        | s '+' { $$.push($1[0]); }\n| '-' { $$.clear(); }\n| '!' { std::process::exit(1); }\n| '?' { todo!(); } ;";
    let scanner = "%%\na { return N; }\nb { A(1) }\nc { (if true { N } else { N })(1) }\n";
    super::check(
        "grammar-values",
        Refused,
        &[(list, ""), ("%token <u8> N\n%token A\n%%\ns : N A ;", scanner)],
    );
}

#[test]
fn glr() {
    let cases = [
        ("%%\ns : %?{ true } 'a' %dprec 1 | ('b' %merge <f>) ;", ""),
        (
            "%glr-parser\n%define parse.repair true\n%token <u8> N\n%%\ns : N %?{ $1 > 0 } ;",
            "%%\na { if yyexpects!(N) { return N(1); } }\n",
        ),
        ("%glr-parser\n%%\ns : 'a' | t s ;\nt : %empty ;", ""),
        (
            "%glr-parser\n%left 'a'\n%%\ns : 'a' %dprec 0 | t s 'x' %dprec 1 %dprec 2 ;\nt : %empty %prec 'a' ;",
            "",
        ),
    ];
    super::check("grammar-glr", Refused, &cases);
}

#[test]
fn traps() {
    super::check(
        "grammar-traps",
        Generated,
        &[
            ("%left '+'\n%left '*'\n%%\ne : 'x' | e at('+') e | e at('*') e ;\nat(x) : x ;", ""),
            ("%left '+'\n%left '*'\n%%\ne : 'x' | e op e ;\nop : add | '*' ;\nadd : '+' ;", ""),
            ("%%\ns : 'a'? 'a'? ;", ""),
            ("%%\ns : ('a' | 'a' 'b') ('b' 'c' | 'c') | 'x' | 'x' ;", ""),
            ("%left 'b'\n%left 'a'\n%%\ns : t 'b' | 'a' 'b' 'c' ;\nt : 'a' ;", ""),
            ("%expect 1\n%%\ns : t 'b' | 'a' 'b' ;\nt : 'a' ;", ""),
            (
                "%token <u8> a a-b\n%token a\n%%\ns : a a-b separated('x'[item], ',') { $a-b; } ;",
                "",
            ),
        ],
    );
    super::check(
        "grammar-refused-traps",
        Refused,
        &[
            (
                "%token X\n%%\ns : separated_list(',', X) list(X) delimited('(', X, ')') both(X, X) ;",
                "",
            ),
            (
                "%start a a_reader\n%%\na : 'a' ;\na_reader : 'b' ;",
                "%option stream\n%%\n. { yytext }\n",
            ),
            ("%%\ns : 'a' ('b'? { @$ = @1; }) ;", ""),
        ],
    );
}
