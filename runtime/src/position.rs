//! Lines and columns. They are counted only when somebody asks, so scanning pays nothing for them.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// Where an error is.
#[derive(Clone, Debug)]
pub struct Location {
    /// The name of an included source.
    pub source: Option<Box<str>>,
    pub line: usize,
    pub column: usize,
}

/// What is known about the text before some place.
#[derive(Clone, Copy)]
pub struct Position {
    /// The place, as an index into the buffer.
    pub at: usize,
    pub line: usize,
    pub column: usize,
    /// Of the place's line, as far as it has been seen.
    pub indentation: Indentation,
    is_past_indentation: bool,
}

/// Two lines are aligned only if they are so under both measures.
#[derive(Clone, Copy, Default)]
pub struct Indentation {
    /// With tab stops at every 8 columns.
    pub wide: usize,
    /// With a tab as one column.
    pub narrow: usize,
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
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            let line = self.line + passed.iter().filter(|&&byte| byte == b'\n').count();
            (self, passed) = (Self { line, ..Self::START }, &passed[last + 1..]);
        }
        self.at = to;
        self.column += passed.iter().filter(|&&byte| !is_utf8 || !is_continuation(byte)).count();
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

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Finds positions in a buffer, in time that adds up to its length however many are asked for.
pub struct Lines {
    origin: Position,
    /// Nearly all questions are about a place just after one of the last two.
    recent: [Position; 2],
    /// For the others: the position at every `STRIDE` bytes from the origin, as far as needed yet.
    milestones: Vec<Position>,
}

impl Lines {
    const STRIDE: usize = 256;

    #[inline]
    pub fn new(origin: Position) -> Self {
        Self { origin, recent: [origin; 2], milestones: Vec::new() }
    }

    pub fn position(&mut self, buffer: &[u8], at: usize, is_utf8: bool) -> Position {
        let at = at.max(self.origin.at);
        let recent = self.recent.into_iter().rfind(|known| known.at <= at);
        let known = recent.unwrap_or_else(|| {
            let wanted = (at - self.origin.at) / Self::STRIDE;
            while self.milestones.len() <= wanted {
                let to = self.origin.at + self.milestones.len() * Self::STRIDE;
                let last = self.milestones.last().unwrap_or(&self.origin);
                self.milestones.push(last.advance(buffer, to, is_utf8));
            }
            self.milestones[wanted]
        });
        let position = known.advance(buffer, at, is_utf8);
        // Going back must not forget how far counting has come.
        if recent.is_some() && known.at < at {
            self.recent = [known, position];
        }
        position
    }
}
