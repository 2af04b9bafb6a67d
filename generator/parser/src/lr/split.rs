//! Splits LALR states by their lookaheads: phase 3 of IELR(1), and with no merging, canonical LR(1).
//!
//! States with the same kernel are *isocores*. Walking forward from the start, each transition
//! carries lookaheads to the first isocore of its target that is compatible with them, or to a new
//! one. When an isocore's lookaheads grow, its transitions are chosen again.

use super::annotations::{Annotation, Flow, annotate};
use super::lookaheads::Follows;
use super::{Automaton, Budget, StateId};
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, HashMap, Id, IdVec, PushAll};
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, LrType, TerminalSet};

/// The lookaheads of the result's reductions are still those of `lalr`.
pub fn split(
    grammar: &Grammar,
    lalr: &Automaton,
    follows: &Follows,
    lr_type: LrType,
    limits: &Limits,
) -> Result<Automaton, Diagnostic> {
    let mut flow = Flow::new(grammar, lalr, follows);
    let mut budget = Budget::new(
        grammar,
        limits,
        "too many lookaheads have to be followed to tell the parser's states apart",
    );
    let merging = match lr_type {
        LrType::Ielr => Merging::Compatible(annotate(&mut flow, &mut budget)?),
        _ => Merging::Equal(HashMap::default()),
    };
    let isocore = |core| Isocore { core, lookaheads: None, transitions: Vec::new() };
    let mut splitter = Splitter {
        relevant: lalr.states.ids().map(|id| merging.relevant_lookaheads(&flow, id)).collect(),
        isocores: lalr.states.ids().map(isocore).collect(),
        of_core: lalr.states.ids().map(|id| vec![id]).collect(),
        flow,
        merging,
        budget,
    };
    let mut next = StateId(0);
    while next.index() < splitter.isocores.len() {
        let core = &lalr.states[splitter.isocores[next].core];
        splitter.budget.add_state(core, core.kernel.len())?;
        splitter.connect(next)?;
        next.0 += 1;
    }

    let states = splitter.isocores.values().map(|isocore| {
        let mut state = lalr.states[isocore.core].clone();
        state.successors_mut().zip(&isocore.transitions).for_each(|(to, &chosen)| *to = chosen);
        state
    });
    let mut automaton = Automaton { states: states.collect() };
    automaton.prune(grammar);
    Ok(automaton)
}

/// One set for each kernel item; none at all if no lookahead of the state is relevant.
type Lookaheads = Vec<TerminalSet>;

struct Isocore {
    core: StateId,
    /// `None` until a transition leads here.
    lookaheads: Option<Lookaheads>,
    /// As many of the core's successors as have been chosen so far.
    transitions: Vec<StateId>,
}

enum Merging {
    Compatible(IdVec<StateId, Vec<Annotation>>),
    Equal(HashMap<(StateId, Lookaheads), StateId>),
}

impl Merging {
    fn relevant_lookaheads(&self, flow: &Flow, core: StateId) -> Lookaheads {
        let mut relevant =
            vec![flow.grammar.terminal_set(); flow.automaton.states[core].kernel.len()];
        match self {
            Self::Equal(_) => {
                relevant.iter_mut().for_each(|set| set.insert_all(flow.grammar.terminals.len()))
            }
            Self::Compatible(annotations) if annotations[core].is_empty() => relevant.clear(),
            Self::Compatible(annotations) => {
                for annotation in &annotations[core] {
                    annotation.kernel_items().for_each(|k| relevant[k].extend([annotation.token]));
                }
            }
        }
        relevant
    }
}

struct Splitter<'a> {
    flow: Flow<'a>,
    merging: Merging,
    budget: Budget<'a>,
    relevant: IdVec<StateId, Lookaheads>,
    isocores: IdVec<StateId, Isocore>,
    of_core: IdVec<StateId, Vec<StateId>>,
}

impl Splitter<'_> {
    fn connect(&mut self, id: StateId) -> Result<(), Diagnostic> {
        let automaton = self.flow.automaton;
        for (index, core) in automaton.states[self.isocores[id].core].successors().enumerate() {
            self.isocores[id].transitions.push(core);
            let mut pending = vec![(id, index)];
            while let Some((from, index)) = pending.pop() {
                let core = self.isocores[self.isocores[from].transitions[index]].core;
                let comparisons = match &self.merging {
                    Merging::Compatible(annotations) => {
                        annotations[core].len() * self.of_core[core].len()
                    }
                    Merging::Equal(_) => 0,
                };
                self.budget.spend(
                    &automaton.states[core],
                    self.relevant[core].len().max(1) + comparisons,
                )?;
                let (to, has_grown) = self.place(core, self.carry(from, core));
                self.isocores[from].transitions[index] = to;
                if has_grown {
                    pending.push_all(
                        (0..self.isocores[to].transitions.len()).rev().map(|index| (to, index)),
                    );
                }
            }
        }
        Ok(())
    }

    /// The relevant lookaheads that `from` passes to a state with the kernel of `core`.
    fn carry(&self, from: StateId, core: StateId) -> Lookaheads {
        let Isocore { core: from_core, lookaheads, .. } = &self.isocores[from];
        let own = lookaheads.as_deref().unwrap_or_default();
        let kernel = self.flow.automaton.states[core].kernel.iter();
        let carried = kernel.zip(&self.relevant[core]).map(|(item, relevant)| {
            let inflow = self.flow.inflow(*from_core, item.before());
            let mut set = self.flow.grammar.terminal_set();
            let passed_on = inflow.items.iter().filter_map(|&k| own.get(k));
            for source in passed_on.chain(self.flow.sure(*from_core, &inflow)) {
                set.union_with(source);
            }
            set.intersection(relevant)
        });
        carried.collect_vec()
    }

    /// The isocore that takes `incoming`, and whether its lookaheads grew.
    fn place(&mut self, core: StateId, incoming: Lookaheads) -> (StateId, bool) {
        let fresh = match self.isocores[core].lookaheads {
            None => core,
            Some(_) => StateId::new(self.isocores.len()),
        };
        let chosen = match &mut self.merging {
            Merging::Equal(known) => *known.entry((core, incoming.clone())).or_insert(fresh),
            Merging::Compatible(annotations) => {
                let agree = |present: &Lookaheads| {
                    annotations[core].iter().all(|annotation| {
                        let winner =
                            |lookaheads| annotation.dominant(self.flow.grammar, lookaheads);
                        winner(present).zip(winner(&incoming)).is_none_or(|(a, b)| a == b)
                    })
                };
                let mut candidates = self.of_core[core].iter().copied();
                candidates
                    .find(|&id| self.isocores[id].lookaheads.as_ref().is_none_or(agree))
                    .unwrap_or(fresh)
            }
        };
        if chosen.index() == self.isocores.len() {
            self.isocores.push(Isocore { core, lookaheads: None, transitions: Vec::new() });
            self.of_core[core].push(chosen);
        }
        let Some(present) = &mut self.isocores[chosen].lookaheads else {
            self.isocores[chosen].lookaheads = Some(incoming);
            return (chosen, true);
        };
        let grown = present.iter_mut().zip(&incoming).map(|(set, more)| set.union_with(more));
        (chosen, grown.filter(|&has_grown| has_grown).count() > 0)
    }
}
