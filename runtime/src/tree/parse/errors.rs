//! A tree's errors. Those of a stretch that a plan goes back over are withdrawn, so all are put into words only in the end.

use crate::repair::{Edit, Lexeme, Plan, Tape, add_place, record};
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::NumberMap;
use anoa_core::internal::{Places, Problem, Stack, error_at};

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
    first: Option<[usize; 3]>,
    /// It stands in if the tokens that a bracket has cost leave no other.
    pub of_bracket: Option<Error>,
    /// After `yyaccept!`, nothing counts as an error.
    pub is_accepted: bool,
}

/// Why a plan was made.
pub enum Symptom {
    /// An error at the token with this index.
    Error(usize, Error),
    /// What an earlier repair has brought about. The edits join that one's error.
    Echo,
    Silent,
}

fn key(lexeme: Lexeme<usize>) -> [usize; 3] {
    [lexeme.start, lexeme.kind as usize, 0]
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
        places.take_report().into_iter().for_each(|error| self.add_lasting(error));
    }

    /// For an `error` at this lexeme, the one that was withdrawn there, if any.
    pub fn as_first_seen(&mut self, lexeme: Lexeme<usize>, error: Error) -> Error {
        self.first.get_or_insert(key(lexeme));
        self.take_withdrawn(key(lexeme)).unwrap_or(error)
    }

    pub fn was_withdrawn(&self, lexeme: Lexeme<usize>) -> bool {
        self.indices.get(key(lexeme)).is_some()
    }

    fn take_withdrawn(&mut self, key: [usize; 3]) -> Option<Error> {
        self.withdrawn[self.indices.remove(key)?].take()
    }

    /// Keeps those of so many `moves` and `plans`.
    pub fn withdraw(&mut self, moves: usize, plans: usize, tape: &Tape<usize>) {
        self.of_moves.truncate(self.of_moves.partition_point(|&(made, _)| made <= moves));
        while self.symptoms.len() > plans {
            if let Some(Symptom::Error(at, error)) = self.symptoms.pop() {
                self.indices.insert(key(tape.at(at)), self.withdrawn.len());
                self.withdrawn.push(Some(error));
            }
        }
    }

    /// All, with the edits of the `plans`.
    pub fn finish(
        mut self,
        plans: &[Plan],
        tape: &mut Tape<usize>,
        names: &'static [&'static str],
    ) -> Vec<Error> {
        let mut errors = Vec::<Error>::new();
        // A repair that has gone back over the first error has mended that one too.
        let mut first = self.first.and_then(|key| self.take_withdrawn(key));
        for (plan, symptom) in plans.iter().zip(core::mem::take(&mut self.symptoms)) {
            match (symptom, errors.last_mut()) {
                (Symptom::Error(at, error), _) => {
                    // That is the error itself.
                    tape.fault(tape.at(at)).and_then(Option::take);
                    let mut own = record(first.take().unwrap_or(error), plan, tape, names);
                    if plan.at < at || plan.only_inserts() {
                        let deletes = plan.edits[0] == Edit::Delete;
                        let place =
                            if deletes { tape.at(plan.at).start } else { tape.end_before(plan.at) };
                        add_place(&mut own[0], tape.locate(place));
                    }
                    errors.append(&mut own);
                }
                (Symptom::Echo, Some(last)) => {
                    let blank = Error::new(Problem::Unexpected("".into()), last.span(), None);
                    last.0.repairs.append(&mut record(blank, plan, tape, names)[0].0.repairs);
                }
                _ => {}
            }
        }
        if let (true, Some(error)) = (errors.is_empty(), first.or(self.of_bracket.take())) {
            errors.push(error);
        }
        self.sorted(errors)
    }

    /// In the order of the input, with the syntax errors.
    pub fn sorted(self, syntax: Vec<Error>) -> Vec<Error> {
        let Self { mut of_moves, lasting, .. } = self;
        for error in lasting.into_iter().chain(syntax) {
            of_moves.push((0, error));
        }
        let mut order = Vec::from_iter(
            (0..of_moves.len()).map(|at| [of_moves[at].1.span().start as u32, at as u32]),
        );
        order.sort_unstable();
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
        of_moves.into_iter().map(|(_, error)| error).collect()
    }
}
