//! The code inside specs: where it ends, which language it is, and whether it is sound Rust.

mod language;
pub mod lex;
pub mod rust;
pub mod types;

pub use language::{Evidence, Language};

use crate::source::{Cursor, Diagnostic, Diagnostics, Sources, Span};
use lex::{Dialect, Kind, Lexeme, Lexemes};
use std::ops::Range;

/// A piece of code, without the delimiters around it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub text: String,
    pub span: Span,
}

impl Code {
    /// The text between `start` and the cursor.
    pub fn behind(cursor: &Cursor, start: usize) -> Self {
        Self { text: cursor.text[start..cursor.at].to_owned(), span: cursor.span_from(start) }
    }

    /// Reads `{ … }`, with the cursor at the opening brace.
    pub fn read_braced(cursor: &mut Cursor, dialect: Dialect) -> Result<Self, Diagnostic> {
        let mut depth = 0;
        Self::read_until(cursor, "{", "}", dialect, |lexeme, _| {
            depth += i64::from(lexeme.is("{")) - i64::from(lexeme.is("}"));
            depth < 0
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
            if lexeme.kind == Kind::Unclosed {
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
        Lexemes::new(&self.text, Dialect::Rust).collect()
    }

    /// The lexemes of the last statement, without what stands inside its brackets.
    pub fn last_statement(&self) -> Vec<Lexeme<'_>> {
        let (mut statement, mut depth, mut has_ended) = (Vec::new(), 0, false);
        for lexeme in self.lexemes() {
            let is_outside = depth == 0 || depth + lexeme.nesting() == 0;
            depth += lexeme.nesting();
            if is_outside {
                if has_ended && !matches!(lexeme.text, ";" | "else" | "." | "?") {
                    statement.clear();
                }
                has_ended = matches!(lexeme.text, ";" | "}");
                statement.push(lexeme);
            }
        }
        statement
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
        lex::has_word(&self.text, word)
    }

    /// Each `name!(…)`, whole.
    pub fn macro_calls(&self, name: &str) -> Vec<Range<usize>> {
        let lexemes = if self.text.contains(name) { self.lexemes() } else { Vec::new() };
        let (mut calls, mut at) = (Vec::new(), 0);
        while at < lexemes.len() {
            let is_call = lex::reads(&lexemes, at, &[name, "!"])
                && lexemes.get(at + 2).is_some_and(|open| open.nesting() > 0);
            if is_call {
                let Some(close) = lex::closing(&lexemes, at + 2) else { break };
                calls.push(lexemes[at].start..lexemes[close].end());
                at = close;
            }
            at += 1;
        }
        calls
    }

    /// What stands between the brackets of one of the [`Code::macro_calls`].
    pub fn macro_argument(&self) -> Self {
        let lexemes = self.lexemes();
        self.part(lexemes[2].end()..lexemes[lexemes.len() - 1].start)
    }

    /// Whether this may leave its action early: by `?`, or by a macro that is not known to be harmless.
    pub fn may_signal(&self) -> bool {
        const HARMLESS: &str = "assert assert_eq assert_ne concat dbg debug_assert eprint eprintln format \
            format_args matches panic print println stringify todo unreachable vec write writeln";
        let lexemes = self.lexemes();
        let is_call = |three: &[Lexeme]| {
            three[0].kind == Kind::Word && three[1].is("!") && three[2].nesting() > 0
        };
        let mut macros =
            lexemes.windows(3).filter(|three| is_call(three)).map(|three| three[0].text);
        lexemes.iter().any(|lexeme| lexeme.is("?"))
            || macros.any(|name| !HARMLESS.split_whitespace().any(|known| known == name))
    }

    /// Whether `name` may be used here: as a word, or inside a format string.
    pub fn mentions(&self, name: &str) -> bool {
        let name = name.trim_start_matches("r#");
        self.text.match_indices(name).any(|(at, _)| {
            !self.text[..at].ends_with(lex::is_word_char)
                && !self.text[at + name.len()..].starts_with(lex::is_word_char)
        })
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
pub enum Reach {
    Parser,
    Scanner,
    Both,
}

impl Reach {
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
