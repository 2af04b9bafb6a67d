//! Phases 1 and 2 of IELR(1) (Denny and Malloy, Science of Computer Programming 2010): which
//! lookaheads of which states bear on a conflict.
//!
//! An *inadequacy* is a state and a token with several actions, its *contributions*. An
//! *annotation* says, for a state on the way there, which of its kernel items bring about each
//! contribution if they have the token in their lookahead. Two states with the same kernel may stay
//! merged as long as, under every annotation, the same contribution *dominates* in both.
//!
//! Unlike the paper, a contribution counts as always made wherever every way to the state brings its token.
//! With n levels of precedence that spares n³ annotations, none of which could split a state.

use super::lookaheads::Follows;
use super::table::{Action, Verdict};
use super::{Automaton, Budget, Item, StateId};
use anoa_base::math::{BitSet, CollectVec, HashSet, IdVec, PushAll, SharedSort, digraph};
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet, sets};
use std::collections::VecDeque;

/// Where a kernel item gets its lookahead from, in one predecessor.
pub struct Inflow {
    /// Terminals that it gets whatever the predecessor's lookaheads are.
    always: Option<usize>,
    /// The predecessor's kernel items whose lookaheads it gets.
    pub items: Vec<usize>,
}

/// How lookaheads pass along the transitions of the LR(0) automaton.
pub struct Flow<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    follows: &'a Follows,
    /// The paper's `always_follows` and `follow_kernel_items`, for each goto.
    always_follows: Vec<TerminalSet>,
    follow_kernel_items: Vec<BitSet<usize>>,
    /// The lookahead that each kernel item has on every way to its state. Empty until [`annotate`] has found it.
    certain: IdVec<StateId, Vec<TerminalSet>>,
}

impl<'a> Flow<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, follows: &'a Follows) -> Self {
        let nullable = sets::nullable(grammar);
        let mut follow_kernel_items = Vec::new();
        for state in automaton.states.values() {
            follow_kernel_items.push_all(state.gotos.iter().map(|&(on, _)| {
                let passes_on = |&k: &usize| {
                    let Item { rule, dot } = state.kernel[k];
                    let rest = grammar.rules[rule].rhs[dot as usize..].split_first();
                    rest.is_some_and(|(&next, tail)| {
                        next == Symbol::Nonterminal(on)
                            && tail.iter().all(|s| s.is_nullable(&nullable))
                    })
                };
                let mut items = BitSet::new(state.kernel.len());
                items.extend((0..state.kernel.len()).filter(passes_on));
                items
            }));
        }
        let mut always_follows = follows.read.clone();
        digraph::propagate(&follows.internal_includes, &mut always_follows);
        digraph::propagate(&follows.internal_includes, &mut follow_kernel_items);
        let certain = IdVec::filled(Vec::new(), automaton.states.len());
        Self { grammar, automaton, follows, always_follows, follow_kernel_items, certain }
    }

    /// The sources of the lookahead of `item`, which is in the closure of `state`.
    pub fn inflow(&self, state: StateId, item: Item) -> Inflow {
        if let Ok(k) = self.automaton.states[state].kernel.binary_search(&item) {
            return Inflow { always: None, items: vec![k] };
        }
        let goto = self.follows.goto(self.automaton, state, self.grammar.rules[item.rule].lhs);
        let items = goto.into_iter().flat_map(|goto| self.follow_kernel_items[goto].iter());
        Inflow { always: goto, items: items.collect_vec() }
    }

    fn always(&self, inflow: &Inflow) -> Option<&TerminalSet> {
        inflow.always.map(|goto| &self.always_follows[goto])
    }

    /// The sets that come through `inflow` whichever way led to `state`.
    pub fn sure(&self, state: StateId, inflow: &Inflow) -> impl Iterator<Item = &TerminalSet> {
        let certain = &self.certain[state];
        inflow.items.iter().filter_map(|&k| certain.get(k)).chain(self.always(inflow))
    }

    /// The LALR lookahead of every kernel item.
    fn item_lookaheads(&self) -> IdVec<StateId, Vec<TerminalSet>> {
        let states = &self.automaton.states;
        let mut count = 0;
        let first_item: IdVec<StateId, usize> = states
            .values()
            .map(|state| {
                count += state.kernel.len();
                count - state.kernel.len()
            })
            .collect();
        let (mut sets, mut edges) =
            (vec![self.grammar.terminal_set(); count], vec![Vec::new(); count]);
        for (from, state) in states.iter() {
            for to in state.successors() {
                for (node, item) in (first_item[to]..).zip(&states[to].kernel) {
                    let inflow = self.inflow(from, item.before());
                    if let Some(always) = self.always(&inflow) {
                        sets[node].union_with(always);
                    }
                    edges[node].push_all(inflow.items.iter().map(|k| first_item[from] + k));
                }
            }
        }
        digraph::propagate(&edges, &mut sets);
        let mut sets = sets.into_iter();
        states.values().map(|state| sets.by_ref().take(state.kernel.len()).collect_vec()).collect()
    }

    /// The part of each of those `lookaheads` that the item has on every way to its state.
    fn certain_lookaheads(
        &self,
        mut lookaheads: IdVec<StateId, Vec<TerminalSet>>,
    ) -> IdVec<StateId, Vec<TerminalSet>> {
        let states = &self.automaton.states;
        let (mut pending, mut is_pending) =
            (VecDeque::from_iter(states.ids()), IdVec::filled(true, states.len()));
        while let Some(from) = pending.pop_front() {
            is_pending[from] = false;
            for to in states[from].successors() {
                for (k, item) in states[to].kernel.iter().enumerate() {
                    let (inflow, mut lost) =
                        (self.inflow(from, item.before()), lookaheads[to][k].clone());
                    let sources = inflow.items.iter().map(|&source| &lookaheads[from][source]);
                    sources.chain(self.always(&inflow)).for_each(|given| lost.remove_all(given));
                    if !lost.is_empty() {
                        lookaheads[to][k].remove_all(&lost);
                        pending
                            .extend((!std::mem::replace(&mut is_pending[to], true)).then_some(to));
                    }
                }
            }
        }
        lookaheads
    }
}

impl Item {
    pub(super) fn before(self) -> Self {
        Self { dot: self.dot - 1, ..self }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub token: TerminalId,
    /// Any state will do as the shift's target: it only has to differ from the other actions.
    shift: Option<StateId>,
    reductions: Vec<(RuleId, Contribution)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// Made if one of these kernel items has the token in its lookahead.
    From(Vec<usize>),
}

impl Annotation {
    pub fn kernel_items(&self) -> impl Iterator<Item = usize> {
        self.reductions
            .iter()
            .flat_map(|(_, contribution)| match contribution {
                Contribution::Always => &[][..],
                Contribution::From(items) => items,
            })
            .copied()
    }

    /// The work of handling it once, in the units of the [`Budget`].
    pub fn size(&self) -> usize {
        4 + self.reductions.len().pow(2) + self.kernel_items().count()
    }

    /// The action that wins in a state whose kernel items have these lookaheads.
    pub fn dominant(&self, grammar: &Grammar, lookaheads: &[TerminalSet]) -> Option<Action> {
        self.winner(grammar, |_, items| items.iter().any(|&k| lookaheads[k].contains(self.token)))
    }

    fn winner(
        &self,
        grammar: &Grammar,
        is_made: impl Fn(usize, &[usize]) -> bool,
    ) -> Option<Action> {
        let (mut shift, mut reduce) = (self.shift, None);
        for (index, (rule, contribution)) in self.reductions.iter().enumerate() {
            if matches!(contribution, Contribution::From(items) if !is_made(index, items)) {
                continue;
            }
            match shift.and_then(|_| Verdict::of(grammar, *rule, self.token)) {
                Some(Verdict::Shift) => continue,
                Some(Verdict::Error) => return Some(Action::Error),
                Some(Verdict::Reduce) => shift = None,
                None => {}
            }
            reduce = reduce.or(Some(*rule));
        }
        shift.map(Action::Shift).or(reduce.map(Action::Reduce))
    }

    /// Whether any lookahead could change the winner. A change from no action to some counts: the
    /// states further on have to learn of it, to stay apart from those with another winner.
    fn matters(&self, grammar: &Grammar) -> bool {
        let without = self.winner(grammar, |_, _| false);
        (0..self.reductions.len()).any(|made| self.winner(grammar, |at, _| at == made) != without)
    }
}

pub fn annotate(
    flow: &mut Flow,
    budget: &mut Budget,
) -> Result<IdVec<StateId, Vec<Annotation>>, Diagnostic> {
    let Flow { grammar, automaton, .. } = *flow;
    let lookaheads = flow.item_lookaheads();
    flow.certain = flow.certain_lookaheads(lookaheads.clone());
    // The contribution that `items` of `state` make, in terms of that state's kernel.
    let trace = |state: StateId, token, items: &mut dyn Iterator<Item = Item>| {
        let mut sources = Vec::new();
        for inflow in items.map(|item| flow.inflow(state, item)) {
            if flow.sure(state, &inflow).any(|set| set.contains(token)) {
                return Some(Contribution::Always);
            }
            sources.extend(inflow.items.iter().filter(|&&k| lookaheads[state][k].contains(token)));
        }
        sources.stable_sort();
        sources.dedup();
        (!sources.is_empty()).then_some(Contribution::From(sources))
    };

    let mut pending = Vec::new();
    for (id, state) in automaton.states.iter() {
        for token in state.contested(grammar).iter() {
            let contenders = state.reductions.iter().filter(|r| r.lookahead.contains(token));
            let reductions = contenders.filter_map(|reduction| {
                let item = Item {
                    rule: reduction.rule,
                    dot: grammar.rules[reduction.rule].rhs.len() as u32,
                };
                Some((item.rule, trace(id, token, &mut [item].into_iter())?))
            });
            let shift = state.shift(token).map(|_| StateId(0));
            pending.push((id, Annotation { token, shift, reductions: reductions.collect_vec() }));
        }
    }

    let predecessors = automaton.predecessors();
    let mut annotations = IdVec::filled(Vec::new(), automaton.states.len());
    let mut seen = HashSet::default();
    while let Some((id, annotation)) = pending.pop() {
        if !annotation.matters(grammar) || !seen.insert((id, annotation.clone())) {
            continue;
        }
        budget.spend(&automaton.states[id], predecessors[id].len() * annotation.size())?;
        let kernel = &automaton.states[id].kernel;
        for &from in &predecessors[id] {
            let reductions = annotation.reductions.iter().filter_map(|(rule, contribution)| {
                let Contribution::From(items) = contribution else {
                    return Some((*rule, Contribution::Always));
                };
                let mut items = items.iter().map(|&k| kernel[k].before());
                Some((*rule, trace(from, annotation.token, &mut items)?))
            });
            pending.push((from, Annotation { reductions: reductions.collect_vec(), ..annotation }));
        }
        annotations[id].push(annotation);
    }
    Ok(annotations)
}
