//! The loop that shifts and reduces.

use super::host::{Engine, Host};
use super::recovery::{ParserCalls, Recovery, Reporter};
use super::search::Search;
use super::stack::{Frame, Stack};
use super::table::Table;
use super::{END, FAULT, UNREAD};
use crate::Error;
use crate::mark::Mark;
use crate::source::{Next, Places, REPORT};

/// Why the loop has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Accept,
    SyntaxError,
    /// An action has raised a signal.
    Raised,
    /// An action has used `yy`, or has reported an error.
    Called,
    TooDeep,
    /// Rules that name the end of input keep shifting it.
    Endless,
    Pending,
    /// A GLR parser has met a conflict or a predicate.
    Split,
}

/// All of a parse in one place, so that the loop needs one register to reach it.
pub struct Machine<H: Host> {
    pub table: H::Table,
    pub host: H,
    pub stack: Stack<H::Mark>,
    pub top: usize,
    pub depth: usize,
    /// The lookahead. Literals, the end of input and faults have a kind and no token.
    pub kind: usize,
    pub token: Option<H::Token>,
    ends_read: u64,
    pub recovery: Recovery,
    pub(super) search: Option<Search<H::Mark>>,
}

impl<H: Host> Machine<H> {
    /// How much more often than other tokens the end of input may be read.
    const SPARE_ENDS: u64 = 1000;

    #[inline(always)]
    pub fn new(table: H::Table, host: H, start: usize) -> Self {
        Self {
            table,
            host,
            stack: Stack::default(),
            top: start,
            depth: 0,
            kind: UNREAD,
            token: None,
            ends_read: 0,
            recovery: Recovery::NONE,
            search: None,
        }
    }

    /// Begins another parse on the same source. The host has no values left.
    pub(super) fn restart(&mut self, start: usize) {
        (self.top, self.depth, self.kind, self.token) = (start, 0, UNREAD, None);
        (self.ends_read, self.recovery, self.search) = (0, Recovery::NONE, None);
        self.stack.calls = ParserCalls::new();
        self.stack.note_read(self.table.outline(), start, 0);
    }

    /// Runs `work` on the stack.
    #[inline(always)]
    pub fn with_frame<T>(&mut self, work: impl FnOnce(&mut H, &mut Frame<H::Mark>) -> T) -> T {
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let result = work(&mut self.host, &mut frame);
        (self.top, self.depth) = (frame.top, frame.depth);
        result
    }

    /// Writes a step of recovery, if the parser is traced.
    #[inline(always)]
    pub fn trace(&mut self, step: core::fmt::Arguments) {
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        frame.trace(self.table.outline().trace, self.kind, |_, write| write(step));
    }

    /// Parses to the end. Without `yyerror` the first error is the end.
    #[inline(always)]
    pub fn run(
        &mut self,
        engine: &mut impl Engine<H>,
        yyerror: Option<&mut dyn FnMut(Error)>,
    ) -> Result<(), Error> {
        let mut reporter = Reporter(yyerror);
        loop {
            match engine.advance(self) {
                Stop::Accept => return Ok(()),
                stop => self.recover(stop, engine, &mut reporter)?,
            }
        }
    }

    #[inline(never)]
    pub fn advance(&mut self) -> Stop {
        let (table, host) = (self.table, &mut self.host);
        let outline = table.outline();
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let (mut kind, mut token) = (self.kind, self.token.take());
        let stop = loop {
            let mut code = frame.top;
            if code >= outline.eager {
                let is_fresh = kind == UNREAD;
                if is_fresh {
                    let (stack, top, depth) = (&mut *frame.stack, frame.top, frame.depth);
                    Next { kind, token } = host.next(|question| {
                        stack.note_read(table.outline(), top, depth);
                        stack.could_shift(table, question) != Some(false)
                    });
                    if matches!(kind, END | REPORT | FAULT | UNREAD) {
                        self.ends_read += u64::from(kind == END);
                        match kind {
                            UNREAD => break Stop::Pending,
                            REPORT => {
                                kind = UNREAD;
                                break Stop::Called;
                            }
                            FAULT => kind = outline.names.len(),
                            _ if 2 * self.ends_read > stack.calls.shifts + Self::SPARE_ENDS => {
                                break Stop::Endless;
                            }
                            _ => {}
                        }
                    }
                }
                let action = table.action(frame.top, kind);
                if const { H::RECOVERING.searches }
                    && (is_fresh || action < outline.states)
                    && self.search.is_some()
                {
                    break Stop::SyntaxError;
                } else if action < outline.states {
                    frame.trace(outline.trace, kind, |names, write| {
                        write(format_args!("shift {}", names.number_of_state(action)))
                    });
                    let start =
                        if outline.stack.spans { host.places().start() } else { H::Mark::NONE };
                    if let Err(stop) = frame.push(outline.stack, start) {
                        break stop;
                    }
                    if outline.stack.spans {
                        frame.pass_token(start, host.places().end());
                    }
                    frame.stack.calls.shifts += u64::from(outline.counts_shifts);
                    (frame.top, kind) = (action, UNREAD);
                    host.shift(token.take(), &mut frame);
                    continue;
                }
                if is_fresh {
                    frame.stack.note_read(outline, frame.top, frame.depth);
                    if host.checks_lookahead() && frame.stack.is_error(table, kind) {
                        frame.trace(outline.trace, kind, |_, write| write(format_args!("error")));
                        break Stop::SyntaxError;
                    }
                }
                code = action - outline.states;
            }
            frame.trace(outline.trace, kind, |names, write| {
                write(format_args!("{}", names.rules.get(code).unwrap_or(&"split")))
            });
            let is_placed = const { H::RECOVERING.places_empty_late } && table.shape(code).0 == 0;
            let empty = is_placed.then(|| frame.open_empty(host.places().start()));
            let outcome = host.reduce(code, &mut frame);
            if let Some(empty) = empty {
                frame.close_empty(empty);
            }
            if let Err(stop) = outcome {
                break stop;
            }
        };
        (self.top, self.depth, self.kind, self.token) = (frame.top, frame.depth, kind, token);
        stop
    }
}
