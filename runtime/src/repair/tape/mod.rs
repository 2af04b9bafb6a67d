//! The lexemes around an error. The tape can be read ahead of the parser, and makes a plan's edits as the parser reads it.
//!
//! ```text
//! scanner -> reader -> lexemes -> offside -> parser
//!                 \\-> forks   -> offside -> view -> planner
//! ```

mod forks;
mod handover;
mod lexeme;
mod offside;
mod reader;
mod view;

pub use handover::Beginning;
pub use lexeme::{Flag, Lexeme};
pub use reader::Trivia;
pub use view::View;

use super::module::Module;
use super::plan::Edit;
use crate::lean::count_while;
use crate::simulator::{Complaint, Spot, Stage, is_flat};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use anoa_core::internal::{
    DEPENDS_ON_TABS, DroppedApart, END, Fault, Location, MISALIGNED, Mark, Places,
};
use anoa_core::internal::{Problem, Question, REPORT, UNREAD, quoted};
use anoa_core::v1::{Next, utf8_width};
use anoa_core::{Error, Span};
use forks::{Calls, Forks};
use offside::{Offside, Staged};
use reader::{Extras, Read, Reader};

/// What the parser gets in place of a token.
#[derive(Clone, Copy)]
pub struct Token {
    pub kind: usize,
    pub origin: Origin,
    /// How many tokens have been deleted just before it.
    pub deleted: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// With its index.
    Lexeme(usize),
    Offside,
    Repair,
}

pub struct Tape<'a, M: Mark> {
    pub reader: Reader<'a, M>,
    /// From the index `first` on. A tree keeps all, and the trivia.
    lexemes: VecDeque<Lexeme<M>>,
    first: usize,
    pub extras: DroppedApart<Extras>,
    /// By the indices of their lexemes. One that only says that its first character is unexpected is made again from the text.
    faults: DroppedApart<VecDeque<(usize, Option<Fault>)>>,
    pub offside: Option<Offside>,
    forks: DroppedApart<Option<Box<Forks<M>>>>,
    pub examples: &'static [&'static str],

    /// Where the parser reads next, and the edits that are still to be made there. The next one is the last.
    pub next: Spot,
    edits: Vec<Edit>,
    /// How many tokens of the input the parser has passed, and how many of the last of them have been deleted.
    pub passed: usize,
    pub deleted: u32,
    /// The parser's lookahead, with the spot before it.
    current: Lexeme<M>,
    before: Spot,
    current_fault: CurrentFault,
    /// Whether the parser has been told of the first report.
    is_report_due: bool,
    /// The source and the end of the last token before the lexeme `first` that was not dropped, if those are known.
    pub end_before_first: Option<(Option<usize>, usize)>,
    /// Once it has `passed` so many, it gives [`UNREAD`] before each token that starts a line, so that the line can be looked at.
    pub pauses_from: usize,
}

#[derive(Clone, Copy)]
enum CurrentFault {
    None,
    Lexeme(usize),
    /// With the end of the token that it is about.
    Layout(Complaint, usize),
}

impl<'a, M: Mark> Tape<'a, M> {
    pub fn new(module: &'a mut dyn Module<M>, fault_kind: usize, keeps_all: bool) -> Self {
        let (lexemes, first, faults, offside, forks, examples) = Default::default();
        let (next, edits, passed, deleted, before, is_report_due, end_before_first) =
            Default::default();
        Self {
            reader: Reader::new(module, fault_kind),
            extras: DroppedApart::new(Extras {
                trivia: keeps_all.then(Vec::new),
                ..Extras::default()
            }),
            current: Lexeme::new(END, M::NONE, 0),
            current_fault: CurrentFault::None,
            pauses_from: usize::MAX,
            lexemes,
            first,
            faults,
            offside,
            forks,
            examples,
            next,
            edits,
            passed,
            deleted,
            before,
            is_report_due,
            end_before_first,
        }
    }

    fn keeps_all(&self) -> bool {
        self.extras.trivia.is_some()
    }

    fn calls(&self) -> Option<Calls<M>> {
        Some(self.forks.as_ref()?.calls)
    }

    fn example(&self, kind: usize) -> &'static str {
        self.examples.get(kind).unwrap_or(&"")
    }

    /// Whether the input is all there, and not indented.
    pub fn is_flat(&mut self) -> bool {
        let start = self.reader.module.places().start();
        let text =
            self.reader.module.places().text_around(start).filter(|_| start.source().is_none());
        text.is_some_and(|(text, _)| is_flat(text))
    }

    /// How many lexemes have been read.
    pub fn count(&self) -> usize {
        self.first + self.lexemes.len()
    }

    pub fn reserve(&mut self, lexemes: usize) {
        self.lexemes.reserve_exact(lexemes);
    }

    fn has_ended(&self) -> bool {
        self.lexemes.back().is_some_and(|last| last.kind() == END)
    }

    pub fn get(&self, index: usize) -> Option<&Lexeme<M>> {
        self.lexemes.get(index.checked_sub(self.first)?)
    }

    /// The lexeme at `index`, or the last one.
    pub fn at(&self, index: usize) -> Lexeme<M> {
        self.lexemes[(index - self.first).min(self.lexemes.len() - 1)]
    }

    /// The last lexeme before `index` that the parser has taken, if that is near and still there.
    fn taken_before(&self, index: usize) -> Option<usize> {
        (self.first.max(index.saturating_sub(1000))..index)
            .rfind(|&at| !self.at(at).is(Flag::Dropped))
    }

    /// The token before the lexeme `index`. If only its end is known, or it is in another source, the span is empty.
    pub fn span_before(&self, index: usize) -> Span {
        let (own, empty) = (self.at(index).start, |at| Span { start: at, end: at });
        let last = self
            .taken_before(index)
            .map(|at| self.at(at))
            .map(|last| (last.start.source(), last.span()));
        let last = last.or(self.end_before_first.map(|(source, end)| (source, empty(end))));
        last.filter(|&(source, _)| source == own.source()).map_or(empty(own.offset()), |it| it.1)
    }

    /// Reads ahead up to the lexeme `index`, or to the end of the input.
    pub fn read_to(&mut self, index: usize) {
        while self.count() <= index && !self.has_ended() {
            // Which tokens the parser could take depends on the repair that is being looked for.
            self.scan(&mut |_| true);
        }
    }

    /// Where the error of a lexeme is kept, if that is a fault.
    fn fault(&mut self, index: usize) -> Option<&mut Option<Fault>> {
        let found = count_while(self.faults.len(), &|at| self.faults[at].0 < index);
        self.faults.get_mut(found).filter(|it| it.0 == index).map(|(_, fault)| fault)
    }

    fn scan(&mut self, expects: &mut dyn FnMut(Question) -> bool) {
        let (index, Self { reader, extras, forks, offside, next, .. }) = (self.count(), &mut *self);
        let read = reader.next(index, extras, &mut |mut question| {
            if let Some(it) = offside {
                question.after = it.ahead(next.stage, question.line);
            }
            let answer = expects(question);
            if let Some(forks) = &mut **forks {
                forks.answers.push(answer);
            }
            answer
        });
        self.add(read);
    }

    fn add(&mut self, (lexeme, fault): Read<M>) {
        let is_plain =
            self.keeps_all() && fault.as_ref().is_some_and(|it| self.is_plain(&it.error, &lexeme));
        if lexeme.kind() == self.reader.fault_kind && !is_plain {
            // A tree has no use for giving up.
            let fault = fault.map(|it| Fault { is_fatal: it.is_fatal && !self.keeps_all(), ..it });
            let index = self.count();
            self.faults.push_back((index, fault));
        }
        self.lexemes.push_back(lexeme);
        self.learn_brackets();
    }

    /// The error for a lexeme that no rule matches.
    fn plain_error(&mut self, lexeme: &Lexeme<M>) -> Option<Error> {
        let (text, at) = self.text_around(lexeme.start)?;
        let first = text.get(at..at + utf8_width(*text.get(at)?))?;
        let (problem, end) =
            (Problem::Unexpected(quoted(first).into()), lexeme.start.offset() + first.len());
        Some(Error::new(problem, lexeme.up_to(end).span(), self.locate(lexeme.start)))
    }

    fn is_plain(&mut self, error: &Error, lexeme: &Lexeme<M>) -> bool {
        let says = |it: &Error| {
            if let Problem::Unexpected(found) = &it.0.problem {
                Some((found.clone(), it.span()))
            } else {
                None
            }
        };
        !error.is_incomplete()
            && error.0.broken.is_none()
            && self.plain_error(lexeme).is_some_and(|plain| says(&plain) == says(error))
    }

    /// The error of the lexeme `index`, if that is a fault. A tree may come to it again, so a copy stays.
    pub fn take_fault_at(&mut self, index: usize) -> Option<Fault> {
        let (keeps_all, lexeme) = (self.keeps_all(), self.at(index));
        let Some(slot) = self.fault(index) else {
            let error =
                (lexeme.kind() == self.reader.fault_kind).then(|| self.plain_error(&lexeme))??;
            return Some(Fault { error, is_fatal: false });
        };
        let copy = slot.as_ref().filter(|_| keeps_all).map(|fault| {
            let mut error = fault.error.lookalike();
            error.0.is_incomplete = fault.error.is_incomplete();
            Fault { error, is_fatal: false }
        });
        core::mem::replace(slot, copy)
    }

    /// Forgets the lexemes from `index` on, which will be scanned again. Their reports stay.
    fn truncate(&mut self, index: usize) {
        self.extras.reported_until =
            self.extras.reported_until.max(self.lexemes.back().map(|it| it.end()));
        self.lexemes.truncate(index - self.first);
        let kept = count_while(self.faults.len(), &|at| self.faults[at].0 < index);
        self.faults.truncate(kept);
        let kept = self.lexemes.back().map_or(0, |last| last.trivia as usize);
        if let Some(trivia) = &mut self.extras.trivia {
            trivia.truncate(kept);
        }
        self.reader.module.drop_values(index as u32);
    }

    /// What `%offside` makes of a lexeme.
    fn stage(&mut self, stage: &mut Stage, lexeme: &Lexeme<M>) -> Staged {
        let line = usize::from(lexeme.line).checked_sub(1).map(|at| self.reader.lines[at]);
        self.offside.as_mut().map_or(Staged::Itself, |it| it.peek(stage, lexeme.kind(), line))
    }

    /// Makes the parser's lookahead the next token again, unless a repair has made it up. Says whether edits were left.
    pub fn put_back(&mut self, token: Option<Token>) -> bool {
        let had_edits =
            !self.edits.is_empty() || token.is_some_and(|it| it.origin == Origin::Repair);
        if let Some(token) = token {
            (self.next, self.deleted) = (self.before, token.deleted);
            self.passed -= usize::from(token.origin != Origin::Repair);
        }
        self.edits.clear();
        had_edits
    }

    /// Notes that the parser has dropped its lookahead. The scanner does not hear of that.
    pub fn drop_token(&mut self, token: Token) {
        (self.deleted, self.next) = (token.deleted, self.before);
        if token.origin == Origin::Repair {
            return;
        }
        self.passed -= 1;
        self.delete(&mut |_| true, false);
    }

    /// The parser gets these edits from its next token on.
    pub fn perform(&mut self, mut edits: Vec<Edit>) {
        if self.pauses_from != usize::MAX {
            let passed = edits.iter().filter(|edit| !matches!(edit, Edit::Insert(_))).count();
            self.pauses_from = self.passed
                + passed
                + usize::from(matches!(edits.last(), None | Some(Edit::Insert(_))));
        }
        edits.reverse();
        self.edits = edits;
    }

    /// The spot of the next token, and what is there. It scans as far as it has to.
    fn peek(&mut self, expects: &mut dyn FnMut(Question) -> bool) -> (Spot, Staged) {
        let (start, mut staged) = (self.next, Staged::Swallowed);
        while staged == Staged::Swallowed {
            while self.next.index >= self.count() {
                self.scan(expects);
            }
            let (lexeme, mut stage) = (self.at(self.next.index), self.next.stage);
            staged = self.stage(&mut stage, &lexeme);
            self.lexemes[self.next.index - self.first] =
                lexeme.with(Flag::Dropped, staged == Staged::Swallowed);
            self.next =
                Spot { index: self.next.index + usize::from(staged == Staged::Swallowed), stage };
        }
        (core::mem::replace(&mut self.next, start), staged)
    }

    pub fn read(&mut self, expects: &mut dyn FnMut(Question) -> bool) -> Next<Token> {
        while self.edits.pop_if(|edit| *edit == Edit::Delete).is_some() {
            self.delete(expects, true);
        }
        self.forget_passed();
        if matches!(self.edits.last(), Some(Edit::Insert(_))) {
            return self.take();
        }
        let (spot, _) = self.peek(expects);
        self.is_report_due =
            self.extras.reports.front().is_some_and(|&(index, _)| index <= spot.index);
        if self.is_report_due {
            return Next::bare(REPORT);
        } else if self.at(spot.index).indentation().is_some()
            && self.passed >= self.pauses_from
            && self.offside.is_none()
        {
            self.pauses_from = self.passed + 1;
            return Next::bare(UNREAD);
        }
        self.take()
    }

    fn delete(&mut self, expects: &mut dyn FnMut(Question) -> bool, is_heard: bool) {
        let (mut spot, staged) = self.peek(expects);
        let kind = if let Staged::Made(kind) = staged { kind } else { self.at(spot.index).kind() };
        if kind == END {
            return;
        }
        if let Some(it) = &mut self.offside {
            it.delete(&mut spot.stage, staged, kind);
        }
        self.next = Spot { index: spot.index + usize::from(staged == Staged::Itself), ..spot };
        (self.passed, self.deleted) = (self.passed + 1, self.deleted + 1);
        if staged == Staged::Itself {
            self.lexemes[spot.index - self.first] = self.at(spot.index).with(Flag::Dropped, true);
        }
        if staged == Staged::Itself && is_heard {
            self.calls().inspect(|calls| (calls.hear_deletion)(self, spot.index));
        }
    }

    fn forget_passed(&mut self) {
        if self.keeps_all() {
            return;
        }
        while self.first + 2 < self.next.index.min(self.count()) {
            let passed = self.lexemes.pop_front().filter(|it| !it.is(Flag::Dropped));
            self.end_before_first =
                passed.map(|it| (it.start.source(), it.end())).or(self.end_before_first);
            self.first += 1;
        }
        while self.faults.front().is_some_and(|&(index, _)| index < self.first) {
            self.faults.pop_front();
        }
        if let Some(it) = &mut self.offside {
            it.forget_after(self.next.stage.block);
        }
    }

    /// Gives the next token, whatever else is due before it.
    pub fn take(&mut self) -> Next<Token> {
        (self.before, self.current_fault) = (self.next, CurrentFault::None);
        let deleted = core::mem::take(&mut self.deleted);
        let give = |kind, origin| Next { kind, token: Some(Token { kind, origin, deleted }) };
        if let Some(Edit::Insert(kind)) = self.edits.pop() {
            let kind = usize::from(kind);
            // It stands where the next token starts, if that is known.
            let start = self.get(self.next.index).map_or(self.current.start, |it| it.start);
            self.current = Lexeme::new(kind, start, start.offset());
            if let Some(it) = &mut self.offside {
                it.insert(&mut self.next.stage, kind);
            }
            self.calls().inspect(|calls| (calls.hear_insertion)(self, kind));
            return give(kind, Origin::Repair);
        }
        let (Spot { index, mut stage }, staged) = self.peek(&mut |_| true);
        let (lexeme, mut origin) = (self.at(index), Origin::Lexeme(index));
        (self.current, self.current_fault) = (lexeme, CurrentFault::Lexeme(index));
        if let Staged::Made(kind) = staged {
            let stands_for_end = lexeme.is(Flag::StandsForEnd) || lexeme.kind() == END;
            self.current = Lexeme::new(kind, lexeme.start, lexeme.start.offset())
                .with(Flag::StandsForEnd, stands_for_end);
            self.current_fault = stage
                .complaint
                .map_or(CurrentFault::None, |it| CurrentFault::Layout(it, lexeme.end()));
            origin = Origin::Offside;
        }
        let kind = self.current.kind();
        if let Some(it) = &mut self.offside {
            it.keep(&mut stage, staged, kind);
        }
        self.next = Spot { index: index + usize::from(staged == Staged::Itself), stage };
        self.passed += 1;
        give(kind, origin)
    }

    /// Makes the lexeme `index` the one that an error is about.
    pub fn show(&mut self, index: usize) {
        (self.current, self.current_fault) = (self.at(index), CurrentFault::None);
    }

    /// The last token that was given.
    pub fn current(&self) -> Lexeme<M> {
        self.current
    }

    /// Gives back its memory.
    pub fn free(&mut self) {
        (self.lexemes, self.faults, self.extras, self.edits, self.forks) = Default::default();
    }
}

impl<M: Mark> Places<M> for Tape<'_, M> {
    fn start(&mut self) -> M {
        self.current.start
    }

    fn end(&mut self) -> usize {
        self.current.end()
    }

    fn stands_for_end(&mut self) -> bool {
        self.current.is(Flag::StandsForEnd)
    }

    fn take_fault(&mut self) -> Option<Fault> {
        match core::mem::replace(&mut self.current_fault, CurrentFault::None) {
            CurrentFault::None => None,
            CurrentFault::Layout(complaint, end) => {
                let message =
                    if complaint == Complaint::Misaligned { MISALIGNED } else { DEPENDS_ON_TABS };
                let (span, location) =
                    (Span { end, ..self.current.span() }, self.locate(self.current.start));
                Some(Fault { error: Error::other(message, span, location), is_fatal: false })
            }
            CurrentFault::Lexeme(index) => self.take_fault_at(index),
        }
    }

    fn take_report(&mut self) -> Option<Error> {
        core::mem::take(&mut self.is_report_due)
            .then(|| self.extras.reports.pop_front())?
            .map(|(_, error)| error)
    }

    fn locate(&mut self, mark: M) -> Option<Location> {
        self.reader.module.places().locate(mark)
    }

    fn locate_end(&mut self) -> Option<Location> {
        let is_there = self.next.index == self.count()
            && self.reader.module.places().end() == self.current.end();
        is_there.then(|| self.reader.module.places().locate_end()).flatten()
    }

    fn text_around(&mut self, mark: M) -> Option<(&[u8], usize)> {
        self.reader.module.places().text_around(mark)
    }
}
