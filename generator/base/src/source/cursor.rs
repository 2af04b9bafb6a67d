//! A reading position, shared by the hand-written readers.

use super::{FileId, Span};

#[derive(Clone)]
pub struct Cursor<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(file: FileId, text: &'a str) -> Self {
        Self { file, text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(prefix.as_bytes())
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.sees(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    pub fn eat_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// Skips white space within the line.
    pub fn eat_blanks(&mut self) -> &'a str {
        self.eat_while(|c| c.is_whitespace() && c != '\n')
    }

    /// The rest of the line, up to its line end.
    pub fn eat_line(&mut self) -> &'a str {
        self.eat_while(|c| c != '\n')
    }

    /// Moves past the next `end`; if there is none, to the end of the text.
    pub fn eat_through(&mut self, end: &str) -> bool {
        let found = self.rest().find(end);
        self.at = found.map_or(self.text.len(), |offset| self.at + offset + end.len());
        found.is_some()
    }

    /// Up to `most` digits as a number, saturating.
    pub fn eat_digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut count = 0;
        let digits = self.eat_while(|c| {
            count += 1;
            count <= most && c.is_digit(radix)
        });
        (!digits.is_empty()).then(|| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.at)
    }

    /// The span of the next character; empty at the end of a line.
    pub fn here(&self) -> Span {
        Span::new(
            self.file,
            self.at..self.at + self.peek().filter(|&c| c != '\n').map_or(0, char::len_utf8),
        )
    }
}
