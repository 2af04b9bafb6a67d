//! `%retag`: a source that gives a token under another kind, depending on the one after it.
//!
//! With `%retag NOT as NOT_IN before IN`, a `NOT` is held back until the next token that is no trivia has been read:
//!
//! ```text
//! read      held               given
//! NOT       NOT
//! COMMENT   NOT COMMENT
//! IN        NOT COMMENT IN     NOT_IN, and then the other two
//! ```

use crate::Error;
use crate::error::Location;
use crate::mark::Mark;
use crate::scan::{Control, Layout};
use crate::source::{Fault, Next, Places, Question, REPORT, ReadAhead, Source, UNREAD};
use alloc::collections::VecDeque;

pub struct Retags {
    /// A kind, the one that it becomes, and the kinds before which it does.
    pub rules: &'static [(usize, usize, &'static [usize])],
    pub trivia: &'static [usize],
}

impl Retags {
    pub const NONE: Self = Self { rules: &[], trivia: &[] };

    #[inline]
    fn has_rule(&self, kind: usize) -> bool {
        self.rules.iter().any(|&(own, ..)| own == kind)
    }

    /// What a token of this `kind` is before the `next`.
    #[inline]
    pub fn kind_before(&self, kind: usize, next: usize) -> usize {
        let rule =
            self.rules.iter().find(|(own, _, before)| *own == kind && before.contains(&next));
        rule.map_or(kind, |&(_, other, _)| other)
    }
}

pub struct Retagging<S, Token, M> {
    pub source: S,
    retags: &'static Retags,
    /// The last of them is the one that the source has given last.
    held: VecDeque<(Next<Token>, Place<M>)>,
    /// That of the token that was given last, unless the source is still there.
    place: Option<Place<M>>,
}

struct Place<M> {
    start: M,
    end: usize,
    stands_for_end: bool,
    report: Option<Error>,
}

impl<S: Places<M>, Token, M: Mark> Retagging<S, Token, M> {
    #[inline]
    pub fn new(source: S, retags: &'static Retags) -> Self {
        Self { source, retags, held: VecDeque::new(), place: None }
    }

    pub(crate) fn holds_token(&self) -> bool {
        !self.held.is_empty()
    }

    pub(crate) fn drop_held(&mut self) {
        self.held.clear();
    }

    fn hold(&mut self, next: Next<Token>) {
        let source = &mut self.source;
        let report = if next.kind == REPORT { source.take_report() } else { None };
        let (start, end, stands_for_end) = (source.start(), source.end(), source.stands_for_end());
        self.held.push_back((next, Place { start, end, stands_for_end, report }));
    }

    /// The first token that is held, once it is known what that is.
    fn release(&mut self) -> Option<Next<Token>> {
        let (mut kind, last) = (self.held.front()?.0.kind, self.held.back()?.0.kind);
        if self.retags.has_rule(kind) {
            if self.held.len() == 1 || last == REPORT || self.retags.trivia.contains(&last) {
                return None;
            }
            kind = self.retags.kind_before(kind, last);
        }
        let (next, place) = self.held.pop_front()?;
        self.place = Some(place);
        Some(Next { kind, ..next })
    }
}

impl<S: Source<Token, Shared, M>, Token, Shared, M: Mark> Source<Token, Shared, M>
    for Retagging<S, Token, M>
{
    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        mut expects: impl FnMut(Question) -> bool,
    ) -> Next<Token> {
        loop {
            if !self.held.is_empty()
                && let Some(next) = self.release()
            {
                return next;
            }
            let (retags, waiting) = (self.retags, self.held.front().map(|it| it.0.kind));
            let next = self.source.next(shared, kind_of, |mut question: Question| {
                match waiting {
                    // A question has no room for both the token that waits and a line's indents.
                    Some(_) if question.after.0 > 0 => return true,
                    Some(kind) => question.after = (1, retags.kind_before(kind, question.kind)),
                    None => {}
                }
                let mut others = retags.rules.iter().filter(|it| it.0 == question.kind);
                expects(question)
                    || others.any(|&(_, kind, _)| expects(Question { kind, ..question }))
            });
            if next.kind == UNREAD || (waiting.is_none() && !retags.has_rule(next.kind)) {
                self.place = None;
                return next;
            }
            self.hold(next);
        }
    }

    fn read_ahead(&self) -> ReadAhead {
        self.source.read_ahead()
    }

    #[inline(always)]
    fn control(&mut self) -> Option<&mut dyn Control> {
        self.source.control()
    }

    #[inline(always)]
    fn layout_token(layout: Layout) -> Option<Token> {
        S::layout_token(layout)
    }
}

impl<S: Places<M>, Token, M: Mark> Places<M> for Retagging<S, Token, M> {
    #[inline(always)]
    fn start(&mut self) -> M {
        self.place.as_ref().map_or_else(|| self.source.start(), |it| it.start)
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        self.place.as_ref().map_or_else(|| self.source.end(), |it| it.end)
    }

    fn stands_for_end(&mut self) -> bool {
        self.place.as_ref().map_or_else(|| self.source.stands_for_end(), |it| it.stands_for_end)
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.source.take_fault()
    }

    fn take_report(&mut self) -> Option<Error> {
        self.place.as_mut().map_or_else(|| self.source.take_report(), |it| it.report.take())
    }

    fn locate(&mut self, mark: M) -> Option<Location> {
        self.source.locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        self.held.is_empty().then(|| self.source.locate_end())?
    }

    fn text_around(&mut self, mark: M) -> Option<(&[u8], usize)> {
        self.source.text_around(mark)
    }
}
