//! From a stack of the graph to the moves that build it. Nothing here recurses.

use super::graph::{Graph, Reading, Symbol};
use alloc::vec::Vec;
use anoa_core::internal::NumberMap;
use anoa_core::v1::Splits;

/// Each comes with the state that is on top after it.
#[derive(Clone, Copy)]
pub enum Move {
    Shift(u32),
    Reduce(u32),
    /// Takes the top symbol off the stack, and keeps it under a key. Only `%merge` brings about these three.
    SetAside(Key),
    /// Pushes a copy of such a symbol.
    BringBack(Key),
    /// Merges the symbol under the key into the top one, by the function with this number.
    Merge(Key, u32),
}

#[derive(Clone, Copy)]
pub enum Key {
    Token(u32),
    Edge(u32),
    /// The readings of an edge that have been merged so far.
    Partial(u32),
}

impl Key {
    #[inline]
    pub fn parts(self) -> [usize; 3] {
        match self {
            Self::Token(token) => [0, token as usize, 0],
            Self::Edge(edge) => [1, edge as usize, 0],
            Self::Partial(edge) => [2, edge as usize, 0],
        }
    }
}

/// Whether the value of a symbol that several readings have is there yet.
const NOT_MADE: usize = 0;
const MADE: usize = 1;

/// An edge with two readings that nothing chooses between.
#[derive(Clone, Copy)]
pub struct Ambiguity {
    pub edge: u32,
    pub readings: [Reading; 2],
}

/// How to deal with several readings that `%dprec` leaves.
#[derive(Clone, Copy)]
pub enum Policy {
    /// Merge them, or fail.
    Strict,
    /// Take the oldest, but at this ambiguity the other one.
    Guess(Option<Ambiguity>),
}

#[derive(Clone, Copy)]
enum Task {
    Visit(u32),
    Make(Move, u32),
}

/// A list of moves, and room for making the next.
#[derive(Default)]
pub struct Moves {
    pub list: Vec<(Move, u32)>,
    tasks: Vec<Task>,
    winners: Vec<Reading>,
}

impl Graph {
    /// Lists the moves for the oldest stack below a node.
    #[inline]
    pub fn list_moves(
        &self,
        top: u32,
        splits: &Splits,
        policy: Policy,
        Moves { list: moves, tasks, winners }: &mut Moves,
    ) -> Result<(), Ambiguity> {
        moves.clear();
        tasks.clear();
        let mut shared = NumberMap::default();
        if self.may_merge && matches!(policy, Policy::Strict) {
            shared = self.shared_symbols(top, splits)?;
            let is_stacked =
                |&edge: &u32| matches!(self.edges[edge as usize].symbol, Symbol::Stacked);
            let stacked = (0..self.edges.len() as u32).filter(is_stacked);
            let deepest =
                stacked.clone().rfind(|&edge| shared.get(Key::Edge(edge).parts()).is_some());
            for key in stacked.take_while(|&edge| Some(edge) <= deepest).map(Key::Edge) {
                moves.push((Move::SetAside(key), 0));
                shared.insert(key.parts(), MADE);
            }
        }

        self.oldest_stack(top).for_each(|edge| tasks.push(Task::Visit(edge)));
        while let Some(task) = tasks.pop() {
            let edge = match task {
                Task::Visit(edge) => edge,
                Task::Make(step, state) => {
                    moves.push((step, state));
                    continue;
                }
            };
            let (key, state) = (self.key(edge), self.state_above(edge));
            if !shared.is_unused() && shared.get(key.parts()).is_some() {
                tasks.push(Task::Make(Move::BringBack(key), state));
                if shared.insert(key.parts(), MADE) == Some(MADE) {
                    continue;
                }
                tasks.push(Task::Make(Move::SetAside(key), 0));
            }
            match self.edges[edge as usize].symbol {
                Symbol::Stacked => {}
                Symbol::Token(token) => moves.push((Move::Shift(token), state)),
                Symbol::Reduced(newest) => {
                    if let Some(reading) = self.only_reading(newest) {
                        tasks.push(Task::Make(Move::Reduce(reading.code), state));
                        self.children_of(reading)
                            .iter()
                            .for_each(|&it| tasks.push(Task::Visit(it)));
                        continue;
                    }
                    self.settle(edge, splits, policy, winners)?;
                    for (newer, &reading) in winners.iter().enumerate() {
                        let (partial, merger) =
                            (Key::Partial(edge), splits.rules[reading.code as usize][1]);
                        let follows_another = newer + 1 < winners.len();
                        tasks.extend(
                            follows_another
                                .then_some(Task::Make(Move::Merge(partial, merger), state)),
                        );
                        tasks.push(Task::Make(Move::Reduce(reading.code), state));
                        tasks.extend(self.children_of(reading).iter().copied().map(Task::Visit));
                        tasks.extend(
                            follows_another.then_some(Task::Make(Move::SetAside(partial), 0)),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn key(&self, edge: u32) -> Key {
        if let Symbol::Token(token) = self.edges[edge as usize].symbol {
            Key::Token(token)
        } else {
            Key::Edge(edge)
        }
    }

    #[inline]
    fn shared_symbols(&self, top: u32, splits: &Splits) -> Result<NumberMap, Ambiguity> {
        let (mut pending, mut winners) = (Vec::from_iter(self.oldest_stack(top)), Vec::new());
        let (mut seen, mut shared) = (NumberMap::default(), NumberMap::default());
        while let Some(edge) = pending.pop() {
            // An empty rule may be a mid-rule action, whose value depends on the reading that it is in.
            let is_empty = self.readings_of(edge).any(|it| self.children_of(it).is_empty());
            if !is_empty && seen.insert(self.key(edge).parts(), 0).is_some() {
                shared.insert(self.key(edge).parts(), NOT_MADE);
                continue;
            }
            self.settle(edge, splits, Policy::Strict, &mut winners)?;
            winners.iter().for_each(|&reading| pending.extend(self.children_of(reading)));
        }
        Ok(shared)
    }

    /// Leaves the readings of an edge that count in `winners`, the newest first. As in Bison, a rule
    /// without `%dprec` neither wins nor loses against one that has it.
    #[inline]
    pub(super) fn settle(
        &self,
        edge: u32,
        splits: &Splits,
        policy: Policy,
        winners: &mut Vec<Reading>,
    ) -> Result<(), Ambiguity> {
        let marks = |reading: &Reading| splits.rules[reading.code as usize];
        let highest = self.readings_of(edge).map(|it| marks(&it)[0]).max().unwrap_or(0);
        winners.clear();
        winners.extend(self.readings_of(edge).filter(|it| [0, highest].contains(&marks(it)[0])));
        let Some((&oldest, others @ [_, ..])) = winners.split_last() else { return Ok(()) };
        let chosen = match policy {
            Policy::Guess(Some(ambiguity)) if ambiguity.edge == edge => ambiguity.readings[1],
            Policy::Guess(_) => oldest,
            Policy::Strict => {
                let rival =
                    others.iter().rfind(|it| marks(it) != marks(&oldest) || marks(it)[1] == 0);
                return rival
                    .map_or(Ok(()), |&rival| Err(Ambiguity { edge, readings: [oldest, rival] }));
            }
        };
        winners.clear();
        winners.push(chosen);
        Ok(())
    }
}
