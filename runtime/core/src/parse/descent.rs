//! What the functions of a recursive-descent parser share: the lookahead, spans and the depth.

use super::recovery::{ABORTED, Reporter, error_at, too_deep, unexpected};
use super::stack::{Frame, Raised, Stack, StackConfig};
use super::wording::list_once;
use super::{END, FAULT, UNREAD, Values, read};
use crate::error::Opener;
use crate::mark::Mark;
use crate::signal::{Reports, Signal};
use crate::source::{Next, REPORT, Source};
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
    /// Each list comes with the `label` of its time.
    passed_over: Vec<(&'static [u32], u32)>,
    /// One more than the label of the outermost nonterminal that has started after that token, or 0.
    label: u32,
    /// The tokens whose closers are still to come: their pairs of kinds, starts and ends.
    open: Vec<([usize; 2], V::Mark, usize)>,
    /// What `yyreport!` has been given. `None` if the first such error is to end the parse.
    reports: Option<Vec<Error>>,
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

/// In a list of kinds, the bits from here on are one more than the label of the nonterminal that the
/// token would start, or 0.
const LABEL_SHIFT: u32 = 20;

/// The span stack needs no limit of its own: the calls bound it.
const SPANS: StackConfig = StackConfig { spans: true, most_symbols: usize::MAX };

impl<V: Values, S: Source<V::Token, V::Shared, V::Mark>> Descent<V, S> {
    /// Runs `start`, which keeps its value, and requires the end of input after it.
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
            label: 0,
            open: Vec::new(),
            reports: yyerror.is_some().then(Vec::new),
            stack: Stack::default(),
            symbols: 0,
            calls: 0,
            stack_origin: stack_address(),
            error: None,
        };
        let _ = start(&mut descent).and_then(|()| descent.take(&[END as u32]));
        let (Self { error, stack, source, reports, .. }, mut reporter) =
            (&mut descent, Reporter(yyerror));
        reports.take().into_iter().flatten().try_for_each(|error| reporter.report(error))?;
        if let Some(error) = error.take() {
            return reporter.fail(error);
        }
        let Some(Raised { signal, start, end, .. }) = stack.raised.take().map(|it| *it) else {
            return Ok(());
        };
        match signal {
            Signal::Fail(cause) | Signal::Report(cause) => {
                reporter.fail(error_at(cause, start, end, source))
            }
            Signal::Accept(()) => Ok(()),
            _ => Err(error_at(ABORTED.into(), start, end, source)),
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
            self.error = Some(too_deep(V::MAX_DEPTH, &mut self.source));
            return Err(Halt);
        }
        self.calls += 1;
        let open = self.open.len();
        let value = function(self);
        self.calls -= 1;
        if V::WORDING.is_detailed {
            self.open.truncate(open);
        }
        value
    }

    /// As [`Self::call`], for a nonterminal with this label.
    #[inline(always)]
    pub fn call_labelled<T>(
        &mut self,
        label: u32,
        function: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let outer = self.label;
        self.label = if outer == 0 { label + 1 } else { outer };
        let value = self.call(function);
        self.label = self.label.min(outer);
        value
    }

    /// The token that has just been taken opens a pair.
    #[inline]
    pub fn opened(&mut self, pair: [usize; 2]) {
        self.open.push((pair, self.source.start(), self.source.end()));
    }

    /// As [`Frame::report`].
    pub fn report(
        &mut self,
        reports: Reports,
        seen: usize,
        part: Range<usize>,
    ) -> Result<(), Halt> {
        self.with_frame(|frame| frame.report(reports, seen, part));
        for (cause, start, end) in core::mem::take(&mut self.stack.reports) {
            let error = error_at(cause, start, end, &mut self.source);
            self.keep_report(error)?;
        }
        Ok(())
    }

    fn keep_report(&mut self, error: Error) -> Result<(), Halt> {
        let Some(reports) = &mut self.reports else {
            self.error.get_or_insert(error);
            return Err(Halt);
        };
        reports.push(error);
        Ok(())
    }

    /// Writes a step, if the parser is traced.
    #[inline(always)]
    pub fn trace(&mut self, step: &str) {
        if let Some(names) = V::TRACE
            && self.stack.trace.is_on()
        {
            let input = names.token((self.kind != UNREAD).then_some(self.kind));
            crate::trace::write(
                &alloc::format!("depth {}", self.calls),
                input,
                format_args!("{step}"),
            );
        }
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
        loop {
            Next { kind: self.kind, token: self.token } =
                read::<V>(&mut self.source, &mut self.shared, |_| true);
            // No rule takes a report, so one that is not kept ends the parse.
            let report = if self.kind == REPORT { self.source.take_report() } else { None };
            if report.is_none_or(|error| self.keep_report(error).is_err()) {
                break;
            }
        }
    }

    /// Takes the lookahead, which has to be of the one `wanted` kind.
    #[inline]
    pub fn take(&mut self, wanted: &'static [u32; 1]) -> Result<Option<V::Token>, Halt> {
        if self.peek() != wanted[0] as usize {
            return Err(self.unexpected(wanted));
        }
        self.trace("match");
        if V::KEEPS_SPANS {
            let start = self.source.start();
            let _ = self.with_frame(|frame| frame.push(SPANS, start));
            let end = self.source.end();
            self.with_frame(|frame| frame.pass_token(start, end));
        }
        if V::WORDING.is_detailed {
            self.open.pop_if(|([_, closer], ..)| *closer == self.kind);
        }
        if !V::WORDING.labels.is_empty() {
            self.label = 0;
        }
        self.kind = UNREAD;
        Ok(self.token.take())
    }

    /// Notes that these kinds could have come here too.
    #[inline]
    pub fn pass_over(&mut self, kinds: &'static [u32]) {
        // Unwinding a right recursion passes over the same kinds at every level.
        if self
            .passed_over
            .last()
            .is_none_or(|&(last, label)| !core::ptr::eq(last, kinds) || label != self.label)
        {
            self.passed_over.push((kinds, self.label));
        }
    }

    #[cold]
    pub fn unexpected(&mut self, wanted: &'static [u32]) -> Halt {
        self.trace("error");
        self.pass_over(wanted);
        let mut kinds = Vec::new();
        for &(list, outer) in &self.passed_over {
            let label = |own: u32| if outer > 0 { outer } else { own >> LABEL_SHIFT } as usize;
            kinds.extend(list.iter().map(|&own| ((own % (1 << LABEL_SHIFT)) as usize, label(own))));
        }
        kinds.sort_unstable_by_key(|&(kind, label)| (kind == END, kind, label));
        let mut labelled = Vec::new();
        let named = Vec::from_iter(kinds.iter().map(|&(kind, _)| kind));
        for reasons in kinds.chunk_by(|a, b| a.0 == b.0) {
            match reasons[0] {
                (kind, 0) => {
                    list_once(&mut labelled, V::WORDING.name_among(V::NAMES, kind, &named))
                }
                _ => reasons
                    .iter()
                    .for_each(|&(_, label)| list_once(&mut labelled, V::WORDING.labels[label - 1])),
            }
        }
        kinds.dedup_by_key(|&mut (kind, _)| kind);

        let fault = if self.kind == FAULT { self.source.take_fault() } else { None };
        let misfit = V::keep_misfit(self.kind, &mut self.token, &self.shared);
        let mut error = fault.map_or_else(
            || unexpected(V::NAMES, V::WORDING, self.kind, &mut self.source),
            |fault| fault.error,
        );
        error.0.expected = kinds.iter().map(|&(kind, _)| V::NAMES[kind]).collect();
        V::WORDING.join_retagged(&mut error.0.expected);
        (error.0.labelled, error.0.misfit) = (Some(labelled), misfit);
        error.settle_incomplete();
        let closable = self
            .open
            .last()
            .filter(|([_, closer], ..)| kinds.iter().any(|(kind, _)| kind == closer));
        error.0.opener = closable.and_then(|&(pair, start, end)| {
            Opener::new(
                pair.map(|kind| V::WORDING.own_name(V::NAMES, kind)),
                Span { start: start.offset(), end },
                self.source.locate(start),
                true,
            )
        });
        self.error.get_or_insert(error);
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

    /// As [`Frame::set_span`].
    pub fn set_span(&mut self, len: usize, from: usize, to: usize, span: Span) {
        self.with_frame(|frame| frame.set_span(len, from, to, span))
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
