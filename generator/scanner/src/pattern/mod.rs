//! From flex's pattern syntax to `regex-syntax`'s intermediate representation.
//!
//! flex expands `{name}` as text, sometimes without parentheses, so [`tokens`] expands definitions
//! while it scans and the parser here sees one flat list. Every pattern is over characters: in a
//! scanner of bytes, the characters up to U+00FF stand for them.

mod classes;
mod extent;
mod tokens;

pub use extent::skip;

use super::syntax::{Definition, Options};
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::{Diagnostic, Diagnostics, Sources, Span};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use tokens::{Syntax, Token};

#[derive(Clone, Debug)]
pub struct Pattern {
    pub at_line_start: bool,
    pub head: Hir,
    /// What follows a `/`; for `$`, a line end.
    pub tail: Option<Hir>,
}

/// What patterns are read with.
pub struct Environment<'a> {
    pub sources: &'a Sources,
    pub definitions: HashMap<&'a str, &'a Definition>,
    pub options: &'a Options,
    pub limits: &'a Limits,
    /// The size of the patterns read so far, with their definitions written out.
    size: Cell<usize>,
    pub names_byte_order_mark: Cell<bool>,
    pub warnings: RefCell<Diagnostics>,
}

impl<'a> Environment<'a> {
    pub fn new(
        sources: &'a Sources,
        definitions: HashMap<&'a str, &'a Definition>,
        options: &'a Options,
        limits: &'a Limits,
    ) -> Self {
        let (size, names_byte_order_mark, warnings) = Default::default();
        Self { sources, definitions, options, limits, size, names_byte_order_mark, warnings }
    }

    pub fn add(&self, size: usize) {
        self.size.set(self.size.get() + size);
    }

    /// Adds to the size, and refuses the pattern at `span` if that is too much.
    fn spend(&self, size: usize, span: Span) -> Result<(), Diagnostic> {
        self.add(size);
        let what = "written out, the patterns are too long";
        if self.is_spent() {
            Err(self.limits.refusal(Limit::NfaStates, span, what))
        } else {
            Ok(())
        }
    }

    pub fn is_spent(&self) -> bool {
        self.size.get() > self.limits.get(Limit::NfaStates)
    }
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

pub fn parse(span: Span, environment: &Environment) -> Result<Pattern, Diagnostic> {
    let mut tokens = tokens::scan(span, environment)?;
    tokens.reverse();
    let mut parser = Parser { tokens, end: Span { start: span.end, ..span }, environment };
    let at_line_start = parser.eat(&Syntax::LineStart);
    let head = parser.alternation(0)?;
    let tail = if parser.eat(&Syntax::Slash) {
        Some(parser.alternation(0)?)
    } else {
        parser.eat(&Syntax::LineEnd).then(|| Hir::literal(*b"\n"))
    };
    match parser.tokens.pop() {
        None => Ok(Pattern { at_line_start, head, tail }),
        Some(Token { kind: Syntax::Slash | Syntax::LineEnd, span }) => {
            Err(Diagnostic::error(span, "a rule can have only one trailing context").help(QUOTE_IT))
        }
        Some(Token { span, .. }) => {
            Err(Diagnostic::error(span, "this sign is out of place").help(QUOTE_IT))
        }
    }
}

const QUOTE_IT: &str = "to match the sign itself, put it in quotes";

/// The number of characters in every match, if all matches have the same.
pub fn fixed_length(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).chars().count()),
        HirKind::Class(_) => Some(1),
        HirKind::Repetition(Repetition { min, max, sub, .. }) if Some(*min) == *max => {
            fixed_length(sub)?.checked_mul(*min as usize)
        }
        HirKind::Concat(parts) => {
            parts.iter().try_fold(0, |sum: usize, part| sum.checked_add(fixed_length(part)?))
        }
        HirKind::Alternation(ways) => {
            let length = fixed_length(&ways[0])?;
            ways[1..].iter().all(|way| fixed_length(way) == Some(length)).then_some(length)
        }
        HirKind::Empty => Some(0),
        _ => None,
    }
}

struct Parser<'a> {
    /// The next token is the last.
    tokens: Vec<Token>,
    end: Span,
    environment: &'a Environment<'a>,
}

impl Parser<'_> {
    fn alternation(&mut self, depth: usize) -> Result<Hir, Diagnostic> {
        let mut ways = vec![self.sequence(depth)?];
        while self.eat(&Syntax::Bar) {
            ways.push(self.sequence(depth)?);
        }
        Ok(Hir::alternation(ways))
    }

    fn sequence(&mut self, depth: usize) -> Result<Hir, Diagnostic> {
        let Options { lex_compat, posix_compat, .. } = self.environment.options;
        let (mut parts, mut repeats) = (Vec::new(), 0);
        while let Some(Token { kind, span }) = self.tokens.pop() {
            let part = match kind {
                Syntax::Text(text) => text,
                Syntax::Class(class) => self.class_expression(class)?,
                Syntax::Open => self.group(span, depth)?,
                Syntax::Repeat { min, max, is_counted } if !parts.is_empty() => {
                    repeats += 1;
                    self.check_depth(depth + repeats, span)?;
                    // For POSIX, `ab{3}` is `(ab){3}`.
                    let takes_all = is_counted && (*lex_compat || *posix_compat);
                    let sub =
                        Hir::concat(parts.split_off(if takes_all { 0 } else { parts.len() - 1 }));
                    parts.push(Hir::repetition(Repetition {
                        min,
                        max,
                        greedy: true,
                        sub: sub.into(),
                    }));
                    continue;
                }
                kind => {
                    self.tokens.push(Token { kind, span });
                    break;
                }
            };
            repeats *= usize::from(*lex_compat || *posix_compat);
            parts.push(part);
        }
        match self.tokens.last() {
            _ if !parts.is_empty() => Ok(Hir::concat(parts)),
            Some(next) => {
                Err(Diagnostic::error(next.span, "expected something to match before this sign")
                    .help(QUOTE_IT))
            }
            None => Err(Diagnostic::error(
                self.end,
                "the pattern ends where something to match is expected",
            )),
        }
    }

    fn group(&mut self, opening: Span, depth: usize) -> Result<Hir, Diagnostic> {
        self.check_depth(depth + 1, opening)?;
        let inner = self.alternation(depth + 1)?;
        match self.tokens.pop() {
            Some(Token { kind: Syntax::Close, .. }) => Ok(inner),
            Some(Token { kind: Syntax::Slash, span }) => Err(Diagnostic::error(
                span,
                "trailing context cannot start inside parentheses or a definition",
            )
            .help(QUOTE_IT)),
            _ => Err(Diagnostic::error(opening, "this `(` has no `)`")),
        }
    }

    /// `[a-z]{-}[aeiou]{+}[0-9]`.
    fn class_expression(&mut self, mut class: ClassUnicode) -> Result<Hir, Diagnostic> {
        while let Some(operator) =
            self.tokens.pop_if(|next| matches!(next.kind, Syntax::Minus | Syntax::Union))
        {
            match (self.tokens.pop().map(|token| token.kind), operator.kind) {
                (Some(Syntax::Class(other)), Syntax::Minus) => class.difference(&other),
                (Some(Syntax::Class(other)), _) => class.union(&other),
                _ => return Err(Diagnostic::error(operator.span, "expected a class after this")),
            }
        }
        Ok(Hir::class(Class::Unicode(class)))
    }

    fn eat(&mut self, kind: &Syntax) -> bool {
        self.tokens.pop_if(|next| next.kind == *kind).is_some()
    }

    fn check_depth(&self, depth: usize, span: Span) -> Result<(), Diagnostic> {
        let limits = self.environment.limits;
        if depth > limits.get(Limit::Nesting) {
            return Err(limits.refusal(Limit::Nesting, span, "this pattern nests too deeply"));
        }
        Ok(())
    }
}
