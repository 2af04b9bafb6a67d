//! `%offside`: turns line ends and indentation into tokens, by Python's rules.
//!
//! A *logical line* runs up to a line-end token. It may lie on several physical lines, through a
//! backslash or a long comment, and has the indentation of the first.

use super::unclosed::Bracketed;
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
    pub nesting: Nesting,
    /// Whether blocks have been opened or closed for it.
    is_aligned: bool,
    line_start: Option<LineStart>,
    /// The first thing on a line, while what its indentation calls for goes ahead of it.
    held: Option<Result<Token, Fault>>,
    due: (Layout, usize),
    /// Whether the last token was made up at the end of the input, where another line could follow.
    pub stands_for_end: bool,
}

/// What is open where the scanner is.
#[derive(Clone, Default)]
pub struct Nesting {
    pub blocks: Blocks,
    pub open_brackets: usize,
    /// Kept only where a repair may ask for it.
    pub bracketed: Option<Bracketed>,
    /// Whether the logical line has had a token or a fault, so that its end counts.
    pub line_counts: bool,
}

/// The indentation of each open block.
#[derive(Clone, Default)]
pub struct Blocks(Vec<Indentation>);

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
            nesting: Nesting::default(),
            is_aligned: false,
            line_start: None,
            held: None,
            due: (Layout::Dedent, 0),
            stands_for_end: false,
        }
    }

    /// `None` while it holds a token, or so many lines that copies would not be linear.
    pub fn copy<Other>(&self) -> Option<Offside<Other>> {
        const MOST_EVENTS: usize = 1000;
        let Self { ref nesting, is_aligned, line_start, held: None, due, stands_for_end } = *self
        else {
            return None;
        };
        nesting.bracketed.as_ref().is_none_or(|it| it.events.len() <= MOST_EVENTS).then_some(())?;
        Some(Offside {
            nesting: nesting.clone(),
            is_aligned,
            line_start,
            held: None,
            due,
            stands_for_end,
        })
    }

    /// Whether the last token was an indent or a dedent, which has no text.
    #[inline]
    pub fn is_between_tokens(&self) -> bool {
        self.held.is_some()
    }

    /// Says whether the line that ends has counted.
    fn end_line(&mut self) -> bool {
        (self.is_aligned, self.line_start) = (false, None);
        mem::take(&mut self.nesting.line_counts)
    }
}

impl Blocks {
    #[inline]
    pub fn is_deeper(&self, line: Indentation) -> bool {
        line.wide > self.0.last().map_or(0, |block| block.wide)
    }

    /// The tokens that a line calls for. A misaligned one takes the place of the block that it has
    /// half left.
    #[inline]
    fn due_for(&self, line: Indentation) -> (Layout, usize) {
        let kept = self.0.partition_point(|block| block.wide <= line.wide);
        let opens = line.wide > self.0[..kept].last().map_or(0, |block| block.wide);
        match (self.0.len() - kept).checked_sub(opens.into()) {
            Some(closed) => (Layout::Dedent, closed),
            None => (Layout::Indent, 1),
        }
    }

    /// Opens or closes blocks for a line. Gives its tokens, and what is wrong with it.
    #[inline]
    pub fn align(&mut self, line: Indentation) -> ((Layout, usize), Option<&'static str>) {
        let (due, open) = (self.due_for(line), self.0.len());
        while self.0.pop_if(|block| block.wide > line.wide).is_some() {}
        let block = self.0.last().copied().unwrap_or_default();
        if line.wide > block.wide {
            self.0.push(line);
            if self.0.len() <= open {
                return (due, Some("this line's indentation matches no open block"));
            }
        }
        let depends_on_tabs = line.wide.cmp(&block.wide) != line.narrow.cmp(&block.narrow);
        (due, depends_on_tabs.then_some("this line's indentation depends on how wide a tab is"))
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
            false => self.offside.nesting.blocks.due_for(self.line_indentation()),
        }
    }

    /// What is still to be closed when the input ends.
    fn closing_layout(&mut self) -> Option<Layout> {
        let offside = &mut self.offside;
        // With a bracket open the input is incomplete, and no line end can mend that.
        if offside.nesting.open_brackets > 0 {
            offside.nesting.bracketed.iter_mut().for_each(|it| it.finish(self.reading.span().end));
            return None;
        } else if offside.end_line() {
            // Another line would mend this one only if its own end has been skipped.
            offside.stands_for_end = !self.reading.position(self.reading.end).is_past_indentation;
            return Some(Layout::Newline);
        }
        offside.stands_for_end = true;
        offside.nesting.blocks.0.pop().map(|_| Layout::Dedent)
    }

    /// Called for each token, before the brackets are counted.
    #[inline]
    fn note_for_repair(&mut self, role: Role) {
        let (Nesting { bracketed, open_brackets, .. }, reading) =
            (&mut self.offside.nesting, &self.reading);
        let Some(bracketed) = bracketed else { return };
        let (span, is_within) = (reading.span(), *open_brackets > 0);
        match role {
            Role::Newline if is_within => bracketed.end_line(span),
            Role::Open | Role::Close | Role::Other if is_within => {
                bracketed.go_on(span.start, || reading.position(reading.start).indentation)
            }
            _ => {}
        }
        match role {
            Role::Open => bracketed.open(span.start, !is_within),
            Role::Close if is_within => bracketed.close(span.start),
            _ => {}
        }
    }

    /// A fault stands in its line as a token would, so that recovery finds that line's end. Gives
    /// it if it is the first thing there, and has to wait for the line's indents or dedents.
    fn fault_that_starts_line(&mut self) -> Option<Fault> {
        if self.is_at_eof() || self.fault.as_ref().is_none_or(|fault| fault.is_fatal) {
            return None;
        }
        self.offside.nesting.line_counts = true;
        self.note_for_repair(Role::Other);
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
                rules.core().note_for_repair(role);
                let offside = &mut rules.core().offside;
                match role {
                    Role::Newline if offside.nesting.open_brackets == 0 && offside.end_line() => {
                        return Next::new(token, kind_of);
                    }
                    Role::Newline => continue,
                    Role::Open => offside.nesting.open_brackets += 1,
                    Role::Close => {
                        offside.nesting.open_brackets =
                            offside.nesting.open_brackets.saturating_sub(1)
                    }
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
        (offside.held, offside.nesting.line_counts, offside.is_aligned) = (Some(first), true, true);
        let complaint;
        (offside.due, complaint) = offside.nesting.blocks.align(indentation);
        if let Some(message) = complaint {
            core.fail(message.into(), false);
            return Next::bare(FAULT);
        }
    }
}
