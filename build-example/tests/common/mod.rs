#![allow(dead_code, reason = "each test takes what it needs")]

use anoa_runtime::Span;
use fastrand::Rng;
use serde_json::Value;
use std::ops::Range;

/// What typing leaves: a token gone, half a line, a line gone, or a few stray tokens.
pub struct Damage {
    pub text: String,
    /// What has been replaced, and the length of what stands there now.
    old: Range<usize>,
    new_len: usize,
}

impl Damage {
    pub fn new(text: &str, tokens: &[Span], rng: &mut Rng) -> Self {
        let Span { start, end } = tokens[rng.usize(..tokens.len())];
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |len| start + len);
        let stray = tokens[rng.usize(..tokens.len())..].iter().take(rng.usize(1..=5));
        let (old, new) = match rng.u8(..4) {
            0 => (start..end, " ".into()),
            1 => (start..line_end, String::new()),
            2 => (line_start..line_end, String::new()),
            _ => (start..start, stray.flat_map(|token| [&text[token.range()], " "]).collect()),
        };
        Self {
            text: [&text[..old.start], &new, &text[old.end..]].concat(),
            old,
            new_len: new.len(),
        }
    }

    /// Whether a part of the `sound` text is on a damaged line, or in the blank space after it.
    pub fn shares_line(&self, sound: &str, span: Span) -> bool {
        let start = sound[..self.old.start].rfind('\n').map_or(0, |end| end + 1);
        let rest = sound[self.old.end..].trim_start_matches(|it| it != '\n').trim_start();
        span.end >= start && span.start < sound.len() - rest.len()
    }

    /// Where a part of the sound text is now. `None` if the damage touches it.
    pub fn moved(&self, Span { start, end }: Span) -> Option<Range<usize>> {
        let shifted = |at: usize| at + self.new_len - self.old.len();
        let after = (start > self.old.end).then(|| shifted(start)..shifted(end));
        after.or((end < self.old.start).then_some(start..end))
    }
}

pub fn random_json(rng: &mut Rng, depth: usize) -> Value {
    let text = |rng: &mut Rng| -> String {
        let letters = ['a', 'b', ' ', '"', '\\', '/', '\n', '\u{1}', 'é', '名', '🙂'];
        (0..rng.usize(..40)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    match rng.u8(..if depth == 0 { 5 } else { 9 }) {
        0 => Value::Null,
        1 => rng.bool().into(),
        2 => rng.i32(..).into(),
        3 => ((rng.f64() - 0.5) * 10f64.powi(rng.i32(-30..30))).into(),
        4 => text(rng).into(),
        5 | 6 => (0..rng.usize(..6)).map(|_| random_json(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..6)).map(|_| (text(rng), random_json(rng, depth - 1))).collect(),
    }
}
