//! The shortest way from a stack to the end of the input, and the cheap recovery that goes along it.
//!
//! After Röhrich, "Methods for the automatic construction of error correcting parsers" (1980): skip to
//! the first token that could come anywhere on that way, and insert the way up to there. That takes no
//! search, and it closes whatever is open when the input ends early.

use super::{Cursor, Edit, WINDOW};
use crate::simulator::Simulator;
use alloc::vec;
use alloc::vec::Vec;
use anoa_core::internal::{END, ERROR, Entry, StackId};

/// Tokens to insert one after another.
pub struct Completion {
    pub kinds: Vec<u16>,
    /// The stack before each, and after the last. Past the usual length it has only the last.
    pub stacks: Vec<StackId>,
}

impl Completion {
    /// Enough to leave any block that people write.
    pub const USUAL: usize = 32;

    /// The edits that insert the first so many tokens, and then delete some of the input.
    #[inline(never)]
    pub fn edits(&self, inserted: usize, deleted: usize) -> Vec<Edit> {
        let mut edits = Vec::with_capacity(inserted + deleted);
        for at in 0..inserted + deleted {
            edits.push(if at < inserted { Edit::Insert(self.kinds[at]) } else { Edit::Delete });
        }
        edits
    }
}

impl Simulator<'_> {
    /// It ends early at a token that cannot be inserted, or that a settled conflict has ruled out.
    pub fn completion(&mut self, mut stack: StackId, most: usize) -> Completion {
        /// A way that leaves no symbol of the first stack in so many tokens goes round in a circle.
        const MOST_IDLE: usize = 200;
        let mut completion = Completion { kinds: Vec::new(), stacks: vec![stack] };
        let (mut lowest, mut idle, first, mut states) = (stack, 0, self.entries.len(), Vec::new());
        while completion.kinds.len() < most && idle < MOST_IDLE {
            let kept = self.entries.len();
            let (kind, reduced) = self.next_to_insert(stack).unzip();
            // At a conflict the table might leave the way, which a GLR parser also follows.
            match reduced.filter(|_| self.outline.splits.is_some()) {
                Some(reduced) => stack = reduced,
                None => self.entries.truncate(kept),
            }
            let kind = kind.filter(|kind| {
                self.insertable.iter().any(|kinds| kinds.contains(kind))
                    || (*kind == ERROR && self.may_insert_error)
            });
            let Some((kind, next)) =
                kind.and_then(|kind| Some((kind, self.shift(stack, kind, Entry::INSERTED)?)))
            else {
                break;
            };
            completion.kinds.push(kind as u16);
            stack = next;
            if most > Completion::USUAL {
                stack = self.unstack(stack, first, &mut states);
                while let Some(state) = states.pop() {
                    stack = self.push(Entry { below: stack, state, start: Entry::INSERTED });
                }
                completion.stacks.clear();
            }
            completion.stacks.push(stack);
            let mut floor = stack;
            while floor > lowest {
                floor = self.entry(floor).below;
            }
            (lowest, idle) = (floor, if floor < lowest { 0 } else { idle + 1 });
        }
        completion
    }

    /// With the stack after the rules that end before it.
    fn next_to_insert(&mut self, mut stack: StackId) -> Option<(usize, StackId)> {
        /// Rules of one symbol can lead back to each other.
        const MOST_IDLE: usize = 200;
        let (kept, mut idle) = (self.entries.len(), 0);
        for _ in 0..self.most_reductions {
            (idle < MOST_IDLE).then_some(())?;
            let &[len, column] = self.outline.hints.completions.get(self.state(stack))?;
            let (len, column) = (len as usize, column as usize);
            if len == 0 {
                return Some((column, stack));
            }
            stack = self.reduce(stack, (len, column), kept);
            idle = if len > 1 { 0 } else { idle + 1 };
        }
        None
    }

    /// The edits for an `error`. They are empty if the input ends there, and nothing that can be inserted helps.
    pub fn recover_cheaply(&mut self, error: Cursor) -> Vec<Edit> {
        if self.look(&error).is_some_and(|it| it.kind == END) {
            let completion = self.completion(error.stack, usize::MAX);
            let ends = completion.stacks.last().is_some_and(|&stack| self.could_shift(stack, END));
            return completion.edits(if ends { completion.kinds.len() } else { 0 }, 0);
        }
        let completion = self.completion(error.stack, Completion::USUAL);
        let (mut cursor, mut hopeless) = (error, Vec::new());
        for deleted in 0..WINDOW {
            let Some(seen) = self
                .look(&cursor)
                .filter(|it| it.kind != END && (deleted == 0 || !it.is_own_error))
            else {
                return completion.edits(0, deleted);
            };
            let mut ways =
                completion.stacks.iter().enumerate().filter(|_| !hopeless.contains(&seen.kind));
            let way = ways.find_map(|(inserted, &from)| {
                Some((inserted, self.shift(from, seen.kind, Entry::INSERTED)?))
            });
            if let Some((inserted, stack)) = way {
                // One token is too little to close blocks for.
                let after = Cursor::new(stack, self.base.tokens().keep(&seen));
                let next = if inserted > 0 { self.look(&after) } else { None };
                if next.is_none_or(|next| next.kind == END || self.could_shift(stack, next.kind)) {
                    return completion.edits(inserted, deleted);
                }
            } else if !hopeless.contains(&seen.kind) {
                hopeless.push(seen.kind);
            }
            self.delete(&mut cursor, &seen);
        }
        completion.edits(0, WINDOW)
    }
}
