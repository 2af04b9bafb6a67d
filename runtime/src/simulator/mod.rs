//! A [`Walker`] that also knows the text around an error: its tokens, and how they are laid out.
//!
//! [`layout`] says what is open on a stack and whether a line fits there, and [`explain`] what a message should
//! name. Repair adds its search in the same way.

mod explain;
mod layout;
mod tokens;

pub use layout::{HANGING, MISFIT, Oddness, Open, is_flat};
pub use tokens::{Complaint, Seen, Spot, Stage};

use alloc::vec::Vec;
use anoa_core::internal::{ACCEPTING, Base, END, Outline, StackId, Step, Stuck, Table, Walker};
use anoa_core::internal::{Indentation, Question};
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
    /// The indentation of a place, if it is the first thing on its line.
    fn indentation(&mut self, _place: usize) -> Option<u32> {
        None
    }
    /// Only a repair has any.
    fn tokens(&mut self) -> &mut dyn Tokens {
        unreachable!("a message reads no further")
    }
}

pub trait Tokens {
    /// `None` where the input cannot or may not be read. The scanner's questions get the `answers`, which are the bits
    /// below the highest. One that is left over comes back.
    fn look(&mut self, spot: Spot, answers: u32) -> Result<Option<Seen>, Question>;
    fn keep(&mut self, seen: &Seen) -> Spot;
    fn delete(&mut self, seen: &Seen) -> Spot;
    fn insert(&mut self, spot: Spot, kind: usize) -> Spot;
    /// Whether `%offside` would go on alike.
    fn is_same(&self, one: Stage, other: Stage) -> bool;
    /// That of the innermost block.
    fn block_indentation(&self, stage: Stage) -> Indentation;
    /// The text that has the token with this place, and the token's index there.
    fn text_around(&mut self, place: u32) -> Option<(&[u8], usize)>;
    /// As `Control::joins`.
    fn joins(&mut self, left: &[u8], right: &[u8], blank: &[u8]) -> bool;
    /// How many tokens after an error it does no harm to read.
    fn horizon(&self) -> usize;
    /// The work that scanning has taken since this was last asked, in steps.
    fn take_steps(&mut self) -> usize;
}

pub struct Simulator<'a> {
    walker: Walker<AnyTable<'a>, &'a mut dyn Context>,
    pub outline: &'a Outline,
    /// The kinds of token that a repair may insert: those that are likelier than a stray token, and the others.
    pub insertable: [&'static [usize]; 2],
    /// Whether it may also insert `error`, where a rule has no other way on.
    pub may_insert_error: bool,
    /// Whether the input is not indented, so that a line is as good as a deeper one.
    pub is_flat: bool,
    /// The offset of a cursor, if the text stops there. A repair that gets so far has got through.
    pub false_end: usize,
    /// A token that calls for more is taken to be an error, unless it is the end of the input. Default reductions unwind all of
    /// a right recursion before they find out.
    pub most_reductions: usize,
    /// Lists of the further stacks that a GLR parser would have: each stack with one more than the index of the next.
    pub readings: Vec<(StackId, u32)>,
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
        Self {
            walker,
            outline: table.outline,
            insertable: [&[], &[]],
            may_insert_error: false,
            is_flat: false,
            false_end: usize::MAX,
            most_reductions: usize::MAX,
            readings: Vec::new(),
        }
    }

    pub fn has_accepted(&self, stack: StackId) -> bool {
        self.state(stack) == ACCEPTING
    }

    /// The place of the token `at`.
    pub fn place(&self, at: usize) -> u32 {
        self.real + at as u32
    }

    /// Runs `work`, and forgets the stacks that it has made.
    pub fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (entries, readings) = (self.entries.len(), self.readings.len());
        let result = work(self);
        self.entries.truncate(entries);
        self.readings.truncate(readings);
        result
    }

    /// As [`Walker::reduce_for`]. Of the ways through a GLR table it takes one with the fewest conflicts.
    #[inline(never)]
    pub fn reduce_for(&mut self, stack: StackId, kind: usize) -> Option<(StackId, usize)> {
        if self.outline.splits.is_none() {
            return self.reduce_one_way(stack, kind).ok();
        }
        let mut ways = Vec::new();
        self.reduce_each_way(stack, kind, 1, &mut ways);
        ways.pop()
    }

    fn reduce_one_way(&mut self, stack: StackId, kind: usize) -> Result<(StackId, usize), Stuck> {
        let mut left = if kind == END { usize::MAX } else { self.most_reductions };
        self.walker.reduce_while(stack, kind, |_, _, _| {
            left -= 1;
            left > 0
        })
    }

    /// Adds to the `ways` until there are so many.
    pub fn reduce_each_way(
        &mut self,
        stack: StackId,
        kind: usize,
        most: usize,
        ways: &mut Vec<(StackId, usize)>,
    ) {
        /// Empty rules can make new conflicts for ever.
        const MOST_CONFLICTS: usize = 200;
        let (mut outcome, mut others) = (self.reduce_one_way(stack, kind), Vec::new());
        for tried in 0..MOST_CONFLICTS {
            match (outcome, self.outline.splits) {
                (Ok(found), _) => ways.push(found),
                (Err(Stuck::Split(stack)), Some(splits)) => splits
                    .choices(self.state(stack), kind)
                    .iter()
                    .for_each(|&it| others.push((stack, it))),
                _ => {}
            }
            let Some(&(stack, action)) = others.get(tried).filter(|_| ways.len() < most) else {
                break;
            };
            outcome = match self.decode(action as usize) {
                Step::Shift(state) => Ok((stack, state)),
                Step::Reduce(code) => {
                    let reduced = self.reduce_by(stack, code);
                    self.reduce_one_way(reduced, kind)
                }
                _ => Err(Stuck::Error),
            };
        }
    }

    /// Forgets all entries but the first `kept`. Those of `stack` leave their `states`, from the top down. Gives the rest of it.
    pub fn unstack(&mut self, mut stack: StackId, kept: usize, states: &mut Vec<u32>) -> StackId {
        while stack > self.real + kept as StackId {
            let entry = self.entry(stack);
            states.push(entry.state);
            stack = entry.below;
        }
        self.entries.truncate(kept);
        stack
    }

    /// Leaves all stacks as they are.
    pub fn reduce_by(&mut self, stack: StackId, code: usize) -> StackId {
        let (shape, kept) = (self.table.shape(code), self.entries.len());
        self.reduce(stack, shape, kept)
    }

    #[inline(never)]
    pub fn shift(&mut self, stack: StackId, kind: usize, start: u32) -> Option<StackId> {
        let (below, state) = self.reduce_for(stack, kind)?;
        Some(self.enter(below, state, start))
    }

    #[inline(never)]
    pub fn could_shift(&mut self, stack: StackId, kind: usize) -> bool {
        self.briefly(|own| own.reduce_for(stack, kind).is_some())
    }
}
