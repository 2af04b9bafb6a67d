//! The C-like grammar for Bison's GLR, for anoa's, and as a plain LR parser.

use std::fs;

/// The names and texts of the specs.
pub fn specs() -> [(&'static str, String); 5] {
    let [grammar, scanner] =
        ["y", "l"].map(|it| fs::read_to_string(format!("specs/both/clike.{it}")).unwrap());
    let rust = format!("%parse-param {{ sum: &mut u64 }}\n{grammar}");
    let plain = ["%glr-parser", "%dprec 1", "%dprec 2"]
        .iter()
        .fold(rust.clone(), |text, it| text.replace(it, ""));
    let head = "%{\nint yylex(void);\nvoid yyerror(const char *);\nstatic unsigned long result, *sum = &result;\n%}\n";
    let arithmetic = fs::read_to_string("specs/c/arithmetic.y").unwrap();
    let main = arithmetic
        .rsplit("%%")
        .next()
        .unwrap()
        .replace("arithmetic", "clike")
        .replace("yyparse", "result = 0, yyparse");
    let options = "%option noyywrap never-interactive nounput noinput\n";
    [
        ("specs/clike_glr.y", rust),
        ("specs/clike_lr.y", plain),
        ("specs/clike.l", scanner.clone()),
        ("clike.y", format!("{head}{grammar}%%{main}")),
        ("clike.l", options.to_owned() + &scanner.replace("yytext", "*yytext")),
    ]
}
