//! CPCT+, after Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"
//! (ECOOP 2020).
//!
//! Insertions and deletions cost 1, and keeping a token nothing. Configurations are explored by
//! rising cost until some have kept three tokens in a row, or accepted; of those, the ones that then
//! parse furthest win. We report one repair and not all, so configurations that have become equal
//! are simply dropped. Equal stacks get one number, which makes that comparison cheap.

use super::{Edit, WINDOW};
use crate::simulator::Simulator;
use alloc::vec::Vec;
use anoa_core::internal::{END, Entry, NumberMap, StackId};

pub const KEPT_TO_SUCCEED: u8 = 3;
/// A configuration takes memory, and about this much more time than a move does.
const STEPS_PER_CONFIGURATION: usize = 25;

#[derive(Clone, Copy)]
struct Configuration {
    stack: StackId,
    /// How many tokens of the input it has taken, from the error on.
    taken: u16,
    kept: u8,
    /// Inserting after deleting would only repeat deleting after inserting.
    has_just_deleted: bool,
}

impl Configuration {
    fn key(self) -> [usize; 3] {
        [
            self.stack as usize,
            self.taken.into(),
            usize::from(self.kept) * 2 + usize::from(self.has_just_deleted),
        ]
    }
}

/// A configuration, and the last of the edits that led to it.
type Candidate = (Configuration, Option<usize>);

/// The cheapest repairs of an error at the token `at`, the best first. None if finding them would
/// take the simulator past `last_step`.
pub fn cheapest(
    simulator: &mut Simulator,
    stack: StackId,
    at: usize,
    last_step: usize,
) -> Vec<Vec<Edit>> {
    let (numbers, seen, edits) = Default::default();
    let mut search = Search { simulator, at, last_step, numbers, seen, edits, states: Vec::new() };
    let mut level =
        Vec::from([(Configuration { stack, taken: 0, kept: 0, has_just_deleted: false }, None)]);
    let mut successes = Vec::new();
    while successes.is_empty() && !level.is_empty() {
        for candidate in core::mem::take(&mut level) {
            if search.simulator.steps < last_step {
                search.edit(candidate, &mut level, &mut successes);
            }
        }
    }
    let winners = search.furthest(successes);
    winners.into_iter().map(|(_, last)| search.edits_to(last)).collect()
}

struct Search<'a, 's> {
    simulator: &'a mut Simulator<'s>,
    at: usize,
    last_step: usize,
    /// The stack for each stack below and state on top.
    numbers: NumberMap,
    seen: NumberMap,
    /// Each with the edit before it.
    edits: Vec<(Edit, Option<usize>)>,
    states: Vec<u32>,
}

impl Search<'_, '_> {
    /// Tries each single edit, and keeps as many tokens after it as will go.
    fn edit(
        &mut self,
        (from, last): Candidate,
        open: &mut Vec<Candidate>,
        successes: &mut Vec<Candidate>,
    ) {
        let Some(next_kind) = self.next_kind(from) else { return };
        // Among equally good repairs the first wins.
        let [likely, unlikely] =
            if from.has_just_deleted { [&[][..]; 2] } else { self.simulator.insertable };
        for at in 0..=likely.len() + unlikely.len() {
            let edit = match at.checked_sub(likely.len()) {
                None => Edit::Insert(likely[at]),
                Some(0) if next_kind == END => continue,
                Some(0) => Edit::Delete,
                Some(later) => Edit::Insert(unlikely[later - 1]),
            };
            let mut reached = match edit {
                _ if self.simulator.steps >= self.last_step => return,
                Edit::Insert(kind) => {
                    self.shift(from, kind).map(|to| Configuration { kept: 0, ..to })
                }
                _ => Some(Configuration {
                    taken: from.taken + 1,
                    kept: 0,
                    has_just_deleted: true,
                    ..from
                }),
            };
            let mut trail = (edit, last);
            while let Some(to) = reached.filter(|&to| self.seen.insert(to.key(), 0).is_none()) {
                self.edits.push(trail);
                trail = (Edit::Keep, Some(self.edits.len() - 1));
                if to.kept == KEPT_TO_SUCCEED || self.simulator.has_accepted(to.stack) {
                    successes.push((to, trail.1));
                    break;
                }
                open.push((to, trail.1));
                reached = self.keep(to).map(|next| Configuration { kept: to.kept + 1, ..next });
            }
        }
    }

    /// Runs all on in step, until one is left or they have become the same.
    fn furthest(&mut self, mut running: Vec<Candidate>) -> Vec<Candidate> {
        const MOST: usize = 6;
        for taken in 0..WINDOW as u16 {
            if running.len() <= 1
                || running.iter().any(|(own, _)| self.simulator.has_accepted(own.stack))
            {
                break;
            }
            let mut seen = NumberMap::default();
            let survivors = running.iter().filter_map(|&(own, last)| {
                let next = if own.taken > taken { own } else { self.keep(own)? };
                seen.insert([next.stack as usize, next.taken.into(), 0], 0)
                    .is_none()
                    .then_some((next, last))
            });
            match survivors.collect::<Vec<_>>() {
                none if none.is_empty() => break,
                survivors => running = survivors,
            }
        }
        let accepted = running.iter().find(|(own, _)| self.simulator.has_accepted(own.stack));
        accepted
            .map_or_else(|| running.iter().take(MOST).copied().collect(), |&only| Vec::from([only]))
    }

    fn edits_to(&self, last: Option<usize>) -> Vec<Edit> {
        let backwards =
            core::iter::successors(last, |&at| self.edits[at].1).map(|at| self.edits[at].0);
        let mut edits = Vec::from_iter(backwards.skip_while(|&edit| edit == Edit::Keep));
        edits.reverse();
        edits
    }

    fn next_kind(&mut self, from: Configuration) -> Option<usize> {
        let taken = Some(usize::from(from.taken)).filter(|&taken| taken < WINDOW)?;
        self.simulator.base.kind(self.at + taken)
    }

    fn keep(&mut self, from: Configuration) -> Option<Configuration> {
        let kind = self.next_kind(from)?;
        self.shift(from, kind).map(|to| Configuration { taken: from.taken + 1, ..to })
    }

    fn shift(&mut self, from: Configuration, kind: usize) -> Option<Configuration> {
        let Self { simulator, numbers, states, .. } = self;
        let kept = simulator.entries.len();
        let mut stack = simulator.shift(from.stack, kind, Entry::INSERTED)?;
        while stack > simulator.real + kept as StackId {
            let entry = simulator.entry(stack);
            states.push(entry.state);
            stack = entry.below;
        }
        simulator.entries.truncate(kept);
        while let Some(state) = states.pop() {
            let entry = Entry { below: stack, state, start: Entry::INSERTED };
            let key = [stack as usize, state as usize, 0];
            stack =
                numbers.get(key).map_or_else(|| simulator.push(entry), |known| known as StackId);
            if simulator.real + simulator.entries.len() as StackId == stack {
                numbers.insert(key, stack as usize);
            }
        }
        simulator.steps += STEPS_PER_CONFIGURATION;
        Some(Configuration { stack, has_just_deleted: false, ..from })
    }
}
