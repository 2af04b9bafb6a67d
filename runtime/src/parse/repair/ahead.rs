//! A source that can be read ahead and edited.

use super::Edit;
use super::record::Passed;
use crate::error::Location;
use crate::mark::Mark;
use crate::parse::{Actions, END, FAULT, UNREAD, read};
use crate::source::{Fault, Foresight, Next, Question, REPORT, Source};
use crate::{Error, Span};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;

/// It gives [`UNREAD`] before each token that starts a line, so that the line can be looked at.
pub struct Ahead<A: Actions, S> {
    source: S,
    waiting: VecDeque<Lexeme<A>>,
    /// The parser's lookahead.
    current: Place<A::Mark>,
    fault: Option<Fault>,
    /// What scanner's actions have reported, each with the number of the token that follows it.
    reports: VecDeque<(usize, Error)>,
    /// The tokens of the input that have been read from the source.
    read: usize,
    /// How many had been read when the parser's lookahead was, counting it.
    pub reached: usize,
    last_end: End,
}

/// The source of a token, as its mark has it, and where it ends.
type End = (Option<usize>, usize);

/// What a [`Source`] says of its last token.
#[derive(Clone, Copy)]
struct Place<M> {
    start: M,
    end: usize,
    /// The end of the token before it, or its own start if that is in another source.
    before: usize,
    indentation: Option<u32>,
    stands_for_end: bool,
}

struct Lexeme<A: Actions> {
    kind: usize,
    token: Option<A::Token>,
    fault: Option<Fault>,
    place: Place<A::Mark>,
    /// An inserted token has that of the one behind it.
    number: usize,
    /// Whether it starts a line that is still to be looked at.
    pauses: bool,
}

impl<M: Mark> Place<M> {
    fn of<Token, Shared>(source: &mut impl Source<Token, Shared, M>, last: Option<End>) -> Self {
        let (start, end, stands_for_end) = (source.start(), source.end(), source.stands_for_end());
        let indentation = if end > start.offset() { source.indentation(start) } else { None };
        let before =
            last.filter(|&(own, _)| own == start.source()).map_or(start.offset(), |it| it.1);
        Self { start, end, before, indentation, stands_for_end }
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Ahead<A, S> {
    /// `before` is the end of the token before the parser's lookahead, if that is known.
    pub fn new(mut source: S, before: Option<End>) -> Self {
        let (current, fault) = (Place::of(&mut source, before), source.take_fault());
        let (waiting, reports) = (VecDeque::new(), VecDeque::new());
        Self {
            source,
            waiting,
            current,
            fault,
            reports,
            read: 0,
            reached: 0,
            last_end: (current.start.source(), current.end),
        }
    }

    pub fn into_source(self) -> S {
        self.source
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// The kind of a waiting token; `None` where the input cannot be read.
    pub fn kind_at(&mut self, at: usize, shared: &mut A::Shared) -> Option<usize> {
        while self.waiting.len() <= at {
            // Which tokens the parser could take depends on the repair that is being looked for.
            self.read_one(shared, |_| true);
        }
        let Lexeme { kind, fault, .. } = &self.waiting[at];
        fault.as_ref().is_none_or(|fault| !fault.is_fatal).then_some(*kind)
    }

    pub fn indentation_at(&self, at: usize) -> Option<u32> {
        self.waiting.get(at)?.place.indentation
    }

    fn read_one(&mut self, shared: &mut A::Shared, mut expects: impl FnMut(Question) -> bool) {
        let (kind, token, fault) = loop {
            match read::<A>(&mut self.source, shared, &mut expects) {
                Next { kind: REPORT, .. } => {
                    self.reports.extend(self.source.take_report().map(|it| (self.read + 1, it)))
                }
                Next { kind: FAULT, .. } => break (A::NAMES.len(), None, self.source.take_fault()),
                Next { kind, token } => break (kind, token, None),
            }
        };
        // The end of the input has one number, however often it is read.
        self.read += usize::from(kind != END);
        let number = self.read + usize::from(kind == END);
        let place = Place::of(&mut self.source, Some(self.last_end));
        self.last_end = (place.start.source(), place.end);
        let pauses = place.indentation.is_some() && !A::HINTS.pairs.is_empty();
        self.waiting.push_back(Lexeme { kind, token, fault, place, number, pauses });
    }

    /// If the first waiting token is within a bracket that stays open for `horizon` tokens, adds the line
    /// ends, indents and dedents that this has cost. Says whether one of them is now the first.
    pub fn end_brackets(&mut self, horizon: usize, shared: &mut A::Shared) -> bool {
        let Place { start, before, .. } = self.waiting[0].place;
        for at in 0..horizon {
            if !self.source.has_bracket_from(start.offset())
                || matches!(self.kind_at(at, shared), None | Some(END))
            {
                break;
            }
        }
        if !self.source.has_bracket_from(start.offset()) {
            return false;
        }
        let mut at = 0;
        for (kind, span) in self.source.end_brackets(before, A::kind) {
            let is_behind = |it: &Lexeme<A>| it.place.start.offset() >= span.end;
            at += self.waiting.range(at..).take_while(|it| !is_behind(it)).count();
            let Some(&Lexeme { place, number, .. }) = self.waiting.get(at).or(self.waiting.back())
            else {
                break;
            };
            let place = Place { start: place.start.moved_to(span.start), end: span.end, ..place };
            self.waiting.insert(
                at,
                Lexeme { kind, token: None, fault: None, place, number, pauses: false },
            );
            at += 1;
            self.waiting.get_mut(at).into_iter().for_each(|it| it.place.before = span.end);
        }
        self.waiting[0].place.start.offset() != start.offset()
    }

    pub fn put_back(&mut self, kind: usize, token: Option<A::Token>) {
        let (place, number) = (self.current, self.reached);
        self.waiting.push_front(Lexeme { kind, token, fault: None, place, number, pauses: false });
    }

    /// Makes the first waiting token the parser's lookahead.
    pub fn take_back(&mut self) -> (usize, Option<A::Token>) {
        let Some(Lexeme { kind, token, fault, place, number, .. }) = self.waiting.pop_front()
        else {
            return (UNREAD, None);
        };
        (self.current, self.fault, self.reached) = (place, fault, number);
        (kind, token)
    }

    /// Gives the end of the token before the edits, and the tokens that they have passed.
    pub fn apply(&mut self, edits: &[Edit]) -> (usize, Vec<Passed>) {
        let (before, mut at, mut passed) = (self.waiting[0].place.before, 0, Vec::new());
        let source = self.waiting[0].place.start.source();
        for edit in edits {
            let Lexeme { kind, place, number, ref mut fault, ref mut pauses, .. } =
                self.waiting[at];
            *pauses = false;
            if let Edit::Insert(kind) = *edit {
                let place = Place { end: place.start.offset(), indentation: None, ..place };
                let token = A::insert(kind);
                self.waiting
                    .insert(at, Lexeme { kind, token, fault: None, place, number, pauses: false });
            } else {
                let span = Span { start: place.start.offset(), end: place.end };
                let (fault, is_elsewhere) =
                    (fault.take().map(|it| it.error), place.start.source() != source);
                passed.push(Passed { kind, span, fault, is_elsewhere });
            }
            match edit {
                Edit::Delete => drop(self.waiting.remove(at)),
                _ => at += 1,
            }
        }
        (before, passed)
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Source<A::Token, A::Shared, A::Mark>
    for Ahead<A, S>
{
    fn next(
        &mut self,
        shared: &mut A::Shared,
        _: impl Fn(&A::Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<A::Token> {
        if self.waiting.is_empty() {
            self.read_one(shared, expects);
        }
        let first = &mut self.waiting[0];
        if self.reports.front().is_some_and(|&(number, _)| number <= first.number) {
            return Next::bare(REPORT);
        } else if mem::take(&mut first.pauses) {
            return Next::bare(UNREAD);
        }
        let (kind, token) = self.take_back();
        Next { kind, token }
    }

    fn start(&mut self) -> A::Mark {
        self.current.start
    }

    fn end(&mut self) -> usize {
        self.current.end
    }

    fn stands_for_end(&mut self) -> bool {
        self.current.stands_for_end
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    fn take_report(&mut self) -> Option<Error> {
        let next = self.waiting.front()?.number;
        self.reports.front().filter(|&&(number, _)| number <= next)?;
        Some(self.reports.pop_front()?.1)
    }

    fn locate(&mut self, mark: A::Mark) -> Option<Location> {
        self.source.locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        if self.waiting.is_empty() { self.source.locate_end() } else { None }
    }

    fn text_around(&mut self, mark: A::Mark) -> Option<(&[u8], usize)> {
        self.source.text_around(mark)
    }

    fn indentation(&mut self, mark: A::Mark) -> Option<u32> {
        self.source.indentation(mark)
    }

    fn foresight(&self) -> Foresight {
        self.source.foresight()
    }
}
