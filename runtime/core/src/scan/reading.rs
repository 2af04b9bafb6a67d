//! The scanner's place in one source.

use super::input::{Input, Text};
use super::tables::Memo;
use crate::Span;
use crate::apart::DroppedApart;
use crate::error::Excerpt;
use crate::mark::Located;
use crate::position::{BYTE_ORDER_MARK, Lines, Position};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

/// A feeder answers for so much text before its match. It may have more, but that depends on how its bytes were cut.
pub const REACH: usize = 4096;

/// What a sound input seldom needs is made on first use. Setting it up and dropping it would be much of a short input's time.
pub struct Reading<I> {
    pub input: I,
    /// The current match, as indices into the buffer. The next one starts at `end`.
    pub start: usize,
    pub end: usize,
    /// The offset in the source of the buffer's first byte. `unput` can make it negative.
    pub base: i64,
    /// In a cell, so that `yy.list.push(yy.lineno())` passes the borrow checker.
    pub(super) lines: RefCell<Option<Box<Lines>>>,
    /// Whether a line starts at some index, where the byte before it does not tell.
    pub line_start: Option<(usize, bool)>,
    /// Stands for all text before the origin of `lines`, which `unput` has written.
    pub pushed_at: Position,
    pub memo: Option<Box<DroppedApart<Memo>>>,
    /// As in [`Located`].
    pub source: usize,
    /// How many bytes at the end of the match `yy.input()` has taken. They are no part of `yytext`.
    pub taken: usize,
    /// In order. A stream forgets them with their text.
    pub markers: Vec<Marker>,
}

/// The line `from` has this number, and it and the later ones have this name.
#[derive(Clone, Copy)]
pub struct Marker {
    pub from: usize,
    pub name: usize,
    pub line: usize,
}

impl<I: Input> Reading<I> {
    #[inline]
    pub fn new(input: I, source: usize) -> Self {
        Self {
            input,
            start: 0,
            end: 0,
            base: 0,
            lines: RefCell::new(None),
            line_start: None,
            pushed_at: Position::START,
            memo: None,
            source,
            taken: 0,
            markers: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> usize {
        if I::IS_STREAM {
            saturate(self.base + index as i64, usize::MAX as u64) as usize
        } else {
            index
        }
    }

    /// `None` if a stream has dropped that text.
    pub fn index(&self, offset: usize) -> Option<usize> {
        let index = i64::try_from(offset).unwrap_or(i64::MAX).saturating_sub(self.base);
        Some(usize::try_from(index).ok()?.min(self.input.bytes().len()))
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        Span { start: self.offset(self.start), end: self.offset(self.end) }
    }

    #[inline]
    pub fn matched(&self) -> &[u8] {
        &self.input.bytes()[self.start..self.end]
    }

    /// The index past which a stream's match may not go.
    #[inline(always)]
    pub fn limit(&self, start: usize) -> usize {
        start.saturating_add(self.input.longest_match())
    }

    /// Shortens the match.
    pub fn give_back(&mut self, count: usize) {
        self.end -= count;
        self.taken = self.taken.saturating_sub(count);
    }

    pub fn position(&self, index: usize) -> Position {
        let counted = self.counted_position(index);
        if I::IS_STREAM && index < counted.at { self.pushed_at } else { counted }
    }

    /// The position at `index`, or after the text that `unput` has written there.
    pub fn counted_position(&self, index: usize) -> Position {
        let mut lines = self.lines.borrow_mut();
        lines.get_or_insert_default().position(self.input.bytes(), index, I::Text::IS_UTF8)
    }

    /// Forgets the positions before this one.
    pub fn count_from(&mut self, origin: Position) {
        **self.lines.get_mut().get_or_insert_default() = Lines::new(origin);
    }

    pub fn located(&self, index: usize) -> Located {
        let Position { line, column, .. } = self.position(index);
        let marker = self.markers[..self.markers_up_to(line)].last();
        let (name, line) =
            marker.map_or((0, line), |it| (it.name, it.line.saturating_add(line - it.from)));
        Located { offset: self.offset(index), line, column, source: self.source, name }
    }

    fn markers_up_to(&self, line: usize) -> usize {
        self.markers.partition_point(|marker| marker.from <= line)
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

    /// As [`Self::has_more`], between two matches.
    pub fn has_more_text(&mut self, skips_byte_order_mark: bool) -> bool {
        if skips_byte_order_mark
            && self.base + self.end as i64 == 0
            && self.has_more()
            && self.input.bytes()[self.end..].starts_with(BYTE_ORDER_MARK)
        {
            self.end += BYTE_ORDER_MARK.len();
            (self.start, self.line_start) = (self.end, Some((self.end, true)));
        }
        self.has_more()
    }

    /// The text around `offset`, unless a stream has dropped some of its line.
    pub fn excerpt(&self, offset: usize) -> Option<Excerpt> {
        let index =
            self.index(offset).filter(|&index| self.base <= 0 || index >= Excerpt::RADIUS)?;
        Some(Excerpt::around(index, self.input.bytes()))
    }

    /// Lets a stream drop what lies well before the match, once that is most of its buffer. What it
    /// keeps tells whether the match starts a line, and goes into the snippets of errors.
    #[inline]
    pub fn compact(&mut self) {
        let (bytes, kept) = (self.input.bytes(), 1024 + if I::IS_FED { REACH } else { 0 });
        if const { !I::IS_STREAM } || self.start.saturating_sub(kept) <= self.input.held() / 2 {
            return;
        }
        let count =
            (0..=self.start - kept).rfind(|&at| I::Text::starts_unit(bytes[at])).unwrap_or(0);
        let mut origin = self.counted_position(count);
        origin.at -= count;
        self.markers.drain(..self.markers_up_to(origin.line).saturating_sub(1));
        self.count_from(origin);
        self.input.forget(count);
        self.line_start = self.line_start.and_then(|(at, is)| Some((at.checked_sub(count)?, is)));
        (self.start, self.end) = (self.start - count, self.end - count);
        self.base += count as i64;
        self.memo.get_or_insert_default().shift(count);
    }
}

/// An offset for a span, where `usize` goes up to `most`. `most` itself marks an empty symbol.
#[inline(always)]
fn saturate(offset: i64, most: u64) -> u64 {
    (offset.max(0) as u64).min(most - 1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn offsets_past_32_bits_do_not_wrap() {
        let offsets = [-1, 7, 0xFFFF_FFFE, 0xFFFF_FFFF, 0x1_0000_0007];
        let narrowed = offsets.map(|offset| super::saturate(offset, u32::MAX.into()) as u32);
        assert_eq!(narrowed, [0, 7, 0xFFFF_FFFE, 0xFFFF_FFFE, 0xFFFF_FFFE]);
    }
}
