//! The moves of a parser.

use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// With the lexeme's index on the tape.
    Shift(u32),
    /// With the kind of a token that `%offside` has made.
    Layout(u32),
    /// With its kind.
    Insert(u32),
    /// With how many tokens.
    Delete(u32),
    Reduce(u32),
}

/// They take four bytes each, since deep nesting has several for each byte of input.
#[derive(Default)]
pub struct Moves(Vec<u32>);

const SORT: u32 = 29;

impl Moves {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, step: Move) {
        if self.0.len() == self.0.capacity() {
            self.0.reserve_exact(self.0.len() / 4 + 64);
        }
        self.0.push(match step {
            Move::Shift(index) => index,
            Move::Layout(kind) => 4 << SORT | kind,
            Move::Insert(kind) => 5 << SORT | kind,
            Move::Delete(count) => 6 << SORT | count,
            Move::Reduce(code) => 7 << SORT | code,
        });
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Move> {
        let packed = *self.0.get(index)?;
        let value = packed % (1 << SORT);
        Some(match packed >> SORT {
            4 => Move::Layout(value),
            5 => Move::Insert(value),
            6 => Move::Delete(value),
            7 => Move::Reduce(value),
            _ => Move::Shift(packed),
        })
    }

    pub fn last(&self) -> Option<Move> {
        self.get(self.len().wrapping_sub(1))
    }

    pub fn pop(&mut self) -> Option<Move> {
        self.last().inspect(|_| _ = self.0.pop())
    }

    /// The index of the last lexeme that has been shifted.
    pub fn last_shifted(&self) -> Option<usize> {
        self.0.iter().rfind(|&&packed| packed >> SORT < 4).map(|&index| index as usize)
    }
}
