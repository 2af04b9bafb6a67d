//! An LR parser as the textbooks show it: item sets with their lookaheads, and ACTION cells that
//! hold every move of a conflict. States have the numbers that they have in the generator's table.

use anoa_base::limits::Limits;
use anoa_base::math::{Id, IdVec};
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, LrType, RuleId, Settings, TerminalId, TerminalSet};
use anoa_parser::lr::lookaheads::{self, Follows};
use anoa_parser::lr::{self, Automaton, Item, StateId, Table, Verdict};
use std::collections::BTreeMap;
use std::fmt;

pub struct ItemSets {
    pub lr_type: LrType,
    pub table: Table,
    /// LR(0) and SLR items have no lookaheads.
    pub items: IdVec<StateId, Vec<(Item, Option<TerminalSet>)>>,
    /// Whether `items` goes beyond the kernels. It does unless that would be too many to read.
    pub has_closures: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Move {
    Shift(StateId),
    Reduce(RuleId),
    Accept,
    /// `%nonassoc` forbids the token.
    Error,
}

impl ItemSets {
    pub fn new(
        grammar: &Grammar,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        const MOST_ITEMS: usize = 100_000;
        let lr_type = settings.lr_type;
        // Lookaheads are traced in the automaton that precedence has not cut yet.
        let mut whole = lr::build(grammar, lr_type, limits)?;
        let table = Table::new(grammar, whole.clone(), settings);
        let traced = (!matches!(lr_type, LrType::Lr0 | LrType::Slr)).then(|| {
            let follows = lookaheads::compute(grammar, &mut whole);
            (kernel_lookaheads(grammar, &whole, &follows), follows)
        });

        let sizes = whole.states.values().map(|state| state.closure(grammar).len());
        let has_closures = sizes.sum::<usize>() <= MOST_ITEMS;
        let originals = originals(grammar, &table.automaton, &whole);
        let items = originals.values().map(|&id| {
            let state = &whole.states[id];
            let items = if has_closures { state.closure(grammar) } else { state.kernel.clone() };
            let lookahead = |index: usize, item: Item| {
                let (of_kernels, follows) = traced.as_ref()?;
                let implied = || follows.goto(&whole, id, grammar.rules[item.rule].lhs);
                of_kernels[id].get(index).or_else(|| follows.follow.get(implied()?)).cloned()
            };
            items.into_iter().enumerate().map(|(n, item)| (item, lookahead(n, item))).collect()
        });
        Ok(Self { lr_type, items: items.collect(), table, has_closures })
    }
}

/// A kernel item `A → α • β` has the Follow of every goto on `A` from which `α` leads to its state.
fn kernel_lookaheads(
    grammar: &Grammar,
    automaton: &Automaton,
    follows: &Follows,
) -> IdVec<StateId, Vec<TerminalSet>> {
    let empty = automaton.states.values().map(|s| vec![grammar.terminal_set(); s.kernel.len()]);
    let mut lookaheads: IdVec<StateId, _> = empty.collect();
    let gotos = automaton
        .states
        .iter()
        .flat_map(|(id, state)| state.gotos.iter().map(move |&(nonterminal, _)| (id, nonterminal)));
    for ((origin, lhs), follow) in gotos.zip(&follows.follow) {
        for &rule in &grammar.nonterminals[lhs].rules {
            let mut at = origin;
            for (dot, &symbol) in (1..).zip(&grammar.rules[rule].rhs) {
                at = automaton.states[at].successor(symbol).expect("a rule has its path");
                let index = automaton.states[at].kernel.binary_search(&Item { rule, dot });
                lookaheads[at][index.expect("the path leads through its items")].union_with(follow);
            }
        }
    }
    lookaheads
}

/// The number that each state of `pruned` has in `whole`.
fn originals(grammar: &Grammar, pruned: &Automaton, whole: &Automaton) -> IdVec<StateId, StateId> {
    let mut originals: IdVec<StateId, _> = pruned.states.ids().collect();
    let mut seen = IdVec::filled(false, pruned.states.len());
    let mut pending = Vec::from_iter((0..grammar.starts.len()).map(StateId::new));
    while let Some(from) = pending.pop() {
        for to in pruned.states[from].successors() {
            if !std::mem::replace(&mut seen[to], true) {
                let symbol = pruned.states[to].accessing_symbol(grammar);
                let original = symbol.and_then(|on| whole.states[originals[from]].successor(on));
                originals[to] = original.expect("pruning adds no transition");
                pending.push(to);
            }
        }
    }
    originals
}

/// A row of ACTION, after precedence and without default reductions. The parser takes a cell's first.
pub fn moves(grammar: &Grammar, table: &Table, id: StateId) -> BTreeMap<TerminalId, Vec<Move>> {
    let state = &table.automaton.states[id];
    let forbidden = table.decisions[id].iter().filter(|d| d.verdict == Verdict::Error);
    let errors = forbidden.map(|decision| (decision.token, Move::Error));
    let shifts = state.shifts.iter().map(|&(token, to)| {
        let is_final = table.automaton.states[to].is_final(grammar);
        (token, if is_final { Move::Accept } else { Move::Shift(to) })
    });
    let reductions = state.reductions.iter().flat_map(|reduction| {
        reduction.lookahead.iter().map(|token| (token, Move::Reduce(reduction.rule)))
    });
    let mut row = BTreeMap::<_, Vec<_>>::new();
    for (token, step) in errors.chain(shifts).chain(reductions) {
        row.entry(token).or_default().push(step);
    }
    row
}

pub fn title(lr_type: LrType) -> &'static str {
    match lr_type {
        LrType::Lr0 => "LR(0)",
        LrType::Slr => "SLR(1)",
        LrType::Lalr => "LALR(1)",
        LrType::Ielr => "IELR(1)",
        LrType::Canonical => "LR(1)",
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift(state) => write!(f, "s{state}"),
            Self::Reduce(rule) => write!(f, "r{rule}"),
            Self::Accept => f.write_str("acc"),
            Self::Error => f.write_str("err"),
        }
    }
}
