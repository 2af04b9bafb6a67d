//! Automatic repair: at a syntax error, [`search`] finds the cheapest edits that let the parse go
//! on, and they are made to the tokens that it has read ahead.

mod ahead;
mod search;

use super::machine::{Machine, Stop};
use super::recovery::Reporter;
use super::{Actions, UNREAD};
use crate::Error;
use crate::source::Source;
use ahead::Ahead;
use alloc::string::String;
use search::{Edit, search};

/// The steps that one search may take. A fuzzer would spend all its time on so many.
const STEPS_PER_ERROR: usize = if cfg!(fuzzing) { 1_000 } else { 3_000_000 };
/// All searches together get a few full budgets, and this much more for every token parsed, so
/// that nothing but errors still takes linear time.
const FULL_BUDGETS: usize = 4;
const STEPS_PER_TOKEN: usize = 2_000;

/// As [`parse`](super::parse). Until the first error it is that very loop.
pub fn parse_repairing<A: Actions>(
    actions: A,
    shared: A::Shared,
    source: impl Source<A::Token, A::Shared, A::Mark>,
    start: usize,
    yyerror: Option<&mut dyn FnMut(Error)>,
) -> Result<A, Error> {
    let (mut machine, mut reporter) =
        (Machine::new(actions, shared, source, start), Reporter(yyerror));
    loop {
        match machine.advance() {
            Stop::Accept => return Ok(machine.actions),
            Stop::SyntaxError if reporter.0.is_some() => break,
            stop => machine.recover(stop, &mut reporter)?,
        }
    }
    let (mut machine, mut spent) = (machine.map_source(Ahead::new), 0);
    let (mut stop, mut tried_at) = (Stop::SyntaxError, None);
    while stop != Stop::Accept {
        let allowed = STEPS_PER_TOKEN
            .saturating_mul(usize::try_from(machine.stack.calls.shifts).unwrap_or(usize::MAX))
            .saturating_add(FULL_BUDGETS * STEPS_PER_ERROR);
        let budget = allowed.saturating_sub(spent).min(STEPS_PER_ERROR);
        let mut steps_left = budget;
        // An action may refuse what was inserted, and leave the parser where it was.
        let here = machine.source.reached;
        let is_repairable = stop == Stop::SyntaxError
            && !machine.stack.calls.is_recovering()
            && tried_at.replace(here) != Some(here);
        if !is_repairable || !repair(&mut machine, &mut steps_left, &mut reporter)? {
            machine.recover(stop, &mut reporter)?;
        }
        spent += budget - steps_left;
        stop = machine.advance();
    }
    Ok(machine.actions)
}

/// Repairs and reports the error at the lookahead, or says that it cannot.
fn repair<A: Actions, S: Source<A::Token, A::Shared, A::Mark>>(
    machine: &mut Machine<A, Ahead<A, S>>,
    steps_left: &mut usize,
    reporter: &mut Reporter,
) -> Result<bool, Error> {
    machine.take_fault();
    machine.source.pin();
    let is_fatal = machine.recovery.fault.as_ref().is_some_and(|fault| fault.is_fatal);
    let mut kind_at = |at: usize| match at {
        0 => (!is_fatal).then_some(machine.kind),
        _ => machine.source.kind_at(at - 1, &mut machine.shared),
    };
    let Some(edits) =
        search::<A>(&machine.stack.slots[..machine.depth], machine.top, &mut kind_at, steps_left)
    else {
        return Ok(false);
    };
    let mut error = machine.syntax_error();
    error.0.repair = Some(describe::<A>(&edits));
    reporter.report(error)?;
    machine.source.put_back(machine.kind, machine.token.take());
    (machine.kind, machine.recovery.fault) = (UNREAD, None);
    for fault in machine.source.apply(&edits) {
        reporter.report(fault.error)?;
    }
    Ok(true)
}

/// `missing ")"`, `skipped ","`, or several of those.
fn describe<A: Actions>(edits: &[Edit]) -> String {
    let mut text = String::new();
    for run in edits.chunk_by(|a, b| core::mem::discriminant(a) == core::mem::discriminant(b)) {
        let verb = match run[0] {
            Edit::Insert(_) => "missing",
            Edit::Delete(_) => "skipped",
            Edit::Keep => continue,
        };
        text.extend([if text.is_empty() { "" } else { ", " }, verb]);
        for edit in run {
            if let Edit::Insert(kind) | Edit::Delete(kind) = *edit {
                text.extend([" ", A::NAMES.get(kind).unwrap_or(&"input")]);
            }
        }
    }
    text
}
