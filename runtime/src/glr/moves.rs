//! From a stack of the graph to the moves that build it. Nothing here recurses.

use super::graph::{Graph, Reading, Symbol};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Token(u32),
    Edge(u32),
    /// The readings of an edge that have been merged so far.
    Partial(u32),
}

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
    pub fn list_moves(
        &self,
        top: u32,
        splits: &Splits,
        policy: Policy,
        Moves { list: moves, tasks, winners }: &mut Moves,
    ) -> Result<(), Ambiguity> {
        moves.clear();
        tasks.clear();
        // For each symbol that several readings have, whether its value is there yet.
        let mut shared = BTreeMap::new();
        if self.may_merge && matches!(policy, Policy::Strict) {
            shared = self.shared_symbols(top, splits)?;
            let stacked = self
                .edges
                .iter()
                .zip(0..)
                .filter(|(edge, _)| matches!(edge.symbol, Symbol::Stacked));
            let stacked = Vec::from_iter(stacked.map(|(_, edge)| Key::Edge(edge)));
            let count =
                stacked.iter().rposition(|key| shared.contains_key(key)).map_or(0, |last| last + 1);
            for &key in &stacked[..count] {
                moves.push((Move::SetAside(key), 0));
                shared.insert(key, true);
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
            if let Some(is_there) = shared.get_mut(&key) {
                tasks.push(Task::Make(Move::BringBack(key), state));
                if core::mem::replace(is_there, true) {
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

    fn key(&self, edge: u32) -> Key {
        if let Symbol::Token(token) = self.edges[edge as usize].symbol {
            Key::Token(token)
        } else {
            Key::Edge(edge)
        }
    }

    fn shared_symbols(&self, top: u32, splits: &Splits) -> Result<BTreeMap<Key, bool>, Ambiguity> {
        let (mut pending, mut winners, mut is_shared) =
            (Vec::from_iter(self.oldest_stack(top)), Vec::new(), BTreeMap::new());
        while let Some(edge) = pending.pop() {
            // An empty rule may be a mid-rule action, whose value depends on the reading that it is in.
            if self.readings_of(edge).any(|it| self.children_of(it).is_empty()) {
                self.settle(edge, splits, Policy::Strict, &mut winners)?;
            } else if !*is_shared
                .entry(self.key(edge))
                .and_modify(|is_shared| *is_shared = true)
                .or_insert(false)
            {
                self.settle(edge, splits, Policy::Strict, &mut winners)?;
                pending.extend(winners.iter().flat_map(|&reading| self.children_of(reading)));
            }
        }
        Ok(is_shared
            .into_iter()
            .filter(|&(_, is_shared)| is_shared)
            .map(|(key, _)| (key, false))
            .collect())
    }

    /// Leaves the readings of an edge that count in `winners`, the newest first. As in Bison, a rule
    /// without `%dprec` neither wins nor loses against one that has it.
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
