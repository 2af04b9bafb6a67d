//! The line ends that a bracket of `%offside` has swallowed, in case it is never closed.
//!
//! Without them, all that follows a lost `)` would be one line. A repair or a tree asks for them, and gets
//! the tokens that those lines would have had.

use super::offside::{Blocks, Layout};
use crate::Span;
use crate::position::Indentation;
use alloc::vec::Vec;

/// What has come since the outermost open bracket, each with its offset.
#[derive(Default)]
pub struct Bracketed {
    events: Vec<(usize, Event)>,
    pub opened_at: usize,
    /// Whether the input has ended within them.
    pub is_finished: bool,
    /// A line end behind which no token has come yet.
    line_end: Option<Span>,
}

#[derive(Clone, Copy)]
enum Event {
    Open,
    Close,
    /// A line ends, and the next has its first token at `next`.
    Line {
        end: usize,
        next: usize,
        indentation: Indentation,
    },
}

/// What to make of a line that is indented further than the one with the unclosed bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indented {
    Continues,
    OpensBlock,
}

impl Bracketed {
    #[inline]
    pub fn open(&mut self, at: usize, is_outermost: bool) {
        if is_outermost {
            self.events.clear();
            (self.opened_at, self.line_end) = (at, None);
        }
        self.events.push((at, Event::Open));
    }

    #[inline]
    pub fn close(&mut self, at: usize) {
        self.events.push((at, Event::Close));
    }

    #[inline]
    pub fn end_line(&mut self, span: Span) {
        self.line_end.get_or_insert(span);
    }

    /// For each token within brackets.
    #[inline]
    pub fn go_on(&mut self, next: usize, indentation: impl FnOnce() -> Indentation) {
        if let Some(Span { start, end }) = self.line_end.take() {
            self.events.push((start, Event::Line { end, next, indentation: indentation() }));
        }
    }

    /// The input has ended at `end`, and with it the last line.
    pub fn finish(&mut self, end: usize) {
        if !core::mem::replace(&mut self.is_finished, true) {
            self.end_line(Span { start: end, end });
            self.go_on(end, Indentation::default);
        }
    }

    pub fn forget_before(&mut self, offset: usize) {
        self.events.drain(..self.events.partition_point(|&(at, _)| at < offset));
    }

    /// The tokens of the lines that lie in none but unclosed brackets. `blocks` follow them.
    pub fn lost_layout(&self, blocks: &mut Blocks, indented: Indented) -> Vec<(Layout, Span)> {
        // From the end, an opener is closed just if a closer waits for it.
        let (mut closers, mut loose) = (0_usize, Vec::new());
        for &(at, event) in self.events.iter().rev() {
            match event {
                Event::Close => closers += 1,
                Event::Open if closers > 0 => closers -= 1,
                _ if closers == 0 => loose.push((at, event)),
                _ => {}
            }
        }
        let (mut tokens, mut is_open) = (Vec::new(), true);
        for (start, event) in loose.into_iter().rev() {
            let Event::Line { end, next, indentation } = event else {
                is_open = true;
                continue;
            };
            if !(is_open && indented == Indented::Continues && blocks.is_deeper(indentation)) {
                let ((layout, count), _) = blocks.align(indentation);
                tokens.push((Layout::Newline, Span { start, end }));
                tokens
                    .extend(core::iter::repeat_n((layout, Span { start: next, end: next }), count));
                is_open = false;
            }
        }
        tokens
    }

    /// Begins anew behind a line end that has got its token. Gives the number of brackets that are then open.
    pub fn resume_behind(&mut self, line_end: usize) -> usize {
        let mut open = 0;
        self.forget_before(line_end);
        for &(at, event) in &self.events {
            match event {
                Event::Open if open == 0 => (self.opened_at, open) = (at, 1),
                Event::Open => open += 1,
                Event::Close => open -= 1,
                Event::Line { .. } => {}
            }
        }
        self.forget_before(if open > 0 { self.opened_at } else { usize::MAX });
        open
    }
}
