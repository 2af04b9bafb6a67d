//! The subset construction. Each state of the result lists every rule that matches there.

use super::nfa::{NfaState, NfaStateId};
use super::{ClassId, Dfa, DfaState, DfaStateId, Nfa};
use crate::{PatternId, Scanner};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{Id, IdVec, SharedSort};
use anoa_base::source::Diagnostic;
use std::collections::HashMap;

/// Besides states, the `dfa-states` limit bounds the work and memory they take, at this much each.
const WORK_PER_STATE: usize = 600;

pub fn determinize(scanner: &Scanner, nfa: &Nfa, limits: &Limits) -> Result<Dfa, Diagnostic> {
    let mut subsets = Subsets {
        nfa,
        members: IdVec::default(),
        known: HashMap::new(),
        visited: IdVec::filled(0, nfa.states.len()),
        visit: 0,
        work: 0,
    };
    subsets.state_for(&[]);
    let mut starts = HashMap::new();
    let (conditions, parts) = nfa.roots.split_at(2 * scanner.eof_actions.len());
    let mut roots = Vec::new();
    for entries in conditions {
        roots.push(*starts.entry(entries).or_insert_with(|| {
            let mut members = subsets.closure(entries);
            // A match is never empty.
            members.retain(|&member| !matches!(nfa.states[member], NfaState::Accept(_)));
            subsets.state_with(members)
        }));
        subsets.check_size(scanner, limits)?;
    }
    roots.extend(parts.iter().map(|entries| subsets.state_for(entries)));

    let mut states = IdVec::<DfaStateId, DfaState>::default();
    let mut moved = IdVec::<ClassId, Vec<NfaStateId>>::filled(Vec::new(), nfa.alphabet.classes);
    while states.len() < subsets.members.len() {
        let (id, mut state) = (DfaStateId::new(states.len()), DfaState::default());
        for &member in &subsets.members[id] {
            match nfa.states[member] {
                NfaState::Step { set, next } => {
                    nfa.sets[set].iter().for_each(|&class| moved[class].push(next))
                }
                NfaState::Accept(rule) => state.accepts.push(rule),
                NfaState::Fork(_) => unreachable!("a closure keeps no forks"),
            }
        }
        // Most classes of a state lead to the same few places.
        let mut targets = HashMap::new();
        for entries in moved.values() {
            subsets.work += 1 + entries.len() / 8;
            state.next.push(match entries.as_slice() {
                [] => DfaStateId::DEAD,
                entries => *targets.entry(entries).or_insert_with(|| subsets.state_for(entries)),
            });
            subsets.check_size(scanner, limits)?;
        }
        moved.as_mut_slice().iter_mut().for_each(Vec::clear);
        states.push(state);
    }
    Ok(Dfa { alphabet: nfa.alphabet.clone(), states, roots, trailing: nfa.trailing.clone() })
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    members: IdVec<DfaStateId, Vec<NfaStateId>>,
    known: HashMap<Vec<NfaStateId>, DfaStateId>,
    /// The number of the last closure that came by each NFA state.
    visited: IdVec<NfaStateId, usize>,
    visit: usize,
    work: usize,
}

impl Subsets<'_> {
    fn check_size(&self, scanner: &Scanner, limits: &Limits) -> Result<(), Diagnostic> {
        let size = self.members.len().max(self.work / WORK_PER_STATE);
        if size <= limits.get(Limit::DfaStates) || scanner.rules.is_empty() {
            return Ok(());
        }
        let span = scanner.rules[self.culprit()].span;
        Err(limits.refusal(Limit::DfaStates, span, "the scanner has too many states"))
    }

    fn state_for(&mut self, entries: &[NfaStateId]) -> DfaStateId {
        let members = self.closure(entries);
        self.state_with(members)
    }

    fn state_with(&mut self, members: Vec<NfaStateId>) -> DfaStateId {
        *self.known.entry(members).or_insert_with_key(|members| self.members.push(members.clone()))
    }

    /// What `entries` reach without reading, less the forks; sorted, and so in the order of the rules.
    fn closure(&mut self, entries: &[NfaStateId]) -> Vec<NfaStateId> {
        self.visit += 1;
        let (mut members, mut pending) = (Vec::new(), entries.to_vec());
        while let Some(state) = pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.visited[state], self.visit) != self.visit {
                match &self.nfa.states[state] {
                    NfaState::Fork(ways) => pending.extend(ways),
                    _ => members.push(state),
                }
            }
        }
        members.stable_sort();
        members
    }

    /// The rule that differs most among the newest states.
    fn culprit(&self) -> PatternId {
        const SAMPLE: usize = 200;
        let owner = |member: &NfaStateId| self.nfa.owners[*member];
        let newest = self.members.values().rev().take(SAMPLE);
        let mut shares: Vec<_> =
            newest.flat_map(|members| members.chunk_by(|a, b| owner(a) == owner(b))).collect();
        shares.stable_sort();
        shares.dedup();
        let by_rule = shares.chunk_by(|a, b| owner(&a[0]) == owner(&b[0]));
        by_rule
            .max_by_key(|shares| shares.len())
            .map_or_else(Default::default, |shares| owner(&shares[0][0]))
    }
}
