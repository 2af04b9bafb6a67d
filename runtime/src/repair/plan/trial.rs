//! Runs the input with a repair made, to see how good that is.

use super::Edit;
use super::search::KEPT_TO_SUCCEED;
use crate::simulator::Simulator;
use alloc::vec::Vec;
use anoa_core::internal::{Entry, StackId};

pub struct Trial {
    /// The token at which the edits start.
    pub at: usize,
    pub edits: Vec<Edit>,
    cost: usize,
    /// The first token after the edits.
    pub resume: usize,
    /// The token of the next error. `None` if there is none up to the horizon.
    pub next_error: Option<usize>,
    /// The tokens that start a line where people would not have put it.
    pub misfits: Vec<usize>,
}

/// A parse that goes on token by token.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub stack: StackId,
    pub at: usize,
    /// Whether a token that has been inserted before this one stands for the start of its line.
    has_line_start: bool,
    /// The indentation of a line whose first tokens have been deleted.
    inherited: Option<u32>,
}

impl Cursor {
    pub fn new(stack: StackId, at: usize) -> Self {
        Self { stack, at, has_line_start: false, inherited: None }
    }
}

impl Simulator<'_> {
    /// Shifts the next token, and says whether it fits its line. `None` at an error.
    pub fn keep(&mut self, cursor: &mut Cursor) -> Option<bool> {
        let kind = self.base.kind(cursor.at)?;
        let (below, state) = self.reduce_for(cursor.stack, kind)?;
        let (place, fits) = self.pass(cursor, below, kind);
        cursor.stack = self.enter(below, state, place);
        Some(fits)
    }

    /// Moves past the next token, which goes onto the stack `below`. Gives its place, and whether it fits its line.
    pub fn pass(&mut self, cursor: &mut Cursor, below: StackId, kind: usize) -> (u32, bool) {
        let (at, indentation) = (cursor.at, self.line_start(cursor.at).or(cursor.inherited));
        let indentation = indentation.filter(|_| !cursor.has_line_start);
        *cursor = Cursor::new(cursor.stack, at + 1);
        (self.place(at), indentation.is_none_or(|indentation| self.fits(below, kind, indentation)))
    }

    pub fn delete(&mut self, cursor: &mut Cursor) {
        let inherited = self.line_start(cursor.at).or(cursor.inherited);
        *cursor = Cursor { inherited, ..Cursor::new(cursor.stack, cursor.at + 1) }
    }

    /// The place of a token that is inserted onto the stack `below`. It may stand for the start of the next one's line.
    pub fn place_of_insertion(&mut self, cursor: &mut Cursor, below: StackId, kind: usize) -> u32 {
        let indentation = self.line_start(cursor.at).filter(|_| !self.is_closer(kind));
        let starts_line =
            self.starts_item(below) && indentation.is_some_and(|it| self.fits(below, kind, it));
        cursor.has_line_start |= starts_line;
        if starts_line { self.place(cursor.at) } else { Entry::INSERTED }
    }

    /// Makes the edits, or as many as the table allows, and says whether that was all.
    pub fn apply(&mut self, cursor: &mut Cursor, edits: &[Edit], misfits: &mut Vec<usize>) -> bool {
        let mut apply = |edit: &Edit| {
            match *edit {
                Edit::Keep => {
                    if !self.keep(cursor)? {
                        misfits.push(cursor.at - 1)
                    }
                }
                Edit::Delete => self.delete(cursor),
                Edit::Insert(kind) => {
                    let (below, state) = self.reduce_for(cursor.stack, kind)?;
                    let place = self.place_of_insertion(cursor, below, kind);
                    cursor.stack = self.enter(below, state, place);
                }
            }
            Some(())
        };
        edits.iter().all(|edit| apply(edit).is_some())
    }

    /// Runs up to the token `horizon`. `known_repair` gives the edits for errors that have been met before.
    pub fn trial<'e>(
        &mut self,
        mut cursor: Cursor,
        edits: Vec<Edit>,
        horizon: usize,
        known_repair: &dyn Fn(usize) -> Option<&'e [Edit]>,
    ) -> Trial {
        let (at, cost, mut misfits) = (cursor.at, self.cost(cursor.at, &edits), Vec::new());
        let kept = self.entries.len();
        let mut goes_on = self.apply(&mut cursor, &edits, &mut misfits);
        let (resume, mut repaired) = (cursor.at, cursor.at);
        while goes_on && cursor.at < horizon && !self.has_accepted(cursor.stack) {
            match self.keep(&mut cursor) {
                Some(true) => {}
                Some(false) => misfits.push(cursor.at - 1),
                None => {
                    let edits = known_repair(cursor.at).filter(|_| repaired < cursor.at);
                    repaired = cursor.at;
                    goes_on =
                        edits.is_some_and(|edits| self.apply(&mut cursor, edits, &mut misfits));
                }
            }
        }
        self.entries.truncate(kept);
        Trial { at, edits, cost, resume, next_error: (!goes_on).then_some(cursor.at), misfits }
    }

    /// People leave several things open at once, but seldom start a line with a stray word.
    fn cost(&mut self, mut at: usize, edits: &[Edit]) -> usize {
        const MOST_FOR_INSERTIONS: usize = 3;
        let (mut insertions, mut deletions) = (0, 0);
        for edit in edits {
            match edit {
                Edit::Insert(_) => insertions += 1,
                Edit::Keep => at += 1,
                Edit::Delete => {
                    let kind = self.base.kind(at).filter(|&kind| !self.is_closer(kind));
                    let is_word = kind.is_some_and(|kind| kind < self.outline.names.len());
                    deletions += if is_word && self.line_start(at).is_some() { 3 } else { 1 };
                    at += 1;
                }
            }
        }
        usize::min(insertions, MOST_FOR_INSERTIONS) + deletions
    }

    /// Whether enough tokens parse after both the edits and the `error` to believe in them.
    pub fn succeeds(&mut self, trial: &Trial, error: usize) -> bool {
        let needed = trial.resume.max(error) + usize::from(KEPT_TO_SUCCEED);
        trial.next_error.is_none_or(|next| {
            next >= needed || (next > trial.resume.max(error) && self.ends_at(next))
        })
    }
}

impl Trial {
    /// `earlier` are the misfits that the input has had so far; a repair that starts before some of
    /// them does away with those.
    pub fn is_better_than(&self, other: &Self, earlier: &[usize]) -> bool {
        /// In edits. A few misfits count for less than an error: some files are not indented at all.
        const MISFIT: usize = 4;
        const MOST_MISFITS: usize = 2;
        const ERROR: usize = 10;
        /// To skip the text of the next error is not much better than to meet it.
        const SKIPPED_ERROR: usize = 3;
        let (own_reach, other_reach) =
            (self.next_error.unwrap_or(usize::MAX), other.next_error.unwrap_or(usize::MAX));
        let common = own_reach.min(other_reach);
        let misfits = |it: &Self| {
            earlier.partition_point(|&at| at < it.at)
                + it.misfits.partition_point(|&at| at < common)
        };
        let score = |it: &Self, rival: &Self, reach: usize, rival_reach: usize| {
            let excess = misfits(it).saturating_sub(misfits(rival));
            let fails_first = rival_reach.saturating_sub(reach) >= usize::from(KEPT_TO_SUCCEED);
            let error = if reach <= rival.resume { SKIPPED_ERROR } else { ERROR };
            (it.cost + MISFIT * excess.min(MOST_MISFITS) + error * usize::from(fails_first), excess)
        };
        score(self, other, own_reach, other_reach) < score(other, self, other_reach, own_reach)
    }
}
