//! Where the symbols on a parser's stack start and end.
//!
//! Mostly an offset says all. A scanner of streams or includes has [`Located`] marks instead.

use alloc::collections::BTreeMap;

/// The start of a symbol: an offset, and whatever else it will take to find its line later.
pub trait Mark: Copy {
    /// The start of an empty symbol.
    const NONE: Self;
    /// The end of a symbol.
    type End: Copy + Default;
    /// What a parser has to remember of the tokens it has passed, to make sense of an `End`.
    type History: Default;

    fn new(offset: usize, locate: impl FnOnce() -> Option<Located>) -> Self;
    fn offset(self) -> usize;
    /// The mark of another offset in the same source.
    fn moved_to(self, offset: usize) -> Self;
    /// As in [`Located`].
    fn source(self) -> Option<usize>;
    fn located(self) -> Option<Located>;
    /// The source of the last token that has been passed.
    fn last_source(_history: &Self::History) -> Option<usize> {
        None
    }

    /// The end of the token that starts here and reaches `offset`. Tokens come in their order.
    fn token_end(self, offset: usize, history: &mut Self::History) -> Self::End;
    /// Another offset in the source of this `end`.
    fn moved_end(end: Self::End, offset: usize) -> Self::End;
    /// The offset at which a symbol from here to `end` stops, in the source where it starts.
    fn end_offset(self, end: Self::End, history: &Self::History) -> usize;

    #[inline(always)]
    fn is_none(self) -> bool {
        self.offset() == usize::MAX
    }
}

impl Mark for usize {
    const NONE: Self = usize::MAX;
    type End = usize;
    type History = ();

    #[inline(always)]
    fn new(offset: usize, _: impl FnOnce() -> Option<Located>) -> Self {
        offset
    }

    #[inline(always)]
    fn offset(self) -> usize {
        self
    }

    fn moved_to(self, offset: usize) -> Self {
        offset
    }

    fn source(self) -> Option<usize> {
        None
    }

    fn located(self) -> Option<Located> {
        None
    }

    #[inline(always)]
    fn token_end(self, offset: usize, (): &mut ()) -> usize {
        offset
    }

    fn moved_end(_: usize, offset: usize) -> usize {
        offset
    }

    #[inline(always)]
    fn end_offset(self, end: usize, (): &()) -> usize {
        end
    }
}

/// The mark of a scanner whose text may be gone when an error needs it: a stream, or an included
/// source.
#[derive(Clone, Copy)]
pub struct Located {
    pub(crate) offset: usize,
    /// 0 if it is not known.
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// 0 for the main input, and then the included sources in the order of their inclusion.
    pub(crate) source: usize,
}

/// An offset within a *run*: tokens that follow each other in one source. Runs are numbered.
#[derive(Clone, Copy, Default)]
pub struct RunEnd {
    run: usize,
    offset: usize,
}

#[derive(Default)]
pub struct Runs {
    /// The source and the end of the last token.
    source: usize,
    last: RunEnd,
    /// Where each earlier run ended, by its source and number.
    earlier: BTreeMap<(usize, usize), usize>,
}

impl Mark for Located {
    const NONE: Self = Self { offset: usize::MAX, line: 0, column: 0, source: 0 };
    type End = RunEnd;
    type History = Runs;

    fn new(offset: usize, locate: impl FnOnce() -> Option<Located>) -> Self {
        locate().unwrap_or(Self { offset, ..Self::NONE })
    }

    fn offset(self) -> usize {
        self.offset
    }

    fn moved_to(self, offset: usize) -> Self {
        Self { offset, source: self.source, ..Self::NONE }
    }

    fn source(self) -> Option<usize> {
        Some(self.source)
    }

    fn located(self) -> Option<Located> {
        (self.line > 0).then_some(self)
    }

    fn last_source(runs: &Runs) -> Option<usize> {
        Some(runs.source)
    }

    #[inline]
    fn token_end(self, offset: usize, runs: &mut Runs) -> RunEnd {
        if self.source != runs.source {
            runs.earlier.insert((runs.source, runs.last.run), runs.last.offset);
            (runs.source, runs.last.run) = (self.source, runs.last.run + 1);
        }
        runs.last.offset = offset;
        runs.last
    }

    fn moved_end(end: RunEnd, offset: usize) -> RunEnd {
        RunEnd { offset, ..end }
    }

    /// A symbol that ends in another source stops with its last token in this one.
    #[inline]
    fn end_offset(self, end: RunEnd, runs: &Runs) -> usize {
        if self.is_none() || (end.run, self.source) == (runs.last.run, runs.source) {
            return end.offset;
        }
        match runs.earlier.range((self.source, 0)..=(self.source, end.run)).next_back() {
            Some((&(_, run), &offset)) if run < end.run => offset,
            _ => end.offset,
        }
    }
}
