//! The word at a cursor, and whether that is within a string or a comment.
//!
//! No spec says which tokens those are. They are told by their patterns, to which letters and blanks are all the same.

use alloc::collections::VecDeque;
use anoa_core::v1::{Dfa, Text};
use anoa_core::{Condition, Span};
use core::marker::PhantomData;

pub struct Cursor {
    pub offset: usize,
    /// The letters and digits around it.
    pub word: Span,
    /// The last lexeme before the word, and the first that reaches into it or beyond.
    pub before: Lexeme,
    pub after: Option<Lexeme>,
    /// The start condition at the word, and where that has begun if it has since the last lexeme.
    pub place: (usize, Condition),
    /// Where the last few lexemes start that may be what is left of a token without its end.
    pub suspects: VecDeque<(usize, Condition)>,
}

#[derive(Clone, Copy, Default)]
pub struct Lexeme {
    pub span: Span,
    /// Whether it is a token for the parser: neither trivia nor an error.
    pub is_token: bool,
}

#[inline]
pub fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

#[inline]
fn is_letter(c: char) -> bool {
    // The combining marks are among the characters that `core` escapes.
    let is_mark = || !c.is_ascii() && !c.is_whitespace() && c.escape_debug().len() > 1;
    c.is_alphanumeric() || c == '_' || is_mark()
}

/// Names such as `$total`, `line-height` and `x′` have more than letters.
#[inline]
fn is_name(text: &[u8]) -> bool {
    let first = text.utf8_chunks().next().and_then(|it| it.valid().chars().next());
    let is_part =
        |it: &u8| !it.is_ascii() || it.is_ascii_alphanumeric() || b"_$@#%?!-.:\\".contains(it);
    first.is_none_or(|it| it.is_ascii() || is_letter(it)) && text.iter().all(is_part)
}

impl Cursor {
    #[inline]
    pub fn new(text: &[u8], offset: usize) -> Self {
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
        let (before, after, place, suspects) = Default::default();
        Self { offset, word: word.into(), before, after, place, suspects }
    }

    /// What a choice would replace. `None` within a string or a comment.
    pub fn word<T: Text + ?Sized>(&self, text: &[u8], dfa: &Dfa) -> Option<Span> {
        let Self { offset, word, before, place: (acted, condition), .. } = *self;
        let matcher = |condition: Condition| Matcher::<T> {
            dfa,
            root: dfa.roots[2 * condition.number()] as usize,
            text: PhantomData,
        };
        if (condition.number() > 0 && matcher(condition).takes_prose())
            || self.suspects.iter().any(|&(start, it)| matcher(it).is_open(&text[start..offset]))
        {
            return None;
        }
        let after =
            self.after.unwrap_or(Lexeme { span: (text.len()..text.len()).into(), is_token: true });
        let Span { start, end } = after.span;
        if start <= word.start && !word.is_empty() && after.is_token && is_name(&text[start..end]) {
            return Some(Span { start, end: end.max(word.end) });
        } else if start < word.start || (!word.is_empty() && start > word.start) {
            return None;
        }
        let from = match before.is_token || before.span.end < word.start {
            true => before.span.end.max(acted),
            false => before.span.start,
        };
        (!word.is_empty() || !matcher(condition).is_in_comment(text, from, offset)).then_some(word)
    }
}

/// The patterns of one start condition.
struct Matcher<'a, T: ?Sized> {
    dfa: &'a Dfa,
    root: usize,
    text: PhantomData<T>,
}

impl<T: Text + ?Sized> Matcher<'_, T> {
    /// Whether the condition is for the inside of something that is scanned in pieces.
    fn takes_prose(&self) -> bool {
        let [letter, blank] = [b"a", b" "].map(|text| {
            let state = self.dfa.state_after::<T>(self.root, text);
            (state >= self.dfa.first_accepting).then(|| self.dfa.rules_of(state).next())
        });
        letter.is_some() && letter == blank
    }

    /// Whether a match that starts with this text could go on with prose.
    fn is_open(&self, text: &[u8]) -> bool {
        self.dfa.state_after::<T>(self.dfa.state_after::<T>(self.root, text), b"a a") != 0
    }

    /// Skipped text makes no lexemes, so that from `start` on is matched once more.
    fn is_in_comment(&self, text: &[u8], mut start: usize, offset: usize) -> bool {
        while start < offset {
            let (mut state, mut at, mut end) = (self.root, start, start + T::width(text[start]));
            while state != 0 && at < text.len() {
                (state, at) = self.dfa.step::<T>(state, text, at);
                end = if state >= self.dfa.first_accepting { at } else { end };
            }
            let seen = &text[start..end.min(offset)];
            if !is_blank(seen) && end >= offset {
                return end > offset || self.is_open(seen);
            }
            start = end;
        }
        false
    }
}
