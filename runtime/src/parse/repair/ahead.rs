//! A source that can be read ahead and edited.

use super::search::Edit;
use crate::parse::{Actions, FAULT};
use crate::position::Location;
use crate::source::{Fault, Mark, Next, Question, Source};
use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub struct Ahead<A: Actions, S> {
    source: S,
    waiting: VecDeque<Lexeme<A>>,
    /// The start and end of the parser's lookahead, if the source has moved on from it.
    pinned: Option<(A::Mark, usize)>,
    fault: Option<Fault>,
}

struct Lexeme<A: Actions> {
    kind: usize,
    token: Option<A::Token>,
    fault: Option<Fault>,
    place: (A::Mark, usize),
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Ahead<A, S> {
    pub fn new(source: S) -> Self {
        Self { source, waiting: VecDeque::new(), pinned: None, fault: None }
    }

    /// Keeps the place of the parser's lookahead, before reading on.
    pub fn pin(&mut self) {
        self.pinned = Some((self.start(), self.end()));
    }

    /// The kind of token `at` places behind the lookahead; `None` where the input cannot be read.
    pub fn kind_at(&mut self, at: usize, shared: &mut A::Shared) -> Option<usize> {
        while self.waiting.len() <= at {
            // Which tokens the parser could take depends on the repair that is being looked for.
            let Next { kind, token } = self.source.next(shared, A::kind, |_| true);
            let (kind, fault) = match kind {
                FAULT => (A::NAMES.len(), self.source.take_fault()),
                _ => (kind, None),
            };
            self.waiting.push_back(Lexeme {
                kind,
                token,
                fault,
                place: (self.source.start(), self.source.end()),
            });
        }
        let Lexeme { kind, fault, .. } = &self.waiting[at];
        fault.as_ref().is_none_or(|fault| !fault.is_fatal).then_some(*kind)
    }

    pub fn put_back(&mut self, kind: usize, token: Option<A::Token>) {
        let place = (self.start(), self.end());
        self.waiting.push_front(Lexeme { kind, token, fault: None, place });
    }

    /// Gives the lexical errors among the deleted tokens.
    pub fn apply(&mut self, edits: &[Edit]) -> Vec<Fault> {
        let (mut at, mut faults) = (0, Vec::new());
        for edit in edits {
            match *edit {
                Edit::Delete(_) => {
                    faults.extend(self.waiting.remove(at).and_then(|lexeme| lexeme.fault))
                }
                Edit::Keep => at += 1,
                Edit::Insert(kind) => {
                    let (start, _) = self.waiting[at].place;
                    let place = (start, start.offset());
                    self.waiting
                        .insert(at, Lexeme { kind, token: A::insert(kind), fault: None, place });
                    at += 1;
                }
            }
        }
        faults
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Source<A::Token, A::Shared, A::Mark>
    for Ahead<A, S>
{
    fn next(
        &mut self,
        shared: &mut A::Shared,
        kind_of: impl Fn(&A::Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<A::Token> {
        let Some(Lexeme { kind, token, fault, place }) = self.waiting.pop_front() else {
            self.pinned = None;
            return self.source.next(shared, kind_of, expects);
        };
        (self.pinned, self.fault) = (Some(place), fault);
        Next { kind, token }
    }

    fn start(&mut self) -> A::Mark {
        self.pinned.map_or_else(|| self.source.start(), |(start, _)| start)
    }

    fn end(&mut self) -> usize {
        self.pinned.map_or_else(|| self.source.end(), |(_, end)| end)
    }

    fn take_fault(&mut self) -> Option<Fault> {
        if self.pinned.is_some() { self.fault.take() } else { self.source.take_fault() }
    }

    fn locate(&mut self, mark: A::Mark) -> Option<Location> {
        self.source.locate(mark)
    }
}
