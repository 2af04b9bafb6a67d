//! The tokens after a parser's stack, as plain data. What comes next can depend on the edits that were made before.

use anoa_core::Span;

/// A place between two tokens, with all that decides what follows it.
#[derive(Clone, Copy, Default)]
pub struct Spot {
    /// That of the next lexeme on the tape, or [`Self::FORK`] with the number of a state of the scanner.
    pub index: usize,
    pub stage: Stage,
}

impl Spot {
    pub const FORK: usize = 1 << (usize::BITS - 1);
}

/// What `%offside` has open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stage {
    /// The number of the innermost block, or 0.
    pub block: u32,
    pub brackets: u32,
    /// What is due before the next lexeme, in this order.
    pub complaint: Option<Complaint>,
    pub indents: bool,
    pub dedents: u16,
    /// Whether the line has had a token, and whether its blocks have been opened or closed.
    pub line_counts: bool,
    pub is_aligned: bool,
    /// Whether the innermost block starts with this line.
    pub has_opened: bool,
    /// Whether a repair has opened it, where the line is not indented.
    pub is_made_up: bool,
    /// Whether only the end of the input follows.
    pub has_ended: bool,
    /// The least by which a block has been indented, or 0.
    pub step: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Complaint {
    Misaligned,
    DependsOnTabs,
}

/// The token at a spot.
#[derive(Clone, Copy)]
pub struct Seen {
    pub kind: usize,
    /// For the entry of its symbol.
    pub place: u32,
    /// It ascends along the input, and is the same for the same text after any edits.
    pub position: usize,
    pub span: Span,
    pub source: Option<usize>,
    /// If its lexeme is the first thing on its line.
    pub indentation: Option<u32>,
    /// Whether it is the first token there, with those of `%offside`.
    pub starts_line: bool,
    pub is_line_end: bool,
    /// Whether `%offside` has made it. It then has no text, and stands before its lexeme.
    pub is_made: bool,
    /// Whether `%offside` goes by its line's indentation, so that the grammar judges that.
    pub is_aligned: bool,
    /// Whether it is a scanner's error with words of its own.
    pub is_own_error: bool,
    /// The spot of its lexeme, and the index after that.
    pub spot: Spot,
    pub next: usize,
}
