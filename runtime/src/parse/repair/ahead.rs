//! A source that can be read ahead and edited.

use super::search::Edit;
use crate::error::Location;
use crate::mark::Mark;
use crate::parse::{Actions, END, FAULT};
use crate::source::{Fault, Next, Question, Source};
use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub struct Ahead<A: Actions, S> {
    source: S,
    waiting: VecDeque<Lexeme<A>>,
    /// That of the parser's lookahead, if the source has moved on from it.
    pinned: Option<Place<A::Mark>>,
    fault: Option<Fault>,
    /// The tokens of the input that have been read from the source.
    read: usize,
    /// How many had been read when the parser's lookahead was, counting it.
    pub reached: usize,
}

/// What a [`Source`] says of its last token.
#[derive(Clone, Copy)]
struct Place<M> {
    start: M,
    end: usize,
    stands_for_end: bool,
}

impl<M> Place<M> {
    fn of<Token, Shared>(source: &mut impl Source<Token, Shared, M>) -> Self {
        Self { start: source.start(), end: source.end(), stands_for_end: source.stands_for_end() }
    }
}

struct Lexeme<A: Actions> {
    kind: usize,
    token: Option<A::Token>,
    fault: Option<Fault>,
    place: Place<A::Mark>,
    /// An inserted token has that of the one behind it.
    number: usize,
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Ahead<A, S> {
    pub fn new(source: S) -> Self {
        Self { source, waiting: VecDeque::new(), pinned: None, fault: None, read: 0, reached: 0 }
    }

    /// Keeps the place of the parser's lookahead, before reading on.
    pub fn pin(&mut self) {
        self.pinned = Some(Place::of(self));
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
            let number = self.count(kind);
            self.waiting.push_back(Lexeme {
                number,
                kind,
                token,
                fault,
                place: Place::of(&mut self.source),
            });
        }
        let Lexeme { kind, fault, .. } = &self.waiting[at];
        fault.as_ref().is_none_or(|fault| !fault.is_fatal).then_some(*kind)
    }

    pub fn put_back(&mut self, kind: usize, token: Option<A::Token>) {
        let place = Place::of(self);
        self.waiting.push_front(Lexeme { kind, token, fault: None, place, number: self.reached });
    }

    /// The end of the input has one number, however often it is read.
    fn count(&mut self, kind: usize) -> usize {
        self.read += usize::from(kind != END);
        self.read + usize::from(kind == END)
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
                    let Lexeme { place, number, .. } = self.waiting[at];
                    let place = Place { end: place.start.offset(), ..place };
                    self.waiting.insert(
                        at,
                        Lexeme { kind, token: A::insert(kind), fault: None, place, number },
                    );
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
        let Some(Lexeme { kind, token, fault, place, number }) = self.waiting.pop_front() else {
            let next = self.source.next(shared, kind_of, expects);
            (self.pinned, self.reached) = (None, self.count(next.kind));
            return next;
        };
        (self.pinned, self.fault, self.reached) = (Some(place), fault, number);
        Next { kind, token }
    }

    fn start(&mut self) -> A::Mark {
        self.pinned.map_or_else(|| self.source.start(), |place| place.start)
    }

    fn end(&mut self) -> usize {
        self.pinned.map_or_else(|| self.source.end(), |place| place.end)
    }

    fn stands_for_end(&mut self) -> bool {
        self.pinned.map_or_else(|| self.source.stands_for_end(), |place| place.stands_for_end)
    }

    fn take_fault(&mut self) -> Option<Fault> {
        if self.pinned.is_some() { self.fault.take() } else { self.source.take_fault() }
    }

    fn locate(&mut self, mark: A::Mark) -> Option<Location> {
        self.source.locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        if self.pinned.is_some() { None } else { self.source.locate_end() }
    }
}
