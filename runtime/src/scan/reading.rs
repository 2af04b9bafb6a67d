//! The scanner's place in one source.

use super::input::{Input, Text};
use super::tables::Memo;
use crate::Span;
use crate::position::{Lines, Position};
use crate::source::Located;
use core::cell::RefCell;

pub struct Reading<I> {
    pub input: I,
    /// The current match, as indices into the buffer. The next one starts at `end`.
    pub start: usize,
    pub end: usize,
    /// The offset in the source of the buffer's first byte. `unput` can make it negative.
    pub base: i64,
    /// In a cell, so that `yy.list.push(yy.lineno())` passes the borrow checker.
    pub lines: RefCell<Lines>,
    /// Whether a line starts at some index, where the byte before it does not tell.
    pub line_start: Option<(usize, bool)>,
    /// Stands for all text before the origin of `lines`, which `unput` has written.
    pub pushed_at: Position,
    pub memo: Memo,
    /// As in [`Located`].
    pub source: usize,
}

impl<I: Input> Reading<I> {
    #[inline]
    pub fn new(input: I, source: usize) -> Self {
        let lines = RefCell::new(Lines::new(Position::START));
        Self {
            input,
            start: 0,
            end: 0,
            base: 0,
            lines,
            line_start: None,
            pushed_at: Position::START,
            memo: Memo::default(),
            source,
        }
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> usize {
        if I::IS_STREAM { (self.base + index as i64).max(0) as usize } else { index }
    }

    pub fn index(&self, offset: usize) -> usize {
        ((offset as i64 - self.base).max(0) as usize).min(self.input.bytes().len())
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        Span { start: self.offset(self.start), end: self.offset(self.end) }
    }

    #[inline]
    pub fn matched(&self) -> &[u8] {
        &self.input.bytes()[self.start..self.end]
    }

    pub fn position(&self, index: usize) -> Position {
        let counted = self.counted_position(index);
        if I::IS_STREAM && index < counted.at { self.pushed_at } else { counted }
    }

    /// The position at `index`, or behind the text that `unput` has written there.
    pub fn counted_position(&self, index: usize) -> Position {
        self.lines.borrow_mut().position(self.input.bytes(), index, I::Text::IS_UTF8)
    }

    pub fn located(&self, index: usize) -> Located {
        let Position { line, column, .. } = self.position(index);
        Located { offset: self.offset(index), line, column, source: self.source }
    }

    #[inline]
    pub fn at_line_start(&self) -> bool {
        match self.line_start {
            Some((index, is_start)) if index == self.end => is_start,
            _ => self.end == 0 || self.input.bytes()[self.end - 1] == b'\n',
        }
    }

    /// Whether a unit follows the match, after reading on if need be.
    #[inline]
    pub fn has_more(&mut self) -> bool {
        self.end < self.input.bytes().len() || self.input.refill()
    }

    /// Lets a stream drop what lies before the match, once that is most of its buffer.
    #[inline]
    pub fn compact(&mut self) {
        let count = self.start;
        if I::IS_STREAM && count > self.input.bytes().len() / 2 {
            self.line_start = Some((self.end - count, self.at_line_start()));
            let mut origin = self.counted_position(count);
            origin.at -= count;
            *self.lines.get_mut() = Lines::new(origin);
            self.input.forget(count);
            (self.start, self.end, self.base) = (0, self.end - count, self.base + count as i64);
            self.memo.shift(count);
        }
    }
}
