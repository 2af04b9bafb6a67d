//! Turns edits of tokens into edits of the text, which the scanner will read as those tokens.

use super::plan::{Cursor, Edit};
use crate::simulator::{Seen, Simulator};
use alloc::string::String;
use alloc::vec::Vec;
use anoa_core::Span;
use anoa_core::internal::Indentation;
use core::mem;
use core::ops::Range;

/// How much of a neighbour is looked at.
const NEAR: usize = 256;

#[derive(Default)]
pub struct Rewriter {
    pub edits: Vec<anoa_core::Edit>,
    /// The token at which the edits since the last kept one begin, and what they do.
    first: Option<Seen>,
    deleted: Vec<Span>,
    inserted: Vec<u16>,
    /// Whether the inserted tokens start the line of the next.
    starts_line: bool,
    /// Under `%offside`: what the line has to be indented by.
    indentation: Option<Indentation>,
}

impl Rewriter {
    pub fn add(
        &mut self,
        it: &mut Simulator,
        edit: Edit,
        seen: &Seen,
        [before, after]: [&Cursor; 2],
    ) {
        let is_unaligned = seen.is_made && !before.spot.stage.is_aligned;
        match edit {
            Edit::Keep => return,
            Edit::Delete if seen.is_made => {
                self.indentation = Some(it.base.tokens().block_indentation(after.spot.stage))
            }
            Edit::Delete => self.deleted.push(seen.span),
            Edit::Insert(kind) => {
                if is_unaligned && self.first.is_none() {
                    self.indentation = Some(it.base.tokens().block_indentation(before.spot.stage));
                }
                self.starts_line |= after.has_line_start;
                self.inserted.push(kind);
            }
        }
        self.first.get_or_insert(*seen);
    }

    /// Makes the edits that have been added. `last` is the token before them.
    pub fn flush(&mut self, it: &mut Simulator, last: Span) {
        let Self { edits, first, deleted, inserted, starts_line, indentation } = mem::take(self);
        self.edits = edits;
        let Some(first) = first else { return };
        let (hints, start) = (it.outline.hints, first.span.start);
        let mut left = left_token(it, &first, last);
        let mut spans = Vec::<Span>::new();
        for span in deleted {
            // A comment between two tokens stays.
            let is_next = |own: &&mut Span| {
                text(it, &first, own.end..span.start).is_some_and(|gap| gap.iter().all(is_blank))
            };
            match spans.last_mut().filter(is_next) {
                Some(own) => own.end = span.end,
                None => spans.push(span),
            }
        }
        if spans.is_empty() {
            let at = if !first.is_line_end
                && (starts_line || last.end == 0 || left.ends_with(b"\n") || first.is_aligned)
            {
                start
            } else {
                last.end
            };
            spans.push(Span { start: at, end: at });
        }
        let mut new = String::new();
        let ends_line = inserted.last().is_some_and(|&kind| it.ends_line(kind.into()));
        let breaks_line = ends_line && first.spot.stage.line_counts && !it.is_between_lines(&first);
        if let (Some(indentation), Some(_)) = (indentation, first.indentation) {
            let blanks = text(it, &first, start.saturating_sub(NEAR)..start).unwrap_or_default();
            let line_start = start - blanks.iter().rev().take_while(|it| is_blank(it)).count();
            new = spaces(indentation);
            // A line that is made up goes before this one, which keeps its blanks.
            spans[0] = Span {
                start: line_start,
                end: if ends_line && spans[0].end == start { line_start } else { spans[0].end },
            };
        }
        for (number, mut span) in spans.into_iter().enumerate() {
            if number > 0 || span.start != last.end {
                left.clear();
            }
            for &kind in inserted.iter().filter(|_| number == 0) {
                let example = hints.examples.get(usize::from(kind)).copied().unwrap_or_default();
                if it.base.tokens().joins(&left, example.as_bytes(), hints.blank.as_bytes()) {
                    new += hints.blank;
                }
                new += example;
                if !example.is_empty() {
                    left = example.into();
                }
            }
            let mut right = text(it, &first, span.end..span.end.saturating_add(NEAR))
                .unwrap_or_else(|| b"a".into());
            let follows_blank = span.start == 0
                || text(it, &first, span.start - 1..span.start)
                    .is_some_and(|it| it.trim_ascii().is_empty());
            if breaks_line && number == 0 {
                // Under `%offside`, the rest of the line stays in its block.
                new += &spaces(it.base.tokens().block_indentation(first.spot.stage));
                span.end += right.iter().take_while(|it| is_blank(it)).count();
                right.clear();
            } else if left.is_empty()
                && hints.blank == " "
                && span.end > span.start
                && follows_blank
            {
                // Blanks that were left would indent the line.
                span.end += right.iter().take_while(|it| is_blank(it)).count();
                right.clear();
            }
            if it.base.tokens().joins(&left, &right, hints.blank.as_bytes()) {
                new += hints.blank;
            }
            if text(it, &first, span.range()).is_none_or(|old| old != new.as_bytes())
                && (span.end > span.start || !new.is_empty())
            {
                self.edits.push(anoa_core::Edit::new(span, new));
            }
            new = String::new();
        }
    }
}

fn spaces(Indentation { wide, narrow }: Indentation) -> String {
    if wide == narrow { " " } else { "\t" }.repeat(narrow)
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// As much of a `range` as the source of a token has.
fn text(it: &mut Simulator, near: &Seen, range: Range<usize>) -> Option<Vec<u8>> {
    let (text, at) = it.base.tokens().text_around(near.place)?;
    let index =
        |offset: usize| offset.saturating_add(at).saturating_sub(near.span.start).min(text.len());
    text.get(index(range.start)..index(range.end)).map(Vec::from)
}

/// The text of the `last` token. Where only its end is known, that is taken to be a word or a sign.
fn left_token(it: &mut Simulator, near: &Seen, last: Span) -> Vec<u8> {
    if last.start < last.end {
        return text(it, near, last.range()).unwrap_or_else(|| b"a".into());
    }
    let mut text =
        text(it, near, last.end.saturating_sub(NEAR)..last.end).unwrap_or_else(|| b"a".into());
    let word = text
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii())
        .count();
    let is_quote = matches!(text.last(), Some(b'"' | b'\''));
    text.split_off(text.len().saturating_sub(word.max(usize::from(!is_quote))))
}
