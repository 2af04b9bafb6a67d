//! Between paths and the protocol's URIs. Editors differ in what they escape, so a URI is read leniently,
//! and that of an open file is given back as it came.

use anoa_base::source::normal;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

/// Where the files of other hosts are taken to lie, on a system that has no paths for them.
const HOSTS: &str = if cfg!(windows) { "//" } else { "/\\\\/" };

/// A document that is no file gets a path that no file has.
pub fn path_of(uri: &str) -> PathBuf {
    let Some((_, rest)) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))
    else {
        return PathBuf::from(uri).join("unsaved");
    };
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", &*rest),
    };
    if !host.is_empty() && !host.eq_ignore_ascii_case("localhost") {
        return normal(format!("{HOSTS}{host}{path}").as_ref());
    }
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    normal(path[usize::from(has_drive)..].as_ref())
}

pub fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    match path.strip_prefix(HOSTS) {
        Some(with_host) => format!("file://{}", utf8_percent_encode(with_host, ESCAPED)),
        None => format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)),
    }
}

#[test]
fn a_uri_keeps_its_host_and_loses_its_detours() {
    for (given, wanted) in [
        ("file://server/share/g.y", "file://server/share/g.y"),
        ("file://localhost/a/[b]/../[c]/g.y", "file:///a/%5Bc%5D/g.y"),
        ("FILE:/a/%C3%A9 .y", "file:///a/%C3%A9%20.y"),
    ] {
        assert_eq!(uri_of(&path_of(given)), wanted);
    }
}
