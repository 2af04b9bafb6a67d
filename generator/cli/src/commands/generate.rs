//! `anoa generate`.

use super::Specs;
use crate::language::{self, evidence};
use crate::session::{Failure, Outcome, Session, display_name};
use anoa_base::source::Diagnostics;
use anoa_codegen::emit;
use anoa_codegen::pipeline;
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
    let (grammar, scanner) = specs.split(session)?;
    let grammar = grammar.map(|path| session.open(path)).transpose()?;
    let scanner = scanner.map(|path| session.open(path)).transpose()?;
    session.require_no_spec(&output)?;
    let run = &mut session.run;
    let Some(module) = run.generate(&pipeline::Specs { grammar, scanner, siblings: Vec::new() })
    else {
        // All that Rust has to say of C would only be noise.
        let verdicts = [
            grammar.map(|it| evidence::of_grammar(run, it)),
            scanner.map(|it| evidence::of_scanner(run, it)),
        ];
        let refusals =
            Vec::from_iter(verdicts.into_iter().flatten().filter_map(language::not_rust));
        if !refusals.is_empty() {
            run.diagnostics = Diagnostics::default();
            refusals.into_iter().for_each(|error| run.diagnostics.push(error));
        }
        return Err(Failure::Diagnosed);
    };
    let module = module.text;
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
