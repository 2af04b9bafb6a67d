//! The loop that shifts and reduces.

use super::glr::Split;
use super::recovery::Recovery;
use super::stack::{Frame, Stack, StackConfig};
use super::{Actions, END, FAULT, UNREAD, read};
use crate::mark::Mark;
use crate::source::{Next, Question, REPORT, Source};
use alloc::boxed::Box;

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
pub struct Machine<A: Actions, S> {
    pub actions: A,
    pub shared: A::Shared,
    pub source: S,
    pub stack: Stack<A::Mark>,
    pub top: usize,
    pub depth: usize,
    /// The lookahead. Literals, the end of input and faults have a kind and no token.
    pub kind: usize,
    pub token: Option<A::Token>,
    ends_read: u64,
    /// Whether a reduction needs a lookahead that can then be shifted. It has run its action, and so
    /// would rule out good repairs.
    pub checks_lookahead: bool,
    pub recovery: Recovery,
    pub split: Option<Box<Split<A::Token, A::Mark>>>,
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Machine<A, S> {
    /// How much more often than other tokens the end of input may be read.
    const SPARE_ENDS: u64 = 1000;

    #[inline(always)]
    pub fn new(actions: A, shared: A::Shared, source: S, start: usize) -> Self {
        let (stack, recovery) = (Stack::new(), Recovery::default());
        Self {
            actions,
            shared,
            source,
            stack,
            top: start,
            depth: 0,
            kind: UNREAD,
            token: None,
            ends_read: 0,
            checks_lookahead: false,
            split: None,
            recovery,
        }
    }

    pub fn map_source<T>(self, wrap: impl FnOnce(S) -> T) -> Machine<A, T> {
        Machine {
            actions: self.actions,
            shared: self.shared,
            source: wrap(self.source),
            stack: self.stack,
            top: self.top,
            depth: self.depth,
            kind: self.kind,
            token: self.token,
            ends_read: self.ends_read,
            checks_lookahead: self.checks_lookahead,
            recovery: self.recovery,
            split: self.split,
        }
    }

    /// Writes a step of recovery, if the parser is traced.
    #[inline(always)]
    pub fn trace(&mut self, step: core::fmt::Arguments) {
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        frame.trace::<A>(self.kind, |_, write| write(step));
    }

    /// `MAY_CHECK` is whether `checks_lookahead` can be set at all.
    #[inline(always)]
    pub fn advance<const MAY_CHECK: bool>(&mut self) -> Stop {
        // On a constant, so that rustc compiles only one side.
        if const { A::SPLITS.is_some() } {
            return self.advance_splitting(const { A::SPLITS }.expect("it is there"));
        }
        self.advance_alone::<MAY_CHECK>()
    }

    #[inline(never)]
    pub(super) fn advance_alone<const MAY_CHECK: bool>(&mut self) -> Stop {
        let Self { actions, shared, source, .. } = self;
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let (mut kind, mut token) = (self.kind, self.token.take());
        let stop = loop {
            let mut code = frame.top;
            if code >= A::EAGER {
                let is_fresh = kind == UNREAD;
                if is_fresh {
                    let (stack, top, depth) = (&mut *frame.stack, frame.top, frame.depth);
                    Next { kind, token } = read::<A>(source, shared, |question| {
                        stack.note_read::<A>(top, depth);
                        stack.could_shift::<A>(question)
                    });
                    if matches!(kind, END | REPORT | FAULT | UNREAD) {
                        self.ends_read += u64::from(kind == END);
                        match kind {
                            UNREAD => break Stop::Pending,
                            REPORT => {
                                kind = UNREAD;
                                break Stop::Called;
                            }
                            FAULT => kind = A::NAMES.len(),
                            _ if 2 * self.ends_read > stack.calls.shifts + Self::SPARE_ENDS => {
                                break Stop::Endless;
                            }
                            _ => {}
                        }
                    }
                }
                let action = A::action(frame.top, kind);
                if action < A::STATES {
                    frame.trace::<A>(kind, |names, write| {
                        write(format_args!(
                            "shift {}",
                            names.states[action].rsplit(' ').next().unwrap_or("")
                        ))
                    });
                    let start = if A::KEEPS_SPANS { source.start() } else { A::Mark::NONE };
                    if let Err(stop) = frame.push(StackConfig::of::<A>(), start) {
                        break stop;
                    }
                    if A::KEEPS_SPANS {
                        frame.stack.pass_token(start, source.end());
                    }
                    if let Some(token) = token.take() {
                        actions.shift(token);
                    }
                    source.shifted();
                    frame.stack.calls.shifts += u64::from(A::COUNTS_SHIFTS);
                    (frame.top, kind) = (action, UNREAD);
                    continue;
                }
                if is_fresh {
                    frame.stack.note_read::<A>(frame.top, frame.depth);
                    if MAY_CHECK
                        && self.checks_lookahead
                        && !frame.stack.could_shift::<A>(Question { behind: (0, END), kind })
                    {
                        frame.trace::<A>(kind, |_, write| write(format_args!("error")));
                        break Stop::SyntaxError;
                    }
                }
                code = action - A::STATES;
            }
            frame.trace::<A>(kind, |names, write| {
                write(format_args!("{}", names.rules.get(code).unwrap_or(&"split")))
            });
            let outcome = actions.reduce(code, shared, &mut frame);
            if let Ok(()) | Err(Stop::Called) = outcome {
                source.reduced(code);
            }
            if let Err(stop) = outcome {
                break stop;
            }
        };
        (self.top, self.depth, self.kind, self.token) = (frame.top, frame.depth, kind, token);
        stop
    }
}
