//! The one way to step a table without its actions, on stacks that share their entries.
//!
//! A stack is a number, and stays valid while others grow from it. So trying a token, or going back to an
//! earlier one, copies nothing. The first numbers stand for the parser's own stack, the [`Base`].
//!
//! Take the table in the docs of [`Tables`](super::Tables), when the parser has read `N '+'`. Its states are 3, 4
//! and 5, and those are the stacks 0, 1 and 2:
//!
//! ```text
//! call                     gives     new entries
//! reduce_for(2, '+')       stuck                                 only N can come
//! reduce_for(2, N)         (2, 2)                                on stack 2, N leads to state 2
//! enter(2, 2, place)       3         3: state 4 on stack 0       state 2 reduces at once
//! reduce_for(3, end)       (3, 1)                                so the input could end after an N
//! ```
//!
//! The parser's stack is untouched, and stack 2 is still there for the next question.

use super::table::{ACCEPTING, Table};
use alloc::vec::Vec;

pub trait Base {
    /// How many symbols it has.
    fn depth(&self) -> usize;
    /// The state above the first `depth` symbols, and whether the last of them is empty.
    fn state(&self, depth: usize) -> (usize, bool);
}

pub type StackId = u32;

#[derive(Clone, Copy)]
pub struct Entry {
    pub below: StackId,
    pub state: u32,
    /// The *place* of its symbol, or one of the constants. The symbols of the base have the first places.
    pub start: u32,
}

impl Entry {
    pub const EMPTY: u32 = u32::MAX;
    pub const INSERTED: u32 = u32::MAX - 1;
    /// Only line ends. A symbol with more than those has the place of that.
    pub const LINE_ENDS: u32 = u32::MAX - 2;

    #[inline]
    pub fn place(self) -> Option<u32> {
        (self.start < Self::LINE_ENDS).then_some(self.start)
    }
}

/// An action of a table.
#[derive(Clone, Copy)]
pub enum Step {
    Shift(usize),
    Reduce(usize),
    /// A GLR table has several.
    Split,
    Fail,
}

/// Why a walk has not come to a shift.
#[derive(Clone, Copy)]
pub enum Stuck {
    Error,
    /// The stack that has several actions.
    Split(StackId),
    /// Its watcher has ended it.
    Stopped,
}

pub struct Walker<T, B> {
    pub table: T,
    pub base: B,
    /// The whole base.
    pub real: StackId,
    /// Those of the stacks after `real`.
    pub entries: Vec<Entry>,
    /// The work done so far. One move of the table is one step.
    pub steps: usize,
}

impl<T: Table, B: Base> Walker<T, B> {
    #[inline]
    pub fn new(table: T, base: B, entries: Vec<Entry>) -> Self {
        Self { table, real: base.depth() as StackId, base, entries, steps: 0 }
    }

    #[inline]
    pub fn entry(&self, stack: StackId) -> Entry {
        if stack > self.real {
            return self.entries[(stack - self.real - 1) as usize];
        }
        let ((state, is_empty), below) = (self.base.state(stack as usize), stack.saturating_sub(1));
        let start = if is_empty || stack == 0 { Entry::EMPTY } else { below };
        Entry { below, state: state as u32, start }
    }

    #[inline]
    pub fn state(&self, stack: StackId) -> usize {
        self.entry(stack).state as usize
    }

    #[inline]
    pub fn push(&mut self, entry: Entry) -> StackId {
        self.entries.push(entry);
        self.real + self.entries.len() as StackId
    }

    #[inline]
    pub fn step(&mut self, stack: StackId, kind: usize) -> Step {
        let (state, outline) = (self.state(stack), self.table.outline());
        self.steps += 1;
        self.decode(if state < outline.eager {
            outline.states + state
        } else {
            self.table.action(state, kind)
        })
    }

    #[inline]
    pub fn decode(&self, action: usize) -> Step {
        let outline = self.table.outline();
        match action.checked_sub(outline.states) {
            None => Step::Shift(action),
            Some(..=ACCEPTING) => Step::Fail,
            Some(code) if outline.splits.is_some_and(|it| it.code == code) => Step::Split,
            Some(code) => Step::Reduce(code),
        }
    }

    /// Makes the reductions that a token calls for. Gives the stack, and the state that the token then leads to.
    #[inline]
    pub fn reduce_for(&mut self, stack: StackId, kind: usize) -> Result<(StackId, usize), Stuck> {
        self.reduce_while(stack, kind, |_, _, _| true)
    }

    /// As [`Self::reduce_for`], while a watcher agrees. It is given each code, and the stack after it.
    #[inline]
    pub fn reduce_while(
        &mut self,
        mut stack: StackId,
        kind: usize,
        mut goes_on: impl FnMut(&mut Self, usize, StackId) -> bool,
    ) -> Result<(StackId, usize), Stuck> {
        let kept = self.entries.len();
        loop {
            match self.step(stack, kind) {
                Step::Shift(state) => return Ok((stack, state)),
                Step::Split => return Err(Stuck::Split(stack)),
                Step::Fail => {
                    self.entries.truncate(kept);
                    return Err(Stuck::Error);
                }
                Step::Reduce(code) => {
                    stack = self.reduce(stack, self.table.shape(code), kept);
                    if !goes_on(self, code, stack) {
                        return Err(Stuck::Stopped);
                    }
                }
            }
        }
    }

    /// Shifts into `state`, and makes the reductions that then follow whatever comes next.
    pub fn enter(&mut self, below: StackId, state: usize, start: u32) -> StackId {
        let kept = self.entries.len();
        let (mut stack, mut top) = (self.push(Entry { below, state: state as u32, start }), state);
        while top < self.table.outline().eager && top != ACCEPTING {
            stack = self.reduce(stack, self.table.shape(top), kept);
            top = self.state(stack);
        }
        stack
    }

    /// The stack without its top `len` symbols, and the place of the first of those that is not empty,
    /// or else `start`.
    #[inline]
    pub fn pop(&self, mut stack: StackId, len: usize, mut start: u32) -> (StackId, u32) {
        for _ in 0..len {
            let popped = self.entry(stack);
            stack = popped.below;
            let is_passed = popped.start == Entry::EMPTY
                || (popped.start == Entry::LINE_ENDS && start != Entry::EMPTY);
            start = if is_passed { start } else { popped.start };
        }
        (stack, start)
    }

    /// The room of popped entries is used again, but for the first `kept`: others may stand on those.
    #[inline]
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

impl<B: Base + ?Sized> Base for &mut B {
    #[inline]
    fn depth(&self) -> usize {
        B::depth(self)
    }

    #[inline]
    fn state(&self, depth: usize) -> (usize, bool) {
        B::state(self, depth)
    }
}
