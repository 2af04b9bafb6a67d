//! Runs an LR table without its actions, on stacks that share their entries.
//!
//! A stack is a number, and stays valid while others grow from it. So trying a repair, or going back
//! to an earlier token, copies nothing. The first numbers stand for the parser's real stack.

use super::lookahead::ACCEPTING;
use super::table::{Outline, Table};
use alloc::vec::Vec;

/// The real stack, and the tokens that follow it. A *place* is where a symbol starts: the real
/// stack's symbols have the first ones, and the tokens those behind them.
pub trait Surroundings {
    /// How many symbols the real stack has.
    fn depth(&self) -> usize;
    /// The state above the first `depth` symbols, and whether the last of them is empty.
    fn state(&self, depth: usize) -> (usize, bool);
    /// The kind of a token. `None` where the input cannot or may not be read.
    fn kind(&mut self, _at: usize) -> Option<usize> {
        None
    }
    /// The indentation of a place, if it is the first thing on its line.
    fn indentation(&mut self, _place: usize) -> Option<u32> {
        None
    }
    /// How far it does no harm to read, for an error at the token `at`.
    fn horizon(&self, at: usize) -> usize {
        at
    }
}

pub type StackId = u32;

#[derive(Clone, Copy)]
pub struct Entry {
    pub below: StackId,
    pub state: u32,
    /// The place of its symbol, or one of the two constants.
    pub start: u32,
}

impl Entry {
    pub const EMPTY: u32 = u32::MAX;
    pub const INSERTED: u32 = u32::MAX - 1;
}

pub struct Simulator<'a> {
    pub table: &'a dyn Table,
    pub outline: &'static Outline,
    pub surroundings: &'a mut dyn Surroundings,
    /// The real stack.
    pub real: StackId,
    /// Those of the stacks behind the real one.
    pub entries: Vec<Entry>,
    /// The work done so far. One move of the table is one step.
    pub steps: usize,
    /// The actions to take at the next conflicts of a GLR table, the next one last.
    pub script: Vec<usize>,
}

impl<'a> Simulator<'a> {
    pub fn new(table: &'a dyn Table, surroundings: &'a mut dyn Surroundings) -> Self {
        let real = surroundings.depth() as StackId;
        let (entries, steps, script) = Default::default();
        Self { table, outline: table.outline(), surroundings, real, entries, steps, script }
    }

    #[inline]
    pub fn entry(&self, stack: StackId) -> Entry {
        if stack > self.real {
            return self.entries[(stack - self.real - 1) as usize];
        }
        let (state, is_empty) = self.surroundings.state(stack as usize);
        let below = stack.saturating_sub(1);
        Entry {
            below,
            state: state as u32,
            start: if is_empty || stack == 0 { Entry::EMPTY } else { below },
        }
    }

    #[inline]
    pub fn state(&self, stack: StackId) -> usize {
        self.entry(stack).state as usize
    }

    pub fn has_accepted(&self, stack: StackId) -> bool {
        self.state(stack) == ACCEPTING
    }

    /// The place of the token `at`.
    pub fn place(&self, at: usize) -> u32 {
        self.real + at as u32
    }

    #[inline]
    pub fn push(&mut self, entry: Entry) -> StackId {
        self.entries.push(entry);
        self.real + self.entries.len() as StackId
    }

    /// Runs `work`, and forgets the stacks that it has made.
    pub fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.entries.len();
        let result = work(self);
        self.entries.truncate(kept);
        result
    }

    /// Makes the reductions that a token calls for. Gives the stack, and the state that the token
    /// then leads to.
    pub fn reduce_for(&mut self, mut stack: StackId, kind: usize) -> Option<(StackId, usize)> {
        /// One way through a GLR table can reduce empty rules for ever.
        const MOST_EMPTY: usize = 10_000;
        let kept = self.entries.len();
        while self.outline.splits.is_none() || self.entries.len() < kept + MOST_EMPTY {
            let action = self.action(self.state(stack), kind);
            match action.checked_sub(self.outline.states) {
                None => return Some((stack, action)),
                Some(..=ACCEPTING) => break,
                Some(code) => stack = self.reduce(stack, self.table.shape(code), kept),
            }
        }
        self.entries.truncate(kept);
        None
    }

    /// Shifts into `state`, and makes the reductions that then follow whatever comes next.
    pub fn enter(&mut self, below: StackId, state: usize, start: u32) -> StackId {
        let kept = self.entries.len();
        let (mut stack, mut top) = (self.push(Entry { below, state: state as u32, start }), state);
        while top < self.outline.eager && top != ACCEPTING {
            stack = self.reduce(stack, self.table.shape(top), kept);
            top = self.state(stack);
        }
        stack
    }

    pub fn shift(&mut self, stack: StackId, kind: usize, start: u32) -> Option<StackId> {
        let (below, state) = self.reduce_for(stack, kind)?;
        Some(self.enter(below, state, start))
    }

    pub fn could_shift(&mut self, stack: StackId, kind: usize) -> bool {
        self.briefly(|own| own.reduce_for(stack, kind).is_some())
    }

    #[inline]
    pub fn action(&mut self, state: usize, kind: usize) -> usize {
        self.steps += 1;
        if state < self.outline.eager {
            self.outline.states + state
        } else if self.outline.splits.is_some() {
            super::glr::listed::one_action(self.table, state, kind, || self.script.pop())
        } else {
            self.table.action(state, kind)
        }
    }

    /// The stack without its top `len` symbols, and the place of the first of those that is not empty,
    /// or else `start`.
    #[inline]
    pub fn pop(&self, mut stack: StackId, len: usize, mut start: u32) -> (StackId, u32) {
        for _ in 0..len {
            let popped = self.entry(stack);
            stack = popped.below;
            start = if popped.start == Entry::EMPTY { start } else { popped.start };
        }
        (stack, start)
    }

    /// The room of popped entries is used again, but for the first `kept`: others may stand on those.
    pub fn reduce(
        &mut self,
        stack: StackId,
        (len, column): (usize, usize),
        kept: usize,
    ) -> StackId {
        let (below, start) = self.pop(stack, len, Entry::EMPTY);
        self.steps += 1;
        self.entries.truncate(kept.max(below.saturating_sub(self.real) as usize));
        let state = self.table.goto(self.state(below), column) as u32;
        self.push(Entry { below, state, start })
    }
}
