//! Between the generator's places and the protocol's, whose columns count UTF-16.

use super::project::Workspace;
use anoa_base::source::{FileId, Sources, Span};
use codespan_reporting::files::Files;
use lsp_types::{Location, Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

pub fn position(sources: &Sources, file: FileId, offset: usize) -> Position {
    let line = sources.line_index(file, offset).unwrap_or(0);
    let start = sources.line_range(file, line).map_or(offset, |line| line.start);
    Position::new(line as u32, sources.text(file)[start..offset].encode_utf16().count() as u32)
}

pub fn range(sources: &Sources, span: Span) -> Range {
    Range::new(position(sources, span.file, span.start), position(sources, span.file, span.end))
}

pub fn location(sources: &Sources, span: Span, workspace: &Workspace) -> Location {
    Location::new(workspace.uri_of(sources.name(span.file).as_ref()), range(sources, span))
}

/// A position past the end of its line or file stands for that end.
pub fn offset(sources: &Sources, file: FileId, position: Position) -> usize {
    let text = sources.text(file);
    let Ok(line) = sources.line_range(file, position.line as usize) else { return text.len() };
    let mut units = 0;
    let before = text[line.clone()].trim_end_matches('\n').chars().take_while(|letter| {
        units += letter.len_utf16();
        units <= position.character as usize
    });
    line.start + before.map(char::len_utf8).sum::<usize>()
}

/// A document that is no file gets a path that no file has.
pub fn path_of(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return PathBuf::from(uri.as_str()).join("unsaved");
    }
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Path::new(&path[usize::from(has_drive)..]).components().collect()
}

pub fn uri_of(path: &Path) -> Uri {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let uri = format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED));
    uri.parse().expect("all that could be wrong in it is escaped")
}
