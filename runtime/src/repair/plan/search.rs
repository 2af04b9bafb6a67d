//! CPCT+, after Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"
//! (ECOOP 2020).
//!
//! Insertions and deletions cost 1, and keeping a token nothing. Configurations are explored by
//! rising cost until some have kept three tokens in a row, or accepted. We report one repair and not
//! all, so configurations that have become equal are simply dropped. Equal stacks get one number,
//! which makes that comparison cheap.

use super::contest::KEPT_TO_SUCCEED;
use super::{Cursor, Edit};
use crate::simulator::{Seen, Simulator};
use alloc::vec::Vec;
use anoa_core::internal::{END, Entry, NumberMap, StackId};

/// A configuration takes memory, and about this much more time than a move does.
const STEPS_PER_CONFIGURATION: usize = 25;
const MOST_REPAIRS: usize = 100;
/// Each insertion multiplies the configurations, and a deletion does not. Longer runs are found by `completion`.
const MOST_INSERTIONS: u8 = 4;

#[derive(Clone, Copy)]
struct Configuration {
    cursor: Cursor,
    /// How many tokens of the input it has taken, from the error on.
    taken: u32,
    kept: u8,
    inserted: u8,
    /// Inserting after deleting would only repeat deleting after inserting.
    has_just_deleted: bool,
    /// The last of the edits that led to it.
    last: Option<u32>,
}

/// The repairs of an `error` that have the fewest edits, if those are at most `most`. The search ends at `last_step`.
#[inline(never)]
pub fn cheapest(simulator: &mut Simulator, error: Cursor, most: usize, last_step: usize) -> Found {
    let (numbers, seen, states, found) = Default::default();
    let mut search = Search { simulator, last_step, numbers, seen, states, found };
    let mut level = Vec::from([Configuration {
        cursor: error,
        taken: 0,
        kept: 0,
        inserted: 0,
        has_just_deleted: false,
        last: None,
    }]);
    for _ in 0..most {
        if level.is_empty() || !search.found.successes.is_empty() {
            break;
        }
        for &from in &core::mem::take(&mut level) {
            if search.simulator.steps < last_step && search.found.successes.len() < MOST_REPAIRS {
                search.edit(from, &mut level);
            }
        }
    }
    search.found
}

#[derive(Default)]
pub struct Found {
    /// Each with the edit before it.
    edits: Vec<(Edit, Option<u32>)>,
    /// The last edit of each repair.
    pub successes: Vec<Option<u32>>,
}

impl Found {
    /// Without the tokens that are kept at its end.
    pub fn edits_to(&self, mut last: Option<u32>) -> Vec<Edit> {
        let mut edits = Vec::new();
        while let Some(at) = last {
            let edit;
            (edit, last) = self.edits[at as usize];
            if edit != Edit::Keep || !edits.is_empty() {
                edits.push(edit);
            }
        }
        edits.reverse();
        edits
    }
}

struct Search<'a, 's> {
    simulator: &'a mut Simulator<'s>,
    last_step: usize,
    /// The stack for each stack below and state on top.
    numbers: NumberMap,
    seen: NumberMap,
    states: Vec<u32>,
    found: Found,
}

impl Search<'_, '_> {
    /// Tries each single edit, and keeps as many tokens after it as will go.
    fn edit(&mut self, from: Configuration, open: &mut Vec<Configuration>) {
        let Some(next) = self.simulator.look(&from.cursor) else { return };
        let may_insert = !from.has_just_deleted && from.inserted < MOST_INSERTIONS;
        let [likely, unlikely] = if may_insert { self.simulator.insertable } else { [&[][..]; 2] };
        for at in 0..=likely.len() + unlikely.len() {
            let mut edit = match at.checked_sub(likely.len()) {
                _ if self.simulator.steps >= self.last_step => return,
                None => Edit::insert(likely[at]),
                Some(0) if next.kind == END || (next.is_own_error && from.taken > 0) => continue,
                Some(0) => Edit::Delete,
                Some(later) => Edit::insert(unlikely[later - 1]),
            };
            let mut reached = self.step(from, edit, &next);
            while let Some(mut to) = reached.filter(|to| self.is_new(to)) {
                self.found.edits.push((edit, to.last));
                (edit, to.last) = (Edit::Keep, Some(self.found.edits.len() as u32 - 1));
                let next = self.simulator.look(&to.cursor);
                if usize::from(to.kept) == KEPT_TO_SUCCEED
                    || self.simulator.has_accepted(to.cursor.stack)
                    || next.is_some_and(|it| it.span.start >= self.simulator.false_end)
                    || (to.taken > 0 && next.is_some_and(|it| it.is_own_error))
                {
                    self.found.successes.push(to.last);
                    break;
                }
                open.push(to);
                reached = next.and_then(|next| self.step(to, edit, &next));
            }
        }
    }

    fn is_new(&mut self, it: &Configuration) -> bool {
        let key = [
            it.cursor.stack as usize,
            it.taken as usize,
            usize::from(it.kept) * 2 + usize::from(it.has_just_deleted),
        ];
        self.seen.insert(key, 0).is_none()
    }

    fn step(&mut self, from: Configuration, edit: Edit, next: &Seen) -> Option<Configuration> {
        let mut to = Configuration {
            kept: 0,
            has_just_deleted: edit == Edit::Delete,
            taken: from.taken + 1,
            ..from
        };
        match edit {
            Edit::Insert(kind) => {
                self.shift(&mut to.cursor, kind.into())?;
                to.inserted += 1;
                (to.cursor.spot, to.taken) = (
                    self.simulator.base.tokens().insert(from.cursor.spot, kind.into()),
                    from.taken,
                );
            }
            Edit::Keep => {
                self.shift(&mut to.cursor, next.kind)?;
                (to.cursor.spot, to.kept) =
                    (self.simulator.base.tokens().keep(next), from.kept + 1);
            }
            Edit::Delete => self.simulator.delete(&mut to.cursor, next),
        }
        Some(to)
    }

    fn shift(&mut self, cursor: &mut Cursor, kind: usize) -> Option<()> {
        let Self { simulator, numbers, states, .. } = self;
        let kept = simulator.entries.len();
        simulator.advance(cursor, kind, &mut |_, _, _| Entry::INSERTED)?;
        simulator.steps += STEPS_PER_CONFIGURATION;
        // The other readings may stand on the same entries.
        if cursor.readings > 0 {
            return Some(());
        }
        let mut stack = simulator.unstack(cursor.stack, kept, states);
        while let Some(state) = states.pop() {
            let entry = Entry { below: stack, state, start: Entry::INSERTED };
            let key = [stack as usize, state as usize, 0];
            stack =
                numbers.get(key).map_or_else(|| simulator.push(entry), |known| known as StackId);
            if simulator.real + simulator.entries.len() as StackId == stack {
                numbers.insert(key, stack as usize);
            }
        }
        cursor.stack = stack;
        Some(())
    }
}
