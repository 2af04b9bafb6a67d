//! Settles an automaton's conflicts as yacc does, and chooses its default reductions as Bison does.
//!
//! Precedence decides first, rule by rule, and what loses is taken out of the automaton. Of what
//! then remains on one token, the shift wins, or else the earliest rule: those are the conflicts.

use super::{Automaton, State, StateId};
use anoa_base::math::{CollectVec, IdVec, PushAll, SharedSort};
use anoa_grammar::{
    Associativity, DefaultReductions, Grammar, RuleId, Settings, TerminalId, TerminalSet,
};
use std::cmp::Ordering;

#[derive(Clone, Debug)]
pub struct Table {
    /// Without the shifts and lookaheads that lost by precedence, or the states that this cut off.
    pub automaton: Automaton,
    /// What precedence decided in each state.
    pub decisions: IdVec<StateId, Vec<Decision>>,
    /// The reduction that a state makes on every token that has no action of its own.
    pub defaults: IdVec<StateId, Option<RuleId>>,
    /// By state, then by token.
    pub conflicts: Vec<Conflict>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// A shift into a final state accepts.
    Shift(StateId),
    Reduce(RuleId),
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    pub token: TerminalId,
    pub rule: RuleId,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Shift,
    Reduce,
    /// `%nonassoc`.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    pub token: TerminalId,
    pub can_shift: bool,
    pub rules: Vec<RuleId>,
}

impl Verdict {
    /// What precedence says between reducing `rule` and shifting `token`, if anything.
    pub fn of(grammar: &Grammar, rule: RuleId, token: TerminalId) -> Option<Self> {
        let (rule, token) = (grammar.rule_precedence(rule)?, grammar.terminals[token].precedence?);
        match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Self::Reduce),
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Some(Self::Shift),
            (Ordering::Equal, Associativity::Nonassoc) => Some(Self::Error),
            (Ordering::Equal, Associativity::Unspecified) => None,
        }
    }
}

impl Table {
    pub fn new(grammar: &Grammar, mut automaton: Automaton, settings: &Settings) -> Self {
        let states = automaton.states.as_mut_slice().iter_mut();
        let mut outcomes: Vec<_> = states
            .map(|state| {
                let is_consistent = state.reductions.len() == 1 && state.shifts.is_empty();
                (is_consistent, apply_precedence(grammar, state))
            })
            .collect_vec();
        if !settings.keeps_unreachable_states {
            let mut kept = automaton.prune(grammar).into_iter();
            outcomes.retain(|_| kept.next() == Some(true));
        }
        let (consistent, decisions): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let mut table = Self {
            conflicts: automaton
                .states
                .iter()
                .flat_map(|(id, state)| conflicts(grammar, id, state))
                .collect_vec(),
            decisions: decisions.into_iter().collect(),
            defaults: IdVec::default(),
            automaton,
        };
        let mode = settings.default_reductions();
        // Without a lookahead to stop it, an empty rule before a left recursion is reduced for ever.
        let may_loop = settings.glr.is_some() && super::loops::suspect_recursion(grammar).0;
        table.defaults = (table.automaton.states.iter().zip(consistent))
            .map(|((id, state), is_consistent)| match mode {
                _ if state.is_final(grammar) => Some(state.reductions[0].rule),
                DefaultReductions::Accepting => None,
                _ if is_consistent => Some(state.reductions[0].rule),
                // A default there would reduce past the place where recovery wants to start.
                DefaultReductions::Most if state.shift(TerminalId::ERROR).is_none() => {
                    let mut shares = table.reduction_shares(grammar, id);
                    shares.retain(|&(rule, _)| !(may_loop && grammar.rules[rule].rhs.is_empty()));
                    let most = shares.iter().rev().max_by_key(|(_, tokens)| tokens.len());
                    most.filter(|(_, tokens)| !tokens.is_empty()).map(|&(rule, _)| rule)
                }
                _ => None,
            })
            .collect();
        table
    }

    /// What the automaton says, default reductions aside.
    pub fn explicit_action(&self, state: StateId, token: TerminalId) -> Option<Action> {
        if self.errors(state).any(|error| error == token) {
            return Some(Action::Error);
        }
        let state = &self.automaton.states[state];
        let reduction = || state.reductions.iter().find(|r| r.lookahead.contains(token));
        state.shift(token).map(Action::Shift).or_else(|| Some(Action::Reduce(reduction()?.rule)))
    }

    /// What the parser does.
    pub fn action(&self, state: StateId, token: TerminalId) -> Action {
        self.explicit_action(state, token).unwrap_or(self.default_action(state))
    }

    pub fn default_action(&self, state: StateId) -> Action {
        self.defaults[state].map_or(Action::Error, Action::Reduce)
    }

    /// The actions that differ from the default, by token. A state that has none of them reduces
    /// without reading a lookahead.
    pub fn row(&self, grammar: &Grammar, id: StateId) -> Vec<(TerminalId, Action)> {
        let (state, default) = (&self.automaton.states[id], self.defaults[id]);
        let mut row: Vec<_> =
            state.shifts.iter().map(|&(on, to)| (on, Action::Shift(to))).collect_vec();
        if state.reductions.iter().any(|reduction| Some(reduction.rule) != default) {
            for (rule, tokens) in self.reduction_shares(grammar, id) {
                if Some(rule) != default {
                    row.push_all(tokens.iter().map(|token| (token, Action::Reduce(rule))));
                }
            }
        }
        if default.is_some() {
            row.push_all(self.errors(id).map(|token| (token, Action::Error)));
        }
        if row.len() > state.shifts.len() {
            row.stable_sort_by_key(|&(token, _)| token);
        }
        row
    }

    /// Counted as Bison counts: one for each state and token.
    pub fn shift_reduce_conflicts(&self) -> usize {
        self.conflicts.iter().filter(|conflict| conflict.can_shift).count()
    }

    /// Counted as Bison counts: on each state and token, one for every rule after the first.
    pub fn reduce_reduce_conflicts(&self) -> usize {
        self.conflicts.iter().map(|conflict| conflict.rules.len() - 1).sum()
    }

    fn errors(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        let errors = self.decisions[state].iter().filter(|d| d.verdict == Verdict::Error);
        errors.map(|decision| decision.token)
    }

    /// Each reduction of a state, with the tokens on which it wins.
    pub fn reduction_shares(&self, grammar: &Grammar, id: StateId) -> Vec<(RuleId, TerminalSet)> {
        let state = &self.automaton.states[id];
        if state.reductions.is_empty() {
            return Vec::new();
        }
        let mut taken = state.shifted(grammar);
        taken.extend(self.errors(id));
        let shares = state.reductions.iter().map(|reduction| {
            let share = reduction.lookahead.difference(&taken);
            taken.union_with(&share);
            (reduction.rule, share)
        });
        shares.collect_vec()
    }
}

impl State {
    fn shifted(&self, grammar: &Grammar) -> TerminalSet {
        let mut set = grammar.terminal_set();
        set.extend(self.shifts.iter().map(|&(on, _)| on));
        set
    }

    /// The tokens with more than one action.
    pub(super) fn contested(&self, grammar: &Grammar) -> TerminalSet {
        let mut contested = grammar.terminal_set();
        if !self.reductions.is_empty() {
            let mut taken = self.shifted(grammar);
            for reduction in &self.reductions {
                contested.union_with(&reduction.lookahead.intersection(&taken));
                taken.union_with(&reduction.lookahead);
            }
        }
        contested
    }
}

fn apply_precedence(grammar: &Grammar, state: &mut State) -> Vec<Decision> {
    let mut decisions = Vec::new();
    for reduction in &mut state.reductions {
        let rule = reduction.rule;
        if grammar.rule_precedence(rule).is_none() {
            continue;
        }
        state.shifts.retain(|&(token, _)| {
            let is_contested = reduction.lookahead.contains(token);
            let Some(verdict) = Verdict::of(grammar, rule, token).filter(|_| is_contested) else {
                return true;
            };
            decisions.push(Decision { token, rule, verdict });
            if verdict != Verdict::Reduce {
                reduction.lookahead.remove(token);
            }
            verdict == Verdict::Shift
        });
    }
    decisions
}

fn conflicts(grammar: &Grammar, id: StateId, state: &State) -> Vec<Conflict> {
    let conflict = |token| {
        let contenders = state.reductions.iter().filter(|r| r.lookahead.contains(token));
        let rules = contenders.map(|reduction| reduction.rule).collect_vec();
        Conflict { state: id, token, can_shift: state.shift(token).is_some(), rules }
    };
    state.contested(grammar).iter().map(conflict).collect_vec()
}
