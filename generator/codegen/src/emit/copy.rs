//! Copies the user's code into the module, and notes in the map where each piece comes from.
//!
//! The code comes out as it went in, comments and layout included, but for its edits. Rust has no
//! `#line`, but rustc prints the whole line of an error, so each line ends in a comment with its place.

use super::map::Relation;
use super::writer::{Writer, file_name};
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::code::{Code, Edit};
use anoa_base::math::SharedSort;
use std::fmt::Write;
use std::ops::Range;

/// Code with its edits made.
#[derive(Default)]
struct Edited {
    text: String,
    /// The stretches of `text`, none with a line end, and the range of the code that each stands for.
    pieces: Vec<(Range<usize>, Range<usize>, Relation)>,
}

impl Writer<'_> {
    pub fn code(&mut self, code: &Code, edits: Vec<Edit>) {
        let Edited { text, pieces } = Edited::new(&code.text, edits);
        let lines = lines(&text);
        let margin_of = |line: &Range<usize>| {
            line.len() - text[line.clone()].trim_start_matches([' ', '\t']).len()
        };
        let margins = lines.iter().skip(1).filter(|(_, has_code)| *has_code);
        let margin = margins.map(|(line, _)| margin_of(line)).min().unwrap_or(0);
        let (name, mut number) = (file_name(self.sources, code.span), self.sources.line(code.span));
        let mut pieces = pieces.as_slice();
        for (at, (line, has_code)) in lines.iter().enumerate() {
            number += text[line.clone()].matches('\n').count();
            let start =
                line.start + if at == 0 { margin_of(line) } else { margin_of(line).min(margin) };
            let end = start + text[start..line.end].trim_end().len();
            if start < end {
                self.indent();
                let shift = |offset: usize| self.text.len() + offset - start;
                pieces = &pieces[pieces.partition_point(|(own, ..)| own.end <= start)..];
                for (own, source, relation) in pieces.iter().take_while(|(own, ..)| own.start < end)
                {
                    let kept = own.start.max(start)..own.end.min(end);
                    let source = match relation {
                        Relation::Copied => {
                            source.start + (kept.start - own.start)
                                ..source.end - (own.end - kept.end)
                        }
                        _ => source.clone(),
                    };
                    self.map.add(
                        shift(kept.start)..shift(kept.end),
                        code.span.part(source),
                        *relation,
                        self.sources,
                    );
                }
                self.text += &text[start..end];
                if *has_code {
                    let _ = write!(self.text, " // {name}:{number}");
                }
                self.text.push('\n');
            } else if at > 0 && at + 1 < lines.len() {
                self.text.push('\n');
            }
            number += 1;
        }
    }
}

impl Edited {
    fn new(code: &str, mut edits: Vec<Edit>) -> Self {
        edits.stable_sort_by_key(|(range, _)| (range.start, range.end));
        let (mut edited, mut copied) = (Self::default(), 0);
        for (range, replacement) in edits {
            // What lies within a replaced range is gone.
            if range.start >= copied {
                edited.copy(code, copied..range.start);
                edited.push(&replacement, range.clone(), Relation::Edited);
                // An edit keeps the line ends that it replaces, so the lines keep their numbers.
                edited.text.extend(code[range.clone()].matches('\n'));
                copied = range.end;
            }
        }
        edited.copy(code, copied..code.len());
        edited.text.push('\n');
        edited
    }

    fn copy(&mut self, code: &str, range: Range<usize>) {
        let mut start = range.start;
        for line in code[range].split_inclusive('\n') {
            let visible = line.trim_end_matches('\n');
            self.push(visible, start..start + visible.len(), Relation::Copied);
            self.text += &line[visible.len()..];
            start += line.len();
        }
    }

    fn push(&mut self, text: &str, source: Range<usize>, relation: Relation) {
        if !text.is_empty() {
            self.pieces.push((self.text.len()..self.text.len() + text.len(), source, relation));
            self.text += text;
        }
    }
}

/// The stretches between the line ends that lie outside strings and comments, since only those can
/// be touched. Each comes with whether it has more than comments.
fn lines(text: &str) -> Vec<(Range<usize>, bool)> {
    let (mut lines, mut start, mut has_code) = (Vec::new(), 0, false);
    for lexeme in Lexemes::new(text, Dialect::Rust).with_line_ends() {
        if lexeme.is("\n") {
            lines.push((start..lexeme.start, has_code));
            start = lexeme.end();
        }
        has_code = !lexeme.is("\n");
    }
    lines
}
