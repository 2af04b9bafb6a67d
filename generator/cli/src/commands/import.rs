//! `anoa import`.

use super::Specs;
use crate::import::c::{self, Imported, TagTypes};
use crate::import::lalrpop;
use crate::session::{Failure, OrDiagnosed, Outcome, Session, is_standard};
use anoa_base::source::counted;
use std::io::Write;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  anoa import parse.y scan.l -o src
  anoa import parse.y -o src --type n=i64 --type node='Box<crate::Node>'
  anoa import words.l -o src
  anoa import src/grammar.lalrpop -o src";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    specs: Specs,
    /// The folder for the Rust specs, which both get the grammar's name
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Give the symbols with this <tag> a Rust type, and carry over the actions that pass one on
    #[arg(long = "type", value_name = "TAG=RUST_TYPE", value_parser = tag_and_type)]
    types: Vec<(String, String)>,
    /// The features that are on for a LALRPOP grammar's #[cfg] [default: its package's default ones]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    features: Option<Vec<String>>,
}

fn tag_and_type(argument: &str) -> Result<(String, String), String> {
    let (tag, ty) = argument.split_once('=').ok_or("expected TAG=RUST_TYPE")?;
    Ok((tag.into(), ty.trim().into()))
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    if is_standard(&arguments.output) {
        return Err(Failure::Usage("`-o` needs a folder".into()));
    }
    let is_lalrpop = |path: &PathBuf| path.extension().is_some_and(|it| it == "lalrpop");
    match &arguments.specs.paths[..] {
        [path] if is_lalrpop(path) && arguments.types.is_empty() => {
            from_lalrpop(path, &arguments, session)
        }
        paths if paths.iter().any(is_lalrpop) => {
            Err(Failure::Usage("a LALRPOP grammar needs no other spec, and no `--type`".into()))
        }
        _ if arguments.features.is_some() => {
            Err(Failure::Usage("`--features` needs a LALRPOP grammar".into()))
        }
        _ => from_c(&arguments, session),
    }
}

fn from_lalrpop(path: &Path, arguments: &Arguments, session: &mut Session) -> Outcome {
    let file = session.open(path)?;
    let mut package = lalrpop::Package::around(path);
    package.features = arguments.features.clone().unwrap_or(package.features);
    let run = &mut session.run;
    let imported = lalrpop::import(&run.sources, file, &package, &run.limits);
    let (grammar, scanner) = run.diagnostics.ok(imported).or_diagnosed()?;
    let stem = arguments.output.join(module_name(Some(path)));
    let specs = [("y", grammar)].into_iter().chain(scanner.map(|it| ("l", it)));
    let specs = Vec::from_iter(specs.map(|(ending, spec)| (stem.with_extension(ending), spec)));
    session.write_specs(&Vec::from_iter(
        specs.iter().map(|(path, it)| (path.as_path(), it.text.as_str())),
    ))?;
    for (written, spec) in &specs {
        let mut lines = Vec::from_iter(spec.notes.iter().map(|(offset, span, note)| {
            let (line, own) =
                (session.run.sources.line(*span), spec.text[..*offset].matches('\n').count() + 1);
            format!("{}:{line}: {note} ({}:{own})", path.display(), written.display())
        }));
        lines.dedup();
        lines.iter().try_for_each(|line| writeln!(session.out, "{line}"))?;
        let left = if lines.is_empty() { "nothing".into() } else { counted(lines.len(), "place") };
        writeln!(session.out, "wrote {}, with {left} to look at", written.display())?;
    }
    Ok(())
}

fn from_c(arguments: &Arguments, session: &mut Session) -> Outcome {
    let (grammar, scanner) = arguments.specs.split(session)?;
    let stem = arguments.output.join(module_name(grammar.or(scanner)));
    let types = TagTypes::new(&arguments.types, &session.run.limits).map_err(Failure::Usage)?;
    if grammar.is_none() && !arguments.types.is_empty() {
        return Err(Failure::Usage("`--type` needs a grammar".into()));
    }
    let (mut results, mut tokens) = (Vec::new(), None);
    if let Some(path) = grammar {
        let file = session.open(path)?;
        let (imported, own) = c::grammar::import(&mut session.run, file, &types)?;
        results.push((stem.with_extension("y"), imported));
        tokens = Some(own);
    }
    if let Some(path) = scanner {
        let file = session.open(path)?;
        let imported = c::scanner::import(&mut session.run, file, tokens.as_ref());
        results.push((stem.with_extension("l"), imported.or_diagnosed()?));
    }

    session.write_specs(&Vec::from_iter(
        results.iter().map(|(path, it)| (path.as_path(), it.text.as_str())),
    ))?;
    print_tasks(&results, session)
}

/// The spec's name, changed so that `include_parser!` can take it.
fn module_name(spec: Option<&Path>) -> String {
    let stem = spec.filter(|path| !is_standard(path)).and_then(Path::file_stem);
    let stem = stem.map_or("parser".into(), |stem| stem.to_string_lossy());
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("parser_{name}")
    }
}

fn print_tasks(results: &[(PathBuf, Imported)], session: &mut Session) -> Outcome {
    for (path, imported) in results {
        for (line, task) in &imported.tasks {
            writeln!(session.out, "{}:{line}: {task}", path.display())?;
        }
    }
    for (path, imported) in results {
        let left = match imported.tasks.len() {
            0 => "nothing".into(),
            count => counted(count, "place"),
        };
        writeln!(session.out, "wrote {}, with {left} left to port", path.display())?;
    }
    Ok(())
}
