//! A scanner that ends at the word at a cursor, and what it has found there.

use anoa_core::internal::{
    Control, END, FAULT, Fault, Location, Places, Question, REPORT, ReadAhead, UNREAD,
};
use anoa_core::v1::{Dfa, Layout, Next, Source, Text};
use anoa_core::{Error, Span};

pub struct Cursor {
    pub offset: usize,
    /// The letters and digits around it.
    pub word: Span,
    /// The last lexeme before the word, and the first that reaches into it or beyond.
    before: Lexeme,
    after: Option<Lexeme>,
}

#[derive(Clone, Copy, Default)]
struct Lexeme {
    span: Span,
    /// Whether it is a token for the parser: neither trivia nor an error.
    is_token: bool,
}

#[inline]
fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

impl Cursor {
    #[inline]
    pub fn new(text: &[u8], offset: usize) -> Self {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let mut offset = offset.min(text.len());
        let word = match core::str::from_utf8(text) {
            Ok(text) => {
                offset = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
                text[..offset].trim_end_matches(is_letter).len()
                    ..text.len() - text[offset..].trim_start_matches(is_letter).len()
            }
            Err(_) => {
                let is_letter = |byte: &&u8| byte.is_ascii() && is_letter(char::from(**byte));
                offset - text[..offset].iter().rev().take_while(is_letter).count()
                    ..offset + text[offset..].iter().take_while(is_letter).count()
            }
        };
        Self { offset, word: word.into(), before: Lexeme::default(), after: None }
    }

    /// What a choice would replace. `None` within a string or a comment.
    pub fn word<T: Text + ?Sized>(&self, text: &[u8], dfa: &Dfa) -> Option<Span> {
        let Self { offset, word, before, .. } = *self;
        let after =
            self.after.unwrap_or(Lexeme { span: (text.len()..text.len()).into(), is_token: true });
        // Names such as `$total` and `line-height` have more than letters.
        let is_part =
            |it: &u8| !it.is_ascii() || it.is_ascii_alphanumeric() || b"_$@#%?!-.:\\".contains(it);
        let Span { start, end } = after.span;
        if start <= word.start
            && !word.is_empty()
            && after.is_token
            && text[start..end].iter().all(is_part)
        {
            return Some(Span { start, end: end.max(word.end) });
        } else if start < word.start || (!word.is_empty() && start > word.start) {
            return None;
        }
        let from = if before.is_token || before.span.end < word.start {
            before.span.end
        } else {
            before.span.start
        };
        let is_within =
            word.is_empty() && is_in_comment::<T>(text, dfa, from.min(offset)..start, offset);
        (!is_within).then_some(word)
    }
}

/// Skipped text makes no lexemes, so the `gap` between two is matched once more.
fn is_in_comment<T: Text + ?Sized>(
    text: &[u8],
    dfa: &Dfa,
    gap: core::ops::Range<usize>,
    offset: usize,
) -> bool {
    let (root, mut start, mut first) = (dfa.roots[0] as usize, gap.start, None);
    while start < offset {
        let (mut state, mut at, mut end) = (root, start, start + T::width(text[start]));
        while state != 0 && at < text.len() {
            (state, at) = dfa.step::<T>(state, text, at);
            end = if state >= dfa.first_accepting { at } else { end };
        }
        let seen = &text[start..end.min(offset)];
        if !is_blank(seen) && end >= offset {
            return end > offset
                || dfa.state_after::<T>(dfa.state_after::<T>(root, seen), b"a") != 0;
        }
        first = first.or((!is_blank(seen)).then_some(seen));
        start = end;
    }
    // A comment that is scanned in pieces has started with a match of a few signs, and has yet to end.
    first.is_some_and(|it| it.len() <= 3 && it.iter().all(u8::is_ascii_punctuation))
        && !is_blank(&text[offset..gap.end])
}

pub struct Until<S> {
    source: S,
    pub cursor: Cursor,
    is_trivia: fn(usize) -> bool,
    /// Whether the input ends at the cursor. If not, the parser is left waiting there.
    pub ends: bool,
    is_there: bool,
}

impl<S> Until<S> {
    pub fn new(source: S, cursor: Cursor, is_trivia: fn(usize) -> bool) -> Self {
        Self { source, cursor, is_trivia, ends: false, is_there: false }
    }
}

impl<S: Source<Token, Shared, usize>, Token, Shared> Source<Token, Shared, usize> for Until<S> {
    const MAY_REWIND: bool = S::MAY_REWIND;

    #[inline(always)]
    fn next(
        &mut self,
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        expects: impl FnMut(Question) -> bool,
    ) -> Next<Token> {
        let (next, limit) = (self.source.next(shared, kind_of, expects), self.cursor.word.start);
        if next.kind == REPORT {
            return next;
        }
        let span = Span { start: self.source.start(), end: self.source.end() };
        let lexeme = Lexeme { span, is_token: next.kind != FAULT && !(self.is_trivia)(next.kind) };
        // A line end may take the next line's indentation with it.
        let is_passed = span.start < limit
            && (span.end <= limit
                || self
                    .source
                    .text_around(span.start)
                    .is_some_and(|(text, at)| is_blank(&text[at..at + limit - span.start])));
        if is_passed && next.kind != END {
            (self.cursor.before, self.cursor.after, self.is_there) = (lexeme, None, false);
            return next;
        }
        self.source.take_fault();
        (self.cursor.after, self.is_there) = (self.cursor.after.or(Some(lexeme)), true);
        Next::bare(if self.ends { END } else { UNREAD })
    }

    fn read_ahead(&self) -> ReadAhead {
        self.source.read_ahead()
    }

    fn control(&mut self) -> Option<&mut dyn Control> {
        self.source.control()
    }

    fn hear(
        &mut self,
        token: (usize, &'static str),
        shared: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
    ) -> bool {
        self.source.hear(token, shared, kind_of)
    }

    fn layout_token(layout: Layout) -> Option<Token> {
        S::layout_token(layout)
    }
}

impl<S: Places<usize>> Places<usize> for Until<S> {
    #[inline(always)]
    fn start(&mut self) -> usize {
        if self.is_there { self.cursor.word.start } else { self.source.start() }
    }

    #[inline(always)]
    fn end(&mut self) -> usize {
        if self.is_there { self.cursor.word.start } else { self.source.end() }
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.source.take_fault()
    }

    fn take_report(&mut self) -> Option<Error> {
        self.source.take_report()
    }

    fn locate(&mut self, mark: usize) -> Option<Location> {
        self.source.locate(mark)
    }

    fn text_around(&mut self, mark: usize) -> Option<(&[u8], usize)> {
        self.source.text_around(mark)
    }
}
