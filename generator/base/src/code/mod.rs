//! The code inside specs, as text: where it starts and ends.

pub mod lex;

use crate::math::CollectVec;
use crate::source::{Cursor, Diagnostic, Diagnostics, Sources, Span};
use lex::{Dialect, Lexeme, LexemeKind, Lexemes};
use std::ops::Range;

/// What the code in a spec is written in. Whoever reads a spec has to say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Rust,
    /// Or C++, Java or D. Such code is passed over, and such a scanner reads bytes.
    C,
}

/// A range of some code, and what to write instead.
pub type Edit = (Range<usize>, String);

/// A piece of code, without the delimiters around it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Code {
    pub text: String,
    pub span: Span,
}

impl Code {
    /// The text between `start` and the cursor.
    pub fn behind(cursor: &Cursor, start: usize) -> Self {
        Self { text: cursor.text[start..cursor.at].to_owned(), span: cursor.span_from(start) }
    }

    /// Reads `{ … }`, with the cursor at the opening brace. C also spells braces as `<%` and `%>`.
    pub fn read_braced(cursor: &mut Cursor, dialect: Dialect) -> Result<Self, Diagnostic> {
        let (mut depth, has_digraphs) = (0, dialect == Dialect::C);
        Self::read_until(cursor, "{", "}", dialect, |lexeme, rest| {
            let is =
                |brace, digraph| lexeme.is(brace) || (has_digraphs && rest.starts_with(digraph));
            depth += i64::from(is("{", "<%")) - i64::from(is("}", "%>"));
            depth < 0 && lexeme.is("}")
        })
    }

    /// Reads `%{ … %}`, with the cursor at its start.
    pub fn read_block(cursor: &mut Cursor, dialect: Dialect) -> Result<Self, Diagnostic> {
        Self::read_until(cursor, "%{", "%}", dialect, |_, rest| rest.starts_with("%}"))
    }

    /// Reads `<Type>`, which may nest and hold `->`.
    pub fn read_tag(cursor: &mut Cursor) -> Result<Self, Diagnostic> {
        let opening = cursor.here();
        if !cursor.eat("<") {
            return Err(Diagnostic::error(opening, "expected `<Type>`"));
        }
        let (mut depth, mut arrays) = (0, 0);
        while !cursor.is_done() && !cursor.sees("%") {
            cursor.eat("->");
            match cursor.bump() {
                Some('[') => arrays += 1,
                Some(']') => arrays -= 1,
                // An array's length may shift or compare.
                _ if arrays > 0 => {}
                Some('<') => depth += 1,
                Some('>') if depth > 0 => depth -= 1,
                Some('>') => {
                    return Ok(
                        Self::behind(cursor, opening.end).part(0..cursor.at - opening.end - 1)
                    );
                }
                _ => {}
            }
        }
        Err(Diagnostic::error(opening, "this `<` has no `>`"))
    }

    fn read_until(
        cursor: &mut Cursor,
        open: &str,
        close: &str,
        dialect: Dialect,
        mut is_close: impl FnMut(&Lexeme, &str) -> bool,
    ) -> Result<Self, Diagnostic> {
        cursor.at += open.len();
        let (start, rest) = (cursor.at, cursor.rest());
        let opening = cursor.span_from(start - open.len());
        let mut error = Diagnostic::error(opening, format!("this `{open}` has no `{close}`"));
        for lexeme in Lexemes::new(rest, dialect) {
            if lexeme.kind == LexemeKind::Unclosed {
                let at = start + lexeme.start;
                error = error.also(Span::new(cursor.file, at..at + 1), "this is never closed");
            } else if is_close(&lexeme, &rest[lexeme.start..]) {
                cursor.at = start + lexeme.start;
                let code = Self::behind(cursor, start);
                cursor.at += close.len();
                return Ok(code);
            }
        }
        cursor.at = cursor.text.len();
        Err(error)
    }

    /// The code's lexemes as Rust.
    pub fn lexemes(&self) -> Vec<Lexeme<'_>> {
        Lexemes::new(&self.text, Dialect::Rust).collect_vec()
    }

    /// Whether there is nothing but comments, braces and semicolons.
    pub fn is_blank(&self) -> bool {
        Lexemes::new(&self.text, Dialect::Rust).all(|lexeme| matches!(lexeme.text, "{" | "}" | ";"))
    }

    /// As [`Sources::require_known_encoding`], for all but the comments.
    pub fn require_known_encoding(&self, sources: &Sources, diagnostics: &mut Diagnostics) {
        if sources.is_latin1(self.span.file) {
            for lexeme in self.lexemes() {
                sources.require_known_encoding(self.span.part(lexeme.range()), diagnostics);
            }
        }
    }

    /// Whether `word` stands in the code, outside its strings and comments.
    pub fn has_word(&self, word: &str) -> bool {
        self.text.contains(word) && Lexemes::new(&self.text, Dialect::Rust).any(|it| it.is(word))
    }

    /// The part at `range`, less the white space around it.
    pub fn part(&self, range: Range<usize>) -> Self {
        let start = range.end - self.text[range.clone()].trim_start().len();
        let text = self.text[range].trim();
        Self { text: text.to_owned(), span: self.span.part(start..start + text.len()) }
    }
}

/// Whose actions a parameter reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParamScope {
    Parser,
    Scanner,
    Both,
}

impl ParamScope {
    /// What the directive `%name` declares, if it declares parameters.
    pub fn of_directive(name: &str) -> Option<Self> {
        match name {
            "parse-param" => Some(Self::Parser),
            "lex-param" => Some(Self::Scanner),
            "param" => Some(Self::Both),
            _ => None,
        }
    }
}
