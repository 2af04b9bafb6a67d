//! The shortest way from a stack to the end of the input, and the cheap recovery that goes along it.
//!
//! After Röhrich, "Methods for the automatic construction of error correcting parsers" (1980): skip to
//! the first token that could come anywhere on that way, and insert the way up to there. That takes no
//! search, and it closes whatever is open when the input ends early.

use super::{Edit, WINDOW};
use crate::simulator::Simulator;
use alloc::vec;
use alloc::vec::Vec;
use anoa_core::internal::{END, ERROR, Entry, StackId};

/// Tokens to insert one after another.
pub struct Completion {
    kinds: Vec<usize>,
    /// The stack before each, and after the last.
    pub stacks: Vec<StackId>,
}

impl Completion {
    /// Enough to leave any block that people write.
    pub const USUAL: usize = 32;

    /// The edits that insert the first so many tokens, and then delete some of the input.
    pub fn edits(&self, inserted: usize, deleted: usize) -> Vec<Edit> {
        let insertions = self.kinds[..inserted].iter().map(|&kind| Edit::Insert(kind));
        insertions.chain(core::iter::repeat_n(Edit::Delete, deleted)).collect()
    }
}

impl Simulator<'_> {
    /// It ends early at a token that cannot be inserted, or that a settled conflict has ruled out.
    pub fn completion(&mut self, mut stack: StackId, most: usize) -> Completion {
        /// A way that leaves no symbol of the first stack in so many tokens goes round in a circle.
        const MOST_IDLE: usize = 200;
        let mut completion = Completion { kinds: Vec::new(), stacks: vec![stack] };
        let (mut lowest, mut idle) = (stack, 0);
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
            completion.kinds.push(kind);
            completion.stacks.push(next);
            stack = next;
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
        while idle < MOST_IDLE {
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

    /// The edits for an error at the token `at`. They are empty if the input ends there, and nothing
    /// that can be inserted helps.
    pub fn recover_cheaply(&mut self, stack: StackId, at: usize) -> Vec<Edit> {
        if self.ends_at(at) {
            let completion = self.completion(stack, usize::MAX);
            let mut ends = (1..completion.stacks.len()).rev().take(1);
            let inserted =
                ends.find(|&inserted| self.could_shift(completion.stacks[inserted], END));
            return completion.edits(inserted.unwrap_or(0), 0);
        }
        let completion = self.completion(stack, Completion::USUAL);
        let mut hopeless = Vec::new();
        for deleted in 0..WINDOW {
            let kind = match self.base.kind(at + deleted) {
                None | Some(END) => return completion.edits(0, deleted),
                Some(kind) if hopeless.contains(&kind) => continue,
                Some(kind) => kind,
            };
            let mut ways = completion.stacks.iter().enumerate();
            let way = ways.find_map(|(inserted, &from)| {
                Some((inserted, self.shift(from, kind, Entry::INSERTED)?))
            });
            let Some((inserted, shifted)) = way else {
                hopeless.push(kind);
                continue;
            };
            // One token is too little to close blocks for.
            let next = if inserted > 0 { self.base.kind(at + deleted + 1) } else { None };
            if next.is_none_or(|next| next == END || self.could_shift(shifted, next)) {
                return completion.edits(inserted, deleted);
            }
        }
        completion.edits(0, WINDOW)
    }
}
