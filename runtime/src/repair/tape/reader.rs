//! Turns what a scanner gives into lexemes.

use super::lexeme::{Flag, Lexeme};
use crate::repair::module::Module;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::{Checkpoint, FAULT, Fault, Indentation, LineEvent, Mark, Nesting};
use anoa_core::internal::{NumberMap, Problem, Question, REPORT};

#[derive(Clone, Copy)]
pub struct Trivia {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

/// What a scanner gives between lexemes.
#[derive(Default)]
pub struct Extras {
    /// `None` if it is not kept.
    pub trivia: Option<Vec<Trivia>>,
    /// Each with the index of the lexeme that follows it.
    pub reports: VecDeque<(usize, Error)>,
    /// The reports up to this offset have come once already.
    pub reported_until: Option<usize>,
}

impl Extras {
    pub fn trivia(&self) -> &[Trivia] {
        self.trivia.as_deref().unwrap_or_default()
    }
}

pub type Read<M> = (Lexeme<M>, Option<Fault>);

pub struct Reader<'a, M: Mark> {
    pub module: &'a mut dyn Module<M>,
    pub fault_kind: usize,
    /// What came after a run of unmatched text, from a scanner that cannot go back.
    ahead: Option<Read<M>>,
    pub lines: Vec<Indentation>,
    line_numbers: NumberMap,
}

impl<'a, M: Mark> Reader<'a, M> {
    /// The slot for copies of `%field`s that are needed only for a moment.
    pub const BRIEF_SLOT: usize = 0;

    pub fn new(module: &'a mut dyn Module<M>, fault_kind: usize) -> Self {
        Self {
            module,
            fault_kind,
            ahead: None,
            lines: Vec::new(),
            line_numbers: NumberMap::default(),
        }
    }

    pub fn nesting(&mut self) -> Option<&mut Nesting> {
        self.module.control()?.nesting()
    }

    pub fn checkpoint(&mut self, slot: usize) -> Option<Checkpoint> {
        self.module.control().filter(|_| self.ahead.is_none())?.checkpoint(slot)
    }

    pub fn mute(&mut self, is_muted: bool) {
        if let Some(control) = self.module.control() {
            control.mute(is_muted);
        }
    }

    pub fn rewind(&mut self, to: &Checkpoint) {
        self.ahead = None;
        if let Some(control) = self.module.control() {
            control.rewind(to);
        }
    }

    /// The lexeme with this `index`. The module keeps its value under that number.
    pub fn next(
        &mut self,
        index: usize,
        extras: &mut Extras,
        expects: &mut dyn FnMut(Question) -> bool,
    ) -> Read<M> {
        let read = self.ahead.take().unwrap_or_else(|| self.scan(index, extras, expects));
        self.with_run(read, index, extras)
    }

    /// Unmatched text takes in all of its sort that follows at once.
    pub fn with_run(
        &mut self,
        (mut lexeme, fault): Read<M>,
        index: usize,
        extras: &mut Extras,
    ) -> Read<M> {
        let is_unmatched = |lexeme: &Lexeme<M>, fault: &Option<Fault>| {
            !lexeme.is(Flag::OwnError)
                && lexeme.end() > lexeme.start.offset()
                && fault.as_ref().is_some_and(|it| !it.is_fatal)
        };
        while is_unmatched(&lexeme, &fault) {
            let (checkpoint, trivia, reports) =
                (self.checkpoint(Self::BRIEF_SLOT), extras.trivia().len(), extras.reports.len());
            let (next, its_fault) = self.scan(index + 1, extras, &mut |_| true);
            if is_unmatched(&next, &its_fault)
                && (next.start.source(), next.start.offset())
                    == (lexeme.start.source(), lexeme.end())
            {
                lexeme = lexeme.up_to(next.end());
                continue;
            } else if let Some(checkpoint) = checkpoint {
                self.rewind(&checkpoint);
                self.module.drop_values(index as u32);
                if let Some(it) = &mut extras.trivia {
                    it.truncate(trivia);
                }
                // Lighter to compile than `truncate`.
                while extras.reports.len() > reports {
                    extras.reports.pop_back();
                }
            } else {
                self.ahead = Some((next, its_fault));
            }
            break;
        }
        (lexeme, fault)
    }

    fn scan(
        &mut self,
        index: usize,
        extras: &mut Extras,
        expects: &mut dyn FnMut(Question) -> bool,
    ) -> Read<M> {
        loop {
            let kind = self.module.scan(index as u32, expects);
            if kind != REPORT && (kind == FAULT || !self.module.is_trivia(kind)) {
                return self.last(kind, extras);
            }
            let places = self.module.places();
            let (start, end) = (places.start().offset(), places.end());
            if kind != REPORT {
                let trivia = Trivia { kind: kind as u32, start: start as u32, end: end as u32 };
                if let Some(all) = &mut extras.trivia {
                    all.push(trivia);
                }
            } else if let Some(report) =
                places.take_report().filter(|_| extras.reported_until < Some(end))
            {
                extras.reports.push_back((index, report));
            }
        }
    }

    /// What the scanner has given last.
    pub fn last(&mut self, kind: usize, extras: &Extras) -> Read<M> {
        let (kind, places) = (kind.min(self.fault_kind), self.module.places());
        let (start, end, stands_for_end) = (places.start(), places.end(), places.stands_for_end());
        let fault = (kind == self.fault_kind).then(|| places.take_fault()).flatten();
        let is_own_error =
            fault.as_ref().is_some_and(|it| matches!(it.error.0.problem, Problem::Other(_)));
        let log = self.nesting().and_then(|it| it.log.as_mut());
        let line = match log.and_then(|log| log.events.drain(..).next_back()) {
            Some(LineEvent::Start(offset, line)) if offset == start.offset() => Some(line),
            _ => None,
        };
        (
            self.lexeme(kind, start, end, line, extras)
                .with(Flag::StandsForEnd, stands_for_end)
                .with(Flag::OwnError, is_own_error),
            fault,
        )
    }

    pub fn lexeme(
        &mut self,
        kind: usize,
        start: M,
        end: usize,
        line: Option<Indentation>,
        extras: &Extras,
    ) -> Lexeme<M> {
        let indentation =
            (end > start.offset()).then(|| self.module.places().indentation(start)).flatten();
        let around = self.module.places().text_around(start).filter(|_| end > start.offset());
        let is_line_end =
            around.is_some_and(|(text, at)| matches!(text.get(at), Some(b'\n' | b'\r')));
        let mut lexeme = Lexeme::new(kind, start, end).in_line(indentation, is_line_end);
        (lexeme.trivia, lexeme.line) =
            (extras.trivia().len() as u32, line.map_or(0, |line| self.number_of(line)));
        lexeme
    }

    fn number_of(&mut self, line: Indentation) -> u16 {
        let key = [line.wide, line.narrow, 0];
        let number = self.line_numbers.get(key).unwrap_or_else(|| {
            self.lines.push(line);
            self.line_numbers.insert(key, self.lines.len());
            self.lines.len()
        });
        number.try_into().unwrap_or(u16::MAX)
    }
}
