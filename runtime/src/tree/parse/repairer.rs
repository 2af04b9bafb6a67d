//! Takes a tree's parse to the end of any input.

use super::errors::{Errors, Symptom};
use super::logger::{Logger, Replay};
use super::perform::{is_dedent, perform};
use super::recorder::Record;
use crate::engine::Full;
use crate::repair::{
    Cursor, Edit, Indented, Module, Move, Past, Plan, Planner, Tape, View, end_brackets,
    lost_layout,
};
use crate::simulator::{AnyTable, Simulator};
use crate::tree::Shapes;
use crate::tree::builder::Builder;
use alloc::boxed::Box;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::{
    END, ENDLESS, Engine, Entry, Machine, Mark, Opener, Outline, Places, Problem, Stack, Switch,
};
use anoa_core::internal::{Host, Table, UNREAD, error_here, write_trace};
use anoa_core::v1::{Layout, Stop};
use core::mem;

pub struct Job<'a> {
    pub table: AnyTable<'a>,
    pub start: usize,
    pub root: u16,
    pub shapes: &'static Shapes,
    pub engine: for<'l> fn(&Logger<'l>) -> AnyEngine<'l>,
    pub input_len: usize,
}

type AnyEngine<'a> = Box<dyn Engine<Logger<'a>> + 'a>;

/// Generic, so that GLR is compiled only for the grammars that have it.
pub fn engine<'a, const MAY_SPLIT: bool>(_: &Logger<'a>) -> AnyEngine<'a> {
    Box::new(Full::<_, MAY_SPLIT>::default())
}

#[inline(never)]
pub fn plain_engine<'a>(logger: &Logger<'a>) -> AnyEngine<'a> {
    engine::<false>(logger)
}

/// The fast path as it has stopped.
pub struct Start {
    pub record: Record,
    pub stack: Stack<usize>,
    pub depth: usize,
    pub stop: Stop,
    pub has_lookahead: bool,
}

pub fn run(
    job: Job,
    module: &mut dyn Module<usize>,
    before: Option<Start>,
) -> (Builder, Vec<Error>) {
    // Whatever the grammar asks of `parse`, a tree's messages are detailed, and it has room for any input.
    let mut outline: Outline = *job.table.outline;
    let most_depth = mem::replace(&mut outline.stack.most_symbols, usize::MAX);
    (outline.wording.is_detailed, outline.stack.spans, outline.counts_shifts) = (true, true, true);
    let table = AnyTable { outline: &outline, ..job.table };

    let (mut tape, mut errors, mut replay) =
        (Tape::new(module, outline.names.len(), true), Errors::default(), None);
    let mut is_too_deep = false;
    if let Some(Start { mut record, mut stack, depth, stop, has_lookahead }) = before {
        record.take_reports(&mut stack, tape.module.places());
        let (moves, Stack { mut slots, last_end, raised, calls, .. }) = (record.moves(), stack);
        slots.truncate(depth);
        is_too_deep = stop == Stop::TooDeep;
        replay = Some(Replay { moves, slots, last_end, raised, wants_clear: calls.wants_clear })
            .filter(|_| moves > 0 && tape.module.has_actions());
        errors = record.into_tape(&mut tape, has_lookahead);
    }
    let mut logger = Logger::new(tape, table, errors, most_depth);
    // The parser will come to that limit again, and the action of an empty rule may have run there already.
    logger.runs_actions &= !is_too_deep;
    logger.replay = replay;
    let mut repairer = Repairer {
        engine: (job.engine)(&logger),
        machine: Machine::new(table, logger, job.start),
        planner: Planner::new(outline.hints.budget),
        past: Past::default(),
        start: job.start,
        has_ended_brackets: false,
    };
    repairer.parse();
    drop(repairer.engine);

    let (Logger { mut tape, moves, errors, .. }, Past { plans, .. }) =
        ({ repairer.machine }.host, { repairer.past });
    let errors = errors.finish(&plans, &mut tape, outline.names);
    drop(plans);
    if outline.trace.is_some() && Switch::default().is_on() {
        let repaired = errors.iter().filter(|error| !error.repairs().is_empty());
        repaired.for_each(|error| write_trace("the tree", "", format_args!("repair: {error}")));
    }
    let mut builder = Builder::new(job.shapes, job.input_len);
    perform(&moves, &tape, outline.hints, job.root, &mut builder);
    (builder, errors)
}

struct Repairer<'a> {
    machine: Machine<Logger<'a>>,
    engine: AnyEngine<'a>,
    planner: Planner,
    past: Past,
    start: usize,
    has_ended_brackets: bool,
}

impl Repairer<'_> {
    fn parse(&mut self) {
        loop {
            let machine = &mut self.machine;
            match self.engine.advance(machine) {
                Stop::Called => {
                    machine.host.errors.take_scanners_report(&mut machine.host.tape);
                    if mem::take(&mut machine.stack.calls.wants_clear) {
                        self.drop_lookahead();
                    }
                }
                Stop::SyntaxError => {
                    if !self.repair() {
                        break;
                    }
                }
                Stop::Endless => {
                    let Logger { tape, errors, .. } = &mut machine.host;
                    break errors.add_lasting(error_here(Problem::Other(ENDLESS.into()), tape));
                }
                _ => break,
            }
        }
        let Logger { tape, errors, .. } = &mut self.machine.host;
        tape.kind(usize::MAX);
        while let Some((_, report)) = tape.reports.pop_front() {
            errors.add_lasting(report);
        }
    }

    /// For `yy.clearin()`. A token may be dropped in silence, but not input that is none.
    fn drop_lookahead(&mut self) {
        self.machine.take_fault();
        if let Some(fault) = self.machine.recovery.fault.take() {
            self.machine.host.errors.add(fault.error, self.machine.host.moves.len());
        }
        self.machine.drop_lookahead();
    }

    /// Says whether the parse can go on.
    fn repair(&mut self) -> bool {
        let machine = &mut self.machine;
        let was_checked = machine.host.checks_lookahead();
        machine.take_fault();
        let token = machine.token.take();
        let had_edits = machine.host.tape.put_back(token);
        let at = machine.host.tape.next;
        if !was_checked
            && !self.engine.has_failed_split()
            && machine.host.checks_until <= at
            && matches!(machine.host.moves.last(), Some(Move::Reduce(_)))
        {
            // The message is to be the same as with actions, for which no reduction is made in vain.
            (machine.kind, machine.host.checks_until) = (UNREAD, at + 1);
            if let Some(slot) = machine.host.tape.fault(machine.host.tape.at(at)) {
                *slot = machine.recovery.fault.take();
            }
            self.catch_up(at);
            self.return_to(at);
            return true;
        }
        // A repair has not even got the parser past its own tokens: an action or a split was against it.
        let is_refused = had_edits || self.past.plans.last().is_some_and(|plan| plan.at == at);
        let is_echo = is_refused || self.planner.budget.is_quiet(at);
        let error = (!is_echo).then(|| machine.syntax_error(&mut *self.engine));
        let _ = self.engine.leave_split(machine);
        (machine.kind, machine.recovery.fault) = (UNREAD, None);
        let lexeme = machine.host.tape.at(at);
        if is_refused {
            machine.host.tape.next += 1;
            return lexeme.kind != END as u32;
        }

        let cursor = self.catch_up(at);
        if self.end_brackets(at) {
            let errors = &mut self.machine.host.errors;
            errors.of_bracket = errors.of_bracket.take().or(error);
            return true;
        }
        let errors = &mut self.machine.host.errors;
        let is_silent = errors.is_accepted && !errors.was_withdrawn(lexeme);
        let error = error.map(|error| errors.as_first_seen(lexeme, error));
        let mut plan = self.plan(cursor);
        let symptom = match error {
            _ if is_silent => Symptom::Silent,
            Some(_) if self.only_deletes_dedents(&plan) => Symptom::Echo,
            Some(error) if plan.at < at => {
                Symptom::Error(at, self.with_closed_opener(error, &plan))
            }
            Some(error) => Symptom::Error(at, error),
            None => Symptom::Echo,
        };
        self.return_to(plan.at);
        self.machine.host.tape.perform(&mut plan);
        (self.machine.host.resume, self.machine.host.checks_until) =
            (Some(plan.resume()), plan.resume() + 1);
        self.machine.host.errors.symptoms.push(symptom);
        self.past.plans.push(plan);
        true
    }

    fn catch_up(&mut self, at: usize) -> Cursor {
        let moves = mem::take(&mut self.machine.host.moves);
        let cursor = self.simulate(|it, _, past| past.catch_up(it, &moves, at));
        self.machine.host.moves = moves;
        cursor
    }

    fn plan(&mut self, error: Cursor) -> Plan {
        let plan = self.simulate(|it, planner, past| {
            let steps = it.steps;
            let plan = planner.likeliest(it, error, error.at, Some(past));
            let plan = plan.or_else(|| {
                (it.ends_at(error.at) || !planner.budget.is_overdrawn(error.at))
                    .then(|| planner.cheapest(it, error, error.at))
            });
            planner.budget.spend(it.steps - steps);
            plan
        });
        if plan.as_ref().is_some_and(|plan| plan.edits.len() > self.past.entries.len() / 4) {
            // Closing all that is open has needed as many stacks again, and its moves are still to come.
            self.past.entries.shrink_to_fit();
        }
        plan.unwrap_or_else(|| {
            let tape = &mut self.machine.host.tape;
            tape.kind(usize::MAX);
            let edits = alloc::vec![Edit::Delete; tape.count() - 1 - error.at];
            self.planner.budget.keep_quiet_from(tape.count());
            Plan { at: error.at, edits, is_cheap: true }
        })
    }

    /// The simulator has the stacks of the past, and its tokens are all of the tape's.
    fn simulate<T>(
        &mut self,
        work: impl FnOnce(&mut Simulator, &mut Planner, &mut Past) -> T,
    ) -> T {
        let Machine { table, host, stack, .. } = &mut self.machine;
        let view = &mut View { tape: &mut host.tape, first: 0, stack, top: self.start, depth: 0 };
        let mut simulator = Simulator::new(*table, view);
        (simulator.insertable, simulator.may_insert_error) = (table.outline.hints.insertable, true);
        simulator.entries = mem::take(&mut self.past.entries);
        let result = work(&mut simulator, &mut self.planner, &mut self.past);
        self.past.entries = mem::take(&mut simulator.entries);
        result
    }

    /// If the token `at` is within a bracket of `%offside` that is never closed, adds the line ends, indents and dedents
    /// that this has cost. Says whether the parser has gone back for them.
    fn end_brackets(&mut self, at: usize) -> bool {
        let tape = &mut self.machine.host.tape;
        if self.has_ended_brackets || !tape.has_unclosed_bracket(at, usize::MAX) {
            return false;
        }
        self.has_ended_brackets = true;
        let ways = [Indented::Continues, Indented::OpensBlock];
        let Some(nesting) = tape.module.nesting() else { return false };
        let layouts = [lost_layout(nesting, 0, ways[0]), lost_layout(nesting, 0, ways[1])];
        // A bracket in the last line has cost nothing, and its error is the end of the input.
        let Some(first) = layouts[1]
            .first()
            .map(|&(_, span)| tape.index_for(span))
            .filter(|&it| it + 1 < tape.count())
        else {
            return false;
        };
        let from = self.past.plan_around(first).map_or(first, |plan| plan.at).min(at);
        let mut cost = |layout: &[_]| {
            let tape = &mut self.machine.host.tape;
            let (index, later) = (
                layout.first().map_or(tape.count(), |&(_, span)| tape.index_for(span)),
                tape.add_layout(layout),
            );
            let cost = self.simulate(|it, _, past| {
                let cursor = Cursor::new(past.checkpoints[from].stack, from);
                it.briefly(|it| Planner::new(it.outline.hints.budget).edits_to_end(it, cursor))
            });
            self.machine.host.tape.restore(index, later);
            cost
        };
        let opens_block =
            layouts[0].len() != layouts[1].len() && cost(&layouts[1]) < cost(&layouts[0]);
        self.return_to(from);
        let tape = &mut self.machine.host.tape;
        let layout =
            tape.module.nesting().map(|it| end_brackets(it, 0, ways[usize::from(opens_block)]));
        tape.add_layout(&layout.unwrap_or_default());
        tape.next = from;
        true
    }

    /// A scanner gives as many dedents as indents, so one too many is the echo of an earlier repair.
    fn only_deletes_dedents(&self, plan: &Plan) -> bool {
        let (tape, hints) = (&self.machine.host.tape, self.machine.table.outline.hints);
        let deletes_dedent = |(at, &edit): (usize, &Edit)| {
            let lexeme = tape.at(at);
            edit == Edit::Delete
                && lexeme.start == lexeme.end
                && is_dedent(lexeme.kind as usize, tape.module.layout_kind(Layout::Dedent), hints)
        };
        self.past.plans.first().is_some_and(|first| first.at < plan.at)
            && !plan.edits.is_empty()
            && (plan.at..).zip(&plan.edits).all(deletes_dedent)
    }

    /// The error of a plan that goes back names the opener that it closes there, if any.
    fn with_closed_opener(&mut self, mut error: Error, plan: &Plan) -> Error {
        let open = self.simulate(|it, _, past| it.innermost_open(past.checkpoints[plan.at].stack));
        let (tape, names) = (&mut self.machine.host.tape, self.machine.table.outline.names);
        error.0.opener =
            open.filter(|open| plan.edits.contains(&Edit::Insert(open.closer))).and_then(|open| {
                let (span, is_expected) = (
                    tape.get(open.place as usize)?.span(),
                    error.0.expected.contains(&names[open.closer]),
                );
                Opener::new(
                    names,
                    [open.opener, open.closer],
                    span,
                    tape.locate(span.start),
                    is_expected,
                )
            });
        error
    }

    /// Undoes all from the token `at` on. The symbols that have been popped since come back as holes.
    fn return_to(&mut self, at: usize) {
        let checkpoint = self.past.return_to(at);
        let (table, logger) = (self.machine.table, &mut self.machine.host);
        logger.errors.withdraw(checkpoint.moves as usize, self.past.plans.len(), &logger.tape);
        let (mut depth, mut intact) = (self.machine.depth, self.machine.depth);
        let shifted =
            |step: &Move| if let Move::Shift(token) = *step { Some(token + 1) } else { None };
        let mut codes = Vec::new();
        while logger.moves.len() > checkpoint.moves as usize {
            let step = logger.moves.pop();
            (depth, intact) = (depth - 1, intact.min(depth - 1));
            if let Some(Move::Reduce(code)) = step {
                depth += table.shape(code as usize).0;
                if logger.runs_actions {
                    codes.push(code);
                }
            } else if let Some(passed) = step.as_ref().and_then(shifted) {
                codes.drain(..).for_each(|code| {
                    _ = logger.undone.insert([passed as usize, code as usize, 0], 0)
                });
            }
        }
        logger.passed = logger.moves.iter().rev().find_map(shifted).unwrap_or(0);
        codes.drain(..).for_each(|code| {
            _ = logger.undone.insert([logger.passed as usize, code as usize, 0], 0)
        });

        // From the top down: each symbol's state and start, and the end before it.
        let (mut stack, mut symbols) = (checkpoint.stack as usize, Vec::new());
        let last_end =
            logger.passed.checked_sub(1).map_or(0, |last| logger.tape.at(last as usize).end);
        let mut before = last_end;
        for _ in intact..depth {
            let Entry { below, state, start } = self.past.entries[stack - 1];
            let first = logger.tape.get(start as usize).map(|it| it.start);
            if first.is_some() {
                // The tokens that a repair has deleted there end no symbol.
                let plan = self
                    .past
                    .last_plan_before(start as usize)
                    .filter(|plan| plan.resume() == start as usize);
                let deleted = plan.map_or(0, |plan| {
                    plan.edits.iter().rev().take_while(|&&it| it == Edit::Delete).count()
                });
                before = logger.tape.end_before((start as usize).saturating_sub(deleted));
            }
            symbols.push((
                state as usize,
                first.unwrap_or(if start == Entry::EMPTY { usize::NONE } else { before }),
                before,
            ));
            stack = below as usize;
        }
        self.machine.with_frame(|logger, frame| {
            logger.drop_values(frame.depth - intact, frame);
            (frame.top, frame.depth) =
                (frame.stack.state_above(intact, frame.top, frame.depth).0, intact);
            for &(state, start, before) in symbols.iter().rev() {
                frame.stack.last_end = before;
                let _ = frame.push(table.outline.stack, start);
                frame.top = state;
                logger.leave_hole(frame);
            }
            frame.stack.last_end = last_end;
        });
    }
}
