//! A token that no reading can take. The error is reported before any waiting action runs, and then only
//! those run whose symbols stay on the stack for an `error` rule.

use super::graph::Graph;
use super::moves::Policy;
use super::rounds::Context;
use super::split::{Readings, Split, splits_of, with_context};
use crate::simulator::Simulator;
use alloc::vec::Vec;
use anoa_core::internal::{Base, Entry, Machine, Mark, StackAtRead, StackId, Table};
use anoa_core::v1::Stop;

impl<H: Readings> Split<H> {
    /// Whether the syntax error at hand is one of all its stacks. If not, it has taken no token.
    pub fn has_failed(&self) -> bool {
        !self.tokens.is_empty()
    }

    /// Whether any reading could have taken a token of this kind in place of the lookahead.
    pub fn could_shift(&mut self, machine: &mut Machine<H>, kind: usize) -> bool {
        if self.has_failed() {
            return with_context(machine, |context| self.graph.run_round(Some(kind), context));
        }
        let stack = StackAtRead(&mut machine.stack);
        self.graph.restart(stack.state(stack.depth()).0);
        self.graph.run_round(
            Some(kind),
            &mut Context {
                table: machine.table,
                prefers_shifts: false,
                state_below: &mut |below| stack.state(stack.depth() - below).0,
                allows: &mut |code| machine.host.allows(code),
            },
        )
    }

    /// Makes the reductions that need no lookahead, as the plain loop has by the time of an error.
    pub fn stop(&mut self, machine: &mut Machine<H>) {
        with_context(machine, |context| self.graph.stop(context));
    }

    /// Builds the stack from which recovery starts. Gives the start of the tokens that are left over, as
    /// if they had been popped.
    pub fn leave(&mut self, machine: &mut Machine<H>) -> Result<H::Mark, Stop> {
        let node = with_context(machine, |context| self.graph.node_for_recovery(context));
        let mut made = Ok(());
        if let Some(node) = node {
            let mut list = |policy| {
                self.graph.list_moves(node, splits_of(&machine.table), policy, &mut self.moves)
            };
            let _ = list(Policy::Strict).or_else(|_| list(Policy::Guess(None)));
            made = self.make_moves(machine);
        }
        let shifted = node.map_or(0, |node| self.graph.nodes[node as usize].level as usize);
        let start = self.tokens.get(shifted).map_or(H::Mark::NONE, |it| it.1.start);
        self.tokens.clear();

        made.or_else(|stop| if stop == Stop::Called { Ok(()) } else { Err(stop) })?;
        // Recovery reads the slot of the last symbol that has been popped.
        let config = machine.table.outline().stack;
        machine.with_frame(|_, frame| frame.push(config, start))?;
        machine.depth -= 1;
        Ok(start)
    }
}

impl Graph {
    /// The oldest stack below each top, as one of a simulator's on the stack from which the split began.
    #[inline]
    pub fn simulate(&self, simulator: &mut Simulator) -> Vec<StackId> {
        let mut stacks = Vec::new();
        for top in &self.tops {
            let mut stack = simulator.real;
            for edge in Vec::from_iter(self.oldest_stack(top.node)).into_iter().rev() {
                let [below, above] = self.ends(edge);
                let waiting = if below.level == above.level {
                    Entry::EMPTY
                } else {
                    simulator.place(below.level as usize)
                };
                let (below, start) =
                    simulator.pop(stack, below.depth.unwrap_or(0) as usize, waiting);
                stack = simulator.push(Entry { below, state: above.state, start });
            }
            stacks.push(stack);
        }
        stacks
    }
}
