//! Quotes a spec's text for a hover, where nothing in it may be taken for Markdown.

#[derive(Clone, Copy)]
pub struct Markup {
    pub is_markdown: bool,
}

impl Markup {
    /// Within a line.
    pub fn code(self, text: &str) -> String {
        match text.contains('`') && self.is_markdown {
            true => format!("{0} {text} {0}", fence(text, 1)),
            false => format!("`{text}`"),
        }
    }

    /// As a paragraph that keeps its lines.
    pub fn block(self, language: &str, text: &str) -> String {
        match self.is_markdown {
            true => format!("{0}{language}\n{text}\n{0}", fence(text, 3)),
            false => text.into(),
        }
    }
}

/// More backticks than the text has in a row.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
