//! The DFA as the runtime's `Dfa`.

use crate::emit::Scanner;
use crate::emit::tables::emit_packed;
use crate::emit::writer::{Writer, put};
use crate::math::packing::Row;
use crate::math::{Arrange, IdVec};
use crate::scanner::automaton::{DfaStateId, Trailing};
use std::collections::HashMap;

pub fn emit(out: &mut Writer, emitted: &Scanner) {
    let (scanner, dfa) = (&emitted.loaded.scanner, &emitted.loaded.dfa);
    // The runtime tells accepting states, and among them dead ends, by their numbers.
    let rank = |&state: &DfaStateId| {
        dfa.winner(state).map_or(0, |_| 1 + usize::from(dfa.successors(state).next().is_none()))
    };
    let mut order: Vec<DfaStateId> = dfa.states.ids().collect();
    let ranks: IdVec<DfaStateId, usize> = order.iter().map(rank).collect();
    order.arrange_by(|&state| ranks[state]);
    let [first_accepting, first_dead_end] =
        [1, 2].map(|least| order.partition_point(|&state| ranks[state] < least));
    let mut numbers = IdVec::filled(0, order.len());
    (0..).zip(&order).for_each(|(number, &state)| numbers[state] = number);

    put!(out, "pub static DFA: Dfa = Dfa {{");
    let narrow = 0..=if scanner.is_bytes { u8::MAX } else { 0x7F };
    out.array("classes: &", narrow.map(|byte| dfa.alphabet.class_of(byte.into())), ",");
    let wide = dfa.alphabet.runs().filter(|(run, _)| !scanner.is_bytes && *run.end() > 0x7F);
    out.array(
        "wide_classes: &",
        wide.map(|(run, class)| format!("[{}, {class}]", run.start())),
        ",",
    );
    let row = |&state: &DfaStateId| -> Row {
        let live = dfa.states[state].next.iter().filter(|(_, to)| **to != DfaStateId::DEAD);
        live.map(|(class, &to)| (class.0, numbers[to])).collect()
    };
    emit_packed(
        out,
        "next: ",
        &order.iter().map(row).collect::<Vec<_>>(),
        dfa.alphabet.classes,
        ",",
    );
    out.array("roots: &", dfa.roots.iter().map(|&root| numbers[root]), ",");
    put!(out, "first_accepting: {first_accepting},\nfirst_dead_end: {first_dead_end},");

    let (mut lists, mut offsets) = (Vec::new(), HashMap::new());
    let accepts = order[first_accepting..].iter().map(|&state| {
        *offsets.entry(&dfa.states[state].accepts).or_insert_with_key(|rules| {
            lists.extend(rules.iter().map(|rule| rule.0 + 1).chain([0]));
            lists.len() - rules.len() - 1
        })
    });
    out.array("accepts: &", accepts, ",");
    out.array("rule_lists: &", lists, ",");
    let rules = scanner.rules.iter().map(|(id, rule)| {
        let trailing = match dfa.trailing[id] {
            None => "None".to_owned(),
            Some(Trailing::FixedHead(units)) => format!("FixedHead({units})"),
            Some(Trailing::FixedTail(units)) => format!("FixedTail({units})"),
            Some(Trailing::Variable { head, reversed_tail }) => {
                format!("Variable({head}, {reversed_tail})")
            }
        };
        format!("({}, Trailing::{trailing})", rule.action)
    });
    out.array("rules: &", rules, ",");
    out.array(
        "eof_actions: &",
        scanner.eof_actions.iter().map(|action| format!("{action:?}")),
        ",",
    );
    put!(
        out,
        "unmatched_action: {:?},\n}};",
        emitted.echoes_unmatched().then_some(emitted.loaded.spec.actions.len())
    );
}
