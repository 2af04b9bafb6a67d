//! The LR constructions against a textbook canonical LR(1), on seeded random grammars.

use anoa_base::limits::Limits;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, LrType, RuleId, Symbol, TerminalId};
use anoa_parser::lr::{self, Automaton, Item, StateId, Table};
use anoa_test_support::grammars::{Features, RandomGrammar, load};
use std::collections::{BTreeMap, BTreeSet};

type ItemSet = BTreeSet<(Item, TerminalId)>;

fn closure(grammar: &Grammar, sets: &Sets, mut items: ItemSet) -> ItemSet {
    let mut pending = Vec::from_iter(items.clone());
    while let Some((item, lookahead)) = pending.pop() {
        let Some(Symbol::Nonterminal(next)) = item.next(grammar) else { continue };
        let rest =
            [&grammar.rules[item.rule].rhs[item.dot as usize + 1..], &[lookahead.into()]].concat();
        let mut first = grammar.terminal_set();
        sets.add_first(&rest, &mut first);
        for &rule in &grammar.nonterminals[next].rules {
            let implied = first.iter().map(|token| (Item { rule, dot: 0 }, token));
            pending.extend(implied.filter(|&implied| items.insert(implied)));
        }
    }
    items
}

/// Every canonical item set, with the state that the same symbols lead to in `automaton`.
fn canonical_sets(grammar: &Grammar, automaton: &Automaton) -> BTreeSet<(StateId, ItemSet)> {
    let sets = Sets::new(grammar);
    let start = ItemSet::from([(Item { rule: RuleId(0), dot: 0 }, TerminalId::END)]);
    let (mut found, mut pending) = (BTreeSet::new(), vec![(StateId(0), start)]);
    while let Some((state, kernel)) = pending.pop() {
        let items = closure(grammar, &sets, kernel);
        let mut moved = BTreeMap::<Symbol, ItemSet>::new();
        for &(item, lookahead) in &items {
            if let Some(next) = item.next(grammar) {
                moved
                    .entry(next)
                    .or_default()
                    .insert((Item { dot: item.dot + 1, ..item }, lookahead));
            }
        }
        if found.insert((state, items)) {
            let successor = |symbol| automaton.states[state].successor(symbol).unwrap();
            pending.extend(moved.into_iter().map(|(symbol, kernel)| (successor(symbol), kernel)));
        }
    }
    found
}

fn grammars(count: u64, features: Features) -> impl Iterator<Item = (String, Grammar)> {
    (0..count).filter_map(move |seed| {
        let text = RandomGrammar::new(seed, features).text();
        load(&text).map(|(grammar, _)| (text, grammar))
    })
}

fn build(grammar: &Grammar, lr_type: LrType) -> Automaton {
    lr::build(grammar, lr_type, &Limits::default()).unwrap()
}

#[test]
fn lookaheads_are_those_of_the_merged_canonical_states() {
    for (text, grammar) in grammars(400, Features::default()) {
        for lr_type in [LrType::Lalr, LrType::Ielr, LrType::Canonical] {
            let automaton = build(&grammar, lr_type);
            let canonical = canonical_sets(&grammar, &automaton);
            if lr_type == LrType::Canonical {
                let distinct: BTreeSet<_> = canonical.iter().map(|(_, items)| items).collect();
                assert_eq!(automaton.states.len(), distinct.len(), "{text}");
            }
            let mut wanted = BTreeSet::new();
            for (state, items) in canonical {
                let complete = items
                    .iter()
                    .filter(|(item, _)| item.next(&grammar).is_none() && item.rule != RuleId(0));
                wanted.extend(complete.map(|&(item, token)| (state, item.rule, token)));
            }
            let mut found = BTreeSet::new();
            for (id, state) in automaton.states.iter() {
                for reduction in &state.reductions {
                    found.extend(
                        reduction.lookahead.iter().map(|token| (id, reduction.rule, token)),
                    );
                }
            }
            assert_eq!(found, wanted, "{lr_type:?}\n{text}");
        }
    }
}

/// Whether `table` does what `canonical` does wherever that has an action, after any input.
fn behaves_as(grammar: &Grammar, table: &Table, canonical: &Table) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![(StateId(0), StateId(0))]);
    while let Some((ours, theirs)) = pending.pop() {
        if !seen.insert((ours, theirs)) {
            continue;
        }
        for token in grammar.terminals.ids() {
            match (table.explicit_action(ours, token), canonical.explicit_action(theirs, token)) {
                (Some(lr::Action::Shift(a)), Some(lr::Action::Shift(b))) => pending.push((a, b)),
                (Some(lr::Action::Shift(_)), None) => return false,
                (a, b) if b.is_none() || a == b => {}
                _ => return false,
            }
        }
        let gotos = |table: &Table, state| table.automaton.states[state].gotos.clone();
        pending.extend(
            gotos(table, ours).iter().zip(gotos(canonical, theirs)).map(|(a, b)| (a.1, b.1)),
        );
    }
    true
}

#[test]
fn ielr_behaves_as_canonical_lr_even_where_lalr_does_not() {
    let mut lalr_differs = 0;
    for (text, grammar) in grammars(1500, Features { precedence: true, error_rules: false }) {
        let table = |lr_type| Table::new(&grammar, build(&grammar, lr_type), &Default::default());
        let canonical = table(LrType::Canonical);
        assert!(behaves_as(&grammar, &table(LrType::Ielr), &canonical), "{text}");
        lalr_differs += usize::from(!behaves_as(&grammar, &table(LrType::Lalr), &canonical));
    }
    assert!(lalr_differs > 20, "only {lalr_differs} grammars needed a split");
}
