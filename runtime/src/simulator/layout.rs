//! What is open on a stack, and whether a line's indentation agrees with that.
//!
//! Indentation means nothing to the grammar, and sound text can be at odds with it. It only says which
//! of several repairs is what the writer meant, and which opener to blame.

use super::Simulator;
use anoa_core::internal::{Entry, StackId};
use anoa_core::v1::Hints;

/// How many symbols of a stack are searched. It keeps each error's work bounded.
const DEEPEST: usize = 200;

/// A token whose closer is still to come.
#[derive(Clone, Copy)]
pub struct Open {
    /// The stack that has it on top.
    pub stack: StackId,
    /// That of its token.
    pub place: u32,
    pub opener: usize,
    pub closer: usize,
}

impl Simulator<'_> {
    pub fn innermost_open(&mut self, mut stack: StackId) -> Option<Open> {
        let (hints, mut closed) = (self.outline.hints, 0);
        for _ in 0..DEEPEST {
            let entry = self.entry(stack);
            match *hints.nesting.get(entry.state as usize).filter(|_| stack > 0)? as usize {
                _ if closed > 0 => closed -= 1,
                opens if opens % 2 == 1 => {
                    let [opener, closer] = hints.pairs[opens / 2];
                    let (opener, closer) = (opener as usize, closer as usize);
                    return Some(Open { stack, place: entry.start, opener, closer });
                }
                closes => closed = closes / 2,
            }
            (stack, self.steps) = (entry.below, self.steps + 1);
        }
        None
    }

    pub fn is_closer(&self, kind: usize) -> bool {
        self.outline.hints.is_closer(kind)
    }

    /// The indentation of the token `at`, if it starts a line.
    pub fn line_start(&mut self, at: usize) -> Option<u32> {
        let place = self.place(at) as usize;
        self.base.indentation(place)
    }

    /// Whether a token with this `indentation` is where people would put it. `stack` has had the
    /// reductions that the token calls for.
    pub fn fits(&mut self, stack: StackId, kind: usize, indentation: u32) -> bool {
        if self.is_closer(kind)
            && let Some(open) = self.innermost_open(stack).filter(|open| open.closer == kind)
        {
            return self.line_indentation(open.stack).is_none_or(|own| own == indentation);
        }
        let Some(own) = self.line_indentation(stack) else { return true };
        match self.list_role(stack) {
            Hints::AFTER_LIST if self.own_indentation(stack).is_some() => indentation == own,
            Hints::AFTER_LIST if self.entry(stack).start == Entry::INSERTED => indentation > own,
            Hints::AFTER_LIST | Hints::AFTER_SEPARATOR => indentation >= own,
            _ => indentation > own,
        }
    }

    /// The opener whose block the error's own line seems to have left: that line starts an item of
    /// the block, and yet is aligned with the opener's.
    pub fn left_open(&mut self, mut stack: StackId) -> Option<Open> {
        for _ in 0..DEEPEST {
            let below = self.entry(stack).below;
            if let Some(line) = self.own_indentation(stack) {
                let list = self
                    .own_indentation(below)
                    .filter(|_| self.list_role(below) == Hints::AFTER_LIST)?;
                let open = self.innermost_open(below)?;
                return (line < list && self.line_indentation(open.stack) == Some(line))
                    .then_some(open);
            }
            stack = below;
        }
        None
    }

    /// Whether the next token may start an item of a list, or the input.
    pub fn starts_item(&self, stack: StackId) -> bool {
        stack == 0 || self.list_role(stack) == Hints::AFTER_LIST
    }

    fn list_role(&self, stack: StackId) -> u8 {
        self.outline.hints.lists.get(self.state(stack)).copied().unwrap_or(0)
    }

    /// That of the top symbol, if it starts a line.
    fn own_indentation(&mut self, stack: StackId) -> Option<u32> {
        let start = self.entry(stack).start;
        if start < Entry::INSERTED { self.base.indentation(start as usize) } else { None }
    }

    /// That of the last symbol that starts a line. So a `{` after a long condition goes by its `if`.
    fn line_indentation(&mut self, mut stack: StackId) -> Option<u32> {
        for _ in 0..DEEPEST {
            match self.own_indentation(stack) {
                None if stack > 0 => {
                    (stack, self.steps) = (self.entry(stack).below, self.steps + 1)
                }
                found => return found,
            }
        }
        None
    }
}
