//! A spec with edits to be made, most of which turn C into comments.

use std::ops::Range;

/// Marks each place that is left to port.
pub const MARK: &str = "TODO(port)";

pub struct Imported {
    pub text: String,
    /// What is left to port, each with its line in `text`.
    pub tasks: Vec<(usize, String)>,
}

pub struct Draft<'a> {
    pub source: &'a str,
    edits: Vec<Edit>,
}

struct Edit {
    range: Range<usize>,
    text: String,
    task: Option<String>,
}

impl<'a> Draft<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, edits: Vec::new() }
    }

    /// The ranges of all edits have to be disjoint.
    pub fn replace(&mut self, range: Range<usize>, text: String, task: Option<String>) {
        self.edits.push(Edit { range, text, task });
    }

    /// Keeps the text in `range` as a comment, which is marked if there is a `task`.
    pub fn comment_out(&mut self, range: Range<usize>, task: Option<String>) {
        let old = &self.source[range.clone()];
        let rest = self.source[range.end..].trim_start_matches([' ', '\t']);
        let ends_line = rest.is_empty() || rest.starts_with('\n');
        let mark = if task.is_some() { format!("{MARK} ") } else { String::new() };
        let text = if fits_block_comment(old) && !ends_line {
            format!("/* {mark}{} */", printable(old))
        } else {
            let mark =
                if old.contains('\n') && task.is_some() { format!("{MARK}\n") } else { mark };
            let lines = format!("{mark}{old}");
            let lines = Vec::from_iter(lines.split('\n').map(line_comment));
            lines.join("\n") + if ends_line { "" } else { "\n" }
        };
        self.replace(range, text, task);
    }

    /// Puts a block with the `rust` statements in `range`, and the `old` code as a comment in it.
    pub fn action(
        &mut self,
        range: Range<usize>,
        old: &str,
        rust: &[String],
        task: Option<String>,
    ) {
        let label = if task.is_some() { MARK } else { "was:" };
        let text = if fits_block_comment(old) {
            let code = String::from_iter(rust.iter().map(|statement| format!("{statement} ")));
            format!("{{ {code}/* {label} {} */ }}", printable(old.trim()))
        } else {
            let indent = self.indentation(range.start);
            let comments = [label].into_iter().chain(dedented(old)).map(line_comment);
            let lines = comments.chain(rust.iter().cloned());
            let body = String::from_iter(lines.map(|line| format!("{indent}    {line}\n")));
            format!("{{\n{body}{indent}}}")
        };
        self.replace(range, text, task);
    }

    /// Keeps what follows the second `%%` as a comment.
    pub fn comment_out_epilogue(&mut self, range: Range<usize>, task: Option<String>) {
        let old = &self.source[range.clone()];
        let start = range.start + (old.len() - old.trim_start_matches('\n').len());
        let is_sound_comment = |text: &str| text.strip_suffix("*/").is_some_and(fits_block_comment);
        if !old.trim().is_empty() && !old.trim().strip_prefix("/* ").is_some_and(is_sound_comment) {
            self.comment_out(start..range.start + old.trim_end().len(), task);
        }
    }

    pub fn finish(mut self) -> Imported {
        self.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        let (mut text, mut tasks) = (String::new(), Vec::new());
        let (mut copied, mut line, mut ends_in_comment) = (0, 1, false);
        for edit in self.edits {
            let kept = &self.source[copied..edit.range.start];
            line += kept.matches('\n').count();
            // What is inserted after a line comment needs a line of its own.
            if kept.is_empty() && edit.range.is_empty() && ends_in_comment {
                text.push('\n');
                line += 1;
            }
            ends_in_comment = edit.text.starts_with("//") && !edit.text.ends_with('\n');
            tasks.extend(edit.task.map(|task| (line, task)));
            line += edit.text.matches('\n').count();
            text.extend([kept, &edit.text]);
            copied = edit.range.end;
        }
        Imported { text: text + &self.source[copied..], tasks }
    }

    /// The white space that starts the line of `at`. That of a huge line is not worth looking for.
    fn indentation(&self, at: usize) -> &'a str {
        const WIDEST: usize = 200;
        let mut before = self.source[..at].char_indices().rev().take(WIDEST);
        let Some((line_end, _)) = before.find(|&(_, c)| c == '\n') else { return "" };
        leading_blanks(&self.source[line_end + 1..at])
    }
}

/// Rust's block comments nest and C's do not, so neither delimiter may be inside.
fn fits_block_comment(code: &str) -> bool {
    !["\n", "/*", "*/"].iter().any(|part| code.contains(part))
}

fn line_comment(line: &str) -> String {
    format!("// {}", printable(line)).trim_end().to_owned()
}

/// rustc refuses comments with characters that reorder text.
fn printable(text: &str) -> String {
    let escaped = |c: char| match c {
        '\r' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

fn leading_blanks(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The lines of a block, less the indentation they share. The first stands after the brace.
fn dedented(code: &str) -> impl Iterator<Item = &str> {
    let mut lines = code.trim_end().lines();
    let first = lines.next().map(str::trim).filter(|line| !line.is_empty());
    let filled = lines.clone().filter(|line| !line.trim().is_empty());
    let shared = filled.map(|line| leading_blanks(line).len()).min().unwrap_or(0);
    first.into_iter().chain(lines.map(move |line| &line[shared.min(leading_blanks(line).len())..]))
}
