//! Just enough lexical analysis to tell code from its strings and comments.
//!
//! `proc-macro2` cannot do this job: it needs to be told where the code ends, and it reads no C.

use crate::source::{Cursor, FileId};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Rust,
    /// C, C++, Java and D, as far as Bison looks into them.
    C,
    /// C as flex sees it, which has no `//` comments.
    FlexC,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    /// An identifier or a keyword.
    Word,
    Lifetime,
    Number,
    /// A string or a character.
    Quoted,
    /// One character of punctuation.
    Sign,
    /// A string or comment that runs to the end of the text.
    Unclosed,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub kind: LexemeKind,
    pub text: &'a str,
    pub start: usize,
}

impl Lexeme<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one.
    pub fn nesting(&self) -> isize {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }
}

/// Whether the lexemes from `at` on are `texts`.
pub fn reads(lexemes: &[Lexeme], at: usize, texts: &[&str]) -> bool {
    lexemes
        .get(at..at.saturating_add(texts.len()))
        .is_some_and(|found| found.iter().zip(texts).all(|(lexeme, text)| lexeme.is(text)))
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(lexemes: &[Lexeme], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..lexemes.len()).find(|&at| {
        depth += lexemes[at].nesting();
        depth == 0
    })
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The lexemes of a text, without its white space and comments.
pub struct Lexemes<'a> {
    cursor: Cursor<'a>,
    dialect: Dialect,
    wants_line_ends: bool,
}

impl<'a> Lexemes<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { cursor: Cursor::new(FileId::default(), text), dialect, wants_line_ends: false }
    }

    /// Also yields each line end outside strings and comments, as a sign.
    pub fn with_line_ends(self) -> Self {
        Self { wants_line_ends: true, ..self }
    }

    fn block_comment_closes(&mut self) -> bool {
        if self.dialect != Dialect::Rust {
            return self.cursor.eat_through("*/");
        }
        let mut depth = 1;
        while depth > 0 {
            self.cursor.eat_while(|c| c != '*' && c != '/');
            if self.cursor.eat("*/") {
                depth -= 1;
            } else if self.cursor.eat("/*") {
                depth += 1;
            } else if self.cursor.bump().is_none() {
                return false;
            }
        }
        true
    }

    /// The rest of a literal that `quote` opened. Only Rust's strings run over line ends.
    fn quoted(&mut self, quote: char) -> LexemeKind {
        let is_multiline = self.dialect == Dialect::Rust && quote == '"';
        loop {
            self.cursor.eat_while(|c| c != quote && c != '\\' && (is_multiline || c != '\n'));
            match self.cursor.peek() {
                Some('\n') => return LexemeKind::Quoted,
                Some('\\') => {
                    self.cursor.bump();
                    self.cursor.bump();
                }
                Some(_) => {
                    self.cursor.bump();
                    return LexemeKind::Quoted;
                }
                None => return LexemeKind::Unclosed,
            }
        }
    }

    fn character_or_lifetime(&mut self) -> LexemeKind {
        let mut ahead = self.cursor.rest().chars();
        if ahead.next() == Some('\\') || ahead.next() == Some('\'') {
            return self.quoted('\'');
        }
        self.cursor.eat_while(is_word_char);
        LexemeKind::Lifetime
    }

    /// What follows the `r` of a raw string or a raw identifier.
    fn raw(&mut self) -> LexemeKind {
        let start = self.cursor.at;
        let hashes = self.cursor.eat_while(|c| c == '#');
        if self.cursor.eat("\"") {
            let is_closed = self.cursor.eat_through(&format!("\"{hashes}"));
            return if is_closed { LexemeKind::Quoted } else { LexemeKind::Unclosed };
        }
        if hashes.len() != 1 || self.cursor.eat_while(is_word_char).is_empty() {
            self.cursor.at = start;
        }
        LexemeKind::Word
    }
}

impl<'a> Iterator for Lexemes<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        let is_rust = self.dialect == Dialect::Rust;
        loop {
            let start = self.cursor.at;
            let kind = match self.cursor.bump()? {
                '\n' if self.wants_line_ends => LexemeKind::Sign,
                // Rust takes no other blanks, such as the no-break spaces of a web page.
                '\t'..='\r' | ' ' | '\u{85}' | '\u{2028}' | '\u{2029}' => continue,
                '/' if self.dialect != Dialect::FlexC && self.cursor.eat("/") => {
                    // In C a backslash carries the comment on to the next line.
                    while self.cursor.eat_line().trim_end().ends_with('\\') && !is_rust {
                        self.cursor.bump();
                    }
                    continue;
                }
                '/' if self.cursor.eat("*") => match self.block_comment_closes() {
                    true => continue,
                    false => LexemeKind::Unclosed,
                },
                '\'' if is_rust => self.character_or_lifetime(),
                quote @ ('"' | '\'') => self.quoted(quote),
                first if is_word_char(first) => {
                    self.cursor.eat_while(is_word_char);
                    match &self.cursor.text[start..self.cursor.at] {
                        "r" | "br" | "cr" if is_rust => self.raw(),
                        _ if first.is_ascii_digit() => LexemeKind::Number,
                        _ => LexemeKind::Word,
                    }
                }
                _ => LexemeKind::Sign,
            };
            return Some(Lexeme { kind, text: &self.cursor.text[start..self.cursor.at], start });
        }
    }
}

/// What C means by a backslash before `letter`.
pub fn control_escape(letter: char) -> Option<char> {
    let at = "abfnrtv".find(letter)?;
    Some(['\x07', '\x08', '\x0c', '\n', '\r', '\t', '\x0b'][at])
}
