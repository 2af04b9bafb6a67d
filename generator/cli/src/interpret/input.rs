//! The text that `tokens` and `parse` read.

use crate::session::{OrDiagnosed, Outcome, Session, display_name};
use anoa_base::limits::Limit;
use anoa_base::source::{FileId, Sources, Span};
use anoa_codegen::pipeline::Run;
use std::ops::Range;
use std::path::Path;

/// Inputs are larger than specs; `spec-size` counts for them once it is raised past this.
const LARGEST: usize = 64 << 20;

pub struct Input {
    /// What the scanner reads.
    pub bytes: Vec<u8>,
    /// What messages show. It has the same length.
    pub file: FileId,
}

impl Input {
    /// Decodes the file as a spec would be, unless it `is_binary`.
    pub fn open(session: &mut Session, path: &Path, is_binary: bool) -> Outcome<Self> {
        let mut limits = session.run.limits.clone();
        limits.set(Limit::SpecSize, limits.get(Limit::SpecSize).max(LARGEST));
        let bytes = session.read(path, limits.get(Limit::SpecSize) as u64 + 1)?;
        let run = &mut session.run;
        let shown = if is_binary { &printable(&bytes) } else { &bytes };
        let file = run.sources.add(&display_name(path), shown, &limits, &mut run.diagnostics);
        let file = file.or_diagnosed()?;
        Ok(Self { bytes: if is_binary { bytes } else { run.sources.text(file).into() }, file })
    }

    /// A sentence from the command line.
    pub fn argument(session: &mut Session, name: &str, text: &str) -> Outcome<Self> {
        let file = session.run.add_file(name, text.as_bytes()).or_diagnosed()?;
        Ok(Self { bytes: session.run.sources.text(file).into(), file })
    }

    /// Text that the command has made up.
    pub fn of_bytes(bytes: &[u8], is_binary: bool, run: &mut Run) -> Option<Self> {
        let file = run.add_file("", &if is_binary { printable(bytes) } else { bytes.into() })?;
        Some(Self {
            bytes: if is_binary { bytes.into() } else { run.sources.text(file).into() },
            file,
        })
    }

    /// `range`, widened to whole characters: a scanner of bytes may stop inside one.
    pub fn span(&self, range: Range<usize>, sources: &Sources) -> Span {
        let is_boundary = |&at: &usize| sources.text(self.file).is_char_boundary(at);
        let start = (0..=range.start).rfind(is_boundary).unwrap_or(0);
        let end = (range.end..self.bytes.len()).find(is_boundary).unwrap_or(self.bytes.len());
        Span::new(self.file, start..end)
    }

    /// The bytes at `range`, with `\xNN` for those that are not UTF-8.
    pub fn text(&self, range: Range<usize>) -> String {
        let chunks = self.bytes[range].utf8_chunks();
        chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
    }

    pub fn places<'a>(&self, sources: &'a Sources) -> Places<'a> {
        Places { bytes: sources.text(self.file).as_bytes(), at: 0, line: 1, column: 1 }
    }
}

/// A stand-in for every byte that decoding would change, or that a terminal would obey.
fn printable(bytes: &[u8]) -> Vec<u8> {
    let shown = |&byte: &u8| match byte {
        b'\n' | b'\t' | b' '..=b'~' => byte,
        b'\r' => b' ',
        _ => b'?',
    };
    bytes.iter().map(shown).collect()
}

/// Lines and columns of offsets that mostly ascend, in linear time however long a line is.
pub struct Places<'a> {
    bytes: &'a [u8],
    at: usize,
    line: usize,
    column: usize,
}

impl Places<'_> {
    /// Both count from 1; the column counts characters.
    pub fn of(&mut self, offset: usize) -> (usize, usize) {
        let starts_character = |byte: &&u8| !matches!(byte, 0x80..=0xbf);
        if offset < self.at {
            self.line -= self.bytes[offset..self.at].iter().filter(|&&byte| byte == b'\n').count();
            let line = self.bytes[..offset].iter().rev().take_while(|&&byte| byte != b'\n');
            (self.at, self.column) = (offset, 1 + line.filter(starts_character).count());
        }
        for &byte in self.bytes[self.at..offset].iter().filter(starts_character) {
            self.line += usize::from(byte == b'\n');
            self.column = if byte == b'\n' { 1 } else { self.column + 1 };
        }
        self.at = offset;
        (self.line, self.column)
    }
}
