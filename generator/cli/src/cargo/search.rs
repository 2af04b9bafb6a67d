//! A checked-in module has only the names of its specs. This finds the files that could be meant.

use anoa_base::code::lex::is_word_char;
use anoa_codegen::output::read_spec;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Each choice of one file for each of the `names`, the likeliest first for a module with this `text`.
pub fn by_name(
    module: &Path,
    text: &str,
    names: &[&str],
) -> impl Iterator<Item = Vec<PathBuf>> + use<> {
    /// Each choice costs a run of the generator. Specs that share a folder are always tried.
    const MOST_SCATTERED: usize = 500;
    let root = env::current_dir().unwrap_or_default();
    let module = root.join(module);
    let beside_target = fs::canonicalize(&module).ok().and_then(|it| Some(it.parent()?.to_owned()));
    let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let files = files_below([root].into_iter().chain(package).chain(beside_target));
    let (mut choices, mut quoted) = (vec![Vec::new()], HashMap::new());
    for name in names {
        let own = files.iter().filter(|path| path.file_name().is_some_and(|it| it == *name));
        quoted.extend(own.clone().map(|path| (path, quoted_words(text, name, path))));
        let continued = |path: &PathBuf| {
            Vec::from_iter(
                choices
                    .iter()
                    .map(|start: &Vec<_>| [&start[..], std::slice::from_ref(path)].concat()),
            )
        };
        choices = own.flat_map(continued).collect();
    }
    let is_scattered =
        |choice: &[PathBuf]| choice.iter().any(|it| it.parent() != choice[0].parent());
    choices.sort_by_cached_key(|choice| {
        let others = || choice.iter().chain([&module]);
        let likeness: usize =
            choice.iter().flat_map(|a| others().map(move |b| likeness(a, b))).sum();
        let quoted: usize = choice.iter().map(|path| quoted[path]).sum();
        (is_scattered(choice), Reverse((quoted, likeness)), choice.clone())
    });
    choices.truncate(choices.partition_point(|choice| !is_scattered(choice)) + MOST_SCATTERED);
    choices.into_iter()
}

/// How many words the module has from this spec, if each `// name:line` in it means that one.
fn quoted_words(module: &str, name: &str, spec: &Path) -> usize {
    let (bytes, mark) = (read_spec(spec, module.len()).unwrap_or_default(), format!(" // {name}:"));
    let spec = String::from_utf8_lossy(&bytes);
    let lines = Vec::from_iter(spec.lines());
    let quoted = |line: &str| {
        let (code, number) = line.rsplit_once(&mark)?;
        let written = lines.get(number.trim().parse::<usize>().ok()?.checked_sub(1)?)?;
        Some(
            code.split(|c| !is_word_char(c))
                .filter(|it| !it.is_empty() && written.contains(it))
                .count(),
        )
    };
    module.lines().filter_map(quoted).sum()
}

/// How many names two paths share, wherever they have them: `grammars/v2/g.y` goes with `scanners/v2/g.l`.
fn likeness(a: &Path, b: &Path) -> usize {
    let names = |path: &Path| Vec::from_iter(path.with_extension("").iter().map(ToOwned::to_owned));
    let others = names(b);
    if a == b { 0 } else { names(a).iter().filter(|name| others.contains(name)).count() }
}

/// Less what hidden folders and Cargo's own hold. Links are followed last, so a folder is known by its
/// own name, and is entered once.
pub fn files_below(roots: impl IntoIterator<Item = PathBuf>) -> Vec<PathBuf> {
    /// A link may lead to a whole disk.
    const MOST_FOLDERS: usize = 50_000;
    let (mut files, mut pending, mut seen) =
        (Vec::new(), VecDeque::from_iter(roots), HashSet::new());
    while let Some(folder) = pending.pop_front().filter(|_| seen.len() < MOST_FOLDERS) {
        if !fs::canonicalize(&folder).is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        let mut entries = Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten());
        entries.sort_by_key(|entry| entry.file_name());
        for entry in entries {
            let (path, is_plain_file) =
                (entry.path(), entry.file_type().is_ok_and(|it| it.is_file()));
            if is_plain_file || !path.is_dir() {
                files.push(path);
            } else if entry.file_name().as_encoded_bytes().starts_with(b".")
                || path.join("CACHEDIR.TAG").exists()
            {
                continue;
            } else if path.is_symlink() {
                pending.push_back(path);
            } else {
                pending.push_front(path);
            }
        }
    }
    files
}
