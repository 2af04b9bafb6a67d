//! The line ends that a bracket of `%offside` has swallowed, in case it is never closed.
//!
//! Without them, all that follows a lost `)` would be one line. A repair makes of them the tokens that those
//! lines would have had.

use crate::Span;
use crate::position::Indentation;
use alloc::vec::Vec;

/// What has come since the outermost open bracket, each with its offset.
#[derive(Clone, Default)]
pub struct Bracketed {
    pub events: Vec<(usize, Event)>,
    /// Whether each token makes it forget the earlier ones, since no repair will go back to them.
    pub is_brief: bool,
    pub opened_at: usize,
    /// Whether the input has ended within them.
    pub is_finished: bool,
    /// A line end after which no token has come yet.
    pub line_end: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Event {
    Open,
    Close,
    /// A line ends, and the next has its first token at `next`.
    Line {
        end: usize,
        next: usize,
        indentation: Indentation,
    },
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
        if self.is_brief {
            self.events.clear();
        }
        if let Some(Span { start, end }) = self.line_end.take() {
            self.events.push((start, Event::Line { end, next, indentation: indentation() }));
        }
    }

    /// The input has ended at `end`, and with it the last line.
    #[inline]
    pub fn finish(&mut self, end: usize) {
        if !core::mem::replace(&mut self.is_finished, true) {
            self.end_line(Span { start: end, end });
            self.go_on(end, Indentation::default);
        }
    }
}
