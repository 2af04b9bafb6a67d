//! What a scanner's action may give: a token, one of the grammar's literals, or nothing.

use crate::signal::Signal;
use alloc::format;
use alloc::string::String;

/// The token that `outcome` stands for, if any.
#[inline(always)]
pub fn token<Token, Via>(outcome: impl Outcome<Token, Via>) -> Result<Option<Token>, Signal> {
    outcome.into_token()
}

/// `Via` only keeps the implementations apart; it is always inferred.
#[diagnostic::on_unimplemented(
    message = "a scanner's action cannot give a `{Self}`",
    label = "expected a `{Token}`, one of the grammar's literals, or nothing"
)]
pub trait Outcome<Token, Via> {
    fn into_token(self) -> Result<Option<Token>, Signal>;
}

/// The tokens of a grammar.
pub trait Literals: Sized {
    fn for_literal(text: &[u8]) -> Option<Self>;
}

pub struct Itself;
pub struct Nothing;
pub struct Literal;

impl<Token> Outcome<Token, Itself> for Token {
    #[inline(always)]
    fn into_token(self) -> Result<Option<Token>, Signal> {
        Ok(Some(self))
    }
}

impl<Token> Outcome<Token, Nothing> for () {
    #[inline(always)]
    fn into_token(self) -> Result<Option<Token>, Signal> {
        Ok(None)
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
    fn into_token(self) -> Result<Option<Token>, Signal> {
        self
    }
}

impl<Token: Literals, Text: AsRef<[u8]> + ?Sized> Outcome<Token, Literal> for &Text {
    #[inline(always)]
    fn into_token(self) -> Result<Option<Token>, Signal> {
        match Token::for_literal(self.as_ref()) {
            None => Err(unknown(self.as_ref())),
            token => Ok(token),
        }
    }
}

impl<Token: Literals> Outcome<Token, Literal> for char {
    #[inline(always)]
    fn into_token(self) -> Result<Option<Token>, Signal> {
        Outcome::<Token, Literal>::into_token(self.encode_utf8(&mut [0; 4]).as_bytes())
    }
}

impl<Token: Literals> Outcome<Token, Literal> for u8 {
    #[inline(always)]
    fn into_token(self) -> Result<Option<Token>, Signal> {
        Outcome::<Token, Literal>::into_token(char::from(self))
    }
}

#[cold]
fn unknown(text: &[u8]) -> Signal {
    Signal::Fail(format!("unexpected {:?}", String::from_utf8_lossy(text)).into())
}
