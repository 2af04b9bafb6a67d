//! Finds the specs, and pairs them.

use super::{Error, includes};
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, PushAll, SharedSort, SortedMap, SortedSet};
use std::fs;
use std::path::{Path, PathBuf};

/// One module to generate.
#[derive(Clone, Default)]
pub struct Job {
    /// Relative, and without an ending.
    pub name: PathBuf,
    pub grammar: Option<PathBuf>,
    pub scanner: Option<PathBuf>,
    pub included: Vec<PathBuf>,
}

impl Job {
    pub fn module_in(&self, dir: &Path) -> PathBuf {
        let mut file = dir.join(&self.name).into_os_string();
        file.push(".rs");
        file.into()
    }

    pub fn has_specs_of(&self, other: &Job) -> bool {
        is_same_file(&self.grammar, &other.grammar) && self.has_scanner_of(other)
    }

    pub fn has_scanner_of(&self, other: &Job) -> bool {
        is_same_file(&self.scanner, &other.scanner)
    }

    /// What to say if `other` has the same name and other specs.
    pub fn clash_with(&self, other: &Job) -> String {
        let specs = |job: &Job| {
            let paths = job.grammar.iter().chain(&job.scanner);
            paths.map(|path| path.display().to_string()).collect_vec().join(" with ")
        };
        let name = self.name.display();
        format!("{} and {} would both become the module `{name}`", specs(self), specs(other))
    }
}

pub fn jobs(dirs: &[PathBuf], specs: &[Vec<PathBuf>], limits: &Limits) -> Result<Vec<Job>, Error> {
    let mut jobs = Vec::new();
    for paths in specs {
        let name = paths[0].file_stem().unwrap_or_default().into();
        jobs.push(match &paths[..] {
            [scanner] if has_ending(scanner, "l") => {
                Job { name, scanner: Some(scanner.clone()), ..Job::default() }
            }
            _ => Job {
                name,
                grammar: Some(paths[0].clone()),
                scanner: paths.get(1).cloned(),
                included: Vec::new(),
            },
        });
    }
    let named = SortedSet::from_iter(specs.iter().flatten().map(|path| resolved(path)));
    for dir in dirs {
        let mut found = SortedMap::<PathBuf, Job>::default();
        for file in files(dir)? {
            let is_grammar = has_ending(&file, "y");
            if (is_grammar || has_ending(&file, "l")) && !named.contains(&resolved(&file)) {
                let name = file.strip_prefix(dir).unwrap_or(&file).with_extension("");
                let job = found.get_or_insert(name.clone(), Job { name, ..Job::default() });
                *(if is_grammar { &mut job.grammar } else { &mut job.scanner }) = Some(file);
            }
        }
        jobs.push_all(found.into_values());
    }
    leave_out_included(&mut jobs, specs.len(), limits);
    if jobs.is_empty() {
        return Err(Error::plain("there is no .y or .l file to generate from"));
    }
    jobs.stable_sort_by_key(|job| job.name.clone());
    jobs.dedup_by(|a, b| a.name == b.name && a.has_specs_of(b));
    match jobs.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some(pair) => Err(Error::plain(pair[0].clash_with(&pair[1]))),
        None => Ok(jobs),
    }
}

/// Notes what each job includes, and takes those files from all but the `named` first jobs. Files that
/// include each other stay, so that their circle is reported.
fn leave_out_included(jobs: &mut Vec<Job>, named: usize, limits: &Limits) {
    let mut pairs = SortedSet::default();
    for job in jobs.iter_mut() {
        for (spec, is_grammar) in [(&job.grammar, true), (&job.scanner, false)] {
            let Some(spec) = spec else { continue };
            for file in includes::of(spec, is_grammar, limits) {
                pairs.insert((resolved(&file), resolved(spec)));
                job.included.push(file);
            }
        }
    }
    let is_included = |path: &mut PathBuf| {
        let mut pairs_of_file = pairs.iter().filter(|(file, _)| *file == resolved(path));
        pairs_of_file.any(|(file, outer)| !pairs.contains(&(outer.clone(), file.clone())))
    };
    for job in &mut jobs[named..] {
        job.grammar.take_if(is_included);
        job.scanner.take_if(is_included);
    }
    jobs.retain(|job| job.grammar.is_some() || job.scanner.is_some());
}

/// One spelling for all ways to reach an entry of a folder. A link to a spec is a spec of its own.
pub fn resolved(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    match (fs::canonicalize(folder.unwrap_or(".".as_ref())), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path.to_owned(),
    }
}

fn is_same_file(a: &Option<PathBuf>, b: &Option<PathBuf>) -> bool {
    a.as_deref().map(resolved) == b.as_deref().map(resolved)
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
        pending.stable_sort_by_key(|dir| (!dir.is_symlink(), dir.clone()));
    }
    files.stable_sort();
    Ok(files)
}
