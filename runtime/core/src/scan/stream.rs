//! Input from an `io::Read`, and output for `yy.echo()`.

use super::Core;
use super::input::{Input, Text};
use super::reading::Reading;
use super::tables::Memo;
use crate::error::Cause;
use crate::position::Lines;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::{iter, mem};
use std::io::{self, ErrorKind, Read, Write};

pub struct Stream<'reader, T: Text + ?Sized> {
    /// `None` after its end or an error.
    reader: Option<Box<dyn Read + 'reader>>,
    /// Whole units up to `valid`, the start of a character up to `filled`, then room to read into.
    buffer: Vec<u8>,
    valid: usize,
    filled: usize,
    error: Option<io::Error>,
    allows_quick: bool,
    /// Holds the `yytext` of actions, which has to outlive their calls that change the buffer.
    text: T::Owned,
    /// Its offset in the source, so that a match that `more` continues is not copied again.
    text_start: Option<i64>,
}

impl<'reader, T: Text + ?Sized> Stream<'reader, T> {
    const LEAST_ROOM: usize = 16 << 10;

    pub fn new(reader: impl Read + 'reader) -> Self {
        Self {
            reader: Some(Box::new(reader)),
            buffer: Vec::new(),
            valid: 0,
            filled: 0,
            error: None,
            allows_quick: true,
            text: Default::default(),
            text_start: None,
        }
    }

    /// Reads once, and says whether the stream goes on.
    fn read(&mut self) -> io::Result<bool> {
        let Some(reader) = &mut self.reader else { return Ok(false) };
        if self.buffer.len() < self.filled + Self::LEAST_ROOM {
            self.buffer.resize(self.filled + Self::LEAST_ROOM, 0);
        }
        let count = match reader.read(&mut self.buffer[self.filled..]) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(true),
            outcome => outcome?,
        };
        self.filled = (self.filled + count).min(self.buffer.len());
        let fresh = &self.buffer[self.valid..self.filled];
        match T::IS_UTF8.then(|| core::str::from_utf8(fresh).err()).flatten() {
            None => self.valid = self.filled,
            Some(fault) => {
                self.valid += fault.valid_up_to();
                if fault.error_len().is_some() || count == 0 {
                    return Err(io::Error::new(ErrorKind::InvalidData, "invalid UTF-8"));
                }
            }
        }
        Ok(count > 0)
    }
}

impl<T: Text + ?Sized> Input for Stream<'_, T> {
    type Text = T;
    const IS_STREAM: bool = true;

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
        let before = self.valid;
        while self.valid == before && self.reader.is_some() {
            let outcome = self.read();
            if !matches!(outcome, Ok(true)) {
                (self.reader, self.error) = (None, outcome.err());
            }
        }
        self.valid > before
    }

    fn take_error(&mut self) -> Option<Cause> {
        self.error.take().map(Cause::from)
    }

    fn forget(&mut self, count: usize) {
        self.buffer.copy_within(count..self.filled, 0);
        (self.valid, self.filled) = (self.valid - count, self.filled - count);
    }
}

impl<T: Text + ?Sized, Token> Core<Stream<'_, T>, Token> {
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
fn overwrite<T: Text + ?Sized>(reading: &mut Reading<Stream<T>>, unit: &[u8]) {
    reading.pushed_at = reading.position(reading.start);
    let mut origin = reading.counted_position(reading.end);
    reading.memo.forget_before(reading.end);
    let stream = &mut reading.input;
    if reading.end < unit.len() {
        // Room that doubles keeps many calls linear.
        let room = stream.filled + unit.len();
        stream.buffer.splice(..0, iter::repeat_n(0, room));
        (stream.valid, stream.filled) = (stream.valid + room, stream.filled + room);
        (reading.start, reading.end) = (reading.start + room, reading.end + room);
        (reading.base, origin.at) = (reading.base - room as i64, origin.at + room);
        reading.memo = Memo::default();
    }
    let at = reading.end - unit.len();
    // What is left of a character that gets overwritten must not stay in the buffer.
    let torn = stream.buffer[..=at].iter().rposition(|&byte| T::starts_unit(byte));
    stream.buffer[torn.unwrap_or(0)..at].fill(b' ');
    stream.buffer[at..reading.end].copy_from_slice(unit);
    stream.text_start = None;
    *reading.lines.get_mut() = Lines::new(origin);
}

/// Where `yy.echo()` writes: standard output, unless it is given a writer.
#[derive(Default)]
pub struct Output<'writer>(Option<Box<dyn Write + 'writer>>);

impl<'writer> Output<'writer> {
    pub fn new(writer: impl Write + 'writer) -> Self {
        Self(Some(Box::new(writer)))
    }

    pub fn echo<I: Input, Token>(&mut self, core: &mut Core<I, Token>) {
        let matched = core.reading.matched();
        let text = &matched[..matched.len().saturating_sub(core.reading.taken)];
        let outcome = match &mut self.0 {
            Some(writer) => writer.write_all(text),
            None => io::stdout().write_all(text),
        };
        if let Err(error) = outcome {
            core.fail(error.into(), true);
        }
    }
}
