//! Finds where a rule's action ends, and blames it if it does not.

use super::{Read, Reader};
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Dialect, Lexeme, LexemeKind, Lexemes};
use anoa_base::source::Diagnostic;

impl Reader<'_> {
    /// An action ends at the first line end outside its brackets.
    pub(super) fn action(&mut self) -> Read<Code> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let mut extent = Extent::of(rest, self.dialect);
        self.cursor.at += extent.end;
        let whole = Code::behind(&self.cursor, start);
        let is_one_line = !whole.text.contains('\n') && !extent.is_open && !self.cursor.is_done();
        if !is_one_line && let Some(error) = self.missing_bracket(&extent, &whole) {
            let Some(flexs) = Extent::with_flex_comments(rest) else {
                self.cursor.at = self.end_by_indentation(start);
                return Err(error);
            };
            (self.cursor.at, extent) = (start + flexs.end, flexs);
        }
        let lexemes = extent.lexemes;
        let block_end = lex::closing(&lexemes, 0)
            .filter(|&close| lexemes[0].is("{") && lexemes[close + 1..].iter().all(|l| l.is(";")));
        Ok(whole.part(match block_end {
            Some(close) => lexemes[0].end()..lexemes[close].start,
            None => 0..lexemes.last().map_or(0, |last| last.end()),
        }))
    }

    /// An action that lacks a bracket runs on until one of a later rule, or of its scope, takes the
    /// place of its own.
    fn missing_bracket(&mut self, extent: &Extent, whole: &Code) -> Option<Diagnostic> {
        let place = |lexeme: &Lexeme| whole.span.part(lexeme.range());
        let (first, last) = (extent.lexemes.first()?, extent.lexemes.last()?);
        let error = Diagnostic::error(place(first), "this action does not end");
        let is_in_later_rule = place(last).start > self.end_by_indentation(whole.span.start);
        if last.kind == LexemeKind::Unclosed && !is_in_later_rule {
            return Some(error.also(place(last), "this is never closed"));
        }
        let error = error.label("a bracket from here on is never closed");
        let is_not_rust = extent.is_mismatched || extent.lexemes.iter().any(|it| it.is("\\"));
        if extent.is_open
            || last.kind == LexemeKind::Unclosed
            || (is_in_later_rule && is_not_rust && self.dialect == Dialect::Rust)
        {
            return Some(error);
        }
        // An action's layout is free, so this alone shows no fault.
        if is_in_later_rule {
            self.suspect.get_or_insert(error.also(place(last), "this may be the scope's"));
        }
        None
    }

    /// Where the rule that has `at` on its first line ends, if it is laid out as usual: before the
    /// next line that is no further indented, unless that starts with one of the rule's own brackets.
    fn end_by_indentation(&self, at: usize) -> usize {
        let text = self.cursor.text;
        let own = self.indentation(text[..at].rfind('\n').map_or(0, |end| end + 1));
        let line_ends = text[at..].match_indices('\n').map(|(offset, _)| at + offset);
        let ends_rule = |&end: &usize| {
            let indentation = self.indentation(end + 1);
            match text.as_bytes().get(end + 1 + indentation) {
                Some(b'\n') => false,
                Some(b'}' | b')' | b']') => indentation < own,
                _ => indentation <= own,
            }
        };
        { line_ends }.find(ends_rule).unwrap_or(text.len())
    }

    fn indentation(&self, line_start: usize) -> usize {
        let line = &self.cursor.text[line_start..];
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }
}

struct Extent<'a> {
    lexemes: Vec<Lexeme<'a>>,
    end: usize,
    /// Whether a bracket is still open at the end of the text.
    is_open: bool,
    /// Whether one was closed by a bracket of another shape.
    is_mismatched: bool,
}

impl<'a> Extent<'a> {
    fn of(text: &'a str, dialect: Dialect) -> Self {
        let (mut lexemes, mut open, mut is_mismatched) = (Vec::new(), Vec::new(), false);
        for lexeme in Lexemes::new(text, dialect).with_line_ends() {
            // flex counts only braces.
            let counts = dialect == Dialect::Rust || matches!(lexeme.text, "{" | "}");
            match lexeme.text {
                "\n" if open.is_empty() => {
                    return Self { lexemes, end: lexeme.start, is_open: false, is_mismatched };
                }
                "\n" => continue,
                "(" if counts => open.push(")"),
                "[" if counts => open.push("]"),
                "{" => open.push("}"),
                ")" | "]" | "}" if counts => is_mismatched |= open.pop() != Some(lexeme.text),
                _ => {}
            }
            lexemes.push(lexeme);
        }
        Self { lexemes, end: text.len(), is_open: !open.is_empty(), is_mismatched }
    }

    /// The action as flex ends it, if only a comment keeps Rust from ending it there: to flex,
    /// comments do not nest, and a `//` hides no brace.
    fn with_flex_comments(text: &'a str) -> Option<Self> {
        let flexs = Self::of(text, Dialect::FlexC);
        let own = &text[..flexs.end];
        let mut rusts = Self::of(own, Dialect::Rust);
        let last = rusts.lexemes.last()?;
        if last.kind == LexemeKind::Unclosed {
            let is_comment = last.text.starts_with("/*") && last.text.contains("*/");
            rusts.lexemes.pop();
            return Some(rusts).filter(|rusts| is_comment && !rusts.is_open);
        }
        let hidden = flexs.lexemes.last().filter(|it| it.is("}") && it.start >= last.end())?;
        rusts.lexemes.push(*hidden);
        let is_block = lex::closing(&rusts.lexemes, 0) == Some(rusts.lexemes.len() - 1);
        (is_block && !own.contains('\n')).then_some(rusts)
    }
}
