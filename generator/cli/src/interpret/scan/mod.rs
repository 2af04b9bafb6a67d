//! The scanner interpreter.
//!
//! The runtime's own scanner runs on the generator's [`tables`], and the [`machine`] runs the [`action`] that
//! [`rust`] or [`c`] has made of each rule's code.
//! Where that code could steer the scan in a way that cannot be followed, the scan ends with an
//! error there: a wrong list of tokens would be worse than none.

mod action;
mod c;
mod expression;
mod machine;
mod rust;
mod tables;
mod tape;

pub use machine::Program;
pub use tape::on_demand;

use super::input::Input;
use super::vocabulary::Vocabulary;
use anoa_base::source::{Diagnostic, Diagnostics, Span};
use anoa_codegen::pipeline::Run;
use anoa_link::LoadedScanner;
use anoa_runtime::v1::{self as runtime, Text};
use machine::{Context, Fault, Given, Machine};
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

/// The tokens of `input`. Its errors go to the run.
pub fn scan(
    scanner: &LoadedScanner,
    program: &Program,
    input: &Input,
    vocabulary: Option<&Vocabulary>,
    run: &mut Run,
) -> Vec<Token> {
    let Run { sources, diagnostics, .. } = run;
    let context = Context { scanner, program, input, sources, vocabulary, feeds_parser: false };
    let (bytes, text) = (input.bytes.as_slice(), sources.text(input.file));
    let tokens = match (scanner.scanner.is_bytes, scanner.spec.offside.is_some()) {
        (true, true) => drive::<_, true>(bytes, context, diagnostics),
        (true, false) => drive::<_, false>(bytes, context, diagnostics),
        (false, true) => drive::<_, true>(text, context, diagnostics),
        (false, false) => drive::<_, false>(text, context, diagnostics),
    };
    // As in a spec, another encoding does no harm in text that is skipped.
    if sources.is_latin1(input.file) {
        for token in &tokens {
            sources.require_known_encoding(input.span(token.range.clone(), sources), diagnostics);
        }
    }
    tokens
}

fn drive<T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool>(
    text: &T,
    context: Context,
    diagnostics: &mut Diagnostics,
) -> Vec<Token> {
    let mut scanner = runtime::Scanner(Machine::<T, HAS_OFFSIDE_RULE>::new(text, context));
    let mut unmatched = Vec::<Range<usize>>::new();
    while let Some(item) = scanner.yylex(&mut ()).filter(|_| scanner.0.refusal.is_none()) {
        let machine = &mut scanner.0;
        match item {
            Ok((given, span)) => {
                let (kind, action) = match given {
                    Given::Token(kind, action, _) => (kind, action),
                    Given::Layout(layout) => context.program.layout[layout as usize].clone(),
                };
                machine.tokens.push(Token { kind, range: span.range(), action });
            }
            Err(error) => {
                match (error.downcast_ref(), unmatched.last_mut(), error.span().range()) {
                    (Some(Fault::Unmatched), Some(run), range) if run.end == range.start => {
                        run.end = range.end
                    }
                    (Some(Fault::Unmatched), _, range) => unmatched.push(range),
                    (fault, _, range) => {
                        let error = Diagnostic::error(
                            context.input.span(range, context.sources),
                            error.message(),
                        );
                        diagnostics.push(match fault {
                            Some(_) => error.also(machine.statement, "reported here"),
                            None if HAS_OFFSIDE_RULE => error,
                            None => error.also(machine.statement, "this ran last"),
                        });
                    }
                }
            }
        }
    }
    unmatched.into_iter().for_each(|run| report_unmatched(run, context, diagnostics));
    scanner.0.refusal.into_iter().for_each(|refusal| diagnostics.push(refusal));
    scanner.0.tokens
}

fn report_unmatched(
    run: Range<usize>,
    Context { input, sources, .. }: Context,
    diagnostics: &mut Diagnostics,
) {
    let (span, text) = (input.span(run.clone(), sources), input.text(run));
    if sources.is_latin1(span.file) && !text.is_ascii() {
        return sources.require_known_encoding(span, diagnostics);
    }
    let start = String::from_iter(text.chars().take(20));
    diagnostics.push(Diagnostic::error(span, format!("{} {start:?}", Fault::Unmatched)));
}

/// What to say of a [`Kind::Computed`].
pub fn unknown_token(severity: fn(Span, &'static str) -> Diagnostic, action: Span) -> Diagnostic {
    severity(action, "only the compiled scanner can tell which token this is")
        .note("the interpreter knows a token's name, a literal, `yytext` and `yytext[0]`")
}

impl Kind {
    fn computed(code: &str) -> Self {
        Self::Computed(Vec::from_iter(code.split_whitespace()).join(" "))
    }

    fn text(&self) -> &str {
        match self {
            Self::Named(text) | Self::Literal(text) | Self::Computed(text) => text,
            Self::Echo => "",
        }
    }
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
