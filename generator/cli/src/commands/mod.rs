//! One module for each command: its arguments, and what it prints.

mod check;

use crate::session::{Failure, Outcome, Session};
use anoa::internal::grammar::LrType;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Report errors and conflicts
    Check(check::Arguments),
}

impl Command {
    pub fn run(self, session: &mut Session) -> Outcome {
        match self {
            Self::Check(arguments) => check::run(arguments, session),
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
