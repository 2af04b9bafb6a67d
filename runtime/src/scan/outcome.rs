//! What a scanner's action may give: a token, one of the grammar's literals, or nothing.

use crate::error::quoted;
use crate::signal::Signal;
use crate::source::{Next, REPORT, UNREAD};

pub enum Scanned<Token> {
    Nothing,
    Token(Token),
    /// A token without a value, by its kind. The kind of a sign comes out of a table, while making
    /// its `Token` takes a jump that the processor cannot predict; a parser needs only the kind.
    Literal(usize),
    /// Stands in the queue for an error of `yyreport!`.
    Report,
}

impl<Token> Scanned<Token> {
    #[inline(always)]
    pub(super) fn next(self, kind_of: impl Fn(&Token) -> usize) -> Next<Token> {
        match self {
            Self::Nothing => Next::bare(UNREAD),
            Self::Token(token) => Next::new(token, kind_of),
            Self::Literal(kind) => Next::bare(kind),
            Self::Report => Next::bare(REPORT),
        }
    }
}

#[inline(always)]
pub fn token<Token, Via>(outcome: impl Outcome<Token, Via>) -> Result<Scanned<Token>, Signal> {
    outcome.scanned()
}

/// `Via` only keeps the implementations apart; it is always inferred.
#[diagnostic::on_unimplemented(
    message = "a scanner's action cannot give a `{Self}`",
    label = "expected a `{Token}`, one of the grammar's literals, or nothing"
)]
pub trait Outcome<Token, Via> {
    fn scanned(self) -> Result<Scanned<Token>, Signal>;
}

/// The tokens of a grammar.
pub trait Literals: Sized {
    fn kind_of(literal: &[u8]) -> Option<usize>;
    /// For a kind without a value.
    fn of_kind(kind: usize) -> Option<Self>;
}

pub struct Itself;
pub struct Nothing;
pub struct Literal;

impl<Token> Outcome<Token, Itself> for Token {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Ok(Scanned::Token(self))
    }
}

impl<Token> Outcome<Token, Nothing> for () {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Ok(Scanned::Nothing)
    }
}

/// The type `!`, which an action has if it ends in `return` or `yyerror!`. Stable Rust can name it
/// only as a function's result.
type Never = <fn() -> ! as Function>::Output;

pub trait Function {
    type Output;
}

impl<T> Function for fn() -> T {
    type Output = T;
}

impl<Token> Outcome<Token, Nothing> for Never {
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        self
    }
}

impl<Token: Literals, Text: AsRef<[u8]> + ?Sized> Outcome<Token, Literal> for &Text {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Token::kind_of(self.as_ref()).map(Scanned::Literal).ok_or_else(|| unknown(self.as_ref()))
    }
}

impl<Token: Literals> Outcome<Token, Literal> for char {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned(self.encode_utf8(&mut [0; 4]).as_bytes())
    }
}

impl<Token: Literals> Outcome<Token, Literal> for u8 {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned(char::from(self))
    }
}

#[cold]
fn unknown(text: &[u8]) -> Signal {
    Signal::Unexpected(Some(quoted(text)))
}
