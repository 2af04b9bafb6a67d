//! `%offside`: turns line ends and indentation into tokens, by Python's rules.

use super::{Core, Input, Rules};
use crate::position::Indentation;
use crate::source::{END, FAULT, Next};
use alloc::vec::Vec;
use core::mem;

/// What a token means for the layout.
pub enum Role {
    Newline,
    Open,
    Close,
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
    line_has_tokens: bool,
    /// The first token of a line, while what its indentation calls for goes ahead of it.
    held: Option<Token>,
    due: (Layout, usize),
}

impl<Token> Offside<Token> {
    #[inline]
    pub fn new() -> Self {
        Self {
            blocks: Vec::new(),
            open_brackets: 0,
            line_has_tokens: false,
            held: None,
            due: (Layout::Dedent, 0),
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
}

impl<I: Input, Token> Core<I, Token> {
    /// The tokens that would go ahead of one made from the current match.
    pub(super) fn layout_ahead(&self) -> (Layout, usize) {
        match self.offside.line_has_tokens {
            true => (Layout::Dedent, 0),
            false => self.offside.due_for(self.reading.position(self.reading.start).indentation),
        }
    }
}

#[inline]
pub fn next<R: Rules>(
    rules: &mut R,
    kind_of: impl Fn(&R::Token) -> usize + Copy,
    mut scan: impl FnMut(&mut R) -> Next<R::Token>,
) -> Next<R::Token> {
    let layout_token =
        |layout| R::layout_token(layout).map_or(Next::bare(END), |token| Next::new(token, kind_of));
    loop {
        let offside = &mut rules.core().offside;
        if let (layout, count @ 1..) = offside.due {
            offside.due = (layout, count - 1);
            return layout_token(layout);
        } else if let Some(token) = offside.held.take() {
            return Next::new(token, kind_of);
        }
        let scanned = scan(rules);
        let core = rules.core();
        let offside = &mut core.offside;
        let token = match scanned {
            Next { token: Some(token), .. } => token,
            // With a bracket open the input is incomplete, and no line end can mend that.
            Next { kind: END, .. } if offside.open_brackets > 0 => return scanned,
            Next { kind: END, .. } if mem::take(&mut offside.line_has_tokens) => {
                return layout_token(Layout::Newline);
            }
            Next { kind: END, .. } if offside.blocks.pop().is_some() => {
                return layout_token(Layout::Dedent);
            }
            Next { kind, .. } => match R::literal(kind) {
                Some(token) => token,
                None => return scanned,
            },
        };
        match R::role(&token) {
            Role::Newline
                if offside.open_brackets == 0 && mem::take(&mut offside.line_has_tokens) =>
            {
                return Next::new(token, kind_of);
            }
            Role::Newline => continue,
            Role::Open => offside.open_brackets += 1,
            Role::Close => offside.open_brackets = offside.open_brackets.saturating_sub(1),
            Role::Other => {}
        }
        if mem::replace(&mut offside.line_has_tokens, true) {
            return Next::new(token, kind_of);
        }
        offside.held = Some(token);
        if let Err(message) = offside.align(core.reading.position(core.reading.start).indentation) {
            core.fail(message.into(), false);
            return Next::bare(FAULT);
        }
    }
}
