//! What a parse has done so far, for a planner that may go back.

use super::{Cursor, Plan};
use crate::simulator::Simulator;
use alloc::vec::Vec;
use anoa_core::internal::{Entry, StackId, Step, Table};

/// The moves of a parser. A token of the tape that none of them shifts has been deleted.
#[derive(Clone, Copy)]
pub enum Move {
    /// With the token's index on the tape.
    Shift(u32),
    /// With its kind.
    Insert(u32),
    Reduce(u32),
}

/// The parser as it was when it asked for a token, before any edits there.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub stack: StackId,
    pub moves: u32,
}

/// It follows the moves only when there is an error to plan for, on stacks that it keeps for the next one.
#[derive(Default)]
pub struct Past {
    /// Those of the simulator, between two errors.
    pub entries: Vec<Entry>,
    /// One for each token.
    pub checkpoints: Vec<Checkpoint>,
    /// The tokens that start a line where people would not have put it.
    pub misfits: Vec<usize>,
    /// Those that have been carried out, in order.
    pub plans: Vec<Plan>,
}

impl Past {
    /// Follows the `moves` from the last checkpoint on. Gives the cursor at the token `at`, which none has shifted.
    pub fn catch_up(&mut self, simulator: &mut Simulator, moves: &[Move], at: usize) -> Cursor {
        let mut last = self.checkpoints.pop().unwrap_or(Checkpoint { stack: 0, moves: 0 });
        let (mut cursor, mut stack) = (Cursor::new(last.stack, self.checkpoints.len()), last.stack);
        let (mut kept, mut has_shifted) = (simulator.entries.len(), true);
        for index in last.moves as usize..=moves.len() {
            // The reductions that need no lookahead belong to the token before.
            if has_shifted
                && (simulator.state(stack) >= simulator.outline.eager || index == moves.len())
            {
                (last, kept, has_shifted) =
                    (Checkpoint { stack, moves: index as u32 }, simulator.entries.len(), false);
                self.checkpoints.resize(cursor.at + 1, last);
            }
            let next = moves.get(index).copied().unwrap_or(Move::Shift(at as u32));
            while matches!(next, Move::Shift(token) if cursor.at < token as usize) {
                simulator.delete(&mut cursor);
                self.checkpoints.push(last);
            }
            let (kind, start) = match next {
                _ if index == moves.len() => break,
                Move::Reduce(code) => {
                    let shape = simulator.table.shape(code as usize);
                    stack = simulator.reduce(stack, shape, kept);
                    continue;
                }
                Move::Insert(kind) => {
                    (kind as usize, simulator.place_of_insertion(&mut cursor, stack, kind as usize))
                }
                Move::Shift(token) => {
                    let kind =
                        simulator.base.kind(token as usize).expect("the tape has what was shifted");
                    let (place, fits) = simulator.pass(&mut cursor, stack, kind);
                    if !fits {
                        self.misfits.push(token as usize);
                    }
                    (kind, place)
                }
            };
            let state = match (simulator.step(stack, kind), simulator.outline.splits) {
                (Step::Shift(state), _) => state as u32,
                (Step::Split, Some(splits)) => splits.choices(simulator.state(stack), kind)[0],
                _ => unreachable!("the parser has shifted this"),
            };
            (stack, has_shifted) = (simulator.push(Entry { below: stack, state, start }), true);
        }
        cursor.stack = last.stack;
        cursor
    }

    /// The plan whose edits have passed over the token `at`, so that no other can start there.
    pub fn plan_around(&self, at: usize) -> Option<&Plan> {
        self.last_plan_before(at).filter(|plan| at < plan.resume())
    }

    pub fn last_plan_before(&self, at: usize) -> Option<&Plan> {
        self.plans[..self.plans.partition_point(|plan| plan.at < at)].last()
    }

    /// Forgets all from the token `at` on, and gives the checkpoint there.
    pub fn return_to(&mut self, at: usize) -> Checkpoint {
        self.checkpoints.truncate(at + 1);
        self.misfits.truncate(self.misfits.partition_point(|&misfit| misfit < at));
        self.plans.truncate(self.plans.partition_point(|plan| plan.at < at));
        self.checkpoints[at]
    }
}
