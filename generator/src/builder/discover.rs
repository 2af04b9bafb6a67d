//! Finds the specs, pairs them, and decides which files Cargo has to watch.

use super::Error;
use crate::math::{Arrange, SortedMap, SortedSet};
use std::fs;
use std::path::{Path, PathBuf};

/// One module to generate.
#[derive(Default, PartialEq)]
pub struct Job {
    /// Relative, and without an ending.
    name: PathBuf,
    pub grammar: Option<PathBuf>,
    pub scanner: Option<PathBuf>,
}

impl Job {
    pub fn file_in(&self, dir: &Path, ending: &str) -> PathBuf {
        let mut file = dir.join(&self.name).into_os_string();
        file.extend([".".as_ref(), std::ffi::OsStr::new(ending)]);
        file.into()
    }

    fn first_spec(&self) -> &Path {
        self.grammar.as_ref().or(self.scanner.as_ref()).unwrap_or(&self.name)
    }
}

/// The modules, and the files whose change calls for another look.
pub fn jobs(
    dirs: &[PathBuf],
    specs: &[Vec<PathBuf>],
) -> Result<(Vec<Job>, SortedSet<PathBuf>), Error> {
    let mut jobs = Vec::new();
    for paths in specs {
        let name = paths[0].file_stem().unwrap_or_default().into();
        jobs.push(match &paths[..] {
            [scanner] if has_ending(scanner, "l") => {
                Job { name, grammar: None, scanner: Some(scanner.clone()) }
            }
            _ => Job { name, grammar: Some(paths[0].clone()), scanner: paths.get(1).cloned() },
        });
    }
    let mut watched: SortedSet<PathBuf> = specs.concat().into_iter().collect();
    let named = watched.clone();
    for dir in dirs {
        let mut found = SortedMap::<PathBuf, Job>::default();
        for file in files(dir)?.into_iter().filter(|file| !named.contains(file)) {
            let is_grammar = has_ending(&file, "y");
            if is_grammar || has_ending(&file, "l") {
                let name = file.strip_prefix(dir).unwrap_or(&file).with_extension("");
                let job = found.get_or_insert(name.clone(), Job { name, ..Job::default() });
                *(if is_grammar { &mut job.grammar } else { &mut job.scanner }) =
                    Some(file.clone());
                watched.insert(file);
            } else if may_announce_a_spec(&file, dir) {
                watched.insert(file);
            }
        }
        if !dir.ends_with("src") || found.pairs.is_empty() {
            watched.insert(dir.clone());
        }
        jobs.extend(found.into_values());
    }
    if jobs.is_empty() {
        return Err(Error::plain("there is no .y or .l file to generate from"));
    }
    jobs.arrange_by(|job| job.name.clone());
    jobs.dedup();
    if let Some([a, b]) = jobs.windows(2).find(|pair| pair[0].name == pair[1].name) {
        let (name, a, b) = (a.name.display(), a.first_spec().display(), b.first_spec().display());
        return Err(Error::plain(format!("{a} and {b} would both become the module `{name}`")));
    }
    Ok((jobs, watched))
}

/// Cargo can watch a folder only with all that is in it, so that editing a note in `src` would
/// rebuild the crate. But a new spec comes with a change to the Rust code that uses it, and that
/// rebuilds the crate anyway. A library's binaries are left out unless they include a parser.
fn may_announce_a_spec(file: &Path, dir: &Path) -> bool {
    let is_binary = dir.join("lib.rs").exists()
        && (file == dir.join("main.rs") || file.starts_with(dir.join("bin")));
    has_ending(file, "rs")
        && (!is_binary
            || fs::read_to_string(file).is_ok_and(|code| code.contains("include_parser")))
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// All files below `root`, less the hidden ones that editors leave. No folder is entered twice, so
/// links cannot make this loop.
fn files(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut pending, mut seen) =
        (Vec::new(), vec![root.to_owned()], SortedSet::default());
    while let Some(dir) = pending.pop() {
        if !seen.insert(fs::canonicalize(&dir).map_err(Error::of("read", &dir))?) {
            continue;
        }
        for entry in fs::read_dir(&dir).map_err(Error::of("read", &dir))? {
            let entry = entry.map_err(Error::of("read", &dir))?;
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if path.is_dir() => pending.push(path),
                path => files.push(path),
            }
        }
        // The order decides under which name a folder with two is found.
        pending.arrange_by(|dir| (!dir.is_symlink(), dir.clone()));
    }
    files.arrange();
    Ok(files)
}
