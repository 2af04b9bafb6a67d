//! Takes a tree's parse to the end of any input.

use super::errors::Symptom;
use super::logger::{Logger, Replay};
use super::perform::perform;
use super::recorder::Record;
use crate::engine::{Full, Unsplit};
use crate::repair::{
    Beginning, Checkpoint, Edit, Flag, Mend, Module, Move, Past, Plan, Planner, View,
};
use crate::simulator::{AnyTable, Simulator};
use crate::tree::Shapes;
use crate::tree::builder::Builder;
use alloc::boxed::Box;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::{
    END, ENDLESS, Engine, Entry, Machine, Mark, Outline, Places, Problem, Stack, Switch,
};
use anoa_core::internal::{Host, Table, UNREAD, error_here, write_trace};
use anoa_core::v1::Stop;
use core::mem;

/// A plan with more edits needs the memory of the past for itself.
const MANY_EDITS: usize = 10_000;
/// Only a plan with fewer edits is simulated once more, to word its error.
const FEW_EDITS: usize = 100;
/// After so many reductions for a token that then does not fit, each lookahead is checked first.
const MOST_VAIN_MOVES: usize = 64;

pub struct Job<'a> {
    pub table: AnyTable<'a>,
    pub start: usize,
    pub root: u16,
    pub shapes: &'static Shapes,
    pub engine: for<'l> fn(&Logger<'l>) -> AnyEngine<'l>,
    pub input_len: usize,
    /// An error from this offset on ends the parse.
    pub horizon: usize,
}

type AnyEngine<'a> = Box<dyn Engine<Logger<'a>> + 'a>;

/// Inline, so that GLR is compiled only for the grammars that have it.
#[inline]
pub fn glr_engine<'a>(_: &Logger<'a>) -> AnyEngine<'a> {
    Box::new(Full::default())
}

#[inline(never)]
pub fn plain_engine<'a>(_: &Logger<'a>) -> AnyEngine<'a> {
    Box::new(Unsplit)
}

/// The fast path as it has stopped.
pub struct Start {
    pub record: Record,
    pub stack: Stack<usize>,
    pub top: usize,
    pub depth: usize,
    pub stop: Stop,
    pub has_lookahead: bool,
}

pub fn run(
    job: Job,
    module: &mut dyn Module<usize>,
    beginning: Beginning<usize>,
    before: Option<Start>,
) -> (Builder, Vec<Error>) {
    // Whatever the grammar asks of `parse`, a tree's messages are detailed, and it has room for any input.
    let mut outline: Outline = *job.table.outline;
    let most_depth = mem::replace(&mut outline.stack.most_symbols, usize::MAX);
    (outline.wording.is_detailed, outline.stack.spans, outline.counts_shifts) = (true, true, true);
    let table = AnyTable { outline: &outline, ..job.table };

    let mut machine = Machine::new(table, Logger::new(module, table, most_depth), job.start);
    machine.host.tape.examples = outline.hints.examples;
    match before {
        Some(before) => take_over(&mut machine, beginning, before),
        None => _ = machine.host.tape.begin(beginning),
    }
    Repairer::new(&mut machine, &job).parse();

    // Each step gives back the memory that the next one does not need.
    machine.stack = Stack::default();
    let Logger { tape, moves, errors, undone, ambiguous, replay, .. } = &mut machine.host;
    (*undone, *ambiguous, *replay) = Default::default();
    let mut builder = Builder::new(job.shapes, job.input_len);
    perform(&mem::take(moves), tape, outline.hints, job.root, &mut builder);
    tape.free();
    let errors = errors.finish(tape);
    if outline.trace.is_some() && Switch::default().is_on() {
        let repaired = errors.iter().filter(|error| !error.repairs().is_empty());
        for error in repaired {
            write_trace("the tree", "", format_args!("repair: {error}"));
        }
    }
    (builder, errors)
}

/// Puts what the fast path has read onto the tape, so that the `machine` can start again.
fn take_over(machine: &mut Machine<Logger>, beginning: Beginning<usize>, before: Start) {
    let Start { mut record, mut stack, depth, stop, has_lookahead, .. } = before;
    let logger = &mut machine.host;
    record.take_reports(&mut stack, logger.tape.reader.module.places());
    stack.slots.truncate(depth + depth / 64 + 16);
    stack.slots.shrink_to_fit();
    if logger.runs_actions && record.moves() > 0 {
        logger.replay = Some(Replay {
            moves: record.moves(),
            slots: stack.slots[..depth].to_vec(),
            last_end: stack.last_end,
            raised: stack.raised.take(),
            wants_clear: stack.calls.wants_clear,
        });
    }
    // The parser will come as deep again.
    mem::swap(&mut machine.stack.slots, &mut stack.slots);
    // It will come to that limit again, and the action of an empty rule may have run there already.
    logger.runs_actions &= stop != Stop::TooDeep;
    mem::swap(&mut logger.errors, &mut record.errors);
    record.put_onto(&mut logger.tape, beginning, has_lookahead);
}

struct Repairer<'m, 'a> {
    machine: &'m mut Machine<Logger<'a>>,
    engine: AnyEngine<'a>,
    planner: Planner,
    past: Past,
    start: usize,
    horizon: usize,
    is_flat: bool,
    /// How many tokens had been passed at the last plan, and the position of the last error so far.
    planned_at: Option<usize>,
    furthest: Option<usize>,
}

impl<'m, 'a> Repairer<'m, 'a> {
    fn new(machine: &'m mut Machine<Logger<'a>>, job: &Job) -> Self {
        let (is_flat, mut past) = (machine.host.tape.is_flat(), Past::new());
        past.entries.reserve_exact(2 * machine.stack.slots.len());
        Self {
            engine: (job.engine)(&machine.host),
            planner: Planner::new(machine.table.outline.hints.budget),
            machine,
            past,
            start: job.start,
            horizon: job.horizon,
            is_flat,
            planned_at: None,
            furthest: None,
        }
    }

    fn parse(&mut self) {
        loop {
            let machine = &mut *self.machine;
            match self.engine.advance(machine) {
                Stop::Called => {
                    machine.host.errors.take_scanners_report(&mut machine.host.tape);
                    if mem::take(&mut machine.stack.calls.wants_clear) {
                        self.drop_lookahead();
                    }
                }
                Stop::SyntaxError if machine.host.tape.current().start >= self.horizon => {
                    // The tokens that wait in a split belong to the text too.
                    let _ = self.engine.leave_split(machine);
                    break;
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
        tape.read_to(usize::MAX);
        while let Some((_, report)) = tape.extras.reports.pop_front() {
            errors.add_lasting(report);
        }
    }

    /// For `yy.clearin()`. A token may be dropped in silence, but not input that is none.
    fn drop_lookahead(&mut self) {
        self.machine.take_fault();
        if let Some(fault) = self.machine.recovery.fault.take() {
            self.machine.host.errors.add(fault.error, self.machine.host.moves.len());
        }
        if let Some(token) = self.machine.token {
            self.machine.host.tape.drop_token(token);
        }
        self.machine.drop_lookahead();
    }

    /// Says whether the parse can go on.
    #[inline(never)]
    fn repair(&mut self) -> bool {
        let machine = &mut *self.machine;
        let (was_checked, lexeme) = (machine.host.checks_lookahead(), machine.host.tape.current());
        if !was_checked
            && !self.engine.has_failed_split()
            && matches!(machine.host.moves.last(), Some(Move::Reduce(_)))
        {
            // The message is to be the same as with actions, for which no reduction is made in vain.
            let (token, logger) = (machine.token.take(), &mut machine.host);
            logger.tape.put_back(token);
            (machine.kind, logger.checks_until) = (UNREAD, logger.tape.passed + 1);
            self.catch_up();
            // Unwinding a right recursion at each error would not be linear.
            self.machine.host.always_checks |=
                self.machine.host.moves.len() > self.past.head.moves + MOST_VAIN_MOVES;
            self.return_to(self.past.head, None);
            return true;
        }
        machine.take_fault();
        let token = machine.token.take();
        let had_edits = machine.host.tape.put_back(token);
        let number = machine.host.tape.passed;
        // A repair has not even got the parser past its own tokens: an action or a split was against it.
        let is_refused = had_edits || self.planned_at == Some(number);
        let is_echo =
            (is_refused || self.planner.budget.is_quiet(number)) && !lexeme.is(Flag::OwnError);
        let error = (!is_echo).then(|| machine.syntax_error(&mut *self.engine));
        let _ = self.engine.leave_split(machine);
        (machine.kind, machine.recovery.fault) = (UNREAD, None);
        if let deleted @ 1.. = mem::take(&mut machine.host.tape.deleted) {
            machine.host.log(Move::Delete(deleted));
        }
        self.catch_up();
        let Some(seen) = self.simulate(false, |it, _, past| it.look(&past.head.cursor)) else {
            return false;
        };
        if is_refused && seen.kind == END {
            return false;
        }

        let plan = match is_refused {
            true => Plan { from: None, edits: Vec::from([Edit::Delete]) },
            false => self.plan(number, seen.position),
        };
        let key = [lexeme.start, lexeme.kind(), 0];
        let errors = &mut self.machine.host.errors;
        let is_silent = errors.is_accepted && !errors.was_withdrawn(key);
        let error = error.filter(|_| !is_silent).map(|error| errors.as_first_seen(key, error));
        self.go_back_for(&plan);
        let last = self.machine.host.tape.span_before(self.machine.host.tape.next.index);
        let floor = self.machine.host.errors.edited_until();
        let (mut mend, position) = self.simulate(false, |it, _, past| {
            let position = it.look(&past.head.cursor).map_or(seen.position, |it| it.position);
            (it.briefly(|it| Mend::new(it, past.head.cursor, &plan.edits, last, floor)), position)
        });
        self.machine.host.resume = Some(seen.span.start.max(mend.end));
        mend.has_gone_back = position < seen.position;
        let symptom = match error {
            _ if is_silent => Symptom::Silent,
            Some(error) => Symptom::Error(key, self.reworded(error, &plan), mend),
            None => Symptom::Echo(mend),
        };
        self.past.add_repair(position, &plan.edits, plan.from.is_none());
        if seen.kind == END && plan.edits.len() > MANY_EDITS {
            // Closing all that is open will take several moves for each.
            self.past.free();
        }
        let logger = &mut self.machine.host;
        logger.errors.symptoms.push(symptom);
        self.planned_at = Some(logger.tape.passed).filter(|_| plan.from.is_none());
        logger.checks_until = logger.tape.passed + plan.edits.len() + 1;
        logger.tape.perform(plan.edits);
        true
    }

    fn catch_up(&mut self) {
        let moves = mem::take(&mut self.machine.host.moves);
        self.simulate(true, |it, _, past| past.catch_up(it, &moves));
        self.machine.host.moves = moves;
    }

    /// For an error after so many tokens.
    fn plan(&mut self, number: usize, position: usize) -> Plan {
        // An error that going back has not got past is mended where it is.
        let may_go_back = self.furthest != Some(position);
        self.furthest = self.furthest.max(Some(position));
        let plan = self.simulate(false, |it, planner, past| {
            let (steps, error) = (it.steps, past.head.cursor);
            let plan = planner.likeliest(it, error, number, Some(&*past).filter(|_| may_go_back));
            let plan = plan.or_else(|| {
                (it.look(&error).is_some_and(|it| it.kind == END)
                    || !planner.budget.is_overdrawn(number))
                .then(|| planner.cheapest(it, error, number))
            });
            planner.budget.spend(it.steps - steps);
            plan
        });
        plan.unwrap_or_else(|| {
            let tape = &mut self.machine.host.tape;
            tape.read_to(usize::MAX);
            let mut edits = Vec::with_capacity(tape.count() - tape.next.index);
            (tape.next.index..tape.count()).for_each(|_| edits.push(Edit::Delete));
            self.planner.budget.keep_quiet_from(number + 2 * edits.len());
            Plan { from: None, edits }
        })
    }

    /// The simulator has the stacks of the past. If it `is_replay`, its edits are those that the tape has made.
    fn simulate<T>(
        &mut self,
        is_replay: bool,
        work: impl FnOnce(&mut Simulator, &mut Planner, &mut Past) -> T,
    ) -> T {
        let (mut work, mut result) = (Some(work), None);
        self.lend_simulator(is_replay, &mut |it, planner, past| {
            result = work.take().map(|work| work(it, planner, past))
        });
        result.expect("it has been called")
    }

    #[inline(never)]
    fn lend_simulator(
        &mut self,
        is_replay: bool,
        work: &mut dyn FnMut(&mut Simulator, &mut Planner, &mut Past),
    ) {
        let Machine { table, host, stack, .. } = &mut *self.machine;
        let view = &mut View::new(&mut host.tape, stack, self.start, 0);
        view.is_replay = is_replay;
        let mut simulator = Simulator::new(*table, view);
        (simulator.insertable, simulator.may_insert_error) =
            (table.outline.hints.insertable, table.outline.hints.has_error_rules);
        (simulator.is_flat, simulator.false_end) = (self.is_flat, self.horizon);
        simulator.entries = mem::take(&mut self.past.entries);
        work(&mut simulator, &mut self.planner, &mut self.past);
        self.past.entries = mem::take(&mut simulator.entries);
    }

    fn go_back_for(&mut self, plan: &Plan) {
        let moves = mem::take(&mut self.machine.host.moves);
        let checkpoint = plan.from.map(|(line, tokens)| {
            self.simulate(true, |it, _, past| past.within(it, line, tokens, &moves))
        });
        self.machine.host.moves = moves;
        self.return_to(checkpoint.unwrap_or(self.past.head), plan.from);
        let tape = &mut self.machine.host.tape;
        (tape.next, tape.deleted) = (self.past.head.cursor.spot, 0);
    }

    /// The error of a plan that goes back names the opener that it closes there. One that ends a bracket of `%offside` with
    /// a line stands at that line's end, if more lines follow.
    #[inline(never)]
    fn reworded(&mut self, mut error: Error, plan: &Plan) -> Error {
        let (open, next) = self.simulate(false, |it, _, past| {
            let (mut cursor, open) = (past.head.cursor, it.innermost_open(past.head.cursor.stack));
            let is_near = cursor.spot.stage.brackets > 0 && plan.edits.len() < FEW_EDITS;
            let before = it
                .look(&cursor)
                .filter(|seen| is_near && seen.kind != END && seen.spot.index != cursor.spot.index);
            let next = it.briefly(|it| {
                plan.edits.iter().try_for_each(|&edit| {
                    it.edit_next(&mut cursor, edit).map(drop).filter(|_| edit != Edit::Keep)
                })?;
                it.look(&cursor)
            });
            (
                open,
                before
                    .zip(next)
                    .filter(|(before, next)| next.span.end <= before.span.start)
                    .map(|it| it.1),
            )
        });
        let machine = &mut *self.machine;
        let (outline, index) = (machine.table.outline, machine.host.tape.next.index);
        if let Some(line_end) = next {
            machine.host.tape.show(index);
            machine.kind = line_end.kind;
            machine.stack.note_read(outline, machine.top, machine.depth);
            error = machine.syntax_error(&mut *self.engine);
            machine.kind = UNREAD;
        } else if plan.from.is_some() {
            let tape = &mut machine.host.tape;
            error.0.opener = open
                .filter(|open| plan.edits.contains(&Edit::insert(open.closer)))
                .and_then(|open| {
                    let (span, is_expected) = (
                        tape.get(open.place as usize)?.span(),
                        error.0.expected.contains(&outline.names[open.closer]),
                    );
                    open.for_message(outline, span, tape.locate(span.start), is_expected)
                });
        }
        error
    }

    /// Undoes all moves after a checkpoint. The symbols that have been popped since come back as holes.
    fn return_to(&mut self, checkpoint: Checkpoint, line: Option<(usize, usize)>) {
        self.past.return_to(checkpoint, line);
        let (table, logger) = (self.machine.table, &mut self.machine.host);
        logger.errors.withdraw(checkpoint.moves, self.past.repair_count());
        let (mut depth, mut intact, mut codes) =
            (self.machine.depth, self.machine.depth, Vec::new());
        while logger.moves.len() > checkpoint.moves {
            let step = logger.moves.pop();
            if !matches!(step, Some(Move::Delete(_))) {
                (depth, intact) = (depth - 1, intact.min(depth - 1));
            }
            if let Some(Move::Reduce(code)) = step {
                depth += table.shape(code as usize).0;
                if logger.runs_actions {
                    codes.push(code as usize);
                }
            } else if let Some(Move::Shift(index)) = step {
                let end = logger.tape.at(index as usize).end();
                while let Some(code) = codes.pop() {
                    logger.undone.insert([end, code, 0], 0);
                }
                logger.last_end = usize::MAX;
            }
        }
        if logger.last_end == usize::MAX {
            logger.last_end =
                logger.moves.last_shifted().map_or(0, |last| logger.tape.at(last).end());
        }
        let last_end = logger.last_end;
        while let Some(code) = codes.pop() {
            logger.undone.insert([last_end, code, 0], 0);
        }

        // From the top down: each symbol's state and start, and the end before it.
        let (mut stack, mut symbols, mut before) =
            (checkpoint.cursor.stack as usize, Vec::new(), last_end);
        for _ in intact..depth {
            let Entry { below, state, start } = self.past.entries[stack - 1];
            let first = (start as usize..)
                .map_while(|at| logger.tape.get(at))
                .find(|it| !it.is(Flag::Dropped))
                .map(|it| it.start);
            before = first.map_or(before, |_| logger.tape.span_before(start as usize).end);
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
