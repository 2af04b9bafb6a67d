//! A scanner that ends at the word at a cursor, and notes what it has found there.

use super::cursor::{Cursor, Lexeme, is_blank};
use anoa_core::internal::{
    Control, END, FAULT, Fault, Location, Places, Question, REPORT, ReadAhead, UNREAD,
};
use anoa_core::v1::{
    Core, Dfa, Layout, Next, Role, Rules, Scanned, Scanner, Signal, Source, Steps,
};
use anoa_core::{Condition, Error, Span};

/// Each may be matched again up to the cursor.
const MOST_SUSPECTS: usize = 4;

pub struct Until<R> {
    source: Scanner<Watched<R>>,
    pub cursor: Cursor,
    is_trivia: fn(usize) -> bool,
    /// Whether the input ends at the cursor. If not, the parser is left waiting there.
    pub ends: bool,
    is_there: bool,
}

impl<R: Rules> Until<R> {
    pub fn new(Scanner(rules): Scanner<R>, cursor: Cursor, is_trivia: fn(usize) -> bool) -> Self {
        let source = Scanner(Watched { rules, word: cursor.word.start, place: cursor.place });
        Self { source, cursor, is_trivia, ends: false, is_there: false }
    }

    #[inline(always)]
    fn places(&mut self) -> &mut impl Places<usize> {
        &mut self.source
    }
}

impl<R: Rules<Token = Token, Shared = Shared>, Token, Shared> Source<Token, Shared, usize>
    for Until<R>
{
    const MAY_REWIND: bool = R::MAY_REWIND;

    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<Token> {
        let (_, condition) = self.source.0.core().place();
        let had_met_end = self.places().stands_for_end();
        self.source.0.place = (0, condition);
        let (next, limit) = (
            Source::<_, _, usize>::next(&mut self.source, shared, kind_of, expects),
            self.cursor.word.start,
        );
        if next.kind == REPORT {
            return next;
        }
        let span = Span { start: self.places().start(), end: self.places().end() };
        let lexeme = Lexeme { span, is_token: next.kind != FAULT && !(self.is_trivia)(next.kind) };
        // A line end may take the next line's indentation with it.
        let is_passed = span.start < limit
            && (span.end <= limit
                || self
                    .places()
                    .text_around(span.start)
                    .is_some_and(|(text, at)| is_blank(&text[at..at + limit - span.start])));
        // What an `<<EOF>>` rule makes of an open string reaches as far as the text does.
        if is_passed && next.kind != END && !self.source.0.core().is_at_eof() {
            if next.kind == FAULT || (!had_met_end && self.places().stands_for_end()) {
                self.cursor.suspects.push_front((span.start, condition));
                self.cursor.suspects.truncate(MOST_SUSPECTS);
            }
            (self.cursor.before, self.cursor.after, self.is_there) = (lexeme, None, false);
            return next;
        }
        self.places().take_fault();
        if self.cursor.after.is_none() {
            (self.cursor.after, self.cursor.place) = (Some(lexeme), self.source.0.place);
        }
        self.is_there = true;
        Next::bare(if self.ends { END } else { UNREAD })
    }

    fn read_ahead(&self) -> ReadAhead {
        Source::<_, _, usize>::read_ahead(&self.source)
    }

    fn control(&mut self) -> Option<&mut dyn Control> {
        Some(&mut self.source)
    }

    fn hear(
        &mut self,
        token: (usize, &'static str),
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
    ) -> bool {
        Source::<_, _, usize>::hear(&mut self.source, token, shared, kind_of)
    }

    fn layout_token(layout: Layout) -> Option<Token> {
        R::layout_token(layout)
    }
}

impl<R: Rules> Places<usize> for Until<R> {
    #[inline(always)]
    fn start(&mut self) -> usize {
        if self.is_there { self.cursor.word.start } else { self.places().start() }
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        if self.is_there { self.cursor.word.start } else { self.places().end() }
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.places().take_fault()
    }

    fn take_report(&mut self) -> Option<Error> {
        self.places().take_report()
    }

    fn locate(&mut self, mark: usize) -> Option<Location> {
        self.places().locate(mark)
    }

    fn text_around(&mut self, mark: usize) -> Option<(&[u8], usize)> {
        self.places().text_around(mark)
    }
}

/// Rules that note the [`Cursor::place`].
struct Watched<R> {
    rules: R,
    word: usize,
    place: (usize, Condition),
}

impl<R: Rules> Rules for Watched<R> {
    type Input = R::Input;
    type Token = R::Token;
    type Shared = R::Shared;

    const DFA: &'static Dfa = R::DFA;
    const HAS_LINE_START_RULES: bool = R::HAS_LINE_START_RULES;
    const CALLS_MORE: bool = R::CALLS_MORE;
    const QUEUES_TOKENS: bool = R::QUEUES_TOKENS;
    const MAY_STALL: bool = R::MAY_STALL;
    const REJECTS: bool = R::REJECTS;
    const ASKS_PARSER: bool = R::ASKS_PARSER;
    const HAS_OFFSIDE_RULE: bool = R::HAS_OFFSIDE_RULE;
    const SHARES_STATE: bool = R::SHARES_STATE;
    const MAY_REWIND: bool = R::MAY_REWIND;

    #[inline(always)]
    fn act(
        &mut self,
        action: usize,
        shared: &mut R::Shared,
        expects: &mut impl FnMut(usize) -> bool,
    ) -> Result<Scanned<R::Token>, Signal> {
        let outcome = self.rules.act(action, shared, expects);
        let core = self.rules.core();
        let place @ (end, condition) = core.place();
        if condition != self.place.1 && end <= self.word && !core.is_at_eof() {
            self.place = place;
        }
        outcome
    }

    #[inline(always)]
    fn core(&mut self) -> &mut Core<R::Input, R::Token> {
        self.rules.core()
    }

    #[inline(always)]
    fn scan(steps: &mut impl Steps<Token = R::Token>) -> Next<R::Token> {
        R::scan(steps)
    }

    fn save_fields(&mut self, slot: usize) -> bool {
        self.rules.save_fields(slot)
    }

    fn restore_fields(&mut self, slot: usize) {
        self.rules.restore_fields(slot);
    }

    #[inline(always)]
    fn literal(kind: usize) -> Option<R::Token> {
        R::literal(kind)
    }

    #[inline(always)]
    fn role(token: &R::Token) -> Role {
        R::role(token)
    }

    fn layout_token(layout: Layout) -> Option<R::Token> {
        R::layout_token(layout)
    }
}
