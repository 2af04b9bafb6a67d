//! `anoa report`.

use super::{Specs, lr_type};
use crate::report::graph::{Graph, Kind};
use crate::report::{GrammarReport, Report, ScannerReport, dot, page, text};
use crate::session::{Failure, OrDiagnosed, Outcome, Session, display_name};
use anoa_grammar::LrType;
use clap::ValueEnum;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  anoa report calc.y calc.l -o calc.html       diagrams, sets, conflicts, states and automata
  anoa report expr.bnf --lr-type slr -o e.html another construction's states
  anoa report calc.y --format text             the counterpart of Bison's .output file
  anoa report calc.l --format dot --graph dfa | dot -Tsvg > dfa.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("paths", |specs| specs.help("A grammar (.y, .bnf, .ebnf), a scanner (.l), or both")))]
pub struct Arguments {
    #[command(flatten)]
    specs: Specs,
    /// Where to write the report
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// One self-contained page, text, or graphs for Graphviz
    #[arg(long, value_enum, default_value = "html")]
    format: Format,
    /// With `--format dot`: only this graph, instead of all
    #[arg(long, value_enum)]
    graph: Option<Kind>,
    /// The construction to use, instead of the grammar's own
    #[arg(long, value_name = "TYPE", value_parser = lr_type())]
    lr_type: Option<LrType>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Html,
    Text,
    Dot,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    if arguments.graph.is_some() && arguments.format != Format::Dot {
        return Err(Failure::Usage("`--graph` needs `--format dot`".into()));
    }
    let (grammar, scanner) = arguments.specs.split(session)?;
    let name = |path: &Path| display_name(path.file_name().map_or(path, Path::new));
    let title = Vec::from_iter(grammar.into_iter().chain(scanner).map(name)).join(" ");
    let grammar = grammar.map(|path| session.load_grammar(path)).transpose()?;
    let scanner = scanner.map(|path| session.load_scanner(path)).transpose()?;
    let run = &mut session.run;
    let grammar = grammar.map(|mut loaded| {
        loaded.spec.settings.lr_type = arguments.lr_type.unwrap_or(loaded.settings().lr_type);
        GrammarReport::new(loaded, scanner.as_ref(), run).or_diagnosed()
    });
    let scanner = scanner.as_ref().map(|loaded| ScannerReport::new(loaded, run).or_diagnosed());
    let report = Report { title, grammar: grammar.transpose()?, scanner: scanner.transpose()? };
    let content = match arguments.format {
        Format::Html => {
            let page = page::write(&report, run);
            run.diagnostics.ok(page).or_diagnosed()?
        }
        Format::Text => text::write(&report, &run.limits),
        Format::Dot => graphs(&report, arguments.graph)?,
    };
    session.write(&arguments.output, &content)
}

fn graphs(report: &Report, only: Option<Kind>) -> Outcome<String> {
    let wanted = Kind::value_variants().iter().filter(|&&kind| only.is_none_or(|it| it == kind));
    let graphs = Vec::from_iter(wanted.filter_map(|&kind| Graph::of(report, kind)));
    if graphs.is_empty() {
        let missing = if report.grammar.is_none() { "grammar" } else { "scanner" };
        return Err(Failure::Usage(format!("this graph needs a {missing}")));
    }
    Ok(graphs.iter().map(dot::write).collect())
}
