//! For each state, the first move on a short way to the end of the input.
//!
//! The way finishes one item of the state's kernel. An item of which two symbols have been read makes
//! the stack shorter, so it surely leads on. One with a single symbol only replaces the top state, and
//! could lead round in a circle; so it costs what the dearest of the states after it does.

use crate::lr::{Automaton, Item, StateId};
use anoa_base::math::{CollectVec, Id, IdVec, SortedSet};
use anoa_grammar::{Grammar, NonterminalId, Symbol, TerminalId, TerminalSet, sets};

/// What a token costs, in reductions. Unless the parser `needs_values`, any can be inserted.
fn weight(grammar: &Grammar, stand_ins: &TerminalSet, needs_values: bool, id: TerminalId) -> u64 {
    let terminal = &grammar.terminals[id];
    match (&terminal.ty, &terminal.repair_value) {
        _ if id == TerminalId::ERROR => 1 << 32,
        (Some(_), None) if needs_values => 1 << 20,
        _ if stand_ins.contains(id) => 3 << 9,
        _ => 1 << 10,
    }
}

/// `[0, token]` takes a token, and `[len, nonterminal]` ends a rule.
pub fn first_moves(
    grammar: &Grammar,
    automaton: &Automaton,
    stand_ins: &TerminalSet,
    needs_values: bool,
) -> IdVec<StateId, [u32; 2]> {
    let weight = |id| weight(grammar, stand_ins, needs_values, id);
    let cheapest = sets::cheapest(grammar, 0, |id| Some(weight(id)));
    let cost_of = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(id) => weight(id),
        Symbol::Nonterminal(id) => cheapest[id].map_or(u64::MAX, |(cost, _)| cost),
    };
    let rest = |item: Item| &grammar.rules[item.rule].rhs[item.dot as usize..];
    let predecessors = automaton.predecessors();
    let ways_of = |state: StateId| {
        let way = |&item: &Item| {
            let lhs = grammar.rules[item.rule].lhs;
            let stays = item.dot == 1 && lhs != NonterminalId::ACCEPT;
            let below = predecessors[state].iter().filter(|_| stays);
            let after =
                SortedSet::from_iter(below.filter_map(|&it| automaton.states[it].goto(lhs)));
            (item, rest(item).iter().map(cost_of).fold(1, u64::saturating_add), after)
        };
        automaton.states[state].kernel.iter().map(way).collect_vec()
    };
    let ways: IdVec<StateId, _> = automaton.states.ids().map(ways_of).collect();

    /// Each round settles one more of a run of rules with a single symbol.
    const MOST_ROUNDS: usize = 100;
    let mut costs = IdVec::<StateId, _>::filled(u64::MAX, ways.len());
    let best = |costs: &IdVec<StateId, u64>, state: StateId| {
        let total = |(item, own, after): &(Item, u64, SortedSet<StateId>)| {
            let after = after.iter().map(|&next| costs[next]).max().unwrap_or(0);
            (own.saturating_add(after), *own, *item)
        };
        ways[state].iter().map(total).min().expect("a state has a kernel")
    };
    for _ in 0..MOST_ROUNDS {
        let lowered: IdVec<StateId, _> = ways.ids().map(|state| best(&costs, state).0).collect();
        if std::mem::replace(&mut costs, lowered).values().eq(costs.values()) {
            break;
        }
    }

    let first_move = |state| {
        // No reduction leads back to a state that a token has led to, so there a rule that is whole may end.
        let is_whole = |(item, _, after): &&(Item, u64, SortedSet<StateId>)| {
            matches!(grammar.rules[item.rule].rhs[..], [Symbol::Terminal(_)])
                && after.iter().all(|&it| costs[it] < 1 << 32)
        };
        let item = ways[state]
            .iter()
            .filter(is_whole)
            .min_by_key(|way| way.2.iter().map(|&it| costs[it]).max());
        let item = item.map_or_else(|| best(&costs, state).2, |way| way.0);
        let mut symbols = rest(item);
        loop {
            match symbols.iter().find(|symbol| cost_of(symbol) > 0) {
                None => return [item.dot, grammar.rules[item.rule].lhs.index() as u32],
                Some(Symbol::Terminal(token)) => return [0, token.0],
                Some(&Symbol::Nonterminal(id)) => {
                    symbols = cheapest[id].map_or(&[], |(_, rule)| &grammar.rules[rule].rhs)
                }
            }
        }
    };
    ways.ids().map(first_move).collect()
}
