//! Reading included specs, and writing generated files.

use std::io::Read;
use std::path::Path;
use std::{fs, io};

/// At most `most` bytes of a plain file. A pipe or a device could keep the reader waiting for ever.
pub fn read_spec(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(most as u64).read_to_end(&mut bytes).map(|_| bytes)
}

/// Replaces the file in one step, so that nobody sees half of it; and not at all if it has this
/// content already, so that nothing is rebuilt for it.
pub fn write_if_changed(path: &Path, content: &str) -> io::Result<()> {
    // Renaming would replace a link, and not the file that it points to.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if path.exists() && !path.is_file() {
        return fs::write(path, content);
    } else if fs::read(&path).is_ok_and(|present| present == content.as_bytes()) {
        return Ok(());
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut draft = path.clone().into_os_string();
    draft.push(format!(".{}.tmp", std::process::id()));
    fs::write(&draft, content).and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })
}
