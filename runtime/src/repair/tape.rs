//! The lexemes around an error. The tape can be read ahead of the parser, and makes a plan's edits as the parser reads it.

use super::module::{Module, is_before};
use super::plan::{Edit, Plan, WINDOW};
use crate::simulator::Context;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use anoa_core::internal::{
    Base, Checkpoint, END, FAULT, Fault, Location, Mark, Places, Question, REPORT, ReadAhead,
    Stack, UNREAD,
};
use anoa_core::v1::{Layout, Next};
use anoa_core::{Error, Span};

/// A token for the parser. Text that no rule matched gets a kind of its own: the highest token kind plus one.
#[derive(Clone, Copy)]
pub struct Lexeme<M> {
    pub start: M,
    pub end: usize,
    pub kind: u32,
    /// Counts what the scanner has given. Unlike an index, it stays when lexemes are put in between.
    pub number: u32,
    /// How much trivia comes before it.
    pub trivia: u32,
    /// One more than its indentation if it starts a line, and else 0.
    pub indentation: u16,
    pub stands_for_end: bool,
    /// If not, it stands for a line end or an indentation that a bracket has swallowed, and has the next one's number.
    pub is_scanned: bool,
}

impl<M: Mark> Lexeme<M> {
    pub fn span(&self) -> Span {
        Span { start: self.start.offset(), end: self.end }
    }
}

#[derive(Clone, Copy)]
pub struct Trivia {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

/// What the parser gets in place of a token.
#[derive(Clone, Copy)]
pub enum Token {
    Read { index: usize, number: Option<u32>, kind: usize },
    Inserted { kind: usize },
}

const KEEP: u32 = u32::MAX;
const DELETE: u32 = u32::MAX - 1;

pub struct Tape<'a, M: Mark> {
    pub module: &'a mut dyn Module<M>,
    /// From the index `first` on.
    lexemes: VecDeque<Lexeme<M>>,
    first: usize,
    /// Whether it keeps all lexemes and the trivia, as a tree needs them.
    keeps_all: bool,
    pub trivia: Vec<Trivia>,
    /// The index of what the parser reads next, and the edits that are still to be made there.
    pub next: usize,
    /// The next one is the last. Each is a kind to insert, [`KEEP`] or [`DELETE`].
    edits: Vec<u32>,
    /// The parser's lookahead.
    current: Lexeme<M>,
    /// The number of the next lexeme that the scanner gives.
    scanned: u32,
    /// Where the scanner began to read ahead, with the index of the lexeme that it gave there.
    fork: Option<(usize, Checkpoint)>,
    pub fault_kind: usize,
    /// By the numbers of their lexemes. A report has that of the one which follows it.
    pub faults: VecDeque<(u32, Option<Fault>)>,
    pub reports: VecDeque<(u32, Error)>,
    /// Whether the parser has been told of the first.
    is_report_due: bool,
    /// The source and the end of the token before the lexeme `first`, if those are known.
    pub end_before_first: Option<(Option<usize>, usize)>,
    /// From this index on, it gives [`UNREAD`] before each token that starts a line, so that the line can be looked at.
    pub pauses_from: usize,
}

impl<'a, M: Mark> Tape<'a, M> {
    pub fn new(module: &'a mut dyn Module<M>, fault_kind: usize, keeps_all: bool) -> Self {
        let current = Lexeme {
            start: M::NONE,
            end: 0,
            kind: 0,
            number: 0,
            trivia: 0,
            indentation: 0,
            stands_for_end: false,
            is_scanned: false,
        };
        let (lexemes, first, trivia, next, edits, scanned, faults, reports, end_before_first) =
            Default::default();
        Self {
            module,
            lexemes,
            first,
            keeps_all,
            trivia,
            next,
            edits,
            current,
            scanned,
            fork: None,
            is_report_due: false,
            fault_kind,
            faults,
            reports,
            end_before_first,
            pauses_from: usize::MAX,
        }
    }

    /// How many lexemes have been read.
    pub fn count(&self) -> usize {
        self.first + self.lexemes.len()
    }

    pub fn get(&self, index: usize) -> Option<&Lexeme<M>> {
        self.lexemes.get(index.checked_sub(self.first)?)
    }

    /// The lexeme at `index`, or the last one.
    pub fn at(&self, index: usize) -> Lexeme<M> {
        self.lexemes[(index - self.first).min(self.lexemes.len() - 1)]
    }

    /// The end of the token before the one at `index`, or its own start if that is in another source.
    pub fn end_before(&self, index: usize) -> usize {
        let own = self.at(index).start;
        let last = self.get(index.wrapping_sub(1)).map(|last| (last.start.source(), last.end));
        last.or(self.end_before_first)
            .filter(|&(source, _)| source == own.source())
            .map_or(own.offset(), |it| it.1)
    }

    /// Reads as far as it has to. `None` where the input cannot be read.
    pub fn kind(&mut self, index: usize) -> Option<usize> {
        while self.count() <= index
            && self.lexemes.back().is_none_or(|last| last.kind != END as u32)
        {
            // No error has more than a window scanned twice, so all stays linear.
            if self.fork.as_ref().is_none_or(|(index, _)| index + 2 * WINDOW < self.count()) {
                self.fork = self.module.checkpoint().map(|it| (self.count(), it));
            }
            // Which tokens the parser could take depends on the repair that is being looked for.
            self.scan(&mut |_| true);
        }
        let lexeme = self.at(index);
        let is_fatal = matches!(self.fault(lexeme), Some(Some(Fault { is_fatal: true, .. })));
        (!is_fatal).then_some(lexeme.kind as usize)
    }

    /// Where the error of a lexeme is kept, if that is a fault.
    pub fn fault(&mut self, Lexeme { kind, number, .. }: Lexeme<M>) -> Option<&mut Option<Fault>> {
        (kind as usize == self.fault_kind).then_some(())?;
        let index = self.faults.partition_point(|&(own, _)| is_before(own, number));
        self.faults.get_mut(index).map(|(_, fault)| fault)
    }

    fn scan(&mut self, expects: &mut dyn FnMut(Question) -> bool) {
        let is_brief = !self.keeps_all && self.next == self.count() && self.edits.is_empty();
        if let Some(bracketed) = self.module.nesting().and_then(|it| it.bracketed.as_mut()) {
            bracketed.is_brief = is_brief;
        }
        loop {
            match self.module.scan(self.scanned, expects) {
                REPORT => {
                    if let Some(report) = self.module.places().take_report() {
                        self.reports.push_back((self.scanned, report))
                    }
                }
                FAULT => return self.add_last(self.fault_kind),
                kind if !self.module.is_trivia(kind) => return self.add_last(kind),
                kind if self.keeps_all => {
                    let places = self.module.places();
                    self.trivia.push(Trivia {
                        kind: kind as u32,
                        start: places.start().offset() as u32,
                        end: places.end() as u32,
                    });
                }
                _ => {}
            }
        }
    }

    /// Adds what the scanner has given last.
    pub fn add_last(&mut self, kind: usize) {
        let places = self.module.places();
        let (start, end, stands_for_end) = (places.start(), places.end(), places.stands_for_end());
        if kind == self.fault_kind {
            // A tree has no use for giving up.
            let fault = places
                .take_fault()
                .map(|it| Fault { is_fatal: it.is_fatal && !self.keeps_all, ..it });
            self.faults.push_back((self.scanned, fault));
        }
        self.add(kind, start, end, stands_for_end);
    }

    pub fn add(&mut self, kind: usize, start: M, end: usize, stands_for_end: bool) {
        let indentation =
            if end > start.offset() { self.module.places().indentation(start) } else { None };
        let (indentation, trivia) =
            (indentation.map_or(0, |it| it as u16 + 1), self.trivia.len() as u32);
        self.lexemes.push_back(Lexeme {
            start,
            end,
            kind: kind as u32,
            number: self.scanned,
            trivia,
            indentation,
            stands_for_end,
            is_scanned: true,
        });
        self.scanned = self.scanned.wrapping_add(1);
    }

    /// Whether a bracket of `%offside` from before the token `index` is still open after reading on to `horizon`.
    pub fn has_unclosed_bracket(&mut self, index: usize, horizon: usize) -> bool {
        let offset = self.at(index).start.offset();
        loop {
            let nesting = self.module.nesting().filter(|it| it.open_brackets > 0);
            if nesting.and_then(|it| it.bracketed.as_ref()).is_none_or(|it| it.opened_at > offset) {
                return false;
            }
            let end = self.count();
            if end >= horizon || self.kind(end).is_none() || self.count() == end {
                return true;
            }
        }
    }

    /// The index at which a token of the layout belongs.
    pub fn index_for(&self, span: Span) -> usize {
        let index = self.first + self.lexemes.partition_point(|it| it.start.offset() < span.end);
        index.min(self.count() - usize::from(self.at(self.count()).kind == END as u32))
    }

    /// Puts in the line ends, indents and dedents that a bracket has cost. Gives the lexemes from the first of those on,
    /// as they were.
    pub fn add_layout(&mut self, layout: &[(Layout, Span)]) -> VecDeque<Lexeme<M>> {
        let from = layout.first().map_or(self.count(), |&(_, span)| self.index_for(span));
        // The scanner would swallow them again.
        self.fork = self.fork.take().filter(|_| layout.is_empty());
        let mut near = self.at(from);
        let later = self.lexemes.split_off(from - self.first);
        let mut rest = later.iter().peekable();
        for &(layout, span) in layout {
            while let Some(&before) =
                rest.next_if(|it| it.start.offset() < span.end && it.kind != END as u32)
            {
                self.lexemes.push_back(before);
                near = before;
            }
            let (near, Some(kind)) =
                (rest.peek().map_or(near, |&&it| it), self.module.layout_kind(layout))
            else {
                continue;
            };
            let trivia = self.trivia.partition_point(|it| (it.start as usize) < span.end) as u32;
            let start = near.start.moved_to(span.start);
            self.lexemes.push_back(Lexeme {
                start,
                end: span.end,
                kind: kind as u32,
                trivia,
                indentation: 0,
                is_scanned: false,
                ..near
            });
        }
        rest.for_each(|&lexeme| self.lexemes.push_back(lexeme));
        later
    }

    /// Undoes [`Self::add_layout`].
    pub fn restore(&mut self, from: usize, lexemes: VecDeque<Lexeme<M>>) {
        self.lexemes.truncate(from - self.first);
        lexemes.iter().for_each(|&lexeme| self.lexemes.push_back(lexeme));
    }

    /// Makes the parser's lookahead the next token again, unless a repair has made it up. Says whether edits were left.
    pub fn put_back(&mut self, token: Option<Token>) -> bool {
        if let Some(Token::Read { index, .. }) = token {
            self.next = index;
        }
        let had_edits = !self.edits.is_empty() || matches!(token, Some(Token::Inserted { .. }));
        self.edits.clear();
        self.kind(self.next);
        had_edits
    }

    /// The parser reads on at the plan's first token, and gets its edits.
    pub fn perform(&mut self, plan: &mut Plan) {
        // Later edits may be for tokens that a second scan does not give.
        if let Some(kept) =
            plan.edits.iter().position(|&edit| edit == Edit::Keep).filter(|_| self.fork.is_some())
        {
            plan.edits.truncate(kept);
        }
        self.next = plan.at;
        self.edits.clear();
        for edit in plan.edits.iter().rev() {
            self.edits.push(match *edit {
                Edit::Keep => KEEP,
                Edit::Delete => DELETE,
                Edit::Insert(kind) => kind as u32,
            });
        }
        if self.pauses_from != usize::MAX {
            self.pauses_from = plan.resume()
                + usize::from(matches!(plan.edits.last(), None | Some(Edit::Insert(_))));
        }
    }

    pub fn read(&mut self, expects: &mut dyn FnMut(Question) -> bool) -> Next<Token> {
        while self.edits.pop_if(|edit| *edit == DELETE).is_some() {
            self.next += 1;
        }
        while !self.keeps_all && self.first + 2 < self.next.min(self.count()) {
            if self.lexemes.pop_front().is_some_and(|it| it.kind as usize == self.fault_kind) {
                self.faults.pop_front();
            }
            self.first += 1;
        }
        if self.edits.is_empty()
            && let Some(fork) = self.fork.take_if(|(index, _)| *index <= self.next)
        {
            self.rewind(fork);
        }
        while self.next >= self.count() {
            self.scan(expects);
        }
        let lexeme = self.at(self.next);
        self.is_report_due = self.has_report();
        if self.is_report_due {
            return Next::bare(REPORT);
        } else if lexeme.indentation > 0 && self.next >= self.pauses_from {
            self.pauses_from = self.next + 1;
            return Next::bare(UNREAD);
        }
        self.take()
    }

    /// Forgets what has been read ahead, so that it is scanned again with the parser's answers. Up to there, the scanner
    /// is led the same way as before.
    fn rewind(&mut self, (index, checkpoint): (usize, Checkpoint)) {
        let Some(&Lexeme { number, .. }) = self.get(self.next) else { return };
        self.module.rewind(checkpoint);
        for _ in index..self.next {
            loop {
                let kind = self.module.scan(number, &mut |_| true);
                let places = self.module.places();
                match kind {
                    REPORT => drop(places.take_report()),
                    FAULT => break drop(places.take_fault()),
                    _ if self.module.is_trivia(kind) => {}
                    _ => break,
                }
            }
        }
        while self.reports.back().is_some_and(|&(own, _)| !is_before(own, number)) {
            self.reports.pop_back();
        }
        while self.count() > self.next {
            if self.lexemes.pop_back().is_some_and(|it| it.kind as usize == self.fault_kind) {
                self.faults.pop_back();
            }
        }
        self.trivia.truncate(self.lexemes.back().map_or(0, |last| last.trivia as usize));
        self.module.drop_values(number);
        self.scanned = number;
    }

    /// Gives the next token, whatever else is due before it.
    pub fn take(&mut self) -> Next<Token> {
        let (index, lexeme) = (self.next, self.at(self.next));
        if let Some(kind) = self.edits.pop().filter(|&edit| edit != KEEP).map(|kind| kind as usize)
        {
            self.current = Lexeme { end: lexeme.start.offset(), kind: kind as u32, ..lexeme };
            return Next { kind, token: Some(Token::Inserted { kind }) };
        }
        (self.current, self.next) = (lexeme, index + 1);
        let kind = lexeme.kind as usize;
        Next {
            kind,
            token: Some(Token::Read {
                index,
                number: lexeme.is_scanned.then_some(lexeme.number),
                kind,
            }),
        }
    }

    fn has_report(&self) -> bool {
        let due = self.reports.front().zip(self.get(self.next));
        due.is_some_and(|((number, _), next)| !is_before(next.number, *number))
    }

    /// How far it does no harm to read, for an error at the token `index`.
    pub fn horizon(&self, index: usize) -> usize {
        /// Enough for the head of a function.
        const FEW: usize = 24;
        match self.module.read_ahead() {
            ReadAhead::Free => index + WINDOW,
            ReadAhead::LosesFeedback => self.count().max(index + FEW).min(index + WINDOW),
            ReadAhead::MayBlock => self.count(),
        }
    }
}

impl<M: Mark> Places<M> for Tape<'_, M> {
    fn start(&mut self) -> M {
        self.current.start
    }

    fn end(&mut self) -> usize {
        self.current.end
    }

    fn stands_for_end(&mut self) -> bool {
        self.current.stands_for_end
    }

    /// A tree may come to the fault again, so a copy stays.
    fn take_fault(&mut self) -> Option<Fault> {
        let keeps_all = self.keeps_all;
        let slot = self.fault(self.current)?;
        let copy = slot.as_ref().filter(|_| keeps_all).map(|fault| {
            let mut error = fault.error.lookalike();
            error.0.is_incomplete = fault.error.is_incomplete();
            Fault { error, is_fatal: false }
        });
        core::mem::replace(slot, copy)
    }

    fn take_report(&mut self) -> Option<Error> {
        core::mem::take(&mut self.is_report_due)
            .then(|| self.reports.pop_front())?
            .map(|(_, error)| error)
    }

    fn locate(&mut self, mark: M) -> Option<Location> {
        self.module.places().locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        if self.next == self.count() { self.module.places().locate_end() } else { None }
    }

    fn text_around(&mut self, mark: M) -> Option<(&[u8], usize)> {
        self.module.places().text_around(mark)
    }
}

/// A tape from the token `first` on, with the stack before that, as a simulator takes them.
pub struct View<'v, 'a, M: Mark> {
    pub tape: &'v mut Tape<'a, M>,
    pub first: usize,
    pub stack: &'v Stack<M>,
    pub top: usize,
    pub depth: usize,
}

impl<M: Mark> Base for View<'_, '_, M> {
    fn depth(&self) -> usize {
        self.depth
    }

    fn state(&self, depth: usize) -> (usize, bool) {
        self.stack.state_above(depth, self.top, self.depth)
    }
}

impl<M: Mark> Context for View<'_, '_, M> {
    fn kind(&mut self, at: usize) -> Option<usize> {
        if self.tape.keeps_all || at < WINDOW { self.tape.kind(self.first + at) } else { None }
    }

    fn indentation(&mut self, place: usize) -> Option<u32> {
        if let Some(at) = place.checked_sub(self.depth) {
            return u32::from(self.tape.get(self.first + at)?.indentation).checked_sub(1);
        }
        let (start, end) = self.stack.symbol(place, self.depth);
        self.tape.indentation(start).filter(|_| end > start.offset())
    }

    fn horizon(&self, at: usize) -> usize {
        self.tape.horizon(self.first + at) - self.first
    }
}
