//! `anoa check`.

use super::{Specs, TextOrJson, lr_type};
use crate::session::{OrDiagnosed, Outcome, Session};
use anoa::internal::grammar::LrType;
use serde_json::json;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    specs: Specs,
    /// The construction to use, instead of the grammar's own
    #[arg(long, value_name = "TYPE", value_parser = lr_type())]
    lr_type: Option<LrType>,
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let (grammar, scanner) = arguments.specs.split()?;
    if let Some(path) = grammar {
        let file = session.open(path)?;
        let mut loaded = session.run.load_grammar(file).or_diagnosed()?;
        let settings = &mut loaded.spec.settings;
        settings.lr_type = arguments.lr_type.unwrap_or(settings.lr_type);
        let grammar = session.run.reduce(&loaded.grammar).or_diagnosed()?;
        let table = session.run.table(&grammar, settings).or_diagnosed()?;
        session.run.review_table(&grammar, &table, settings);
        session.print_json(&json!({"rules": grammar.rules.len(), "states": table.automaton.states.len(), "shift_reduce": table.shift_reduce_conflicts(), "reduce_reduce": table.reduce_reduce_conflicts()}))?;
    }
    if let Some(path) = scanner {
        let file = session.open(path)?;
        let loaded = session.run.load_scanner(file).or_diagnosed()?;
        session.print_json(&json!({"scanner_rules": loaded.spec.rules.len(), "dfa_states": loaded.dfa.states.len()}))?;
    }
    Ok(())
}
