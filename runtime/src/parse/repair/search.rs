//! CPCT+, after Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"
//! (ECOOP 2020).
//!
//! Insertions and deletions cost 1, and keeping a token nothing. Configurations are explored by
//! rising cost until some have kept three tokens in a row, or accepted; of those, the one that then
//! parses furthest wins. We report one repair and not all, so configurations that have become equal
//! are simply dropped. Stacks share their nodes, which makes that comparison cheap.

use crate::mark::Mark;
use crate::parse::lookahead::{ACCEPTING, StateStack, Step, step};
use crate::parse::stack::Slot;
use crate::parse::{Actions, END};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem;

const KEPT_TO_SUCCEED: u8 = 3;
/// How far ahead equally cheap repairs are compared.
const RANKING_TOKENS: usize = 250;

#[derive(Clone, Copy)]
pub enum Edit {
    Insert(usize),
    Delete(usize),
    Keep,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    /// The states below `top`: see [`Stacks`].
    below: usize,
    top: usize,
    /// How many tokens of the input are behind it.
    at: usize,
    kept: u8,
    /// Inserting after deleting would only repeat deleting after inserting.
    has_just_deleted: bool,
}

/// A configuration, and the last of the edits that led to it.
type Candidate = (Configuration, Option<usize>);

/// `kind_at` gives the input from the lookahead on.
pub fn search<A: Actions>(
    slots: &[Slot<A::Mark>],
    top: usize,
    kind_at: &mut dyn FnMut(usize) -> Option<usize>,
    steps_left: &mut usize,
) -> Option<Vec<Edit>> {
    let stacks = Stacks {
        slots,
        nodes: Vec::new(),
        numbers: BTreeMap::new(),
        current: 0,
        pushed: Vec::new(),
    };
    let mut search =
        Search::<A> { stacks, kind_at, steps_left, seen: BTreeSet::new(), edits: Vec::new() };
    let start = Configuration { below: slots.len(), top, at: 0, kept: 0, has_just_deleted: false };
    let mut level = Vec::from([(start, None)]);
    let successes = loop {
        let mut next_level = Vec::new();
        let mut successes = Vec::new();
        for candidate in level {
            search.edit(candidate, &mut next_level, &mut successes);
            if *search.steps_left == 0 {
                break;
            }
        }
        if !successes.is_empty() {
            break successes;
        } else if next_level.is_empty() || *search.steps_left == 0 {
            return None;
        }
        level = next_level;
    };
    let (mut last, mut edits) = (search.furthest(successes), Vec::new());
    while let Some(at) = last {
        edits.push(search.edits[at].0);
        last = search.edits[at].1;
    }
    edits.reverse();
    Some(edits)
}

struct Search<'a, A: Actions> {
    stacks: Stacks<'a, A::Mark>,
    kind_at: &'a mut dyn FnMut(usize) -> Option<usize>,
    steps_left: &'a mut usize,
    seen: BTreeSet<Configuration>,
    /// Each with the edit before it.
    edits: Vec<(Edit, Option<usize>)>,
}

impl<A: Actions> Search<'_, A> {
    /// Tries each single edit, and keeps as many tokens behind it as will go.
    fn edit(
        &mut self,
        (from, last): Candidate,
        open: &mut Vec<Candidate>,
        successes: &mut Vec<Candidate>,
    ) {
        let Some(next_kind) = (self.kind_at)(from.at) else { return };
        // Among equally good repairs the first wins: rather keep the input than drop some of it, and
        // rather drop some than make up a value.
        let [plain, valued] = A::INSERTABLE.map(|kinds| {
            kinds.iter().filter(|_| !from.has_just_deleted).map(|&kind| Edit::Insert(kind))
        });
        for edit in plain.chain((next_kind != END).then_some(Edit::Delete(next_kind))).chain(valued)
        {
            let mut reached = match edit {
                Edit::Insert(kind) => {
                    self.shift(from, kind).map(|to| Configuration { kept: 0, ..to })
                }
                _ => {
                    Some(Configuration { at: from.at + 1, kept: 0, has_just_deleted: true, ..from })
                }
            };
            let mut trail = (edit, last);
            while let Some(to) = reached.filter(|&to| self.seen.insert(to)) {
                self.edits.push(trail);
                trail = (Edit::Keep, Some(self.edits.len() - 1));
                if to.kept == KEPT_TO_SUCCEED || to.top == ACCEPTING {
                    successes.push((to, trail.1));
                    break;
                }
                open.push((to, trail.1));
                reached = self.keep(to).map(|next| Configuration { kept: to.kept + 1, ..next });
            }
        }
    }

    /// Runs all on in step, until one is left or they have become the same. Gives its last edit.
    fn furthest(&mut self, mut running: Vec<Candidate>) -> Option<usize> {
        for at in 0..RANKING_TOKENS {
            if let Some(&(_, last)) =
                running.iter().find(|(own, _)| running.len() == 1 || own.top == ACCEPTING)
            {
                return last;
            }
            let mut seen = BTreeSet::new();
            let survivors = running.iter().filter_map(|&(own, last)| {
                let next = if own.at > at { own } else { self.keep(own)? };
                seen.insert((next.below, next.top, next.at)).then_some((next, last))
            });
            match survivors.collect::<Vec<_>>() {
                none if none.is_empty() => break,
                survivors => running = survivors,
            }
        }
        running[0].1
    }

    fn keep(&mut self, from: Configuration) -> Option<Configuration> {
        let kind = (self.kind_at)(from.at)?;
        self.shift(from, kind).map(|to| Configuration { at: from.at + 1, ..to })
    }

    /// Shifts a token, and makes the reductions that then follow whatever comes next.
    fn shift(&mut self, from: Configuration, kind: usize) -> Option<Configuration> {
        self.stacks.pushed.clear();
        self.stacks.current = from.below;
        let (mut top, mut has_shifted) = (from.top, false);
        while !has_shifted || (top < A::EAGER && top != ACCEPTING) {
            *self.steps_left = self.steps_left.checked_sub(1)?;
            match step::<A>(&mut self.stacks, top, kind) {
                Step::Shift(next) => (top, has_shifted) = (next, true),
                Step::Reduced(next) => top = next,
                Step::Fail => return None,
            }
        }
        // A configuration takes memory, and more time than a move does.
        *self.steps_left = self.steps_left.saturating_sub(8);
        Some(Configuration { below: self.stacks.settle(), top, has_just_deleted: false, ..from })
    }
}

/// Stacks of states, each a number: up to the length of `slots` that many of the real ones, and
/// beyond it a node.
struct Stacks<'a, M: Mark> {
    slots: &'a [Slot<M>],
    /// A stack and the state on top of it.
    nodes: Vec<(usize, usize)>,
    numbers: BTreeMap<(usize, usize), usize>,
    /// The stack that is being run: `current` with `pushed` on top.
    current: usize,
    pushed: Vec<usize>,
}

impl<M: Mark> Stacks<'_, M> {
    fn node(&self, stack: usize) -> (usize, usize) {
        match stack.checked_sub(self.slots.len() + 1) {
            Some(node) => self.nodes[node],
            None => (stack - 1, self.slots[stack - 1].below()),
        }
    }

    /// The number of the stack that is being run.
    fn settle(&mut self) -> usize {
        let pushed = mem::take(&mut self.pushed);
        let stack = pushed.iter().fold(self.current, |stack, &state| match self.slots.get(stack) {
            Some(real) if real.below() == state => stack + 1,
            _ => *self.numbers.entry((stack, state)).or_insert_with(|| {
                self.nodes.push((stack, state));
                self.slots.len() + self.nodes.len()
            }),
        });
        self.pushed = pushed;
        stack
    }
}

impl<M: Mark> StateStack for Stacks<'_, M> {
    fn push(&mut self, state: usize) {
        self.pushed.push(state);
    }

    fn pop(&mut self, count: usize) -> usize {
        for _ in 0..count {
            if self.pushed.pop().is_none() {
                self.current = self.node(self.current).0;
            }
        }
        self.pushed.last().copied().unwrap_or_else(|| self.node(self.current).1)
    }
}
