//! The scanner interpreter.
//!
//! The [`matcher`] finds the rule, and the [`machine`] runs what [`action`] has read of its code.
//! Where that code could steer the scan in a way that cannot be followed, the scan ends with an
//! error there: a wrong list of tokens would be worse than none.

mod action;
mod effects;
mod expression;
mod machine;
mod matcher;
mod offside;

use super::input::Input;
use anoa::internal::link::LoadedScanner;
use anoa::internal::pipeline::Run;
use anoa::internal::source::{Diagnostic, Span};
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    /// Where the scanner returns it.
    pub action: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Named(String),
    Literal(String),
    /// The code of an expression whose value is not known.
    Computed(String),
    /// No token, but text that the scanner copies to its output.
    Echo,
}

/// The names that actions have for these two values.
const MATCH_LENGTH: [&str; 2] = ["yyleng", "yytext.len()"];
const CONDITION: [&str; 3] = ["YY_START", "YYSTATE", "yy.condition()"];

/// The tokens of `input`; errors go to the run. `is_same` says whether two kinds are one token.
pub fn scan(
    scanner: &LoadedScanner,
    input: &Input,
    is_same: impl Fn(&Kind, &Kind) -> bool,
    run: &mut Run,
) -> Vec<Token> {
    let Run { sources, diagnostics, .. } = run;
    let (tokens, is_complete) = machine::run(scanner, input, sources, diagnostics);
    let (tokens, misaligned) =
        offside::apply(tokens, &scanner.spec, &input.bytes, is_complete, is_same);
    for (range, message) in misaligned {
        diagnostics.push(Diagnostic::error(input.span(range, sources), message));
    }
    // As in a spec, another encoding does no harm in text that is skipped.
    if sources.is_latin1(input.file) {
        for token in &tokens {
            sources.require_known_encoding(input.span(token.range.clone(), sources), diagnostics);
        }
    }
    tokens
}

/// What to say of a [`Kind::Computed`].
pub fn unknown_token(severity: fn(Span, &'static str) -> Diagnostic, action: Span) -> Diagnostic {
    severity(action, "only the compiled scanner can tell which token this is")
        .note("the interpreter knows a token's name, a literal, `yytext` and `yytext[0]`")
}

impl fmt::Display for Kind {
    /// As a grammar would spell it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(text) | Self::Computed(text) => f.write_str(text),
            Self::Literal(text) => match text.parse::<char>() {
                Ok(c) => write!(f, "{c:?}"),
                Err(_) => write!(f, "{text:?}"),
            },
            Self::Echo => f.write_str("(echo)"),
        }
    }
}
