//! GLR for a tree: it has the oldest reading, and goes on after an ambiguity.

use super::logger::Logger;
use crate::glr::{self, Policy, Readings, Split};
use crate::repair::Move;
use alloc::vec::Vec;
use anoa_core::internal::{Machine, Mark, error_at};
use anoa_core::v1::{Frame, Stop};

/// Stands for the number of a value that was set aside.
const HOLE: usize = usize::MAX;

impl Readings for Logger<'_> {
    const MAY_SPLIT: bool = true;

    #[inline]
    fn set_aside(&mut self, frame: &mut Frame<usize>) -> usize {
        let is_hole = frame.stack.holes.pop_if(|hole| *hole == frame.depth - 1).is_some();
        if is_hole || !self.runs_actions {
            HOLE
        } else {
            self.tape.reader.module.set_aside(frame.top)
        }
    }

    #[inline]
    fn bring_back(&mut self, number: usize, frame: &mut Frame<usize>) {
        match number {
            HOLE => self.leave_hole(frame),
            _ => self.tape.reader.module.bring_back(frame.top, number, false),
        }
    }

    /// Where one reading has no value, the other's stands.
    #[inline]
    fn merge(&mut self, number: usize, merger: usize, frame: &mut Frame<usize>) {
        if number != HOLE && self.runs_actions {
            self.tape.reader.module.bring_back(frame.top, number, true);
            if frame.stack.holes.pop_if(|hole| *hole == frame.depth - 1).is_none() {
                self.tape.reader.module.merge(merger);
            }
        }
    }

    #[inline]
    fn forget(&mut self) {
        self.tape.reader.module.forget();
    }

    /// The repair starts from the oldest stack.
    #[inline]
    fn leave(machine: &mut Machine<Self>, split: &mut Split<Self>) -> Result<usize, Stop> {
        Self::take_oldest_reading(machine, split, false).map(|()| usize::NONE)
    }

    /// What would end `parse` is reported, and the oldest reading goes on.
    #[inline]
    fn join(machine: &mut Machine<Self>, split: &mut Split<Self>) -> Result<(), Stop> {
        if let Some((cause, start, end)) = split.too_large(machine) {
            let error = error_at(cause, start, end, &mut machine.host.tape);
            machine.host.errors.add_lasting(error);
            // Each further split could take as long.
            split.goes_one_way = true;
        }
        let is_settled = !split.goes_one_way && split.list_moves(machine, Policy::Strict).is_ok();
        let mut errors = Vec::new();
        if !is_settled && !split.goes_one_way {
            for (ambiguity, _) in
                split.ambiguities(machine).into_iter().filter(|&(_, is_merged)| !is_merged)
            {
                let (cause, start, end) = split.complaint(ambiguity, machine);
                errors.push(error_at(cause, start, end, &mut machine.host.tape));
            }
        }
        let made = Self::take_oldest_reading(machine, split, is_settled);
        let Logger { resume, ambiguous, moves, errors: all, .. } = &mut machine.host;
        for error in errors {
            // One that a repair has brought about is not the author's. One that it has gone back over is.
            let start = error.span().start;
            if resume.is_none_or(|resume| start >= resume) || ambiguous.get([start, 0, 0]).is_some()
            {
                ambiguous.insert([start, 0, 0], 0);
                all.add(error, moves.len());
            }
        }
        made
    }
}

impl Logger<'_> {
    /// Ends a split. If its readings may be merged, the actions of all of them run.
    #[inline]
    fn take_oldest_reading(
        machine: &mut Machine<Self>,
        split: &mut Split<Self>,
        may_merge: bool,
    ) -> Result<(), Stop> {
        let tokens = Vec::from_iter(split.tokens.iter().map(|(next, _)| next.token));
        for step in split.list_moves(machine, Policy::Guess(None)).into_iter().flatten() {
            match step {
                glr::Move::Shift(token) => machine.host.log_token(tokens[token as usize]),
                glr::Move::Reduce(code) => machine.host.log(Move::Reduce(code)),
                _ => {}
            }
        }
        if may_merge && split.graph.may_merge {
            let _ = split.list_moves(machine, Policy::Strict);
        }
        machine.host.is_logging = false;
        let made = split.make_moves(machine);
        machine.host.is_logging = true;
        split.tokens.clear();
        made
    }
}
