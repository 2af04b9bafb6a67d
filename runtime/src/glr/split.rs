//! A split of a running parser. Its tokens wait, with their values, until one stack is left.

use super::graph::{Graph, MOST_PARTS};
use super::moves::{Ambiguity, Key, Move, Moves, Policy};
use super::rounds::Context;
use alloc::format;
use alloc::vec::Vec;
use anoa_core::internal::NumberMap;
use anoa_core::internal::{
    Cause, FAULT, Generated, Host, Machine, Mark, Places, REPORT, Raised, Table, UNREAD,
};
use anoa_core::v1::{Actions, Frame, Next, Signal, Source, Splits, Stop};

/// What a split asks of its host. The methods are those of [`Actions`], for the symbol on top of the `frame`.
pub trait Readings: Host + Sized {
    /// Constants, so that rustc compiles only what a grammar needs.
    const MAY_SPLIT: bool;
    const HAS_WORDING: bool = true;

    fn allows(&mut self, _code: usize) -> bool {
        true
    }
    fn set_aside(&mut self, _frame: &mut Frame<Self::Mark>) -> usize {
        0
    }
    fn bring_back(&mut self, _number: usize, _frame: &mut Frame<Self::Mark>) {}
    /// Merges the value that was set aside under `number` into the top one.
    fn merge(&mut self, _number: usize, _merger: usize, _frame: &mut Frame<Self::Mark>) {}
    fn forget(&mut self) {}
    /// As in [`Source`].
    fn put_back(&mut self, _next: Next<Self::Token>, _start: Self::Mark, _end: usize) {}

    /// Ends a split whose stacks have all failed.
    fn leave(machine: &mut Machine<Self>, split: &mut Split<Self>) -> Result<Self::Mark, Stop> {
        split.leave(machine)
    }

    /// Ends a split in which one stack is left, or which has grown too large.
    fn join(machine: &mut Machine<Self>, split: &mut Split<Self>) -> Result<(), Stop> {
        let (cause, start, end) = match split.too_large(machine) {
            Some(complaint) => complaint,
            None => match split.list_moves(machine, Policy::Strict).map(drop) {
                Ok(()) => return split.make_moves(machine),
                Err(ambiguity) => split.complaint(ambiguity, machine),
            },
        };
        machine.stack.raised =
            Some(Raised { signal: Signal::Fail(cause), start, end, outer_start: start }.into());
        Err(Stop::Raised)
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>, const MAY_CHECK: bool> Readings
    for Generated<A, S, MAY_CHECK>
{
    const MAY_SPLIT: bool = A::SPLITS.is_some();
    const HAS_WORDING: bool = A::WORDING.is_detailed || !A::WORDING.labels.is_empty();

    fn allows(&mut self, code: usize) -> bool {
        self.actions.allows(code, &mut self.shared)
    }

    fn set_aside(&mut self, frame: &mut Frame<A::Mark>) -> usize {
        self.actions.set_aside(frame.top)
    }

    fn bring_back(&mut self, number: usize, frame: &mut Frame<A::Mark>) {
        self.actions.bring_back(frame.top, number, false);
    }

    fn merge(&mut self, number: usize, merger: usize, frame: &mut Frame<A::Mark>) {
        self.actions.bring_back(frame.top, number, true);
        self.actions.merge(merger);
    }

    fn forget(&mut self) {
        self.actions.forget();
    }

    fn put_back(&mut self, next: Next<A::Token>, start: A::Mark, end: usize) {
        self.source.put_back(next, start, end);
    }
}

/// It stays with the parser between splits, for the sake of its room.
pub struct Split<H: Host> {
    is_open: bool,
    /// Whether it ends after each token, with the oldest stack.
    pub goes_one_way: bool,
    pub graph: Graph,
    pub tokens: Vec<Waiting<H>>,
    pub(super) moves: Moves,
}

#[derive(Clone, Copy)]
pub struct Extent<M: Mark> {
    pub start: M,
    pub end: M::End,
}

type Waiting<H> = (Next<<H as Host>::Token>, Extent<<H as Host>::Mark>);

/// What is wrong, with its start and end.
type Complaint<M> = (Cause, M, usize);

impl<H: Host> Default for Split<H> {
    fn default() -> Self {
        let (is_open, goes_one_way, graph, tokens, moves) = Default::default();
        Self { is_open, goes_one_way, graph, tokens, moves }
    }
}

pub(super) fn splits_of(table: &impl Table) -> &'static Splits {
    table.outline().splits.expect("only a GLR table splits")
}

/// Runs `work` with the machine's stack as the one from which the split began.
#[inline(always)]
pub(super) fn with_context<H: Readings, T>(
    machine: &mut Machine<H>,
    work: impl FnOnce(&mut Context<H::Table>) -> T,
) -> T {
    work(&mut Context {
        table: machine.table,
        prefers_shifts: false,
        state_below: &mut |below| machine.stack.slots[machine.depth - below].below(),
        allows: &mut |code| machine.host.allows(code),
    })
}

impl<H: Readings> Split<H> {
    /// As [`Machine::advance`], for a parser that may split.
    #[inline(never)]
    pub fn advance(&mut self, machine: &mut Machine<H>) -> Stop {
        loop {
            if !self.is_open {
                match machine.advance() {
                    Stop::Split => self.open(machine),
                    stop => return stop,
                }
            }
            let joined = self.follow(machine).and_then(|()| {
                let joined = H::join(machine, self);
                self.tokens.clear();
                joined
            });
            if let Err(stop) = joined {
                return stop;
            }
        }
    }

    fn open(&mut self, machine: &mut Machine<H>) {
        if machine.kind == UNREAD {
            machine.stack.note_read(machine.table.outline(), machine.top, machine.depth);
        }
        self.is_open = true;
        self.graph.restart(machine.top);
        self.tokens.clear();
    }

    /// `Ok` once the split is to be joined.
    fn follow(&mut self, machine: &mut Machine<H>) -> Result<(), Stop> {
        while self.is_open {
            if machine.kind == UNREAD {
                let Next { kind, token } = machine.host.next(|_| true);
                (machine.kind, machine.token) = match kind {
                    UNREAD => return Err(Stop::Pending),
                    REPORT => return Err(Stop::Called),
                    FAULT => (machine.table.outline().names.len(), None),
                    _ => (kind, token),
                };
            }
            let (graph, kind) = (&mut self.graph, machine.kind);
            let joins = with_context(machine, |context| {
                context.prefers_shifts = self.goes_one_way;
                graph.take(kind, context).then(|| graph.joins(context))
            });
            self.is_open = joins == Some(false) && !self.goes_one_way && !graph.is_too_large();
            if joins.is_none() && graph.is_too_large() {
                break;
            } else if joins.is_none() {
                machine.trace(format_args!("error in each stack"));
                return Err(Stop::SyntaxError);
            }
            machine.trace(format_args!("shift on {} tops", graph.tops.len()));
            let start = machine.host.places().start();
            let end = start.token_end(machine.host.places().end(), &mut machine.stack.history);
            self.tokens.push((Next { kind, token: machine.token.take() }, Extent { start, end }));
            machine.kind = UNREAD;
            machine.stack.calls.shifts += 1;
        }
        Ok(())
    }

    pub fn too_large(&self, machine: &mut Machine<H>) -> Option<Complaint<H::Mark>> {
        self.graph.is_too_large().then(|| {
            let message =
                format!("this has too many readings: the parser's limit is {MOST_PARTS} parts");
            let places = machine.host.places();
            (
                message.into(),
                self.tokens.first().map_or(places.start(), |it| it.1.start),
                places.end(),
            )
        })
    }

    /// As [`Graph::ambiguities`].
    pub fn ambiguities(&self, machine: &Machine<H>) -> Vec<(Ambiguity, bool)> {
        self.graph.ambiguities(splits_of(&machine.table))
    }

    #[cold]
    pub fn complaint(
        &self,
        ambiguity: Ambiguity,
        Machine { table, stack, depth, .. }: &Machine<H>,
    ) -> Complaint<H::Mark> {
        let [below, above] = self.graph.extent(ambiguity, splits_of(table));
        let stacked = stack.slots[depth - below.depth.unwrap_or(0) as usize..*depth].iter();
        let waiting = self.tokens[below.level as usize..above.level as usize].iter();
        let mut starts = stacked.map(|slot| slot.start).chain(waiting.map(|it| it.1.start));
        let start = starts.find(|it| !it.is_none()).unwrap_or(H::Mark::NONE);
        let last = (above.level as usize)
            .checked_sub(1)
            .map_or(stack.last_end, |last| self.tokens[last].1.end);
        let message = self.graph.describe(ambiguity, splits_of(table));
        (message.into(), start, start.end_offset(last, &stack.history))
    }

    /// Those that build the oldest stack.
    pub fn list_moves(
        &mut self,
        machine: &Machine<H>,
        policy: Policy,
    ) -> Result<impl Iterator<Item = Move> + use<'_, H>, Ambiguity> {
        self.graph.list_moves(
            self.graph.tops[0].node,
            splits_of(&machine.table),
            policy,
            &mut self.moves,
        )?;
        Ok(self.moves.list.iter().map(|&(step, _)| step))
    }

    /// Makes the moves that were listed last.
    pub fn make_moves(&mut self, machine: &mut Machine<H>) -> Result<(), Stop> {
        let (table, mut called, mut shifted) = (machine.table, Ok(()), 0);
        let (outline, mut aside, mut indices) = (table.outline(), Vec::new(), NumberMap::default());
        let push = |frame: &mut Frame<H::Mark>, Extent { start, end }, state: u32| {
            frame.push(outline.stack, start)?;
            (frame.stack.last_end, frame.top) = (end, state as usize);
            Ok(())
        };
        let index = |indices: &NumberMap, key: Key| {
            indices.get(key.parts()).expect("it has been set aside")
        };
        let outcome = machine.with_frame(|host, frame| {
            for &(step, state) in &self.moves.list {
                match step {
                    Move::Shift(number) => {
                        let (Next { token, .. }, extent) = &mut self.tokens[number as usize];
                        shifted = number as usize + 1;
                        push(frame, *extent, state)?;
                        host.shift(token.take(), frame);
                    }
                    Move::Reduce(code) if splits_of(&table).predicates.contains(&code) => {
                        frame.reduce_in(&table, code as usize)?
                    }
                    Move::Reduce(code) => {
                        frame.trace(outline.trace, UNREAD, |names, write| {
                            write(format_args!("{}", names.rules[code as usize]))
                        });
                        match host.reduce(code as usize, frame) {
                            Err(Stop::Called) => called = Err(Stop::Called),
                            outcome => outcome?,
                        }
                    }
                    Move::SetAside(key) => {
                        let slot = frame.stack.slots[frame.depth - 1];
                        let extent = Extent { start: slot.start, end: frame.stack.last_end };
                        indices.insert(key.parts(), aside.len());
                        aside.push((host.set_aside(frame), extent));
                        (frame.depth, frame.top, frame.stack.last_end) =
                            (frame.depth - 1, slot.below(), slot.before);
                    }
                    Move::BringBack(key) => {
                        let (value, extent) = aside[index(&indices, key)];
                        push(frame, extent, state)?;
                        host.bring_back(value, frame);
                    }
                    Move::Merge(key, merger) => {
                        host.merge(aside[index(&indices, key)].0, merger as usize, frame)
                    }
                }
            }
            Ok(())
        });
        machine.host.forget();
        if matches!(
            machine.stack.raised.as_deref(),
            Some(Raised { signal: Signal::Accept(()), .. })
        ) {
            for (Next { kind, token }, Extent { start, end }) in &mut self.tokens[shifted..] {
                let end = start.end_offset(*end, &machine.stack.history);
                machine.host.put_back(Next { kind: *kind, token: token.take() }, *start, end);
            }
        }
        outcome.and(called)
    }
}
