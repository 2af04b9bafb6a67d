//! `anoa generate`.

use super::Specs;
use crate::session::{Failure, OrDiagnosed, Outcome, Session, display_name};
use anoa::internal::emit;
use anoa::internal::pipeline::Purpose;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa generate calc.y calc.l -o src/calc.rs
  anoa generate calc.y calc.l -o src/calc.rs --check
  anoa generate words.l -o -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    specs: Specs,
    /// The module to write
    #[arg(short, long, value_name = "OUT.rs")]
    output: PathBuf,
    /// Write nothing, and fail if the module is not current
    #[arg(long)]
    check: bool,
}

pub fn run(Arguments { specs, output, check }: Arguments, session: &mut Session) -> Outcome {
    let (grammar, scanner) = specs.split()?;
    session.run.purpose = Purpose::Generate;
    let grammar = grammar.map(|path| session.open(path)).transpose()?;
    let scanner = scanner.map(|path| session.open(path)).transpose()?;
    session.require_no_input(&output)?;
    let module = session.run.generate(grammar, scanner).or_diagnosed()?;
    if !check {
        return session.write(&output, &module);
    }
    match emit::is_current(&String::from_utf8_lossy(&session.read(&output, u64::MAX)?), &module) {
        true => Ok(()),
        false => Err(Failure::Fault(format!(
            "{} is not current; generate it again",
            display_name(&output)
        ))),
    }
}
