//! Indented Rust text.
//!
//! The emitter writes text and not token streams, which would lose the comments and the layout of
//! the user's code.

use super::map::{Relation, SourceMap};
use anoa_base::source::{Sources, Span};
use std::fmt::Write;
use std::mem;
use std::path::Path;

/// `put!(out, "…")` writes formatted lines.
macro_rules! put {
    ($out:expr, $($format:tt)*) => { $out.lines(&format!($($format)*)) };
}
pub(crate) use put;

pub struct Writer<'a> {
    pub sources: &'a Sources,
    pub text: String,
    pub map: SourceMap,
    pub depth: usize,
    is_in_generated: bool,
}

const WIDTH: usize = 100;
/// Deeper code is not indented further.
const DEEPEST: usize = 16;

impl<'a> Writer<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            text: String::new(),
            map: SourceMap::default(),
            depth: 0,
            is_in_generated: false,
        }
    }

    /// Writes each line at the depth that its brackets call for.
    pub fn lines(&mut self, lines: &str) {
        for line in lines.trim().split('\n') {
            let line = line.trim();
            if line.starts_with(['}', ']', ')']) {
                self.depth -= 1;
            }
            if !line.is_empty() {
                self.indent();
            }
            self.text += line;
            self.text.push('\n');
            if line.ends_with(['{', '[', '(']) && !line.starts_with("//") {
                self.depth += 1;
            }
        }
    }

    /// Writes a line whose brackets do not count for the depth.
    pub fn unindented(&mut self, line: &str) {
        self.indent();
        self.text.extend([line, "\n"]);
    }

    /// Starts a top-level item that only the generator has written. Those in a row share one call
    /// of a macro that turns lints off.
    pub fn item(&mut self) {
        if !mem::replace(&mut self.is_in_generated, true) {
            self.text += "\n#[rustfmt::skip]\n::anoa_runtime::generated! {\n";
        }
        self.text.push('\n');
    }

    /// Starts a top-level item with the user's actions. What the generator's wrapping cannot cause
    /// stays on.
    pub fn item_with_actions(&mut self) {
        self.end_items();
        self.text += "
#[rustfmt::skip]
#[allow(dead_code, nonstandard_style, redundant_semicolons, unreachable_code, unused_assignments)]
#[allow(unused_braces, unused_imports, unused_mut, unused_parens, unused_variables)]
#[allow(single_use_lifetimes, unit_bindings, unused_qualifications)]
#[allow(clippy::complexity, clippy::nursery, clippy::pedantic, clippy::perf, clippy::style)]
";
    }

    /// Ends a row of [`Self::item`]s.
    pub fn end_items(&mut self) {
        if mem::take(&mut self.is_in_generated) {
            self.text += "\n}\n";
        }
    }

    pub fn blank_line(&mut self) {
        if !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
    }

    pub fn comment(&mut self, text: &str) {
        self.indent();
        let _ = writeln!(self.text, "// {}", harmless(text));
    }

    /// Notes on the last line that it comes from `span`.
    pub fn from(&mut self, span: Span) {
        self.text.pop();
        let line = self.text.rsplit('\n').next().unwrap_or_default().trim_start();
        self.map.add(
            self.text.len() - line.len()..self.text.len(),
            span,
            Relation::Derived,
            self.sources,
        );
        let _ = writeln!(
            self.text,
            " // {}:{}",
            file_name(self.sources, span),
            self.sources.line(span)
        );
    }

    /// Ends the last line with a comment that has the start of the text at `span`.
    pub fn quote(&mut self, span: Span) {
        const LONGEST: usize = 40;
        let text = self.sources.slice(span);
        let (shown, cut) =
            text.char_indices().nth(LONGEST).map_or((text, ""), |(at, _)| (&text[..at], "…"));
        self.text.pop();
        let _ = writeln!(self.text, " // {}{cut}", harmless(shown));
    }

    /// `head [ items ] tail`, on as many lines as it takes.
    pub fn array(
        &mut self,
        head: &str,
        items: impl IntoIterator<Item = impl std::fmt::Display>,
        tail: &str,
    ) {
        let (mut all, mut breaks, mut line_start) = (String::new(), Vec::new(), 0);
        for item in items {
            let before = all.len();
            let _ = write!(all, "{item}, ");
            if all.len() - line_start > WIDTH - 8 && before > line_start {
                breaks.push(before);
                line_start = before;
            }
        }
        if breaks.is_empty() {
            return put!(self, "{head}[{}]{tail}", all.trim_end_matches([',', ' ']));
        }
        put!(self, "{head}[");
        let mut start = 0;
        for end in breaks.into_iter().chain([all.len()]) {
            self.indent();
            self.text += &all[start..end - 1];
            self.text.push('\n');
            start = end;
        }
        put!(self, "]{tail}");
    }

    pub fn indent(&mut self) {
        for _ in 0..self.depth.min(DEEPEST) {
            self.text += "    ";
        }
    }
}

/// Without its folders, so that the output does not depend on where it was made.
pub fn file_name(sources: &Sources, span: Span) -> String {
    let name = sources.name(span.file);
    harmless(Path::new(name).file_name().and_then(|name| name.to_str()).unwrap_or(name))
}

/// Text for a comment: no line ends, and none of the direction marks that rustc refuses.
pub fn harmless(text: &str) -> String {
    let is_harmful =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(is_harmful, "\u{fffd}")
}
