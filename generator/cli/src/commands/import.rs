//! `anoa import`.

use super::Specs;
use crate::import::{self, Imported, TagTypes};
use crate::session::{Failure, OrDiagnosed, Outcome, Session, is_standard};
use anoa_base::source::counted;
use std::io::Write;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  anoa import parse.y scan.l -o src
  anoa import parse.y -o src --type n=i64 --type node='Box<crate::Node>'
  anoa import words.l -o src";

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
}

fn tag_and_type(argument: &str) -> Result<(String, String), String> {
    let (tag, ty) = argument.split_once('=').ok_or("expected TAG=RUST_TYPE")?;
    Ok((tag.into(), ty.trim().into()))
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let (grammar, scanner) = arguments.specs.split(session)?;
    if is_standard(&arguments.output) {
        return Err(Failure::Usage("`-o` needs a folder".into()));
    }
    let stem = arguments.output.join(module_name(grammar.or(scanner)));
    let types = TagTypes::new(&arguments.types, &session.run.limits).map_err(Failure::Usage)?;
    if grammar.is_none() && !arguments.types.is_empty() {
        return Err(Failure::Usage("`--type` needs a grammar".into()));
    }
    let (mut results, mut tokens) = (Vec::new(), None);
    if let Some(path) = grammar {
        let file = session.open(path)?;
        let (imported, own) = import::grammar::import(&mut session.run, file, &types)?;
        results.push((stem.with_extension("y"), imported));
        tokens = Some(own);
    }
    if let Some(path) = scanner {
        let file = session.open(path)?;
        let imported = import::scanner::import(&mut session.run, file, tokens.as_ref());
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
