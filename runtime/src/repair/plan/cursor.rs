//! A parse without actions that goes on token by token, and edit by edit.

use super::Edit;
use crate::simulator::{HANGING, MISFIT, Oddness, Seen, Simulator, Spot};
use alloc::vec::Vec;
use anoa_core::internal::{END, Entry, Question, StackId};

#[derive(Clone, Copy)]
pub struct Cursor {
    pub stack: StackId,
    /// One more than an index of [`Simulator::readings`], if a GLR parser would have further stacks.
    pub readings: u32,
    pub spot: Spot,
    /// Whether a token that has been inserted before the next one stands for the start of its line.
    pub has_line_start: bool,
    /// The indentation and the place of a line's first token, if it has been deleted.
    inherited: Option<(u32, u32)>,
    pub is_after_line_end: bool,
    /// The indentation of the last line, if that has gone on with a list.
    hanging: Option<u32>,
    /// Whether tokens have been inserted where `%offside` had an indent or a dedent to give.
    evades_layout: bool,
}

impl Cursor {
    pub fn new(stack: StackId, spot: Spot) -> Self {
        Self {
            stack,
            readings: 0,
            spot,
            has_line_start: false,
            inherited: None,
            is_after_line_end: false,
            hanging: None,
            evades_layout: false,
        }
    }
}

impl Simulator<'_> {
    /// The next token, with `yyexpects!` answered for the cursor's stack. `None` where the input cannot be read.
    pub fn look(&mut self, cursor: &Cursor) -> Option<Seen> {
        let mut answers = 1;
        loop {
            let tokens = self.base.tokens();
            let (outcome, steps) = (tokens.look(cursor.spot, answers), tokens.take_steps());
            self.steps += steps + 1;
            match outcome {
                Ok(seen) => return seen,
                Err(question) => {
                    answers = answers << 1 | u32::from(self.answer(cursor.stack, question))
                }
            }
        }
    }

    fn answer(
        &mut self,
        stack: StackId,
        Question { after: (count, layout), kind, .. }: Question,
    ) -> bool {
        self.briefly(|own| {
            let stack =
                (0..count).try_fold(stack, |stack, _| own.shift(stack, layout, Entry::INSERTED));
            stack.is_some_and(|stack| own.could_shift(stack, kind))
        })
    }

    /// Shifts a token on each of the cursor's stacks that can take it. `place` is given the first, after its reductions.
    pub fn advance(
        &mut self,
        cursor: &mut Cursor,
        kind: usize,
        place: &mut dyn FnMut(&mut Self, &mut Cursor, StackId) -> u32,
    ) -> Option<()> {
        const MOST_READINGS: usize = 8;
        if self.outline.splits.is_none() {
            let (below, state) = self.reduce_for(cursor.stack, kind)?;
            let place = place(self, cursor, below);
            cursor.stack = self.enter(below, state, place);
            return Some(());
        }
        let (mut ways, mut reading) = (Vec::new(), Some((cursor.stack, cursor.readings)));
        while let Some((stack, next)) = reading.filter(|_| ways.len() < MOST_READINGS) {
            self.reduce_each_way(stack, kind, MOST_READINGS, &mut ways);
            reading = next.checked_sub(1).map(|at| self.readings[at as usize]);
        }
        let (place, mut stacks) = (place(self, cursor, ways.first()?.0), Vec::new());
        for (below, state) in ways {
            let stack = self.enter(below, state, place);
            if !stacks.iter().any(|&other| self.is_same_stack(stack, other)) {
                stacks.push(stack);
            }
        }
        (cursor.stack, cursor.readings) = (stacks[0], 0);
        for &stack in stacks[1..].iter().rev() {
            self.readings.push((stack, cursor.readings));
            cursor.readings = self.readings.len() as u32;
        }
        Some(())
    }

    /// Shifts the token that is `seen`, and says how odd it is there. `None` at an error.
    #[inline(never)]
    pub fn keep(&mut self, cursor: &mut Cursor, seen: &Seen) -> Option<Oddness> {
        let mut oddness = 0;
        self.advance(cursor, seen.kind, &mut |own, cursor, below| {
            let place;
            (place, oddness) = own.pass(cursor, seen, below);
            place
        })?;
        Some(oddness)
    }

    /// Moves past a token that goes onto the stack `below`. Gives its place, and how odd it is there.
    pub fn pass(&mut self, cursor: &mut Cursor, seen: &Seen, below: StackId) -> (u32, Oddness) {
        cursor.spot = self.base.tokens().keep(seen);
        if seen.is_made {
            cursor.evades_layout = false;
            return (Entry::INSERTED, 0);
        }
        let (indentation, place) = line_start(cursor, seen).unzip();
        // A message may point at an opener.
        let place = place
            .filter(|_| cursor.inherited.take().is_some() && !self.is_opener(seen.kind))
            .unwrap_or(seen.place);
        let is_judged = !core::mem::take(&mut cursor.has_line_start) && !seen.is_aligned;
        cursor.is_after_line_end = seen.is_line_end;
        if seen.is_line_end {
            return (Entry::LINE_ENDS, 0);
        }
        let stage = seen.spot.stage;
        if ((core::mem::take(&mut cursor.evades_layout) && stage.brackets == 0) || stage.is_made_up)
            && seen.indentation.is_some()
        {
            return (seen.place, MISFIT);
        }
        let oddness =
            indentation.filter(|_| is_judged).map_or(0, |it| self.oddness(below, seen.kind, it));
        if indentation.is_none() {
            return (place, 0);
        }
        // Lines that hang together count once.
        let before =
            core::mem::replace(&mut cursor.hanging, indentation.filter(|_| oddness == HANGING));
        (place, if before.is_some() && before == cursor.hanging { 0 } else { oddness })
    }

    #[inline(never)]
    pub fn delete(&mut self, cursor: &mut Cursor, seen: &Seen) {
        cursor.spot = self.base.tokens().delete(seen);
        (cursor.inherited, cursor.has_line_start) = (line_start(cursor, seen), false);
    }

    /// Inserts a token before the one that is `seen`.
    pub fn insert(&mut self, cursor: &mut Cursor, kind: usize, seen: &Seen) -> Option<()> {
        self.advance(cursor, kind, &mut |own, cursor, below| {
            own.pass_insertion(cursor, kind, seen, below)
        })
    }

    /// Gives the place of a token that is inserted onto the stack `below`. It may stand for the start of the next one's line.
    pub fn pass_insertion(
        &mut self,
        cursor: &mut Cursor,
        kind: usize,
        seen: &Seen,
        below: StackId,
    ) -> u32 {
        cursor.evades_layout |= seen.is_made && !cursor.spot.stage.is_aligned && seen.kind != END;
        cursor.spot = self.base.tokens().insert(cursor.spot, kind);
        let line = line_start(cursor, seen)
            .filter(|_| !self.is_closer(kind) && !seen.is_made && self.starts_item(below));
        let line = line.filter(|&(indentation, _)| self.oddness(below, kind, indentation) < MISFIT);
        cursor.has_line_start |= line.is_some();
        if self.ends_line(kind) {
            Entry::LINE_ENDS
        } else {
            line.map_or(Entry::INSERTED, |it| it.1)
        }
    }

    /// Makes one edit. Says how odd a token is that it has kept.
    #[inline(never)]
    pub fn edit(&mut self, cursor: &mut Cursor, edit: Edit, seen: &Seen) -> Option<Oddness> {
        match edit {
            Edit::Keep => return self.keep(cursor, seen),
            Edit::Delete => (seen.kind != END).then(|| self.delete(cursor, seen))?,
            Edit::Insert(kind) => self.insert(cursor, kind.into(), seen)?,
        }
        Some(0)
    }

    /// As [`Self::edit`], at the next token.
    #[inline(never)]
    pub fn edit_next(&mut self, cursor: &mut Cursor, edit: Edit) -> Option<Oddness> {
        let seen = self.look(cursor)?;
        self.edit(cursor, edit, &seen)
    }

    /// Whether all will go alike from two cursors at the same position.
    pub fn have_met(&mut self, one: &Cursor, other: &Cursor) -> bool {
        (one.readings, one.has_line_start, one.inherited)
            == (other.readings, other.has_line_start, other.inherited)
            && self.is_same_stack(one.stack, other.stack)
            && self.base.tokens().is_same(one.spot.stage, other.spot.stage)
    }

    /// The token's text, if it is to be had.
    #[inline(never)]
    pub fn text(&mut self, seen: &Seen) -> &[u8] {
        let around = self.base.tokens().text_around(seen.place);
        around.and_then(|(text, at)| text.get(at..at + seen.span.range().len())).unwrap_or_default()
    }

    /// Whether a line ends or starts just before the token.
    pub fn is_between_lines(&self, seen: &Seen) -> bool {
        seen.starts_line
            || seen.indentation.is_some()
            || seen.kind == END
            || seen.span.range().is_empty()
            || seen.is_line_end
    }

    /// Whether tokens of this kind are line ends.
    pub fn ends_line(&self, kind: usize) -> bool {
        self.outline.hints.examples.get(kind).is_some_and(|it| it.starts_with('\n'))
    }

    pub fn is_fault(&self, seen: &Seen) -> bool {
        seen.kind == self.outline.names.len()
    }
}

fn line_start(cursor: &Cursor, seen: &Seen) -> Option<(u32, u32)> {
    seen.indentation.map(|it| (it, seen.place)).or(cursor.inherited)
}
