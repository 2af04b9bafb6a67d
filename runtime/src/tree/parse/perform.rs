//! Makes a tree from the moves of a parser over a tape.

use crate::repair::{Move, Moves, Tape};
use crate::tree::Entry;
use crate::tree::builder::Builder;
use anoa_core::internal::{END, ERROR};
use anoa_core::v1::{Hints, Layout};

/// For a token without text. A dedent ends its block at once, so the comments before the next line are not the block's.
#[inline]
pub fn is_dedent(kind: usize, of_offside: Option<usize>, hints: &Hints) -> bool {
    Some(kind) == of_offside || hints.is_closer(kind)
}

/// The tape is freed as soon as all of it is in the tree.
#[inline(never)]
pub fn perform(
    moves: &Moves,
    tape: &mut Tape<usize>,
    hints: &Hints,
    root: u16,
    builder: &mut Builder,
) {
    let (dedent, newline) = (
        tape.reader.module.layout_kind(Layout::Dedent),
        tape.offside.as_ref().map(|it| it.newline),
    );
    // Growing by steps would leave the allocator with holes.
    let count = |step| {
        if let Move::Reduce(code) = step {
            builder.makes_node(code as usize)
        } else {
            !matches!(step, Move::Shift(_))
        }
    };
    let made = (0..moves.len()).filter(|&at| moves.get(at).is_some_and(count)).count();
    builder.entries.reserve_exact(made + tape.count() + tape.extras.trivia().len() + 1);
    let mut leaves = Leaves { tape, newline, next: 0, trivia: 0, covered: 0, is_done: false };
    let (mut last_end, steps) = (0, |from| (from..).map_while(|at| moves.get(at)));
    // The next lexeme that is shifted.
    let shifted = |from| {
        steps(from).find_map(|it| if let Move::Shift(at) = it { Some(at as usize) } else { None })
    };
    for (index, step) in steps(0).enumerate() {
        match step {
            Move::Reduce(code) => builder.reduce(code as usize),
            Move::Delete(_) => {}
            Move::Insert(kind) => {
                let resume =
                    (kind == ERROR as u32 && !leaves.is_done).then(|| shifted(index)).flatten();
                if let Some(resume) =
                    resume.filter(|&it| (leaves.next..it).any(|at| leaves.is_leaf(at)))
                {
                    leaves.discard(resume, true, builder);
                    last_end = leaves.covered;
                } else {
                    // What is missing stands just after the token before it.
                    builder.begin_symbol();
                    builder.leaf(kind as u16, last_end, last_end, Entry::MISSING);
                }
            }
            Move::Layout(kind) => {
                if !is_dedent(kind as usize, dedent, hints) && !leaves.is_done {
                    let at = shifted(index).unwrap_or(leaves.next).max(leaves.next);
                    leaves.discard(at, false, builder);
                    leaves.trivia_before(at, builder);
                    last_end = leaves.covered.max(leaves.tape.at(at).start as u32);
                }
                builder.begin_symbol();
                builder.leaf(
                    kind as u16,
                    last_end.max(leaves.covered),
                    last_end.max(leaves.covered),
                    0,
                );
            }
            Move::Shift(at) if leaves.is_done || leaves.tape.at(at as usize).kind() == END => {
                builder.begin_symbol()
            }
            Move::Shift(at) => {
                let (at, lexeme) = (at as usize, leaves.tape.at(at as usize));
                if lexeme.start == lexeme.end()
                    && leaves.next == at
                    && at > 0
                    && is_dedent(lexeme.kind(), dedent, hints)
                {
                    builder.begin_symbol();
                    builder.leaf(lexeme.kind() as u16, last_end, last_end, 0);
                } else {
                    leaves.discard(at, false, builder);
                    leaves.trivia_before(at, builder);
                    builder.begin_symbol();
                    last_end = leaves.add(at, builder);
                }
                leaves.next = at + 1;
                leaves.free_if_done();
            }
        }
    }
    builder.close(root, &mut |builder| {
        if !leaves.is_done {
            leaves.discard(leaves.tape.count(), false, builder);
            leaves.trivia_before(leaves.tape.count(), builder);
        }
    });
}

/// The lexemes and trivia of a tape, in order.
struct Leaves<'t, 'a> {
    tape: &'t mut Tape<'a, usize>,
    /// That of `%offside`. One that the parser has not taken is skipped text.
    newline: Option<usize>,
    /// The first of each that is not in the tree.
    next: usize,
    trivia: usize,
    /// The end of the last leaf. Of tokens that share their text, the first gets it.
    covered: u32,
    is_done: bool,
}

impl Leaves<'_, '_> {
    fn free_if_done(&mut self) {
        self.is_done =
            self.tape.at(self.next).kind() == END && self.trivia == self.tape.extras.trivia().len();
        if self.is_done {
            self.tape.free();
        }
    }

    /// Whether a lexeme that the parser has not taken is in the tree.
    fn is_leaf(&self, at: usize) -> bool {
        let kind = self.tape.at(at).kind();
        kind != END && Some(kind) != self.newline
    }

    /// Gives its end.
    fn leaf(&mut self, kind: u32, start: u32, end: u32, flags: u16, builder: &mut Builder) -> u32 {
        let start = start.max(self.covered);
        self.covered = end.max(start);
        builder.leaf(kind as u16, start, self.covered, flags);
        self.covered
    }

    fn add(&mut self, at: usize, builder: &mut Builder) -> u32 {
        let lexeme = self.tape.at(at);
        let kind = if lexeme.kind() == self.tape.reader.fault_kind {
            ERROR as u32
        } else {
            lexeme.kind() as u32
        };
        self.leaf(kind, lexeme.start as u32, lexeme.end() as u32, 0, builder)
    }

    /// Gives their number.
    fn trivia_before(&mut self, at: usize, builder: &mut Builder) -> usize {
        let due =
            self.trivia..(self.tape.at(at).trivia as usize).min(self.tape.extras.trivia().len());
        for number in due.clone() {
            let trivia = self.tape.extras.trivia()[number];
            self.leaf(trivia.kind, trivia.start, trivia.end, Entry::EXTRA, builder);
        }
        self.trivia += due.len();
        due.len()
    }

    /// Puts the lexemes up to `resume`, which have been deleted, under an `error` node.
    fn discard(&mut self, resume: usize, is_symbol: bool, builder: &mut Builder) {
        let mut leaves = 0;
        for at in self.next..resume {
            if !self.is_leaf(at) {
                continue;
            }
            let trivia = self.trivia_before(at, builder);
            leaves += 1 + if leaves > 0 { trivia } else { 0 };
            self.add(at, builder);
        }
        self.next = self.next.max(resume);
        if leaves > 0 {
            builder.discard(leaves, is_symbol);
        }
    }
}
