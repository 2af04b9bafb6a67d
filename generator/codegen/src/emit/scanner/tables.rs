//! The DFA as the runtime's `Dfa`.

use crate::emit::ScannerPlan;
use crate::emit::tables::{as_numbers, emit_packed};
use crate::emit::writer::{Writer, put};
use anoa_grammar::Grammar;
use anoa_link::unfinished_states;
use anoa_scanner::automaton::Trailing;
use anoa_scanner::tables::Tables;

pub fn emit(out: &mut Writer, emitted: &ScannerPlan, grammar: Option<&Grammar>) {
    let (scanner, dfa) = (&emitted.loaded.scanner, &emitted.loaded.dfa);
    let tables = Tables::new(scanner, dfa);
    let unfinished = unfinished_states(emitted.loaded, grammar).into_iter();
    let unfinished =
        unfinished.map(|(state, name)| format!("({}, {name:?})", tables.numbers[state]));
    out.array("pub const UNFINISHED: &[(u32, &str)] = &", unfinished, ";");
    put!(out, "pub static DFA: Dfa = Dfa {{");
    out.array("classes: &", &tables.classes, ",");
    out.array("wide_classes: &", tables.wide_classes.iter().map(|run| format!("{run:?}")), ",");
    emit_packed(out, "next: ", &tables.next, as_numbers, ",");
    out.array("roots: &", &tables.roots, ",");
    put!(
        out,
        "first_accepting: {},\nfirst_dead_end: {},",
        tables.first_accepting,
        tables.first_dead_end
    );
    out.array("accepts: &", &tables.accepts, ",");
    out.array("rule_lists: &", &tables.rule_lists, ",");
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
