use super::Verdict::{Generated, Refused};
use super::check;

#[test]
fn syntax() {
    check(
        "scanner-syntax",
        Refused,
        &[
            ("", "%option casless\n%feild { a: u8 }\nname\n%%\n"),
            ("", "%x STRING\n%%\n<STRNG>a ;\n[a ;\n<STRING>{\n"),
            ("", "%%\na { if b {\nc ;\n"),
            ("", "digit [0-9]\n"),
        ],
    );
}

#[test]
fn patterns() {
    check(
        "scanner-patterns",
        Refused,
        &[
            (
                "",
                "digit [0-9]\nself a{self}\nword a /* note */\n%%\n{digt} ;\n{self} ;\n{word} ;\n",
            ),
            (
                "",
                "%%\n(a ;\na| ;\n*a ;\na{3,2} ;\n[z-a] ;\na/b/c ;\n[[:alfa:]] ;\n\\p{Klingon} ;\n",
            ),
            ("", "%%\n\\xC3\\xA9 ;\n"),
        ],
    );
}

#[test]
fn actions() {
    check(
        "scanner-actions",
        Refused,
        &[
            ("", "%%\na { yy.unput('a'); }\nb { yyabort!() }\nc { let x = ; }\n"),
            ("", "%%\n    let depth = 0;\na { return 1; }\nb { yyexpects!(B); }\n"),
            (
                "%token NUMBER\n%%\ns : NUMBER '+' ;",
                "%token-type <u8>\n%%\na { return NUMBR; }\nb { '-' }\nc { yyexpects!(\"?\"); }\n",
            ),
            (
                "%token <&'input str> NAME\n%param { a: u8 }\n%%\ns : NAME ;",
                "%option stream\n%lex-param { a: u16 }\n%%\na { NAME(yytext) }\n",
            ),
            ("", "%%\na { f(\"\u{a0}\",\u{a0}1); }\n"),
        ],
    );
}

#[test]
fn missing_brackets() {
    check(
        "scanner-brackets",
        Refused,
        &[
            (
                "",
                "%x C\n%%\n<C>{\n  a { if true { yy.more();\n      else { yy.more(); } }\n  [^\\]]+ { yy.more(); }\n}\n",
            ),
            ("", "%x C\n%%\n<C>{\n  a { if true { yy.more(); }\n}\nb ;\n"),
            ("", "%x C\n%%\n<C>{\na { if true { yy.more(); }\nb { yy.more(); }\n}\n"),
            ("", "%%\na { f(1;\n\\) ;\n\\} ;\n"),
            ("", "%%\na { if true { f(); }\n\\\" ;\n[ ;\n"),
            ("%%\ns : 'a' { if true { f(); }\n  | 'b' { g() }\n  ;\nt : '' ;\n", ""),
        ],
    );
}

#[test]
fn slips() {
    check(
        "scanner-slips",
        Generated,
        &[
            ("", "%%\n\\d+\\s ;\n[\\w-]\\pL\\p{L}\\p ;\n"),
            (
                "",
                "%option bytes=false caseless prefix=\"a\"\n%option caseful noyywarp\n%{\n%} x\n%%\na |\n",
            ),
            (
                "%token END_IF\n%%\ns : \"begin\" \"finnish\" END_IF ;",
                "%%\nbegin|finish { yytext }\n",
            ),
            ("%%\ns : \"if\" \"=>\" ;", "%%\n[A-Z]+ { keyword(yytext) }\n\">=\" { yytext }\n"),
            ("%token <u8> '+'\n%%\ns : '+' ;", "%%\n\"+\" { return yytext; }\n"),
            (
                "%token <u8> A\n%token B\n%%\ns : A B '+' ;",
                "%%\na { A(1); }\nb { match 1 { 1 => B, _ => Token::B }; }\n\"+\" { '+'; yytext; }\n",
            ),
            ("", "%token-type <T>\n%%\na { T::A; T::count(); }\n"),
        ],
    );
}

#[test]
fn tokens_that_may_be_given_get_no_warning() {
    let grammar = "%token A UNUSED\n%%\ns : A \"ab\" ;";
    for rules in [
        "a { A }\nab { yytext }",
        "a { yy.queue(A); }\nab/c { yytext }",
        "a { let token = Token::A; token }\nabc { yy.less(2); yytext }",
        "x { A }\na { yy.more(); }\nb { yytext }",
        "[a-z]+ { super::keyword(yytext) }",
        "x { give!() }\ny { \"ab\" }",
    ] {
        let scanner = format!("%%\nu {{ UNUSED }}\n{rules}\n");
        assert_eq!(super::generate(grammar, &scanner), (Generated, String::new()), "{rules}");
    }
}

#[test]
fn warnings() {
    check(
        "scanner-warnings",
        Generated,
        &[
            ("", "%%\n[a-z]+ ;\nif ;\n\"\" ;\n<<EOF>> ;\n<INITIAL><<EOF>> ;\n"),
            ("", "%option noyywrap reentrant\n%brackets '(' ')'\n%%\na ;\n"),
        ],
    );
}

#[test]
fn traps() {
    check(
        "scanner-traps",
        Generated,
        &[
            ("", "%%\n\"/*\"(?s:.)*?\"*/\" ;\n(a+?b|c)d ;\ne(?until:f*)g ;\n(x*)?y ;\n"),
            ("", "%%\n\"#\".*(\\n|<<EOF>>) ;\n\"<<EOF>>\" ;\n<<EOF>>|\\n\nx ;\n"),
            ("", "%option case-insensitive\n%%\n[_-z]1 ;\n[@-_]2 ;\n[a-z0-9!-~]3 ;\n"),
            (
                "",
                "%option nodefault\n%x A B\n%%\n<A,B,A>. ;\n.|\\n ;\n<A><<EOF>> ;\n<A,B><<EOF>> ;\n",
            ),
            (
                "%token NAME\n%%\ns : \"if\" NAME '+' ;",
                "%%\n[a-z]+ { NAME }\nif|\"+\" { yytext }\n",
            ),
            ("", "%option nodefault\n%%\na(?until:^END) ;\n[a-z]+ ;\n[^a-z]/(.|\\n|<<EOF>>) ;\n"),
            ("%token NAME\n%%\ns : \"IF\" NAME ;", "%%\nIF { NAME }\n(?i:if) { yytext }\nIF ;\n"),
        ],
    );
}

#[test]
fn feeders() {
    const GRAMMAR: &str = "%%\ns : 'a' ;";
    const FED: &str = "%option feed\n%%\na { 'a' }\n";
    check(
        "scanner-feeders",
        Refused,
        &[
            (
                GRAMMAR,
                "%option feed\n%%\na { yy.input(); yy.include(\"b\", \"\"); yy.echo(); 'a' }\n",
            ),
            (GRAMMAR, "%option feed default\n%%\na { 'a' }\n"),
            ("%define parse.algorithm ll1\n%%\ns : 'a' ;", FED),
            ("%define parse.tree true\n%%\ns : 'a' ;", FED),
            ("%token <&'input str> A\n%%\ns : A ;", "%option feed\n%%\na { A(yytext) }\n"),
            ("", "%option stream max-token=0\n%option max-token=1k\n%option max-token\n%%\na ;\n"),
        ],
    );
    let idle = [("", "%option max-token=9\n%%\na ;\n"), ("", "%option feed\n%%\na ;\n")];
    check("scanner-idle-options", Generated, &idle);
}
