//! A feeder's source of tokens. It carries what one parse has read ahead over to the next.

use super::FedRules;
use crate::Error;
use crate::error::Location;
use crate::mark::Located;
use crate::parse::Values;
use crate::retag::Retagging;
use crate::scan::{Conditions, Core, Scanner};
use crate::source::{END, Fault, Next, Places, Question, REPORT, Source, UNREAD};
use alloc::collections::VecDeque;

pub struct Relay<R, V: Values> {
    source: Retagging<Scanner<R>, V::Token, Located>,
    held: VecDeque<(Next<V::Token>, Place)>,
    /// Whether it holds any, or has given one of them last.
    is_replaying: bool,
    /// How many of those have come back since a token was given.
    returned: usize,
    /// That of a token that is held.
    pub fault: Option<Fault>,
    /// That of the token that was given last, unless the source is still there.
    place: Option<Place>,
    /// Whether this parse has had a token. One that has not sees no end, and so makes neither a value nor an error of nothing.
    pub has_given: bool,
    /// The scanner's, before and after the last token that it has given.
    conditions: [Conditions; 2],
}

type Place = (Located, usize);

impl<R: FedRules<Token = V::Token>, V: Values> Relay<R, V> {
    pub fn new(rules: R) -> Self {
        let (held, is_replaying, returned, fault, place, has_given, conditions) =
            Default::default();
        let source = Retagging::new(Scanner(rules), V::RETAGS);
        Self { source, held, is_replaying, returned, fault, place, has_given, conditions }
    }

    pub fn rules(&self) -> &R {
        &self.source.source.0
    }

    pub fn core(&mut self) -> &mut Core<R::Input, V::Token> {
        self.source.source.0.core()
    }

    /// The offset of the first token that has been scanned and is still to be given, or else of a later one.
    pub fn first_held(&mut self) -> Option<usize> {
        let is_ahead = self.source.holds_token() || self.core().holds_token();
        let last: Option<Located> = is_ahead.then(|| self.source.source.start());
        Some(self.held.front().map(|it| it.1.0).or(last)?.offset)
    }

    #[cold]
    fn replay(&mut self) -> Option<Next<V::Token>> {
        let (next, place) = self.held.pop_front().unzip();
        (self.place, self.returned, self.is_replaying) = (place, 0, next.is_some());
        self.has_given |= next.is_some();
        next
    }

    /// Drops those tokens.
    pub fn take_back(&mut self) {
        let conditions = self.conditions[usize::from(self.held.is_empty())];
        self.core().take_back(conditions);
        self.source.drop_held();
        self.held.clear();
        (self.returned, self.fault, self.conditions) = (0, None, [conditions; 2]);
    }
}

impl<R, V> Source<V::Token, V::Shared, Located> for Relay<R, V>
where
    R: FedRules<Token = V::Token, Shared = V::Shared>,
    V: Values,
{
    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut V::Shared,
        kind_of: impl Fn(&V::Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<V::Token> {
        if self.is_replaying
            && let Some(next) = self.replay()
        {
            return next;
        }
        let next = match const { V::RETAGS.rules.is_empty() } {
            true => {
                Source::<_, _, Located>::next(&mut self.source.source, shared, kind_of, expects)
            }
            false => self.source.next(shared, kind_of, expects),
        };
        match next.kind {
            END if !self.has_given => return Next::bare(UNREAD),
            UNREAD | REPORT => {}
            kind if V::is_trivia(kind) => {}
            _ => {
                if R::DFA.eof_actions.len() > 1 {
                    self.conditions = [self.conditions[1], self.core().conditions()];
                }
                self.has_given = true;
            }
        }
        next
    }

    fn put_back(&mut self, next: Next<V::Token>, start: Located, end: usize) {
        // The scanner gives that again.
        if next.kind != END {
            self.held.insert(self.returned, (next, (start, end)));
            (self.returned, self.is_replaying) = (self.returned + 1, true);
        }
    }
}

impl<R: FedRules<Token = V::Token>, V: Values> Places<Located> for Relay<R, V> {
    #[inline(always)]
    fn start(&mut self) -> Located {
        self.place.map_or_else(|| self.source.start(), |it| it.0)
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        self.place.map_or_else(|| self.source.end(), |it| it.1)
    }

    fn stands_for_end(&mut self) -> bool {
        self.held.is_empty() && self.source.stands_for_end()
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take().or_else(|| self.source.take_fault())
    }

    fn take_report(&mut self) -> Option<Error> {
        self.source.take_report()
    }

    fn locate(&mut self, mark: Located) -> Option<Location> {
        self.source.locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        self.held.is_empty().then(|| self.source.locate_end())?
    }

    fn text_around(&mut self, mark: Located) -> Option<(&[u8], usize)> {
        self.source.text_around(mark)
    }
}
