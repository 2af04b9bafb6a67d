//! `parse_tree`: a parse that builds its tree as it goes.
//!
//! At the first error the recorder stops building and only lists tokens. The parser goes on for the
//! sake of its actions, and the tree is then made anew from the list, by repairs that can go back.

use super::builder::Builder;
use super::{Entry, LONGEST_INPUT, Shapes, TokenList, Tree, TreeKind};
use crate::error::{LineIndex, Location, Origin};
use crate::parse::Actions;
use crate::parse::machine::{Machine, Stop};
use crate::parse::recovery::Reporter;
use crate::parse::repair::run_repairing;
use crate::parse::repair::whole::Token;
use crate::parse::table::Compiled;
use crate::scan::{Rules, Scanner, Text};
use crate::source::{END, FAULT, Fault, Foresight, Next, Question, REPORT, Source};
use crate::trace::{self, Switch};
use crate::{Error, Span};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem;

/// Parses from the `start` state, whose symbol has the `root` kind.
#[doc(hidden)]
#[inline(always)]
pub fn parse_tree<'input, A, R, K, const HAS_ACTIONS: bool>(
    actions: A,
    shared: A::Shared,
    mut scanner: Scanner<R>,
    [start, root]: [usize; 2],
    shapes: &'static Shapes,
    input: &'input K::Text,
) -> Tree<'input, K>
where
    A: Actions<Mark = usize>,
    R: Rules<Token = A::Token, Shared = A::Shared>,
    K: TreeKind,
{
    if input.bytes().len() > LONGEST_INPUT {
        let message =
            alloc::format!("the input is too long for a tree: the limit is {LONGEST_INPUT} bytes");
        let error = LineIndex::new(&[]).locate(Error::other(message, Span::default(), None));
        return Builder::new(shapes, 0).finish(input, root as u16, |_| {}, Vec::from([error]));
    }
    let builder = Builder::new(shapes, input.bytes().len());
    scanner.keep_bracketed_lines();
    let mut machine = Machine::new(actions, shared, Recorder::<A, R>::new(scanner, builder), start);
    let (mut errors, mut outcome, mut is_accepted) = (Vec::new(), Ok(()), false);
    if const { A::SPLITS.is_some() } {
        // A GLR parser cannot repair as it runs, so its actions end at the first syntax error.
        loop {
            match machine.advance::<false>() {
                Stop::Accept => {
                    is_accepted = true;
                    break;
                }
                Stop::SyntaxError => break machine.source.interrupted(),
                stop => {
                    let mut keep = |error: Error| {
                        errors.extend((error.0.origin == Origin::Parser).then_some(error))
                    };
                    if machine.recover(stop, &mut Reporter(Some(&mut keep))).is_err() {
                        break;
                    }
                }
            }
        }
    } else if HAS_ACTIONS {
        let mut keep =
            |error: Error| errors.extend((error.0.origin == Origin::Parser).then_some(error));
        (machine, outcome) = run_repairing(machine, Reporter(Some(&mut keep)));
    } else if let stop = machine.advance::<false>()
        && stop != Stop::Accept
    {
        machine.source.interrupted();
        outcome = if stop == Stop::SyntaxError {
            Ok(())
        } else {
            machine.recover(stop, &mut Reporter(None))
        };
    }
    let Machine { source: mut recorder, mut shared, stack, .. } = machine;
    // A deep one would stay in memory while the repairs are planned.
    drop(stack);
    // Of `yyabort!()` the parser tells nobody.
    errors.extend(outcome.err().filter(|last| last.0.origin == Origin::Parser));
    // After an early `yyaccept!()`, the rest of the input has yet to get into the tree. It has no errors.
    let all_errors = (is_accepted || recorder.is_building).then(|| {
        errors.append(&mut recorder.reports);
        mem::take(&mut errors)
    });
    if !recorder.has_ended {
        recorder.interrupted();
    }
    let mut tree = match recorder.is_building {
        true => {
            let Recorder { builder, unshifted, .. } = recorder;
            let trivia = unshifted.iter();
            let trailing = |builder: &mut Builder| {
                trivia.for_each(|it| builder.leaf(it.kind as u16, it.start, it.end, Entry::EXTRA))
            };
            builder.finish(input, root as u16, trailing, errors)
        }
        false => {
            while !recorder.has_ended {
                recorder.next(&mut shared, A::kind, |_| true);
            }
            errors.append(&mut recorder.reports);
            let end = Span { start: recorder.start(), end: recorder.end() };
            let Recorder { mut scanner, builder, unshifted, faults, .. } = recorder;
            let leaves = builder.entries.into_iter().filter(|entry| entry.is(Entry::LEAF));
            let tokens = leaves.map(|Entry { kind, start, end, .. }| Token {
                kind: kind.into(),
                start,
                end,
            });
            let mut list = TokenList::new(input.bytes(), start);
            let mut faults = faults.into_iter();
            for token in tokens.chain(unshifted) {
                let kind = token.kind as usize;
                list.push(
                    kind,
                    token.span(),
                    A::is_trivia(kind),
                    if kind == A::NAMES.len() { faults.next() } else { None },
                );
            }
            list.end_at(end);
            let layouts = scanner.lost_layouts().map(|it| Scanner::<R>::kinds_of(it, A::kind));
            let list = list.with_lost_layout(layouts, &Compiled::<A>::TABLE);
            let locate = &mut |offset: usize| scanner.locate(offset);
            list.into_tree_with(&Compiled::<A>::TABLE, shapes, root, input, locate, errors)
        }
    };
    tree.errors = all_errors.unwrap_or(tree.errors);
    tree.errors.sort_by_key(|error| error.span().start);
    if A::TRACE.is_some() && Switch::default().is_on() {
        let repaired = tree.errors.iter().filter(|error| !error.repairs().is_empty());
        repaired.for_each(|error| trace::write("the tree", "", format_args!("repair: {error}")));
    }
    tree
}

struct Recorder<A, R> {
    scanner: Scanner<R>,
    builder: Builder,
    is_building: bool,
    /// The tokens that the builder has not been given. While it builds, those are trivia, and of the
    /// token behind them there is only the kind: the scanner is still at it.
    unshifted: Vec<Token>,
    lookahead: usize,
    last_end: u32,
    has_ended: bool,
    /// The errors of the faults among the tokens, and those of `yyreport!`.
    faults: Vec<Error>,
    reports: Vec<Error>,
    /// The fault as the parser gets it.
    fault: Option<Fault>,
    actions: PhantomData<fn() -> A>,
}

impl<A: Actions<Mark = usize>, R: Rules<Token = A::Token, Shared = A::Shared>> Recorder<A, R> {
    fn new(scanner: Scanner<R>, builder: Builder) -> Self {
        Self {
            scanner,
            builder,
            lookahead: END,
            is_building: true,
            unshifted: Vec::new(),
            last_end: 0,
            has_ended: false,
            faults: Vec::new(),
            reports: Vec::new(),
            fault: None,
            actions: PhantomData,
        }
    }

    fn scanner(&mut self) -> &mut impl Source<A::Token, A::Shared, usize> {
        &mut self.scanner
    }

    /// The scanner's last token. Those that one action queues share their match; the first gets it.
    #[inline(always)]
    fn token(&mut self, kind: usize) -> Token {
        let start = self.last_end.max(self.start() as u32);
        self.last_end = start.max(self.end() as u32);
        Token { kind: kind as u32, start, end: self.last_end }
    }

    #[inline(always)]
    fn record(&mut self, kind: usize) {
        let token = match self.is_building {
            true if !A::is_trivia(kind) => return self.lookahead = kind,
            true => self.token(kind),
            false => {
                Token { kind: kind as u32, start: self.start() as u32, end: self.end() as u32 }
            }
        };
        self.unshifted.push(token);
    }

    #[cold]
    fn record_other(&mut self, kind: usize) {
        match kind {
            END => self.has_ended = true,
            REPORT => {
                let report = self.scanner().take_report();
                self.reports.extend(report);
            }
            _ => {
                let Some(Fault { error, is_fatal }) = self.scanner().take_fault() else { return };
                self.fault = Some(Fault { error: error.lookalike(), is_fatal });
                self.faults.push(error);
                self.record(A::NAMES.len());
            }
        }
    }
}

impl<A: Actions<Mark = usize>, R: Rules<Token = A::Token, Shared = A::Shared>>
    Source<A::Token, A::Shared, usize> for Recorder<A, R>
{
    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut A::Shared,
        kind_of: impl Fn(&A::Token) -> usize + Copy,
        mut expects: impl FnMut(Question) -> bool,
    ) -> Next<A::Token> {
        loop {
            let next = self.scanner().next(shared, kind_of, &mut expects);
            match next.kind {
                END | FAULT | REPORT => self.record_other(next.kind),
                kind => self.record(kind),
            }
            if next.kind != REPORT {
                return next;
            }
        }
    }

    #[inline(always)]
    fn start(&mut self) -> usize {
        self.scanner().start()
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        self.scanner().end()
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    fn locate(&mut self, mark: usize) -> Option<Location> {
        self.scanner().locate(mark)
    }

    fn indentation(&mut self, mark: usize) -> Option<u32> {
        self.scanner().indentation(mark)
    }

    fn foresight(&self) -> Foresight {
        Source::<A::Token, A::Shared, usize>::foresight(&self.scanner)
    }

    #[inline(always)]
    fn shifted(&mut self) {
        if !self.is_building {
            return;
        }
        // The end of the input has no leaf, and the trivia before it are the root's.
        let kind = mem::replace(&mut self.lookahead, END);
        if kind == END {
            return self.builder.begin_symbol();
        }
        let mut token = self.token(kind);
        if token.is_dedent(A::HINTS) {
            // As in the list's replay, a dedent goes ahead of the trivia.
            token.end = self.builder.entries.last().map_or(0, |last| last.end);
            token.start = token.end;
        } else if !self.unshifted.is_empty() {
            for trivia in self.unshifted.drain(..) {
                self.builder.leaf(trivia.kind as u16, trivia.start, trivia.end, Entry::EXTRA);
            }
        }
        self.builder.begin_symbol();
        self.builder.leaf(token.kind as u16, token.start, token.end, 0);
    }

    #[inline(always)]
    fn reduced(&mut self, code: usize) {
        if self.is_building {
            self.builder.reduce(code);
        }
    }

    fn interrupted(&mut self) {
        self.is_building = false;
        match mem::replace(&mut self.lookahead, END) {
            END => {}
            kind => self.record(kind),
        }
    }
}
