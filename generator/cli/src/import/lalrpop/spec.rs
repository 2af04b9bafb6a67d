//! The text of a spec, and where in the `.lalrpop` file its lines come from.

use super::syntax::Comments;
use anoa_base::source::Span;

#[derive(Clone, Default)]
pub struct Spec {
    pub text: String,
    /// Each holds up to the next offset.
    origins: Vec<(usize, Span)>,
    /// What to look at, each with its offset here and its place there.
    pub notes: Vec<(usize, Span, String)>,
}

impl Spec {
    /// What follows comes from `span`.
    pub fn from(&mut self, span: Span) {
        self.origins.push((self.text.len(), span));
    }

    pub fn origin(&self, offset: usize) -> Option<Span> {
        self.origins[..self.origins.partition_point(|it| it.0 <= offset)].last().map(|it| it.1)
    }

    pub fn note(&mut self, span: Span, note: impl Into<String>) {
        self.notes.push((self.text.len(), span, note.into()));
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref().trim_end(), "\n"]);
    }

    pub fn blank_line(&mut self) {
        if !self.text.is_empty() && !["\n\n", "%{\n"].iter().any(|it| self.text.ends_with(it)) {
            self.text.push('\n');
        }
    }

    pub fn comments(&mut self, margin: &str, lines: &[String]) {
        for line in lines {
            if line.is_empty() { self.blank_line() } else { self.line(format!("{margin}{line}")) }
        }
    }

    /// A line with the comment that stood behind it.
    pub fn end_line(&mut self, line: impl AsRef<str>, comments: &Comments) {
        self.line(format!("{} {}", line.as_ref(), comments.behind.as_deref().unwrap_or_default()));
    }

    pub fn commented(&mut self, margin: &str, line: impl AsRef<str>, comments: &Comments) {
        self.comments(margin, &comments.before);
        self.end_line(line, comments);
    }
}
