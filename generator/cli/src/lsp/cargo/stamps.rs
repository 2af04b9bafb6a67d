//! Tells when the files that went into a run of Cargo have changed since.

use crate::cargo::files_below;
use crate::commands::is_scanner;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and the size of each file.
type Snapshot = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

#[derive(Default)]
pub struct Stamps {
    /// Those of the packages that the runs have reached.
    folders: BTreeSet<PathBuf>,
    /// From the start of the last run, so that a change during it counts.
    files: Snapshot,
    changed_in_last_run: Vec<PathBuf>,
}

impl Stamps {
    pub fn are_outdated(&self) -> bool {
        snapshot(&self.folders) != self.files
    }

    pub fn start_run(&mut self, package: &Path) {
        self.folders.insert(package.to_owned());
        self.files = snapshot(&self.folders);
    }

    /// A file that changes in two runs in a row is taken for a build script's, which must not start a third.
    pub fn end_run<'a>(&mut self, reached: impl Iterator<Item = &'a PathBuf>) {
        let now = snapshot(&self.folders);
        let changed = Vec::from_iter(
            now.keys().filter(|&path| now.get(path) != self.files.get(path)).cloned(),
        );
        let earlier = std::mem::replace(&mut self.changed_in_last_run, changed);
        self.files.extend(now.into_iter().filter(|(path, _)| earlier.contains(path)));
        let new = BTreeSet::from_iter(
            reached.filter(|&folder| self.folders.insert(folder.clone())).cloned(),
        );
        snapshot(&new)
            .into_iter()
            .for_each(|(path, stamp)| _ = self.files.entry(path).or_insert(stamp));
    }
}

fn snapshot(folders: &BTreeSet<PathBuf>) -> Snapshot {
    let is_source = |path: &PathBuf| {
        is_scanner(path).is_some() || path.extension().is_some_and(|it| it == "rs" || it == "toml")
    };
    let stamp =
        |path: &Path| fs::metadata(path).ok().and_then(|it| Some((it.modified().ok()?, it.len())));
    let files = folders.iter().flat_map(|folder| files_below([folder.clone()])).filter(is_source);
    files.map(|path| (path.clone(), stamp(&path))).collect()
}

#[test]
fn a_file_that_each_run_writes_starts_one_more_run_and_no_third() {
    let (folder, mut stamps) = (tempfile::tempdir().unwrap(), Stamps::default());
    for (text, is_outdated) in [("1", true), ("22", false), ("333", false)] {
        stamps.start_run(folder.path());
        fs::write(folder.path().join("version.rs"), text).unwrap();
        stamps.end_run([].iter());
        assert_eq!(stamps.are_outdated(), is_outdated);
    }
    fs::write(folder.path().join("lib.rs"), "").unwrap();
    assert!(stamps.are_outdated());
}
