//! Chooses the repair of one error, among the cheapest ones and those that the layout suggests.

use super::completion::Completion;
use super::trial::{Cursor, Trial};
use super::{Edit, search};
use crate::simulator::Simulator;
use alloc::vec::Vec;
use anoa_core::internal::END;

impl Simulator<'_> {
    /// The best edits from the error on. `None` if none is found in so many `steps`.
    pub fn best_repair(&mut self, error: Cursor, steps: usize) -> Option<Trial> {
        let last_step = self.steps.saturating_add(steps);
        let cheapest = self.briefly(|own| search::cheapest(own, error.stack, error.at, last_step));
        let (horizon, is_found) = (self.base.horizon(error.at), !cheapest.is_empty());
        let mut best = None;
        for edits in cheapest {
            self.consider(&mut best, error, edits, horizon, true);
        }
        let is_perfect =
            best.as_ref().is_some_and(|it| it.next_error.is_none() && it.misfits.is_empty());
        if !is_perfect && steps > 0 {
            for edits in self.briefly(|own| own.closings(error, is_found)) {
                self.consider(&mut best, error, edits, horizon, false);
            }
        }
        best.map(|best| self.up_to_next_error(error, best))
    }

    fn consider(
        &mut self,
        best: &mut Option<Trial>,
        error: Cursor,
        edits: Vec<Edit>,
        horizon: usize,
        is_proven: bool,
    ) {
        // Whatever the horizon, a few tokens have to be seen to parse.
        let least = if is_proven { 0 } else { error.at + edits.len() + 3 };
        let trial = self.trial(error, edits, horizon.max(least), &|_| None);
        if (is_proven || self.succeeds(&trial, error.at))
            && best.as_ref().is_none_or(|best| trial.is_better_than(best, &[]))
        {
            *best = Some(trial);
        }
    }

    /// Repairs that skip part of the line, and insert a completion. Against one that the search has
    /// found, only those count that go on at the start of a line.
    fn closings(&mut self, error: Cursor, needs_line_start: bool) -> Vec<Vec<Edit>> {
        const MOST_DELETED: usize = 16;
        let completion = self.completion(error.stack, Completion::USUAL);
        let reach =
            if needs_line_start { self.base.horizon(error.at) - error.at } else { usize::MAX };
        let mut found = Vec::new();
        for deleted in 0..MOST_DELETED.min(reach) {
            let at = error.at + deleted;
            let Some(kind) = self.base.kind(at) else { break };
            let starts_line = self.line_start(at).is_some();
            if starts_line || !needs_line_start {
                let ways = self.ways_to(&completion, at);
                found.extend(
                    ways.into_iter().map(|(inserted, _)| completion.edits(inserted, deleted)),
                );
            }
            if kind == END || (starts_line && deleted > 0) {
                break;
            }
        }
        found
    }

    /// How much of the completion the token `at` can follow: the least, and then the least with which
    /// it also fits its line. Each comes with whether it does.
    pub fn ways_to(&mut self, completion: &Completion, at: usize) -> Vec<(usize, bool)> {
        let mut ways = Vec::new();
        for (inserted, &stack) in completion.stacks.iter().enumerate() {
            match self.briefly(|own| own.keep(&mut Cursor::new(stack, at))) {
                Some(true) => {
                    ways.push((inserted, true));
                    break;
                }
                Some(false) if ways.is_empty() => ways.push((inserted, false)),
                _ => {}
            }
        }
        ways
    }

    /// The insertions that end the blocks which the line at `cursor` has left by its indentation.
    pub fn closing_before_line(&mut self, cursor: Cursor) -> Option<Vec<Edit>> {
        self.briefly(|own| {
            let completion = own.completion(cursor.stack, Completion::USUAL);
            let (inserted, _) = own
                .ways_to(&completion, cursor.at)
                .pop()
                .filter(|&(inserted, fits)| fits && inserted > 0)?;
            Some(completion.edits(inserted, 0))
        })
    }

    /// The insertion of a token, if the line at `cursor` then fits. An opener may bring the rest of its
    /// head along, as `if` does a condition and `then`.
    pub fn opening(&mut self, mut cursor: Cursor, kind: usize) -> Option<Vec<Edit>> {
        const LONGEST_HEAD: usize = 6;
        let mut edits = Vec::from([Edit::Insert(kind)]);
        self.apply(&mut cursor, &edits, &mut Vec::new()).then_some(())?;
        if self.keep(&mut { cursor }) != Some(true) {
            self.innermost_open(cursor.stack).filter(|open| open.stack == cursor.stack)?;
            let head = self.completion(cursor.stack, LONGEST_HEAD);
            let (inserted, _) = self.ways_to(&head, cursor.at).pop().filter(|&(_, fits)| fits)?;
            edits.extend(head.edits(inserted, 0));
        }
        Some(edits)
    }

    /// Leaves out the edits that belong to a further error, which will be reported with its own.
    fn up_to_next_error(&mut self, error: Cursor, mut trial: Trial) -> Trial {
        for at in 1..trial.edits.len() {
            if trial.edits[at - 1] == Edit::Keep && trial.edits[at] != Edit::Keep {
                let mut cursor = error;
                let is_error = self.briefly(|own| {
                    own.apply(&mut cursor, &trial.edits[..at], &mut Vec::new());
                    own.keep(&mut cursor).is_none()
                });
                if is_error {
                    let own = trial.edits[..at].iter().rposition(|&edit| edit != Edit::Keep);
                    trial.edits.truncate(own.map_or(0, |last| last + 1));
                    break;
                }
            }
        }
        trial
    }
}
