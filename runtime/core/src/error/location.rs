//! Where an error is, in a reader's terms.

use super::Error;
use super::snippet::Excerpt;
use super::utf16::Utf16;
use crate::position::{Lines, Position};
use alloc::boxed::Box;
use core::fmt;

#[derive(Clone)]
pub struct Location {
    /// What `yy.include` or `yy.set_location` has called the source.
    pub name: Option<Box<str>>,
    pub line: usize,
    pub column: usize,
    pub text: LineText,
}

/// Where a snippet finds the line.
#[derive(Clone)]
pub enum LineText {
    InInput,
    /// An included source's, which the caller may not have.
    Kept(Excerpt),
    /// An included stream has dropped it.
    Lost,
}

/// Gives lines and columns to many errors in one text, in any order, in linear time.
///
/// It is for the errors of `yyparse_recovering`, which has seen only tokens. [`Error::locate`]
/// counts from the start of the text for each error.
pub struct LineIndex<'input> {
    input: &'input [u8],
    lines: Lines,
    utf16: Utf16,
}

impl<'input> LineIndex<'input> {
    /// An index of `input`. Nothing is counted until it is needed.
    pub fn new(input: &'input (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { input: input.as_ref(), lines: Lines::new(Position::START), utf16: Utf16::default() }
    }

    /// The line and column at `offset`, as [`Error::line_column`] counts them.
    pub fn line_column(&mut self, offset: usize) -> (usize, usize) {
        let position = self.lines.position(self.input, offset.min(self.input.len()), true);
        (position.line, position.column)
    }

    /// The line and column at `offset` as the Language Server Protocol counts by default: from 0, and in units of UTF-16.
    /// A `\r` by itself ends a line too.
    #[inline]
    pub fn utf16_position(&mut self, offset: usize) -> (usize, usize) {
        self.utf16.last(self.input, |it| it.0 <= offset).1
    }

    /// The offset of such a position. A column beyond its line means that line's end, and a line beyond the last the input's.
    #[inline]
    pub fn utf16_offset(&mut self, line: usize, column: usize) -> usize {
        self.utf16.last(self.input, |it| it.1 <= (line, column)).0
    }

    /// The error with its line and column. One that has them already stays as it is.
    pub fn locate(&mut self, mut error: Error) -> Error {
        let details = &mut **error.0;
        let opener = details.opener.as_mut().map(|opener| (&mut opener.location, opener.span));
        for (location, span) in opener.into_iter().chain([(&mut details.location, details.span)]) {
            location.get_or_insert_with(|| self.location(span.start));
        }
        error
    }

    #[doc(hidden)]
    pub fn location(&mut self, offset: usize) -> Location {
        let (line, column) = self.line_column(offset);
        Location { name: None, line, column, text: LineText::InInput }
    }
}

impl fmt::Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").finish_non_exhaustive()
    }
}
