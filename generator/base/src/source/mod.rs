//! Spec files as text, places in them, and what is said about those places.

mod cursor;
mod decode;
mod diagnostic;
mod includes;
mod settings;

pub use cursor::Cursor;
pub use diagnostic::{
    Change, Diagnostic, Diagnostics, Fix, Label, Severity, closest, counted, listing,
};
pub use includes::{Included, Includes, normal};
pub use settings::{SettingValues, two_values};

use crate::limits::{Limit, Limits};
use crate::math::{Id, IdVec, define_id};
use codespan_reporting::files::{self, Files, SimpleFile};
use decode::{Decoded, Offsets, decode};
use std::hash::{Hash, Hasher};
use std::ops::Range;

define_id!(
    /// A file among the [`Sources`].
    FileId
);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start, end: range.end }
    }

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end.max(self.start), ..self }
    }

    /// The part at `range`, counted from this span's start.
    pub fn part(self, range: Range<usize>) -> Self {
        Self::new(self.file, self.start + range.start..self.start + range.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// These have the order of the spans.
    pub fn to_bits(self) -> u128 {
        (self.file.0 as u128) << 96 | (self.start as u128) << 48 | self.end as u128
    }

    pub fn from_bits(bits: u128) -> Self {
        let offset = |bits: u128| (bits % (1 << 48)) as usize;
        Self::new(FileId((bits >> 96) as u32), offset(bits >> 48)..offset(bits))
    }
}

/// As one `u128`, by which the outline in `codegen`'s `memo` tells a place from all else.
impl Hash for Span {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u128(self.to_bits());
    }
}

/// A value and where it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// The files of one run.
#[derive(Default)]
pub struct Sources {
    files: IdVec<FileId, Source>,
    /// The included files that could not be read, each with the cause.
    pub unreadable: Vec<(String, String)>,
}

struct Source {
    file: SimpleFile<String, String>,
    is_latin1: bool,
    offsets: Offsets,
}

impl Sources {
    /// Decodes and keeps a file, unless it is too large or not text. `name` is what messages call it.
    pub fn add(
        &mut self,
        name: &str,
        bytes: &[u8],
        limits: &Limits,
        diagnostics: &mut Diagnostics,
    ) -> Option<FileId> {
        let start = Span::new(FileId::new(self.files.len()), 0..0);
        let decoded = if bytes.len() > limits.get(Limit::SpecSize) {
            Err(limits.refusal(Limit::SpecSize, start, "the file has too many bytes"))
        } else {
            decode(bytes).map_err(|cause| Diagnostic::error(start, cause))
        };
        let decoded = diagnostics.ok(decoded);
        let is_text = decoded.is_some();
        let Decoded { text, is_latin1, offsets } = decoded.unwrap_or_default();
        let file = SimpleFile::new(name.into(), text);
        Some(self.files.push(Source { file, is_latin1, offsets })).filter(|_| is_text)
    }

    /// The bytes that a span has in its file as that was saved.
    pub fn original(&self, span: Span) -> Range<usize> {
        let offsets = &self.files[span.file].offsets;
        offsets.original(span.start)..offsets.original(span.end)
    }

    /// What ends the file's first line as it was saved, for text that is to be added to it.
    pub fn line_end(&self, file: FileId) -> &'static str {
        let first = self.text(file).find('\n');
        let source = &self.files[file];
        let is_pair = |at| self.original(Span::new(file, at..at + 1)).len() > source.offsets.unit;
        if first.is_some_and(is_pair) { "\r\n" } else { "\n" }
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> {
        self.files.ids()
    }

    pub fn name(&self, file: FileId) -> &str {
        self.files[file].file.name()
    }

    /// The file with every line ended by `\n`.
    pub fn text(&self, file: FileId) -> &str {
        self.files[file].file.source()
    }

    /// Whether the file was not Unicode, so that each of its characters stands for one byte.
    pub fn is_latin1(&self, file: FileId) -> bool {
        self.files[file].is_latin1
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The line of the span's start, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_index(span.file, span.start).map_or(0, |index| index + 1)
    }

    /// The column of the span's start in characters, counted from 1.
    pub fn column(&self, span: Span) -> usize {
        self.location(span.file, span.start).map_or(0, |location| location.column_number)
    }

    /// The lines that a message about `span` may show.
    fn lines_around(&self, span: Span) -> impl Iterator<Item = Range<usize>> {
        let line = self.line(span);
        (line.saturating_sub(2)..line + 4)
            .filter_map(move |index| self.line_range(span.file, index).ok())
    }

    /// Refuses a span whose meaning depends on an encoding that the file does not declare.
    pub fn require_known_encoding(&self, span: Span, diagnostics: &mut Diagnostics) {
        if self.is_latin1(span.file) && !self.slice(span).is_ascii() {
            diagnostics.push(
                Diagnostic::error(span, "the file is not UTF-8, so this text is ambiguous")
                    .label("shown as Latin-1")
                    .help("save the file as UTF-8; other encodings are fine only in comments"),
            );
        }
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(self.name(file))
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(self.text(file))
    }

    fn line_index(&'a self, file: FileId, byte: usize) -> Result<usize, files::Error> {
        self.files[file].file.line_index((), byte)
    }

    fn line_range(&'a self, file: FileId, line: usize) -> Result<Range<usize>, files::Error> {
        self.files[file].file.line_range((), line)
    }
}
