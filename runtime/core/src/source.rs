//! Where a parser gets its tokens.

use crate::Error;
use crate::error::Location;
use crate::position::{Indentation, indentation_at};
use crate::scan::{Control, Layout};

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

    /// Gets back a token with its start and end, which was read before a `yyaccept!` and never shifted. They come in order.
    #[inline(always)]
    fn put_back(&mut self, _next: Next<Token>, _start: M, _end: usize) {}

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
/// A feeder's scanner needs more bytes. Its parser sees that as `UNREAD`.
pub const STARVED: usize = usize::MAX - 3;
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
