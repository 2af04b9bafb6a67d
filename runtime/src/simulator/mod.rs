//! A [`Walker`] that also knows the text around an error: its tokens, and how they are laid out.
//!
//! [`layout`] says what is open on a stack and whether a line fits there, and [`explain`] what a message should
//! name. Repair adds its search in the same way.

mod explain;
mod layout;

pub use layout::Open;

use alloc::vec::Vec;
use anoa_core::internal::{ACCEPTING, Base, END, Outline, StackId, Step, Stuck, Table, Walker};
use core::ops::{Deref, DerefMut};

/// Any table, so that what runs after an error is compiled once and not for each grammar.
#[derive(Clone, Copy)]
pub struct AnyTable<'a> {
    pub outline: &'a Outline,
    pub rows: &'a dyn Table,
}

impl<'a> AnyTable<'a> {
    pub fn of(rows: &'a dyn Table) -> Self {
        Self { outline: rows.outline(), rows }
    }
}

impl Table for AnyTable<'_> {
    #[inline]
    fn outline(&self) -> &Outline {
        self.outline
    }

    #[inline]
    fn action(&self, state: usize, kind: usize) -> usize {
        self.rows.action(state, kind)
    }

    #[inline]
    fn goto(&self, state: usize, column: usize) -> usize {
        self.rows.goto(state, column)
    }

    #[inline]
    fn shape(&self, code: usize) -> (usize, usize) {
        self.rows.shape(code)
    }
}

/// The parser's stack, and the tokens that follow it. Their places come after those of its symbols.
pub trait Context: Base {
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

pub struct Simulator<'a> {
    walker: Walker<AnyTable<'a>, &'a mut dyn Context>,
    pub outline: &'a Outline,
    /// The kinds of token that a repair may insert: those that are likelier than a stray token, and the others.
    pub insertable: [&'static [usize]; 2],
    /// Whether it may also insert `error`, where a rule has no other way on.
    pub may_insert_error: bool,
}

impl<'a> Deref for Simulator<'a> {
    type Target = Walker<AnyTable<'a>, &'a mut dyn Context>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.walker
    }
}

impl DerefMut for Simulator<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.walker
    }
}

impl<'a> Simulator<'a> {
    pub fn new(table: AnyTable<'a>, context: &'a mut dyn Context) -> Self {
        let walker = Walker::new(table, context, Vec::new());
        Self { walker, outline: table.outline, insertable: [&[], &[]], may_insert_error: false }
    }

    pub fn has_accepted(&self, stack: StackId) -> bool {
        self.state(stack) == ACCEPTING
    }

    pub fn ends_at(&mut self, at: usize) -> bool {
        self.base.kind(at) == Some(END)
    }

    /// The place of the token `at`.
    pub fn place(&self, at: usize) -> u32 {
        self.real + at as u32
    }

    /// Runs `work`, and forgets the stacks that it has made.
    pub fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.entries.len();
        let result = work(self);
        self.entries.truncate(kept);
        result
    }

    /// As [`Walker::reduce_for`]. Of the ways through a GLR table it takes one with the fewest conflicts.
    pub fn reduce_for(&mut self, stack: StackId, kind: usize) -> Option<(StackId, usize)> {
        /// Empty rules can make new conflicts for ever.
        const MOST_CONFLICTS: usize = 200;
        let kept = self.entries.len();
        let (mut outcome, mut others) = (self.walker.reduce_for(stack, kind), Vec::new());
        for tried in 0..MOST_CONFLICTS {
            match (outcome, self.outline.splits) {
                (Ok(found), _) => return Some(found),
                (Err(Stuck::Split(stack)), Some(splits)) => splits
                    .choices(self.state(stack), kind)
                    .iter()
                    .for_each(|&it| others.push((stack, it))),
                _ => {}
            }
            let Some(&(stack, action)) = others.get(tried) else { break };
            outcome = match self.decode(action as usize) {
                Step::Shift(state) => Ok((stack, state)),
                Step::Reduce(code) => {
                    let reduced = self.reduce_by(stack, code);
                    self.walker.reduce_for(reduced, kind)
                }
                _ => Err(Stuck::Error),
            };
        }
        self.entries.truncate(kept);
        None
    }

    /// Leaves all stacks as they are.
    pub fn reduce_by(&mut self, stack: StackId, code: usize) -> StackId {
        let (shape, kept) = (self.table.shape(code), self.entries.len());
        self.reduce(stack, shape, kept)
    }

    pub fn shift(&mut self, stack: StackId, kind: usize, start: u32) -> Option<StackId> {
        let (below, state) = self.reduce_for(stack, kind)?;
        Some(self.enter(below, state, start))
    }

    pub fn could_shift(&mut self, stack: StackId, kind: usize) -> bool {
        self.briefly(|own| own.reduce_for(stack, kind).is_some())
    }
}
