//! The generator's tables in the runtime's form.

use anoa_grammar::Grammar;
use anoa_link::{LoadedScanner, unfinished_states};
use anoa_runtime::v1 as runtime;
use anoa_scanner::automaton::Trailing;
use anoa_scanner::tables::Tables;

/// The runtime takes tables that last for ever, as a module's do. The command makes one set, and ends.
///
/// Unmatched input may go to the action after the last, so that the interpreter can deal with it.
pub fn leak(
    LoadedScanner { spec, scanner, dfa, .. }: &LoadedScanner,
    acts_on_unmatched: bool,
) -> &'static runtime::Dfa {
    let tables = Tables::new(scanner, dfa);
    let rows = tables.next.offsets.iter().zip(&tables.next.template_offsets);
    let rules = scanner.rules.iter().map(|(id, rule)| {
        let trailing = match dfa.trailing[id] {
            None => runtime::Trailing::None,
            Some(Trailing::FixedHead(units)) => runtime::Trailing::FixedHead(units as u32),
            Some(Trailing::FixedTail(units)) => runtime::Trailing::FixedTail(units as u32),
            Some(Trailing::Variable { head, reversed_tail }) => {
                runtime::Trailing::Variable(head as u32, reversed_tail as u32)
            }
        };
        (rule.action as u32, trailing)
    });
    let eof_actions = scanner.eof_actions.iter().map(|action| action.map(|number| number as u32));
    Box::leak(Box::new(runtime::Dfa {
        classes: tables.classes.leak(),
        wide_classes: tables.wide_classes.leak(),
        next: runtime::Packed {
            rows: Vec::from_iter(rows.map(|(&own, &template)| [own, template])).leak(),
            columns: tables.next.columns.leak(),
            values: tables.next.values.leak(),
            templates: tables.next.templates.leak(),
        },
        roots: tables.roots.leak(),
        first_accepting: tables.first_accepting,
        first_dead_end: tables.first_dead_end,
        accepts: tables.accepts.leak(),
        rule_lists: tables.rule_lists.leak(),
        rules: Vec::from_iter(rules).leak(),
        eof_actions: Vec::from_iter(eof_actions).leak(),
        unmatched_action: acts_on_unmatched.then_some(spec.actions.len() as u32),
    }))
}

/// The states at which a token of the `grammar` can break off.
pub fn leak_unfinished(
    loaded: &LoadedScanner,
    grammar: &Grammar,
) -> &'static [(u32, &'static str)] {
    let numbers = Tables::new(&loaded.scanner, &loaded.dfa).numbers;
    let states = unfinished_states(loaded, Some(grammar)).into_iter();
    Vec::from_iter(states.map(|(state, name)| (numbers[state], &*name.leak()))).leak()
}
