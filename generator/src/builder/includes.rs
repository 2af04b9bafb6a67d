//! The files that a spec includes. They make no modules of their own, and are watched as it is.

use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::math::CollectVec;
use anoa_codegen::pipeline::Run;
use std::fs;
use std::path::{Path, PathBuf};

/// Those that `spec` includes at any depth, also if they cannot be read.
pub fn of(spec: &Path, is_grammar: bool, limits: &Limits) -> Vec<PathBuf> {
    let mut run = Run::new(limits.clone());
    let file = run.add_file(&spec.display().to_string(), &fs::read(spec).unwrap_or_default());
    let has_any = |&file: &_| run.sources.text(file).to_ascii_lowercase().contains("%include");
    let Some(file) = file.filter(has_any) else { return Vec::new() };
    match is_grammar {
        true => drop(run.read_grammar(file, Language::Rust)),
        false => drop(run.read_scanner(file, Language::Rust)),
    }
    let opened = run.sources.ids().skip(1).map(|file| run.sources.name(file));
    opened
        .chain(run.sources.unreadable.iter().map(|(name, _)| name.as_str()))
        .map(PathBuf::from)
        .collect_vec()
}
