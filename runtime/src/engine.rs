//! The core's machine with GLR, labels and detailed messages.

use crate::glr::{Extent, Readings, Split};
use crate::simulator::{AnyTable, Context, Open, Simulator};
use alloc::boxed::Box;
use alloc::vec::Vec;
use anoa_core::internal::{
    Base, Engine, Feeding, Generated, Host, Machine, Mark, Opener, Places, Pushed, Question,
};
use anoa_core::internal::{Stack, StackAtRead, StackId, kinds_in_order};
use anoa_core::v1::{Actions, Source, Stop};
use anoa_core::{Error, Span};

/// As the core's.
#[inline(always)]
pub fn parse<A: Actions>(
    actions: A,
    shared: A::Shared,
    source: impl Source<A::Token, A::Shared, A::Mark>,
    start: usize,
    yyerror: Option<&mut dyn FnMut(Error)>,
) -> Result<A, Error> {
    let mut machine = Generated::<A, _>::new(actions, shared, source).machine(start);
    machine.run(&mut <Full<_>>::default(), yyerror).map(|()| machine.host.actions)
}

pub type Push<A> = anoa_core::internal::Push<A, Full<Pushed<A>>>;
pub type Feed<A, R> = anoa_core::internal::Feed<A, R, Full<Feeding<A, R>>>;

/// For a parser that is not GLR.
pub struct Unsplit;

impl<H: Readings> Engine<H> for Unsplit {
    #[inline(always)]
    fn advance(&mut self, machine: &mut Machine<H>) -> Stop {
        machine.advance()
    }

    fn explain(&mut self, machine: &mut Machine<H>, error: &mut Error) {
        let rows = machine.table;
        let table = AnyTable::of(&rows);
        let expected = list_expected(table, error, |kind| {
            machine.stack.could_shift(rows, Question::of(kind)) == Some(true)
        });
        if H::HAS_WORDING {
            Stopped::of(machine).explain(table, None, &expected, error);
        }
    }
}

/// Unless its host `MAY_SPLIT`, it acts as `Unsplit`, and rustc compiles none of GLR for it.
pub struct Full<H: Host> {
    split: Option<Box<Split<H>>>,
}

impl<H: Host> Default for Full<H> {
    #[inline(always)]
    fn default() -> Self {
        Self { split: None }
    }
}

impl<H: Readings> Engine<H> for Full<H> {
    #[inline(always)]
    fn advance(&mut self, machine: &mut Machine<H>) -> Stop {
        if const { H::MAY_SPLIT } {
            self.split.get_or_insert_default().advance(machine)
        } else {
            machine.advance()
        }
    }

    fn explain(&mut self, machine: &mut Machine<H>, error: &mut Error) {
        if const { !H::MAY_SPLIT } {
            return Unsplit.explain(machine, error);
        }
        let (has_failed, rows) = (self.has_failed_split(), machine.table);
        let (table, mut split) = (AnyTable::of(&rows), self.split.as_deref_mut());
        let expected = list_expected(table, error, |kind| {
            let verdict =
                if has_failed { None } else { machine.stack.could_shift(rows, Question::of(kind)) };
            verdict
                .unwrap_or_else(|| split.as_mut().is_some_and(|it| it.could_shift(machine, kind)))
        });
        if let Some(split) = split.filter(|_| has_failed) {
            split.stop(machine);
            let mut stopped = Stopped::of(machine);
            for (_, Extent { start, end }) in &split.tokens {
                stopped.waiting.push((*start, start.end_offset(*end, &stopped.stack.history)));
            }
            stopped.explain(
                table,
                Some(&|simulator| split.graph.simulate(simulator)),
                &expected,
                error,
            );
        } else if H::HAS_WORDING {
            Stopped::of(machine).explain(table, None, &expected, error);
        }
    }

    fn has_failed_split(&self) -> bool {
        self.split.as_ref().is_some_and(|split| !split.tokens.is_empty())
    }

    fn leave_split(&mut self, machine: &mut Machine<H>) -> Result<H::Mark, Stop> {
        if const { H::MAY_SPLIT }
            && let Some(split) = self.split.as_mut().filter(|it| it.has_failed())
        {
            return H::leave(machine, split);
        }
        Ok(H::Mark::NONE)
    }
}

/// Gives the kinds that would fit, and adds their names to the `error`.
fn list_expected(
    table: AnyTable,
    error: &mut Error,
    mut fits: impl FnMut(usize) -> bool,
) -> Vec<usize> {
    let mut expected = Vec::new();
    for kind in kinds_in_order(table.outline.names) {
        if fits(kind) {
            expected.push(kind);
            error.0.expected.push(table.outline.names[kind]);
        }
    }
    expected
}

type StacksOfSplit<'a> = dyn Fn(&mut Simulator) -> Vec<StackId> + 'a;

/// A machine's stack as it is, with the places of its symbols.
pub struct Stopped<'a, M: Mark> {
    stack: &'a mut Stack<M>,
    top: usize,
    depth: usize,
    places: &'a mut dyn Places<M>,
    /// The starts and ends of the tokens that wait in a split.
    waiting: Vec<(M, usize)>,
}

impl<'a, M: Mark> Stopped<'a, M> {
    pub fn of(machine: &'a mut Machine<impl Host<Mark = M>>) -> Self {
        let Machine { stack, top, depth, host, .. } = machine;
        Self { stack, top: *top, depth: *depth, places: host.places(), waiting: Vec::new() }
    }

    /// Adds the labels of what was `expected`, and the opener. With a `split`, the error is that of its stacks.
    fn explain(
        &mut self,
        table: AnyTable,
        split: Option<&StacksOfSplit>,
        expected: &[usize],
        error: &mut Error,
    ) {
        if split.is_none() {
            let at_read = &mut StackAtRead(self.stack);
            let mut simulator = Simulator::new(table, at_read);
            let stack = simulator.real;
            error.0.labelled = simulator.labelled(&[stack], expected);
        }
        let mut simulator = Simulator::new(table, self);
        let mut stacks = Vec::from([simulator.real]);
        if let Some(stacks_of) = split {
            stacks = stacks_of(&mut simulator);
            error.0.labelled = simulator.labelled(&stacks, expected);
        }
        if table.outline.wording.is_detailed {
            let blamed = stacks.iter().find_map(|&stack| simulator.blamed_opener(stack, expected));
            error.0.opener =
                blamed.and_then(|(open, is_expected)| self.opener(table, open, is_expected));
        }
    }

    pub fn opener(&mut self, table: AnyTable, open: Open, is_expected: bool) -> Option<Opener> {
        let (start, end) = self.extent(open.place as usize)?;
        let span = Span { start: start.offset(), end };
        open.for_message(table.outline, span, self.places.locate(start), is_expected)
    }

    fn extent(&self, place: usize) -> Option<(M, usize)> {
        match place.checked_sub(self.depth) {
            Some(at) => self.waiting.get(at).copied(),
            None => Some(self.stack.symbol(place, self.depth)),
        }
    }
}

impl<M: Mark> Base for Stopped<'_, M> {
    fn depth(&self) -> usize {
        self.depth
    }

    fn state(&self, depth: usize) -> (usize, bool) {
        self.stack.state_above(depth, self.top, self.depth)
    }
}

impl<M: Mark> Context for Stopped<'_, M> {
    /// An indent has no text, and so starts no line.
    fn indentation(&mut self, place: usize) -> Option<u32> {
        let (start, end) = self.extent(place)?;
        self.places.indentation(start).filter(|_| end > start.offset())
    }
}

impl<M: Mark> Context for StackAtRead<'_, M> {}
