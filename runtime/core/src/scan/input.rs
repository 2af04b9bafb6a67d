//! What a scanner reads: text or bytes, borrowed or from a stream.

use crate::error::Cause;
use crate::position::is_continuation;
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// `str` or `[u8]`. Its units are characters or bytes.
pub trait Text: ToOwned<Owned: Default> + 'static {
    type Unit;
    const IS_UTF8: bool;
    const EMPTY: &'static Self;
    fn bytes(&self) -> &[u8];
    fn get(&self, range: Range<usize>) -> Option<&Self>;
    /// `bytes` are whole units.
    fn from_bytes(bytes: &[u8]) -> &Self;
    /// Puts this text after the first `kept` bytes of `copy`.
    fn replace_tail(&self, copy: &mut Self::Owned, kept: usize);
    fn first(&self) -> Option<Self::Unit>;
    fn encode(unit: Self::Unit, room: &mut [u8; 4]) -> &[u8];

    #[inline(never)]
    fn slice(&self, range: Range<usize>) -> &Self {
        self.get(range).unwrap_or(Self::EMPTY)
    }

    /// The length of the unit that starts with `byte`.
    #[inline]
    fn width(byte: u8) -> usize {
        if Self::IS_UTF8 { utf8_width(byte) } else { 1 }
    }

    fn starts_unit(byte: u8) -> bool {
        !Self::IS_UTF8 || !is_continuation(byte)
    }
}

#[inline(always)]
pub fn utf8_width(first_byte: u8) -> usize {
    first_byte.leading_ones().max(1) as usize
}

impl Text for str {
    type Unit = char;
    const IS_UTF8: bool = true;
    const EMPTY: &'static Self = "";

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline(always)]
    fn get(&self, range: Range<usize>) -> Option<&Self> {
        self.get(range)
    }

    #[inline]
    fn from_bytes(bytes: &[u8]) -> &Self {
        core::str::from_utf8(bytes).unwrap_or_default()
    }

    #[inline]
    fn replace_tail(&self, copy: &mut String, kept: usize) {
        copy.truncate(kept);
        copy.push_str(self);
    }

    fn first(&self) -> Option<char> {
        self.chars().next()
    }

    fn encode(unit: char, room: &mut [u8; 4]) -> &[u8] {
        unit.encode_utf8(room).as_bytes()
    }
}

impl Text for [u8] {
    type Unit = u8;
    const IS_UTF8: bool = false;
    const EMPTY: &'static Self = &[];

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline(always)]
    fn get(&self, range: Range<usize>) -> Option<&Self> {
        self.get(range)
    }

    #[inline]
    fn from_bytes(bytes: &[u8]) -> &Self {
        bytes
    }

    #[inline]
    fn replace_tail(&self, copy: &mut Vec<u8>, kept: usize) {
        copy.truncate(kept);
        copy.extend_from_slice(self);
    }

    fn first(&self) -> Option<u8> {
        self.first().copied()
    }

    fn encode(unit: u8, room: &mut [u8; 4]) -> &[u8] {
        room[0] = unit;
        &room[..1]
    }
}

/// A buffer of whole units. The defaults are those of an input that is all there.
pub trait Input {
    type Text: Text + ?Sized;
    const IS_STREAM: bool = false;
    /// Whether it is a stream that may be [open](Self::is_open).
    const IS_FED: bool = false;

    fn bytes(&self) -> &[u8];
    /// `None` for a stream.
    fn of_text(_text: &'static str) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
    /// What direct code may see: all bytes, or none while the tables have to decide.
    fn quick(&self) -> &[u8];
    fn allow_quick(&mut self, is_allowed: bool);

    /// Appends at least one unit, or says that there is no more.
    fn refill(&mut self) -> bool {
        false
    }

    /// Whether more may come later, though `refill` has none now.
    fn is_open(&self) -> bool {
        false
    }

    /// How many bytes from the start of a match the scanner may need.
    fn longest_match(&self) -> usize {
        usize::MAX
    }

    /// How many bytes a stream's buffer has, with those that are not in `bytes` yet.
    fn held(&self) -> usize {
        0
    }

    /// Why `refill` gave no more, if that was not the end.
    fn take_error(&mut self) -> Option<Cause> {
        None
    }

    /// Drops the first `count` bytes of a stream's buffer.
    fn forget(&mut self, _count: usize) {}
}

pub struct Borrowed<'input, T: ?Sized> {
    text: &'input T,
    quick: &'input T,
}

impl<'input, T: Text + ?Sized> Borrowed<'input, T> {
    #[inline]
    pub fn new(text: &'input T) -> Self {
        Self { text, quick: text }
    }

    /// Direct code has just read `quick`, so there the optimiser knows most checks to hold.
    #[inline(always)]
    pub(super) fn slice(&self, range: Range<usize>) -> &'input T {
        self.quick.get(range.clone()).unwrap_or_else(|| self.text.slice(range))
    }
}

impl<T: Text + ?Sized> Input for Borrowed<'_, T> {
    type Text = T;

    fn of_text(text: &'static str) -> Option<Self> {
        Some(Self::new(T::from_bytes(text.as_bytes())))
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.text.bytes()
    }

    #[inline(always)]
    fn quick(&self) -> &[u8] {
        self.quick.bytes()
    }

    #[inline]
    fn allow_quick(&mut self, is_allowed: bool) {
        self.quick = if is_allowed { self.text } else { T::EMPTY };
    }
}
