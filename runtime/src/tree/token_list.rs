//! Makes the tree of an input that has errors, from the list of its tokens. The command makes all
//! its trees and detailed messages so.

use super::builder::Builder;
use super::{Entry, Shapes, Tree, TreeKind};
use crate::error::{LineIndex, Location};
use crate::parse::glr::listed::{Choice, one_action};
use crate::parse::lookahead::ACCEPTING;
use crate::parse::repair::Edit;
use crate::parse::repair::messages::Messages;
use crate::parse::repair::whole::{self, Fix, Input, Token};
use crate::parse::table::Table;
use crate::source::{END, ERROR};
use crate::{Error, Span};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

#[doc(hidden)]
pub struct TokenList<'a> {
    text: &'a [u8],
    start_state: usize,
    tokens: Vec<Token>,
    last_end: u32,
    /// Each with the number of the token behind it.
    trivia: Vec<(u32, Token)>,
    faults: BTreeMap<usize, Error>,
    /// As in [`Input`].
    matches: BTreeMap<usize, Span>,
}

impl<'a> TokenList<'a> {
    pub fn new(text: &'a [u8], start_state: usize) -> Self {
        let (tokens, trivia, faults, matches) = Default::default();
        Self { text, start_state, tokens, last_end: 0, trivia, faults, matches }
    }

    /// A fault has the kind behind the last. Without an error of its own, it is unmatched text. Of
    /// tokens that share their text, the first gets it.
    pub fn push(&mut self, kind: usize, span: Span, is_trivia: bool, fault: Option<Error>) {
        let start = self.last_end.max(span.start as u32);
        self.last_end = start.max(span.end as u32);
        let token = Token { kind: kind as u32, start, end: self.last_end };
        if token.span() != span && !is_trivia {
            self.matches.insert(self.tokens.len(), span);
        }
        self.faults.extend(fault.map(|error| (self.tokens.len(), error)));
        if is_trivia {
            self.trivia.push((self.tokens.len() as u32, token))
        } else {
            self.tokens.push(token)
        }
    }

    /// Where the scanner has ended, which may be before the text does.
    pub(super) fn end_at(&mut self, span: Span) {
        self.matches.insert(self.tokens.len(), span);
    }

    /// Adds those tokens that an unclosed bracket has cost, of two such lists, which leave less to repair.
    pub fn with_lost_layout(mut self, layouts: [Vec<(usize, Span)>; 2], table: &dyn Table) -> Self {
        // A bracket in the last line has cost nothing, and its error is the end of the input.
        let is_before_last = |(_, span): &(usize, Span)| {
            self.tokens.last().is_some_and(|it| span.start < it.start as usize)
        };
        if !layouts[1].first().is_some_and(is_before_last)
            || whole::first_error(table, &self.input()).is_none()
        {
            return self;
        }
        let cost = |layout: &[(usize, Span)]| {
            let (fixes, _) = whole::plan(table, &self.merged(layout, BTreeMap::new()).input());
            fixes.iter().flat_map(|fix| &fix.edits).filter(|&&edit| edit != Edit::Keep).count()
        };
        let [first, second] = &layouts;
        let best = if first != second && cost(second) < cost(first) { second } else { first };
        let faults = core::mem::take(&mut self.faults);
        self.merged(best, faults)
    }

    fn merged(&self, layout: &[(usize, Span)], mut faults: BTreeMap<usize, Error>) -> Self {
        let mut merged = Self::new(self.text, self.start_state);
        let (mut layout, mut trivia) = (layout.iter().peekable(), self.trivia.iter().peekable());
        let mut add_layout_before = |offset: usize, merged: &mut Self| {
            while let Some(&(kind, span)) = layout.next_if(|(_, span)| span.end <= offset) {
                merged.push(kind, span, false, None);
            }
        };
        for at in 0..=self.tokens.len() {
            while let Some((_, own)) = trivia.next_if(|&&(behind, _)| behind as usize <= at) {
                add_layout_before(own.start as usize, &mut merged);
                merged.push(own.kind as usize, own.span(), true, None);
            }
            let (token, span) = (self.tokens.get(at), self.matches.get(&at).copied());
            add_layout_before(token.map_or(usize::MAX, |it| it.start as usize), &mut merged);
            match token {
                Some(own) => merged.push(
                    own.kind as usize,
                    span.unwrap_or(own.span()),
                    false,
                    faults.remove(&at),
                ),
                None => span.into_iter().for_each(|end| merged.end_at(end)),
            }
        }
        merged
    }

    /// The error that `parse` would give.
    pub fn first_error(self, table: &dyn Table) -> Option<Error> {
        let (input, mut index) = (&self.input(), LineIndex::new(self.text));
        let (is_detailed, locate) =
            (table.outline().wording.is_detailed, &mut |at| Some(index.location(at)));
        let fix = whole::first_error(table, input)?;
        let mut errors = Vec::new();
        Messages { table, input, is_detailed, faults: BTreeMap::new(), locate }
            .add_errors(&fix, &mut errors);
        errors.pop()
    }

    /// `input` is the list's text.
    pub fn into_tree<'i, K: TreeKind>(
        self,
        table: &dyn Table,
        shapes: &'static Shapes,
        root: usize,
        input: &'i K::Text,
    ) -> Tree<'i, K> {
        let mut index = LineIndex::new(self.text);
        let mut tree = self.into_tree_with(
            table,
            shapes,
            root,
            input,
            &mut |at| Some(index.location(at)),
            Vec::new(),
        );
        tree.errors.sort_by_key(|error| error.span().start);
        tree
    }

    pub(super) fn into_tree_with<'i, K: TreeKind>(
        mut self,
        table: &dyn Table,
        shapes: &'static Shapes,
        root: usize,
        text: &'i K::Text,
        locate: &mut dyn FnMut(usize) -> Option<Location>,
        mut errors: Vec<Error>,
    ) -> Tree<'i, K> {
        let faults = core::mem::take(&mut self.faults);
        let input = &self.input();
        let (fixes, choices) = whole::plan(table, input);
        let mut messages = Messages { table, input, is_detailed: true, faults, locate };
        fixes.iter().for_each(|fix| messages.add_errors(fix, &mut errors));

        let mut replay = Replay {
            table,
            list: &self,
            choices: &choices,
            states: Vec::from([self.start_state]),
            at: 0,
            trivia: 0,
            discarded: 0,
            last_end: None,
        };
        let mut builder = Builder::new(shapes, self.text.len());
        replay.run(&fixes, &mut builder);
        builder.finish(
            text,
            root as u16,
            |builder| replay.extras_before(self.tokens.len(), builder),
            errors,
        )
    }

    fn input(&self) -> Input<'_> {
        let Self { text, start_state, .. } = *self;
        Input { text, tokens: &self.tokens, matches: &self.matches, start_state }
    }
}

/// Parses the tokens with their fixes made.
struct Replay<'a> {
    table: &'a dyn Table,
    list: &'a TokenList<'a>,
    choices: &'a [Choice],
    states: Vec<usize>,
    /// The next token, and the next of the trivia.
    at: usize,
    trivia: usize,
    /// The tokens from here to `at` have been deleted, and are not yet in the tree.
    discarded: usize,
    last_end: Option<u32>,
}

impl Replay<'_> {
    fn run(&mut self, fixes: &[Fix], builder: &mut Builder) -> Option<()> {
        for Fix { at, edits, .. } in fixes {
            while self.at < *at {
                self.keep(builder)?;
            }
            // The choices at this token are for the stack behind the edits.
            let choices = core::mem::take(&mut self.choices);
            for edit in edits {
                match *edit {
                    Edit::Keep => self.keep(builder)?,
                    Edit::Delete => self.at += 1,
                    Edit::Insert(kind) => self.insert(kind, builder)?,
                }
            }
            self.choices = choices;
        }
        while self.states.last() != Some(&ACCEPTING)
            && self.at < self.list.tokens.len() + whole::SPARE_ENDS
        {
            self.keep(builder)?;
        }
        Some(())
    }

    fn keep(&mut self, builder: &mut Builder) -> Option<()> {
        let token = self.list.tokens.get(self.at);
        self.shift(token.map_or(END, |token| token.kind as usize), builder)?;
        // A dedent ends its block at once, so the comments before the next line are not the block's.
        let dedent = token.filter(|it| it.is_dedent(self.table.outline().hints));
        let token = match dedent.zip(self.last_end) {
            Some((own, end)) if self.discarded == self.at => {
                Some(Token { start: end, end, ..*own })
            }
            _ => token.copied().inspect(|_| self.extras_before(self.at, builder)),
        };
        builder.begin_symbol();
        if let Some(token) = token {
            builder.leaf(token.kind as u16, token.start, token.end, 0);
            (self.discarded, self.last_end) = (self.at + 1, Some(token.end));
        }
        self.at += 1;
        Some(())
    }

    /// What is missing stands just behind the token before it.
    fn insert(&mut self, kind: usize, builder: &mut Builder) -> Option<()> {
        self.shift(kind, builder)?;
        builder.begin_symbol();
        let at = self.last_end.unwrap_or(0);
        builder.leaf(kind as u16, at, at, Entry::MISSING);
        Some(())
    }

    fn shift(&mut self, kind: usize, builder: &mut Builder) -> Option<()> {
        let outline = self.table.outline();
        loop {
            let top = *self.states.last()?;
            let action = if top < outline.eager {
                outline.states + top
            } else {
                one_action(self.table, top, kind, || {
                    let (next, rest) =
                        self.choices.split_first().filter(|(it, _)| it.at == self.at)?;
                    self.choices = rest;
                    Some(next.action)
                })
            };
            let Some(code) = action.checked_sub(outline.states) else {
                self.states.push(action);
                return Some(());
            };
            let (len, column) = self.table.shape(Some(code).filter(|&code| code > ACCEPTING)?);
            self.states.truncate(self.states.len() - len);
            self.states.push(self.table.goto(*self.states.last()?, column));
            builder.reduce(code);
        }
    }

    /// Adds the trivia and the deleted tokens that stand before the token `next`.
    fn extras_before(&mut self, next: usize, builder: &mut Builder) {
        let (mut leaves, fault) = (0, self.table.outline().names.len());
        for at in self.discarded..next {
            let trivia = self.trivia_before(at, builder);
            leaves += 1 + if leaves > 0 { trivia } else { 0 };
            let Token { kind, start, end } = self.list.tokens[at];
            builder.leaf(
                if kind as usize == fault { ERROR as u16 } else { kind as u16 },
                start,
                end,
                0,
            );
        }
        builder.discard(leaves);
        self.trivia_before(next, builder);
    }

    /// Gives their number.
    fn trivia_before(&mut self, next: usize, builder: &mut Builder) -> usize {
        let due = self.list.trivia[self.trivia..]
            .iter()
            .take_while(|&&(behind, _)| behind as usize <= next);
        let count = due
            .inspect(|(_, it)| builder.leaf(it.kind as u16, it.start, it.end, Entry::EXTRA))
            .count();
        self.trivia += count;
        count
    }
}
