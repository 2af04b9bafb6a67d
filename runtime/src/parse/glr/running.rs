//! A split of a running parser. Its tokens wait, with their values, until one stack is left.

use super::Splits;
use super::graph::{Graph, MOST_PARTS};
use super::moves::{Ambiguity, Key, Move, Moves, Policy};
use super::rounds::Context;
use crate::error::Cause;
use crate::mark::Mark;
use crate::parse::machine::{Machine, Stop};
use crate::parse::stack::{Frame, Raised, StackConfig};
use crate::parse::table::Compiled;
use crate::parse::{Actions, FAULT, UNREAD, read};
use crate::signal::Signal;
use crate::source::{Next, REPORT, Source};
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

/// It stays with the parser between splits, for the sake of its room.
pub struct Split<Token, M: Mark> {
    is_open: bool,
    pub(super) graph: Graph,
    pub(super) tokens: Vec<(Option<Token>, Extent<M>)>,
    pub(super) moves: Moves,
    /// What the readings could have taken, if none could take the lookahead.
    pub(super) expected: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Extent<M: Mark> {
    pub start: M,
    pub end: M::End,
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Machine<A, S> {
    /// As [`Machine::advance`], for a parser that may split.
    #[inline(never)]
    pub(in crate::parse) fn advance_splitting(&mut self, splits: &'static Splits) -> Stop {
        let mut split = self.split.take().unwrap_or_else(|| {
            let (is_open, graph, tokens, moves, expected) = Default::default();
            Box::new(Split { is_open, graph, tokens, moves, expected })
        });
        let stop = loop {
            if !split.is_open {
                match self.advance_alone::<false>() {
                    Stop::Split => self.open(&mut split),
                    stop => break stop,
                }
            }
            if let Err(stop) = self.follow(&mut split, splits) {
                break stop;
            }
        };
        self.split = Some(split);
        stop
    }

    fn open(&mut self, split: &mut Split<A::Token, A::Mark>) {
        self.source.interrupted();
        if self.kind == UNREAD {
            self.stack.note_read::<A>(self.top, self.depth);
        }
        (split.is_open, split.expected) = (true, None);
        split.graph.restart(self.top);
        split.tokens.clear();
    }

    /// `Ok` once there is one stack again.
    fn follow(
        &mut self,
        split: &mut Split<A::Token, A::Mark>,
        splits: &'static Splits,
    ) -> Result<(), Stop> {
        let (graph, tokens) = (&mut split.graph, &mut split.tokens);
        loop {
            if self.kind == UNREAD {
                let Next { kind, token } = read::<A>(&mut self.source, &mut self.shared, |_| true);
                (self.kind, self.token) = match kind {
                    UNREAD => return Err(Stop::Pending),
                    REPORT => return Err(Stop::Called),
                    FAULT => (A::NAMES.len(), None),
                    _ => (kind, token),
                };
            }
            let context = &mut Context {
                table: &Compiled::<A>::TABLE,
                state_below: &mut |below| self.stack.slots[self.depth - below].below(),
                allows: &mut |code| self.actions.allows(code, &mut self.shared),
            };
            let is_taken = graph.take(self.kind, context);
            let is_over = is_taken && graph.joins(context);
            if graph.is_too_large() {
                let message =
                    format!("this has too many readings: the parser's limit is {MOST_PARTS} parts");
                let (start, end) = (
                    tokens.first().map_or(self.source.start(), |it| it.1.start),
                    self.source.end(),
                );
                return Err(self.fail(message.into(), start, end));
            } else if !is_taken {
                (split.is_open, split.expected) =
                    (false, (!tokens.is_empty()).then(|| graph.stop(context)));
                self.trace(format_args!("error in each stack"));
                return Err(Stop::SyntaxError);
            }
            self.trace(format_args!("shift on {} tops", graph.tops.len()));
            let start: A::Mark = self.source.start();
            let end = start.token_end(self.source.end(), &mut self.stack.history);
            tokens.push((self.token.take(), Extent { start, end }));
            self.kind = UNREAD;
            self.stack.calls.shifts += 1;
            if is_over {
                break;
            }
        }
        split.is_open = false;
        match graph.list_moves(graph.tops[0].node, splits, Policy::Strict, &mut split.moves) {
            Ok(()) => self.make_moves(split, splits),
            Err(ambiguity) => Err(self.report_ambiguity(ambiguity, split, splits)),
        }
    }

    fn fail(&mut self, cause: Cause, start: A::Mark, end: usize) -> Stop {
        self.stack.raised =
            Some(Raised { signal: Signal::Fail(cause), start, end, outer_start: start });
        Stop::Raised
    }

    #[cold]
    fn report_ambiguity(
        &mut self,
        ambiguity: Ambiguity,
        split: &Split<A::Token, A::Mark>,
        splits: &Splits,
    ) -> Stop {
        let (graph, [below, above]) = (&split.graph, split.graph.ends(ambiguity.edge));
        let stacked =
            self.stack.slots[self.depth - below.depth.unwrap_or(0) as usize..self.depth].iter();
        let waiting = split.tokens[below.level as usize..above.level as usize].iter();
        let start = stacked
            .map(|slot| slot.start)
            .chain(waiting.map(|it| it.1.start))
            .find(|it| !it.is_none());
        let last = (above.level as usize)
            .checked_sub(1)
            .map_or(self.stack.last_end, |last| split.tokens[last].1.end);
        let start = start.unwrap_or(A::Mark::NONE);
        self.fail(
            graph.describe(ambiguity, splits).into(),
            start,
            start.end_offset(last, &self.stack.history),
        )
    }

    pub(super) fn make_moves(
        &mut self,
        split: &mut Split<A::Token, A::Mark>,
        splits: &Splits,
    ) -> Result<(), Stop> {
        let Self { actions, shared, .. } = self;
        let frame = &mut Frame { stack: &mut self.stack, top: self.top, depth: self.depth };
        let (mut aside, mut called) = (BTreeMap::<Key, (usize, Extent<A::Mark>)>::new(), Ok(()));
        let push = |frame: &mut Frame<A::Mark>, Extent { start, end }, state: u32| {
            frame.push(StackConfig::of::<A>(), start)?;
            (frame.stack.last_end, frame.top) = (end, state as usize);
            Ok(())
        };
        let outcome = split.moves.list.iter().try_for_each(|&(step, state)| {
            match step {
                Move::Shift(token) => {
                    let (token, extent) = &mut split.tokens[token as usize];
                    push(frame, *extent, state)?;
                    token.take().into_iter().for_each(|it| actions.shift(it));
                }
                Move::Reduce(code) if splits.predicates.contains(&code) => {
                    frame.reduce_by::<A>(code as usize)?
                }
                Move::Reduce(code) => {
                    frame.trace::<A>(UNREAD, |names, write| {
                        write(format_args!("{}", names.rules[code as usize]))
                    });
                    match actions.reduce(code as usize, shared, frame) {
                        Err(Stop::Called) => called = Err(Stop::Called),
                        outcome => outcome?,
                    }
                }
                Move::SetAside(key) => {
                    let slot = frame.stack.slots[frame.depth - 1];
                    let extent = Extent { start: slot.start, end: frame.stack.last_end };
                    aside.insert(key, (actions.set_aside(frame.top), extent));
                    (frame.depth, frame.top, frame.stack.last_end) =
                        (frame.depth - 1, slot.below(), slot.before);
                }
                Move::BringBack(key) => {
                    let (value, extent) = aside[&key];
                    push(frame, extent, state)?;
                    actions.bring_back(state as usize, value, false);
                }
                Move::Merge(key, merger) => {
                    actions.bring_back(state as usize, aside[&key].0, true);
                    actions.merge(merger as usize);
                }
            }
            Ok(())
        });
        actions.forget();
        (self.top, self.depth) = (frame.top, frame.depth);
        outcome.and(called)
    }
}
