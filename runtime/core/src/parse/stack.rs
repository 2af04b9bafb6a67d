//! The stack of states and spans.
//!
//! The top state is kept in a register, so a slot holds the state *below* its symbol. A reduction
//! then writes nothing at all, unless its rule is empty: the slot of the rule's first symbol already
//! has the right state and the right start. That also means that the stack as it was when the
//! lookahead was read can be had back after an error, which is what makes `expected()` exact.

use super::machine::Stop;
use super::recovery::ParserCalls;
use super::table::{Outline, Table};
use super::walker::Entry;
use super::{Tables, Values};
use crate::Span;
use crate::error::Cause;
use crate::map::NumberMap;
use crate::mark::Mark;
use crate::signal::{Reports, Signal};
use crate::source::UNREAD;
use crate::trace::{self, Switch};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Arguments;
use core::ops::Range;

#[derive(Clone, Copy)]
pub struct Slot<M: Mark> {
    /// The state below, in the low half. The high half is set while the [`Stack::verdicts`] for the
    /// stack up to here were made on these very states; a push clears it with the same store.
    below: u64,
    /// The end of the last token before the symbol.
    pub before: M::End,
    pub start: M,
}

impl<M: Mark> Slot<M> {
    #[inline(always)]
    fn unused() -> Self {
        Self { below: 0, before: M::End::default(), start: M::NONE }
    }

    #[inline(always)]
    pub fn below(&self) -> usize {
        self.below as u32 as usize
    }

    /// Says whether the slot was marked already.
    pub fn mark(&mut self) -> bool {
        let was_marked = self.below >> 32 != 0;
        self.below |= 1 << 32;
        was_marked
    }
}

pub struct Stack<M: Mark> {
    /// As many as have ever been needed; those above the depth are stale.
    pub slots: Vec<Slot<M>>,
    pub last_end: M::End,
    pub history: M::History,
    /// The stack as it was when the lookahead was read: the first `intact` slots, then the `saved`
    /// states in reverse, then `top_at_read`.
    pub intact: usize,
    pub saved: Vec<usize>,
    pub top_at_read: usize,
    /// How many empty symbols were on top then. Only labels need this.
    pub empty_at_read: usize,
    pub trace: Switch,
    /// Room for `could_shift`.
    pub scratch: Vec<Entry>,
    /// Whether a token can be shifted, by depth, top state and kind: an index of `VERDICTS`.
    pub verdicts: NumberMap,
    /// The slots whose symbols have a type and yet no value, in order. Only a tree's actions meet any.
    pub holes: Vec<usize>,
    pub calls: ParserCalls,
    /// In a box, since setting up and dropping a stack is much of a short input's time.
    pub raised: Option<Box<Raised<M>>>,
    /// What `yyreport!` has been given, with its start and end.
    pub reports: Vec<(Cause, M, usize)>,
}

/// How an action has ended early.
pub struct Raised<M> {
    pub signal: Signal,
    /// The start and end of the action's own rule, which may be part of the one being reduced.
    pub start: M,
    pub end: usize,
    /// The start of the rule that is being reduced.
    pub outer_start: M,
}

impl<M: Mark> Default for Stack<M> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            last_end: M::End::default(),
            history: M::History::default(),
            intact: 0,
            saved: Vec::new(),
            top_at_read: 0,
            empty_at_read: 0,
            trace: Switch::default(),
            scratch: Vec::new(),
            holes: Vec::new(),
            reports: Vec::new(),
            verdicts: NumberMap::default(),
            calls: ParserCalls::new(),
            raised: None,
        }
    }
}

impl<M: Mark> Stack<M> {
    #[inline(always)]
    pub fn note_read(&mut self, outline: &Outline, top: usize, depth: usize) {
        if !outline.wording.labels.is_empty() || !outline.hints.state_names.is_empty() {
            self.empty_at_read =
                self.slots[..depth].iter().rev().take_while(|it| it.start.is_none()).count();
        }
        (self.top_at_read, self.intact) = (top, depth);
        self.saved.clear();
    }

    /// The span of the symbol at `index`, on a stack of this `depth`.
    pub fn symbol(&self, index: usize, depth: usize) -> (M, usize) {
        self.extent(index..index + 1, depth)
    }

    /// The state above the first `count` symbols of a stack of this `depth`, and whether the last of them is empty.
    #[inline]
    pub fn state_above(&self, count: usize, top: usize, depth: usize) -> (usize, bool) {
        let state = if count == depth { top } else { self.slots[count].below() };
        (state, count > 0 && self.slots[count - 1].start.is_none())
    }

    /// The offset at which the last token that was shifted ends.
    pub fn last_offset(&self) -> usize {
        M::NONE.end_offset(self.last_end, &self.history)
    }

    /// Before the slot at `depth` is overwritten.
    #[inline(never)]
    fn save_from(&mut self, depth: usize) {
        while self.intact > depth {
            self.intact -= 1;
            self.saved.push(self.slots[self.intact].below());
        }
    }

    /// Gives the first of the new slots.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, most: usize) -> Option<&mut Slot<M>> {
        const FIRST_SIZE: usize = 16;
        if self.slots.is_empty() && most >= FIRST_SIZE {
            self.slots = alloc::vec![Slot::unused(); FIRST_SIZE];
            return self.slots.first_mut();
        }
        let (len, wanted) = (self.slots.len(), (self.slots.len() * 2).max(FIRST_SIZE).min(most));
        self.slots.reserve_exact(wanted.checked_sub(len)?);
        self.slots.resize(wanted, Slot::unused());
        self.slots.get_mut(len)
    }

    /// The start of the first of these symbols that is not empty.
    #[inline]
    fn first_start(&self, from: usize, to: usize) -> M {
        self.slots[from..to]
            .iter()
            .map(|slot| slot.start)
            .find(|start| !start.is_none())
            .unwrap_or(M::NONE)
    }

    /// The start and end of these symbols, on a stack of this `depth`.
    #[inline(always)]
    fn extent(&self, symbols: Range<usize>, depth: usize) -> (M, usize) {
        let end = if symbols.end < depth { self.slots[symbols.end].before } else { self.last_end };
        let start = self.first_start(symbols.start, symbols.end);
        (start, start.end_offset(end, &self.history))
    }

    /// The start and end of an error of the action for the symbols `own`, on a stack of this `depth`.
    /// A `span` is taken to be in the source of the symbol that has it, or that it starts with, or else of the rule.
    fn place(&self, span: Option<Span>, own: Range<usize>, depth: usize) -> (M, usize) {
        const DEEPEST: usize = 200;
        let (start, end) = self.extent(own, depth);
        let Some(span) = span else { return (start, end) };
        let symbols = (0..depth)
            .rev()
            .take(DEEPEST)
            .filter(|&at| self.slots[at].start.offset() == span.start);
        let known = symbols
            .map(|at| self.symbol(at, depth))
            .min_by_key(|&(_, end)| end != span.end)
            .map(|it| it.0);
        (known.unwrap_or(start.moved_to(span.start)), span.end.max(span.start))
    }

    #[cold]
    #[inline(never)]
    fn raise(&mut self, signal: Signal, own: Range<usize>, outer: Range<usize>) {
        let (signal, span) = signal.without_span();
        let (start, end) = self.place(span, own, outer.end);
        let outer_start = self.first_start(outer.start, outer.end);
        self.raised = Some(Box::new(Raised { signal, start, end, outer_start }));
    }
}

/// What a stack holds. A constant wherever it is passed.
#[derive(Clone, Copy)]
pub struct StackConfig {
    pub spans: bool,
    pub most_symbols: usize,
}

impl StackConfig {
    #[inline(always)]
    pub const fn of<V: Values>() -> Self {
        Self { spans: V::KEEPS_SPANS, most_symbols: V::MAX_DEPTH }
    }
}

/// The stack with the two numbers that change all the time. Its methods are all inlined, so that
/// those two stay in registers.
pub struct Frame<'a, M: Mark> {
    pub stack: &'a mut Stack<M>,
    pub top: usize,
    pub depth: usize,
}

impl<M: Mark> Frame<'_, M> {
    /// Opens the slot of a new symbol.
    #[inline(always)]
    pub fn push(&mut self, config: StackConfig, start: M) -> Result<(), Stop> {
        let before = self.stack.last_end;
        let slot = match self.stack.slots.get_mut(self.depth) {
            Some(slot) => slot,
            None => self.stack.grow(config.most_symbols).ok_or(Stop::TooDeep)?,
        };
        slot.below = self.top as u64;
        if config.spans {
            (slot.before, slot.start) = (before, start);
        }
        self.depth += 1;
        Ok(())
    }

    /// Makes the token from `start` to `end` the last one.
    #[inline(always)]
    pub fn pass_token(&mut self, start: M, end: usize) {
        let Stack { slots, last_end, history, .. } = &mut *self.stack;
        *last_end = start.token_end(end, history);
        let symbols = slots.iter().take(self.depth).map(|slot| (slot.start, slot.before));
        M::shorten(history, symbols);
    }

    /// Before an empty rule is reduced that is to lie at `start`, as a token without any text would.
    #[inline(always)]
    pub(super) fn open_empty(&mut self, start: M) -> (usize, M::End, M) {
        let before = self.stack.last_end;
        self.pass_token(start, start.offset());
        (self.depth, before, start)
    }

    #[inline(always)]
    pub(super) fn close_empty(&mut self, (depth, before, start): (usize, M::End, M)) {
        match self.stack.slots[..self.depth].get_mut(depth) {
            Some(slot) if slot.start.is_none() => (slot.before, slot.start) = (before, start),
            Some(slot) => slot.before = before,
            None => self.stack.last_end = before,
        }
    }

    /// Whether the symbol so many places down, with the top one as 1, has the value that its type calls for.
    #[inline(always)]
    pub fn has_value(&self, down: usize) -> bool {
        let holes = &self.stack.holes;
        holes.is_empty() || holes.binary_search(&(self.depth - down)).is_err()
    }

    /// The value of that symbol, if it has one.
    #[inline(never)]
    pub fn pop_if_any<T>(&self, down: usize, values: &mut Vec<T>) -> Option<T> {
        if self.has_value(down) { values.pop() } else { None }
    }

    /// Makes one symbol of the top `len`, and gives the state below it.
    #[inline(always)]
    pub fn join(&mut self, config: StackConfig, len: usize) -> Result<usize, Stop> {
        if len == 0 {
            if self.depth < self.stack.intact {
                self.stack.save_from(self.depth);
            }
            self.push(config, M::NONE)?;
            return Ok(self.top);
        }
        let first = self.depth - len;
        let slot = self.stack.slots[first];
        if config.spans && len > 1 && slot.start.is_none() {
            self.stack.slots[first].start = self.stack.first_start(first, self.depth);
        }
        self.depth = first + 1;
        Ok(slot.below())
    }

    #[inline(always)]
    pub fn reduce<T: Tables>(&mut self, len: usize, column: usize) -> Result<(), Stop> {
        self.top = T::goto(self.join(StackConfig::of::<T>(), len)?, column);
        Ok(())
    }

    #[inline(always)]
    pub fn reduce_by<T: Tables>(&mut self, code: usize) -> Result<(), Stop> {
        let (len, column) = T::shape(code);
        self.reduce::<T>(len, column)
    }

    /// As [`Self::reduce_by`], in any table.
    #[inline]
    pub fn reduce_in(&mut self, table: &impl Table, code: usize) -> Result<(), Stop> {
        let (len, column) = table.shape(code);
        self.top = table.goto(self.join(table.outline().stack, len)?, column);
        Ok(())
    }

    /// For large grammars: one copy of [`Self::reduce`] for all their rules.
    #[inline(never)]
    pub fn reduce_apart<T: Tables>(&mut self, len: usize, column: usize) -> Result<(), Stop> {
        self.reduce::<T>(len, column)
    }

    /// The span of the symbols `from..to` among the top `len`.
    #[inline(always)]
    pub fn span(&self, len: usize, from: usize, to: usize) -> Span {
        let first = self.depth - len;
        let (start, end) = self.stack.extent(first + from..first + to, self.depth);
        Span { start: start.offset().min(end), end }
    }

    /// As [`Self::reduce_apart`].
    #[inline(never)]
    pub fn span_apart(&self, len: usize, from: usize, to: usize) -> Span {
        self.span(len, from, to)
    }

    /// For `@$ = span`: gives that to the symbols `from..to` among the top `len`, which are at least one.
    #[inline]
    pub fn set_span(&mut self, len: usize, from: usize, to: usize, span: Span) {
        let (first, stack) = (self.depth - len, &mut *self.stack);
        let (start, end) = stack.place(Some(span), first + from..first + to, self.depth);
        stack.slots[first + from].start = start;
        let own = if first + to < self.depth {
            &mut stack.slots[first + to].before
        } else {
            &mut stack.last_end
        };
        *own = M::moved_end(*own, end);
    }

    /// For what the action of a `part` of the top `seen` symbols has given to `yyreport!`.
    #[inline(always)]
    pub fn report(&mut self, reports: Reports, seen: usize, part: Range<usize>) {
        let first = self.depth - seen;
        for (span, cause) in reports.0 {
            let (start, end) =
                self.stack.place(span, first + part.start..first + part.end, self.depth);
            self.stack.reports.push((cause, start, end));
        }
    }

    /// Writes a step of an LR parser whose lookahead has this `kind`, if it is traced.
    #[inline(always)]
    pub fn trace(
        &mut self,
        names: Option<&trace::Trace>,
        kind: usize,
        step: impl FnOnce(&trace::Trace, &dyn Fn(Arguments)),
    ) {
        if let Some(names) = names
            && self.stack.trace.is_on()
        {
            let state =
                |at: usize| if at == self.depth { self.top } else { self.stack.slots[at].below() };
            let (stack, input) =
                (names.stack(self.depth, &state), names.token((kind != UNREAD).then_some(kind)));
            step(names, &|action| trace::write(&stack, input, action));
        }
    }

    /// Stops the loop if there is something to report.
    #[inline(always)]
    pub fn reported(&self) -> Result<(), Stop> {
        if self.stack.reports.is_empty() { Ok(()) } else { Err(Stop::Called) }
    }

    #[inline(always)]
    pub fn calls(&mut self) -> &mut ParserCalls {
        &mut self.stack.calls
    }

    /// For an action that raised `signal`: its place is that of the top `seen` symbols, and it has
    /// taken the values of the top `popped`.
    #[inline(always)]
    pub fn raise(&mut self, signal: Signal, seen: usize, popped: usize) -> Stop {
        self.raise_within(signal, seen, 0..seen, popped)
    }

    /// As [`Self::raise`], for the action of an inline rule or a group, which has only a `part` of
    /// the `seen` symbols.
    #[inline(always)]
    pub fn raise_within(
        &mut self,
        signal: Signal,
        seen: usize,
        part: Range<usize>,
        popped: usize,
    ) -> Stop {
        let first = self.depth - seen;
        self.stack.raise(signal, first + part.start..first + part.end, first..self.depth);
        if popped > 0 {
            self.depth -= popped;
            self.top = self.stack.slots[self.depth].below();
        }
        Stop::Raised
    }
}
