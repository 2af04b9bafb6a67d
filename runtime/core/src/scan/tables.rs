//! Matching by the DFA's tables.
//!
//! Longest match may read far and then settle for little, again and again. Reps ("Maximal-munch
//! tokenization in linear time", TOPLAS 1998) remembers each state and place from which that
//! happened. The [`Memo`] does so only where a run enters a new block of the input: a later run
//! that has merged with an earlier one finds out within a block.

use super::input::{Input, Text};
use super::trailing::{Contexts, Trailing};
use crate::map::{Key, NumberMap};
use crate::packed::Packed;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

/// State 0 is dead. Accepting states come last, and last among them those without transitions.
pub struct Dfa {
    /// The class of each byte; in a scanner of text, of each ASCII character.
    pub classes: &'static [u32],
    /// The other characters in ascending runs: the first code point of each, and its class.
    /// If a trailing context has `<<EOF>>`, a last run from `u32::MAX` has the class of that.
    pub wide_classes: &'static [[u32; 2]],
    pub next: Packed<u32>,
    pub roots: &'static [u32],
    pub first_accepting: usize,
    pub first_dead_end: usize,
    /// For each accepting state, where its rules start in `rule_lists`.
    pub accepts: &'static [u32],
    /// Lists of rules by priority, each number one too high, each list ended by 0.
    pub rule_lists: &'static [u32],
    pub rules: &'static [(u32, Trailing)],
    /// For each start condition, the action of its `<<EOF>>` rule.
    pub eof_actions: &'static [Option<u32>],
    pub unmatched_action: Option<u32>,
}

/// An accepting state, and the index at which it was reached. The end of input counts as one more byte.
type Accept = (usize, usize);

#[derive(Clone, Copy, Default)]
pub struct Run {
    pub longest: Option<Accept>,
    /// Whether the input ended while a match was still possible.
    pub ran_out: bool,
    /// The last state that was not dead, and the index at which it was reached.
    pub last: (usize, usize),
}

#[derive(Default)]
pub struct Memo {
    /// The number of the run that went on from a place and a state. Places count from the start of the source.
    known: NumberMap,
    /// From the number `first_run` on, each with the `base` of its indices.
    runs: VecDeque<(Run, u64)>,
    first_run: usize,
    /// The place of the buffer's first byte.
    base: u64,
    /// The indices and states at which the last run entered a block.
    trail: Vec<(usize, usize)>,
    pub contexts: Contexts,
}

pub const BLOCK: u64 = 32;

impl Memo {
    /// The text before the index has changed. What is known of the text from there on still holds.
    #[inline]
    pub fn forget_before(&mut self, index: usize) {
        self.contexts = Contexts::default();
        self.known.remove_before(self.key(index, 0));
    }

    #[inline]
    pub fn shift(&mut self, forgotten: usize) {
        self.base += forgotten as u64;
        self.contexts = Contexts::default();
    }

    fn key(&self, at: usize, state: usize) -> Key {
        let place = self.base + at as u64;
        [(place / BLOCK) as usize, (place % BLOCK) as usize, state]
    }

    #[inline(never)]
    fn get(&self, at: usize, state: usize) -> Option<Run> {
        let &(run, base) =
            self.runs.get(self.known.get(self.key(at, state))?.wrapping_sub(self.first_run))?;
        let moved =
            |(state, end): Accept| (state, (base + end as u64).saturating_sub(self.base) as usize);
        Some(Run {
            longest: run.longest.map(moved).filter(|&(_, end)| end >= at),
            last: moved(run.last),
            ..run
        })
    }

    /// Keeps the part of the last `run` that lies beyond `resume`, where scanning goes on. Says
    /// whether anything is known about the input from there on.
    pub fn record(&mut self, run: Run, resume: usize) -> bool {
        let number = self.first_run.wrapping_add(self.runs.len());
        if self.trail.last().is_some_and(|&(at, _)| at > resume) {
            self.runs.push_back((run, self.base));
        }
        while let Some((at, state)) = self.trail.pop().filter(|&(at, _)| at > resume) {
            self.known.insert(self.key(at, state), number);
        }
        while self
            .runs
            .front()
            .is_some_and(|(run, base)| base + (run.last.1 as u64) < self.base + resume as u64)
        {
            self.runs.pop_front();
            self.first_run = self.first_run.wrapping_add(1);
        }
        self.known.remove_before(self.key(resume + 1, 0))
    }
}

impl Dfa {
    pub const EMPTY: Self = Self {
        classes: &[],
        wide_classes: &[],
        next: Packed { rows: &[], columns: &[], values: &[], templates: &[] },
        roots: &[],
        first_accepting: 0,
        first_dead_end: 0,
        accepts: &[],
        rule_lists: &[],
        rules: &[],
        eof_actions: &[],
        unmatched_action: None,
    };

    /// A run that has read nothing yet.
    #[inline]
    pub fn start(&self, memo: &mut Memo, root: usize, at: usize) -> Run {
        memo.trail.clear();
        Run { last: (self.roots[root] as usize, at), ..Run::default() }
    }

    /// Goes on with a `run`, until it ends, or a stream's has passed the index `limit`.
    pub fn run<I: Input>(&self, input: &mut I, memo: &mut Memo, run: Run, limit: usize) -> Run {
        let Run { last: (mut state, mut at), mut longest, .. } = run;
        loop {
            let bytes = input.bytes();
            while at < bytes.len() {
                let last @ (_, from) = (state, at);
                (state, at) = self.step::<I::Text>(state, bytes, at);
                if I::IS_STREAM && state != 0 && at > limit {
                    return Run { last: (state, at), ..Run::default() };
                } else if state >= self.first_accepting {
                    longest = Some((state, at));
                }
                // At a dead end, reading on would make an interactive scanner wait for nothing.
                if state == 0 || state >= self.first_dead_end {
                    return Run { longest, ran_out: false, last };
                } else if (memo.base + from as u64) / BLOCK != (memo.base + at as u64) / BLOCK {
                    if let Some(known) = memo.get(at, state) {
                        return Run { longest: known.longest.or(longest), ..known };
                    }
                    memo.trail.push((at, state));
                }
            }
            if !input.refill() {
                let at_end = if input.is_open() { None } else { self.accept_at_end(state, at) };
                return Run { longest: at_end.or(longest), ran_out: true, last: (state, at) };
            }
        }
    }

    #[inline(always)]
    pub fn step<T: Text + ?Sized>(&self, state: usize, bytes: &[u8], at: usize) -> (usize, usize) {
        let (class, width) = match self.classes.get(usize::from(bytes[at])) {
            Some(&class) => (class, 1),
            None => {
                let width = T::width(bytes[at]);
                let lead = u32::from(bytes[at]) & (0x7F >> width);
                let code = bytes[at + 1..at + width]
                    .iter()
                    .fold(lead, |code, &byte| code << 6 | u32::from(byte & 0x3F));
                let run = self.wide_classes.partition_point(|&[first, _]| first <= code) - 1;
                (self.wide_classes[run][1], width)
            }
        };
        (self.next.get(state, class as usize), at + width)
    }

    pub fn state_after<T: Text + ?Sized>(&self, mut state: usize, text: &[u8]) -> usize {
        let mut at = 0;
        while state != 0 && at < text.len() {
            (state, at) = self.step::<T>(state, text, at);
        }
        state
    }

    /// Where `<<EOF>>` leads.
    pub fn step_at_end(&self, state: usize) -> usize {
        match self.wide_classes.last() {
            Some(&[u32::MAX, class]) => self.next.get(state, class as usize),
            _ => 0,
        }
    }

    fn accept_at_end(&self, state: usize, len: usize) -> Option<Accept> {
        Some((self.step_at_end(state), len + 1)).filter(|&(state, _)| state >= self.first_accepting)
    }

    /// The rules that an accepting state matches, the winner first.
    pub fn rules_of(&self, state: usize) -> impl Iterator<Item = usize> + use<> {
        let list = &self.rule_lists[self.accepts[state - self.first_accepting] as usize..];
        list.iter().map_while(|&rule| (rule as usize).checked_sub(1))
    }

    /// Every accepting state on the way from `root` over `bytes[at..end]`, shortest match first.
    pub fn accepts_along<T: Text + ?Sized>(
        &self,
        root: usize,
        bytes: &[u8],
        Range { start: mut at, end }: Range<usize>,
    ) -> Vec<Accept> {
        let (mut state, mut found) = (self.roots[root] as usize, Vec::new());
        loop {
            found.extend((state >= self.first_accepting).then_some((state, at)));
            if state == 0 || at == end.min(bytes.len()) {
                found.extend(self.accept_at_end(state, at).filter(|_| end > at));
                return found;
            }
            (state, at) = self.step::<T>(state, bytes, at);
        }
    }
}
