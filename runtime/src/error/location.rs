//! Where an error is, in a reader's terms.

use super::Error;
use super::snippet::Excerpt;
use crate::position::{Lines, Position};
use alloc::boxed::Box;
use core::fmt;

#[derive(Clone)]
pub struct Location {
    /// `None` in the main input.
    pub source: Option<Included>,
    pub line: usize,
    pub column: usize,
}

/// A source that `yy.include` brought in.
#[derive(Clone)]
pub struct Included {
    pub name: Box<str>,
    /// The text around the error, which the caller may not have. `None` if a stream has dropped it.
    pub excerpt: Option<Excerpt>,
}

/// Gives lines and columns to many errors in one text, in any order, in linear time.
///
/// It is for the errors of `yyparse_recovering`, which has seen only tokens. [`Error::locate`]
/// counts from the start of the text for each error.
pub struct LineIndex<'input> {
    input: &'input [u8],
    lines: Lines,
}

impl<'input> LineIndex<'input> {
    /// An index of `input`. Nothing is counted until it is needed.
    pub fn new(input: &'input (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { input: input.as_ref(), lines: Lines::new(Position::START) }
    }

    /// The line and column at `offset`, as [`Error::line_column`] counts them.
    pub fn line_column(&mut self, offset: usize) -> (usize, usize) {
        let position = self.lines.position(self.input, offset.min(self.input.len()), true);
        (position.line, position.column)
    }

    /// The error with its line and column. One that has them already stays as it is.
    pub fn locate(&mut self, mut error: Error) -> Error {
        if error.0.location.is_none() {
            let (line, column) = self.line_column(error.span().start);
            error.0.location = Some(Location { source: None, line, column });
        }
        error
    }
}

impl fmt::Debug for LineIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").finish_non_exhaustive()
    }
}
