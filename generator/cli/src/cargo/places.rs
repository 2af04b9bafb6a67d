//! From a range of a module to its place in a spec.

use super::modules::Module;
use anoa_base::code::lex::is_word_char;
use anoa_base::source::Span;
use anoa_codegen::emit::map::{Mapping, Relation};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Place {
    pub span: Span,
    /// Whether the range is the author's code itself, and not just there because of it.
    pub is_exact: bool,
}

impl Module {
    /// The same characters in the text that has been generated again. Only white space can differ.
    pub fn regenerated(&self, range: Range<usize>) -> Option<Range<usize>> {
        let (present, text) = (self.present.as_str(), self.generated.text.as_str());
        if present == text {
            return Some(range).filter(|range| text.get(range.clone()).is_some());
        }
        let is_visible = |c: char| !c.is_whitespace() && c != '\u{feff}';
        let count = |end: usize| Some(present.get(..end)?.matches(is_visible).count());
        let nth = |count: usize| text.match_indices(is_visible).nth(count);
        let behind =
            |count: usize| nth(count.checked_sub(1)?).map(|(at, letter)| at + letter.len());
        let (before, through) = (count(range.start)?, count(range.end)?);
        let starts_at_letter = present[range.start..].starts_with(is_visible);
        let start = if starts_at_letter { nth(before)?.0 } else { behind(before)? };
        Some(start..behind(through)?.max(start))
    }

    pub fn place(&self, range: Range<usize>) -> Option<Place> {
        let map = &self.generated.map;
        let is_authors = |it: &&Mapping| it.relation != Relation::Derived;
        let before = range.start.saturating_sub(1);
        let first = map.at(range.start).or(map.at(before).filter(|_| range.is_empty()));
        let last = if range.is_empty() { first } else { map.at(range.end - 1) };
        if let (Some(first), Some(last)) = (first.filter(is_authors), last.filter(is_authors))
            && first.span.file == last.span.file
        {
            let offset = |mapping: &Mapping, at: usize, edge: usize| match mapping.relation {
                Relation::Copied => mapping.span.start + (at - mapping.generated.start),
                _ if at == mapping.generated.start => mapping.span.start,
                _ if at == mapping.generated.end => mapping.span.end,
                _ => edge,
            };
            let start = offset(first, range.start, first.span.start);
            let end = offset(last, range.end, last.span.end).max(start);
            return Some(Place { span: Span::new(first.span.file, start..end), is_exact: true });
        }
        let span = self.declaration(range).or(first.or(last).map(|mapping| mapping.span))?;
        Some(Place { span: self.trimmed(span), is_exact: false })
    }

    /// What replacing a range of the module comes to in the spec. `None` if that would touch, or bring
    /// along, what the generator has written.
    pub fn edit(&self, range: Range<usize>, replacement: &str) -> Option<(Span, String)> {
        let Place { span, is_exact } = self.place(range.clone())?;
        let is_same = self.generated.text[range.clone()] == *self.sources.slice(span);
        let replacement = self.without_additions(replacement);
        let is_generated =
            ["yyrt::", "yycore", "yyexpects("].iter().any(|it| replacement.contains(it));
        (!is_generated && (is_same || (is_exact && self.is_one_piece(range)))).then_some(())?;
        let line_end = self.sources.line_end(span.file);
        Some((span, replacement.replace("\r\n", "\n").replace('\n', line_end)))
    }

    /// Whether the range lies within one piece of the author's code, with only blanks between its lines.
    fn is_one_piece(&self, range: Range<usize>) -> bool {
        let all = &self.generated.map.mappings;
        let first = all.partition_point(|it| it.generated.end <= range.start);
        let count = all[first..].partition_point(|it| it.generated.start < range.end);
        all[first..first + count].windows(2).all(|pair| {
            let (before, after) = (pair[0].span, pair[1].span);
            let between = self.sources.text(before.file).get(before.end..after.start);
            before.file == after.file && between.is_some_and(|it| it.trim().is_empty())
        })
    }

    /// Lines that rustc has copied from the module, without what the generator adds to an item and a line.
    fn without_additions(&self, code: &str) -> String {
        let is_place = |comment: &str| {
            comment.trim_end().rsplit_once(':').is_some_and(|(name, line)| {
                line.parse::<usize>().is_ok()
                    && self.sources.ids().any(|file| self.sources.name(file).ends_with(name))
            })
        };
        let lines = code.split('\n').map(|line| match line.rsplit_once(" // ") {
            Some((code, comment)) if is_place(comment) => code,
            _ => line,
        });
        Vec::from_iter(lines).join("\n").replace("#[rustfmt::skip] ", "")
    }

    /// The part of a type, parameter or field that the range spells. Where several have those words,
    /// one that the whole line spells is likelier, and then the longest.
    fn declaration(&self, range: Range<usize>) -> Option<Span> {
        let text = &self.generated.text;
        let line_start = text[..range.start].rfind('\n').map_or(0, |end| end + 1);
        let (wanted, line) = (words(&text[range]), words(text[line_start..].lines().next()?));
        let has = |all: &[(usize, &str)], part: &[(usize, &str)]| {
            let is_same = |window: &[(usize, &str)]| {
                window.iter().map(|it| it.1).eq(part.iter().map(|it| it.1))
            };
            all.windows(part.len().max(1)).position(is_same)
        };
        let found = self.generated.map.declarations.iter().rev().filter_map(|&span| {
            let own = words(self.sources.slice(span));
            let at = has(&own, &wanted)?;
            let ((start, _), (last_start, last)) = (own[at], own[at + wanted.len() - 1]);
            Some((has(&line, &own).map(|_| own.len()), span.part(start..last_start + last.len())))
        });
        found.max_by_key(|&(len, _)| len).map(|(_, span)| span)
    }

    fn trimmed(&self, span: Span) -> Span {
        let text = self.sources.slice(span);
        let start = text.len() - text.trim_start().len();
        span.part(start..start + text.trim().len())
    }

    /// What the variables of the action around `offset` stand for, the nearest first: `yy_expr` for `$1`.
    pub fn variables(&self, offset: usize) -> Vec<(&str, &str)> {
        let (text, mappings) = (&self.generated.text, &self.generated.map.mappings);
        let start = text[..offset].rfind("fn action_").unwrap_or(0);
        let end = text[offset..].find("fn action_").map_or(text.len(), |len| offset + len);
        let mut edits = Vec::from_iter(mappings.iter().filter(|it| {
            it.relation == Relation::Edited && (start..end).contains(&it.generated.start)
        }));
        edits.sort_by_key(|it| it.generated.start.abs_diff(offset));
        let pairs =
            edits.into_iter().map(|it| (&text[it.generated.clone()], self.sources.slice(it.span)));
        pairs
            .filter(|(_, written)| written.starts_with(['$', '@']))
            .chain([("yyval", "$$"), ("yyspan", "@$")])
            .collect()
    }
}

/// The words and signs of some code, each with its offset. The lifetimes that the generator has named
/// are left out, as they were in the spec.
fn words(code: &str) -> Vec<(usize, &str)> {
    let (mut words, mut at) = (Vec::new(), 0);
    while let Some(first) = code[at..].chars().next() {
        let rest = &code[at + first.len_utf8()..];
        let is_word = is_word_char(first) || first == '\'';
        let end =
            code.len() - if is_word { rest.trim_start_matches(is_word_char) } else { rest }.len();
        let word = &code[at..end];
        words.extend(
            (!first.is_whitespace() && !word.starts_with("'yy") && word != "'_")
                .then_some((at, word)),
        );
        at = end;
    }
    words
}
