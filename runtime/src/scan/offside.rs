//! `%offside`: turns line ends and indentation into tokens, by Python's rules.
//!
//! A *logical line* runs up to a line-end token. It may lie on several physical lines, through a
//! backslash or a long comment, and has the indentation of the first.

use super::{Condition, Core, Input, Rules};
use crate::position::Indentation;
use crate::source::{END, FAULT, Fault, Next};
use alloc::vec::Vec;
use core::mem;

/// What a token means for the layout.
#[derive(Clone, Copy)]
pub enum Role {
    Newline,
    Open,
    Close,
    /// A token that the parser does not see. As with skipped text, a line of only that does not count.
    Trivia,
    Other,
}

#[derive(Clone, Copy)]
pub enum Layout {
    Newline,
    Indent,
    Dedent,
}

pub struct Offside<Token> {
    /// The indentation of each open block.
    blocks: Vec<Indentation>,
    open_brackets: usize,
    /// Whether the logical line has had a token or a fault, so that its end counts.
    line_counts: bool,
    /// Whether blocks have been opened or closed for it.
    is_aligned: bool,
    line_start: Option<LineStart>,
    /// The first thing on a line, while what its indentation calls for goes ahead of it.
    held: Option<Result<Token, Fault>>,
    due: (Layout, usize),
    /// Whether the last token was made up at the end of the input, where another line could follow.
    pub stands_for_end: bool,
}

/// Where a logical line has begun, which may be with text that is skipped.
#[derive(Clone, Copy)]
struct LineStart {
    indentation: Indentation,
    condition: Condition,
    /// Whether the last match was a backslash and a line end.
    is_continued: bool,
}

impl<Token> Offside<Token> {
    #[inline]
    pub fn new() -> Self {
        Self {
            blocks: Vec::new(),
            open_brackets: 0,
            line_counts: false,
            is_aligned: false,
            line_start: None,
            held: None,
            due: (Layout::Dedent, 0),
            stands_for_end: false,
        }
    }

    /// Whether the last token was an indent or a dedent, which has no text.
    #[inline]
    pub fn is_between_tokens(&self) -> bool {
        self.held.is_some()
    }

    /// The tokens that a line calls for. A misaligned one takes the place of the block that it has
    /// half left.
    fn due_for(&self, line: Indentation) -> (Layout, usize) {
        let kept = self.blocks.partition_point(|block| block.wide <= line.wide);
        let opens = line.wide > self.blocks[..kept].last().map_or(0, |block| block.wide);
        match (self.blocks.len() - kept).checked_sub(opens.into()) {
            Some(closed) => (Layout::Dedent, closed),
            None => (Layout::Indent, 1),
        }
    }

    /// Opens or closes blocks for a line.
    fn align(&mut self, line: Indentation) -> Result<(), &'static str> {
        self.due = self.due_for(line);
        let open = self.blocks.len();
        while self.blocks.pop_if(|block| block.wide > line.wide).is_some() {}
        let block = self.blocks.last().copied().unwrap_or_default();
        if line.wide > block.wide {
            self.blocks.push(line);
            if self.blocks.len() <= open {
                return Err("this line's indentation matches no open block");
            }
        }
        if line.wide.cmp(&block.wide) != line.narrow.cmp(&block.narrow) {
            return Err("this line's indentation depends on how wide a tab is");
        }
        Ok(())
    }

    /// Says whether the line that ends has counted.
    fn end_line(&mut self) -> bool {
        (self.is_aligned, self.line_start) = (false, None);
        mem::take(&mut self.line_counts)
    }
}

impl<I: Input, Token> Core<I, Token> {
    /// Called for each match, before its action.
    #[inline]
    pub(super) fn find_line_start(&mut self) {
        if !self.offside.is_aligned {
            self.note_line_start();
        }
    }

    /// The match begins a new logical line if it is the first thing on its physical line. Skipped
    /// text before it holds the old one open only by a backslash, or by a start condition of its own.
    fn note_line_start(&mut self) {
        let (text, condition) = (self.reading.matched(), self.condition);
        let visible = text.trim_ascii_start();
        if visible.is_empty() {
            return;
        }
        let here = self.reading.position(self.reading.end - visible.len());
        let earlier = self.offside.line_start.filter(|earlier| {
            here.is_past_indentation || earlier.is_continued || earlier.condition != condition
        });
        let is_continued = visible.len() > 1 && visible.trim_ascii_end() == b"\\";
        let own = LineStart { indentation: here.indentation, condition, is_continued };
        self.offside.line_start = Some(LineStart { is_continued, ..earlier.unwrap_or(own) });
    }

    fn line_indentation(&self) -> Indentation {
        match self.offside.line_start {
            Some(line_start) => line_start.indentation,
            None => self.reading.position(self.reading.start).indentation,
        }
    }

    /// The tokens that would go ahead of one made from the current match.
    pub(super) fn layout_ahead(&self) -> (Layout, usize) {
        match self.offside.is_aligned {
            true => (Layout::Dedent, 0),
            false => self.offside.due_for(self.line_indentation()),
        }
    }

    /// What is still to be closed when the input ends.
    fn closing_layout(&mut self) -> Option<Layout> {
        let offside = &mut self.offside;
        // With a bracket open the input is incomplete, and no line end can mend that.
        if offside.open_brackets > 0 {
            return None;
        } else if offside.end_line() {
            // Another line would mend this one only if its own end has been skipped.
            offside.stands_for_end = !self.reading.position(self.reading.end).is_past_indentation;
            return Some(Layout::Newline);
        }
        offside.stands_for_end = true;
        offside.blocks.pop().map(|_| Layout::Dedent)
    }

    /// A fault stands in its line as a token would, so that recovery finds that line's end. Gives
    /// it if it is the first thing there, and has to wait for the line's indents or dedents.
    fn fault_that_starts_line(&mut self) -> Option<Fault> {
        if self.is_at_eof() || self.fault.as_ref().is_none_or(|fault| fault.is_fatal) {
            return None;
        }
        self.offside.line_counts = true;
        let is_blank = self.reading.matched().trim_ascii().is_empty();
        self.fault.take_if(|_| !is_blank && !self.offside.is_aligned)
    }
}

#[inline]
pub fn next<R: Rules>(
    rules: &mut R,
    kind_of: impl Fn(&R::Token) -> usize + Copy,
    mut scan: impl FnMut(&mut R) -> Next<R::Token>,
) -> Next<R::Token> {
    loop {
        let core = rules.core();
        if let (layout, count @ 1..) = core.offside.due {
            core.offside.due = (layout, count - 1);
            return R::layout_token(layout)
                .map_or(Next::bare(END), |token| Next::new(token, kind_of));
        }
        match core.offside.held.take() {
            Some(Ok(token)) => return Next::new(token, kind_of),
            Some(Err(fault)) => {
                core.fault = Some(fault);
                return Next::bare(FAULT);
            }
            None => {}
        }
        let scanned = scan(rules);
        let literal = || R::literal(scanned.kind).filter(|_| scanned.kind != END);
        let first = match scanned.token.or_else(literal) {
            Some(token) => {
                let role = R::role(&token);
                let offside = &mut rules.core().offside;
                match role {
                    Role::Newline if offside.open_brackets == 0 && offside.end_line() => {
                        return Next::new(token, kind_of);
                    }
                    Role::Newline => continue,
                    Role::Open => offside.open_brackets += 1,
                    Role::Close => offside.open_brackets = offside.open_brackets.saturating_sub(1),
                    Role::Trivia => return Next::new(token, kind_of),
                    Role::Other => {}
                }
                if offside.is_aligned {
                    return Next::new(token, kind_of);
                }
                Ok(token)
            }
            None if scanned.kind == END => {
                let Some(layout) = rules.core().closing_layout() else { return Next::bare(END) };
                rules.core().offside.due = (layout, 1);
                continue;
            }
            None if scanned.kind != FAULT => return Next::bare(scanned.kind),
            None => match rules.core().fault_that_starts_line() {
                Some(fault) => Err(fault),
                None => return Next::bare(scanned.kind),
            },
        };
        let core = rules.core();
        let indentation = core.line_indentation();
        let offside = &mut core.offside;
        (offside.held, offside.line_counts, offside.is_aligned) = (Some(first), true, true);
        if let Err(message) = offside.align(indentation) {
            core.fail(message.into(), false);
            return Next::bare(FAULT);
        }
    }
}
