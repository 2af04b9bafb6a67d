use super::Verdict::{Generated, Refused};
use super::check;

#[test]
fn syntax() {
    check(
        "scanner-syntax",
        Refused,
        &[
            ("", "%option casless\n%feild { a: u8 }\nname\n%%\n"),
            ("", "%x STRING\n%%\n<STRNG>a ;\n[a ;\n<STRING>{\nb |\n"),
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
            (
                "%{\nuse std::error::Error;\nuse a::{Span as S, Lexer::A};\n%}\n%%\ns : '+' \"+\" ;",
                "%{\npub struct Token;\nimpl T for U { type Error = (); }\n%}\n%%\na { '+' }\n",
            ),
            ("", "%%\na { f(\"\u{a0}\",\u{a0}1); }\n"),
        ],
    );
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
