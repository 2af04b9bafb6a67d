//! Reports a table's conflicts.

use crate::grammar::{Grammar, Settings};
use crate::limits::Limits;
use crate::lr::Table;
use crate::source::{Diagnostic, Diagnostics};

pub fn report(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    _limits: &Limits,
    diagnostics: &mut Diagnostics,
) {
    for conflict in table.conflicts.iter().filter(|_| !settings.expect.is_stated()) {
        let kind = if conflict.can_shift { "shift/reduce" } else { "reduce/reduce" };
        let message = format!("{kind} conflict on `{}`", grammar.name(conflict.token));
        diagnostics.push(Diagnostic::warning(grammar.rules[conflict.rules[0]].span, message));
    }
}
