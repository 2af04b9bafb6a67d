//! `anoa transform`.

use crate::session::{OrDiagnosed, Outcome, Session};
use crate::transform::{Form, transform};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa transform expr.bnf --to cnf
  anoa transform expr.bnf --to no-left-recursion | anoa transform - --to left-factored
  anoa transform calc.y --to unit-free --deny-warnings   print nothing if an action would be lost";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .y, .bnf or .ebnf file
    grammar: PathBuf,
    /// The form of the new grammar
    #[arg(long, value_name = "FORM", value_enum)]
    to: Form,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let loaded = session.load_grammar(&arguments.grammar)?;
    let text = transform(&loaded, arguments.to, &mut session.run).or_diagnosed()?;
    session.print_spec(&text)
}
