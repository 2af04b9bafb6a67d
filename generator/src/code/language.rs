//! Tells Rust specs from those of C, C++, Java and D projects, which every command but `generate`
//! reads as they are.

use super::Code;
use super::lex::{Dialect, Kind, Lexeme};
use crate::source::{Diagnostics, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    Rust,
    /// Nothing shows: the actions are missing, or read the same in every language.
    #[default]
    Unclear,
    /// Probably C, by a directive or a word that a half-ported Rust spec could still hold.
    LikelyForeign,
    /// Certainly not Rust, as the span shows.
    Foreign(Span),
}

impl Language {
    pub fn is_foreign(self) -> bool {
        matches!(self, Self::LikelyForeign | Self::Foreign(_))
    }

    /// Reads a spec by Rust's lexical rules and, unless it proves to be Rust, again by those of
    /// `foreign`: the rules decide where its code ends.
    pub(crate) fn read_spec<Spec>(
        foreign: Dialect,
        diagnostics: &mut Diagnostics,
        read: impl Fn(Dialect, &mut Diagnostics) -> (Spec, Language),
    ) -> Spec {
        let mut messages = Diagnostics::default();
        let (mut spec, language) = read(Dialect::Rust, &mut messages);
        if language.is_foreign() || (language == Self::Unclear && messages.has_errors()) {
            let mut foreign_messages = Diagnostics::default();
            let (foreign_spec, _) = read(foreign, &mut foreign_messages);
            if !foreign_messages.has_errors() || (messages.has_errors() && language.is_foreign()) {
                (spec, messages) = (foreign_spec, foreign_messages);
            }
        }
        diagnostics.append(messages);
        spec
    }
}

/// What a reader has seen of a spec's language.
#[derive(Default)]
pub struct Evidence {
    foreign: Option<Span>,
    rust: bool,
    hints_at_c: bool,
}

const PREPROCESSOR: [&str; 7] = ["include", "define", "if", "ifdef", "ifndef", "pragma", "undef"];
const C_WORDS: [&str; 18] = [
    "int", "void", "double", "unsigned", "typedef", "NULL", "nullptr", "printf", "fprintf", "atoi",
    "strdup", "malloc", "yylval", "yyleng", "yyerrok", "BEGIN", "ECHO", "REJECT",
];
const RUST_TYPES: [&str; 12] =
    ["i32", "i64", "u8", "u32", "u64", "usize", "f32", "f64", "str", "Vec", "Box", "Option"];

impl Evidence {
    pub fn language(&self) -> Language {
        match self.foreign {
            Some(span) => Language::Foreign(span),
            None if self.rust => Language::Rust,
            None if self.hints_at_c => Language::LikelyForeign,
            None => Language::Unclear,
        }
    }

    pub fn only_rust_has_this(&mut self) {
        self.rust = true;
    }

    pub fn rust_cannot_have(&mut self, span: Span) {
        self.foreign.get_or_insert(span);
    }

    pub fn hint_at_c(&mut self) {
        self.hints_at_c = true;
    }

    pub fn code(&mut self, code: &Code) {
        let lexemes = code.lexemes();
        for (at, first) in lexemes.iter().enumerate() {
            // `NULL` and `BEGIN` are also good names for tokens.
            let is_given = at + 1 == lexemes.len()
                || lexemes[at + 1].is("}")
                || (at > 0 && lexemes[at - 1].is("return"));
            let is_token = is_given && first.text.starts_with(char::is_uppercase);
            self.hints_at_c |= C_WORDS.contains(&first.text) && !is_token;
            let Some(second) = lexemes.get(at + 1) else { break };
            let opens_arguments = || lexemes.get(at + 2).is_some_and(|third| third.nesting() > 0);
            match (first.text, second.text) {
                ("#", word) if PREPROCESSOR.contains(&word) && starts_line(code, first) => {
                    self.rust_cannot_have(code.span.part(first.start..second.end()));
                }
                ("let", "=") | ("yy", ".") | ("?", ";" | ")" | ".") => self.rust = true,
                ("let" | "fn" | "use" | "mut" | "pub", _) => self.rust |= second.kind == Kind::Word,
                ("-", ">") => self.hints_at_c |= first.end() == second.start,
                (_, "!") => {
                    self.rust |= first.kind == Kind::Word
                        && first.end() == second.start
                        && opens_arguments();
                }
                _ => {}
            }
        }
    }

    /// A `<tag>`. In C it names a field, which may well be called `str`; those specs have `%union`.
    pub fn tag(&mut self, tag: &Code) {
        let lexemes = tag.lexemes();
        let is_rust =
            |lexeme: &Lexeme| lexeme.kind == Kind::Lifetime || RUST_TYPES.contains(&lexeme.text);
        self.rust |= lexemes.iter().any(is_rust) && (lexemes.len() > 1 || !self.hints_at_c);
        self.hints_at_c |= lexemes.iter().any(|lexeme| C_WORDS.contains(&lexeme.text));
    }

    pub fn parameter(&mut self, declaration: &Code) {
        match declaration.lexemes().as_slice() {
            [name, colon, next, ..] if !name.is(":") && colon.is(":") && !next.is(":") => {
                self.rust = true
            }
            _ => self.hints_at_c = true,
        }
    }
}

fn starts_line(code: &Code, lexeme: &Lexeme) -> bool {
    let before = code.text[..lexeme.start].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with('\n')
}
