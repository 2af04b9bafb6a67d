//! The steps of a stack machine.

use anoa_grammar::{RuleId, Symbol, TerminalId};
use anoa_parser::lr::StateId;

/// A step shows this many symbols of the stack and of the input, which keeps a trace linear.
pub const WINDOW: usize = 20;

#[derive(Default)]
pub struct Trace {
    pub steps: Vec<Step>,
}

pub struct Step {
    /// From the top down; more than a [`WINDOW`] only to show that there is more.
    pub stack: Vec<Slot>,
    /// The index of the next word.
    pub at: usize,
    pub action: Move,
}

/// An LL(1) machine has no states, and an LR machine's first state has no symbol.
pub type Slot = (Option<Symbol>, Option<StateId>);

#[derive(Clone, Copy)]
pub enum Move {
    Shift(StateId),
    Reduce(RuleId),
    Expand(RuleId),
    Match(TerminalId),
    Accept,
    Fail,
}

impl Trace {
    pub fn record(&mut self, downward: impl Iterator<Item = Slot>, at: usize, action: Move) {
        self.steps.push(Step { stack: downward.take(WINDOW + 1).collect(), at, action });
    }
}
