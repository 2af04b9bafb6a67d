//! Reading included specs, and writing generated files.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

/// At most `most` bytes of a plain file. A pipe or a device could keep the reader waiting for ever.
pub fn read_spec(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes).map(|_| bytes)
}

/// Where writing to `path` would go: past all links, also dangling ones, and past folders that are
/// yet to be made. It stops at a descriptor, such as the one that `/dev/stdout` leads to.
pub fn destination(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let (mut rest, mut links) = (std::path::absolute(path)?, 0);
    let mut reached = PathBuf::new();
    loop {
        let mut parts = rest.components();
        match parts.next() {
            None => return Ok(reached),
            Some(Component::CurDir) => {}
            Some(Component::ParentDir) => _ = reached.pop(),
            Some(part) => reached.push(part),
        }
        rest = parts.as_path().to_owned();
        let is_last = rest.as_os_str().is_empty();
        if let Some(target) =
            fs::read_link(&reached).ok().filter(|_| !(is_last && is_descriptor(&reached)))
        {
            links += 1;
            if links > MOST_LINKS {
                return Err(io::Error::other("its links go round in a circle"));
            }
            reached.pop();
            rest = target.components().chain(rest.components()).collect();
        }
    }
}

fn is_descriptor(path: &Path) -> bool {
    let is_of_system = path.starts_with("/proc") || path.starts_with("/dev");
    is_of_system && path.parent().is_some_and(|folder| folder.ends_with("fd"))
}

/// Replaces the file in one step, so that nobody sees half of it; and not at all if it has this
/// content already, so that nothing is rebuilt for it. A stream or a device is only added to.
pub fn write_if_changed(path: &Path, content: &str) -> io::Result<()> {
    /// Another run that writes this file takes this one's draft for a leftover, but only once.
    const ATTEMPTS: usize = 50;
    if path
        .as_os_str()
        .as_encoded_bytes()
        .last()
        .is_some_and(|&last| std::path::is_separator(last.into()))
    {
        return Err(io::Error::other("it names a folder"));
    }
    let path = destination(path)?;
    // Opened anew, these would not move the offset that the caller's shell goes on from.
    if is_descriptor(&path) && path.ends_with("1") {
        return io::stdout().write_all(content.as_bytes()).and_then(|()| io::stdout().flush());
    } else if is_descriptor(&path) && path.ends_with("2") {
        return io::stderr().write_all(content.as_bytes());
    } else if is_descriptor(&path) || (path.exists() && !path.is_file()) {
        return File::options().append(true).open(path)?.write_all(content.as_bytes());
    }
    let mut outcome = replace(&path, content);
    for _ in 1..ATTEMPTS {
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            outcome = replace(&path, content);
        }
    }
    remove_drafts(&path);
    outcome
}

fn replace(path: &Path, content: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|present| present == content.as_bytes()) {
        return Ok(());
    }
    let present = fs::metadata(path).ok();
    if present.as_ref().is_some_and(|it| it.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let draft = path.with_file_name(format!("{}{}.tmp", draft_prefix(path), std::process::id()));
    let _ = fs::remove_file(&draft);
    let mut file = File::create_new(&draft)?;
    present.iter().try_for_each(|present| take_over(&file, present))?;
    file.write_all(content.as_bytes())?;
    drop(file);
    fs::rename(&draft, path)
}

fn take_over(draft: &File, present: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, but anybody may keep a group of their own.
        let _ = fchown(draft, None, Some(present.gid()));
        let _ = fchown(draft, Some(present.uid()), None);
    }
    draft.set_permissions(present.permissions())
}

/// A draft's name goes on with the number of its process, and `.tmp`.
fn draft_prefix(path: &Path) -> String {
    /// Leaves room for the rest within the 255 bytes of a name.
    const MOST_LETTERS: usize = 55;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.chars().take(MOST_LETTERS).chain(".anoa-".chars()).collect()
}

/// Those of runs that have failed or were killed.
fn remove_drafts(path: &Path) {
    let prefix = draft_prefix(path);
    for entry in fs::read_dir(path.parent().unwrap_or(path)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest = name.as_encoded_bytes().strip_prefix(prefix.as_bytes());
        let number = rest.and_then(|rest| rest.strip_suffix(b".tmp"));
        if number.is_some_and(|number| number.iter().all(u8::is_ascii_digit)) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
