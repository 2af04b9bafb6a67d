//! Which tokens could come next, found by running the table without its actions.

use super::explain::kinds_in_order;
use super::stack::Stack;
use super::{END, Tables};
use crate::mark::Mark;
use crate::source::Question;
use alloc::vec::Vec;
use core::mem;

/// The state that accepts, and the code of a syntax error.
pub const ACCEPTING: usize = 1;
const FAILING: usize = 0;

/// What a table does with one kind of token.
enum Step {
    Shift(usize),
    Reduced(usize),
    Fail,
}

/// One move from `top`, the state above `below`.
#[inline]
fn step<T: Tables, M: Mark>(below: &mut Overlay<M>, top: usize, kind: usize) -> Step {
    let action = if top < T::EAGER { T::STATES + top } else { T::action(top, kind) };
    match action.checked_sub(T::STATES) {
        None => {
            below.push(top);
            Step::Shift(action)
        }
        Some(FAILING | ACCEPTING) => Step::Fail,
        Some(code) => {
            let (len, column) = T::shape(code);
            if len == 0 {
                below.push(top);
            }
            Step::Reduced(T::goto(below.pop(len.saturating_sub(1)), column))
        }
    }
}

/// The first `depth` slots of the real stack, with other states on top of them.
struct Overlay<'a, M: Mark> {
    stack: &'a mut Stack<M>,
    depth: usize,
    above: Vec<usize>,
}

impl<M: Mark> Overlay<'_, M> {
    fn push(&mut self, state: usize) {
        self.above.push(state);
    }

    /// Gives the state that is then on top.
    fn pop(&mut self, count: usize) -> usize {
        self.depth -= count.saturating_sub(self.above.len());
        self.above.truncate(self.above.len().saturating_sub(count));
        self.above.last().copied().unwrap_or_else(|| self.stack.slots[self.depth - 1].below())
    }
}

impl<M: Mark> Stack<M> {
    /// The kinds of token that could have been the lookahead.
    pub fn expected<T: Tables>(&mut self) -> Vec<usize> {
        kinds_in_order(T::NAMES)
            .filter(|&kind| self.could_shift::<T>(Question { behind: (0, END), kind }))
            .collect()
    }

    /// Whether a token of this kind, had it been the lookahead, would have been shifted.
    ///
    /// A deep right recursion may have to be unwound to tell. So that asking at every token stays
    /// linear, the verdict is kept at every `STRIDE` slots on the way down.
    pub fn could_shift<T: Tables>(
        &mut self,
        Question { behind: (mut ahead, other), kind }: Question,
    ) -> bool {
        const STRIDE: usize = 64;
        let (mut top, depth) = (self.top_at_read, self.intact);
        let mut above = mem::take(&mut self.scratch);
        above.clear();
        above.extend(self.saved.iter().rev());
        let (mut overlay, mut passed) = (Overlay { stack: self, depth, above }, Vec::new());
        while ahead > 0 {
            (top, ahead) = match step::<T, M>(&mut overlay, top, other) {
                Step::Shift(next) => (next, ahead - 1),
                Step::Reduced(next) => (next, ahead),
                Step::Fail => return false,
            };
        }
        let mut stretch = overlay.depth / STRIDE;
        let verdict = loop {
            top = match step::<T, M>(&mut overlay, top, kind) {
                Step::Shift(_) => break true,
                Step::Fail => break false,
                Step::Reduced(next) => next,
            };
            let Overlay { stack, depth, above } = &mut overlay;
            if above.is_empty() && mem::replace(&mut stretch, *depth / STRIDE) > *depth / STRIDE {
                stack.drop_stale_verdicts(*depth);
                match stack.verdicts.get(&(*depth, top, kind)) {
                    Some(&verdict) => break verdict,
                    None => passed.push((*depth, top, kind)),
                }
            }
        };
        self.scratch = overlay.above;
        self.verdicts.extend(passed.into_iter().map(|key| (key, verdict)));
        verdict
    }

    /// No slot can change without all above it being written again, so the top one tells whether the
    /// verdicts at `depth` were made on other states.
    fn drop_stale_verdicts(&mut self, depth: usize) {
        if !self.slots[depth - 1].mark() {
            while let Some((&stale, _)) =
                self.verdicts.range((depth, 0, 0)..(depth + 1, 0, 0)).next()
            {
                self.verdicts.remove(&stale);
            }
        }
    }
}
