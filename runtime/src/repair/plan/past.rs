//! What a parse has done so far, for a planner that may go back.

use super::{Cursor, Edit, Move, Moves};
use crate::lean::{copied, count_while};
use crate::simulator::{MISFIT, Oddness, Simulator, Spot};
use alloc::vec::Vec;
use anoa_core::internal::{Entry, Step, Table};

/// The parser as it was when it asked for a token.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub cursor: Cursor,
    pub moves: usize,
    /// That of all lines so far.
    pub oddness: Oddness,
}

/// A run of tokens that the parser has taken as they are. It is a line of the input, or a part of one.
#[derive(Clone, Copy)]
pub struct Line {
    pub cursor: Cursor,
    pub position: usize,
    moves: u32,
    pub oddness: u32,
    pub len: u8,
    /// The indentation of its first token, and that token's kind unless `%offside` has made it.
    pub start: (Option<u32>, Option<u16>),
    pub starts_line: bool,
    /// Whether a repair follows it.
    pub is_cut: bool,
}

/// A repair that has been carried out.
struct Done {
    first_move: usize,
    position: usize,
    /// If they start at their error, so that they would serve again there.
    edits: Vec<Edit>,
}

/// It follows the moves only when there is an error to plan for, on stacks that it keeps for the next one.
pub struct Past {
    /// Those of the simulator, between two errors.
    pub entries: Vec<Entry>,
    /// As far as it has followed.
    pub head: Checkpoint,
    pub lines: Vec<Line>,
    /// The numbers of the lines that start where people would not have put them.
    pub misfits: Vec<usize>,
    repairs: Vec<Done>,
    /// How many edits of the last repair are still to be followed.
    pending: usize,
}

impl Line {
    const LONGEST: u8 = 40;

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            cursor: self.cursor,
            moves: self.moves as usize,
            oddness: self.oddness as usize,
        }
    }
}

impl Past {
    pub fn new() -> Self {
        let (entries, lines, misfits, repairs, pending) = Default::default();
        let head = Checkpoint { cursor: Cursor::new(0, Spot::default()), moves: 0, oddness: 0 };
        Self { entries, head, lines, misfits, repairs, pending }
    }

    /// Follows the `moves` to their end, but for reductions that a token has called for and not been shifted after.
    pub fn catch_up(&mut self, simulator: &mut Simulator, moves: &Moves) {
        let mut kept = simulator.entries.len();
        loop {
            settle(simulator, &mut self.head, moves, kept);
            if self.pending == 0 && self.begin_line(simulator) {
                kept = simulator.entries.len();
            }
            let mut next = self.head;
            let has_token =
                (next.moves..moves.len()).any(|at| !matches!(moves.get(at), Some(Move::Reduce(_))));
            let Some(step) = has_token.then(|| follow(simulator, &mut next, moves, kept)).flatten()
            else {
                break;
            };
            if next.oddness >= self.head.oddness + MISFIT {
                self.misfits.push(self.lines.len().saturating_sub(1));
            }
            let edits = if let Move::Delete(count) = step { count as usize } else { 1 };
            if let Some(line) = self.lines.last_mut().filter(|it| !it.is_cut) {
                line.is_cut = self.pending > 0 || matches!(step, Move::Delete(_) | Move::Insert(_));
                line.len += u8::from(!line.is_cut);
            }
            (self.head, self.pending) = (next, self.pending.saturating_sub(edits));
        }
        self.pending = 0;
    }

    /// Says whether the head is the start of a line.
    fn begin_line(&mut self, simulator: &mut Simulator) -> bool {
        let Checkpoint { cursor, moves, oddness } = self.head;
        let Some(seen) = simulator.look(&cursor) else { return false };
        let last = self.lines.last();
        if last.is_some_and(|it| it.moves as usize == moves && !it.is_cut) {
            return true;
        }
        let starts_line =
            seen.starts_line && last.is_none_or(|it| it.position < seen.position || it.is_cut);
        let is_new = starts_line || last.is_none_or(|it| it.is_cut || it.len == Line::LONGEST);
        let (moves, oddness, position) = (moves as u32, oddness as u32, seen.position);
        if is_new {
            self.lines.push(Line {
                cursor,
                position,
                moves,
                oddness,
                len: 0,
                start: (seen.indentation, (!seen.is_made).then_some(seen.kind as u16)),
                starts_line,
                is_cut: false,
            });
        }
        is_new
    }

    /// The checkpoint so many tokens into a line.
    pub fn within(
        &self,
        simulator: &mut Simulator,
        line: usize,
        tokens: usize,
        moves: &Moves,
    ) -> Checkpoint {
        let (mut checkpoint, kept) = (self.lines[line].checkpoint(), simulator.entries.len());
        for _ in 0..tokens {
            follow(simulator, &mut checkpoint, moves, kept);
            settle(simulator, &mut checkpoint, moves, kept);
        }
        checkpoint
    }

    /// The cursor of the line that starts at a position.
    pub fn line_at(&self, position: usize) -> Option<&Cursor> {
        let line = self
            .lines
            .get(count_while(self.lines.len(), &|at| self.lines[at].position < position))?;
        (line.position == position).then_some(&line.cursor)
    }

    /// The repair of an earlier error at a position.
    pub fn edits_at(&self, position: usize) -> Option<&[Edit]> {
        let done = self
            .repairs
            .get(count_while(self.repairs.len(), &|at| self.repairs[at].position < position))?;
        (done.position == position && !done.edits.is_empty()).then_some(&done.edits[..])
    }

    /// Gives back its memory. If another error comes, it follows all moves again.
    pub fn free(&mut self) {
        *self = Self { repairs: core::mem::take(&mut self.repairs), ..Self::new() };
    }

    pub fn repair_count(&self) -> usize {
        self.repairs.len()
    }

    /// Forgets all after a `checkpoint`. With a `line`, it lies so many tokens into that.
    pub fn return_to(&mut self, checkpoint: Checkpoint, line: Option<(usize, usize)>) {
        if let Some((line, len)) = line {
            self.lines.truncate(line + 1);
            self.misfits.truncate(count_while(self.misfits.len(), &|at| {
                self.misfits[at] < line + usize::from(len > 0)
            }));
            (self.lines[line].len, self.lines[line].is_cut) = (len as u8, false);
            self.repairs.truncate(count_while(self.repairs.len(), &|at| {
                self.repairs[at].first_move < checkpoint.moves
            }));
        }
        self.head = checkpoint;
    }

    /// Notes `edits` that start at the head. `is_at_error` says whether their error is there too.
    pub fn add_repair(&mut self, position: usize, edits: &[Edit], is_at_error: bool) {
        let known =
            if is_at_error && edits.len() <= super::WINDOW { copied(edits) } else { Vec::new() };
        self.repairs.push(Done { first_move: self.head.moves, position, edits: known });
        if let Some(line) = self.lines.last_mut() {
            line.is_cut = true;
        }
        self.pending = edits.len();
    }
}

/// Follows the reductions that need no lookahead. They belong to the token before.
fn settle(simulator: &mut Simulator, at: &mut Checkpoint, moves: &Moves, kept: usize) {
    while simulator.state(at.cursor.stack) < simulator.outline.eager
        && let Some(Move::Reduce(code)) = moves.get(at.moves)
    {
        let shape = simulator.table.shape(code as usize);
        (at.cursor.stack, at.moves) =
            (simulator.reduce(at.cursor.stack, shape, kept), at.moves + 1);
    }
}

/// Follows the moves up to the next one that is no reduction, and gives that.
fn follow(
    simulator: &mut Simulator,
    at: &mut Checkpoint,
    moves: &Moves,
    kept: usize,
) -> Option<Move> {
    let cursor = &mut at.cursor;
    loop {
        let (step, stack) = (moves.get(at.moves)?, cursor.stack);
        at.moves += 1;
        let (kind, start) = match step {
            Move::Reduce(code) => {
                let shape = simulator.table.shape(code as usize);
                cursor.stack = simulator.reduce(stack, shape, kept);
                continue;
            }
            Move::Delete(count) => {
                for _ in 0..count {
                    simulator.edit_next(cursor, Edit::Delete);
                }
                return Some(step);
            }
            Move::Insert(kind) => {
                let seen = simulator.look(cursor)?;
                (kind as usize, simulator.pass_insertion(cursor, kind as usize, &seen, stack))
            }
            Move::Shift(_) | Move::Layout(_) => {
                let seen = simulator.look(cursor)?;
                let (place, oddness) = simulator.pass(cursor, &seen, stack);
                at.oddness += oddness;
                (seen.kind, place)
            }
        };
        let state = match (simulator.step(stack, kind), simulator.outline.splits) {
            (Step::Shift(state), _) => state as u32,
            (Step::Split, Some(splits)) => splits.choices(simulator.state(stack), kind)[0],
            _ => unreachable!("the parser has shifted this"),
        };
        cursor.stack = simulator.push(Entry { below: stack, state, start });
        return Some(step);
    }
}
