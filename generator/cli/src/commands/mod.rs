//! One module for each command: its arguments, and what it prints.

mod analyze;
mod check;
mod completions;
mod generate;
mod import;
mod parse;
mod report;
mod sample;
mod tokens;
mod transform;

use crate::session::{Failure, Outcome, Session};
use anoa::internal::grammar::LrType;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the Rust module for a grammar, a scanner or both
    Generate(generate::Arguments),
    /// Report errors and conflicts
    Check(check::Arguments),
    /// Scan a file without compiling anything
    Tokens(tokens::Arguments),
    /// Parse a file or a sentence without compiling anything
    Parse(parse::Arguments),
    /// Turn a C project's specs into Rust ones
    Import(import::Arguments),
    /// Show a grammar's sets, tables and classes
    Analyze(analyze::Arguments),
    /// Print an equivalent grammar in another form
    Transform(transform::Arguments),
    /// Print random sentences
    Sample(sample::Arguments),
    /// Write a page with diagrams, tables and states
    Report(report::Arguments),
    /// Print a shell's completions for this command
    Completions(completions::Arguments),
}

impl Command {
    pub fn run(self, session: &mut Session) -> Outcome {
        match self {
            Self::Generate(arguments) => generate::run(arguments, session),
            Self::Check(arguments) => check::run(arguments, session),
            Self::Tokens(arguments) => tokens::run(arguments, session),
            Self::Parse(arguments) => parse::run(arguments, session),
            Self::Import(arguments) => import::run(arguments, session),
            Self::Analyze(arguments) => analyze::run(arguments, session),
            Self::Transform(arguments) => transform::run(arguments, session),
            Self::Sample(arguments) => sample::run(arguments, session),
            Self::Report(arguments) => report::run(arguments, session),
            Self::Completions(arguments) => completions::run(arguments, session),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

/// A grammar, a scanner, or one of each.
#[derive(clap::Args)]
pub struct Specs {
    /// A grammar (.y), a scanner (.l), or both
    #[arg(value_name = "SPEC", required = true, num_args = 1..=2)]
    paths: Vec<PathBuf>,
}

impl Specs {
    /// The grammar and the scanner. Their endings tell which is which; failing that, their order.
    pub fn split(&self) -> Outcome<(Option<&Path>, Option<&Path>)> {
        match self.paths.as_slice() {
            [only] if is_scanner(only) == Some(true) => Ok((None, Some(only))),
            [only] => Ok((Some(only), None)),
            [a, b] => match (is_scanner(a), is_scanner(b)) {
                (Some(first), Some(second)) if first == second => {
                    Err(Failure::Usage("expected at most one grammar and one scanner".into()))
                }
                (Some(true), _) | (_, Some(false)) => Ok((Some(b), Some(a))),
                _ => Ok((Some(a), Some(b))),
            },
            _ => unreachable!("clap takes one or two"),
        }
    }
}

fn is_scanner(path: &Path) -> Option<bool> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "l" | "ll" | "lex" | "lpp" | "lxx" | "l++" | "flex" => Some(true),
        "y" | "yy" | "yacc" | "ypp" | "yxx" | "y++" | "bnf" | "ebnf" => Some(false),
        _ => None,
    }
}

/// Reads the value of `--lr-type`.
pub fn lr_type() -> impl TypedValueParser<Value = LrType> {
    PossibleValuesParser::new(LrType::NAMES.map(|(name, _)| name)).map(|chosen| {
        let found = LrType::NAMES.iter().find(|(name, _)| *name == chosen);
        found.expect("clap has checked the name").1
    })
}
