//! Hopcroft's minimisation. States start out grouped by what they accept, and a group is split
//! whenever its states differ in the classes on which they lead into another group. Comparing those sets
//! whole, as D'Antoni and Veanes do for symbolic automata (POPL 2014), makes the alphabet's size not matter.

use super::{Dfa, DfaState, DfaStateId, Edge};
use anoa_base::math::{CollectVec, Id, IdVec, Interner, PushAll, SharedSort};
use std::ops::Range;

/// Unless `keeps_all_rules`, a state of the result accepts only its winner.
pub fn minimize(mut dfa: Dfa, keeps_all_rules: bool) -> Dfa {
    if !keeps_all_rules {
        dfa.states.as_mut_slice().iter_mut().for_each(|state| state.accepts.truncate(1));
    }
    // The dead state gets a group of its own, so that the many edges into it can be left out.
    let mut kinds = Interner::default();
    let kind = |(id, state)| kinds.intern((id == DfaStateId::DEAD, &(state as &DfaState).accepts));
    let mut partition = Partition::new(dfa.states.iter().map(kind).collect_vec());
    let mut incoming = vec![Vec::new(); dfa.states.len()];
    for (from, state) in dfa.states.iter() {
        state
            .edges
            .iter()
            .for_each(|edge| incoming[edge.to.index()].push((from, edge.first, edge.end)));
    }

    let mut splitters: Vec<usize> = (0..partition.groups.len()).collect_vec();
    let mut edges = Vec::new();
    while let Some(splitter) = splitters.pop() {
        edges.clear();
        for &state in &partition.order[partition.groups[splitter].clone()] {
            edges.extend_from_slice(&incoming[state]);
        }
        edges.stable_sort();
        edges.dedup_by(|next, last| {
            let touches = (last.0, last.2) == (next.0, next.1);
            last.2 = if touches { next.2 } else { last.2 };
            touches
        });
        let mut class_sets = Interner::default();
        let mut sources = Vec::<Vec<usize>>::new();
        for own in edges.chunk_by(|a, b| a.0 == b.0) {
            let set =
                class_sets.intern(own.iter().map(|&(_, first, end)| (first, end)).collect_vec());
            sources.resize_with(class_sets.values.len(), Vec::new);
            sources[set].push(own[0].0.index());
        }
        sources.iter().for_each(|alike| splitters.push_all(partition.split(alike)));
    }

    // Numbering groups by their first state keeps the dead state at 0.
    let mut numbers = Interner::default();
    let renumbered: IdVec<DfaStateId, _> =
        partition.group_of.iter().map(|&group| DfaStateId::new(numbers.intern(group))).collect();
    let mut states = IdVec::<DfaStateId, _>::default();
    for (mut state, number) in dfa.states.into_values().zip(renumbered.values()) {
        if number.index() == states.len() {
            for edge in std::mem::take(&mut state.edges) {
                state.push(Edge { to: renumbered[edge.to], ..edge });
            }
            states.push(state);
        }
    }
    Dfa { states, roots: dfa.roots.iter().map(|&root| renumbered[root]).collect_vec(), ..dfa }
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
        let mut order: Vec<usize> = (0..group_of.len()).collect_vec();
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
