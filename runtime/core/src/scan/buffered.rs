//! Input that is not all there, and passes through a buffer: that of a stream or of a feeder.

use super::Core;
use super::input::{Input, Text};
use super::reading::Reading;
use crate::error::Cause;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::{iter, mem};

/// How many bytes are read, or checked as text, at a time.
pub const STRETCH: usize = 16 << 10;

/// Where a buffer gets its bytes.
pub trait Supply {
    /// Whether it may ever be [open](Self::is_open).
    const IS_FED: bool = false;

    /// Writes bytes into the `buffer` after the first `filled`, and gives their number.
    fn read(&mut self, buffer: &mut Vec<u8>, filled: usize) -> Result<usize, Cause>;

    /// Whether more may come later, though `read` gives none now.
    fn is_open(&self) -> bool {
        false
    }

    fn error(message: &'static str) -> Cause {
        message.into()
    }
}

pub struct Buffered<T: Text + ?Sized, S> {
    pub(super) supply: S,
    /// Whole units up to `valid`, bytes that are still to be checked up to `filled`, then room to read into.
    pub(super) buffer: Vec<u8>,
    pub(super) valid: usize,
    pub(super) filled: usize,
    has_failed: bool,
    error: Option<Cause>,
    longest_match: usize,
    allows_quick: bool,
    /// Holds the `yytext` of actions, which has to outlive their calls that change the buffer.
    text: T::Owned,
    /// Its offset in the source, so that a match that `more` continues is not copied again.
    pub(super) text_start: Option<i64>,
}

impl<T: Text + ?Sized, S: Supply> Buffered<T, S> {
    pub fn over(supply: S) -> Self {
        Self {
            supply,
            buffer: Vec::new(),
            valid: 0,
            filled: 0,
            has_failed: false,
            error: None,
            longest_match: usize::MAX,
            allows_quick: true,
            text: Default::default(),
            text_start: None,
        }
    }

    /// For `%option max-token`.
    pub fn limited(self, longest_match: usize) -> Self {
        Self { longest_match, ..self }
    }

    /// Says whether there are more units. Bytes that are no text are an error only once the scanner needs them, since a
    /// feeder's caller may take them away first.
    fn read_on(&mut self) -> Result<bool, Cause> {
        loop {
            let fresh = &self.buffer[self.valid..self.filled.min(self.valid + STRETCH)];
            let fault = T::IS_UTF8.then(|| core::str::from_utf8(fresh).err()).flatten();
            let whole = fault.map_or(fresh.len(), |it| it.valid_up_to());
            if whole > 0 {
                self.valid += whole;
                return Ok(true);
            }
            if fault.is_none_or(|it| it.error_len().is_none()) {
                let count = self.supply.read(&mut self.buffer, self.filled)?;
                self.filled += count;
                if count > 0 {
                    continue;
                } else if fault.is_none() || self.supply.is_open() {
                    return Ok(false);
                }
            }
            return Err(S::error("invalid UTF-8"));
        }
    }
}

impl<T: Text + ?Sized, S: Supply> Input for Buffered<T, S> {
    type Text = T;
    const IS_STREAM: bool = true;
    const IS_FED: bool = S::IS_FED;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.valid]
    }

    #[inline(always)]
    fn quick(&self) -> &[u8] {
        if self.allows_quick { self.bytes() } else { &[] }
    }

    fn allow_quick(&mut self, is_allowed: bool) {
        self.allows_quick = is_allowed;
    }

    fn refill(&mut self) -> bool {
        !self.has_failed
            && self.read_on().unwrap_or_else(|cause| {
                (self.has_failed, self.error) = (true, Some(cause));
                false
            })
    }

    fn is_open(&self) -> bool {
        !self.has_failed && self.supply.is_open()
    }

    fn take_error(&mut self) -> Option<Cause> {
        self.error.take()
    }

    #[inline(always)]
    fn longest_match(&self) -> usize {
        self.longest_match
    }

    fn held(&self) -> usize {
        self.filled
    }

    fn forget(&mut self, count: usize) {
        self.buffer.copy_within(count..self.filled, 0);
        (self.valid, self.filled) = (self.valid - count, self.filled - count);
    }
}

impl<T: Text + ?Sized, S: Supply, Token> Core<Buffered<T, S>, Token> {
    /// A copy of the match. Give it to [`Self::recycle`] afterwards, and no token allocates.
    #[inline]
    pub fn copy_text(&mut self) -> T::Owned {
        let reading = &mut self.reading;
        let (mut copy, start) =
            (mem::take(&mut reading.input.text), reading.base + reading.start as i64);
        let is_continued = reading.input.text_start.replace(start) == Some(start);
        let known = if is_continued { copy.borrow().bytes().len() } else { 0 };
        let (kept, fresh) = reading.matched().split_at(known.min(reading.matched().len()));
        T::from_bytes(fresh).replace_tail(&mut copy, kept.len());
        copy
    }

    #[inline]
    pub fn as_text<'a>(&self, copy: &'a T::Owned) -> &'a T {
        copy.borrow()
    }

    #[inline]
    pub fn recycle(&mut self, copy: T::Owned) {
        self.reading.input.text = copy;
    }

    /// Makes `unit` the next of the input.
    pub fn unput(&mut self, unit: T::Unit) {
        let mut room = [0; 4];
        let unit = T::encode(unit, &mut room);
        let reading = &mut self.reading;
        let at_line_start = reading.at_line_start();
        if !reading.input.bytes()[..reading.end].ends_with(unit) {
            overwrite(reading, unit);
        }
        reading.give_back(unit.len());
        reading.start = reading.start.min(reading.end);
        reading.line_start = Some((reading.end, at_line_start));
        self.alternatives = None;
        self.repeat_eof();
    }
}

/// Writes `unit` just before the end of the match. Lines are counted on from the real input after it.
fn overwrite<T: Text + ?Sized, S: Supply>(reading: &mut Reading<Buffered<T, S>>, unit: &[u8]) {
    reading.pushed_at = reading.position(reading.start);
    let mut origin = reading.counted_position(reading.end);
    reading.memo.get_or_insert_default().forget_before(reading.end);
    let stream = &mut reading.input;
    if reading.end < unit.len() {
        // Room that doubles keeps many calls linear.
        let room = stream.filled + unit.len();
        stream.buffer.splice(..0, iter::repeat_n(0, room));
        (stream.valid, stream.filled) = (stream.valid + room, stream.filled + room);
        (reading.start, reading.end) = (reading.start + room, reading.end + room);
        (reading.base, origin.at) = (reading.base - room as i64, origin.at + room);
        reading.memo = None;
    }
    let at = reading.end - unit.len();
    // What is left of a character that gets overwritten must not stay in the buffer.
    let torn = stream.buffer[..=at].iter().rposition(|&byte| T::starts_unit(byte));
    stream.buffer[torn.unwrap_or(0)..at].fill(b' ');
    stream.buffer[at..reading.end].copy_from_slice(unit);
    stream.text_start = None;
    reading.count_from(origin);
}
