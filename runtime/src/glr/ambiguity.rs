//! Where the readings of a stack differ, and how to say so.

use super::graph::{Graph, Node, Reading};
use super::moves::{Ambiguity, Policy};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use anoa_core::v1::Splits;
use core::iter::successors;

impl Graph {
    /// Those of the oldest stack that lie in no other, from the left. Each comes with whether a `%merge` settles it.
    #[inline]
    pub fn ambiguities(&self, splits: &Splits) -> Vec<(Ambiguity, bool)> {
        let (mut pending, mut winners) =
            (Vec::from_iter(self.oldest_stack(self.tops[0].node)), Vec::new());
        let (mut found, mut is_seen) = (Vec::new(), alloc::vec![false; self.edges.len()]);
        while let Some(edge) = pending.pop() {
            if core::mem::replace(&mut is_seen[edge as usize], true) {
                continue;
            } else if let Err(ambiguity) = self.settle(edge, splits, Policy::Strict, &mut winners) {
                found.push((ambiguity, false));
                pending.extend(self.common_items(ambiguity, splits).into_iter().flatten());
                continue;
            } else if let [.., newer, oldest] = winners[..] {
                found.push((Ambiguity { edge, readings: [oldest, newer] }, true));
            }
            winners.iter().for_each(|&reading| pending.extend(self.children_of(reading)));
        }
        found
    }

    /// The nodes between which the readings differ.
    #[inline]
    pub fn extent(&self, ambiguity: Ambiguity, splits: &Splits) -> [Node; 2] {
        let ([below, above], [first, last]) =
            (self.ends(ambiguity.edge), self.common_items(ambiguity, splits));
        [
            first.map_or(below, |edge| self.ends(edge)[1]),
            last.map_or(above, |edge| self.ends(edge)[0]),
        ]
    }

    /// If the ambiguous symbol is a list, the shorter lists with which both readings start, and end.
    #[inline]
    fn common_items(
        &self,
        Ambiguity { edge, readings }: Ambiguity,
        splits: &Splits,
    ) -> [Option<u32>; 2] {
        let name = |edge: u32| splits.symbols[self.state_above(edge) as usize];
        // The child on one side of a reading, if that is the same symbol again.
        let inner = |reading: Reading, side: usize| {
            let children = self.children_of(reading);
            [children.last(), children.first()][side]
                .copied()
                .filter(|&own| name(own) == name(edge))
        };
        [0, 1].map(|side| {
            // An operator's rule recurses on both sides.
            readings.iter().all(|&it| inner(it, 1 - side).is_none()).then_some(())?;
            let shorter = |&list: &u32| inner(self.readings_of(list).last()?, side);
            let [mut one, mut other] =
                readings.map(|it| successors(inner(it, side), shorter).peekable());
            let length = |list: u32| {
                let [below, above] = self
                    .ends(list)
                    .map(|it| i64::from(it.level) - i64::from(it.depth.unwrap_or(0)));
                above - below
            };
            loop {
                match [*one.peek()?, *other.peek()?] {
                    [own, same] if own == same => return Some(own),
                    [own, rival] if length(own) >= length(rival) => one.next(),
                    _ => other.next(),
                };
            }
        })
    }

    /// Both readings, two rules deep: `[sum: [sum: sum '+' sum] '+' sum]`.
    #[inline]
    pub fn describe(&self, Ambiguity { edge, readings }: Ambiguity, splits: &Splits) -> String {
        let name = |edge: u32| splits.symbols[self.state_above(edge) as usize];
        let bracketed = |edge: u32, reading: Reading, child: &dyn Fn(u32) -> String| {
            let children =
                self.children_of(reading).iter().rev().map(|&own| format!(" {}", child(own)));
            format!("[{}:{}]", name(edge), String::from_iter(children))
        };
        let child = |own: u32| match self.readings_of(own).last() {
            Some(reading) if self.children_of(reading).len() != 1 => {
                bracketed(own, reading, &|it| name(it).into())
            }
            _ => name(own).into(),
        };
        let [one, other] = readings.map(|reading| bracketed(edge, reading, &child));
        match one == other {
            true => format!(
                "this is ambiguous: it reads as {one}, whose parts can divide it in two ways"
            ),
            false => format!("this is ambiguous: it reads as {one}, and as {other}"),
        }
    }
}
