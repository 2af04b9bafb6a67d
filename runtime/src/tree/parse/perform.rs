//! Makes a tree from the moves of a parser over a tape.

use crate::repair::{Move, Tape};
use crate::tree::Entry;
use crate::tree::builder::Builder;
use anoa_core::internal::{END, ERROR};
use anoa_core::v1::{Hints, Layout};

/// For a token without text. A dedent ends its block at once, so the comments before the next line are not the block's.
#[inline]
pub fn is_dedent(kind: usize, of_offside: Option<usize>, hints: &Hints) -> bool {
    Some(kind) == of_offside || hints.is_closer(kind)
}

pub fn perform(
    moves: &[Move],
    tape: &Tape<usize>,
    hints: &Hints,
    root: u16,
    builder: &mut Builder,
) {
    let mut leaves = Leaves { tape, next: 0, trivia: 0, covered: 0 };
    let (dedent, mut last_end) = (tape.module.layout_kind(Layout::Dedent), 0);
    for (index, &step) in moves.iter().enumerate() {
        match step {
            Move::Reduce(code) => builder.reduce(code as usize),
            Move::Insert(kind) => {
                let mut later = moves[index..].iter();
                let resume = (kind == ERROR as u32).then(|| {
                    later.find_map(
                        |it| if let Move::Shift(at) = *it { Some(at as usize) } else { None },
                    )
                });
                if let Some(resume) = resume.flatten().filter(|&it| it > leaves.next) {
                    leaves.discard(resume, true, builder);
                    last_end = leaves.covered;
                } else {
                    // What is missing stands just after the token before it.
                    builder.begin_symbol();
                    builder.leaf(kind as u16, last_end, last_end, Entry::MISSING);
                }
            }
            Move::Shift(at) => {
                let (at, lexeme) = (at as usize, tape.at(at as usize));
                if lexeme.kind == END as u32 {
                    builder.begin_symbol();
                    continue;
                }
                if lexeme.start == lexeme.end
                    && leaves.next == at
                    && at > 0
                    && is_dedent(lexeme.kind as usize, dedent, hints)
                {
                    builder.begin_symbol();
                    builder.leaf(lexeme.kind as u16, last_end, last_end, 0);
                } else {
                    leaves.discard(at, false, builder);
                    leaves.trivia_before(at, builder);
                    builder.begin_symbol();
                    last_end = leaves.add(at, builder);
                }
                leaves.next = at + 1;
            }
        }
    }
    builder.close(root, &mut |builder| {
        leaves.discard(tape.count(), false, builder);
        leaves.trivia_before(tape.count(), builder);
    });
}

/// The lexemes and trivia of a tape, in order.
struct Leaves<'t, 'a> {
    tape: &'t Tape<'a, usize>,
    /// The first of each that is not in the tree.
    next: usize,
    trivia: usize,
    /// The end of the last leaf. Of tokens that share their text, the first gets it.
    covered: u32,
}

impl Leaves<'_, '_> {
    /// Gives its end.
    fn leaf(&mut self, kind: u32, start: u32, end: u32, flags: u16, builder: &mut Builder) -> u32 {
        let start = start.max(self.covered);
        self.covered = end.max(start);
        builder.leaf(kind as u16, start, self.covered, flags);
        self.covered
    }

    fn add(&mut self, at: usize, builder: &mut Builder) -> u32 {
        let lexeme = self.tape.at(at);
        let kind =
            if lexeme.kind as usize == self.tape.fault_kind { ERROR as u32 } else { lexeme.kind };
        self.leaf(kind, lexeme.start as u32, lexeme.end as u32, 0, builder)
    }

    /// Gives their number.
    fn trivia_before(&mut self, at: usize, builder: &mut Builder) -> usize {
        let due =
            self.tape.trivia.get(self.trivia..self.tape.at(at).trivia as usize).unwrap_or_default();
        due.iter().for_each(|it| _ = self.leaf(it.kind, it.start, it.end, Entry::EXTRA, builder));
        self.trivia += due.len();
        due.len()
    }

    /// Puts the lexemes up to `resume`, which have been deleted, under an `error` node.
    fn discard(&mut self, resume: usize, is_symbol: bool, builder: &mut Builder) {
        let (mut leaves, tape) = (0, self.tape);
        for at in (self.next..resume).filter(|&at| tape.at(at).kind != END as u32) {
            let trivia = self.trivia_before(at, builder);
            leaves += 1 + if leaves > 0 { trivia } else { 0 };
            self.add(at, builder);
        }
        self.next = self.next.max(resume);
        if leaves > 0 || is_symbol {
            builder.discard(leaves, is_symbol);
        }
    }
}
