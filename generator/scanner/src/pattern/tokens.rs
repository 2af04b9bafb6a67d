//! The tokens of a pattern, with its definitions written out and its flags applied.

use super::classes::ClassReader;
use super::extent::{between, flag, group_flags, skip_comment};
use super::{Environment, is_name_char};
use anoa_base::limits::Limit;
use anoa_base::math::{CollectVec, PushAll};
use anoa_base::source::{Cursor, Diagnostic, Span};
use regex_syntax::hir::{Class, ClassUnicode, Hir, Look};

#[derive(Debug, PartialEq)]
pub enum Syntax {
    /// A quoted string, or `<<EOF>>`.
    Text(Hir),
    Class(ClassUnicode),
    Repeat {
        min: u32,
        max: Option<u32>,
        is_counted: bool,
    },
    Open,
    /// `(?until:`, with the class of all characters.
    Until(ClassUnicode),
    Close,
    Bar,
    Slash,
    LineStart,
    LineEnd,
    /// `{-}`.
    Minus,
    /// `{+}`.
    Union,
}

pub struct Token {
    pub kind: Syntax,
    pub span: Span,
}

#[derive(Clone, Copy)]
struct Flags {
    ignores_case: bool,
    dot_takes_all: bool,
    is_spaced: bool,
}

/// Also says whether the head ignores case anywhere.
pub fn scan(rule: Span, environment: &Environment) -> Result<(Vec<Token>, bool), Diagnostic> {
    let flags = Flags {
        ignores_case: environment.options.case_insensitive,
        dot_takes_all: false,
        is_spaced: false,
    };
    let mut tokenizer = Tokenizer {
        environment,
        rule,
        tokens: Vec::new(),
        flags,
        outer_flags: Vec::new(),
        expanding: Vec::new(),
        has_tail: false,
        head_ignores_case: false,
    };
    tokenizer.text(rule, true)?;
    Ok((tokenizer.tokens, tokenizer.head_ignores_case))
}

struct Tokenizer<'a> {
    environment: &'a Environment<'a>,
    rule: Span,
    tokens: Vec<Token>,
    flags: Flags,
    outer_flags: Vec<Flags>,
    expanding: Vec<&'a str>,
    has_tail: bool,
    head_ignores_case: bool,
}

impl<'a> Tokenizer<'a> {
    /// Scans the rule's pattern or a definition's. `ends_rule` says that nothing follows it.
    fn text(&mut self, span: Span, ends_rule: bool) -> Result<(), Diagnostic> {
        let text = &self.environment.sources.text(span.file)[..span.end];
        let mut cursor = Cursor { file: span.file, text, at: span.start };
        while let Some(c) = cursor.peek() {
            let start = cursor.at;
            if skip_comment(&mut cursor, self.flags.is_spaced) {
                continue;
            } else if c.is_ascii_whitespace() && self.flags.is_spaced {
                cursor.bump();
            } else if let Some(name) = reference(&mut cursor) {
                self.expand(name, cursor.span_from(start), ends_rule && cursor.is_done())?;
            } else {
                for kind in self.kinds(&mut cursor, c, ends_rule)? {
                    self.push(kind, cursor.span_from(start))?;
                }
            }
        }
        Ok(())
    }

    /// The tokens that start with `first`. In a scanner of bytes, `é` is two of them.
    fn kinds(
        &mut self,
        cursor: &mut Cursor,
        first: char,
        ends_rule: bool,
    ) -> Result<Vec<Syntax>, Diagnostic> {
        let (start, span) = (cursor.at, cursor.here());
        let reader =
            ClassReader { environment: self.environment, ignores_case: self.flags.ignores_case };
        let repeat = |min, max| Syntax::Repeat { min, max, is_counted: false };
        self.head_ignores_case |= self.flags.ignores_case && !self.has_tail;
        const END: &str = "<<EOF>>";
        if self.has_tail && cursor.eat(END) {
            return Ok(vec![Syntax::Text(Hir::look(Look::End))]);
        } else if cursor.sees(END) {
            let warning = Diagnostic::warning(
                span.part(0..END.len()),
                "this `<<EOF>>` is just seven characters",
            )
            .label("it means the end of input only as a whole pattern, or in trailing context");
            self.environment.warn(warning.help("to look ahead to it, write `r/(\\n|<<EOF>>)`; to match that text, put it in quotes"));
        }
        cursor.bump();
        Ok(vec![match first {
            '(' if cursor.eat("?until:") => {
                self.outer_flags.push(self.flags);
                Syntax::Until(reader.dot(true))
            }
            '(' => {
                let written = group_flags(cursor).unwrap_or_default();
                self.outer_flags.push(self.flags);
                self.flags = Flags {
                    ignores_case: flag(written, 'i').unwrap_or(self.flags.ignores_case),
                    dot_takes_all: flag(written, 's').unwrap_or(self.flags.dot_takes_all),
                    is_spaced: flag(written, 'x').unwrap_or(self.flags.is_spaced),
                };
                Syntax::Open
            }
            ')' => {
                self.flags = self.outer_flags.pop().unwrap_or(self.flags);
                Syntax::Close
            }
            '|' => Syntax::Bar,
            '*' => repeat(0, None),
            '+' => repeat(1, None),
            '?' => repeat(0, Some(1)),
            '/' => {
                self.has_tail = true;
                Syntax::Slash
            }
            '^' if self.tokens.is_empty() => Syntax::LineStart,
            '$' if ends_rule && cursor.is_done() => Syntax::LineEnd,
            '{' if cursor.eat("-}") => Syntax::Minus,
            '{' if cursor.eat("+}") => Syntax::Union,
            '{' => self.counted_repeat(cursor, span)?,
            '.' => Syntax::Class(reader.dot(self.flags.dot_takes_all)),
            '[' => Syntax::Class(reader.bracketed(cursor, span)?),
            '"' => {
                let mut parts = Vec::new();
                while !cursor.eat("\"") {
                    if cursor.is_done() {
                        return Err(Diagnostic::error(span, "this `\"` is not closed on its line"));
                    }
                    parts.push_all(reader.character(cursor, true)?);
                }
                Syntax::Text(Hir::concat(
                    parts.into_iter().map(|c| Hir::class(Class::Unicode(c))).collect_vec(),
                ))
            }
            blank if blank.is_ascii_whitespace() => {
                return Err(Diagnostic::error(span, "a blank in a definition needs quotes").note(
                    "a definition runs to the end of its line, so a comment cannot follow it",
                ));
            }
            _ => {
                cursor.at = start;
                return Ok(reader
                    .character(cursor, false)?
                    .into_iter()
                    .map(Syntax::Class)
                    .collect_vec());
            }
        }])
    }

    fn counted_repeat(&self, cursor: &mut Cursor, opening: Span) -> Result<Syntax, Diagnostic> {
        let min = cursor.eat_digits(10, usize::MAX);
        let max = if cursor.eat(",") { cursor.eat_digits(10, usize::MAX) } else { min };
        let Some(min) = min.filter(|_| cursor.eat("}")) else {
            return Err(Diagnostic::error(opening, "expected `{name}`, `{n}`, `{n,}` or `{n,m}`")
                .help("to match a brace, put it in quotes; an action needs a blank before it"));
        };
        let (span, limits) = (cursor.span_from(opening.start), self.environment.limits);
        match max.unwrap_or(min) {
            most if most < min => Err(Diagnostic::error(span, "the larger count has to come last")),
            most if most as usize > limits.get(Limit::Repeat) => {
                Err(limits.refusal(Limit::Repeat, span, "this count is too large"))
            }
            _ => Ok(Syntax::Repeat { min, max, is_counted: true }),
        }
    }

    fn expand(&mut self, name: &'a str, span: Span, ends_rule: bool) -> Result<(), Diagnostic> {
        let Environment { definitions, limits, options, sources, .. } = self.environment;
        let definition = definitions.get(name).ok_or_else(|| {
            Diagnostic::error(span, format!("`{name}` is not defined"))
                .suggest(name, definitions.keys().copied())
        })?;
        if self.expanding.contains(&name) {
            return Err(Diagnostic::error(span, format!("`{name}` is defined in terms of itself"))
                .help("patterns cannot recurse; count nesting in a `%field`, or leave it to the grammar"));
        } else if self.expanding.len() >= limits.get(Limit::Nesting) {
            return Err(limits.refusal(Limit::Nesting, span, "the definitions nest too deeply"));
        }
        // flex leaves out the parentheses wherever they could hide an anchor.
        let text = sources.slice(definition.pattern);
        let is_bare = options.lex_compat
            || text.starts_with('^')
            || text.ends_with('$')
            || (ends_rule && self.has_tail);
        self.spend(1)?;
        self.expanding.push(name);
        if is_bare {
            self.text(definition.pattern, ends_rule)?;
        } else {
            self.push(Syntax::Open, span)?;
            self.text(definition.pattern, false)?;
            self.push(Syntax::Close, span)?;
        }
        self.expanding.pop();
        Ok(())
    }

    fn push(&mut self, kind: Syntax, span: Span) -> Result<(), Diagnostic> {
        /// This many ranges of a class take about the room of one token.
        const RANGES_PER_TOKEN: usize = 16;
        let ranges = if let Syntax::Class(class) = &kind { class.ranges().len() } else { 0 };
        self.tokens.push(Token { kind, span });
        self.spend(span.range().len() + ranges / RANGES_PER_TOKEN)
    }

    fn spend(&self, amount: usize) -> Result<(), Diagnostic> {
        self.environment.spend(amount, self.rule)
    }
}

/// Reads `{name}`.
fn reference<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.rest().strip_prefix('{')?.chars().next().filter(|&c| c.is_alphabetic() || c == '_')?;
    between(cursor, "{", is_name_char, "}")
}
