//! What the functions of a recursive-descent parser share: the lookahead, spans and the depth.

use super::recovery::{ABORTED, Reporter, error_at, too_deep, unexpected};
use super::stack::{Frame, Raised, Stack, StackConfig};
use super::{END, FAULT, UNREAD, Values};
use crate::signal::Signal;
use crate::source::{Next, Source};
use crate::{Error, Span};
use alloc::vec::Vec;
use core::ops::Range;

/// Unwinds the descent; the [`Descent`] knows why.
pub struct Halt;

pub struct Descent<V: Values, S> {
    source: S,
    pub shared: V::Shared,
    kind: usize,
    token: Option<V::Token>,
    /// The kinds of token that were looked for in vain since the last one was taken.
    passed_over: Vec<&'static [u32]>,
    /// Only for spans; `symbols` is its depth.
    stack: Stack<V::Mark>,
    symbols: usize,
    calls: usize,
    /// An address on the native stack, from before the first call.
    stack_origin: usize,
    error: Option<Error>,
}

/// The depth limit also bounds the native stack, at this many bytes for each call. Large values
/// make large frames, above all in a debug build.
const BYTES_PER_CALL: usize = 1024;

/// The span stack needs no limit of its own: the calls bound it.
const SPANS: StackConfig = StackConfig { spans: true, most_symbols: usize::MAX };

impl<V: Values, S: Source<V::Token, V::Shared, V::Mark>> Descent<V, S> {
    /// Runs `start`, which keeps its value, and requires the end of input behind it.
    pub fn parse(
        source: S,
        shared: V::Shared,
        yyerror: Option<&mut dyn FnMut(Error)>,
        start: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Error> {
        let mut descent = Self {
            source,
            shared,
            kind: UNREAD,
            token: None,
            passed_over: Vec::new(),
            stack: Stack::new(),
            symbols: 0,
            calls: 0,
            stack_origin: stack_address(),
            error: None,
        };
        let _ = start(&mut descent).and_then(|()| descent.take(&[END as u32]));
        let Self { error, stack, source, .. } = &mut descent;
        if let Some(error) = error.take() {
            return Reporter(yyerror).fail(error);
        }
        let Some(Raised { signal, start, end, .. }) = stack.raised.take() else { return Ok(()) };
        match signal {
            Signal::Fail(cause) | Signal::Report(cause) => {
                Reporter(yyerror).fail(error_at::<V>(cause, start, end, source))
            }
            Signal::Accept(()) => Ok(()),
            _ => Err(error_at::<V>(ABORTED.into(), start, end, source)),
        }
    }

    /// Runs the function of a nonterminal.
    #[inline(always)]
    pub fn call<T>(
        &mut self,
        function: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        if self.calls >= V::MAX_DEPTH
            || self.stack_origin.abs_diff(stack_address()) / BYTES_PER_CALL > V::MAX_DEPTH.max(64)
        {
            self.error = Some(too_deep::<V>(&mut self.source));
            return Err(Halt);
        }
        self.calls += 1;
        let value = function(self);
        self.calls -= 1;
        value
    }

    /// The kind of the lookahead.
    #[inline]
    pub fn peek(&mut self) -> usize {
        if self.kind == UNREAD {
            self.read();
        }
        self.kind
    }

    #[inline(never)]
    fn read(&mut self) {
        self.passed_over.clear();
        Next { kind: self.kind, token: self.token } =
            self.source.next(&mut self.shared, V::kind, |_| true);
    }

    /// Takes the lookahead, which has to be of the one `wanted` kind.
    #[inline]
    pub fn take(&mut self, wanted: &'static [u32; 1]) -> Result<Option<V::Token>, Halt> {
        if self.peek() != wanted[0] as usize {
            return Err(self.unexpected(wanted));
        }
        if V::KEEPS_SPANS {
            let start = self.source.start();
            let _ = self.with_frame(|frame| frame.push(SPANS, start));
            self.stack.pass_token(start, self.source.end());
        }
        self.kind = UNREAD;
        Ok(self.token.take())
    }

    /// Notes that these kinds could have come here too.
    #[inline]
    pub fn pass_over(&mut self, kinds: &'static [u32]) {
        // Unwinding a right recursion passes over the same kinds at every level.
        if self.passed_over.last().is_none_or(|&last| !core::ptr::eq(last, kinds)) {
            self.passed_over.push(kinds);
        }
    }

    #[cold]
    pub fn unexpected(&mut self, wanted: &'static [u32]) -> Halt {
        self.pass_over(wanted);
        let mut kinds = self.passed_over.concat();
        kinds.sort_unstable_by_key(|&kind| (kind as usize == END, kind));
        kinds.dedup();
        let fault = if self.kind == FAULT { self.source.take_fault() } else { None };
        let mut error =
            fault.map_or_else(|| unexpected::<V>(self.kind, &mut self.source), |fault| fault.error);
        error.0.expected = kinds.into_iter().map(|kind| V::NAMES[kind as usize]).collect();
        self.error = Some(error);
        Halt
    }

    /// Makes one symbol of the last `len`.
    #[inline]
    pub fn join(&mut self, len: usize) {
        let _ = self.with_frame(|frame| frame.join(SPANS, len));
    }

    /// As [`Frame::span`].
    #[inline]
    pub fn span(&mut self, len: usize, from: usize, to: usize) -> Span {
        self.with_frame(|frame| frame.span(len, from, to))
    }

    /// As [`Frame::raise`]. The descent ends, so nothing needs to be popped.
    pub fn raise(&mut self, signal: Signal, seen: usize, popped: usize) -> Halt {
        self.raise_within(signal, seen, 0..seen, popped)
    }

    /// As [`Frame::raise_within`].
    pub fn raise_within(
        &mut self,
        signal: Signal,
        seen: usize,
        part: Range<usize>,
        _popped: usize,
    ) -> Halt {
        self.with_frame(|frame| frame.raise_within(signal, seen, part, 0));
        Halt
    }

    #[inline(always)]
    fn with_frame<T>(&mut self, work: impl FnOnce(&mut Frame<V::Mark>) -> T) -> T {
        let mut frame = Frame { stack: &mut self.stack, top: 0, depth: self.symbols };
        let result = work(&mut frame);
        self.symbols = frame.depth;
        result
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0u8;
    core::hint::black_box(&raw const local).addr()
}
