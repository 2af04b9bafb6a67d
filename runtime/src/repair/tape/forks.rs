//! Has a scanner read on as an edit would leave it.
//!
//! After `a = [1`, a scanner of TOML takes `b` on the next line for no token. Once it has *heard* an inserted `]`, by scanning
//! that text, it is a key. After a deleted token, the scanner has the start conditions that it had before it.
//!
//! While a plan is made, each state of the scanner that is reached is a *fork*, and is scanned from only once for the same
//! answers. The tape stays as it is. The state at one of its lexemes is found by scanning again from an *anchor*.

use super::reader::{Extras, Reader};
use super::{Lexeme, Tape};
use crate::simulator::Spot;
use alloc::boxed::Box;
use alloc::vec::Vec;
use anoa_core::internal::{Checkpoint, Control, END, Mark, NumberMap, Question};

/// The slots of `%field`s. Anchors have the even ones from 2 on, and forks the odd ones.
const FIRST_SLOT: usize = 2;
/// How many lexemes are read in the hope that the scanner then holds none.
const LONGEST_QUEUE: usize = 64;
/// What scanning one lexeme, or hearing one, counts for.
const STEPS_PER_SCAN: usize = 20;

/// A number for a lexeme, the lexeme and the next index, unless it cannot be read; or a question that has to be answered first.
pub type Found<M> = Result<Option<(usize, Lexeme<M>, usize)>, Question>;

/// The scanner before a lexeme of the tape, and how many answers it had been given by then.
struct Anchor {
    index: usize,
    answers: usize,
    state: Checkpoint,
    slot: usize,
}

/// What a tape asks of its forks. It goes through these, so that rustc compiles them only for a scanner that can be rewound.
#[derive(Clone, Copy)]
pub struct Calls<M: Mark> {
    pub scan: fn(&mut Tape<M>, usize, u32) -> Option<Found<M>>,
    pub after_insertion: fn(&mut Tape<M>, usize, usize) -> Option<usize>,
    pub after_deletion: fn(&mut Tape<M>, usize, usize) -> Option<usize>,
    pub end: fn(&mut Tape<M>),
    pub hear_insertion: fn(&mut Tape<M>, usize),
    pub hear_deletion: fn(&mut Tape<M>, usize),
    pub begin_at_error: fn(&mut Tape<M>, Box<Forks<M>>),
}

pub struct Forks<M: Mark> {
    pub calls: Calls<M>,
    /// In order.
    anchors: Vec<Anchor>,
    free_slots: Vec<usize>,
    pub answers: Vec<bool>,
    /// Whether the scanner has left the end of the tape, where the last anchor then is.
    is_away: bool,
    /// `None` for one that holds a token. What it gives is known from the start.
    states: Vec<Option<Checkpoint>>,
    outcomes: Vec<Result<(Lexeme<M>, usize), Question>>,
    /// Forks and outcomes, by a [`Key`] and two numbers.
    known: NumberMap,
    pub steps: usize,
}

enum Key {
    /// An index of the tape.
    Lexeme,
    /// An offset and a condition.
    State,
    /// A fork and answers.
    Outcome,
    /// A fork and a kind.
    Insertion,
}

impl<M: Mark> Forks<M> {
    /// For a scanner before its first token. `None` if it may not be rewound.
    pub fn new(control: &mut dyn Control) -> Option<Box<Self>> {
        let anchors = Vec::from([Anchor {
            index: 0,
            answers: 0,
            state: control.checkpoint(FIRST_SLOT)?,
            slot: FIRST_SLOT,
        }]);
        let calls = Calls {
            scan: |tape, index, answers| tape.scan_fork(index, answers),
            after_insertion: |tape, index, kind| tape.fork_after_insertion(index, kind),
            after_deletion: |tape, before, after| tape.fork_after_deletion(before, after),
            end: |tape| tape.end_forks(),
            hear_insertion: |tape, kind| tape.hear_insertion(kind),
            hear_deletion: |tape, index| tape.hear_deletion(index),
            begin_at_error: |tape, forks| tape.fork_from(forks),
        };
        let (free_slots, answers, is_away, states, outcomes, known, steps) = Default::default();
        Some(Box::new(Self {
            calls,
            anchors,
            free_slots,
            answers,
            is_away,
            states,
            outcomes,
            known,
            steps,
        }))
    }

    pub fn lexeme(&self, outcome: usize) -> Option<Lexeme<M>> {
        Some(self.outcomes.get(outcome)?.ok()?.0)
    }

    /// Adds an anchor where the scanner is, as the one with this number.
    fn add_anchor(
        &mut self,
        number: usize,
        [index, answers]: [usize; 2],
        reader: &mut Reader<M>,
    ) -> Option<()> {
        let slot = self.free_slots.last().copied().unwrap_or(FIRST_SLOT + 2 * self.anchors.len());
        self.anchors
            .insert(number, Anchor { index, answers, state: reader.checkpoint(slot)?, slot });
        self.free_slots.pop();
        Some(())
    }

    fn drop_anchors(&mut self, numbers: core::ops::Range<usize>) {
        self.anchors.drain(numbers).for_each(|anchor| self.free_slots.push(anchor.slot));
    }

    /// The number of an anchor at this `index`. On the way there it leaves one at each `stride` lexemes.
    fn anchor_at(
        &mut self,
        index: usize,
        stride: usize,
        reader: &mut Reader<M>,
        spare: usize,
    ) -> Option<usize> {
        let mut number = self.anchors.partition_point(|it| it.index <= index).checked_sub(1)?;
        let Anchor { index: from, mut answers, ref state, .. } = self.anchors[number];
        reader.rewind(state);
        for passed in from + 1..=index {
            self.scan_again(&mut answers, reader, spare);
            if (passed == index || passed % stride == 0)
                && self.add_anchor(number + 1, [passed, answers], reader).is_some()
            {
                number += 1;
            }
        }
        (self.anchors[number].index == index).then_some(number)
    }

    /// `spare` is an index that no lexeme has.
    fn scan_again(&self, answers: &mut usize, reader: &mut Reader<M>, spare: usize) -> Lexeme<M> {
        let (lexeme, _) = reader.next(spare, &mut Extras::default(), &mut |_| {
            *answers += 1;
            self.answers.get(*answers - 1) != Some(&false)
        });
        reader.module.drop_values(spare as u32);
        lexeme
    }

    /// The fork for where the scanner is. While it holds tokens, they are read at once.
    fn here(&mut self, reader: &mut Reader<M>, spare: usize, depth: usize) -> usize {
        let number = self.states.len();
        let state = reader.checkpoint(2 * number + 1);
        if let Some(state) = &state {
            let key = [
                state.offset,
                Key::State as usize,
                state.modes.condition.number() + (state.modes.stack.len() << 16),
            ];
            match self.known.get(key).filter(|&known| self.states[known].as_ref() == Some(state)) {
                Some(known) => return known,
                None => _ = self.known.insert(key, number),
            }
        }
        self.states.push(state);
        if self.states[number].is_none() && depth < LONGEST_QUEUE {
            let (lexeme, _) = reader.next(spare, &mut Extras::default(), &mut |_| true);
            let next = self.here(reader, spare, depth + 1);
            self.add_outcome(number, 1, Ok((lexeme, next)));
        }
        number
    }

    fn add_outcome(
        &mut self,
        fork: usize,
        answers: u32,
        outcome: Result<(Lexeme<M>, usize), Question>,
    ) -> usize {
        self.known.insert([fork, Key::Outcome as usize, answers as usize], self.outcomes.len());
        self.outcomes.push(outcome);
        self.steps += STEPS_PER_SCAN;
        self.outcomes.len() - 1
    }
}

/// Leaves the scanner as it is after hearing a token at the state `from`. Says whether it has taken the text for that token.
fn hear<M: Mark>(
    reader: &mut Reader<M>,
    from: &Checkpoint,
    kind: usize,
    text: &'static str,
) -> bool {
    reader.rewind(from);
    let is_heard = !text.is_empty() && reader.module.hear(kind, text);
    let modes =
        is_heard.then(|| reader.checkpoint(Reader::<M>::BRIEF_SLOT)).flatten().map(|it| it.modes);
    let is_heard = modes.is_some();
    reader.rewind(&Checkpoint::with_modes(from, modes.as_ref().unwrap_or(&from.modes)));
    is_heard
}

impl<M: Mark> Tape<'_, M> {
    /// Lets the scanner leave the end of the tape, if it can come back there.
    fn leave_end(&mut self) -> Option<()> {
        while let Some(forks) = self.forks.as_mut().filter(|it| !it.is_away) {
            let here = [self.first + self.lexemes.len(), forks.answers.len()];
            if !self.keeps_all() {
                let forks = self.forks.as_mut()?;
                forks.drop_anchors(
                    0..forks.anchors.partition_point(|it| it.index <= self.first).saturating_sub(1),
                );
            }
            let forks = self.forks.as_mut()?;
            forks.is_away = forks.anchors.last().is_some_and(|it| it.index == here[0])
                || forks.add_anchor(forks.anchors.len(), here, &mut self.reader).is_some();
            if !forks.is_away {
                (here[0] < self.next.index + LONGEST_QUEUE && !self.has_ended()).then_some(())?;
                self.scan(&mut |_| true);
            }
        }
        self.forks.as_ref().map(|_| self.reader.mute(true))
    }

    /// Forgets the forks, and puts the scanner back at the end of the tape.
    fn end_forks(&mut self) {
        if let Some(forks) = self.forks.as_mut().filter(|it| it.is_away) {
            forks.anchors.last().into_iter().for_each(|end| self.reader.rewind(&end.state));
            self.reader.mute(false);
            (forks.is_away, forks.states, forks.outcomes, forks.known) = Default::default();
        }
    }

    /// Leaves the scanner before the lexeme `index`, and gives the number of the anchor there.
    fn go_to(&mut self, index: usize) -> Option<usize> {
        self.leave_end()?;
        let (stride, spare) = (if self.keeps_all() { 64 } else { usize::MAX }, self.count());
        self.forks.as_mut()?.anchor_at(index, stride, &mut self.reader, spare)
    }

    /// The fork for the index of a [`Spot`].
    fn fork(&mut self, index: usize) -> Option<usize> {
        let key = [index, Key::Lexeme as usize, 0];
        if index & Spot::FORK != 0 {
            return Some(index & !Spot::FORK);
        } else if let Some(known) = self.forks.as_ref()?.known.get(key) {
            return known.checked_sub(1);
        }
        let (found, spare) = (self.go_to(index), self.count());
        let forks = self.forks.as_mut()?;
        let fork = found.map(|_| forks.here(&mut self.reader, spare, 0));
        if forks.is_away {
            forks.known.insert(key, fork.map_or(0, |it| it + 1));
        }
        fork
    }

    /// What the scanner gives at an index that is not on the tape, with the number of that outcome. `None` if it cannot be forked.
    fn scan_fork(&mut self, index: usize, answers: u32) -> Option<Found<M>> {
        let (fork, spare) = (self.fork(index)?, self.count());
        let (forks, reader) = (self.forks.as_mut()?, &mut self.reader);
        let number = match (
            forks.known.get([fork, Key::Outcome as usize, answers as usize]),
            &forks.states[fork],
        ) {
            (Some(known), _) => known,
            (None, None) if answers > 1 => return self.scan_fork(index, 1),
            (None, None) => return Some(Ok(None)),
            (None, Some(state)) => {
                reader.rewind(state);
                let (mut left, mut open) = (answers.ilog2(), None);
                let (lexeme, _) = reader.next(spare, &mut Extras::default(), &mut |question| {
                    // Past thirty questions for one token, all answers are yes.
                    let Some(next) = left.checked_sub(1) else {
                        open = open.or((answers.ilog2() < 30).then_some(question));
                        return true;
                    };
                    left = next;
                    answers >> next & 1 == 1
                });
                let outcome = open.map_or_else(|| Ok((lexeme, forks.here(reader, spare, 0))), Err);
                reader.module.drop_values(spare as u32);
                forks.add_outcome(fork, answers, outcome)
            }
        };
        Some(forks.outcomes[number].map(|(lexeme, next)| Some((number, lexeme, Spot::FORK | next))))
    }

    /// The index at which scanning goes on after an insertion.
    fn fork_after_insertion(&mut self, index: usize, kind: usize) -> Option<usize> {
        let (fork, spare, text) = (self.fork(index)?, self.count(), self.example(kind));
        let (forks, key) = (self.forks.as_mut()?, [fork, Key::Insertion as usize, kind]);
        let next = forks.known.get(key).or_else(|| {
            let is_heard = hear(&mut self.reader, forks.states[fork].as_ref()?, kind, text);
            let next = if is_heard { forks.here(&mut self.reader, spare, 0) } else { fork };
            forks.known.insert(key, next);
            forks.steps += STEPS_PER_SCAN;
            Some(next)
        });
        Some(Spot::FORK | next.unwrap_or(fork))
    }

    /// The same after the deletion of the lexeme between two indices.
    fn fork_after_deletion(&mut self, before: usize, after: usize) -> Option<usize> {
        let (after, before, spare) = (self.fork(after)?, self.fork(before), self.count());
        let forks = self.forks.as_mut()?;
        let Some((from, to)) =
            before.and_then(|it| forks.states[it].as_ref()).zip(forks.states[after].as_ref())
        else {
            return Some(Spot::FORK | after);
        };
        if from.modes == to.modes {
            return Some(Spot::FORK | after);
        }
        self.reader.rewind(&to.with_modes(&from.modes));
        Some(Spot::FORK | forks.here(&mut self.reader, spare, 0))
    }

    /// Tells the scanner itself of a token that is inserted before the next lexeme.
    fn hear_insertion(&mut self, kind: usize) {
        let text = self.example(kind);
        self.rescan_from(self.next.index, &mut |reader, state| _ = hear(reader, state, kind, text));
    }

    /// Tells it that the lexeme `index` is deleted.
    fn hear_deletion(&mut self, index: usize) {
        let before = self
            .go_to(index)
            .and_then(|it| Some(self.forks.as_ref()?.anchors[it].state.modes.clone()));
        self.rescan_from(index + 1, &mut |reader, state| {
            before.iter().for_each(|modes| reader.rewind(&state.with_modes(modes)))
        });
        // No plan starts within another.
        if let Some(forks) = &mut *self.forks
            && let [_, .., deleted, _] = &forks.anchors[..]
            && deleted.index == index
        {
            forks.drop_anchors(forks.anchors.len() - 2..forks.anchors.len() - 1);
        }
    }

    /// Cuts the tape before `index`, and has the scanner go on there as `change` leaves it.
    fn rescan_from(&mut self, index: usize, change: &mut dyn FnMut(&mut Reader<M>, &Checkpoint)) {
        if let (Some(number), Some(forks)) = (self.go_to(index), &mut *self.forks) {
            forks.drop_anchors(number + 1..forks.anchors.len());
            let anchor = &mut forks.anchors[number];
            forks.answers.truncate(anchor.answers);
            change(&mut self.reader, &anchor.state);
            self.reader.checkpoint(anchor.slot).into_iter().for_each(|state| anchor.state = state);
            self.truncate(index);
        }
        self.end_forks();
    }

    /// For a tape that starts at the error: finds the scanner's state there, from the one at the start of the input.
    fn fork_from(&mut self, mut forks: Box<Forks<M>>) {
        while self.reader.checkpoint(Reader::<M>::BRIEF_SLOT).is_none()
            && self.count() < LONGEST_QUEUE
            && !self.has_ended()
        {
            self.scan(&mut |_| {
                forks.answers.push(true);
                true
            });
        }
        let (count, reader) = (self.count(), &mut self.reader);
        let Some(last) = self.lexemes.back() else { return };
        if forks.add_anchor(1, [count, forks.answers.len()], reader).is_none() {
            return;
        }
        // Nobody has counted the lexemes before the error.
        reader.mute(true);
        let (mut total, mut answers) = (0_usize, 0);
        reader.rewind(&forks.anchors[0].state);
        let is_found = loop {
            let lexeme = forks.scan_again(&mut answers, reader, count);
            total += 1;
            let is_last = (lexeme.kind(), lexeme.span()) == (last.kind(), last.span())
                && reader.checkpoint(Reader::<M>::BRIEF_SLOT).is_some();
            if is_last || lexeme.kind() == END {
                break is_last;
            }
        };
        forks.anchors[1].index = usize::MAX;
        let first = total
            .checked_sub(count)
            .filter(|_| is_found)
            .and_then(|it| forks.anchor_at(it, usize::MAX, reader, count));
        forks.drop_anchors(0..first.unwrap_or(forks.anchors.len() - 1));
        forks
            .anchors
            .iter_mut()
            .for_each(|it| it.index = if it.index == usize::MAX { count } else { 0 });
        forks.is_away = true;
        *self.forks = Some(forks);
        self.end_forks();
    }
}
