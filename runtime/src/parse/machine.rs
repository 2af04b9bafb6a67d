//! The loop that shifts and reduces.

use super::recovery::Recovery;
use super::stack::{Frame, Keeping, Stack};
use super::{Actions, END, UNREAD};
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

pub struct Machine<A: Actions> {
    pub stack: Stack<A::Mark>,
    pub top: usize,
    pub depth: usize,
    /// The lookahead. The end of input and faults have a kind and no token.
    pub kind: usize,
    pub token: Option<A::Token>,
    ends_read: usize,
    pub recovery: Recovery,
}

impl<A: Actions> Machine<A> {
    /// How much more often than other tokens the end of input may be read.
    const SPARE_ENDS: usize = 1000;

    #[inline]
    pub fn new(start: usize) -> Self {
        let recovery = Recovery::default();
        Self {
            stack: Stack::new(),
            top: start,
            depth: 0,
            kind: UNREAD,
            token: None,
            ends_read: 0,
            recovery,
        }
    }

    #[inline(never)]
    pub fn advance(
        &mut self,
        actions: &mut A,
        shared: &mut A::Shared,
        source: &mut impl Source<A::Token, A::Shared, A::Mark>,
    ) -> Stop {
        let mut frame = Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let (mut kind, mut token) = (self.kind, self.token.take());
        let stop = loop {
            let mut code = frame.top;
            if code >= A::EAGER {
                if kind == UNREAD {
                    let stack = &mut *frame.stack;
                    stack.note_read(frame.top, frame.depth);
                    match source.next(shared, |kind| stack.could_shift::<A>(kind)) {
                        Next::Token(next) => (kind, token) = (A::kind(&next), Some(next)),
                        Next::Fault => kind = A::NAMES.len(),
                        Next::Pending => break Stop::Pending,
                        Next::End => {
                            (kind, self.ends_read) = (END, self.ends_read + 1);
                            if 2 * self.ends_read > stack.calls.shifts + Self::SPARE_ENDS {
                                break Stop::Endless;
                            }
                        }
                    }
                }
                let action = A::action(frame.top, kind);
                if action < A::STATES {
                    if let Err(stop) = frame.push(Keeping::of::<A>(), || source.start()) {
                        break stop;
                    }
                    if A::KEEPS_SPANS {
                        frame.stack.last_end = source.end();
                    }
                    if let Some(token) = token.take() {
                        actions.shift(token);
                    }
                    frame.stack.calls.shifts += 1;
                    (frame.top, kind) = (action, UNREAD);
                    continue;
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
