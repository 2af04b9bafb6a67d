//! Finds the specs of a generated module, and with them its map.

use super::search;
use anoa_base::limits::{LIMITS, Limit, Limits};
use anoa_base::source::{Sources, normal};
use anoa_codegen::emit::{self, Generated, HEADER};
use anoa_codegen::output::read_spec;
use anoa_codegen::pipeline::{Run, Specs, on_large_stack};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub struct Module {
    /// As rustc has read it. A formatter or a checkout may have changed its white space.
    pub present: String,
    pub generated: Generated,
    pub sources: Sources,
    pub recipe: Recipe,
}

/// The files that a module is made from.
pub struct Recipe {
    pub grammar: Option<PathBuf>,
    pub scanner: Option<PathBuf>,
    /// The other grammars of the scanner.
    pub siblings: Vec<PathBuf>,
}

pub enum Lookup {
    NoModule,
    /// No specs that can be found give this text.
    Stale,
    /// Several do.
    Ambiguous,
    Found(Box<Module>),
}

pub fn look_up(path: &Path) -> Lookup {
    find(path, false)
}

/// As [`look_up`], for specs that are to be edited: a copy of one must not be taken for it.
pub fn look_up_surely(path: &Path) -> Lookup {
    find(path, true)
}

fn find(path: &Path, must_be_sure: bool) -> Lookup {
    let present = fs::read_to_string(path).unwrap_or_default();
    let header = present.trim_start_matches('\u{feff}').lines().next().unwrap_or_default();
    let Some(names) = header.strip_prefix(HEADER) else { return Lookup::NoModule };
    let names = names.rsplit_once(". Edit").map_or(names, |(names, _)| names);
    // A file's own name may hold the word too.
    let pairs =
        names.match_indices(" and ").map(|(at, and)| vec![&names[..at], &names[at + and.len()..]]);
    let readings = Vec::from_iter(pairs.chain([vec![names]]));
    let mut noted = noted_by_builder(path)
        .into_iter()
        .flat_map(|specs| readings.iter().flat_map(move |names| recipes(&specs, names.len())));
    let searched = readings.iter().flat_map(|names| {
        search::by_name(path, &present, names).flat_map(|specs| recipes(&specs, names.len()))
    });
    let matching = |recipe: Recipe| {
        let (generated, sources) = recipe.generate().ok()?;
        emit::is_current(&present, &generated.text).then(|| Module {
            present: present.clone(),
            generated,
            sources,
            recipe,
        })
    };
    if let Some(module) = noted.find_map(matching) {
        return Lookup::Found(module.into());
    }
    let mut found = searched.filter_map(matching);
    match found.next() {
        Some(module) if must_be_sure && found.any(|other| other.files() != module.files()) => {
            Lookup::Ambiguous
        }
        Some(module) => Lookup::Found(module.into()),
        None => Lookup::Stale,
    }
}

impl Module {
    /// Its own specs and what they include, each by its real path.
    pub fn files(&self) -> BTreeSet<PathBuf> {
        let used = self.generated.map.mappings.iter().map(|it| it.span.file);
        let named =
            BTreeSet::from_iter(used).into_iter().map(|file| Path::new(self.sources.name(file)));
        let own = self.recipe.grammar.iter().chain(&self.recipe.scanner).map(PathBuf::as_path);
        own.chain(named).flat_map(fs::canonicalize).collect()
    }
}

/// For each module of the package's build script: its path, its specs, and then the other grammars of its scanner.
pub fn builders_notes() -> impl Iterator<Item = Vec<PathBuf>> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let folder =
        env::var_os("OUT_DIR").and_then(|it| fs::read_dir(Path::new(&it).join("anoa-cache")).ok());
    let notes = folder.into_iter().flatten().flatten().map(|it| it.path());
    let notes = notes
        .filter(|it| it.extension().is_some_and(|it| it == "specs"))
        .flat_map(fs::read_to_string);
    notes.map(move |note| note.lines().map(|line| without_detour(package.join(line))).collect())
}

fn noted_by_builder(module: &Path) -> Option<Vec<PathBuf>> {
    let module = fs::canonicalize(module).ok()?;
    builders_notes().find_map(|paths| {
        (fs::canonicalize(paths.first()?).ok()? == module).then(|| paths[1..].to_vec())
    })
}

/// Without `..`, unless a link makes that another file.
fn without_detour(path: PathBuf) -> PathBuf {
    Some(normal(&path))
        .filter(|short| fs::canonicalize(short).ok() == fs::canonicalize(&path).ok())
        .unwrap_or(path)
}

/// What the first `own` paths could be. A lone spec may be of either kind, whatever its ending.
fn recipes(paths: &[PathBuf], own: usize) -> Vec<Recipe> {
    let recipe = |grammar: Option<&PathBuf>, scanner: Option<&PathBuf>| Recipe {
        grammar: grammar.cloned(),
        scanner: scanner.cloned(),
        siblings: paths[own..].to_vec(),
    };
    match paths.get(..own) {
        Some([grammar, scanner]) => vec![recipe(Some(grammar), Some(scanner))],
        Some([lone]) => vec![recipe(Some(lone), None), recipe(None, Some(lone))],
        _ => Vec::new(),
    }
}

impl Recipe {
    /// The module and the text of its specs, or else what is wrong with them.
    pub fn generate(&self) -> Result<(Generated, Sources), String> {
        // The module exists, so whatever limits it was made with were wide enough.
        let mut limits = Limits::default();
        for (limit, ..) in LIMITS.iter().filter(|(limit, ..)| *limit != Limit::Nesting) {
            limits.set(*limit, 100 * limits.get(*limit));
        }
        let work = || {
            let (mut run, root) =
                (Run::new(limits.clone()), env::current_dir().unwrap_or_default());
            let mut open = |path: &PathBuf| {
                // rustc names a file from where it runs, which is the root of the workspace.
                let name = path.strip_prefix(&root).unwrap_or(path).display().to_string();
                let bytes = read_spec(path, limits.get(Limit::SpecSize)).ok();
                bytes
                    .and_then(|bytes| run.add_file(&name, &bytes))
                    .ok_or(format!("cannot read {name}"))
            };
            let specs = Specs {
                grammar: self.grammar.as_ref().map(&mut open).transpose()?,
                scanner: self.scanner.as_ref().map(&mut open).transpose()?,
                siblings: self.siblings.iter().map(open).collect::<Result<_, _>>()?,
            };
            match run.generate(&specs) {
                Some(generated) => Ok((generated, run.sources)),
                None => Err(format!("\n{}", run.diagnostics.render(&run.sources))),
            }
        };
        on_large_stack(&limits, work).map_err(|error| error.to_string())?
    }
}
