//! `yylex`: match, run the action, and go on until an action gives a token.
//!
//! A generated scanner has its DFA twice. [`Rules::scan`] is direct code for the common
//! cases, and may give up on any token. The tables in [`Dfa`] then match that token from its start;
//! they know everything, and keep scanning linear when it has to back up again and again.

mod buffered;
mod calls;
mod includes;
mod input;
mod keywords;
mod offside;
mod outcome;
mod pieces;
mod reading;
mod rewind;
mod state;
mod steps;
#[cfg(feature = "std")]
mod stream;
mod tables;
mod tail;
mod trailing;
mod vector;

pub use buffered::{Buffered, Supply};
pub use calls::{Condition, ScannerCalls};
pub use input::{Borrowed, Text, utf8_width};
pub use keywords::{Keyword, Keywords};
pub use offside::{DEPENDS_ON_TABS, Layout, LineEvent, LineLog, MISALIGNED, Nesting, Role};
pub use outcome::{Literals, Outcome, Scanned, is_spelt, lowercase, token, token_in_any_case};
pub use pieces::{Conditions, Fed, Pieces};
pub use rewind::{Checkpoint, Control, Modes, save};
pub use state::Core;
pub use steps::Steps;
#[cfg(feature = "std")]
pub use stream::{Output, Reader, Stream};
pub use tables::Dfa;
pub use tail::{CoercedTail, EmptyTail, Tail};
pub use trailing::Trailing;
pub use vector::{skip_until, skip_while};

use crate::error::Location;
use crate::mark::Mark;
use crate::signal::{Reports, Signal};
use crate::source::{END, ERROR, FAULT, Fault, Next, Places, Question, REPORT, ReadAhead, Source};
use crate::source::{STARVED, UNREAD};
use crate::{Error, Span};
use input::Input;

/// A generated scanner. Its constants say what its actions use, so that it pays for nothing else.
pub trait Rules {
    type Input: Input;
    type Token;
    /// The parameters that the parser's actions see too.
    type Shared;

    /// Matching goes through [`Self::dfa`].
    const DFA: &'static Dfa = &Dfa::EMPTY;
    const HAS_LINE_START_RULES: bool = false;
    const CALLS_MORE: bool = false;
    const QUEUES_TOKENS: bool = false;
    /// Whether a match may leave the scanner where it was.
    const MAY_STALL: bool = false;
    const REJECTS: bool = false;
    const ASKS_PARSER: bool = false;
    const HAS_OFFSIDE_RULE: bool = false;
    /// Whether its actions see what those of the grammar may change.
    const SHARES_STATE: bool = size_of::<Self::Shared>() > 0;
    /// Whether text may be scanned twice, and might then give other tokens.
    const MAY_REWIND: bool = false;

    fn core(&mut self) -> &mut Core<Self::Input, Self::Token>;

    /// The command, which runs specs without compiling them, has its tables only at run time.
    #[inline(always)]
    fn dfa(&self) -> &'static Dfa {
        Self::DFA
    }

    /// Matches and acts until there is something to give.
    #[inline(always)]
    fn scan(steps: &mut impl Steps<Token = Self::Token>) -> Next<Self::Token> {
        loop {
            let (_, at, _) = steps.begin();
            let action = steps.match_by_tables(at);
            let next = steps.run(action);
            if next.is_something() {
                return next;
            }
        }
    }

    fn act(
        &mut self,
        action: usize,
        shared: &mut Self::Shared,
        expects: &mut impl FnMut(usize) -> bool,
    ) -> Result<Scanned<Self::Token>, Signal>;

    /// As with [`Self::dfa`], the command knows this only at run time.
    #[inline(always)]
    fn may_rewind(&self) -> bool {
        Self::MAY_REWIND
    }

    /// Copies its `%field`s, and says whether it has any.
    fn save_fields(&mut self, _slot: usize) -> bool {
        false
    }

    fn restore_fields(&mut self, _slot: usize) {}

    /// The token for a [`Scanned::Literal`].
    fn literal(_kind: usize) -> Option<Self::Token> {
        None
    }

    fn role(_token: &Self::Token) -> Role {
        Role::Other
    }

    fn role_of_kind(&self, kind: usize) -> Role {
        Self::literal(kind).map_or(Role::Other, |token| Self::role(&token))
    }

    fn layout_token(_layout: Layout) -> Option<Self::Token> {
        None
    }
}

pub struct Scanner<R>(pub R);

impl<R: Rules> Scanner<R> {
    #[inline(always)]
    pub fn yylex(&mut self, shared: &mut R::Shared) -> Option<Result<(R::Token, Span), Error>> {
        // Without a parser any ordinary kind will do.
        match self.token(shared, |_| ERROR, |_| true) {
            Next { token: Some(token), .. } => Some(Ok((token, self.span()))),
            Next { kind: END, .. } => None,
            Next { kind: FAULT, .. } => self.0.core().fault.take().map(|fault| Err(fault.error)),
            Next { kind: REPORT, .. } => self.0.core().reports.pop_front().map(Err),
            Next { kind, .. } => R::literal(kind).map(|token| Ok((token, self.span()))),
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
        kind_of: impl Fn(&R::Token) -> usize + Copy,
        mut expects: impl FnMut(Question) -> bool,
    ) -> Next<R::Token> {
        if R::HAS_OFFSIDE_RULE {
            return offside::next(&mut self.0, kind_of, |rules| {
                steps::scan(rules, shared, kind_of, &mut expects)
            });
        }
        steps::scan(&mut self.0, shared, kind_of, &mut expects)
    }
}

impl<R: Rules, M: Mark> Source<R::Token, R::Shared, M> for Scanner<R> {
    const MAY_REWIND: bool = R::MAY_REWIND;

    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut R::Shared,
        kind_of: impl Fn(&R::Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<R::Token> {
        let next = self.token(shared, kind_of, expects);
        if R::Input::IS_FED && next.kind == STARVED { Next::bare(UNREAD) } else { next }
    }

    fn read_ahead(&self) -> ReadAhead {
        match (R::Input::IS_STREAM, R::ASKS_PARSER || R::SHARES_STATE) {
            (true, _) => ReadAhead::MayBlock,
            (_, true) => ReadAhead::LosesFeedback,
            _ => ReadAhead::Free,
        }
    }

    #[inline(always)]
    fn control(&mut self) -> Option<&mut dyn Control> {
        Some(self)
    }

    fn hear(
        &mut self,
        token: (usize, &'static str),
        shared: &mut R::Shared,
        kind_of: impl Fn(&R::Token) -> usize + Copy,
    ) -> bool {
        if const { R::MAY_REWIND } { Scanner::hear(self, token, shared, kind_of) } else { false }
    }

    #[inline(always)]
    fn layout_token(layout: Layout) -> Option<R::Token> {
        R::layout_token(layout)
    }
}

impl<R: Rules, M: Mark> Places<M> for Scanner<R> {
    #[inline(always)]
    fn start(&mut self) -> M {
        let reading = &self.0.core().reading;
        M::new(reading.span().start, || Some(reading.located(reading.start)))
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        self.span().end
    }

    fn stands_for_end(&mut self) -> bool {
        let core = self.0.core();
        core.has_met_end || (R::HAS_OFFSIDE_RULE && core.offside.stands_for_end)
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.0.core().fault.take()
    }

    fn locate(&mut self, mark: M) -> Option<Location> {
        self.0.core().locate(mark)
    }

    fn take_report(&mut self) -> Option<Error> {
        // A scanner that uses `yyreport!` queues its tokens.
        if const { !R::QUEUES_TOKENS } {
            return None;
        }
        let core = self.0.core();
        let queued = core.queue.iter().filter(|scanned| matches!(scanned, Scanned::Report)).count();
        if core.reports.len() > queued { core.reports.pop_front() } else { None }
    }

    fn text_around(&mut self, mark: M) -> Option<(&[u8], usize)> {
        self.0.core().find(mark).map(|(reading, index)| (reading.input.bytes(), index))
    }

    fn locate_end(&mut self) -> Option<Location> {
        let end = self.span().end;
        self.0.core().locate(end)
    }
}

/// Runs an action that may call `yyreport!`.
#[inline(always)]
pub fn reporting<R: Rules, T>(rules: &mut R, action: impl FnOnce(&mut R, &mut Reports) -> T) -> T {
    let mut reports = Reports::default();
    let result = action(rules, &mut reports);
    rules.core().report(reports);
    result
}
