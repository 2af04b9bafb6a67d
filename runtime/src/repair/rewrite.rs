//! Turns edits of tokens into edits of the text, which the scanner will read as those tokens.

use super::plan::{Cursor, Edit};
use crate::lean::{append, refill};
use crate::simulator::{Seen, Simulator};
use alloc::string::String;
use alloc::vec::Vec;
use anoa_core::Span;
use anoa_core::internal::Indentation;
use core::mem;
use core::ops::Range;

/// How much of a neighbour is looked at.
const NEAR: usize = 256;
/// Text that cannot be had is taken to be a word, which joins the most.
const UNKNOWN: &[u8] = b"a";

#[derive(Default)]
pub struct Rewriter {
    pub edits: Vec<anoa_core::Edit>,
    /// The end of the last edit, which may be one of an earlier error.
    pub floor: usize,
    run: Run,
}

/// The edits between two tokens that are kept.
#[derive(Default)]
struct Run {
    /// The token at which they begin.
    first: Option<Seen>,
    deleted: Vec<Span>,
    inserted: Vec<u16>,
    inserts_first: bool,
    /// Whether the inserted tokens start the line of the next.
    starts_line: bool,
    /// Under `%offside`: the inserted tokens that start a line, by their indices, and the line that goes on after all.
    lines: Vec<(usize, Indentation)>,
    next_line: Option<Indentation>,
}

impl Rewriter {
    /// `last` is the token before the run.
    pub fn add(
        &mut self,
        it: &mut Simulator,
        edit: Edit,
        seen: &Seen,
        [before, after]: [&Cursor; 2],
        last: Span,
    ) {
        let run = &mut self.run;
        match edit {
            Edit::Keep => return self.flush(it, last),
            Edit::Delete if seen.is_made => {
                self.flush(it, last);
                if seen.indentation.is_some() {
                    let blanks = Span { start: line_start(it, seen), end: seen.span.start };
                    let mut new = String::new();
                    indent(&mut new, it.base.tokens().block_indentation(after.spot.stage));
                    self.push(it, seen, blanks, new);
                }
                return;
            }
            Edit::Delete => run.deleted.push(seen.span),
            Edit::Insert(kind) => {
                let has_text = it
                    .outline
                    .hints
                    .examples
                    .get(usize::from(kind))
                    .is_some_and(|it| !it.is_empty());
                let own = it.base.tokens().block_indentation(before.spot.stage);
                let next = it.base.tokens().block_indentation(after.spot.stage);
                if has_text && after.spot.stage.line_counts && !before.spot.stage.line_counts {
                    run.lines.push((run.inserted.len(), own));
                }
                let has_ended_line = before.spot.stage.line_counts || run.next_line.is_some();
                run.next_line = (has_ended_line && !after.spot.stage.line_counts).then_some(next);
                run.inserts_first |= run.first.is_none();
                run.starts_line |= after.has_line_start;
                run.inserted.push(kind);
            }
        }
        run.first.get_or_insert(*seen);
    }

    /// Makes the edits that have been added.
    pub fn flush(&mut self, it: &mut Simulator, last: Span) {
        let run = mem::take(&mut self.run);
        let (Some(first), blank) = (&run.first, it.outline.hints.blank) else { return };
        let (spans, mut left, mut right) = (run.spans(it, first, last), Vec::new(), Vec::new());
        for (number, &span) in spans.iter().enumerate() {
            let before = match span.start {
                // What an earlier edit has left there could be anything.
                start if start <= self.floor && self.floor > last.end => UNKNOWN,
                start if start == last.end => left_token(it, first, last),
                _ => b"",
            };
            refill(&mut left, before);
            let mut span =
                Span { start: span.start.max(self.floor), end: span.end.max(self.floor) };
            let mut new = String::new();
            if number == 0 {
                run.write_inserted(it, first, span.start, &mut left, &mut new);
            }
            let after = text(it, first, span.end..span.end.saturating_add(NEAR));
            refill(&mut right, after.unwrap_or(UNKNOWN));
            let blanks = right.iter().take_while(|it| is_blank(it)).count();
            let follows_blank = byte_before(it, first, span.start)
                .is_some_and(|it| it.iter().all(u8::is_ascii_whitespace));
            let breaks_line = number == 0 && !it.is_between_lines(first);
            if let Some(indentation) = run.next_line.filter(|_| breaks_line) {
                indent(&mut new, indentation);
                span.end += blanks;
            } else if new.is_empty() && blank == " " && follows_blank {
                // Blanks that were left would indent the line.
                span.end += blanks * usize::from(span.end > span.start);
                right.clear();
            }
            if it.base.tokens().joins(&left, &right, blank.as_bytes()) {
                append(&mut new, blank);
            }
            self.push(it, first, span, new);
        }
    }

    fn push(&mut self, it: &mut Simulator, near: &Seen, span: Span, new: String) {
        let is_change = text(it, near, span.range())
            .map_or(span.end > span.start || !new.is_empty(), |old| old != new.as_bytes());
        if is_change && span.start >= self.floor {
            self.edits.push(anoa_core::Edit::new(span, new));
            self.floor = span.end;
        }
    }
}

impl Run {
    /// What is replaced. The inserted tokens go into the first.
    fn spans(&self, it: &mut Simulator, first: &Seen, last: Span) -> Vec<Span> {
        let (mut spans, start) = (Vec::<Span>::new(), first.span.start);
        if self.inserts_first {
            let after_line_end =
                last.end == 0 || matches!(byte_before(it, first, last.end), Some(b"\n"));
            let at = if !first.is_line_end && (self.starts_line || after_line_end) {
                start
            } else {
                last.end
            };
            spans.push(match self.lines.first() {
                None => Span { start: at, end: at },
                _ if first.spot.stage.line_counts || first.indentation.is_none() => {
                    Span { start: at, end: at }
                }
                // A line that is made up goes before this one, which keeps its blanks.
                _ if self.next_line.is_some() => {
                    let at = line_start(it, first);
                    Span { start: at, end: at }
                }
                _ => Span { start: line_start(it, first), end: start },
            });
        }
        for &span in &self.deleted {
            // A comment between two tokens stays.
            let is_next = |own: &&mut Span| {
                text(it, first, own.end..span.start).is_some_and(|gap| gap.iter().all(is_blank))
            };
            match spans.last_mut().filter(is_next) {
                Some(own) => own.end = span.end,
                None => spans.push(span),
            }
        }
        spans
    }

    /// For the offset `at`. `left` is the token before, and then the last of them.
    fn write_inserted(
        &self,
        it: &mut Simulator,
        first: &Seen,
        at: usize,
        left: &mut Vec<u8>,
        new: &mut String,
    ) {
        let (hints, mut lines) = (it.outline.hints, &self.lines[..]);
        let near =
            text(it, first, at.saturating_sub(NEAR)..at.saturating_add(NEAR)).unwrap_or_default();
        let line_end = if near.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
        for (index, &kind) in self.inserted.iter().enumerate() {
            let example = hints.examples.get(usize::from(kind)).copied().unwrap_or_default();
            if let &[(start, indentation), ref later @ ..] = lines
                && start == index
            {
                match byte_before(it, first, at).unwrap_or_default() {
                    _ if !new.is_empty() => indent(new, indentation),
                    [] | [b'\n'] => indent(new, indentation),
                    [b' ' | b'\t'] if first.indentation.is_some() => {}
                    // The last line has no end.
                    _ => {
                        append(new, line_end);
                        indent(new, indentation);
                    }
                }
                lines = later;
                left.clear();
            }
            if it.base.tokens().joins(left, example.as_bytes(), hints.blank.as_bytes()) {
                append(new, hints.blank);
            }
            append(new, if example == "\n" { line_end } else { example });
            if !example.is_empty() {
                refill(left, example.as_bytes());
            }
        }
    }
}

/// The offset of the blanks before a token.
fn line_start(it: &mut Simulator, seen: &Seen) -> usize {
    let (start, before) =
        (seen.span.start, text(it, seen, seen.span.start.saturating_sub(NEAR)..seen.span.start));
    start - before.unwrap_or_default().iter().rev().take_while(|it| is_blank(it)).count()
}

fn indent(new: &mut String, Indentation { wide, narrow }: Indentation) {
    (0..narrow).for_each(|_| append(new, if wide == narrow { " " } else { "\t" }));
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// As much of a `range` as the source of a token has.
#[inline(never)]
fn text<'a>(it: &'a mut Simulator, near: &Seen, range: Range<usize>) -> Option<&'a [u8]> {
    let (text, at) = it.base.tokens().text_around(near.place)?;
    let index =
        |offset: usize| offset.saturating_add(at).saturating_sub(near.span.start).min(text.len());
    text.get(index(range.start)..index(range.end))
}

/// One byte of the [`text`], or none at its start.
fn byte_before<'a>(it: &'a mut Simulator, near: &Seen, offset: usize) -> Option<&'a [u8]> {
    text(it, near, offset.saturating_sub(1)..offset)
}

/// The text of the `last` token. Where only its end is known, that is taken to be a word or a sign.
fn left_token<'a>(it: &'a mut Simulator, near: &Seen, last: Span) -> &'a [u8] {
    if last.start < last.end {
        return text(it, near, last.range()).unwrap_or(UNKNOWN);
    }
    let text = text(it, near, last.end.saturating_sub(NEAR)..last.end).unwrap_or(UNKNOWN);
    let word = text
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii())
        .count();
    let is_quote = matches!(text.last(), Some(b'"' | b'\''));
    &text[text.len().saturating_sub(word.max(usize::from(!is_quote)))..]
}
