//! The host of a tree that has left the fast path. It lists the parser's moves, and runs the actions that can run.
//!
//! A symbol with a type and no value is a *hole*: an inserted token, or one whose value an action took before a plan
//! went back. An action that needs such a value is passed over, and leaves a hole itself.

use super::errors::Errors;
use crate::repair::{Module, Move, Moves, Origin, Tape, Token, View};
use crate::simulator::{AnyTable, Simulator};
use alloc::boxed::Box;
use alloc::vec::Vec;
use anoa_core::internal::NumberMap;
use anoa_core::internal::{
    ABORTED, ACCEPTING, DroppedApart, ERROR, Entry, Host, Question, Raised, Slot, Table,
};
use anoa_core::internal::{error_at, too_deep};
use anoa_core::v1::{Frame, Next, Signal, Stop};

pub struct Logger<'a> {
    pub tape: Tape<'a, usize>,
    pub table: AnyTable<'a>,
    pub moves: Moves,
    /// Not while a split makes the moves of all readings that are merged.
    pub is_logging: bool,
    pub errors: DroppedApart<Errors>,
    /// Until an action ends the parse.
    pub runs_actions: bool,
    /// `None` once it has been passed.
    most_depth: Option<usize>,
    /// The end of the last lexeme that was shifted.
    pub last_end: usize,
    /// The reductions that a plan has gone back over, each with that end. No action runs twice for the same text.
    pub undone: NumberMap,
    /// The offset at which the text goes on after the last error and its repair.
    pub resume: Option<usize>,
    /// The offsets of the ambiguities that have been reported.
    pub ambiguous: NumberMap,
    /// Until the tape has passed so many tokens, it checks the lookahead also without actions.
    pub checks_until: usize,
    pub always_checks: bool,
    pub replay: Option<Replay>,
}

/// What the fast path has done already. Its moves are made again without their actions.
pub struct Replay {
    pub moves: usize,
    /// Its stack, whose spans an action may have set.
    pub slots: Vec<Slot<usize>>,
    pub last_end: usize,
    pub raised: Option<Box<Raised<usize>>>,
    pub wants_clear: bool,
}

impl<'a> Logger<'a> {
    pub fn new(module: &'a mut dyn Module<usize>, table: AnyTable<'a>, most_depth: usize) -> Self {
        let (runs_actions, most_depth) = (module.has_actions(), Some(most_depth));
        let tape = Tape::new(module, table.outline.names.len(), true);
        let (moves, errors, last_end, undone, resume, ambiguous, checks_until, replay) =
            Default::default();
        Self {
            tape,
            table,
            moves,
            is_logging: true,
            errors,
            runs_actions,
            most_depth,
            last_end,
            undone,
            resume,
            ambiguous,
            checks_until,
            always_checks: false,
            replay,
        }
    }

    pub fn log(&mut self, step: Move) {
        if self.is_logging {
            self.moves.push(step);
        }
    }

    pub fn log_token(&mut self, token: Option<Token>) {
        let Token { kind, origin, deleted } = token.expect("a tape gives a token with each kind");
        if deleted > 0 {
            self.log(Move::Delete(deleted));
        }
        self.log(match origin {
            Origin::Lexeme(index) => Move::Shift(index as u32),
            Origin::Offside => Move::Layout(kind as u32),
            Origin::Repair => Move::Insert(kind as u32),
        })
    }

    /// Says whether the last move was one of the fast path's. If it was its last, all is then as that left it.
    fn is_replayed(&mut self, frame: &mut Frame<usize>) -> bool {
        let Some(replay) = self.replay.take_if(|it| it.moves == self.moves.len()) else {
            return self.replay.is_some();
        };
        frame.stack.slots[..replay.slots.len()].copy_from_slice(&replay.slots);
        (frame.stack.last_end, frame.stack.calls.wants_clear) =
            (replay.last_end, replay.wants_clear);
        if let Some(raised) = replay.raised {
            self.note_signal(*raised, frame);
        }
        true
    }

    /// Notes that the top symbol lacks its value, if it has a type.
    pub fn leave_hole(&mut self, frame: &mut Frame<usize>) {
        if self.tape.reader.module.has_value(frame.top) != Some(false) {
            frame.stack.holes.push(frame.depth - 1);
        }
    }

    /// Drops the values of the top `len` symbols.
    pub fn drop_values(&mut self, len: usize, frame: &mut Frame<usize>) {
        for at in (frame.depth - len..frame.depth).rev() {
            if frame.stack.holes.pop_if(|hole| *hole == at).is_none() && self.runs_actions {
                self.tape
                    .reader
                    .module
                    .discard(frame.stack.state_above(at + 1, frame.top, frame.depth).0);
            }
        }
    }

    fn lacks_value(&mut self, code: usize, len: usize, frame: &mut Frame<usize>) -> bool {
        let Some(&last) = frame.stack.holes.last() else { return false };
        match self.tape.reader.module.needs(code) {
            Some(needed) => needed.iter().any(|&down| !frame.has_value(down as usize)),
            None => {
                last + if len > 0 { len } else { self.symbols_before(code, frame) } >= frame.depth
            }
        }
    }

    /// How many symbols of its rule stand before an empty one, which may be a mid-rule action that reads them. A module
    /// of revision 2 does not say, but the shortest way on shows where the rule begins.
    fn symbols_before(&mut self, code: usize, frame: &mut Frame<usize>) -> usize {
        let view = &mut View::new(&mut self.tape, frame.stack, frame.top, frame.depth);
        let mut walker = Simulator::new(self.table, view);
        let real = walker.real;
        let mut stack = walker.reduce_by(real, code);
        let own = stack;
        for _ in 0..1000 {
            let Some(&[len, column]) =
                self.table.outline.hints.completions.get(walker.state(stack))
            else {
                break;
            };
            let mut begin = None;
            let mut is_above = |below| below >= own || begin.replace(below).is_some();
            if len > 0 {
                stack = walker.reduce(stack, (len as usize, column as usize), 1);
                is_above(walker.entry(stack).below);
            } else if let Ok((below, state)) =
                walker.reduce_while(stack, column as usize, |it, _, top| {
                    is_above(it.entry(top).below)
                })
            {
                stack = walker.push(Entry { below, state: state as u32, start: Entry::INSERTED });
            }
            if let Some(below) = begin {
                return (real - below) as usize;
            }
        }
        frame.depth
    }

    /// The action that made the top symbol has ended early. The later ones run only where `parse_recovering` could go on too.
    fn note_signal(
        &mut self,
        Raised { signal, start, end, .. }: Raised<usize>,
        frame: &mut Frame<usize>,
    ) {
        self.leave_hole(frame);
        self.runs_actions =
            matches!(signal, Signal::Report(_)) && self.table.outline.hints.has_error_rules;
        let cause = match signal {
            Signal::Accept(()) => return self.errors.is_accepted = true,
            Signal::Report(cause) | Signal::Fail(cause) => cause,
            _ => ABORTED.into(),
        };
        let error = error_at(cause, start, end, &mut self.tape);
        if self.runs_actions {
            self.errors.add(error, self.moves.len())
        } else {
            self.errors.add_lasting(error)
        }
    }

    fn check_depth(&mut self, depth: usize) {
        if let Some(most) = self.most_depth.take_if(|most| depth > *most) {
            self.errors.add_lasting(too_deep(most, &mut self.tape));
            self.runs_actions = false;
        }
    }

    fn run_action(&mut self, code: usize, frame: &mut Frame<usize>) -> Result<(), Stop> {
        let (len, depth) = (self.table.shape(code).0, frame.depth);
        if self.undone.get([self.last_end, code, 0]).is_some() || self.lacks_value(code, len, frame)
        {
            self.drop_values(len, frame);
            frame.reduce_in(&self.table, code)?;
            self.leave_hole(frame);
            return Ok(());
        }
        let outcome = self.tape.reader.module.reduce(code, frame);
        while frame.stack.holes.pop_if(|hole| *hole >= depth - len).is_some() {}
        self.errors.take_reports(frame.stack, &mut self.tape, self.moves.len());
        if let Err(Stop::Raised | Stop::TooDeep) = outcome {
            // The symbols that it has popped are still in their slots.
            frame.depth = depth;
            frame.reduce_in(&self.table, code)?;
            if let Some(raised) = frame.stack.raised.take() {
                self.note_signal(*raised, frame);
            }
        }
        Ok(())
    }
}

impl<'a> Host for Logger<'a> {
    type Table = AnyTable<'a>;
    type Token = Token;
    type Mark = usize;
    type Places = Tape<'a, usize>;

    fn places(&mut self) -> &mut Self::Places {
        &mut self.tape
    }

    fn next(&mut self, mut expects: impl FnMut(Question) -> bool) -> Next<Token> {
        self.tape.read(&mut expects)
    }

    fn shift(&mut self, token: Option<Token>, frame: &mut Frame<usize>) {
        self.log_token(token);
        if let Some(Token { origin: Origin::Lexeme(index), .. }) = token {
            self.last_end = self.tape.at(index).end();
        }
        if self.is_replayed(frame) {
            return;
        }
        self.check_depth(frame.depth);
        let module = &mut *self.tape.reader.module;
        let (is_there, kind) = match token.filter(|_| self.runs_actions) {
            Some(Token { origin: Origin::Lexeme(index), kind, .. }) => {
                (module.shift(index as u32), kind)
            }
            Some(Token { origin: Origin::Repair, kind, .. }) => (module.shift_inserted(kind), kind),
            Some(Token { kind, .. }) => (false, kind),
            None => return,
        };
        if !is_there
            && module.has_value(frame.top).unwrap_or_else(|| kind > ERROR && !module.is_bare(kind))
        {
            frame.stack.holes.push(frame.depth - 1);
        }
    }

    fn reduce(&mut self, code: usize, frame: &mut Frame<usize>) -> Result<(), Stop> {
        match code {
            0 => return Err(Stop::SyntaxError),
            ACCEPTING => return Err(Stop::Accept),
            _ if self.table.outline.splits.is_some_and(|it| it.stops_at(code)) => {
                return Err(Stop::Split);
            }
            _ => self.log(Move::Reduce(code as u32)),
        }
        if self.runs_actions && self.replay.is_none() {
            self.run_action(code, frame)?;
        } else {
            frame.reduce_in(&self.table, code)?;
            self.is_replayed(frame);
        }
        self.check_depth(frame.depth);
        if frame.stack.calls.wants_clear { Err(Stop::Called) } else { Ok(()) }
    }

    fn discard(&mut self, _: usize) {
        unreachable!("a tree does not recover through `error`")
    }

    fn checks_lookahead(&self) -> bool {
        (self.runs_actions || self.always_checks || self.tape.passed <= self.checks_until)
            && self.replay.is_none()
    }
}
