//! The error for a lookahead that an LR parser cannot take.

use super::Actions;
use super::layout::Open;
use super::machine::Machine;
use super::recovery::unexpected;
use super::simulator::{Simulator, Surroundings};
use super::stack::Stack;
use super::table::Compiled;
use crate::error::Opener;
use crate::mark::Mark;
use crate::source::{Fault, Source};
use crate::{Error, Span};
use core::mem;

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Machine<A, S> {
    pub fn syntax_error(&mut self) -> Error {
        let mut error = match &mut self.recovery.fault {
            // After `yy.errok()` the same lookahead can be reported again.
            Some(Fault { error, .. }) if self.kind == A::NAMES.len() => {
                mem::replace(error, error.lookalike())
            }
            _ => unexpected::<A>(self.kind, &mut self.source),
        };
        let expected = if const { A::SPLITS.is_some() } {
            if self.explain_failed_split(&mut error) {
                return error;
            }
            self.expected_in_any_reading()
        } else {
            self.stack.expected::<A>()
        };
        let table = Compiled::<A>::TABLE;
        error.0.expected = expected.iter().map(|&kind| A::NAMES[kind]).collect();
        if !A::WORDING.labels.is_empty() {
            let mut at_read = StackAtRead(&self.stack);
            let mut simulator = Simulator::new(&table, &mut at_read);
            error.0.labelled = simulator.labelled(&[simulator.real], &expected);
        }
        if A::WORDING.is_detailed {
            let mut stopped = Stopped(self, &[]);
            let mut simulator = Simulator::new(&table, &mut stopped);
            let blamed = simulator.blamed_opener(simulator.real, &expected);
            error.0.opener = blamed.and_then(|(open, is_expected)| self.opener(open, is_expected));
        }
        error
    }

    /// `open` is on the real stack.
    pub fn opener(&mut self, open: Open, is_expected: bool) -> Option<Opener> {
        let (start, end) = self.stack.symbol(open.stack as usize - 1, self.depth);
        self.opener_at(open, start, end, is_expected)
    }

    pub fn opener_at(
        &mut self,
        open: Open,
        start: A::Mark,
        end: usize,
        is_expected: bool,
    ) -> Option<Opener> {
        let span = Span { start: start.offset(), end };
        Opener::new(
            A::NAMES,
            [open.opener, open.closer],
            span,
            self.source.locate(start),
            is_expected,
        )
    }

    /// `None` if the parser keeps no spans, or has shifted nothing.
    pub fn end_before_lookahead(&self) -> Option<(Option<usize>, usize)> {
        let end = Some(self.stack.last_offset()).filter(|&end| A::KEEPS_SPANS && end > 0)?;
        Some((A::Mark::last_source(&self.stack.history), end))
    }

    /// For [`Surroundings::indentation`]. An indent has no text, and so starts no line.
    pub fn indentation_of_symbol(&mut self, place: usize) -> Option<u32> {
        let (start, end) = self.stack.symbol(place, self.depth);
        self.source.indentation(start).filter(|_| end > start.offset())
    }

    /// For [`Surroundings::state`].
    pub fn state_above(&self, depth: usize) -> (usize, bool) {
        let state = if depth == self.depth { self.top } else { self.stack.slots[depth].below() };
        (state, depth > 0 && self.stack.slots[depth - 1].start.is_none())
    }
}

/// The states as they were when the lookahead was read.
pub struct StackAtRead<'a, M: Mark>(pub &'a Stack<M>);

impl<M: Mark> Surroundings for StackAtRead<'_, M> {
    fn depth(&self) -> usize {
        self.0.intact + self.0.saved.len()
    }

    fn state(&self, depth: usize) -> (usize, bool) {
        let (Self(stack), above) = (self, self.depth() - depth);
        let state = match above {
            0 => stack.top_at_read,
            _ => stack.saved.get(above - 1).copied().unwrap_or_else(|| stack.slots[depth].below()),
        };
        (state, above < stack.empty_at_read)
    }
}

/// The stack as it is, with the places of its symbols, and the starts of the tokens that wait in a split.
pub struct Stopped<'a, A: Actions, S>(pub &'a mut Machine<A, S>, pub &'a [A::Mark]);

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Surroundings for Stopped<'_, A, S> {
    fn depth(&self) -> usize {
        self.0.depth
    }

    fn state(&self, depth: usize) -> (usize, bool) {
        self.0.state_above(depth)
    }

    fn indentation(&mut self, place: usize) -> Option<u32> {
        let Self(machine, waiting) = self;
        match place.checked_sub(machine.depth) {
            Some(at) => machine.source.indentation(*waiting.get(at)?),
            None => machine.indentation_of_symbol(place),
        }
    }
}
