//! Remembers what a module was made from, so that one changed spec does not regenerate the others.

use crate::output::write_if_changed;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// A file with a line of hashes, of the inputs and of the module, and then the warnings.
pub struct Stamp {
    path: PathBuf,
    inputs: u64,
}

impl Stamp {
    pub fn new(path: PathBuf, inputs: &impl Hash) -> Option<Self> {
        // The generator is an input too, and Cargo links the build script anew when it changes.
        let generator = fs::metadata(env::current_exe().ok()?).ok()?.modified().ok()?;
        Some(Self { path, inputs: hash(&(generator, inputs)) })
    }

    pub fn warnings_if_current(&self, module: &Path) -> Option<String> {
        let header = self.header(&fs::read_to_string(module).ok()?);
        Some(fs::read_to_string(&self.path).ok()?.strip_prefix(&header)?.to_owned())
    }

    /// A stamp that cannot be written costs only time.
    pub fn record(&self, module: &str, warnings: &str) {
        let _ = write_if_changed(&self.path, &(self.header(module) + warnings));
    }

    fn header(&self, module: &str) -> String {
        format!("{:016x} {:016x}\n", self.inputs, hash(&module))
    }
}

fn hash(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
