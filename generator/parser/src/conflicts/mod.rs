//! Explains the conflicts that precedence has left in a table.
//!
//! [`groups`] gathers the conflicts that have one cause, [`finder`] has [`search`] find each an example,
//! and [`message`] puts both into words, with the [`fixes`]. [`expect`] says which conflicts the author knows of,
//! [`precedence`] which declarations decided nothing, and [`overruled`] which rules lost everywhere.

mod derivation;
mod expect;
mod finder;
mod fixes;
mod groups;
mod message;
mod overruled;
mod precedence;
mod prefixes;
mod search;

pub use derivation::{Derivation, Example, ExampleKind};
pub use groups::{Choice, Group};

use crate::lr::Table;
use anoa_base::limits::Limits;
use anoa_base::math::CollectVec;
use anoa_base::source::Diagnostics;
use anoa_grammar::{Grammar, Settings};

/// Checks `%expect`, and warns of the conflicts that it does not cover and of idle precedence.
pub fn report(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) {
    let unexpected = expect::unexpected(grammar, table, settings, diagnostics);
    overruled::report(grammar, table, settings, &unexpected, diagnostics);
    for group in explain_choices(grammar, table, settings, limits, unexpected) {
        let warning = message::describe(grammar, table, settings, &group);
        diagnostics.push(match settings.glr {
            Some(_) => warning.note(
                "this GLR parser follows both; `%expect` and `%expect-rr` say that this is meant",
            ),
            None if group.may_need_lookahead() => {
                warning.help("or add `%glr-parser`, and the parser follows both")
            }
            None => warning,
        });
    }
    precedence::report_idle(grammar, table, diagnostics);
}

/// Every conflict of the table, expected or not, in groups that are in the order of their rules.
pub fn explain(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    limits: &Limits,
) -> Vec<Group> {
    explain_choices(grammar, table, settings, limits, Choice::all(table).collect_vec())
}

impl Group {
    fn may_need_lookahead(&self) -> bool {
        self.removed_by.is_none()
            && self.example.as_ref().is_none_or(|it| it.kind != ExampleKind::Ambiguous)
    }
}

fn explain_choices(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    limits: &Limits,
    choices: Vec<Choice>,
) -> Vec<Group> {
    if choices.is_empty() {
        return Vec::new();
    }
    let mut groups = groups::gather(grammar, table, settings, limits, choices);
    finder::add_examples(grammar, table, &mut groups);
    groups
}
