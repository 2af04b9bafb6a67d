//! Lines and columns. They are counted only when somebody asks, so scanning pays nothing for them.

use alloc::vec::Vec;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What is known about the text before some place.
#[derive(Clone, Copy)]
pub struct Position {
    /// The place, as an index into the buffer.
    pub at: usize,
    pub line: usize,
    pub column: usize,
    /// The blanks that start the place's line, as far as they lie before the place.
    pub indentation: Indentation,
    /// Whether anything but blanks stands before the place on its line.
    pub is_past_indentation: bool,
}

/// Two lines are aligned only if they are so under both measures.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Indentation {
    /// With tab stops at every 8 columns.
    pub wide: usize,
    /// With a tab as one column.
    pub narrow: usize,
}

impl Indentation {
    #[inline]
    pub fn depends_on_tabs(self, other: Self) -> bool {
        self.wide.cmp(&other.wide) != self.narrow.cmp(&other.narrow)
    }
}

impl Position {
    pub const START: Self = Self {
        at: 0,
        line: 1,
        column: 1,
        indentation: Indentation { wide: 0, narrow: 0 },
        is_past_indentation: false,
    };

    /// Columns count characters if the buffer `is_utf8`, and else bytes.
    pub fn advance(mut self, buffer: &[u8], to: usize, is_utf8: bool) -> Self {
        let mut passed = buffer.get(self.at..to).unwrap_or_default();
        if is_utf8 && (self.at, self.line, self.column) == (0, 1, 1) {
            passed = passed.strip_prefix(BYTE_ORDER_MARK).unwrap_or(passed);
        }
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            let line_ends = passed.iter().filter(|&&byte| byte == b'\n').count();
            self = Self { line: self.line.saturating_add(line_ends), ..Self::START };
            passed = &passed[last + 1..];
        }
        self.at = to;
        let units = passed.iter().filter(|&&byte| !is_utf8 || !is_continuation(byte)).count();
        self.column = self.column.saturating_add(units);

        // A lone CR is not counted as a line, but a scanner may end its lines there.
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\r') {
            (self.indentation, self.is_past_indentation) = (Indentation::default(), false);
            passed = &passed[last + 1..];
        }
        let Indentation { wide, narrow } = &mut self.indentation;
        for byte in passed {
            match byte {
                _ if self.is_past_indentation => break,
                b' ' => (*wide, *narrow) = (*wide + 1, *narrow + 1),
                b'\t' => (*wide, *narrow) = (*wide / 8 * 8 + 8, *narrow + 1),
                b'\x0c' => (*wide, *narrow) = (0, 0),
                _ => self.is_past_indentation = true,
            }
        }
        self
    }
}

/// The indentation of the line, with tab stops at every 8 columns, if only blanks stand before `at`.
pub fn indentation_at(text: &[u8], at: usize) -> Option<u32> {
    /// Nobody indents further, and looking further each time would not be linear.
    const DEEPEST: usize = 400;
    // A line end that is a token starts no line.
    let before = text.get(..at).filter(|_| !matches!(text.get(at), Some(b'\n' | b'\r')))?;
    let blanks =
        before.iter().rev().take(DEEPEST).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let (lines, blanks) = before.split_at(at - blanks);
    let starts_line = matches!(lines, [] | [.., b'\n' | b'\r'] | BYTE_ORDER_MARK);
    starts_line.then(|| {
        blanks
            .iter()
            .fold(0, |width, &blank| if blank == b'\t' { width / 8 * 8 + 8 } else { width + 1 })
    })
}

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Finds positions in a buffer, in any order. Each byte is counted at most twice, and each lookup
/// counts at most `STRIDE` bytes again.
pub struct Lines {
    origin: Position,
    /// The furthest position found. A lookup usually lies just after it, and counts on from there.
    furthest: Position,
    /// The one that `furthest` was counted from, which serves for going back within one match.
    previous: Position,
    /// The position at every `STRIDE` bytes from the origin, as far as going back has needed them.
    milestones: Vec<Position>,
}

impl Default for Lines {
    fn default() -> Self {
        Self::new(Position::START)
    }
}

impl Lines {
    const STRIDE: usize = 256;

    #[inline]
    pub fn new(origin: Position) -> Self {
        Self { origin, furthest: origin, previous: origin, milestones: Vec::new() }
    }

    pub fn position(&mut self, buffer: &[u8], at: usize, is_utf8: bool) -> Position {
        let at = at.max(self.origin.at);
        if at > self.furthest.at {
            self.previous = self.furthest;
            self.furthest = self.previous.advance(buffer, at, is_utf8);
        }
        let known = match at.checked_sub(self.previous.at) {
            _ if at == self.furthest.at => return self.furthest,
            Some(..Self::STRIDE) => self.previous,
            _ => self.milestone_before(buffer, at, is_utf8),
        };
        known.advance(buffer, at, is_utf8)
    }

    fn milestone_before(&mut self, buffer: &[u8], at: usize, is_utf8: bool) -> Position {
        let wanted = (at - self.origin.at) / Self::STRIDE;
        while self.milestones.len() <= wanted {
            let to = self.origin.at + self.milestones.len() * Self::STRIDE;
            let last = self.milestones.last().unwrap_or(&self.origin);
            self.milestones.push(last.advance(buffer, to, is_utf8));
        }
        self.milestones[wanted]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::String;

    #[test]
    fn lookups_in_any_order_agree_with_counting_from_the_start() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let pieces = ["\u{feff}", "a", "é", "名", " ", "\t", "\n", "\r\n", &"b".repeat(300)];
            let text = String::from_iter((0..200).filter_map(|_| random.choice(pieces)));
            let mut lines = Lines::new(Position::START);
            for _ in 0..200 {
                let Some(before) = text.get(..random.usize(..=text.len())) else { continue };
                let found = lines.position(text.as_bytes(), before.len(), true);
                let before = before.strip_prefix('\u{feff}').unwrap_or(before);
                let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
                assert_eq!((found.line, found.column), (1 + before.matches('\n').count(), column));
            }
        }
    }
}
