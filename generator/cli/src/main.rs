//! The `anoa` command: the generator, and a workbench for grammars.
//!
//! Each of the [`commands`] reads its specs through one [`Session`], and writes its result there.

#![forbid(unsafe_code)]

mod analysis;
mod cargo;
mod commands;
mod grouping;
mod import;
mod interpret;
mod language;
mod lsp;
mod notation;
mod report;
mod sentences;
mod session;
mod text_table;
mod transform;

use anoa_base::limits::Limit;
use anoa_base::limits::{LIMITS, Limits};
use anoa_base::source::listing;
use anoa_codegen::pipeline::on_large_stack;
use clap::{ColorChoice, Parser, Subcommand};
use commands::Command;
use session::Session;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  anoa generate calc.y calc.l -o src/calc.rs   write the Rust module
  anoa check calc.y                            explain errors and conflicts
  anoa cargo check                             show rustc's errors in the specs
  anoa parse calc.y calc.l input.txt           show a parse tree, without compiling
  anoa analyze grammar.bnf                     FIRST, FOLLOW and the grammar's classes
  anoa report calc.y calc.l -o calc.html       diagrams, tables and states on one page

Exit status: 0 fine, 1 the spec or input is at fault, 2 wrong usage. `-` is standard input.";

/// lex and yacc for Rust
#[derive(Parser)]
#[command(name = "anoa", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: GlobalOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
struct GlobalOptions {
    /// When to colour messages; `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Fail if there are warnings
    #[arg(long, global = true)]
    deny_warnings: bool,
    /// Raise a limit, as in `dfa-states=200000`
    #[arg(long = "limit", global = true, value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(Limit, usize)>,
}

fn main() -> ExitCode {
    // These arguments are not anoa's, so clap must not look at them.
    match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [first, arguments @ ..] if first == "cargo" => return cargo::run(arguments),
        [first, ..] if first.to_str().is_some_and(Command::has_subcommand) => {}
        arguments if cargo::wrapper::is_called_for(arguments) => {
            return cargo::wrapper::run(arguments);
        }
        _ => {}
    }
    let Cli { command, options } = Cli::parse();
    let mut limits = Limits::default();
    options.limits.iter().for_each(|&(limit, value)| limits.set(limit, value));
    let work = || {
        let mut session = Session::new(limits.clone(), options.color, options.deny_warnings);
        let outcome = command.run(&mut session);
        session.finish(outcome)
    };
    on_large_stack(&limits, work).unwrap_or_else(|error| {
        eprintln!("error: cannot start a thread: {error}");
        ExitCode::FAILURE
    })
}

fn limit(argument: &str) -> Result<(Limit, usize), String> {
    let (name, value) = argument.split_once('=').ok_or("expected NAME=N")?;
    let (limit, ..) = LIMITS.iter().find(|(_, own, _)| *own == name).ok_or_else(|| {
        format!("the limits are {}", listing(LIMITS.map(|(_, name, _)| name), "and"))
    })?;
    Ok((*limit, value.parse().map_err(|_| format!("`{value}` is not a number"))?))
}
