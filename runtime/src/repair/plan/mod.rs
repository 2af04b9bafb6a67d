//! Plans the repair of one error. It steps the table and reads the tape, and runs none of the grammar's actions.
//!
//! ```text
//! 1  fn a() {
//! 2      one(1, 2;
//! 3  fn b() {
//! 4      two();
//! 5  }
//! ```
//!
//! The first error is at the `;` of line 2. The [`search`] finds that one edit is enough there: insert `)`. A [`trial`]
//! runs the following text after each such candidate, and the [`choice`] takes the one with the fewest errors and
//! *misfits*, which are lines that are not indented as people would have.
//!
//! If functions can nest, the second error is the end of the input, where inserting `}` would do. But line 3 was a
//! misfit. Where the [`past`] is known, as it is for a tree, the planner goes [`back`] and also tries a `}` there. That
//! leaves no misfit, and wins.
//!
//! Once the [`budget`] is spent, a [`completion`] takes over, which needs no search.

mod back;
mod budget;
mod choice;
mod completion;
mod past;
mod search;
mod trial;

pub use past::{Move, Past};
pub use trial::Cursor;

use crate::simulator::{Open, Simulator};
use alloc::vec::Vec;
use budget::Budget;

/// The most tokens that are read from an error on.
pub const WINDOW: usize = 250;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(usize),
    Delete,
    Keep,
}

/// Edits from the token `at` on.
#[derive(Clone)]
pub struct Plan {
    pub at: usize,
    pub edits: Vec<Edit>,
    /// Whether it only gets the parser going again, with no claim to be what was meant.
    pub is_cheap: bool,
}

impl Plan {
    pub fn only_inserts(&self) -> bool {
        !self.edits.is_empty() && self.resume() == self.at
    }

    /// The first token after its edits.
    pub fn resume(&self) -> usize {
        self.at + self.edits.iter().filter(|edit| !matches!(edit, Edit::Insert(_))).count()
    }
}

pub struct Planner {
    pub budget: Budget,
}

impl Planner {
    pub fn new(steps_per_error: usize) -> Self {
        Self { budget: Budget::new(steps_per_error) }
    }

    /// The likeliest repair of an error at the token with this `number`, if one is found within the budget.
    pub fn likeliest(
        &mut self,
        simulator: &mut Simulator,
        error: Cursor,
        number: usize,
        past: Option<&Past>,
    ) -> Option<Plan> {
        let steps = self.budget.for_error(number);
        if self.budget.is_quiet(number) {
            return None;
        }
        let mut best = simulator.best_repair(error, steps);
        if let Some(past) = past {
            past.go_back(simulator, error, &mut best, self.budget.for_going_back(steps, number));
        }
        best.map(|best| Plan { at: best.at, edits: best.edits, is_cheap: false })
    }

    /// A repair that takes no search. It has no edits if the input ends there, and nothing helps.
    pub fn cheapest(&mut self, simulator: &mut Simulator, error: Cursor, number: usize) -> Plan {
        let edits = simulator.briefly(|it| it.recover_cheaply(error.stack, error.at));
        let plan = Plan { at: error.at, edits, is_cheap: true };
        self.budget.keep_quiet_from(number + plan.resume() - error.at);
        plan
    }

    /// Where there is no going back, each line after an error is looked at before it is parsed. One that has left a
    /// block by its indentation ends it, if the line would not parse otherwise. So one lost `}` does not take all later
    /// functions with it.
    #[inline]
    pub fn before_line(
        &self,
        it: &mut Simulator,
        line: Cursor,
        number: usize,
    ) -> Option<(Plan, Open)> {
        (self.budget.left(number) > 0).then_some(())?;
        it.briefly(|it| it.keep(&mut { line })).filter(|fits| !fits)?;
        let (open, horizon) = (it.innermost_open(line.stack)?, it.base.horizon(line.at));
        let edits = it.closing_before_line(line)?;
        let error = it.trial(line, Vec::new(), horizon, &|_| None).next_error?;
        let closed = it.trial(line, edits, horizon.max(error + 3), &|_| None);
        (closed.edits.contains(&Edit::Insert(open.closer)) && it.succeeds(&closed, error))
            .then_some((Plan { at: line.at, edits: closed.edits, is_cheap: false }, open))
    }

    /// How many edits all the input from `cursor` on would take.
    pub fn edits_to_end(&mut self, simulator: &mut Simulator, mut cursor: Cursor) -> usize {
        let mut count = 0;
        while !simulator.ends_at(cursor.at) && !self.budget.is_overdrawn(cursor.at) {
            let steps = simulator.steps;
            if simulator.keep(&mut cursor).is_none() {
                let plan = self.likeliest(simulator, cursor, cursor.at, None);
                let plan = plan.unwrap_or_else(|| self.cheapest(simulator, cursor, cursor.at));
                count += plan.edits.iter().filter(|&&edit| edit != Edit::Keep).count();
                self.budget.spend(simulator.steps - steps + 1);
                if !simulator.apply(&mut cursor, &plan.edits, &mut Vec::new()) {
                    break;
                }
            }
        }
        count
    }
}
