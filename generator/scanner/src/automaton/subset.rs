//! The subset construction. Each state of the result lists every rule that matches there.

use super::nfa::{NfaState, NfaStateId};
use super::{ClassId, Dfa, DfaState, DfaStateId, Edge, Nfa};
use crate::{PatternId, Scanner};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{CollectVec, HashMap, Id, IdVec, PushAll, SharedSort};
use anoa_base::source::Diagnostic;

/// Besides states, the `dfa-states` limit bounds the work of finding them and their table, at this much each.
const WORK_PER_STATE: usize = 600;
const CELLS_PER_STATE: usize = 600;

/// Why there is no DFA, and the rule that is most to blame.
pub struct TooLarge(pub &'static str, pub PatternId);

pub fn determinize(scanner: &Scanner, nfa: &Nfa, limits: &Limits) -> Result<Dfa, Diagnostic> {
    construct(nfa, 2 * scanner.eof_actions.len(), limits).map_err(|TooLarge(what, rule)| {
        limits.refusal(Limit::DfaStates, scanner.rules[rule].span, what)
    })
}

/// The first `condition_roots` roots are those of start conditions.
pub fn construct(nfa: &Nfa, condition_roots: usize, limits: &Limits) -> Result<Dfa, TooLarge> {
    let mut subsets = Subsets {
        nfa,
        members: IdVec::default(),
        known: HashMap::default(),
        visited: IdVec::filled(0, nfa.states.len()),
        visit: 0,
        work: 0,
        cells: 0,
    };
    subsets.state_for(&[]);
    let mut starts = HashMap::default();
    let (conditions, parts) = nfa.roots.split_at(condition_roots);
    let mut roots = Vec::new();
    for entries in conditions {
        roots.push(*starts.entry(entries).or_insert_with(|| {
            let mut members = subsets.closure(entries);
            // A match is never empty.
            members.retain(|&member| !matches!(nfa.states[member], NfaState::Accept(_)));
            subsets.state_with(members)
        }));
        subsets.check_size(limits)?;
    }
    roots.push_all(parts.iter().map(|entries| subsets.state_for(entries)));

    let mut states = IdVec::<DfaStateId, DfaState>::default();
    let (mut cuts, mut moved) = (Vec::<ClassId>::new(), Vec::<Vec<NfaStateId>>::new());
    // For a class that is among the `cuts`: the state for which it last was, and its index there.
    let mut places = IdVec::<ClassId, _>::filled((DfaStateId::DEAD, 0), nfa.alphabet.classes + 1);
    // For each state, the most classes on which any one state leads there.
    let mut widths = HashMap::<DfaStateId, usize>::default();
    while states.len() < subsets.members.len() {
        let (id, mut state) = (DfaStateId::new(states.len()), DfaState::default());
        // Between two cuts, all classes lead to the same place.
        let mut steps = Vec::new();
        for &member in &subsets.members[id] {
            match nfa.states[member] {
                NfaState::Step { set, next } => steps.push((nfa.sets[set].as_slice(), next)),
                NfaState::Accept(rule) => state.accepts.push(rule),
                NfaState::Fork(_) => unreachable!("a closure keeps no forks"),
            }
        }
        cuts.clear();
        for &(runs, _) in &steps {
            for &(first, end) in runs {
                for cut in [first, end] {
                    if std::mem::replace(&mut places[cut].0, id) != id {
                        cuts.push(cut);
                    }
                }
            }
        }
        cuts.stable_sort();
        cuts.iter().enumerate().for_each(|(at, &cut)| places[cut].1 = at);
        moved.resize_with(moved.len().max(cuts.len()), Vec::new);
        for &(runs, next) in &steps {
            for &(first, end) in runs {
                let between = &mut moved[places[first].1..places[end].1];
                subsets.work += between.len() / 8;
                between.iter_mut().for_each(|entries| entries.push(next));
            }
            subsets.check_size(limits)?;
        }
        // Most classes of a state lead to the same few places.
        let mut targets = HashMap::default();
        for (entries, run) in
            moved.iter().zip(cuts.windows(2)).filter(|(entries, _)| !entries.is_empty())
        {
            let (to, width) =
                targets.entry(entries).or_insert_with(|| (subsets.state_for(entries), 0));
            state.push(Edge { first: run[0], end: run[1], to: *to });
            *width += run[1].index() - run[0].index();
            subsets.work += 1;
            subsets.check_size(limits)?;
        }
        for (to, width) in targets.into_values() {
            let widest = widths.entry(to).or_default();
            subsets.cells += width.saturating_sub(*widest);
            *widest = width.max(*widest);
        }
        moved[..cuts.len()].iter_mut().for_each(Vec::clear);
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
    /// About as many as the packed table will have.
    cells: usize,
}

impl Subsets<'_> {
    fn check_size(&self, limits: &Limits) -> Result<(), TooLarge> {
        let most = limits.get(Limit::DfaStates);
        let what = match () {
            _ if self.nfa.owners.is_empty() => return Ok(()),
            _ if self.members.len() > most => "the scanner has too many states",
            _ if self.work / WORK_PER_STATE > most => {
                "too many parts of patterns can match at once"
            }
            _ if self.cells / CELLS_PER_STATE > most => "the scanner's table has too many cells",
            _ => return Ok(()),
        };
        Err(TooLarge(what, self.culprit()))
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
            newest.flat_map(|members| members.chunk_by(|a, b| owner(a) == owner(b))).collect_vec();
        shares.stable_sort();
        shares.dedup();
        let by_rule = shares.chunk_by(|a, b| owner(&a[0]) == owner(&b[0]));
        by_rule
            .max_by_key(|shares| shares.len())
            .map_or_else(Default::default, |shares| owner(&shares[0][0]))
    }
}
