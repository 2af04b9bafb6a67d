//! The DFA as the numbers that the runtime's `Dfa` reads, which describes each of them. A generated
//! module has them as text, and the command runs them as they are.

use super::Scanner;
use super::automaton::{Dfa, DfaStateId};
use anoa_base::math::packing::{self, Packed, Runs};
use anoa_base::math::{CollectVec, HashMap, IdVec, PushAll, SharedSort};

pub struct Tables {
    pub classes: Vec<u32>,
    pub wide_classes: Vec<[u32; 2]>,
    pub next: Packed,
    pub roots: Vec<u32>,
    pub first_accepting: usize,
    pub first_dead_end: usize,
    pub accepts: Vec<u32>,
    pub rule_lists: Vec<u32>,
    /// Those that the states have there.
    pub numbers: IdVec<DfaStateId, u32>,
}

impl Tables {
    pub fn new(scanner: &Scanner, dfa: &Dfa) -> Self {
        // The runtime tells accepting states, and among them dead ends, by their numbers.
        let rank = |&state: &DfaStateId| {
            dfa.winner(state).map_or(0, |_| 1 + usize::from(dfa.successors(state).next().is_none()))
        };
        let mut order: Vec<DfaStateId> = dfa.states.ids().collect_vec();
        let ranks: IdVec<DfaStateId, usize> = order.iter().map(rank).collect();
        order.stable_sort_by_key(|&state| ranks[state]);
        let [first_accepting, first_dead_end] =
            [1, 2].map(|least| order.partition_point(|&state| ranks[state] < least));
        let mut numbers = IdVec::filled(0, order.len());
        (0..).zip(&order).for_each(|(number, &state)| numbers[state] = number);

        let row = |&state: &DfaStateId| -> Runs {
            dfa.states[state]
                .edges
                .iter()
                .map(|edge| (edge.first.0, edge.end.0, numbers[edge.to]))
                .collect_vec()
        };
        let (mut rule_lists, mut offsets) = (Vec::new(), HashMap::default());
        let accepts = order[first_accepting..].iter().map(|&state| {
            *offsets.entry(&dfa.states[state].accepts).or_insert_with_key(|rules| {
                rule_lists.push_all(rules.iter().map(|rule| rule.0 + 1).chain([0]));
                (rule_lists.len() - rules.len() - 1) as u32
            })
        });
        let narrow = 0..=if scanner.is_bytes { u8::MAX } else { 0x7F };
        let wide = dfa.alphabet.runs().filter(|(run, _)| !scanner.is_bytes && *run.end() > 0x7F);
        let end = dfa.alphabet.end.map(|class| [u32::MAX, class.0]);
        Self {
            classes: narrow.map(|byte| dfa.alphabet.class_of(byte.into()).0).collect_vec(),
            wide_classes: wide.map(|(run, class)| [*run.start(), class.0]).chain(end).collect_vec(),
            next: packing::pack_runs(&order.iter().map(row).collect_vec(), dfa.alphabet.classes),
            roots: dfa.roots.iter().map(|&root| numbers[root]).collect_vec(),
            first_accepting,
            first_dead_end,
            accepts: accepts.collect_vec(),
            rule_lists,
            numbers,
        }
    }
}
