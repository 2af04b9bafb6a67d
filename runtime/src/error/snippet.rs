//! An error's line of the input, with carets.

use super::Error;
use crate::position::{Position, is_continuation};
use alloc::format;
use alloc::string::{String, ToString};

/// How many bytes of a long line are shown on each side of the error's start.
const REACH: usize = 80;

pub fn render(error: &Error, input: &[u8]) -> String {
    let start = error.span().start.min(input.len());
    let line = error
        .line_column()
        .map_or_else(|| Position::START.advance(input, start, true).line, |at| at.0);
    let is_edge = |at: &usize| input.get(*at).is_none_or(|&byte| !is_continuation(byte));
    let window_start = (start.saturating_sub(REACH)..start).find(is_edge).unwrap_or(start);
    let window_end = (start..=input.len().min(start + REACH)).rfind(is_edge).unwrap_or(start);
    let from =
        (window_start..start).rfind(|&at| input[at] == b'\n').map_or(window_start, |at| at + 1);
    let to =
        (start..window_end).find(|&at| matches!(input[at], b'\n' | b'\r')).unwrap_or(window_end);
    let end = error.span().end.clamp(start, to);

    let cut_before = if from > 0 && input[from - 1] != b'\n' { "…" } else { "" };
    let cut_after = if matches!(input.get(to), None | Some(b'\n' | b'\r')) { "" } else { "…" };
    let before = String::from(cut_before) + &printable(&input[from..start]);
    let (marked, after) = (printable(&input[start..end]), printable(&input[end..to]));
    let gutter = " ".repeat(line.to_string().len());
    let (padding, carets) = (" ".repeat(width(&before)), "^".repeat(width(&marked).max(1)));
    format!(
        "{error}\n{gutter} |\n{line} | {before}{marked}{after}{cut_after}\n{gutter} | {padding}{carets}"
    )
}

/// Control characters in the input must not reach the terminal.
fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\t', "    ");
    text.replace(char::is_control, "\u{fffd}")
}

/// Terminal cells. The common wide and combining ranges stand in for Unicode's full tables.
fn width(text: &str) -> usize {
    let cells = |c: char| match u32::from(c) {
        0x300..=0x36F | 0x200B..=0x200F | 0xFE00..=0xFE0F | 0xFEFF => 0,
        0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF => 2,
        0xFF00..=0xFF60 | 0x1F300..=0x1FAFF | 0x20000..=0x3FFFD => 2,
        _ => 1,
    };
    text.chars().map(cells).sum()
}
