//! Where the symbols on a parser's stack start and end.
//!
//! Mostly an offset says all. A scanner of streams or includes has [`Located`] marks instead.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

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
    /// Lets the history forget what no symbol on the stack needs. Each comes with the end before it.
    #[inline(always)]
    fn shorten(_history: &mut Self::History, _symbols: impl Iterator<Item = (Self, Self::End)>) {}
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
    /// As `yy.set_location` has it, like the number of the source's name.
    pub(crate) line: usize,
    pub(crate) name: usize,
    /// 0 if only the offset and the source are known.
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
    /// The run at which it is worth shortening that again.
    shortens_at: usize,
}

impl Mark for Located {
    const NONE: Self = Self { offset: usize::MAX, line: 0, name: 0, column: 0, source: 0 };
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
        (self.column > 0).then_some(self)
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

    #[inline]
    fn shorten(runs: &mut Runs, symbols: impl Iterator<Item = (Self, RunEnd)>) {
        if runs.last.run <= runs.shortens_at {
            return;
        }
        let (mut sources, mut ends): (Vec<_>, Vec<_>) =
            symbols.map(|(start, end)| (start.source, end.run)).unzip();
        ends.push(runs.last.run);
        sources.sort_unstable();
        ends.sort_unstable();
        // A run matters to the ends that lie between it and the next run of its source.
        let mut next = (usize::MAX, 0);
        for (key @ (source, run), offset) in core::mem::take(&mut runs.earlier).into_iter().rev() {
            let until = if next.0 == source { next.1 } else { usize::MAX };
            if sources.binary_search(&source).is_ok()
                && ends.get(ends.partition_point(|&end| end < run)).is_some_and(|&end| end < until)
            {
                runs.earlier.insert(key, offset);
                next = key;
            }
        }
        runs.shortens_at = runs.last.run + runs.earlier.len() + ends.len() + 64;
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
