//! `yylex`: match, run the action, and go on until an action gives a token.
//!
//! A generated scanner has its DFA twice. [`Rules::quick_match`] is direct code for the common
//! cases, and may give up on any token. The tables in [`Dfa`] then match that token from its start;
//! they know everything, and keep scanning linear when it has to back up again and again.

mod calls;
mod input;
mod keywords;
mod offside;
mod outcome;
mod reading;
mod state;
#[cfg(feature = "std")]
mod stream;
mod tables;
mod trailing;
mod vector;

pub use calls::{Condition, ScannerCalls};
pub use input::{Borrowed, utf8_width};
pub use keywords::{Keyword, Keywords};
pub use offside::{Layout, Role};
pub use outcome::{Literals, Outcome, token};
pub use state::Core;
#[cfg(feature = "std")]
pub use stream::{Output, Stream};
pub use tables::Dfa;
pub use trailing::Trailing;
pub use vector::{skip_until, skip_while};

use crate::position::Location;
use crate::signal::Signal;
use crate::source::{Fault, Mark, Next, Source};
use crate::{Error, Span};
use core::mem;
use input::Input;

/// A generated scanner. Its constants say what its actions use, so that it pays for nothing else.
pub trait Rules {
    type Input: Input;
    type Token;
    /// The parameters that the parser's actions see too.
    type Shared;

    const DFA: &'static Dfa;
    const HAS_LINE_START_RULES: bool = false;
    const CALLS_MORE: bool = false;
    const QUEUES_TOKENS: bool = false;
    /// Whether a match may leave the scanner where it was.
    const MAY_STALL: bool = false;
    const REJECTS: bool = false;
    const HAS_OFFSIDE_RULE: bool = false;

    fn core(&mut self) -> &mut Core<Self::Input, Self::Token>;

    /// The next match from `at` on. `root` is twice the start condition, plus one at a line's start.
    #[inline(always)]
    fn quick_match(_bytes: &[u8], at: usize, _root: usize) -> Match {
        Match::undecided(at)
    }

    fn act(
        &mut self,
        action: usize,
        shared: &mut Self::Shared,
        expects: &mut impl FnMut(usize) -> bool,
    ) -> Result<Option<Self::Token>, Signal>;

    fn role(_token: &Self::Token) -> Role {
        Role::Other
    }

    fn layout_token(_layout: Layout) -> Option<Self::Token> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Match {
    pub action: usize,
    pub start: usize,
    pub end: usize,
}

impl Match {
    const UNDECIDED: usize = u32::MAX as usize;
    const NO_ACTION: usize = Self::UNDECIDED - 1;

    /// Leaves the token at `start` to the tables.
    #[inline(always)]
    pub fn undecided(start: usize) -> Self {
        Self { action: Self::UNDECIDED, start, end: start }
    }
}

pub struct Scanner<R>(pub R);

impl<R: Rules> Scanner<R> {
    #[inline(always)]
    pub fn yylex(&mut self, shared: &mut R::Shared) -> Option<Result<(R::Token, Span), Error>> {
        match self.token(shared, |_| true) {
            Next::Token(token) => Some(Ok((token, self.span()))),
            Next::Fault => self.0.core().fault.take().map(|fault| Err(fault.error)),
            Next::End | Next::Pending => None,
        }
    }

    #[inline(always)]
    fn span(&mut self) -> Span {
        let core = self.0.core();
        let span = core.reading.span();
        if R::HAS_OFFSIDE_RULE && core.offside.is_between_tokens() {
            return Span { end: span.start, ..span };
        }
        span
    }

    #[inline(always)]
    fn token(
        &mut self,
        shared: &mut R::Shared,
        mut expects: impl FnMut(usize) -> bool,
    ) -> Next<R::Token> {
        if R::HAS_OFFSIDE_RULE {
            return offside::next(&mut self.0, |rules| scan(rules, shared, &mut expects));
        }
        scan(&mut self.0, shared, &mut expects)
    }
}

#[inline(always)]
fn scan<R: Rules>(
    rules: &mut R,
    shared: &mut R::Shared,
    expects: &mut impl FnMut(usize) -> bool,
) -> Next<R::Token> {
    let mut is_rejected = false;
    loop {
        let core = rules.core();
        let continues = R::CALLS_MORE && mem::take(&mut core.wants_more);
        let found = if R::REJECTS && mem::take(&mut is_rejected) {
            core.next_best_match(R::DFA)
        } else {
            if R::QUEUES_TOKENS && !core.queue.is_empty() {
                core.wants_more = continues;
                return core.queue.pop_front().map_or(Next::End, Next::Token);
            }
            if R::MAY_STALL {
                core.watch_progress();
            }
            let root = core.root(R::HAS_LINE_START_RULES);
            match R::quick_match(core.reading.input.quick(), core.reading.end, root) {
                Match { action: Match::UNDECIDED, start, .. } => {
                    core.match_by_tables(R::DFA, start, continues)
                }
                quick if continues => Match { start: core.reading.start, ..quick },
                quick => quick,
            }
        };
        (core.reading.start, core.reading.end) = (found.start, found.end);
        match rules.act(found.action, shared, expects) {
            Ok(None) => {}
            Ok(Some(token)) if R::QUEUES_TOKENS => rules.core().queue.push_back(token),
            Ok(Some(token)) => return Next::Token(token),
            Err(Signal::Reject) if R::REJECTS => is_rejected = true,
            Err(signal) => match rules.core().interrupt(signal) {
                Interruption::Fault => return Next::Fault,
                Interruption::End => return Next::End,
                Interruption::None => {}
            },
        }
    }
}

enum Interruption {
    Fault,
    End,
    None,
}

impl<R: Rules, M: Mark> Source<R::Token, R::Shared, M> for Scanner<R> {
    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut R::Shared,
        expects: impl FnMut(usize) -> bool,
    ) -> Next<R::Token> {
        self.token(shared, expects)
    }

    #[inline(always)]
    fn start(&mut self) -> M {
        let reading = &self.0.core().reading;
        M::new(reading.span().start, || Some(reading.located(reading.start)))
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        self.span().end
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.0.core().fault.take()
    }

    fn locate(&mut self, mark: M) -> Option<Location> {
        let core = self.0.core();
        let located = mark
            .located()
            .unwrap_or_else(|| core.reading.located(core.reading.index(mark.offset())));
        Some(core.location(located))
    }
}
