//! The last expression of an action in a scanner without a grammar: a token, or `()`.
//!
//! Only rustc knows which, and an expression such as `yytext.parse()?` waits to be told. So the
//! action ends in `Tail::<_, Token>::of(&value).yy_taker().take(value)`, and the order in which Rust
//! looks for methods decides:
//!
//! 1. The inherent method fits a token, and makes a token of a value whose type is still open.
//! 2. [`EmptyTail`] fits `()`.
//! 3. [`CoercedTail`] fits the rest, which `take` then coerces, as a `Box<T>` to a `Box<dyn Trait>`.

use super::Scanned;
use crate::signal::Signal;
use core::marker::PhantomData;

pub struct Tail<Value, Token>(PhantomData<fn() -> (Value, Token)>);

/// Turns a `Value` into what the action gives.
pub struct Taker<Value, Token>(fn(Value) -> Scanned<Token>);

impl<Value, Token> Tail<Value, Token> {
    #[inline(always)]
    pub fn of(_: &Value) -> Self {
        Self(PhantomData)
    }
}

impl<Token> Tail<Token, Token> {
    #[inline(always)]
    pub fn yy_taker(self) -> Taker<Token, Token> {
        Taker(Scanned::Token)
    }
}

pub trait EmptyTail<Token>: Sized {
    #[inline(always)]
    fn yy_taker(self) -> Taker<(), Token> {
        Taker(|()| Scanned::Nothing)
    }
}

impl<Token> EmptyTail<Token> for Tail<(), Token> {}

pub trait CoercedTail<Token>: Sized {
    #[inline(always)]
    fn yy_taker(self) -> Taker<Token, Token> {
        Taker(Scanned::Token)
    }
}

impl<Value, Token> CoercedTail<Token> for &Tail<Value, Token> {}

impl<Value, Token> Taker<Value, Token> {
    #[inline(always)]
    pub fn take(self, value: Value) -> Result<Scanned<Token>, Signal> {
        Ok(self.0(value))
    }
}
