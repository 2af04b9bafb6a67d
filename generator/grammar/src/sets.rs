//! Nullable symbols, cheapest trees, FIRST and FOLLOW.

use super::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use anoa_base::math::{CollectVec, Id, IdVec, PushAll, digraph};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Which nonterminals derive the empty sentence.
pub fn nullable(grammar: &Grammar) -> IdVec<NonterminalId, bool> {
    deriving(grammar, false)
}

/// Which nonterminals derive any sentence.
pub fn productive(grammar: &Grammar) -> IdVec<NonterminalId, bool> {
    deriving(grammar, true)
}

/// Each rule counts down its symbols that are not yet known to qualify, so this is linear.
fn deriving(grammar: &Grammar, terminals_qualify: bool) -> IdVec<NonterminalId, bool> {
    let mut users = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    let mut missing = IdVec::filled(0, grammar.rules.len());
    let mut pending = Vec::new();
    for (id, rule) in grammar.rules.iter() {
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Terminal(_) if terminals_qualify => continue,
                Symbol::Terminal(_) => {}
                Symbol::Nonterminal(nonterminal) => users[nonterminal].push(id),
            }
            missing[id] += 1;
        }
        if missing[id] == 0 {
            pending.push(rule.lhs);
        }
    }
    let mut qualifies = IdVec::filled(false, grammar.nonterminals.len());
    while let Some(nonterminal) = pending.pop() {
        if !std::mem::replace(&mut qualifies[nonterminal], true) {
            for &rule in &users[nonterminal] {
                missing[rule] -= 1;
                if missing[rule] == 0 {
                    pending.push(grammar.rules[rule].lhs);
                }
            }
        }
    }
    qualifies
}

/// For each nonterminal, the cost of its cheapest tree and the rule at the top of that. This is
/// Knuth's generalisation of Dijkstra's algorithm (1977). Costs saturate, and a token without a cost
/// is in no tree.
pub fn cheapest(
    grammar: &Grammar,
    per_rule: u64,
    of_token: impl Fn(TerminalId) -> Option<u64>,
) -> IdVec<NonterminalId, Option<(u64, RuleId)>> {
    let mut users = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    let mut missing = IdVec::<RuleId, usize>::default();
    for (id, rule) in grammar.rules.iter() {
        let inner = rule.rhs.iter().filter_map(|symbol| symbol.nonterminal());
        missing.push(inner.inspect(|&inner| users[inner].push(id)).count());
    }
    let mut ready = missing.ids().filter(|&rule| missing[rule] == 0).collect_vec();
    let (mut found, mut queue) = (IdVec::filled(None, users.len()), BinaryHeap::new());
    loop {
        let add = |sum: u64, symbol: &Symbol| match *symbol {
            Symbol::Terminal(id) => Some(sum.saturating_add(of_token(id)?)),
            Symbol::Nonterminal(id) => found[id].map(|(cost, _)| sum.saturating_add(cost)),
        };
        for rule in ready.drain(..) {
            let cost = grammar.rules[rule].rhs.iter().try_fold(per_rule, add);
            queue.extend(cost.map(|cost| Reverse((cost, rule))));
        }
        let Some(Reverse((cost, rule))) = queue.pop() else { return found };
        let lhs = grammar.rules[rule].lhs;
        if found[lhs].is_none() {
            found[lhs] = Some((cost, rule));
            for &user in &users[lhs] {
                missing[user] -= 1;
                ready.push_all((missing[user] == 0).then_some(user));
            }
        }
    }
}

impl Symbol {
    #[inline(always)]
    pub fn is_nullable(self, nullable: &IdVec<NonterminalId, bool>) -> bool {
        matches!(self, Symbol::Nonterminal(nonterminal) if nullable[nonterminal])
    }
}

/// The symbols that can supply the first token: all up to the first that is not nullable.
pub fn leading<'a>(symbols: &'a [Symbol], nullable: &IdVec<NonterminalId, bool>) -> &'a [Symbol] {
    let last = symbols.iter().position(|symbol| !symbol.is_nullable(nullable));
    last.map_or(symbols, |last| &symbols[..=last])
}

pub struct Sets {
    pub nullable: IdVec<NonterminalId, bool>,
    pub first: IdVec<NonterminalId, TerminalSet>,
    pub follow: IdVec<NonterminalId, TerminalSet>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.nonterminals.len();
        let empty = IdVec::filled(grammar.terminal_set(), count);
        let mut sets = Self { nullable: nullable(grammar), first: empty.clone(), follow: empty };

        let mut starts_with = vec![Vec::new(); count];
        for rule in grammar.rules.values() {
            for &symbol in leading(&rule.rhs, &sets.nullable) {
                match symbol {
                    Symbol::Terminal(terminal) => sets.first[rule.lhs].extend([terminal]),
                    Symbol::Nonterminal(inner) => starts_with[rule.lhs.index()].push(inner.index()),
                }
            }
        }
        digraph::propagate(&starts_with, sets.first.as_mut_slice());

        let mut ends = vec![Vec::new(); count];
        for rule in grammar.rules.values() {
            let (mut after, mut is_at_end) = (grammar.terminal_set(), true);
            for &symbol in rule.rhs.iter().rev() {
                if let Symbol::Nonterminal(inner) = symbol {
                    sets.follow[inner].union_with(&after);
                    ends[inner.index()].push_all(is_at_end.then_some(rule.lhs.index()));
                }
                if !symbol.is_nullable(&sets.nullable) {
                    (after, is_at_end) = (grammar.terminal_set(), false);
                }
                sets.add_first(&[symbol], &mut after);
            }
        }
        digraph::propagate(&ends, sets.follow.as_mut_slice());
        sets
    }

    /// Adds FIRST of `symbols` to `set`, and says whether they are all nullable.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TerminalSet) -> bool {
        let leading = leading(symbols, &self.nullable);
        for &symbol in leading {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Nonterminal(nonterminal) => set.union_with(&self.first[nonterminal]),
            };
        }
        leading.last().is_none_or(|symbol| symbol.is_nullable(&self.nullable))
    }
}
