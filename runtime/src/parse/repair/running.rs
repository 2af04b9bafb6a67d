//! Repair in a running parser.

use super::ahead::Ahead;
use super::budget::Budget;
use super::record::{add_place, only_inserts, record};
use super::trial::Cursor;
use super::{Edit, WINDOW};
use crate::Error;
use crate::error::Problem;
use crate::mark::Mark;
use crate::parse::machine::{Machine, Stop};
use crate::parse::recovery::{ABORTED, Reporter, error_here, unexpected};
use crate::parse::simulator::{Simulator, Surroundings};
use crate::parse::table::Compiled;
use crate::parse::{Actions, ERROR, UNREAD};
use crate::source::{Fault, Foresight, Source};
use alloc::vec::Vec;

/// As [`parse`](crate::parse::parse), but with `yyerror` it repairs.
pub fn parse_repairing<A: Actions>(
    actions: A,
    shared: A::Shared,
    source: impl Source<A::Token, A::Shared, A::Mark>,
    start: usize,
    yyerror: Option<&mut dyn FnMut(Error)>,
) -> Result<A, Error> {
    let (machine, outcome) =
        run_repairing(Machine::new(actions, shared, source, start), Reporter(yyerror));
    outcome.map(|()| machine.actions)
}

/// Nothing is read ahead until the first error.
#[inline(always)]
pub fn run_repairing<A: Actions, S: Source<A::Token, A::Shared, A::Mark>>(
    mut machine: Machine<A, S>,
    mut reporter: Reporter,
) -> (Machine<A, S>, Result<(), Error>) {
    machine.checks_lookahead = reporter.0.is_some();
    if machine.checks_lookahead {
        machine.source.prepare_for_repair();
    }
    let outcome = loop {
        let outcome = match machine.advance::<true>() {
            Stop::Accept => break Ok(()),
            Stop::SyntaxError if reporter.0.is_some() => {
                machine.source.interrupted();
                let budget = Budget::new(A::HINTS.budget);
                let before = machine.end_before_lookahead();
                let machine = machine.map_source(|source| Ahead::new(source, before));
                let mut repairer = Repairer { machine, reporter, budget, tried_at: None };
                let outcome = repairer.run();
                return (repairer.machine.map_source(Ahead::into_source), outcome);
            }
            stop => machine.recover(stop, &mut reporter),
        };
        if outcome.is_err() {
            break outcome;
        }
    };
    (machine, outcome)
}

struct Repairer<'r, A: Actions, S> {
    machine: Machine<A, Ahead<A, S>>,
    reporter: Reporter<'r>,
    budget: Budget,
    /// The token of the last repair. An action may refuse what was inserted, and leave the parser there.
    tried_at: Option<usize>,
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Repairer<'_, A, S> {
    #[inline(never)]
    fn run(&mut self) -> Result<(), Error> {
        let mut stop = Stop::SyntaxError;
        while stop != Stop::Accept {
            match stop {
                Stop::Pending => self.look_at_line()?,
                Stop::SyntaxError if self.repair()? => {}
                _ => self.machine.recover(stop, &mut self.reporter)?,
            }
            stop = self.machine.advance::<true>();
        }
        Ok(())
    }

    /// Repairs and reports the error at the lookahead, or says that it is left to `error` rules.
    fn repair(&mut self) -> Result<bool, Error> {
        let machine = &mut self.machine;
        machine.take_fault();
        let (here, is_fatal) =
            (machine.source.reached, machine.recovery.fault.as_ref().is_some_and(|it| it.is_fatal));
        if is_fatal
            || machine.stack.calls.is_recovering()
            || self.tried_at.replace(here) == Some(here)
        {
            return Ok(false);
        }
        // Reading ahead may lose the text that the message shows.
        let error = (!self.budget.is_quiet(here)).then(|| machine.syntax_error());
        let fault = machine.recovery.fault.take();
        machine.source.put_back(machine.kind, machine.token.take());
        machine.kind = UNREAD;
        let horizon = machine.horizon(0);
        if machine.source.end_brackets(horizon, &mut machine.shared)
            && self.simulate(|it| it.keep(&mut Cursor::new(it.real, 0))).is_some()
        {
            self.tried_at = None;
            return self.apply(error, &[], true).map(|()| true);
        }

        let steps = self.budget.for_error(here, here);
        let best =
            |it: &mut Simulator| it.best_repair(Cursor::new(it.real, 0), A::INSERTABLE, steps);
        if let Some(best) = error.as_ref().and_then(|_| self.simulate(best)) {
            return self.apply(error, &best.edits, true).map(|()| true);
        }
        if self.has_error_rule() || A::HINTS.completions.is_empty() {
            let machine = &mut self.machine;
            (machine.kind, machine.token) = machine.source.take_back();
            machine.recovery.fault =
                fault.map(|fault| Fault { error: error.unwrap_or(fault.error), ..fault });
            return Ok(false);
        }
        let edits = self.simulate(|it| it.recover_cheaply(it.real, 0, A::INSERTABLE));
        self.budget
            .keep_quiet_from(here + edits.iter().filter(|&&edit| edit == Edit::Delete).count());
        self.apply(error, &edits, false)?;
        match edits.is_empty() || self.budget.is_overdrawn(here) {
            true => Err(error_here::<A>(Problem::Other(ABORTED.into()), &mut self.machine.source)),
            false => Ok(true),
        }
    }

    /// A line that has left a block by its indentation ends it, if the line would not parse otherwise.
    /// So one lost `}` does not take all later functions with it.
    fn look_at_line(&mut self) -> Result<(), Error> {
        if self.budget.left(self.machine.source.reached) == 0 {
            return Ok(());
        }
        let found = self.simulate(|it| {
            let line = Cursor::new(it.real, 0);
            it.briefly(|it| it.keep(&mut { line })).filter(|fits| !fits)?;
            let (open, horizon) = (it.innermost_open(it.real)?, it.surroundings.horizon(0));
            let edits = it.closing_before_line(line, A::INSERTABLE)?;
            let error = it.trial(line, Vec::new(), horizon, &|_| None).next_error?;
            let closed = it.trial(line, edits, horizon.max(error + 3), &|_| None);
            (closed.edits.contains(&Edit::Insert(open.closer)) && it.succeeds(&closed, error))
                .then_some((closed.edits, open))
        });
        let Some((edits, open)) = found else { return Ok(()) };
        let machine = &mut self.machine;
        let (kind, token) = machine.source.take_back();
        let mut error = unexpected::<A>(kind, &mut machine.source);
        error.0.expected.push(A::NAMES[open.closer]);
        error.0.opener = machine.opener(open, true).filter(|_| A::WORDING.is_detailed);
        machine.source.put_back(kind, token);
        self.apply(Some(error), &edits, true)
    }

    fn simulate<T>(&mut self, work: impl FnOnce(&mut Simulator) -> T) -> T {
        let table = Compiled::<A>::TABLE;
        let mut simulator = Simulator::new(&table, &mut self.machine);
        let result = work(&mut simulator);
        self.budget.spend(simulator.steps);
        result
    }

    fn has_error_rule(&mut self) -> bool {
        let shifts_error = |state: usize| state >= A::EAGER && A::action(state, ERROR) < A::STATES;
        A::HINTS.has_error_rules
            && self.simulate(|it| {
                (0..=it.real).rev().any(|stack| {
                    it.steps += 1;
                    shifts_error(it.state(stack))
                })
            })
    }

    fn apply(
        &mut self,
        error: Option<Error>,
        edits: &[Edit],
        reports_faults: bool,
    ) -> Result<(), Error> {
        let (before, passed) = self.machine.source.apply(edits);
        let passed = passed.into_iter().map(|mut token| {
            token.fault = token.fault.filter(|_| reports_faults);
            token
        });
        for &edit in edits.iter().filter(|_| A::TRACE.is_some()) {
            let (verb, kind) = match edit {
                Edit::Insert(kind) => ("insert ", Some(kind)),
                Edit::Delete => ("delete a token", None),
                Edit::Keep => ("keep a token", None),
            };
            self.machine
                .trace(format_args!("repair: {verb}{}", A::TRACE.map_or("", |it| it.token(kind))));
        }
        let Some(error) = error else { return Ok(()) };
        let mut errors = record(error, edits, before, passed, A::NAMES);
        // With includes and streams, an offset alone does not say which text it is in.
        let has_one_text = self.machine.source.start().located().is_none();
        if A::WORDING.is_detailed && only_inserts(edits) && has_one_text {
            add_place(&mut errors[0], self.machine.source.locate(A::Mark::new(before, || None)));
        }
        errors.into_iter().try_for_each(|error| self.reporter.report(error))
    }
}

/// The lookahead has been put back, so that it is the token 0.
impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Surroundings for Machine<A, Ahead<A, S>> {
    fn depth(&self) -> usize {
        self.depth
    }

    fn state(&self, depth: usize) -> (usize, bool) {
        self.state_above(depth)
    }

    fn kind(&mut self, at: usize) -> Option<usize> {
        if at < WINDOW { self.source.kind_at(at, &mut self.shared) } else { None }
    }

    fn indentation(&mut self, place: usize) -> Option<u32> {
        match place.checked_sub(self.depth) {
            Some(at) => self.source.indentation_at(at),
            None => self.indentation_of_symbol(place),
        }
    }

    fn horizon(&self, _: usize) -> usize {
        /// Enough for the head of a function.
        const FEW: usize = 24;
        match self.source.foresight() {
            Foresight::Free if size_of::<A::Shared>() == 0 => WINDOW,
            Foresight::Free | Foresight::Short => self.source.waiting().max(FEW),
            Foresight::None => self.source.waiting(),
        }
    }
}
