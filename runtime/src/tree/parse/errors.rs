//! A tree's errors. Those of a stretch that a plan goes back over are withdrawn, so all are put into words only in the end.

use crate::lean::count_while;
use crate::repair::Mend;
use crate::tree::builder::sort;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::NumberMap;
use anoa_core::internal::{Places, Stack, error_at};

#[derive(Default)]
pub struct Errors {
    /// Those of actions and ambiguities, each with how many moves had been made.
    of_moves: Vec<(usize, Error)>,
    /// Those that no going back can undo: a scanner's reports, limits, and the one that has ended the actions.
    lasting: Vec<Error>,
    /// One for each plan that has been carried out.
    pub symptoms: Vec<Symptom>,
    /// If such an error comes again, this still says what the input as it is written has there. Their `indices` go by the
    /// offsets and kinds of their tokens.
    withdrawn: Vec<Option<Error>>,
    indices: NumberMap,
    /// That of the input's first syntax error, which is the one that `parse` gives.
    first: Option<Key>,
    /// After `yyaccept!`, nothing counts as an error.
    pub is_accepted: bool,
}

/// The offset and the kind of an error's token.
pub type Key = [usize; 3];

/// Why a plan was made, with what it has done.
pub enum Symptom {
    Error(Key, Error, Mend),
    /// What an earlier repair has brought about. The edits join that one's error.
    Echo(Mend),
    Silent,
}

impl Errors {
    pub fn add(&mut self, error: Error, moves: usize) {
        if !self.is_accepted {
            self.of_moves.push((moves, error));
        }
    }

    pub fn add_lasting(&mut self, error: Error) {
        if !self.is_accepted {
            self.lasting.push(error);
        }
    }

    /// What actions have given to `yyreport!`.
    pub fn take_reports(
        &mut self,
        stack: &mut Stack<usize>,
        places: &mut dyn Places<usize>,
        moves: usize,
    ) {
        for (cause, start, end) in core::mem::take(&mut stack.reports) {
            self.add(error_at(cause, start, end, places), moves);
        }
    }

    pub fn take_scanners_report(&mut self, places: &mut dyn Places<usize>) {
        if let Some(error) = places.take_report() {
            self.add_lasting(error);
        }
    }

    /// For an `error` with this key, the one that was withdrawn there, if any.
    pub fn as_first_seen(&mut self, key: Key, error: Error) -> Error {
        self.first.get_or_insert(key);
        self.take_withdrawn(key).unwrap_or(error)
    }

    pub fn was_withdrawn(&self, key: Key) -> bool {
        self.indices.get(key).is_some()
    }

    fn take_withdrawn(&mut self, key: Key) -> Option<Error> {
        self.withdrawn[self.indices.remove(key)?].take()
    }

    /// The end of the last edit of the text.
    pub fn edited_until(&self) -> usize {
        match self.symptoms.last() {
            Some(Symptom::Error(.., mend) | Symptom::Echo(mend)) => mend.end,
            _ => 0,
        }
    }

    /// Keeps those of so many `moves` and `plans`.
    pub fn withdraw(&mut self, moves: usize, plans: usize) {
        self.of_moves
            .truncate(count_while(self.of_moves.len(), &|at| self.of_moves[at].0 <= moves));
        while self.symptoms.len() > plans {
            if let Some(Symptom::Error(key, error, _)) = self.symptoms.pop() {
                self.indices.insert(key, self.withdrawn.len());
                self.withdrawn.push(Some(error));
            }
        }
    }

    /// All, with their repairs.
    #[inline(never)]
    pub fn finish(&mut self, places: &mut dyn Places<usize>) -> Vec<Error> {
        let mut errors = Vec::<Error>::new();
        // A repair that has gone back over the first error has mended that one too.
        let mut first = self.first.and_then(|key| self.take_withdrawn(key));
        for symptom in core::mem::take(&mut self.symptoms) {
            match (symptom, errors.last_mut()) {
                (Symptom::Error(_, error, mut mend), _) => {
                    let mut error = first.take().unwrap_or(error);
                    if mend.place != error.span().start {
                        mend.add_place(&error, places.locate(mend.place));
                    }
                    mend.write(&mut error, false);
                    errors.push(error);
                }
                (Symptom::Echo(mend), Some(last)) => mend.write(last, true),
                _ => {}
            }
        }
        if let Some(error) = first {
            errors.push(error);
        }
        self.sorted(errors)
    }

    /// In the order of the input, with the syntax errors.
    pub fn sorted(&mut self, mut syntax: Vec<Error>) -> Vec<Error> {
        let Self { of_moves, lasting, .. } = self;
        lasting.append(&mut syntax);
        for error in core::mem::take(lasting) {
            of_moves.push((0, error));
        }
        let mut order = Vec::with_capacity(of_moves.len());
        for (_, error) in &*of_moves {
            order.push([error.span().start as u32, order.len() as u32]);
        }
        sort(&mut order);
        // Each goes to its place by way of the cycle that it is in.
        for at in 0..order.len() {
            of_moves[order[at][1] as usize].0 = at;
        }
        for at in 0..order.len() {
            while let place = of_moves[at].0
                && place != at
            {
                of_moves.swap(at, place);
            }
        }
        // That list is empty by now, and has most of the room.
        let mut sorted = syntax;
        sorted.reserve_exact(of_moves.len());
        while let Some((_, error)) = of_moves.pop() {
            sorted.push(error);
        }
        sorted.reverse();
        sorted
    }
}
