//! The input of a scanner with `%option feed`: pieces that its caller appends, or one whole text.

use super::buffered::{Buffered, STRETCH, Supply};
use super::input::{Input, Text};
use super::offside::Offside;
use super::reading::REACH;
use super::{Condition, Core};
use crate::error::Cause;
use crate::position::Position;
use alloc::vec::Vec;

pub type Fed<'input, T> = Buffered<T, Pieces<'input>>;

pub struct Pieces<'input> {
    rest: &'input [u8],
    is_open: bool,
}

impl<'input, T: Text + ?Sized> Fed<'input, T> {
    pub fn whole(text: &'input T) -> Self {
        Self::over(Pieces { rest: text.bytes(), is_open: false })
    }

    pub fn open() -> Self {
        Self::over(Pieces { rest: &[], is_open: true })
    }
}

impl Supply for Pieces<'_> {
    const IS_FED: bool = true;

    #[inline]
    fn read(&mut self, buffer: &mut Vec<u8>, filled: usize) -> Result<usize, Cause> {
        let piece;
        (piece, self.rest) = self.rest.split_at(self.rest.len().min(STRETCH));
        buffer.truncate(filled);
        buffer.extend_from_slice(piece);
        Ok(piece.len())
    }

    #[inline]
    fn is_open(&self) -> bool {
        self.is_open
    }
}

/// The start condition, how many are saved, and the last of those.
#[derive(Clone, Copy, Default)]
pub struct Conditions(Condition, usize, Option<Condition>);

impl<T: Text + ?Sized, Token> Core<Fed<'_, T>, Token> {
    /// Says whether the input could take them.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> bool {
        let input = &mut self.reading.input;
        // As in a whole text, what follows a `yyterminate!` is ignored.
        if input.supply.is_open && !self.is_finished {
            input.buffer.truncate(input.filled);
            input.buffer.extend_from_slice(bytes);
            input.filled += bytes.len();
        }
        input.supply.is_open || bytes.is_empty()
    }

    pub(crate) fn close(&mut self) {
        self.reading.input.supply.is_open = false;
    }

    /// Whether it has scanned a token that it has not given.
    pub(crate) fn holds_token(&self) -> bool {
        self.offside.is_between_tokens()
    }

    /// How far it has scanned past an offset, unless that text may be gone.
    pub(crate) fn scanned_since(&self, offset: usize) -> Option<usize> {
        let index = self.reading.index(offset).filter(|at| at + REACH >= self.reading.start)?;
        Some(self.reading.end.saturating_sub(index))
    }

    /// The bytes that it has not scanned, and so many `before` them.
    pub(crate) fn remainder(&self, before: usize) -> &[u8] {
        let input = &self.reading.input;
        &input.buffer[self.reading.end - before..input.filled]
    }

    /// Goes on `count` bytes into that remainder. Those need not be text, and decide neither whether a line starts nor how
    /// it is indented.
    pub(crate) fn skip(&mut self, before: usize, count: usize) {
        let reading = &mut self.reading;
        reading.end -= before;
        let (at_line_start, before) =
            (reading.at_line_start(), reading.counted_position(reading.end));
        let (input, end) = (&mut reading.input, reading.end.saturating_add(count));
        let end = end.min(input.filled);
        if input.bytes().get(end).is_none_or(|&byte| !T::starts_unit(byte)) {
            input.valid = end;
        }
        input.text_start = None;
        (reading.start, reading.end, reading.line_start) = (end, end, Some((end, at_line_start)));
        let Position { at, line, column, .. } = reading.counted_position(end);
        reading.count_from(Position { at, line, column, ..before });
        (self.suspended, self.wants_more) = (None, false);
    }

    #[inline]
    pub(crate) fn conditions(&self) -> Conditions {
        Conditions(self.condition, self.conditions.len(), self.conditions.last().copied())
    }

    /// Takes back what it can of the tokens that it has scanned since it had these `conditions`.
    pub(crate) fn take_back(&mut self, Conditions(condition, saved, last): Conditions) {
        self.conditions.truncate(saved.saturating_sub(1));
        self.conditions.extend(last);
        self.queue.clear();
        self.reports.clear();
        self.fault.take_if(|fault| !fault.is_fatal);
        (self.condition, self.offside) = (condition, Offside::new());
    }
}
