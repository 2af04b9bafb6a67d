//! Which tokens could have been the lookahead.

use super::stack::Stack;
use super::table::Table;
use super::walker::{Base, Entry, Stuck, Walker};
use crate::map::Key;
use crate::mark::Mark;
use crate::source::Question;
use alloc::vec::Vec;
use core::mem;

const VERDICTS: [Option<bool>; 3] = [Some(false), Some(true), None];

/// The states as they were when the lookahead was read.
pub struct StackAtRead<'a, M: Mark>(pub &'a mut Stack<M>);

impl<M: Mark> Base for StackAtRead<'_, M> {
    #[inline]
    fn depth(&self) -> usize {
        self.0.intact + self.0.saved.len()
    }

    #[inline]
    fn state(&self, depth: usize) -> (usize, bool) {
        let (Self(stack), above) = (self, self.depth() - depth);
        let state = match above {
            0 => stack.top_at_read,
            _ => stack.saved.get(above - 1).copied().unwrap_or_else(|| stack.slots[depth].below()),
        };
        (state, above < stack.empty_at_read)
    }
}

impl<M: Mark> Stack<M> {
    /// Whether the parser would surely fail at a lookahead of this kind.
    #[inline]
    pub fn is_error(&mut self, table: impl Table + Copy, kind: usize) -> bool {
        self.could_shift(table, Question::of(kind)) == Some(false) && !self.is_excused(table, kind)
    }

    #[cold]
    fn is_excused(&mut self, table: impl Table + Copy, kind: usize) -> bool {
        let excusing = table.outline().hints.excusing;
        let mut walker = Walker::new(table, StackAtRead(self), Vec::new());
        let is_plain = |_: &mut _, code, _| !excusing.contains(&(code as u32));
        !excusing.is_empty()
            && matches!(walker.reduce_while(walker.real, kind, is_plain), Err(Stuck::Stopped))
    }

    /// Whether a token of this kind would have been shifted. `None` if a GLR parser would have split for it.
    ///
    /// A deep right recursion may have to be unwound to tell. So that asking at every token stays
    /// linear, the verdict is kept at every `STRIDE` slots on the way down.
    pub fn could_shift(
        &mut self,
        table: impl Table + Copy,
        Question { after, kind, .. }: Question,
    ) -> Option<bool> {
        const STRIDE: usize = 64;
        let mut entries = mem::take(&mut self.scratch);
        entries.clear();
        let mut walker = Walker::new(table, StackAtRead(self), entries);
        let mut top = walker.real;
        for _ in 0..after.0 {
            let Ok((below, state)) = walker.reduce_for(top, after.1) else { return Some(false) };
            top = walker.push(Entry { below, state: state as u32, start: Entry::INSERTED });
        }
        let (mut stretch, mut passed, mut known) =
            (walker.base.0.intact / STRIDE, Vec::new(), None);
        let outcome = walker.reduce_while(top, kind, |walker, code, top| {
            if table.outline().splits.is_some_and(|it| it.stops_at(code)) {
                return false;
            }
            let (Entry { below, state, .. }, stack) = (walker.entry(top), &mut *walker.base.0);
            let depth = below as usize + 1;
            if depth > stack.intact || mem::replace(&mut stretch, depth / STRIDE) <= depth / STRIDE
            {
                return true;
            }
            let key = [depth, state as usize, kind];
            let verdict = stack.verdict(key);
            passed.push(key);
            known = verdict.flatten();
            verdict.is_none()
        });
        self.scratch = walker.entries;
        let verdict = match outcome {
            Ok(_) => Some(true),
            Err(Stuck::Error) => Some(false),
            Err(_) => known,
        };
        for &key in &passed {
            self.verdicts.insert(key, verdict.map_or(2, usize::from));
        }
        verdict
    }

    /// No slot can change without all above it being written again, so the top one tells whether the
    /// verdicts at a depth were made on other states.
    #[cold]
    pub(super) fn verdict(&mut self, key @ [depth, ..]: Key) -> Option<Option<bool>> {
        if !self.slots[depth - 1].mark() {
            self.verdicts.remove_all(depth);
        }
        Some(VERDICTS[self.verdicts.get(key)?])
    }
}
