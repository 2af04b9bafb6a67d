//! Hopcroft's minimisation. States start out grouped by what they accept, and a group is split
//! whenever only some of its states lead into another group on some class.

use super::{Dfa, DfaState, DfaStateId};
use anoa_base::math::{Id, IdVec, Interner, SharedSort};
use std::ops::Range;

/// Unless `keeps_all_rules`, a state of the result accepts only its winner.
pub fn minimize(mut dfa: Dfa, keeps_all_rules: bool) -> Dfa {
    if !keeps_all_rules {
        dfa.states.as_mut_slice().iter_mut().for_each(|state| state.accepts.truncate(1));
    }
    // The dead state gets a group of its own, so that the many edges into it can be left out.
    let mut kinds = Interner::default();
    let kind = |(id, state)| kinds.intern((id == DfaStateId::DEAD, &(state as &DfaState).accepts));
    let mut partition = Partition::new(dfa.states.iter().map(kind).collect());
    let mut incoming = vec![Vec::new(); dfa.states.len()];
    for (from, state) in dfa.states.iter() {
        for (class, &to) in state.next.iter().filter(|(_, to)| **to != DfaStateId::DEAD) {
            incoming[to.index()].push((class, from));
        }
    }

    let mut splitters: Vec<usize> = (0..partition.groups.len()).collect();
    let mut sources = IdVec::filled(Vec::new(), dfa.alphabet.classes);
    let mut classes = Vec::new();
    while let Some(splitter) = splitters.pop() {
        for &state in &partition.order[partition.groups[splitter].clone()] {
            for &(class, from) in &incoming[state] {
                if Vec::is_empty(&sources[class]) {
                    classes.push(class);
                }
                sources[class].push(from.index());
            }
        }
        for class in classes.drain(..) {
            splitters.extend(partition.split(&sources[class]));
            sources[class].clear();
        }
    }

    // Numbering groups by their first state keeps the dead state at 0.
    let mut numbers = Interner::default();
    let renumbered: IdVec<DfaStateId, _> =
        partition.group_of.iter().map(|&group| DfaStateId::new(numbers.intern(group))).collect();
    let mut states = IdVec::<DfaStateId, _>::default();
    for (mut state, number) in dfa.states.into_values().zip(renumbered.values()) {
        if number.index() == states.len() {
            state.next.as_mut_slice().iter_mut().for_each(|to| *to = renumbered[*to]);
            states.push(state);
        }
    }
    Dfa { states, roots: dfa.roots.iter().map(|&root| renumbered[root]).collect(), ..dfa }
}

/// Groups of states, each a range of `order`.
struct Partition {
    order: Vec<usize>,
    place: Vec<usize>,
    group_of: Vec<usize>,
    groups: Vec<Range<usize>>,
    /// During a split, how many chosen states have been moved to the front of each group.
    chosen: Vec<usize>,
}

impl Partition {
    /// The groups are numbered from 0 without gaps.
    fn new(group_of: Vec<usize>) -> Self {
        let mut order: Vec<usize> = (0..group_of.len()).collect();
        order.stable_sort_by_key(|&state| group_of[state]);
        let (mut place, mut groups) = (vec![0; order.len()], Vec::<Range<usize>>::new());
        for (at, &state) in order.iter().enumerate() {
            place[state] = at;
            match groups.get_mut(group_of[state]) {
                Some(group) => group.end += 1,
                None => groups.push(at..at + 1),
            }
        }
        Self { chosen: vec![0; order.len()], order, place, group_of, groups }
    }

    /// Separates `states` from the others in their groups. The smaller half is always the new group,
    /// which is what makes the whole O(n log n). Gives the new groups.
    fn split(&mut self, states: &[usize]) -> Range<usize> {
        let mut touched = Vec::new();
        for &state in states {
            let group = self.group_of[state];
            if self.chosen[group] == 0 {
                touched.push(group);
            }
            let (from, to) = (self.place[state], self.groups[group].start + self.chosen[group]);
            self.order.swap(from, to);
            (self.place[self.order[from]], self.place[state]) = (from, to);
            self.chosen[group] += 1;
        }
        let first_new = self.groups.len();
        for group in touched {
            let Range { start, end } = self.groups[group];
            let middle = start + std::mem::take(&mut self.chosen[group]);
            if middle < end {
                let (front, back) = (start..middle, middle..end);
                let (smaller, larger) =
                    if front.len() <= back.len() { (front, back) } else { (back, front) };
                for &state in &self.order[smaller.clone()] {
                    self.group_of[state] = self.groups.len();
                }
                self.groups[group] = larger;
                self.groups.push(smaller);
            }
        }
        first_new..self.groups.len()
    }
}
