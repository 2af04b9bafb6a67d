//! Which earlier lines may have the slip.
//!
//! Mostly it is on the error's own line, or the one before. A lost `}` or `end` shows only much later, perhaps at the end
//! of the file. But the line after it was at odds with its indentation, and its opener is still on the stack.

use super::{Cursor, Edit, Past};
use crate::lean::{copied, count_while, joined};
use crate::simulator::{Seen, Simulator};
use alloc::vec::Vec;
use anoa_core::internal::Entry;

pub const FAR: usize = usize::MAX;

impl Past {
    /// The numbers of lines, the likeliest first, each with how many lines lie between. That may be [`FAR`].
    #[inline(never)]
    pub(super) fn suspects(&self, simulator: &mut Simulator, error: Cursor) -> Vec<(usize, usize)> {
        const NEAREST: usize = 3;
        const SYMBOLS: usize = 4;
        const OPENERS: usize = 3;
        const DEEPEST: usize = 40;
        let (mut suspects, mut distance) = (Vec::new(), 0);
        for number in (self.lines.len().saturating_sub(NEAREST)..self.lines.len()).rev() {
            self.suspect(&mut suspects, number, distance);
            distance += usize::from(self.lines[number].starts_line);
        }
        let line_of = |place: u32| {
            count_while(self.lines.len(), &|at| self.lines[at].cursor.spot.index <= place as usize)
                .saturating_sub(1)
        };
        let mut stack = error.stack;
        for _ in 0..SYMBOLS {
            let entry = simulator.entry(stack);
            if let Some(place) = entry.place() {
                self.suspect(&mut suspects, line_of(place), FAR);
            }
            stack = entry.below;
        }
        let (mut stack, mut outermost) = (error.stack, self.lines.len());
        for depth in 0..DEEPEST {
            let Some(open) = simulator.innermost_open(stack) else { break };
            stack = simulator.entry(open.stack).below;
            if open.place < Entry::LINE_ENDS {
                outermost = line_of(open.place);
                if depth < OPENERS {
                    self.suspect(&mut suspects, outermost, FAR);
                }
            }
        }
        for &number in &self.misfits_since(simulator, outermost) {
            self.suspect(&mut suspects, number, FAR);
            if let Some(before) = number.checked_sub(1) {
                self.suspect(&mut suspects, before, FAR);
            }
        }
        suspects
    }

    /// Adds a line, unless it is there already.
    #[inline(never)]
    fn suspect(&self, suspects: &mut Vec<(usize, usize)>, number: usize, distance: usize) {
        if number < self.lines.len() && !suspects.iter().any(|it| it.0 == number) {
            suspects.push((number, distance));
        }
    }

    /// The last lines that are misfits, and the first ones from the line `outermost` on.
    fn misfits_since(&self, simulator: &mut Simulator, outermost: usize) -> Vec<usize> {
        const LAST: usize = 12;
        const FIRST: usize = 40;
        const FURTHEST: usize = 600;
        // Of the lines that one slip has shifted, only the first is at the slip.
        let mut first_of_runs = |from: usize| {
            let misfits =
                &self.misfits[count_while(self.misfits.len(), &|at| self.misfits[at] < from)..];
            let mut runs = copied(&misfits[..misfits.len().min(FURTHEST)]);
            simulator.steps += runs.len();
            runs.dedup_by_key(|&mut number| {
                let cursor = self.lines[number].cursor;
                (
                    simulator.look(&cursor).map(|it| it.indentation),
                    simulator.innermost_open(cursor.stack).map(|it| it.stack),
                )
            });
            runs
        };
        let mut last = first_of_runs(self.lines.len().saturating_sub(FURTHEST));
        let first = first_of_runs(outermost);
        last.reverse();
        joined(&last[..last.len().min(LAST)], &first[..first.len().min(FIRST)])
    }

    /// The tokens of the last few lines that were followed by one which starts as `next` does. A lost line is often like those.
    #[inline(never)]
    pub(super) fn lines_before_such(
        &self,
        simulator: &mut Simulator,
        next: &Seen,
    ) -> Vec<Vec<Edit>> {
        const FURTHEST: usize = 400;
        const MOST: usize = 6;
        let (start, mut found) =
            ((next.indentation, (!next.is_made).then_some(next.kind as u16)), Vec::new());
        let earlier = &self.lines
            [..count_while(self.lines.len(), &|at| self.lines[at].position < next.position)];
        let pairs = earlier
            .windows(2)
            .rev()
            .take(FURTHEST)
            .filter(|pair| pair[0].starts_line && !pair[0].is_cut && pair[1].start == start);
        for pair in pairs.take(MOST) {
            let (mut cursor, mut edits) = (pair[0].cursor, Vec::new());
            for _ in 0..pair[0].len {
                let Some(seen) = simulator.look(&cursor) else { break };
                let is_repeated =
                    seen.is_line_end && edits.last() == Some(&Edit::insert(seen.kind));
                if !seen.is_made && !is_repeated {
                    edits.push(Edit::insert(seen.kind));
                }
                cursor.spot = simulator.base.tokens().keep(&seen);
            }
            if !found.contains(&edits) {
                found.push(edits);
            }
        }
        found
    }
}
