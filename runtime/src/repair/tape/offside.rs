//! `%offside` as a stage after the tape, which can be run again for any edits.
//!
//! On sound text it gives what the scanner would. But it hears of edits: after an inserted `)`, line ends count again, and
//! the block of a deleted indent ends without a dedent.

use crate::simulator::{Complaint, Stage};
use alloc::vec::Vec;
use anoa_core::internal::{END, Indentation};
use anoa_core::v1::Role;

#[derive(Clone, Copy, Default)]
struct Block {
    below: u32,
    indentation: Indentation,
    trust: Trust,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Trust {
    #[default]
    Sound,
    /// Its first line has a slip, so a later one may be indented less.
    Doubtful,
    /// The next line that is within it says how far it is indented.
    Unknown,
    /// The parser does not have it open.
    Silent,
}

/// What comes of a lexeme.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Staged {
    Itself,
    Swallowed,
    /// A token of this kind goes ahead of it.
    Made(usize),
}

pub struct Offside {
    pub newline: usize,
    pub indent: usize,
    pub dedent: usize,
    pub fault: usize,
    /// By kind.
    pub roles: Vec<Role>,
    /// Each [`Stage`] names one. The first is the margin.
    blocks: Vec<Block>,
}

impl Offside {
    pub fn new([newline, indent, dedent, fault]: [usize; 4], roles: Vec<Role>) -> Self {
        Self { newline, indent, dedent, fault, roles, blocks: Vec::from([Block::default()]) }
    }

    /// `line` is the indentation of the line that the lexeme starts.
    pub fn peek(&mut self, stage: &mut Stage, kind: usize, line: Option<Indentation>) -> Staged {
        stage.has_ended = kind == END;
        if kind == END && stage.brackets == 0 && stage.block > 0 {
            self.align(stage, Indentation::default());
        } else if let Some(line) = line.filter(|_| !stage.is_aligned && !stage.line_counts) {
            self.align(stage, line);
        }
        if stage.complaint.is_some() {
            Staged::Made(self.fault)
        } else if stage.indents {
            Staged::Made(self.indent)
        } else if stage.dedents > 0 {
            Staged::Made(self.dedent)
        } else if kind == self.newline && (stage.brackets > 0 || !stage.line_counts) {
            stage.is_aligned = false;
            Staged::Swallowed
        } else {
            Staged::Itself
        }
    }

    /// How many tokens of which kind would go ahead of the first of such a `line`.
    pub fn ahead(&mut self, mut stage: Stage, line: Option<Indentation>) -> (usize, usize) {
        self.peek(&mut stage, self.fault, line);
        if stage.indents { (1, self.indent) } else { (stage.dedents.into(), self.dedent) }
    }

    fn align(&mut self, stage: &mut Stage, line: Indentation) {
        (stage.is_aligned, stage.has_opened, stage.is_made_up) = (true, false, false);
        let (mut half_left, dedents) = (None, stage.dedents);
        while let Block { below, indentation, trust } = self.top(*stage)
            && stage.block > 0
        {
            let is_less = line.wide < indentation.wide;
            let is_within = line.wide > self.blocks[below as usize].indentation.wide;
            if is_within && (trust == Trust::Unknown || (trust == Trust::Doubtful && is_less)) {
                stage.block = below;
                return self.open(stage, line, Trust::Sound);
            } else if !is_less {
                break;
            }
            half_left = (trust != Trust::Silent).then_some(indentation.wide);
            stage.dedents = stage.dedents.saturating_add(half_left.is_some().into());
            stage.block = below;
        }
        let outer = self.top(*stage).indentation;
        let step = line.wide - outer.wide;
        if step > 0 && stage.dedents > dedents {
            stage.complaint = Some(Complaint::Misaligned);
            // By less than a usual step it has only slipped, and belongs to the nearer block. Else a head has been lost.
            let usual = usize::from(stage.step).clamp(1, 4);
            let trust = match half_left.map(|inner| inner - line.wide) {
                Some(short) if short < step && short < usual => Trust::Unknown,
                Some(_) if step >= usual => Trust::Sound,
                _ => Trust::Silent,
            };
            stage.dedents -= u16::from(trust != Trust::Silent);
            return self.open(stage, line, trust);
        } else if step > 0 {
            (stage.indents, stage.has_opened) = (true, true);
            self.open(stage, line, Trust::Sound);
        }
        stage.complaint = line.depends_on_tabs(outer).then_some(Complaint::DependsOnTabs);
    }

    /// The parser takes a token that [`Self::peek`] has given.
    pub fn keep(&mut self, stage: &mut Stage, staged: Staged, kind: usize) {
        match staged {
            Staged::Made(_) if kind == self.fault => stage.complaint = None,
            Staged::Made(_) if kind == self.dedent => stage.dedents -= 1,
            Staged::Made(_) => {
                stage.indents = false;
                self.note_step(stage);
            }
            _ if kind == self.newline => (stage.line_counts, stage.is_aligned) = (false, false),
            _ => {
                stage.line_counts = true;
                match self.roles.get(kind) {
                    Some(Role::Open) => stage.brackets = stage.brackets.saturating_add(1),
                    Some(Role::Close) => stage.brackets = stage.brackets.saturating_sub(1),
                    _ => {}
                }
            }
        }
    }

    pub fn delete(&mut self, stage: &mut Stage, staged: Staged, kind: usize) {
        match staged {
            Staged::Made(_) if kind == self.fault => stage.complaint = None,
            Staged::Made(_) if kind == self.dedent => {
                stage.dedents -= 1;
                if !stage.has_ended {
                    self.open_unknown(stage);
                }
            }
            Staged::Made(_) => {
                stage.indents = false;
                self.distrust(stage, Trust::Silent);
            }
            _ => self.doubt(stage),
        }
    }

    pub fn insert(&mut self, stage: &mut Stage, kind: usize) {
        stage.is_made_up &= kind != self.dedent;
        if kind == self.indent {
            stage.is_made_up = true;
            self.open_unknown(stage);
        } else if kind != self.dedent {
            self.doubt(stage);
            self.keep(stage, Staged::Itself, kind);
        } else if self.top(*stage).trust == Trust::Unknown {
            stage.block = self.top(*stage).below;
        } else if stage.dedents > 0 {
            stage.dedents -= 1;
        } else {
            let indentation = self.top(*stage).indentation;
            while self.top(*stage).trust == Trust::Silent {
                stage.block = self.top(*stage).below;
            }
            stage.block = self.top(*stage).below;
            self.open(stage, indentation, Trust::Silent);
        }
    }

    /// For the blocks that the scanner has open when it is handed over.
    pub fn reopen(&mut self, stage: &mut Stage, indentation: Indentation) {
        self.open(stage, indentation, Trust::Sound);
        self.note_step(stage);
    }

    fn note_step(&self, stage: &mut Stage) {
        let Block { below, indentation, .. } = self.top(*stage);
        let step =
            indentation.wide.saturating_sub(self.blocks[below as usize].indentation.wide).min(255)
                as u8;
        stage.step = if stage.step == 0 { step } else { stage.step.min(step) };
    }

    fn top(&self, stage: Stage) -> Block {
        self.blocks[stage.block as usize]
    }

    fn open(&mut self, stage: &mut Stage, indentation: Indentation, trust: Trust) {
        self.blocks.push(Block { below: stage.block, indentation, trust });
        stage.block = self.blocks.len() as u32 - 1;
    }

    fn open_unknown(&mut self, stage: &mut Stage) {
        let Indentation { wide, narrow } = self.top(*stage).indentation;
        self.open(stage, Indentation { wide: wide + 1, narrow: narrow + 1 }, Trust::Unknown);
    }

    fn doubt(&mut self, stage: &mut Stage) {
        if stage.has_opened && stage.is_aligned {
            self.distrust(stage, Trust::Doubtful);
        }
    }

    fn distrust(&mut self, stage: &mut Stage, trust: Trust) {
        let block = self.top(*stage);
        if core::mem::take(&mut stage.has_opened) || trust == Trust::Silent {
            stage.block = block.below;
            self.open(stage, block.indentation, trust);
        }
    }

    /// That of the innermost block that the parser has open.
    pub fn indentation(&self, mut stage: Stage) -> Indentation {
        while self.top(stage).trust == Trust::Silent {
            stage.block = self.top(stage).below;
        }
        self.top(stage).indentation
    }

    pub fn is_same(&self, mut one: Stage, mut other: Stage) -> bool {
        while one.block != other.block && one.block > 0 && other.block > 0 {
            let (a, b) = (self.top(one), self.top(other));
            if (a.indentation, a.trust) != (b.indentation, b.trust) {
                return false;
            }
            (one.block, other.block) = (a.below, b.below);
        }
        Stage { step: other.step, has_opened: other.has_opened, ..one } == other
    }

    /// Forgets the blocks that were made after this one.
    pub fn forget_after(&mut self, block: u32) {
        self.blocks.truncate(block as usize + 1);
    }

    pub fn last_block(&self) -> u32 {
        self.blocks.len() as u32 - 1
    }
}
