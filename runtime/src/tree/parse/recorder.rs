//! The fast path: a host that builds the tree as the parser goes.

use super::errors::Errors;
use super::perform::is_dedent;
use crate::repair::{Beginning, Tape, Trivia};
use crate::tree::Entry;
use crate::tree::builder::Builder;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::{
    ACCEPTING, Compiled, DroppedApart, END, Generated, Host, Places, Question, REPORT, Stack,
    noting,
};
use anoa_core::v1::{Actions, Frame, Layout, Next, Source, Stop};

/// Unless it `RUNS` the actions, it keeps no values either.
pub struct Recorder<A: Actions, S, const RUNS: bool> {
    pub host: Generated<A, S, true>,
    pub record: Record,
}

pub struct Record {
    pub builder: Builder,
    /// What stands before the lookahead, and is not in the tree yet.
    trivia: Vec<Trivia>,
    /// The kind of the last token that was read. The scanner is still at it.
    lookahead: usize,
    last_end: u32,
    pub shifts: u32,
    pub reductions: usize,
    pub errors: DroppedApart<Errors>,
}

impl<A: Actions, S, const RUNS: bool> Recorder<A, S, RUNS> {
    #[inline(always)]
    pub fn new(host: Generated<A, S, true>, builder: Builder) -> Self {
        let (trivia, lookahead, last_end, shifts, reductions, errors) = Default::default();
        Self {
            host,
            record: Record { builder, trivia, lookahead, last_end, shifts, reductions, errors },
        }
    }
}

impl<A: Actions<Mark = usize>, S: Source<A::Token, A::Shared, usize>, const RUNS: bool> Host
    for Recorder<A, S, RUNS>
{
    type Table = Compiled<A>;
    type Token = A::Token;
    type Mark = usize;
    type Places = S;

    #[inline(always)]
    fn places(&mut self) -> &mut S {
        &mut self.host.source
    }

    #[inline(always)]
    fn next(&mut self, expects: impl FnMut(Question) -> bool) -> Next<A::Token> {
        let Generated { source, shared, answers, .. } = &mut self.host;
        let mut expects = noting(answers, expects);
        loop {
            let next = source.next(shared, A::kind, &mut expects);
            if !A::is_trivia(next.kind) {
                self.record.lookahead = next.kind;
                return next;
            }
            let (start, end) = self.record.extent(source);
            self.record.trivia.push(Trivia { kind: next.kind as u32, start, end });
        }
    }

    #[inline(always)]
    fn shift(&mut self, token: Option<A::Token>, frame: &mut Frame<usize>) {
        if RUNS {
            self.host.shift(token, frame);
        }
        let (kind, record) = (self.record.lookahead, &mut self.record);
        record.shifts += 1;
        // The end of the input has no leaf, and the trivia before it are the root's.
        if kind == END {
            return record.builder.begin_symbol();
        }
        let (mut start, mut end) = record.extent(&mut self.host.source);
        if start == end
            && is_dedent(kind, S::layout_token(Layout::Dedent).as_ref().map(A::kind), A::HINTS)
        {
            end = record.builder.entries.last().map_or(0, |last| last.end);
            start = end;
        } else if !record.trivia.is_empty() {
            for trivia in record.trivia.drain(..) {
                record.builder.leaf(trivia.kind as u16, trivia.start, trivia.end, Entry::EXTRA);
            }
        }
        record.builder.begin_symbol();
        record.builder.leaf(kind as u16, start, end, 0);
    }

    #[inline(always)]
    fn reduce(&mut self, code: usize, frame: &mut Frame<usize>) -> Result<(), Stop> {
        let outcome = match code {
            _ if RUNS => self.host.reduce(code, frame),
            0 => Err(Stop::SyntaxError),
            ACCEPTING => Err(Stop::Accept),
            _ => frame.reduce_by::<A>(code),
        };
        if let Ok(()) | Err(Stop::Called | Stop::Raised) = outcome {
            self.record.builder.reduce(code);
            self.record.reductions += usize::from(RUNS);
        }
        outcome
    }

    fn discard(&mut self, _: usize) {
        unreachable!("a tree does not recover through `error`")
    }

    #[inline(always)]
    fn checks_lookahead(&self) -> bool {
        RUNS
    }
}

impl Record {
    /// That of the scanner's last token. Those that one action queues share their match; the first gets it.
    #[inline(always)]
    fn extent(&mut self, scanner: &mut impl Places<usize>) -> (u32, u32) {
        let start = self.last_end.max(scanner.start() as u32);
        self.last_end = start.max(scanner.end() as u32);
        (start, self.last_end)
    }

    pub fn moves(&self) -> usize {
        self.shifts as usize + self.reductions
    }

    pub fn take_reports(&mut self, stack: &mut Stack<usize>, scanner: &mut dyn Places<usize>) {
        let moves = self.moves();
        self.errors.take_reports(stack, scanner, moves);
        self.errors.take_scanners_report(scanner);
    }

    pub fn finish(self, root: u16) -> (Builder, Vec<Error>) {
        let Self { mut builder, trivia, mut errors, .. } = self;
        builder.close(root, &mut |builder| {
            trivia
                .iter()
                .for_each(|it| builder.leaf(it.kind as u16, it.start, it.end, Entry::EXTRA))
        });
        (builder, errors.sorted(Vec::new()))
    }

    /// Puts all that has been read onto a tape.
    #[inline(never)]
    pub fn put_onto(
        &self,
        tape: &mut Tape<usize>,
        beginning: Beginning<usize>,
        has_lookahead: bool,
    ) {
        let lines = &mut tape.begin(beginning);
        tape.reserve(self.shifts as usize + 1);
        let mut add = |kind: u32, start: u32, end: u32, is_trivia: bool| {
            tape.add_swallowed(lines, 0, start as usize);
            if !is_trivia {
                tape.add_earlier(lines, kind as usize, start as usize, end as usize);
            } else if let Some(all) = &mut tape.extras.trivia {
                all.push(Trivia { kind, start, end });
            }
        };
        for leaf in self.builder.entries.iter().filter(|it| it.is(Entry::LEAF)) {
            add(leaf.kind.into(), leaf.start, leaf.end, leaf.is(Entry::EXTRA));
        }
        for it in &self.trivia {
            add(it.kind, it.start, it.end, true);
        }
        tape.add_lookahead(
            lines,
            Some(self.lookahead).filter(|&kind| has_lookahead && kind != REPORT),
        );
    }
}
