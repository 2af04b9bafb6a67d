//! From flex's pattern syntax to `regex-syntax`'s intermediate representation.
//!
//! flex expands `{name}` as text, sometimes without parentheses, so [`tokens`] expands definitions
//! while it scans and the parser here sees one flat list. Every pattern is over characters: in a
//! scanner of bytes, the characters up to U+00FF stand for them.
//!
//! Two nodes have a meaning of their own here. A `Look` is the `<<EOF>>` of a trailing context, and a
//! `Capture` is the shortest match of what it holds.

mod classes;
mod extent;
mod tokens;

pub use classes::cases;
pub use extent::skip;

use super::syntax::{Definition, Options};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::HashMap;
use anoa_base::source::{Diagnostic, Diagnostics, Sources, Span};
use regex_syntax::hir::{Capture, Class, ClassUnicode, Hir, HirKind, Repetition};
use std::cell::{Cell, RefCell};
use tokens::{Syntax, Token};

#[derive(Clone, Debug)]
pub struct Pattern {
    pub at_line_start: bool,
    pub head: Hir,
    /// Whether some letter of the head matches in either case because of a flag or an option.
    pub ignores_case: bool,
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

    fn warn(&self, warning: Diagnostic) {
        self.warnings.borrow_mut().push(warning);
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
    let (mut tokens, ignores_case) = tokens::scan(span, environment)?;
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
        None => Ok(Pattern { at_line_start, head, ignores_case, tail }),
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
        HirKind::Class(_) | HirKind::Look(_) => Some(1),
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

fn can_be_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty => true,
        HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => false,
        HirKind::Repetition(Repetition { min, sub, .. }) => *min == 0 || can_be_empty(sub),
        HirKind::Capture(Capture { sub, .. }) => can_be_empty(sub),
        HirKind::Concat(parts) => parts.iter().all(can_be_empty),
        HirKind::Alternation(ways) => ways.iter().any(can_be_empty),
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
        let (mut parts, mut repeats, mut last_repeat) = (Vec::new(), 0, None);
        while let Some(Token { kind, span }) = self.tokens.pop() {
            let earlier_repeat = last_repeat.take();
            let part = match kind {
                Syntax::Text(text) => text,
                Syntax::Class(class) => self.class_expression(class)?,
                Syntax::Open => self.group(span, depth)?,
                Syntax::Until(any) => self.until(any, span, depth)?,
                Syntax::Repeat { min, max, is_counted } if !parts.is_empty() => {
                    repeats += 1;
                    last_repeat = Some(span).filter(|_| max != Some(1));
                    if let (Some(repeat), false, Some(1)) = (earlier_repeat, is_counted, max) {
                        self.warn_of_lazy_repeat(repeat, span);
                    }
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

    /// `any` is the class of all characters.
    fn until(&mut self, any: ClassUnicode, opening: Span, depth: usize) -> Result<Hir, Diagnostic> {
        let first = self.tokens.last().map(|token| token.span);
        if let Some(caret) = first.filter(|&it| self.environment.sources.slice(it) == "^") {
            let warning =
                Diagnostic::warning(caret, "this `^` is a character, not the start of a line");
            self.environment.warn(
                warning.help("write `\\n` for the line end before it, or `\\^` for the character"),
            );
        }
        let (end, sub) = (self.group(opening, depth)?, Hir::class(Class::Unicode(any)).into());
        if can_be_empty(&end) {
            let warning =
                Diagnostic::warning(opening, "this `(?until:…)` matches only the empty text");
            self.environment
                .warn(warning.label("what it looks for can be empty, and so is found at once"));
        }
        let before = Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub });
        Ok(Hir::capture(Capture {
            index: 0,
            name: None,
            sub: Hir::concat(vec![before, end]).into(),
        }))
    }

    /// In most regular expressions `*?` takes as little as it can. In flex it is `(r*)?`.
    fn warn_of_lazy_repeat(&self, repeat: Span, question: Span) {
        if (repeat.file, repeat.end) != (question.file, question.start) {
            return;
        }
        let (sources, both) = (self.environment.sources, repeat.to(question));
        let is_in_rule = question.file == self.end.file
            && self.tokens.first().is_some_and(|last| last.span.end == self.end.end);
        let rest = sources
            .text(both.file)
            .get(both.end..self.end.end)
            .filter(|_| is_in_rule && sources.line(both) == sources.line(self.end));
        let is_plain =
            self.tokens.iter().all(|it| matches!(it.kind, Syntax::Text(_) | Syntax::Class(_)));
        let end = rest.filter(|_| is_plain).unwrap_or("r");
        let warning = Diagnostic::warning(both, format!("`{}` is not lazy", sources.slice(both)))
            .label("as in flex, it is an optional repeat, and the longest match wins");
        self.environment.warn(
            warning.help(format!("for any text up to the first `{end}`, write `(?until:{end})`")),
        );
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
