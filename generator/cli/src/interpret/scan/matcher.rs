//! Longest match on the DFA.
//!
//! A state that once led to no match from some place is remembered, so backing up again and again
//! stays linear (Reps, *"Maximal-munch" tokenization in linear time*, 1998).

use anoa::internal::scanner::PatternId;
use anoa::internal::scanner::automaton::{Dfa, DfaStateId, Trailing};
use std::collections::HashSet;
use std::ops::Range;

pub struct Matcher<'a> {
    dfa: &'a Dfa,
    /// UTF-8, unless `is_bytes`.
    bytes: &'a [u8],
    is_bytes: bool,
    hopeless: HashSet<(usize, DfaStateId)>,
}

impl<'a> Matcher<'a> {
    pub fn new(dfa: &'a Dfa, bytes: &'a [u8], is_bytes: bool) -> Self {
        Self { dfa, bytes, is_bytes, hopeless: HashSet::new() }
    }

    /// Each rule that matches at `start` with the end of its match, trailing context included. The
    /// best comes first; the others are there for `yyreject!`.
    pub fn matches(
        &mut self,
        start: usize,
        condition: usize,
    ) -> impl Iterator<Item = (PatternId, usize)> + use<'a> {
        let dfa = self.dfa;
        let mut state = dfa.start(condition, start == 0 || self.bytes[start - 1] == b'\n');
        let mut path = Vec::new();
        for (c, range) in self.characters(start..self.bytes.len()) {
            state = dfa.step(state, c);
            if state == DfaStateId::DEAD || self.hopeless.contains(&(range.end, state)) {
                break;
            }
            path.push((range.end, state));
        }
        let matched = path.iter().rposition(|&(_, state)| dfa.winner(state).is_some());
        self.hopeless.extend(path.drain(matched.map_or(0, |last| last + 1)..));
        let rules = |(end, state)| dfa.states[state].accepts.iter().map(move |&rule| (rule, end));
        path.into_iter().rev().flat_map(rules)
    }

    /// Where the trailing context of `rule` starts within its match.
    pub fn head_end(&self, rule: PatternId, matched: Range<usize>) -> usize {
        let characters = || self.characters(matched.clone());
        let start_of = |number| characters().nth(number).map_or(matched.end, |(_, at)| at.start);
        match self.dfa.trailing[rule] {
            None => matched.end,
            Some(Trailing::FixedHead(length)) => start_of(length),
            Some(Trailing::FixedTail(length)) => start_of(characters().count() - length),
            Some(Trailing::Variable { head, reversed_tail }) => {
                let text = Vec::from_iter(characters().map(|(c, _)| c));
                let heads = self.accepted_lengths(head, text.iter());
                let tails = self.accepted_lengths(reversed_tail, text.iter().rev());
                let fits = |&length: &usize| heads[length] && tails[text.len() - length];
                start_of((0..=text.len()).rfind(fits).unwrap_or(text.len()))
            }
        }
    }

    /// For each prefix of `text`, whether the automaton at this root takes it.
    fn accepted_lengths<'t>(&self, root: usize, text: impl Iterator<Item = &'t char>) -> Vec<bool> {
        let mut state = self.dfa.roots[root];
        let mut accepted = vec![self.dfa.winner(state).is_some()];
        for &c in text {
            state = self.dfa.step(state, c);
            accepted.push(self.dfa.winner(state).is_some());
        }
        accepted
    }

    /// The characters within `range`, or its bytes as Latin-1, each with its place.
    pub fn characters(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (char, Range<usize>)> + use<'a> {
        let (bytes, is_bytes, mut at) = (&self.bytes[..range.end], self.is_bytes, range.start);
        std::iter::from_fn(move || {
            let (start, first) = (at, *bytes.get(at)?);
            if is_bytes || first.is_ascii() {
                at += 1;
                return Some((char::from(first), start..at));
            }
            at += first.leading_ones() as usize;
            Some((str::from_utf8(bytes.get(start..at)?).ok()?.chars().next()?, start..at))
        })
    }
}
