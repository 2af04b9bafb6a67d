//! Keeps `OUT_DIR` as a clean build would leave it, without generating every module again.
//!
//! A build script may run several `Builder`s, so none of them can tell which modules are stale. The
//! first one moves all modules of the last run aside, and each takes back those of its own that are
//! still current. What nobody takes back is out of `include_parser!`'s sight.

use anoa_base::math::{CollectVec, hash};
use anoa_codegen::memo::Memo;
use anoa_codegen::output::write_if_changed;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// A folder with a *stamp* for each module. That has a line with the module's path, a line of
/// hashes, of the inputs and of the module, and then the warnings. Beside it lies the module's [`Memo`], after a line with
/// a hash of it and of the generator.
pub struct Cache {
    out_dir: PathBuf,
    dir: PathBuf,
}

pub struct Entry {
    module: PathBuf,
    stamp: PathBuf,
    inputs: u64,
    generator: u64,
}

impl Cache {
    pub fn new(out_dir: &Path) -> Self {
        Self { out_dir: out_dir.to_owned(), dir: out_dir.join("anoa-cache") }
    }

    /// Empties `own_dir`, and takes away the modules that lie elsewhere in `OUT_DIR`.
    pub fn set_modules_aside(&self, own_dir: &Path) {
        let stamps =
            fs::read_dir(&self.dir).into_iter().flatten().flatten().map(|file| file.path());
        for stamp in stamps.filter(|path| path.extension().is_none()).collect_vec() {
            let text = fs::read_to_string(&stamp).unwrap_or_default();
            let module = Path::new(text.lines().next().unwrap_or_default());
            if module.starts_with(&self.out_dir) {
                let _ = fs::rename(module, stamp.with_extension("rs"));
            }
        }
        let _ = fs::remove_dir_all(own_dir);
    }

    /// Tells `anoa cargo` where the specs of a module are: a line with its path, and one for each spec.
    pub fn note_specs<'a>(&self, module: &Path, specs: impl Iterator<Item = &'a str>) {
        let mut lines = format!("{}\n", module.display());
        lines.extend(specs.flat_map(|spec| [spec, "\n"]));
        let _ = write_if_changed(&self.dir.join(format!("{:016x}.specs", hash(&module))), &lines);
    }

    pub fn entry(&self, module: &Path, inputs: &impl Hash) -> Option<Entry> {
        // The generator is an input too, and Cargo links the build script anew when it changes.
        let generator = hash(&fs::metadata(env::current_exe().ok()?).ok()?.modified().ok()?);
        let stamp = self.dir.join(format!("{:016x}", hash(&module)));
        Some(Entry {
            module: module.to_owned(),
            stamp,
            inputs: hash(&(generator, inputs)),
            generator,
        })
    }
}

impl Entry {
    /// Puts the module back if it was made from these inputs, and gives its warnings.
    pub fn restore(&self) -> Option<String> {
        let set_aside = self.stamp.with_extension("rs");
        let place = if self.module.exists() { &self.module } else { &set_aside };
        let stamp = fs::read_to_string(&self.stamp).ok()?;
        let rest = stamp.strip_prefix(&self.header())?;
        let sum = self.checksum(&fs::read_to_string(place).ok()?);
        let warnings = rest.strip_prefix(&sum)?.to_owned();
        fs::create_dir_all(self.module.parent()?).ok()?;
        fs::rename(place, &self.module).ok().map(|()| warnings)
    }

    /// A stamp that cannot be written costs only time.
    pub fn record(&self, module: &str, warnings: &str) {
        let _ = write_if_changed(&self.stamp, &(self.header() + &self.checksum(module) + warnings));
    }

    /// That of the last run which made a module. It is empty if another generator wrote it, or if it is damaged.
    pub fn memo(&self) -> Memo {
        let file = fs::read_to_string(self.stamp.with_extension("memo")).unwrap_or_default();
        match file.split_inclusive('\n').next().map(|sum| file.split_at(sum.len())) {
            Some((sum, text)) if sum == self.checksum(text) => Memo::from_text(text),
            _ => Memo::default(),
        }
    }

    pub fn keep(&self, memo: &Memo) {
        if memo.misses > 0 {
            let text = memo.to_text();
            let file = self.checksum(&text) + &text;
            let _ = write_if_changed(&self.stamp.with_extension("memo"), &file);
        }
    }

    /// With the end of its line.
    fn checksum(&self, text: &str) -> String {
        format!("{:016x}\n", hash(&(self.generator, text)))
    }

    fn header(&self) -> String {
        format!("{}\n{:016x} ", self.module.display(), self.inputs)
    }
}
