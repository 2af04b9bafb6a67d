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
//! The first error is at the `;` of line 2. The [`candidates`] there are the edits that would undo a slip, and those that
//! the [`search`] finds to be fewest. The [`contest`] runs the following text after each. Its score is the [`cost`] of the
//! edits, of the next error, and of *misfits*, which are lines that are not indented as people would have. `)` wins.
//!
//! If functions can nest, the second error is the end of the input, where inserting `}` would do. But line 3 was a
//! misfit. Where the [`past`] is known, as it is for a tree, the planner goes [`back`] and also tries a `}` there. That
//! leaves no misfit, and wins.
//!
//! Once the [`budget`] is spent, a [`completion`] takes over, which needs no search.

mod back;
mod budget;
mod candidates;
mod completion;
mod contest;
mod cost;
mod cursor;
mod moves;
mod past;
mod search;

pub use cursor::Cursor;
pub use moves::{Move, Moves};
pub use past::{Checkpoint, Past};

use crate::lean::copied;
use crate::simulator::{MISFIT, Open, Simulator};
use alloc::vec::Vec;
use budget::Budget;
use candidates::Depth;
use completion::Completion;
use contest::{Contest, KEPT_TO_SUCCEED, Site};
use cost::Draft;

/// The most tokens that a running parser reads from an error on.
pub const WINDOW: usize = 250;

/// How many tokens after some edits a further one is tried.
const LONGEST_REST: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(u16),
    Delete,
    Keep,
}

impl Edit {
    pub fn insert(kind: usize) -> Self {
        Self::Insert(kind as u16)
    }
}

pub struct Plan {
    /// If it starts before the error: a line of the [`Past`], and how many of its tokens stay.
    pub from: Option<(usize, usize)>,
    pub edits: Vec<Edit>,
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
        let seen = simulator.look(&error).filter(|_| steps > 0 && !self.budget.is_quiet(number))?;
        // A fault has to go in any case. A line that is not aligned may have its slip anywhere.
        let (position, after_fault) = (
            seen.position,
            simulator.is_fault(&seen).then_some(if seen.is_made { LONGEST_REST } else { 0 }),
        );
        let at_error = Site {
            line: None,
            draft: Draft::new(error, 0, past.map_or(0, |it| it.head.oddness), false),
        };
        let mut sites = Vec::from([(at_error, 0)]);
        for &(number, distance) in
            &past.map(|past| past.suspects(simulator, error)).unwrap_or_default()
        {
            let line = past?.lines[number];
            // The end of a line is the start of the next. Only a GLR parser may have more readings there.
            let has_end = simulator.outline.splits.is_some() && !line.is_cut;
            let site = Site {
                line: Some(number),
                draft: Draft::new(
                    line.cursor,
                    cost::FAR * u32::from(distance == back::FAR),
                    line.oddness as usize,
                    distance > 0,
                ),
            };
            if let Some(len) = (usize::from(line.len) + usize::from(has_end)).checked_sub(1) {
                sites.push((site, len));
            }
        }
        let trial_steps = self.budget.for_trials(steps, number);
        simulator.briefly(|simulator| {
            let mut contest =
                Contest::new(simulator, past, at_error, position, [trial_steps, steps / 2]);
            let near = sites.iter().take_while(|(site, _)| site.draft.cost < cost::FAR).count();
            for &(site, len) in &sites[..near] {
                contest.vary(site, &[], len, Depth::Tokens);
            }
            if let Some(len) = after_fault {
                contest.vary(at_error, &[Edit::Delete], len, Depth::Tokens);
                contest.vary(at_error, &[Edit::Delete], len, Depth::Lines);
            }
            contest.mend_hopeful();
            for &(site, len) in &sites[..near] {
                contest.vary(site, &[], len, Depth::Lines);
            }
            contest.search(at_error, steps);
            for depth in [Depth::Tokens, Depth::Lines] {
                for &(site, len) in &sites[near..] {
                    contest.vary(site, &[], len, depth);
                }
            }
            contest.mend_hopeful();
            contest.simulator.most_reductions = usize::MAX;
            let best = contest.best.as_ref()?;
            Some(first_slip(contest.simulator, best.site, &best.edits, position))
        })
    }

    /// A repair that takes no search. It has no edits if the input ends there, and nothing helps.
    pub fn cheapest(&mut self, simulator: &mut Simulator, error: Cursor, number: usize) -> Plan {
        let edits = simulator.briefly(|it| it.recover_cheaply(error));
        self.budget
            .keep_quiet_from(number + edits.iter().filter(|&&edit| edit == Edit::Delete).count());
        Plan { from: None, edits }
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
    ) -> Option<(Vec<Edit>, Open)> {
        let seen = it.look(&line).filter(|_| self.budget.left(number) > 0)?;
        it.keep(&mut { line }, &seen).filter(|&oddness| oddness >= MISFIT)?;
        let (open, horizon) = (it.innermost_open(line.stack)?, it.base.tokens().horizon());
        let (mut edits, mut closed) = (Vec::new(), line);
        for kind in it.completion(line.stack, Completion::USUAL).kinds {
            if it.edit_next(&mut { closed }, Edit::Keep).is_some_and(|it| it < MISFIT) {
                break;
            }
            edits.push(Edit::Insert(kind));
            it.edit_next(&mut closed, Edit::Insert(kind))?;
        }
        it.edit_next(&mut { closed }, Edit::Keep)
            .filter(|&it| it < MISFIT && edits.contains(&Edit::insert(open.closer)))?;
        // How many tokens parse, unless that is all of `most`.
        let mut reach = |mut cursor: Cursor, most: usize| {
            (0..most).find(|_| {
                !it.has_accepted(cursor.stack) && it.edit_next(&mut cursor, Edit::Keep).is_none()
            })
        };
        let error = reach(line, horizon.min(WINDOW - 2 * KEPT_TO_SUCCEED))?;
        reach(closed, error + KEPT_TO_SUCCEED).is_none().then_some((edits, open))
    }
}

impl Contest<'_, '_> {
    /// Adds a slip to the candidates that do not get through, as long as that gets them further.
    fn mend_hopeful(&mut self) {
        const MOST_ROUNDS: usize = 4;
        for _ in 0..MOST_ROUNDS {
            for trial in &core::mem::take(&mut self.hopeful) {
                if trial.cost + cost::NEXT_INSERTION / 2 < self.bound(trial.site.draft.oddness) {
                    self.reach = trial.next_error.unwrap_or(self.error);
                    self.vary(
                        trial.site,
                        &trial.edits,
                        trial.edits.len() + LONGEST_REST,
                        Depth::Tokens,
                    );
                }
            }
        }
        (self.reach, self.hopeful) = (self.error, Vec::new());
    }

    /// Tries the repairs at the error that have the fewest edits, whatever their shape.
    fn search(&mut self, at_error: Site, steps: usize) {
        if self.best.is_some() && self.simulator.steps > self.last_steps[0] {
            return;
        }
        let best = self.best.as_ref().filter(|it| it.is_flawless());
        let most = best
            .map_or(usize::MAX, |it| (it.cost / cost::NEXT_INSERTION).saturating_sub(1) as usize);
        let (before, last_step) =
            (self.simulator.steps, self.simulator.steps.saturating_add(steps));
        let found = self
            .simulator
            .briefly(|it| search::cheapest(it, at_error.draft.cursor, most, last_step));
        // The search has steps of its own.
        let extra = self.simulator.steps - before + steps / 100;
        for last in &mut self.last_steps {
            *last = before.max(*last).saturating_add(extra);
        }
        (self.site, self.edits) = (at_error, Vec::new());
        for &last in &found.successes {
            self.try_out(at_error.draft, &found.edits_to(last));
        }
    }
}

/// The plan for some `edits`, from the first of them on. Those of a further error are left out, since it will be reported
/// with its own.
fn first_slip(simulator: &mut Simulator, site: Site, mut edits: &[Edit], error: usize) -> Plan {
    let (mut cursor, mut start, mut kept, mut has_edits) = (site.draft.cursor, 0, 0, false);
    for at in 0..edits.len() {
        let Some(seen) = simulator.look(&cursor) else { break };
        // A GLR parser has to split again where it did.
        if !has_edits && cursor.readings == 0 {
            start = at;
        }
        if edits[at] == Edit::Keep {
            kept += if seen.starts_line { KEPT_TO_SUCCEED } else { 1 };
        } else {
            let is_apart = kept >= KEPT_TO_SUCCEED || (kept > 0 && seen.starts_line);
            if has_edits && is_apart && seen.position > error {
                edits = &edits[..at];
                break;
            }
            (kept, has_edits) = (0, true);
        }
        simulator.edit(&mut cursor, edits[at], &seen);
    }
    while let [before @ .., Edit::Keep] = edits {
        edits = before;
    }
    Plan { from: site.line.map(|line| (line, start)), edits: copied(&edits[start..]) }
}
