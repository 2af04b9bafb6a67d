//! A sentence of tokens, as the runtime's parser takes a scanner.

use crate::interpret::vocabulary::Word;
use anoa_base::math::Id;
use anoa_grammar::{Grammar, TerminalId};
use anoa_runtime::internal::{
    Control, END, Fault, Location, Module, Places, Question, ReadAhead, Scanning,
};
use anoa_runtime::v1::Layout;
use anoa_runtime::{Error, LineIndex};
use std::ops::Range;

pub struct Listed<'a> {
    grammar: &'a Grammar,
    words: std::slice::Iter<'a, Word>,
    text: &'a [u8],
    lines: LineIndex<'a>,
    /// That of the last word. The end of input is just after all.
    range: Range<usize>,
}

impl<'a> Listed<'a> {
    pub fn new(grammar: &'a Grammar, words: &'a [Word], text: &'a [u8]) -> Self {
        Self { grammar, words: words.iter(), text, lines: LineIndex::new(text), range: 0..0 }
    }
}

impl Module<usize> for Listed<'_> {}

impl Scanning<usize> for Listed<'_> {
    fn scan(&mut self, _: u32, _: &mut dyn FnMut(Question) -> bool) -> usize {
        let word = self.words.next();
        self.range = word.map_or(self.range.end..self.range.end, |word| word.range.clone());
        word.and_then(|word| word.terminal).map_or(END, Id::index)
    }

    fn is_trivia(&self, kind: usize) -> bool {
        self.grammar.terminals[TerminalId::new(kind)].is_trivia
    }

    fn places(&mut self) -> &mut dyn Places<usize> {
        self
    }

    fn read_ahead(&self) -> ReadAhead {
        ReadAhead::Free
    }

    fn control(&mut self) -> Option<&mut dyn Control> {
        None
    }

    fn layout_kind(&self, _: Layout) -> Option<usize> {
        None
    }
}

impl Places<usize> for Listed<'_> {
    fn start(&mut self) -> usize {
        self.range.start
    }

    fn end(&mut self) -> usize {
        self.range.end
    }

    fn take_fault(&mut self) -> Option<Fault> {
        None
    }

    fn take_report(&mut self) -> Option<Error> {
        None
    }

    fn locate(&mut self, offset: usize) -> Option<Location> {
        Some(self.lines.location(offset))
    }

    fn text_around(&mut self, offset: usize) -> Option<(&[u8], usize)> {
        (offset <= self.text.len()).then_some((self.text, offset))
    }
}
