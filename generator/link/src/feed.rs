//! What `%option feed` rules out, and where `%option max-token` counts.

use super::{LoadedGrammar, LoadedScanner};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::Algorithm;

/// The calls that a feeder's scanner cannot make, each with the reason.
const REFUSED: [(&str, &str); 3] = [
    ("input", "an action cannot wait for more bytes; match that text with a rule"),
    ("include", "a feeder has only the bytes that it is fed"),
    ("echo", "a feeder has no output; add `yytext` to a parameter"),
];

pub fn check(scanner: &LoadedScanner, grammar: Option<&LoadedGrammar>, faults: &mut Diagnostics) {
    let options = &scanner.spec.options;
    if let Some(limit) = options.max_token.as_ref().filter(|_| options.buffering().is_none()) {
        let warning = Diagnostic::warning(limit.span, "this has no effect");
        faults.push(warning.label("only `%option stream` and `feed` have a limit"));
    }
    let Some(option) = options.feed else { return };
    for (name, reason) in REFUSED {
        for call in scanner.code.calls_on_yy(name) {
            let message = format!("`yy.{name}` cannot be used with `%option feed`");
            faults.push(
                Diagnostic::error(call, message)
                    .also(option, "this asks for a feeder")
                    .note(reason),
            );
        }
    }
    if options.echoes_unmatched == Some(true) {
        faults.push(
            Diagnostic::error(option, "a feeder cannot echo").help("remove `%option default`"),
        );
    }
    match grammar.map(|it| it.spec.settings.algorithm) {
        Some(Algorithm::Lr) => {}
        Some(_) => faults.push(
            Diagnostic::error(option, "a recursive-descent parser cannot wait for more bytes")
                .help("remove the grammar's `%define parse.algorithm`"),
        ),
        None => faults.push(
            Diagnostic::warning(option, "without a grammar there is no `Feeder`")
                .help("generate the scanner together with its `.y` file"),
        ),
    }
}
