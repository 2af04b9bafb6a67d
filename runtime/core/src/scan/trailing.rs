//! Divides a match into its head and its trailing context.
//!
//! Where both vary in length, the head is the longest one that leaves a tail. The next match starts
//! inside the context, and may well have the same end; what was found out about that end is kept,
//! so that dividing stays linear too.

use super::Dfa;
use super::input::Text;
use super::tables::BLOCK;
use crate::map::NumberMap;
use alloc::vec::Vec;
use core::ops::Range;

/// Lengths count units.
#[derive(Clone, Copy)]
pub enum Trailing {
    None,
    FixedHead(u32),
    FixedTail(u32),
    /// The roots of automata for the head alone, and for the reversed tail.
    Variable(u32, u32),
}

/// Each with the end of a match, and its rule.
#[derive(Default)]
pub struct Contexts(Vec<((usize, usize), Context)>);

#[derive(Default)]
struct Context {
    /// Whether a tail starts at each distance before the end.
    tails: Vec<bool>,
    /// Places and states of the head's automaton from which no head with a tail can be reached.
    hopeless: NumberMap,
}

impl Dfa {
    /// If not, rustc does not compile the dividing for its scanner. An empty one stands for tables that come at run time.
    #[inline]
    pub const fn may_have_context(&self) -> bool {
        let mut rules = self.rules;
        while let [(_, Trailing::None), rest @ ..] = rules {
            rules = rest;
        }
        !rules.is_empty() || self.roots.is_empty()
    }
}

impl Contexts {
    /// Where the head ends, when `rule` has matched this range. One that goes past the `bytes` ends in `<<EOF>>`.
    #[inline]
    pub fn head_end<T: Text + ?Sized>(
        &mut self,
        dfa: &Dfa,
        rule: usize,
        bytes: &[u8],
        matched: Range<usize>,
    ) -> usize {
        let (start, end, has_end) =
            (matched.start, matched.end.min(bytes.len()), matched.end > bytes.len());
        let bytes = &bytes[..end];
        let mut edges = (start..=end).filter(|&at| at == end || T::starts_unit(bytes[at]));
        let found = match dfa.rules[rule].1 {
            Trailing::None => None,
            Trailing::FixedHead(units) => edges.nth(units as usize),
            Trailing::FixedTail(units) => edges.nth_back(units as usize - usize::from(has_end)),
            Trailing::Variable(head, reversed_tail) => {
                self.0.retain(|&((end, _), _)| end > start);
                let known = self.0.iter().position(|&(own, _)| own == (matched.end, rule));
                let index = known.unwrap_or_else(|| {
                    self.0.push(((matched.end, rule), Context::default()));
                    self.0.len() - 1
                });
                let context = &mut self.0[index].1;
                if context.tails.len() <= end - start {
                    context.tails.resize(end - start + 1, false);
                    let mut state = dfa.roots[reversed_tail as usize] as usize;
                    if has_end {
                        state = dfa.step_at_end(state);
                    }
                    for at in edges.rev() {
                        state = if at < end { dfa.step::<T>(state, bytes, at).0 } else { state };
                        context.tails[end - at] = state >= dfa.first_accepting;
                    }
                }
                context.longest_head::<T>(dfa, dfa.roots[head as usize] as usize, bytes, start)
            }
        };
        found.unwrap_or(end)
    }
}

impl Context {
    fn longest_head<T: Text + ?Sized>(
        &mut self,
        dfa: &Dfa,
        mut state: usize,
        bytes: &[u8],
        mut at: usize,
    ) -> Option<usize> {
        let (mut longest, mut since_longest) = (None, Vec::new());
        loop {
            if state >= dfa.first_accepting && self.tails[bytes.len() - at] {
                longest = Some(at);
                since_longest.clear();
            }
            if state == 0 || at == bytes.len() {
                break;
            }
            let from = at;
            (state, at) = dfa.step::<T>(state, bytes, at);
            if from as u64 / BLOCK != at as u64 / BLOCK {
                if self.hopeless.get([at, state, 0]).is_some() {
                    break;
                }
                since_longest.push((at, state));
            }
        }
        for (at, state) in since_longest {
            self.hopeless.insert([at, state, 0], 0);
        }
        longest
    }
}
