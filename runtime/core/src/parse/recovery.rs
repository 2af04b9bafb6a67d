//! Errors, and recovery through the `error` token: yacc's algorithm, except that it always ends. A grammar may ask
//! for a [`search`](super::search) in its place.

use super::error_value::ErrorValue;
use super::host::{Engine, Host};
use super::machine::{Machine, Stop};
use super::stack::Raised;
use super::table::{ACCEPTING, Table, Wording};
use super::{END, ERROR, UNREAD};
use crate::error::{Cause, Problem};
use crate::mark::Mark;
use crate::signal::Signal;
use crate::source::{Fault, Places};
use crate::{Error, Span};
use alloc::format;
use alloc::vec::Vec;
use core::mem;

/// After an error, this many tokens have to be shifted before the next one is reported.
const QUIET_TOKENS: u64 = 3;

/// What a grammar has asked of recovery.
#[derive(Clone, Copy)]
pub struct Recovering {
    /// `error` has the error as its value.
    pub gives_errors: bool,
    /// `%define parse.recovery lookahead`, in a grammar with `error` rules.
    pub searches: bool,
    /// No reduction is made for a token that cannot then be shifted.
    pub checks_lookahead: bool,
    /// `%define parse.lac none`: what is expected is what could come after such reductions.
    pub expects_late: bool,
    /// `%define parse.empty-span next`: an empty rule lies where its lookahead starts.
    pub places_empty_late: bool,
}

impl Recovering {
    pub const YACC: Self = Self {
        gives_errors: false,
        searches: false,
        checks_lookahead: false,
        expects_late: false,
        places_empty_late: false,
    };
}

/// What `yy` can do in a grammar's actions.
pub struct ParserCalls {
    #[doc(hidden)]
    pub shifts: u64,
    quiet_until: u64,
    #[doc(hidden)]
    pub wants_clear: bool,
}

impl ParserCalls {
    #[inline]
    pub(super) fn new() -> Self {
        Self { shifts: 0, quiet_until: 0, wants_clear: false }
    }

    /// Ends recovery at once, so that the next error is reported: yacc's `yyerrok`.
    pub fn errok(&mut self) {
        self.quiet_until = 0;
    }

    /// Drops the lookahead token, if one has been read: yacc's `yyclearin`.
    pub fn clearin(&mut self) {
        self.wants_clear = true;
    }

    /// Whether fewer than three tokens have been shifted since an error: yacc's `YYRECOVERING()`.
    pub fn is_recovering(&self) -> bool {
        self.shifts < self.quiet_until
    }
}

/// Where errors go. Without a callback, the first one ends the parse.
pub struct Reporter<'a>(pub Option<&'a mut dyn FnMut(Error)>);

impl Reporter<'_> {
    pub fn report(&mut self, error: Error) -> Result<(), Error> {
        let Some(yyerror) = &mut self.0 else { return Err(error) };
        yyerror(error);
        Ok(())
    }

    /// Reports an error after which the parse cannot go on.
    pub fn fail<T>(&mut self, error: Error) -> Result<T, Error> {
        let last = error.lookalike();
        self.report(error).and(Err(last))
    }
}

pub struct Recovery {
    /// The fault that the lookahead stands for, once it has been taken from the source.
    pub fault: Option<Fault>,
    pub(super) value: ErrorValue,
    dropped_tokens: u64,
    /// How many tokens the parser had passed at its last error, and the top states and depths of
    /// all errors at that point.
    progress: u64,
    errors_here: Vec<(usize, usize)>,
}

impl Recovery {
    pub(super) const NONE: Self = Self {
        fault: None,
        value: ErrorValue::NONE,
        dropped_tokens: 0,
        progress: 0,
        errors_here: Vec::new(),
    };
}

impl<H: Host> Machine<H> {
    /// Deals with `stop`. `Ok` means that the parse goes on.
    #[cold]
    pub fn recover(
        &mut self,
        stop: Stop,
        engine: &mut impl Engine<H>,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        self.pass_on_reports(reporter)?;
        self.host.places().take_report().map_or(Ok(()), |error| reporter.report(error))?;
        let is_new_fault = self.recovery.fault.is_none();
        self.take_fault();
        if let Some(Fault { error, .. }) = self.recovery.fault.take_if(|fault| fault.is_fatal) {
            if const { H::RECOVERING.gives_errors } && self.search.is_some() {
                self.give_error(false, reporter)?;
            }
            return reporter.fail(error);
        }
        if mem::take(&mut self.stack.calls.wants_clear) {
            // A token may be dropped in silence, but not input that is none.
            let is_unreported = is_new_fault && !self.stack.calls.is_recovering();
            if let Some(fault) = self.recovery.fault.take().filter(|_| is_unreported) {
                reporter.report(fault.error)?;
            }
            self.drop_lookahead();
        }
        if const { H::RECOVERING.searches } && stop == Stop::SyntaxError {
            return self.search(engine, reporter);
        }
        let mut popped_start;
        let must_drop = match (stop, self.stack.raised.take().map(|it| *it)) {
            (Stop::SyntaxError, _) => {
                let (is_looping, calls) = (self.is_looping(), &self.stack.calls);
                let is_fresh = calls.quiet_until == calls.shifts + QUIET_TOKENS;
                let is_quiet =
                    if H::RECOVERING.gives_errors { is_fresh } else { calls.is_recovering() };
                if !is_quiet && !is_looping {
                    let error = self.syntax_error(engine);
                    self.begin_recovery(error, reporter)?;
                }
                match engine.leave_split(self) {
                    Ok(start) => popped_start = start,
                    Err(stop) => return self.recover(stop, engine, reporter),
                }
                self.pass_on_reports(reporter)?;
                self.stack.calls.wants_clear = false;
                is_fresh || is_looping
            }
            (Stop::Raised, Some(Raised { signal, start, end, outer_start })) => {
                self.trace(format_args!("the action ends early"));
                let is_looping = matches!(signal, Signal::Report(_)) && self.is_looping();
                let mut error = |cause| error_at(cause, start, end, self.host.places());
                match signal {
                    Signal::Accept(()) => {
                        self.top = ACCEPTING;
                        return Ok(());
                    }
                    Signal::Report(_) if is_looping => {}
                    Signal::Report(cause) => {
                        let error = error(cause);
                        self.begin_recovery(error, reporter)?
                    }
                    Signal::Fail(cause) => return reporter.fail(error(cause)),
                    _ => return Err(error(ABORTED.into())),
                }
                if const { H::RECOVERING.searches } {
                    return self.search_after_action(outer_start, is_looping, engine, reporter);
                }
                popped_start = outer_start;
                is_looping
            }
            (Stop::TooDeep, _) => {
                return reporter
                    .fail(too_deep(self.table.outline().stack.most_symbols, self.host.places()));
            }
            (Stop::Endless, _) => {
                return reporter
                    .fail(error_here(Problem::Other(ENDLESS.into()), self.host.places()));
            }
            _ => return Ok(()),
        };
        if const { H::RECOVERING.gives_errors } && must_drop && stop == Stop::SyntaxError {
            popped_start = self.take_back_error().unwrap_or(popped_start);
        }
        let is_stuck = must_drop && matches!(self.kind, END | UNREAD);
        if must_drop {
            self.drop_lookahead();
        }
        let shifted =
            if is_stuck { Err(Stop::SyntaxError) } else { self.shift_error(popped_start) };
        self.end_recovery(shifted, reporter)
    }

    /// Reports the error that starts a recovery, or keeps it for an `error` rule.
    #[inline(always)]
    pub(super) fn begin_recovery(
        &mut self,
        error: Error,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        if const { H::RECOVERING.gives_errors } && reporter.0.is_some() && self.search.is_none() {
            self.recovery.value = ErrorValue::new(error);
            return Ok(());
        }
        reporter.report(error)
    }

    /// After `error` has been `shifted`, or could not be.
    #[inline(always)]
    pub(super) fn end_recovery(
        &mut self,
        shifted: Result<(), Stop>,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        if const { H::RECOVERING.gives_errors } {
            self.give_error(shifted.is_ok(), reporter)?;
        }
        match shifted {
            Ok(()) => Ok(()),
            Err(Stop::TooDeep) => {
                reporter.fail(too_deep(self.table.outline().stack.most_symbols, self.host.places()))
            }
            Err(_) => Err(error_here(Problem::Other(ABORTED.into()), self.host.places())),
        }
    }

    pub fn syntax_error(&mut self, engine: &mut (impl Engine<H> + ?Sized)) -> Error {
        let outline = self.table.outline();
        let mut error = match &mut self.recovery.fault {
            // After `yy.errok()` the same lookahead can be reported again.
            Some(Fault { error, .. }) if self.kind == outline.names.len() => {
                mem::replace(error, error.lookalike())
            }
            _ => {
                let mut error =
                    unexpected(outline.names, &outline.wording, self.kind, self.host.places());
                error.0.misfit = self.host.keep_misfit(self.kind, &mut self.token);
                error
            }
        };
        if const { H::RECOVERING.expects_late } {
            self.stack.note_read(outline, self.top, self.depth);
        }
        error.0.expected.clear();
        engine.explain(self, &mut error);
        self.table.outline().wording.join_retagged(&mut error.0.expected);
        error.settle_incomplete();
        let is_known = self.table.outline().stack.spans
            && self.kind == END
            && H::Mark::NONE.source().is_none();
        error.0.last_end = is_known.then(|| self.stack.last_offset());
        error
    }

    fn pass_on_reports(&mut self, reporter: &mut Reporter) -> Result<(), Error> {
        for (cause, start, end) in mem::take(&mut self.stack.reports) {
            reporter.report(error_at(cause, start, end, self.host.places()))?;
        }
        Ok(())
    }

    pub fn take_fault(&mut self) {
        if self.kind == self.table.outline().names.len() {
            self.recovery.fault = self.host.places().take_fault().or(self.recovery.fault.take());
        }
    }

    pub fn drop_lookahead(&mut self) {
        self.trace(format_args!("recovery: discard the token"));
        self.recovery.dropped_tokens += u64::from(!matches!(self.kind, END | UNREAD));
        (self.kind, self.token, self.recovery.fault) = (UNREAD, None, None);
    }

    /// Whether the parser has had this error before, no deeper and with no token taken since. yacc
    /// would go round for ever from here.
    fn is_looping(&mut self) -> bool {
        let Recovery { dropped_tokens, progress, errors_here, .. } = &mut self.recovery;
        let now = self.stack.calls.shifts + *dropped_tokens;
        if mem::replace(progress, now) != now {
            errors_here.clear();
        }
        match errors_here.iter_mut().find(|(top, _)| *top == self.top) {
            Some((_, depth)) => mem::replace(depth, self.depth) <= self.depth,
            None => {
                errors_here.push((self.top, self.depth));
                false
            }
        }
    }

    /// Gives its start, or else `start` if it is empty.
    pub(super) fn pop_symbol(&mut self, start: H::Mark) -> H::Mark {
        self.trace(format_args!("recovery: pop"));
        self.host.discard(self.top);
        self.depth -= 1;
        let slot = self.stack.slots[self.depth];
        self.top = slot.below();
        if slot.start.is_none() { start } else { slot.start }
    }

    /// Pops to a state that shifts `error`, and shifts it. Its span runs from what was popped, or from
    /// `start`, to the last token read.
    fn shift_error(&mut self, mut start: H::Mark) -> Result<(), Stop> {
        let table = self.table;
        let outline = table.outline();
        let target = loop {
            let mut action = if self.top < outline.eager {
                outline.states
            } else {
                table.action(self.top, ERROR)
            };
            if let Some(splits) = outline.splits.filter(|it| action == outline.states + it.code) {
                action = splits.choices(self.top, ERROR)[0] as usize;
            }
            if action < outline.states {
                break action;
            }
            if self.depth == 0 {
                self.trace(format_args!("recovery: give up"));
                return Err(Stop::SyntaxError);
            }
            start = self.pop_symbol(start);
        };
        self.trace(format_args!("recovery: shift error"));
        if !start.is_none() {
            self.stack.last_end = self.stack.slots[self.depth].before;
        }
        self.with_frame(|host, frame| {
            let last_start = host.places().start();
            frame.push(outline.stack, if start.is_none() { last_start } else { start })?;
            frame.pass_token(last_start, host.places().end());
            frame.top = target;
            Ok(())
        })?;
        self.stack.calls.quiet_until = self.stack.calls.shifts + QUIET_TOKENS;
        self.stack.note_read(outline, self.top, self.depth);
        Ok(())
    }
}

pub const ABORTED: &str = "the parse was aborted";
pub const ENDLESS: &str = "the grammar keeps taking the end of input";

/// An error at the last token read.
pub fn error_here<M: Mark>(problem: Problem, source: &mut dyn Places<M>) -> Error {
    let start = source.start();
    Error::new(problem, Span { start: start.offset(), end: source.end() }, source.locate(start))
}

pub fn unexpected<M: Mark>(
    names: &'static [&'static str],
    wording: &Wording,
    kind: usize,
    source: &mut dyn Places<M>,
) -> Error {
    let (start, end) = (source.start(), source.end());
    let around = if wording.is_detailed { source.text_around(start) } else { None };
    let text = around.and_then(|(text, at)| text.get(at..at + end.saturating_sub(start.offset())));
    let found = wording.found(names, kind, text.unwrap_or_default());
    let mut error = error_here(Problem::Unexpected(found), source);
    error.0.is_incomplete = kind == END || source.stands_for_end();
    error
}

pub fn too_deep<M: Mark>(limit: usize, source: &mut dyn Places<M>) -> Error {
    let message = format!("the input nests too deeply: the parser's limit is {limit}");
    error_here(Problem::Other(message.into()), source)
}

/// An action's error at its rule. An empty rule lies just after the last token.
pub fn error_at<M: Mark>(cause: Cause, start: M, end: usize, source: &mut dyn Places<M>) -> Error {
    if !start.is_none() {
        let span = Span { start: start.offset().min(end), end };
        return Error::other(cause, span, source.locate(start));
    }
    // A stream or an included source may have lost that place by reading on.
    let last_read = source.start();
    let (at, location) = match (source.end() == end).then(|| source.locate_end()).flatten() {
        Some(location) => (end, Some(location)),
        None if last_read.located().is_some() => (last_read.offset(), source.locate(last_read)),
        None => (end, source.locate(M::new(end, || None))),
    };
    Error::other(cause, Span { start: at, end: at }, location)
}
