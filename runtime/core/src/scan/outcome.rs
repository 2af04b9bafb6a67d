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

/// As [`token`], in a rule that ignores case.
#[inline(always)]
pub fn token_in_any_case<Token, Via>(
    outcome: impl Outcome<Token, Via>,
) -> Result<Scanned<Token>, Signal> {
    outcome.scanned_in_any_case()
}

/// `text` with its ASCII letters in lower case, if it fits into the `buffer`.
#[inline]
pub fn lowercase<'a>(text: &[u8], buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let lower = buffer.get_mut(..text.len())?;
    lower.copy_from_slice(text);
    lower.make_ascii_lowercase();
    Some(lower)
}

/// Whether `text` has one character of each of these `cases`, in turn.
#[inline]
pub fn is_spelt(text: &[u8], cases: &[&str]) -> bool {
    let mut letters = core::str::from_utf8(text).unwrap_or_default().chars();
    cases.iter().all(|own| letters.next().is_some_and(|it| own.contains(it)))
        && letters.next().is_none()
}

/// `Via` only keeps the implementations apart; it is always inferred.
#[diagnostic::on_unimplemented(
    message = "a scanner's action cannot give a `{Self}`",
    label = "expected a `{Token}`, one of the grammar's literals, or nothing"
)]
pub trait Outcome<Token, Via>: Sized {
    fn scanned(self) -> Result<Scanned<Token>, Signal>;

    #[inline(always)]
    fn scanned_in_any_case(self) -> Result<Scanned<Token>, Signal> {
        self.scanned()
    }
}

/// The tokens of a grammar.
pub trait Literals: Sized {
    fn kind_of(literal: &[u8]) -> Option<usize>;
    /// For a text that is no literal as it stands.
    fn kind_in_any_case(_literal: &[u8]) -> Option<usize> {
        None
    }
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

    #[inline]
    fn scanned_in_any_case(self) -> Result<Scanned<Token>, Signal> {
        let text = self.as_ref();
        let kind = Token::kind_of(text).or_else(|| Token::kind_in_any_case(text));
        kind.map(Scanned::Literal).ok_or_else(|| unknown(text))
    }
}

impl<Token: Literals> Outcome<Token, Literal> for char {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned(self.encode_utf8(&mut [0; 4]).as_bytes())
    }

    fn scanned_in_any_case(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned_in_any_case(self.encode_utf8(&mut [0; 4]).as_bytes())
    }
}

impl<Token: Literals> Outcome<Token, Literal> for u8 {
    #[inline(always)]
    fn scanned(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned(char::from(self))
    }

    fn scanned_in_any_case(self) -> Result<Scanned<Token>, Signal> {
        Outcome::<Token, Literal>::scanned_in_any_case(char::from(self))
    }
}

#[cold]
fn unknown(text: &[u8]) -> Signal {
    Signal::Unexpected(Some(quoted(text)))
}
