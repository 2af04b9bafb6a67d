//! A token of the scanner, in 24 bytes: a tree with an error keeps one for each.

use anoa_core::Span;
use anoa_core::internal::Mark;

#[derive(Clone, Copy)]
pub struct Lexeme<M> {
    pub start: M,
    len: u32,
    /// How much trivia comes before it.
    pub trivia: u32,
    kind: u16,
    /// Its indentation if it starts a line, or one of the constants.
    indentation: u16,
    /// If it starts a line of `%offside`, one more than the index of that line's indentation in the reader's list.
    pub line: u16,
    flags: u8,
}

#[derive(Clone, Copy)]
pub enum Flag {
    /// As in `Places`.
    StandsForEnd = 1,
    /// A fault with words of its own, and not just unexpected text.
    OwnError = 2,
    /// The parser has passed it without taking it.
    Dropped = 4,
}

const WITHIN_LINE: u16 = u16::MAX;
const LINE_END: u16 = u16::MAX - 1;

impl<M: Mark> Lexeme<M> {
    /// A fault has a `kind` of its own: the highest token kind plus one.
    pub fn new(kind: usize, start: M, end: usize) -> Self {
        let empty = Self {
            start,
            len: 0,
            trivia: 0,
            kind: kind as u16,
            indentation: WITHIN_LINE,
            line: 0,
            flags: 0,
        };
        empty.up_to(end)
    }

    pub fn up_to(self, end: usize) -> Self {
        Self { len: end.saturating_sub(self.start.offset()).try_into().unwrap_or(u32::MAX), ..self }
    }

    pub fn with(self, flag: Flag, is_set: bool) -> Self {
        Self { flags: self.flags & !(flag as u8) | (flag as u8 * u8::from(is_set)), ..self }
    }

    pub fn in_line(self, indentation: Option<u32>, is_line_end: bool) -> Self {
        let other = if is_line_end { LINE_END } else { WITHIN_LINE };
        Self { indentation: indentation.map_or(other, |it| it as u16), ..self }
    }

    pub fn is(&self, flag: Flag) -> bool {
        self.flags & flag as u8 != 0
    }

    pub fn kind(&self) -> usize {
        self.kind.into()
    }

    pub fn end(&self) -> usize {
        self.start.offset().saturating_add(self.len as usize)
    }

    pub fn span(&self) -> Span {
        Span { start: self.start.offset(), end: self.end() }
    }

    pub fn indentation(&self) -> Option<u32> {
        (self.indentation < LINE_END).then_some(self.indentation.into())
    }

    pub fn is_line_end(&self) -> bool {
        self.indentation == LINE_END
    }
}
