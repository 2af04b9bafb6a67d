//! `%offside`: turns line ends and indentation into tokens, by Python's rules.
//!
//! A *logical line* runs up to a line-end token. It may lie on several physical lines, through a
//! backslash or a long comment, and has the indentation of the first.
//!
//! After an error, brackets and blocks depend on the repair. It then makes the scanner *raw*, and counts them itself.

use super::{Condition, Core, Input, Rules};
use crate::Span;
use crate::position::Indentation;
use crate::source::{END, FAULT, Fault, Next};
use alloc::vec::Vec;
use core::mem;

/// What a token means for the layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Newline,
    Open,
    Close,
    /// A token that the parser does not see. As with skipped text, a line of only that does not count.
    Trivia,
    Other,
}

#[derive(Clone, Copy, Default)]
pub enum Layout {
    Newline,
    Indent,
    #[default]
    Dedent,
}

pub struct Offside<Token> {
    pub nesting: Nesting,
    /// Whether blocks have been opened or closed for the line.
    is_aligned: bool,
    line_start: Option<LineStart>,
    /// The first thing on a line, while what its indentation calls for goes ahead of it.
    held: Option<Result<Token, Fault>>,
    /// Whether the last token was made up at the end of the input, where another line could follow.
    pub stands_for_end: bool,
}

/// What is open where the scanner is.
#[derive(Default)]
pub struct Nesting {
    /// The indentation of each open block.
    pub blocks: Vec<Indentation>,
    pub open_brackets: usize,
    /// What that was before the last bracket.
    pub open_before: usize,
    /// Whether the logical line has had a token or a fault, so that its end counts.
    pub line_counts: bool,
    pub due: (Layout, usize),
    /// Whether it gives the end of each line that counts, and no indent or dedent.
    pub is_raw: bool,
    /// Kept only where a repair may ask for it.
    pub log: Option<LineLog>,
}

/// What the tokens do not show of the lines.
#[derive(Default)]
pub struct LineLog {
    pub events: Vec<LineEvent>,
    /// If not, it has only the last line end and what came after it.
    pub keeps_all: bool,
    /// The kinds of the brackets that have come, where a kind alone makes no token to ask about.
    pub brackets: Vec<(usize, Role)>,
}

#[derive(Clone, Copy)]
pub enum LineEvent {
    /// A line has its first token at this offset.
    Start(usize, Indentation),
    /// A line end within brackets.
    Swallowed(Span),
}

pub const MISALIGNED: &str = "this line's indentation matches no open block";
pub const DEPENDS_ON_TABS: &str = "this line's indentation depends on how wide a tab is";

/// Where a logical line has begun, which may be with text that is skipped.
#[derive(Clone, Copy, PartialEq)]
struct LineStart {
    indentation: Indentation,
    condition: Condition,
    /// Whether the last match was a backslash and a line end.
    is_continued: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct RawState(bool, bool, Option<LineStart>);

impl<Token> Offside<Token> {
    #[inline]
    pub fn new() -> Self {
        Self {
            nesting: Nesting::default(),
            is_aligned: false,
            line_start: None,
            held: None,
            stands_for_end: false,
        }
    }

    /// All that a raw scanner has. `None` while it holds a token.
    pub fn raw_state(&self) -> Option<RawState> {
        let state = RawState(self.nesting.line_counts, self.is_aligned, self.line_start);
        self.held.is_none().then_some(state)
    }

    pub fn set_raw_state(&mut self, state: RawState) {
        RawState(self.nesting.line_counts, self.is_aligned, self.line_start) = state;
        (self.held, self.stands_for_end) = (None, false);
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

impl Nesting {
    /// The tokens that a line calls for. A misaligned one takes the place of the block that it has
    /// half left.
    #[inline]
    fn due_for(&self, line: Indentation) -> (Layout, usize) {
        let kept = self.blocks.partition_point(|block| block.wide <= line.wide);
        let opens = line.wide > self.blocks[..kept].last().map_or(0, |block| block.wide);
        match (self.blocks.len() - kept).checked_sub(opens.into()) {
            Some(closed) => (Layout::Dedent, closed),
            None => (Layout::Indent, 1),
        }
    }

    /// Opens or closes blocks for a line. Gives what is wrong with it.
    #[inline]
    fn align(&mut self, line: Indentation) -> Option<&'static str> {
        let open = self.blocks.len();
        self.due = self.due_for(line);
        while self.blocks.pop_if(|block| block.wide > line.wide).is_some() {}
        let block = self.blocks.last().copied().unwrap_or_default();
        if line.wide > block.wide {
            self.blocks.push(line);
            if self.blocks.len() <= open {
                return Some(MISALIGNED);
            }
        }
        line.depends_on_tabs(block).then_some(DEPENDS_ON_TABS)
    }

    #[inline]
    fn note(&mut self, event: LineEvent) {
        let Some(log) = &mut self.log else { return };
        if !log.keeps_all
            && !matches!(
                (event, &log.events[..]),
                (LineEvent::Start(..), [LineEvent::Swallowed(_)])
            )
        {
            log.events.clear();
        }
        log.events.push(event);
    }

    #[inline]
    fn count(&mut self, role: Role) {
        self.open_before = self.open_brackets;
        match role {
            Role::Open if !self.is_raw => self.open_brackets += 1,
            Role::Close => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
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

    /// The tokens that would go ahead of one made from the current match. A raw scanner has only the line's indentation.
    pub(super) fn layout_ahead(&self) -> ((Layout, usize), Option<Indentation>) {
        let Offside { nesting, is_aligned, .. } = &self.offside;
        match (!is_aligned && nesting.open_brackets == 0).then(|| self.line_indentation()) {
            Some(line) if !nesting.is_raw => (nesting.due_for(line), None),
            line => (Default::default(), line),
        }
    }

    /// What is still to be closed when the input ends.
    fn closing_layout(&mut self) -> Option<Layout> {
        let offside = &mut self.offside;
        let has_line = offside.end_line();
        // With a bracket open the input is incomplete, and no line end can mend that.
        if offside.nesting.open_brackets > 0 {
            if has_line {
                offside.nesting.note(LineEvent::Swallowed(self.reading.span()));
            }
            return None;
        } else if has_line {
            // Another line would mend this one only if its own end has been skipped.
            offside.stands_for_end = !self.reading.position(self.reading.end).is_past_indentation;
            return Some(Layout::Newline);
        }
        offside.stands_for_end = true;
        offside.nesting.blocks.pop().map(|_| Layout::Dedent)
    }

    /// A fault stands in its line as a token would, so that recovery finds that line's end. Gives
    /// it if it is the first thing there, and has to wait for the line's indents or dedents.
    fn fault_that_starts_line(&mut self) -> Option<Fault> {
        if self.is_at_eof() || self.fault.as_ref().is_none_or(|fault| fault.is_fatal) {
            return None;
        }
        self.offside.nesting.line_counts = true;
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
        if let (layout, count @ 1..) = core.offside.nesting.due {
            core.offside.nesting.due = (layout, count - 1);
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
        let is_within_brackets = rules.core().offside.nesting.open_brackets > 0;
        let first = match scanned.token.or_else(literal) {
            Some(token) => {
                let (role, Core { offside, reading, .. }) = (R::role(&token), rules.core());
                match role {
                    Role::Newline if !offside.end_line() => continue,
                    Role::Newline if is_within_brackets => {
                        offside.nesting.note(LineEvent::Swallowed(reading.span()));
                        continue;
                    }
                    Role::Newline | Role::Trivia => return Next::new(token, kind_of),
                    Role::Open | Role::Close => {
                        offside.nesting.count(role);
                        if let Some(log) = &mut offside.nesting.log
                            && R::literal(scanned.kind).is_none()
                            && !log.brackets.contains(&(scanned.kind, role))
                        {
                            log.brackets.push((scanned.kind, role));
                        }
                    }
                    Role::Other => {}
                }
                if offside.is_aligned {
                    return Next::new(token, kind_of);
                }
                Ok(token)
            }
            None if scanned.kind == END => {
                let Some(layout) = rules.core().closing_layout() else { return Next::bare(END) };
                rules.core().offside.nesting.due = (layout, 1);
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
        let Offside { nesting, held, is_aligned, .. } = &mut core.offside;
        (*held, nesting.line_counts, *is_aligned) = (Some(first), true, true);
        nesting.note(LineEvent::Start(core.reading.span().start, indentation));
        if !is_within_brackets
            && !nesting.is_raw
            && let Some(message) = nesting.align(indentation)
        {
            core.fail(message.into(), false);
            return Next::bare(FAULT);
        }
    }
}
