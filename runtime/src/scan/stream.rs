//! Input from an `io::Read`, and output for `yy.echo()`.

use super::Core;
use super::input::{Input, Text};
use crate::error::Cause;
use crate::position::Lines;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{iter, mem};
use std::io::{self, ErrorKind, Read, Write};

pub struct Stream<'reader, T: ?Sized> {
    /// `None` after its end or an error.
    reader: Option<Box<dyn Read + 'reader>>,
    /// Whole units up to `valid`, the start of a character up to `filled`, then room to read into.
    buffer: Vec<u8>,
    valid: usize,
    filled: usize,
    error: Option<io::Error>,
    allows_quick: bool,
    /// Holds the `yytext` of actions, which has to outlive their calls that change the buffer.
    text: Vec<u8>,
    units: PhantomData<fn(&T)>,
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
            text: Vec::new(),
            units: PhantomData,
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
    pub fn copy_text(&mut self) -> Vec<u8> {
        let mut copy = mem::take(&mut self.reading.input.text);
        copy.clear();
        copy.extend_from_slice(self.reading.matched());
        copy
    }

    #[inline]
    pub fn as_text<'a>(&self, copy: &'a [u8]) -> &'a T {
        T::from_bytes(copy)
    }

    #[inline]
    pub fn recycle(&mut self, copy: Vec<u8>) {
        self.reading.input.text = copy;
    }

    /// Makes `unit` the next of the input.
    pub fn unput(&mut self, unit: T::Unit) {
        let mut room = [0; 4];
        let unit = T::encode(unit, &mut room);
        let reading = &mut self.reading;
        let (mut position, at_line_start) =
            (reading.position(reading.end), reading.at_line_start());
        if reading.end < unit.len() {
            // Room that doubles keeps many calls linear.
            let stream = &mut reading.input;
            let room = stream.filled + unit.len();
            stream.buffer.splice(..0, iter::repeat_n(0, room));
            (stream.valid, stream.filled) = (stream.valid + room, stream.filled + room);
            (reading.start, reading.end) = (reading.start + room, reading.end + room);
            reading.base -= room as i64;
        }
        reading.end -= unit.len();
        reading.start = reading.start.min(reading.end);
        // What is left of a character that gets overwritten must not stay in the buffer.
        let buffer = &mut reading.input.buffer;
        let torn = buffer[..=reading.end].iter().rposition(|&byte| T::starts_unit(byte));
        buffer[torn.unwrap_or(0)..reading.end].fill(b' ');
        buffer[reading.end..][..unit.len()].copy_from_slice(unit);
        position.at = reading.end;
        match unit {
            b"\n" => position.line = position.line.saturating_sub(1).max(1),
            _ => position.column = position.column.saturating_sub(1).max(1),
        }
        *reading.lines.get_mut() = Lines::new(position);
        reading.line_start = Some((reading.end, at_line_start));
        reading.memo.clear();
        self.alternatives = None;
    }
}

/// Where `yy.echo()` writes: standard output, unless it is given a writer.
#[derive(Default)]
pub struct Output<'writer>(Option<Box<dyn Write + 'writer>>);

impl<'writer> Output<'writer> {
    pub fn new(writer: impl Write + 'writer) -> Self {
        Self(Some(Box::new(writer)))
    }

    pub fn echo<I: Input, Token>(&mut self, core: &mut Core<I, Token>) {
        let text = core.reading.matched();
        let outcome = match &mut self.0 {
            Some(writer) => writer.write_all(text),
            None => io::stdout().write_all(text),
        };
        if let Err(error) = outcome {
            core.fail(error.into(), true);
        }
    }
}
