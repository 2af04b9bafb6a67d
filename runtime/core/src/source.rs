//! Where a parser gets its tokens.

use crate::error::{Cause, Location};
use crate::mark::Mark;
use crate::position::{Indentation, indentation_at};
use crate::scan::{Control, Layout};
use crate::{Error, Span};

pub trait Source<Token, Shared, M>: Places<M> {
    /// As in `Rules`.
    const MAY_REWIND: bool = false;

    fn next(
        &mut self,
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<Token>;

    fn read_ahead(&self) -> ReadAhead {
        ReadAhead::MayBlock
    }

    /// Only a scanner has one.
    #[inline(always)]
    fn control(&mut self) -> Option<&mut dyn Control> {
        None
    }

    /// As `Scanner::hear`.
    fn hear(
        &mut self,
        _token: (usize, &'static str),
        _shared: &mut Shared,
        _kind_of: impl Fn(&Token) -> usize + Copy,
    ) -> bool {
        false
    }

    #[inline(always)]
    fn layout_token(_layout: Layout) -> Option<Token> {
        None
    }
}

/// What a source knows besides its tokens: where they are, and what is wrong with the text.
pub trait Places<M> {
    /// The start of what `next` gave last.
    fn start(&mut self) -> M;
    fn end(&mut self) -> usize;
    /// Whether what `next` gave last is there only because the input has ended: a last dedent, or the `/` of an open comment.
    fn stands_for_end(&mut self) -> bool {
        false
    }
    /// The fault that `next` announced. It can be taken once.
    fn take_fault(&mut self) -> Option<Fault>;
    /// The error that `next` announced with `REPORT`.
    fn take_report(&mut self) -> Option<Error>;
    fn locate(&mut self, _mark: M) -> Option<Location> {
        None
    }
    /// The location of `end()`, if the source is still there.
    fn locate_end(&mut self) -> Option<Location> {
        None
    }
    /// The text that has a mark, and its index there, if it is still to be had.
    fn text_around(&mut self, _mark: M) -> Option<(&[u8], usize)> {
        None
    }
    /// The indentation at a mark that starts a line.
    fn indentation(&mut self, mark: M) -> Option<u32> {
        self.text_around(mark).and_then(|(text, at)| indentation_at(text, at))
    }
}

/// What comes of reading further than the parser has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReadAhead {
    MayBlock,
    /// The scanner asks the parser or shares its state, so it may then give other tokens.
    LosesFeedback,
    Free,
}

/// Whether the parser could take a token of this `kind`, after so many of another.
#[derive(Clone, Copy)]
pub struct Question {
    pub after: (usize, usize),
    /// In place of those, from a raw scanner with `%offside`: the indentation of the line that the token starts.
    pub line: Option<Indentation>,
    pub kind: usize,
}

impl Question {
    #[inline(always)]
    pub fn of(kind: usize) -> Self {
        Self { after: (0, END), line: None, kind }
    }
}

/// A kind of token, with the token itself unless the kind says all.
///
/// Not an enum: the kind goes straight from the scanner into the parser's table, where a tag would
/// first take a jump that the optimiser does not reliably remove.
pub struct Next<Token> {
    pub kind: usize,
    pub token: Option<Token>,
}

/// The kinds of token that every grammar has.
pub const END: usize = 0;
pub const ERROR: usize = 1;
/// Unmatched input or a lexical error. In a parser's table it comes after the last real kind.
pub const FAULT: usize = usize::MAX - 1;
/// No token, but an error that does not disturb the parse.
pub const REPORT: usize = usize::MAX - 2;
/// No token yet: the action gave none, or a push parser has used up its own.
pub const UNREAD: usize = usize::MAX;

impl<Token> Next<Token> {
    #[inline(always)]
    pub fn bare(kind: usize) -> Self {
        Self { kind, token: None }
    }

    #[inline(always)]
    pub(crate) fn new(token: Token, kind_of: impl Fn(&Token) -> usize) -> Self {
        Self { kind: kind_of(&token), token: Some(token) }
    }

    #[inline(always)]
    pub fn is_something(&self) -> bool {
        self.kind != UNREAD
    }
}

pub struct Fault {
    pub error: Error,
    /// Whether no more input will come, as after an I/O error.
    pub is_fatal: bool,
}

/// What an iterator may yield to `yyparse`:
///
/// - a `Token`, whose span is then its index;
/// - `(Token, Span)` or `(Token, Range<usize>)`;
/// - `Result<(Token, Span), Error>`, as a generated `Lexer` does;
/// - `(Result<Token, E>, Range<usize>)`, where `E` is an error, a `String` or a `&str`.
pub trait TokenItem<Token>: sealed::Sealed<Token> {}

impl<Token, Item: sealed::Sealed<Token>> TokenItem<Token> for Item {}

pub(crate) mod sealed {
    use super::{Cause, Error, Span};
    use core::ops::Range;

    pub trait Sealed<Token> {
        fn split(self, index: usize) -> Result<(Token, Span), Error>;
    }

    impl<Token> Sealed<Token> for Token {
        fn split(self, index: usize) -> Result<(Token, Span), Error> {
            Ok((self, Span { start: index, end: index + 1 }))
        }
    }

    impl<Token> Sealed<Token> for (Token, Span) {
        fn split(self, _: usize) -> Result<(Token, Span), Error> {
            Ok(self)
        }
    }

    impl<Token> Sealed<Token> for (Token, Range<usize>) {
        fn split(self, _: usize) -> Result<(Token, Span), Error> {
            Ok((self.0, self.1.into()))
        }
    }

    impl<Token> Sealed<Token> for Result<(Token, Span), Error> {
        fn split(self, _: usize) -> Self {
            self
        }
    }

    impl<Token, E: Into<Cause>> Sealed<Token> for (Result<Token, E>, Range<usize>) {
        fn split(self, _: usize) -> Result<(Token, Span), Error> {
            let span = self.1.into();
            self.0.map(|token| (token, span)).map_err(|cause| Error::other(cause, span, None))
        }
    }
}

/// The tokens of an iterator.
pub struct Tokens<I> {
    pub(crate) items: I,
    /// Whether more may come after the iterator has ended.
    pub(crate) is_open: bool,
    pub(crate) count: usize,
    span: Span,
    fault: Option<Fault>,
    report: Option<Error>,
}

impl<I: Iterator> Tokens<core::iter::Fuse<I>> {
    pub fn new(items: impl IntoIterator<IntoIter = I>) -> Self {
        Tokens::over(items.into_iter().fuse())
    }
}

impl<I> Tokens<I> {
    pub(crate) fn over(items: I) -> Self {
        Self { items, is_open: false, count: 0, span: Span::default(), fault: None, report: None }
    }
}

impl<Token, Shared, M: Mark, I: Iterator<Item: TokenItem<Token>>> Source<Token, Shared, M>
    for Tokens<I>
{
    #[inline(always)]
    fn next(
        &mut self,
        _: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        _: impl FnMut(Question) -> bool,
    ) -> Next<Token> {
        let Some(item) = self.items.next() else {
            self.span.start = self.span.end;
            return Next::bare(if self.is_open { UNREAD } else { END });
        };
        self.count += 1;
        match sealed::Sealed::split(item, self.count - 1) {
            Ok((token, span)) => {
                self.span = span;
                Next::new(token, kind_of)
            }
            Err(error) if error.0.is_report => {
                self.report = Some(error);
                Next::bare(REPORT)
            }
            Err(error) => {
                self.span = error.span();
                self.fault = Some(Fault { error, is_fatal: false });
                Next::bare(FAULT)
            }
        }
    }
}

impl<M: Mark, I> Places<M> for Tokens<I> {
    fn start(&mut self) -> M {
        M::new(self.span.start, || None)
    }

    fn end(&mut self) -> usize {
        self.span.end
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    fn take_report(&mut self) -> Option<Error> {
        self.report.take()
    }
}
