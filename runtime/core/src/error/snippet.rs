//! An error's line of the input, with carets.
//!
//! Every function here is inline, so only a crate that shows snippets compiles it.

use super::widths::WIDTHS;
use super::{Error, LineIndex, LineText, Location};
use crate::Span;
use crate::position::{BYTE_ORDER_MARK, is_continuation};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::mem;
use core::ops::Range;

/// How many bytes of a long line are shown on each side of the error's start.
const SHOWN: usize = 80;

/// A copy of all that a snippet needs of a source.
#[derive(Clone)]
pub struct Excerpt {
    bytes: Box<[u8]>,
    /// The index of the error's start.
    start: usize,
}

impl Excerpt {
    /// How many bytes it takes on each side: a character more than is shown, to see if a line is cut.
    pub const RADIUS: usize = SHOWN + 4;

    #[inline]
    pub fn around(start: usize, text: &[u8]) -> Self {
        let from = start.saturating_sub(Self::RADIUS);
        Self { bytes: text[from..text.len().min(start + Self::RADIUS)].into(), start: start - from }
    }
}

/// A line with marks under it.
struct Marked {
    number: usize,
    line: String,
    cells: Range<usize>,
}

#[inline]
pub fn render(error: &Error, input: &[u8]) -> String {
    let (span, location) = (error.span(), error.0.location.as_ref());
    let Some(mut own) = Marked::new(span, location, input) else {
        return error.to_string();
    };
    let is_in_input =
        location.is_none_or(|it| matches!(it.text, LineText::InInput)) && span.end <= input.len();
    let other_line = |part: Span| {
        let line_ends =
            |range: Range<usize>| input[range].iter().filter(|&&byte| byte == b'\n').count();
        let number = match part.start < span.start {
            true => own.number.saturating_sub(line_ends(part.start..span.start)),
            false => own.number + line_ends(span.start..part.start),
        };
        let location = Location { name: None, line: number, column: 0, text: LineText::InInput };
        Marked::new(part, Some(&location), input).filter(|_| number != own.number)
    };
    let last = is_in_input.then(|| last_line(span, input)).flatten().and_then(other_line);
    if is_in_input && span.start == input.len() {
        // An early end is shown after the last token.
        let end =
            error.0.last_end.filter(|&end| end > 0).map_or(input.len(), |end| end.min(input.len()));
        let end = input[..end].trim_ascii_end().len();
        own = other_line(Span { start: end, end }).filter(|_| end > 0).unwrap_or(own);
    }
    // A line of another source would pass for one of this.
    let opener = error
        .opener_in_own_source()
        .and_then(|it| Marked::new(it.span, it.location.as_ref(), input));
    let digits = opener
        .iter()
        .chain([&own])
        .chain(&last)
        .map(|it| it.number.to_string().len())
        .max()
        .unwrap_or(0);
    let mut text = format!("{error}\n{:digits$} |", "");
    let mut marks = String::new();
    if let Some(opener) = opener {
        marks = " ".repeat(opener.cells.start) + &"-".repeat(opener.cells.len());
        if (opener.number, &opener.line) != (own.number, &own.line)
            || opener.cells.end > own.cells.start
        {
            text += &format!(
                "\n{:digits$} | {}\n{:digits$} | {}",
                opener.number,
                opener.line,
                "",
                mem::take(&mut marks)
            );
        }
    }
    let (Marked { number, line, cells }, padding) = (&own, own.cells.start);
    text += &format!(
        "\n{number:digits$} | {line}\n{:digits$} | {marks:padding$}{}",
        "",
        "^".repeat(cells.len())
    );
    if let Some(Marked { number, line, cells }) = last {
        let (gap, padding) = (if number > own.number + 1 { "\n…" } else { "" }, cells.start);
        text += &format!(
            "{gap}\n{number:digits$} | {line}\n{:digits$} | {:padding$}{}",
            "",
            "",
            "^".repeat(cells.len())
        );
    }
    text
}

/// What a span of several lines has on the last of them, without the blanks around that.
#[inline]
fn last_line(span: Span, input: &[u8]) -> Option<Span> {
    /// Counting the lines of any span, for each of many errors, would not be linear.
    const LONGEST: usize = 1 << 14;
    let text = input.get(span.range()).filter(|it| it.len() <= LONGEST)?.trim_ascii_end();
    let line = text[text.iter().rposition(|&byte| byte == b'\n')?..].trim_ascii_start();
    let end = span.start + text.len();
    Some(Span { start: end - line.len().min(SHOWN), end })
}

impl Marked {
    #[inline]
    fn new(span: Span, location: Option<&Location>, input: &[u8]) -> Option<Self> {
        let (text, start) = match location.map(|location| &location.text) {
            None | Some(LineText::InInput) => (input, span.start.min(input.len())),
            Some(LineText::Kept(Excerpt { bytes, start })) => (&**bytes, *start),
            Some(LineText::Lost) => return None,
        };
        let number =
            location.map_or_else(|| LineIndex::new(text).line_column(start).0, |it| it.line);
        let end = start.saturating_add(span.end.saturating_sub(span.start));
        let [before, marked, after] = split_line(text, start..end);
        let cells = width(&before)..width(&before) + width(&marked).max(1);
        Some(Self { number, line: before + &marked + &after, cells })
    }
}

/// The line on which `span` starts: its parts before, within and after the span.
#[inline]
fn split_line(text: &[u8], span: Range<usize>) -> [String; 3] {
    // A scanner of bytes can stop within a character, and any scanner within a CRLF.
    let is_edge = |&at: &usize| {
        !text.get(at).is_some_and(|&byte| is_continuation(byte))
            && text.get(at.wrapping_sub(1)..=at) != Some(b"\r\n")
    };
    let edge_before = |at: usize| (at.saturating_sub(3)..=at).rfind(is_edge).unwrap_or(at);
    let edge_after = |at: usize| (at..at + 4).find(is_edge).unwrap_or(at);
    let ends_line = |&at: &usize| matches!(text.get(at), None | Some(b'\n' | b'\r'));

    let start = edge_before(span.start);
    let first = edge_after(start.saturating_sub(SHOWN)).min(start);
    let from = (first..start).rfind(ends_line).map_or(first, |at| at + 1);
    let last = edge_before(start + SHOWN);
    let to = (start..last).find(ends_line).unwrap_or(last);
    let end = edge_after(span.end.clamp(start, to)).min(to);

    let cut_before = if from > 0 && !ends_line(&(from - 1)) { "…" } else { "" };
    let cut_after = if ends_line(&to) { "" } else { "…" };
    let before = &text[from..start];
    let before = before.strip_prefix(BYTE_ORDER_MARK).filter(|_| from == 0).unwrap_or(before);
    [
        String::from(cut_before) + &printable(before),
        printable(&text[start..end]),
        printable(&text[end..to]) + cut_after,
    ]
}

/// Control characters in the input must not reach the terminal.
#[inline]
fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\t', "    ");
    text.replace(char::is_control, "\u{fffd}")
}

/// In cells of a terminal.
#[inline]
fn width(text: &str) -> usize {
    let cells = |c: char| {
        let run = WIDTHS.partition_point(|&run| run >> 4 <= u32::from(c)) - 1;
        (WIDTHS[run] & 0xF) as usize
    };
    text.chars().map(cells).sum()
}
