//! The loop that shifts and reduces.

use super::recovery::Recovery;
use super::stack::{Frame, Stack, StackConfig};
use super::{Actions, END, FAULT, UNREAD};
use crate::mark::Mark;
use crate::source::{Next, Source};

/// Why the loop has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Accept,
    SyntaxError,
    /// An action has raised a signal.
    Raised,
    /// An action has used `yy`.
    Called,
    TooDeep,
    /// Rules that name the end of input keep shifting it.
    Endless,
    Pending,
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
    pub recovery: Recovery,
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
            recovery,
        }
    }

    pub fn map_source<T>(self, wrap: impl FnOnce(S) -> T) -> Machine<A, T> {
        let Self { actions, shared, source, stack, top, depth, kind, token, ends_read, recovery } =
            self;
        Machine {
            actions,
            shared,
            source: wrap(source),
            stack,
            top,
            depth,
            kind,
            token,
            ends_read,
            recovery,
        }
    }

    #[inline(never)]
    pub fn advance(&mut self) -> Stop {
        let Self { actions, shared, source, .. } = self;
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let (mut kind, mut token) = (self.kind, self.token.take());
        let stop = loop {
            let mut code = frame.top;
            if code >= A::EAGER {
                let is_fresh = kind == UNREAD;
                if is_fresh {
                    let (stack, top, depth) = (&mut *frame.stack, frame.top, frame.depth);
                    Next { kind, token } = source.next(shared, A::kind, |question| {
                        stack.note_read(top, depth);
                        stack.could_shift::<A>(question)
                    });
                    if matches!(kind, END | FAULT | UNREAD) {
                        self.ends_read += u64::from(kind == END);
                        match kind {
                            UNREAD => break Stop::Pending,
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
                    frame.stack.calls.shifts += u64::from(A::COUNTS_SHIFTS);
                    (frame.top, kind) = (action, UNREAD);
                    continue;
                }
                if is_fresh {
                    frame.stack.note_read(frame.top, frame.depth);
                }
                code = action - A::STATES;
            }
            if let Err(stop) = actions.reduce(code, shared, &mut frame) {
                break stop;
            }
        };
        (self.top, self.depth, self.kind, self.token) = (frame.top, frame.depth, kind, token);
        stop
    }
}
