//! `(?until:r)`: any text up to the end of the first match of `r`.
//!
//! That is the DFA for "any text, then `r`", less the edges that leave an accepting state.

use super::alphabet::Ranges;
use super::subset::{self, TooLarge};
use super::{DfaStateId, Nfa, each_class, minimize};
use anoa_base::limits::Limits;
use anoa_base::math::{Id, IdVec, SharedSort, SortedMap, digraph};

pub struct Until {
    pub states: usize,
    pub start: usize,
    /// The only accepting state. If nothing matches, no edge leads there.
    pub finish: usize,
    pub edges: Vec<(usize, Ranges, usize)>,
    /// The states that it took to find these.
    pub effort: usize,
}

impl Until {
    /// `nfa` has one root, and the code point after `last` is the end of input. The error says what is too large.
    pub fn new(nfa: Nfa, last: u32, limits: &Limits) -> Result<Self, &'static str> {
        let mut dfa = subset::construct(&nfa, 0, limits).map_err(|TooLarge(what, _)| what)?;
        let effort = dfa.states.len();
        for state in dfa.states.as_mut_slice().iter_mut().filter(|state| !state.accepts.is_empty())
        {
            state.edges.clear();
        }
        let dfa = minimize(dfa, false);
        let mut points = IdVec::filled(Ranges::new(), dfa.alphabet.classes);
        dfa.alphabet.runs().for_each(|(run, class)| points[class].push(run.into_inner()));
        dfa.alphabet.end.inspect(|&end| points[end].push((last + 1, last + 1)));

        let start = dfa.roots[0].index();
        let is_reached = digraph::reachable(dfa.states.len(), [start], |state| {
            dfa.successors(DfaStateId::new(state)).map(Id::index)
        });
        let mut edges = Vec::new();
        for (from, state) in dfa.states.iter().filter(|(id, _)| is_reached[id.index()]) {
            let mut targets = SortedMap::<DfaStateId, Ranges>::default();
            for edge in &state.edges {
                let ranges = targets.get_or_insert(edge.to, Ranges::new());
                each_class(&[(edge.first, edge.end)])
                    .for_each(|class| ranges.extend(&points[class]));
            }
            for (to, mut ranges) in targets.pairs {
                ranges.stable_sort();
                edges.push((from.index(), ranges, to.index()));
            }
        }
        let finish =
            dfa.states.ids().find(|&id| dfa.winner(id).is_some()).unwrap_or(DfaStateId::DEAD);
        Ok(Self { states: dfa.states.len(), start, finish: finish.index(), edges, effort })
    }
}
