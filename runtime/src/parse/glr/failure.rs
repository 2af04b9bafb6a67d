//! A token that no reading can take. The error is reported before any waiting action runs, and then only
//! those run whose symbols stay on the stack for an `error` rule.

use super::Splits;
use super::graph::Graph;
use super::moves::Policy;
use super::rounds::Context;
use super::running::Extent;
use crate::Error;
use crate::mark::Mark;
use crate::parse::Actions;
use crate::parse::machine::{Machine, Stop};
use crate::parse::repair::Cursor;
use crate::parse::simulator::{Entry, Simulator, StackId, Surroundings};
use crate::parse::stack::{Frame, StackConfig};
use crate::parse::syntax_error::{StackAtRead, Stopped};
use crate::parse::table::Compiled;
use crate::source::Source;
use alloc::vec::Vec;

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Machine<A, S> {
    /// The kinds of token that could have been the lookahead, where there is one stack.
    pub(in crate::parse) fn expected_in_any_reading(&mut self) -> Vec<usize> {
        let (stack, graph) = (StackAtRead(&self.stack), &mut Graph::default());
        graph.restart(stack.state(stack.depth()).0);
        graph.stop(&mut Context {
            table: &Compiled::<A>::TABLE,
            state_below: &mut |below| stack.state(stack.depth() - below).0,
            allows: &mut |code| self.actions.allows(code, &mut self.shared),
        })
    }

    /// Fills in what the readings have expected, and says whether the error is that of a split.
    pub(in crate::parse) fn explain_failed_split(&mut self, error: &mut Error) -> bool {
        let Some(split) = self.split.take_if(|split| split.expected.is_some()) else {
            return false;
        };
        let (graph, expected) = (&split.graph, split.expected.as_deref().unwrap_or_default());
        let (table, starts) =
            (Compiled::<A>::TABLE, Vec::from_iter(split.tokens.iter().map(|it| it.1.start)));
        let mut stopped = Stopped(self, &starts);
        let mut simulator = Simulator::new(&table, &mut stopped);
        let stacks =
            Vec::from_iter(graph.tops.iter().map(|top| {
                graph.simulate(top.node, Cursor::new(simulator.real, 0), &mut simulator)
            }));
        error.0.expected = expected.iter().map(|&kind| A::NAMES[kind]).collect();
        error.0.labelled = simulator.labelled(&stacks, expected);
        let blamed = stacks.iter().find_map(|&stack| simulator.blamed_opener(stack, expected));
        if let Some((open, is_expected)) = blamed.filter(|_| A::WORDING.is_detailed) {
            let place = simulator.entry(open.stack).start as usize;
            error.0.opener = match place.checked_sub(self.depth).and_then(|at| split.tokens.get(at))
            {
                Some(&(_, Extent { start, end })) => self.opener_at(
                    open,
                    start,
                    start.end_offset(end, &self.stack.history),
                    is_expected,
                ),
                None if open.stack as usize <= self.depth => self.opener(open, is_expected),
                None => None,
            };
        }
        self.split = Some(split);
        true
    }

    /// Builds the stack from which recovery starts. Gives the start of the tokens that are left over, as
    /// if they had been popped.
    pub(in crate::parse) fn leave_failed_split(
        &mut self,
        splits: &Splits,
    ) -> Result<A::Mark, Stop> {
        let Some(mut split) = self.split.take_if(|split| split.expected.take().is_some()) else {
            return Ok(A::Mark::NONE);
        };
        let node = split.graph.node_for_recovery(&mut Context {
            table: &Compiled::<A>::TABLE,
            state_below: &mut |below| self.stack.slots[self.depth - below].below(),
            allows: &mut |code| self.actions.allows(code, &mut self.shared),
        });
        let mut made = Ok(());
        if let Some(node) = node {
            let mut list = |policy| split.graph.list_moves(node, splits, policy, &mut split.moves);
            let _ = list(Policy::Strict).or_else(|_| list(Policy::Guess(None)));
            made = self.make_moves(&mut split, splits);
        }
        let shifted = node.map_or(0, |node| split.graph.nodes[node as usize].level as usize);
        let start = split.tokens.get(shifted).map_or(A::Mark::NONE, |it| it.1.start);
        split.tokens.clear();
        self.split = Some(split);

        made.or_else(|stop| if stop == Stop::Called { Ok(()) } else { Err(stop) })?;
        // Recovery reads the slot of the last symbol that has been popped.
        Frame { stack: &mut self.stack, top: self.top, depth: self.depth }
            .push(StackConfig::of::<A>(), start)?;
        Ok(start)
    }
}

impl Graph {
    /// The oldest stack below a node, as one of a simulator's. `first` is where the split has begun.
    pub(super) fn simulate(&self, top: u32, first: Cursor, simulator: &mut Simulator) -> StackId {
        let mut stack = first.stack;
        for edge in Vec::from_iter(self.oldest_stack(top)).into_iter().rev() {
            let [below, above] = self.ends(edge);
            let waiting = match below.level == above.level {
                true => Entry::EMPTY,
                false => simulator.place(first.at + below.level as usize),
            };
            let (below, start) = simulator.pop(stack, below.depth.unwrap_or(0) as usize, waiting);
            stack = simulator.push(Entry { below, state: above.state, start });
        }
        stack
    }
}
