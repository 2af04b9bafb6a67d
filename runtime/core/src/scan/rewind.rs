//! Lets a repair read ahead, and then have that text scanned again when the parser can say what it expects there.

use super::offside::Offside;
use super::{Condition, Core, Input};
use alloc::vec::Vec;

/// A scanner of one borrowed text, between two tokens.
pub struct Checkpoint {
    extent: (usize, usize),
    line_start: Option<(usize, bool)>,
    conditions: (Condition, Vec<Condition>),
    wants_more: bool,
    offside: Offside<()>,
    ending: (Option<Condition>, bool),
}

impl<I: Input, Token> Core<I, Token> {
    /// `None` while it holds a token or an error, since those cannot be copied.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        (self.queue.is_empty() && self.fault.is_none()).then_some(())?;
        Some(Checkpoint {
            extent: (self.reading.start, self.reading.end),
            line_start: self.reading.line_start,
            conditions: (self.condition, self.conditions.clone()),
            wants_more: self.wants_more,
            offside: self.offside.copy()?,
            ending: (self.ended_in, self.is_finished),
        })
    }

    pub fn rewind(&mut self, to: Checkpoint) {
        (self.reading.start, self.reading.end) = to.extent;
        (self.condition, self.conditions) = to.conditions;
        (self.ended_in, self.is_finished) = to.ending;
        (self.reading.line_start, self.wants_more, self.fault) =
            (to.line_start, to.wants_more, None);
        self.offside = to.offside.copy().expect("it holds no token");
        self.queue.clear();
        self.reports.clear();
        (self.progress, self.stalls) = ((0, 0), 0);
        self.reading.input.allow_quick(false);
    }
}
