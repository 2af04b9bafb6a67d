//! Positions as the Language Server Protocol counts them by default: from 0, with columns in units of UTF-16, and with `\n`,
//! `\r\n` or `\r` as a line end.

use crate::position::is_continuation;
use alloc::vec::Vec;

/// An offset with its line and column.
type Point = (usize, (usize, usize));

/// Points at most `STRIDE` characters apart, so that a long line takes no longer than a short one.
#[derive(Default)]
pub struct Utf16(Vec<Point>);

const STRIDE: usize = 64;

/// `start`, and all later points between two characters.
#[inline]
fn points(input: &[u8], start: Point) -> impl Iterator<Item = Point> {
    core::iter::successors(Some(start), move |&(at, (line, column))| {
        Some(match &input[at..] {
            [] => return None,
            [b'\r', b'\n', ..] => (at + 2, (line + 1, 0)),
            [b'\r' | b'\n', ..] => (at + 1, (line + 1, 0)),
            [_, rest @ ..] => {
                let more = rest.iter().take(3).take_while(|&&byte| is_continuation(byte)).count();
                (at + 1 + more, (line, column + 1 + more / 3))
            }
        })
    })
}

impl Utf16 {
    /// The last point that `is_early`. The first one is.
    #[inline]
    pub fn last(&mut self, input: &[u8], is_early: impl Fn(&Point) -> bool) -> Point {
        if self.0.is_empty() {
            self.0.extend(points(input, (0, (0, 0))).step_by(STRIDE));
        }
        let near = self.0[self.0.partition_point(&is_early) - 1];
        points(input, near).take_while(is_early).last().unwrap_or(near)
    }
}
