//! `parse_recovering` with repair. The actions of what lies before an error have run, so its plans start at the error.

use super::mend::Mend;
use super::module::{Erased, Module};
use super::plan::{Cursor, Edit, Planner};
use super::tape::{Beginning, Flag, Origin, Tape, Token, View};
use crate::engine::{Full, Stopped, Unsplit};
use crate::glr::Readings;
use crate::simulator::{AnyTable, Simulator};
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::{
    ABORTED, ERROR, Engine, Fault, Generated, Host, Machine, Mark, Places, Problem,
};
use anoa_core::internal::{Question, Reporter, Stack, Step, UNREAD, error_here, unexpected};
use anoa_core::v1::{Actions, Frame, Next, Source, Stop};

/// As `parse`, but with `yyerror` it repairs. Nothing is read ahead until the first error.
#[inline(always)]
pub fn parse_repairing<A: Actions>(
    actions: A,
    shared: A::Shared,
    mut source: impl Source<A::Token, A::Shared, A::Mark>,
    start: usize,
    yyerror: Option<&mut dyn FnMut(Error)>,
) -> Result<A, Error> {
    let checks_lookahead = yyerror.is_some();
    let beginning = Beginning::of(checks_lookahead.then_some(&mut source), false);
    let answers = beginning.answers();
    let mut machine =
        Generated::<A, _, true> { actions, shared, source, checks_lookahead, answers }
            .machine(start);
    let (engine, mut reporter) = (&mut <Full<_>>::default(), Reporter(yyerror));
    loop {
        match engine.advance(&mut machine) {
            Stop::Accept => return Ok(machine.host.actions),
            Stop::SyntaxError if checks_lookahead => break,
            stop => machine.recover(stop, engine, &mut reporter)?,
        }
    }
    let Machine { table, mut host, stack, top, depth, kind, token, recovery, .. } = machine;
    let beginning = beginning.with(host.answers.take());
    let module = &mut Erased::<_, _, true>::new(&mut host, token);
    let mut repairer = Repairer::new(AnyTable::of(&table), module, A::INSERTABLE, reporter);
    (repairer.machine.top, repairer.machine.depth, repairer.machine.recovery) =
        (top, depth, recovery);
    repairer.run(stack, kind, beginning).map(|()| host.actions)
}

impl<'a, M: Mark> Host for Tape<'a, M> {
    type Table = AnyTable<'a>;
    type Token = Token;
    type Mark = M;
    type Places = Self;

    fn places(&mut self) -> &mut Self {
        self
    }

    fn next(&mut self, mut expects: impl FnMut(Question) -> bool) -> Next<Token> {
        self.read(&mut expects)
    }

    fn shift(&mut self, token: Option<Token>, _: &mut Frame<M>) {
        match token.map(|it| (it.origin, it.kind)) {
            Some((Origin::Lexeme(index), _)) => self.reader.module.shift(index as u32),
            Some((Origin::Repair, kind)) => self.reader.module.shift_inserted(kind),
            _ => false,
        };
    }

    fn reduce(&mut self, code: usize, frame: &mut Frame<M>) -> Result<(), Stop> {
        self.reader.module.reduce(code, frame)
    }

    fn discard(&mut self, state: usize) {
        self.reader.module.discard(state);
    }

    fn keep_misfit(&mut self, kind: usize, token: &mut Option<Token>) -> Option<usize> {
        let number = match token.map(|it| it.origin) {
            Some(Origin::Lexeme(index)) => Some(index as u32),
            _ => None,
        };
        self.reader.module.keep_misfit(kind, number)
    }

    fn checks_lookahead(&self) -> bool {
        true
    }
}

impl<M: Mark> Readings for Tape<'_, M> {
    const MAY_SPLIT: bool = false;
}

struct Repairer<'a, 'r, M: Mark> {
    machine: Machine<Tape<'a, M>>,
    reporter: Reporter<'r>,
    planner: Planner,
    insertable: [&'static [usize]; 2],
    is_flat: bool,
    /// The end of the last edit of the text.
    edited_until: usize,
    /// How many tokens had been passed at the last repair. An action may refuse what was inserted, and leave the parser there.
    tried_at: Option<usize>,
}

impl<'a, 'r, M: Mark> Repairer<'a, 'r, M> {
    fn new(
        table: AnyTable<'a>,
        module: &'a mut dyn Module<M>,
        insertable: [&'static [usize]; 2],
        reporter: Reporter<'r>,
    ) -> Self {
        let machine = Machine::new(table, Tape::new(module, table.outline.names.len(), false), 0);
        Self {
            machine,
            reporter,
            planner: Planner::new(table.outline.hints.budget),
            insertable,
            is_flat: false,
            edited_until: 0,
            tried_at: None,
        }
    }

    /// Goes on from a syntax error at a lookahead of this `kind`.
    #[inline(never)]
    fn run(&mut self, stack: Stack<M>, kind: usize, beginning: Beginning<M>) -> Result<(), Error> {
        let (tape, outline) = (&mut self.machine.host, self.machine.table.outline);
        let before = Some(stack.last_offset()).filter(|&end| outline.stack.spans && end > 0);
        tape.end_before_first = before.map(|end| (M::last_source(&stack.history), end));
        tape.pauses_from = if outline.hints.pairs.is_empty() { usize::MAX } else { 1 };
        self.is_flat = tape.is_flat();
        tape.examples = outline.hints.examples;
        tape.begin_at(kind, beginning);
        self.machine.stack = stack;
        self.take_lookahead();
        let mut stop = Stop::SyntaxError;
        while stop != Stop::Accept {
            match stop {
                Stop::Pending => self.look_at_line()?,
                Stop::SyntaxError if self.repair()? => {}
                _ => self.machine.recover(stop, &mut Unsplit, &mut self.reporter)?,
            }
            stop = self.machine.advance();
        }
        Ok(())
    }

    fn take_lookahead(&mut self) {
        Next { kind: self.machine.kind, token: self.machine.token } = self.machine.host.take();
    }

    fn put_back_lookahead(&mut self) {
        self.machine.host.put_back(self.machine.token.take());
        self.machine.kind = UNREAD;
    }

    /// Repairs and reports the error at the lookahead, or says that it is left to `error` rules.
    fn repair(&mut self) -> Result<bool, Error> {
        let machine = &mut self.machine;
        machine.take_fault();
        let here = machine.host.passed;
        let is_fatal = machine.recovery.fault.as_ref().is_some_and(|it| it.is_fatal);
        if is_fatal
            || machine.token.is_none_or(|it| it.origin == Origin::Repair)
            || machine.stack.calls.is_recovering()
            || self.tried_at.replace(here) == Some(here)
        {
            return Ok(false);
        }
        // Reading ahead may lose the text that the message shows.
        let is_echo =
            self.planner.budget.is_quiet(here) && !machine.host.current().is(Flag::OwnError);
        let error = (!is_echo).then(|| machine.syntax_error(&mut Unsplit));
        let fault = machine.recovery.fault.take();
        self.put_back_lookahead();
        if let Some(plan) =
            self.simulate(|planner, it, error| planner.likeliest(it, error, here, None))
        {
            return self.perform(error, plan.edits).map(|()| true);
        }
        if self.has_error_rule() || self.machine.table.outline.hints.completions.is_empty() {
            self.take_lookahead();
            self.machine.recovery.fault =
                fault.map(|fault| Fault { error: error.unwrap_or(fault.error), ..fault });
            return Ok(false);
        }
        let plan = self.simulate(|planner, it, error| planner.cheapest(it, error, here));
        let is_stuck = plan.edits.is_empty() || self.planner.budget.is_overdrawn(here);
        self.perform(error, plan.edits)?;
        match is_stuck {
            true => Err(error_here(Problem::Other(ABORTED.into()), &mut self.machine.host)),
            false => Ok(true),
        }
    }

    fn look_at_line(&mut self) -> Result<(), Error> {
        let here = self.machine.host.passed;
        let Some((edits, open)) =
            self.simulate(|planner, it, line| planner.before_line(it, line, here))
        else {
            return Ok(());
        };
        self.take_lookahead();
        let (table, machine) = (self.machine.table, &mut self.machine);
        let mut error = unexpected(
            table.outline.names,
            &table.outline.wording,
            machine.kind,
            &mut machine.host,
        );
        error.0.misfit = machine.host.keep_misfit(machine.kind, &mut machine.token);
        error.0.expected.push(table.outline.names[open.closer]);
        error.0.labelled =
            Some(Vec::from([table.outline.wording.own_name(table.outline.names, open.closer)]));
        error.0.opener = Stopped::of(machine)
            .opener(table, open, true)
            .filter(|_| table.outline.wording.is_detailed);
        self.put_back_lookahead();
        self.perform(Some(error), edits)
    }

    /// The cursor is at the tape's next token.
    fn simulate<T>(&mut self, work: impl FnOnce(&mut Planner, &mut Simulator, Cursor) -> T) -> T {
        let Machine { table, host: tape, stack, top, depth, .. } = &mut self.machine;
        let (next, view) = (tape.next, &mut View::new(tape, stack, *top, *depth));
        let mut simulator = Simulator::new(*table, view);
        (simulator.insertable, simulator.is_flat) = (self.insertable, self.is_flat);
        let cursor = Cursor::new(simulator.real, next);
        let result = work(&mut self.planner, &mut simulator, cursor);
        self.planner.budget.spend(simulator.steps);
        result
    }

    fn has_error_rule(&mut self) -> bool {
        self.machine.table.outline.hints.has_error_rules
            && self.simulate(|_, it, _| {
                (0..=it.real).rev().any(|stack| matches!(it.step(stack, ERROR), Step::Shift(_)))
            })
    }

    /// Makes the edits, and reports them with the `error`, unless that is only an echo.
    fn perform(&mut self, error: Option<Error>, edits: Vec<Edit>) -> Result<(), Error> {
        let outline = self.machine.table.outline;
        for (names, &edit) in
            outline.trace.into_iter().flat_map(|names| edits.iter().map(move |edit| (names, edit)))
        {
            let (verb, kind) = match edit {
                Edit::Insert(kind) => ("insert ", Some(kind.into())),
                Edit::Delete => ("delete a token", None),
                Edit::Keep => ("keep a token", None),
            };
            self.machine.trace(format_args!("repair: {verb}{}", names.token(kind)));
        }
        let last = self.machine.host.span_before(self.machine.host.next.index);
        // With includes, an offset alone does not say which text it is in.
        let floor =
            if self.machine.host.start().source().is_none() { self.edited_until } else { 0 };
        let mut mend = self.simulate(|_, it, cursor| Mend::new(it, cursor, &edits, last, floor));
        let (only_inserts, tape) =
            (edits.iter().all(|it| matches!(it, Edit::Insert(_))), &mut self.machine.host);
        tape.perform(edits);
        let Some(mut error) = error else { return Ok(()) };
        self.edited_until = mend.end;
        if outline.wording.is_detailed && only_inserts && tape.start().located().is_none() {
            mend.add_place(&error, tape.locate(M::new(mend.place, || None)));
        }
        mend.write(&mut error, false);
        self.reporter.report(error)
    }
}
