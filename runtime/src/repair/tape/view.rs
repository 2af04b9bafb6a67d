//! A tape with the parser's stack, as a simulator takes them.

use super::forks::Calls;
use super::offside::Staged;
use super::{Flag, Lexeme, Tape};
use crate::repair::plan::WINDOW;
use crate::simulator::{Context, Seen, Spot, Stage, Tokens};
use anoa_core::Span;
use anoa_core::internal::{
    Base, END, Entry, Fault, Indentation, Mark, Places, Question, ReadAhead, Stack,
};

/// With the number of an outcome, the place of a lexeme that a fork has given.
const FORKED: u32 = 1 << 31;

pub struct View<'v, 'a, M: Mark> {
    tape: &'v mut Tape<'a, M>,
    stack: &'v Stack<M>,
    top: usize,
    depth: usize,
    /// The lexeme that has the first place after those of the stack.
    first: usize,
    /// Whether the edits are those that were made already, so that the tape has what followed them.
    pub is_replay: bool,
    /// That of `%offside` when the view was made.
    last_block: u32,
}

impl<'v, 'a, M: Mark> View<'v, 'a, M> {
    /// The stack has `depth` symbols and the state `top`.
    pub fn new(tape: &'v mut Tape<'a, M>, stack: &'v Stack<M>, top: usize, depth: usize) -> Self {
        let last_block = tape.offside.as_ref().map_or(0, |it| it.last_block());
        Self { first: tape.first, tape, stack, top, depth, is_replay: false, last_block }
    }

    fn calls(&self) -> Option<Calls<M>> {
        self.tape.calls().filter(|_| !self.is_replay)
    }

    fn lexeme(&self, place: u32) -> Option<Lexeme<M>> {
        match place & FORKED {
            0 => self.tape.get(self.first + (place as usize).checked_sub(self.depth)?).copied(),
            _ => self.tape.forks.as_ref()?.lexeme((place & !FORKED) as usize),
        }
    }

    /// The lexeme at the index of a spot, with its place and the next index.
    fn find(
        &mut self,
        index: usize,
        answers: u32,
    ) -> Result<Option<(u32, Lexeme<M>, usize)>, Question> {
        let tape = &mut *self.tape;
        if index >= tape.count() {
            let is_past_end = index & Spot::FORK == 0 && tape.has_ended();
            if let Some(outcome) =
                tape.calls().filter(|_| !is_past_end).and_then(|it| (it.scan)(tape, index, answers))
            {
                return outcome.map(|it| {
                    it.map(|(number, lexeme, next)| (FORKED | number as u32, lexeme, next))
                });
            } else if !tape.keeps_all() && index >= self.first + WINDOW {
                return Ok(None);
            }
            tape.read_to(index);
        }
        let own = index.min(tape.count() - 1);
        let lexeme = tape.at(own);
        let is_fatal = lexeme.is(Flag::OwnError)
            && matches!(tape.fault(own), Some(Some(Fault { is_fatal: true, .. })));
        Ok((!is_fatal).then_some(((self.depth + own - self.first) as u32, lexeme, own + 1)))
    }
}

impl<M: Mark> Drop for View<'_, '_, M> {
    fn drop(&mut self) {
        self.tape.calls().inspect(|calls| (calls.end)(self.tape));
        if let Some(offside) = self.tape.offside.as_mut().filter(|_| !self.is_replay) {
            offside.forget_after(self.last_block);
        }
    }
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
    fn indentation(&mut self, place: usize) -> Option<u32> {
        if place >= self.depth {
            return self.lexeme(place as u32)?.indentation();
        }
        let (start, end) = self.stack.symbol(place, self.depth);
        self.tape.indentation(start).filter(|_| end > start.offset())
    }

    fn tokens(&mut self) -> &mut dyn Tokens {
        self
    }
}

impl<M: Mark> Tokens for View<'_, '_, M> {
    fn look(&mut self, mut spot: Spot, answers: u32) -> Result<Option<Seen>, Question> {
        let was_aligned = spot.stage.is_aligned;
        let mut has_swallowed = false;
        loop {
            let found = match self.find(spot.index, answers) {
                Ok(found) => found,
                Err(question) => {
                    let after =
                        self.tape.offside.as_mut().map(|it| it.ahead(spot.stage, question.line));
                    return Err(Question { after: after.unwrap_or(question.after), ..question });
                }
            };
            let Some((place, lexeme, next)) = found else { return Ok(None) };
            let (kind, is_made) = match self.tape.stage(&mut spot.stage, &lexeme) {
                Staged::Swallowed => {
                    (spot.index, has_swallowed) = (next, true);
                    continue;
                }
                Staged::Made(kind) => (kind, true),
                Staged::Itself => (lexeme.kind(), false),
            };
            let (span, indentation) = (lexeme.span(), lexeme.indentation());
            return Ok(Some(Seen {
                kind,
                place,
                position: if self.tape.forks.is_some() { span.start } else { next - 1 },
                span: if is_made { Span { end: span.start, ..span } } else { span },
                source: lexeme.start.source(),
                indentation,
                starts_line: (indentation.is_some() || lexeme.kind() == END)
                    && (!was_aligned || has_swallowed),
                is_made,
                is_line_end: lexeme.is_line_end() && !is_made,
                is_aligned: self.tape.offside.is_some() && !spot.stage.line_counts,
                is_own_error: lexeme.is(Flag::OwnError) && !is_made,
                spot,
                next,
            }));
        }
    }

    fn keep(&mut self, seen: &Seen) -> Spot {
        let mut stage = seen.spot.stage;
        if let Some(it) = &mut self.tape.offside {
            it.keep(&mut stage, staged(seen), seen.kind);
        }
        Spot { index: if seen.is_made { seen.spot.index } else { seen.next }, stage }
    }

    fn delete(&mut self, seen: &Seen) -> Spot {
        let Spot { index, mut stage } = seen.spot;
        if let Some(it) = &mut self.tape.offside {
            it.delete(&mut stage, staged(seen), seen.kind);
        }
        if seen.is_made {
            return Spot { index, stage };
        }
        let fork = self.calls().and_then(|it| (it.after_deletion)(self.tape, index, seen.next));
        Spot { index: fork.unwrap_or(seen.next), stage }
    }

    fn insert(&mut self, Spot { index, mut stage }: Spot, kind: usize) -> Spot {
        if let Some(it) = &mut self.tape.offside {
            it.insert(&mut stage, kind);
        }
        let fork = self.calls().and_then(|it| (it.after_insertion)(self.tape, index, kind));
        Spot { index: fork.unwrap_or(index), stage }
    }

    fn is_same(&self, one: Stage, other: Stage) -> bool {
        self.tape.offside.as_ref().is_none_or(|it| it.is_same(one, other))
    }

    fn block_indentation(&self, stage: Stage) -> Indentation {
        self.tape.offside.as_ref().map(|it| it.indentation(stage)).unwrap_or_default()
    }

    fn text_around(&mut self, place: u32) -> Option<(&[u8], usize)> {
        let start = self.lexeme(place).filter(|_| place < Entry::LINE_ENDS)?.start;
        self.tape.text_around(start)
    }

    fn joins(&mut self, left: &[u8], right: &[u8], blank: &[u8]) -> bool {
        let are_words =
            [left.last(), right.first()].iter().all(|it| it.is_some_and(u8::is_ascii_alphanumeric));
        are_words
            || self.tape.reader.module.control().is_some_and(|it| it.joins(left, right, blank))
    }

    fn horizon(&self) -> usize {
        /// Enough for the head of a function.
        const FEW: usize = 24;
        let ahead = self.tape.count().saturating_sub(self.tape.next.index);
        match self.tape.reader.module.read_ahead() {
            ReadAhead::MayBlock => ahead,
            ReadAhead::LosesFeedback if self.tape.forks.is_none() => ahead.clamp(FEW, WINDOW),
            _ if self.tape.keeps_all() => usize::MAX,
            _ => WINDOW,
        }
    }

    fn take_steps(&mut self) -> usize {
        self.tape.forks.as_mut().map_or(0, |forks| core::mem::take(&mut forks.steps))
    }
}

fn staged(seen: &Seen) -> Staged {
    if seen.is_made { Staged::Made(seen.kind) } else { Staged::Itself }
}
