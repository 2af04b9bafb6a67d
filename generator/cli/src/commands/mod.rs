//! One module for each command: its arguments, and what it prints.

mod analyze;
pub mod check;
mod completions;
mod generate;
mod import;
mod parse;
mod report;
mod sample;
mod tokens;
mod transform;

use crate::language::evidence;
use crate::lsp;
use crate::session::{Failure, Outcome, Session};
use anoa_base::source::Diagnostic;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, LrType, Settings};
use anoa_parser::conflicts;
use anoa_parser::lr::{Table, loops};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the Rust module for a grammar, a scanner or both
    Generate(generate::Arguments),
    /// Report errors and conflicts
    Check(check::Arguments),
    /// Run Cargo, and move rustc's diagnostics from generated modules to their specs
    Cargo {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Scan a file without compiling anything
    Tokens(tokens::Arguments),
    /// Parse a file or a sentence without compiling anything
    Parse(parse::Arguments),
    /// Turn a C project's specs, or a LALRPOP grammar, into anoa's
    Import(import::Arguments),
    /// Show a grammar's sets, tables and classes
    Analyze(analyze::Arguments),
    /// Print an equivalent grammar in another form
    Transform(transform::Arguments),
    /// Print random sentences
    Sample(sample::Arguments),
    /// Write a page with diagrams, tables and states
    Report(report::Arguments),
    /// Run the language server, on standard input and output
    Lsp {
        /// Has no effect; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// The server's own way to run Cargo
        #[arg(last = true, hide = true)]
        cargo: Vec<String>,
    },
    /// Print a shell's completions for this command
    Completions(completions::Arguments),
}

impl Command {
    pub fn run(self, session: &mut Session) -> Outcome {
        match self {
            Self::Generate(arguments) => generate::run(arguments, session),
            Self::Check(arguments) => check::run(arguments, session),
            Self::Cargo { .. } => {
                Err(Failure::Usage("`anoa cargo` takes only Cargo's options".into()))
            }
            Self::Tokens(arguments) => tokens::run(arguments, session),
            Self::Parse(arguments) => parse::run(arguments, session),
            Self::Import(arguments) => import::run(arguments, session),
            Self::Analyze(arguments) => analyze::run(arguments, session),
            Self::Transform(arguments) => transform::run(arguments, session),
            Self::Sample(arguments) => sample::run(arguments, session),
            Self::Report(arguments) => report::run(arguments, session),
            Self::Lsp { cargo, .. } => {
                let limits = &session.run.limits;
                let is_ok =
                    if cargo.is_empty() { lsp::serve(limits) } else { lsp::tether::hold(&cargo) };
                is_ok?.then_some(()).ok_or(Failure::Diagnosed)
            }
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
    pub fn split(&self, session: &mut Session) -> Outcome<(Option<&Path>, Option<&Path>)> {
        split_specs(&self.paths[0], self.paths.get(1).map(PathBuf::as_path), session)
    }
}

/// The grammar and the scanner. Their endings tell which is which; failing that, their content.
pub fn split_specs<'a>(
    first: &'a Path,
    second: Option<&'a Path>,
    session: &mut Session,
) -> Outcome<(Option<&'a Path>, Option<&'a Path>)> {
    let mut looks_like_scanner = |path| -> Outcome<bool> {
        let file = session.peek(path)?;
        Ok(evidence::looks_like_scanner(&session.run, file))
    };
    let starts_with_scanner = match (is_scanner(first), second.and_then(is_scanner)) {
        (Some(first), Some(second)) if first == second => {
            return Err(Failure::Usage("expected at most one grammar and one scanner".into()));
        }
        (Some(first), _) => first,
        (_, Some(second)) => !second,
        (None, None) => looks_like_scanner(first)?,
    };
    Ok(if starts_with_scanner { (second, Some(first)) } else { (Some(first), second) })
}

pub const SCANNER_ENDINGS: [&str; 7] = ["l", "ll", "lex", "lpp", "lxx", "l++", "flex"];
pub const GRAMMAR_ENDINGS: [&str; 8] = ["y", "yy", "yacc", "ypp", "yxx", "y++", "bnf", "ebnf"];

/// `None` if the ending is that of no spec.
pub fn is_scanner(path: &Path) -> Option<bool> {
    let ending = path.extension()?.to_str()?.to_ascii_lowercase();
    let is_scanner = SCANNER_ENDINGS.contains(&ending.as_str());
    (is_scanner || GRAMMAR_ENDINGS.contains(&ending.as_str())).then_some(is_scanner)
}

/// Reports conflicts. A table that would reduce for ever can still be looked at.
fn review_table(run: &mut Run, grammar: &Grammar, table: &Table, settings: &Settings) {
    conflicts::report(grammar, table, settings, &run.limits, &mut run.diagnostics);
    run.diagnostics.ok(loops::check(grammar, table, settings).map_err(Diagnostic::as_warning));
}

/// Reads the value of `--lr-type`.
pub fn lr_type() -> impl TypedValueParser<Value = LrType> {
    PossibleValuesParser::new(LrType::NAMES.map(|(name, _)| name)).map(|chosen| {
        let found = LrType::NAMES.iter().find(|(name, _)| *name == chosen);
        found.expect("clap has checked the name").1
    })
}
