//! `%define parse.recovery lookahead`: recovery goes to the nearest `error` rule that the next token fits.
//!
//! Take `item : 'x' ';' | error ';' | '(' 'x' ')' | '(' error ')'` on `( x ;`. yacc would shift `error` after the `(`, and skip
//! to a `)` that never comes. The search sees that the `;` cannot follow there, and that it can after an `error` below
//! the `(`. Only a token that fits nowhere is dropped.
//!
//! It runs in steps, each ended by a [`Stop::SyntaxError`] of the machine. So the one loop makes its reductions and reads
//! its tokens, and a push parser can wait for those:
//!
//! 1. The machine reduces with `error` as its lookahead, as far as the table lets it.
//! 2. If the real lookahead fits, `error` is shifted. If not, the machine reads the next token, and stops again.

use super::host::{Engine, Host};
use super::machine::{Machine, Stop};
use super::recovery::Reporter;
use super::table::Table;
use super::{END, ERROR, UNREAD};
use crate::Error;
use crate::mark::Mark;
use crate::source::{Places, Question};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub struct Search<M> {
    /// The kind of the lookahead, while `error` stands in for it.
    lookahead: usize,
    /// The start of the symbols that a `yyerror!` has popped.
    raised: M,
    /// The start of the first token that has been dropped, and the start and end of the last.
    dropped: Option<(M, M, usize)>,
}

impl<H: Host> Machine<H> {
    /// Makes the next step.
    pub(super) fn search(
        &mut self,
        engine: &mut impl Engine<H>,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        let Some(search) = self.search else {
            let error = self.syntax_error(engine);
            self.begin_recovery(error, reporter)?;
            self.search = Some(Search { lookahead: self.kind, raised: Mark::NONE, dropped: None });
            self.kind = ERROR;
            return Ok(());
        };
        if self.kind == ERROR {
            self.kind = search.lookahead;
        }
        if self.kind == UNREAD {
            return Ok(());
        }
        let shifted = match self.nearest_fit() {
            Some((depth, target)) => self.shift_error_at(depth, target, search),
            None if self.kind == END => Err(Stop::SyntaxError),
            None => {
                self.skip();
                return Ok(());
            }
        };
        self.search = None;
        self.end_recovery(shifted, reporter)
    }

    /// After a `yyerror!`. If that `is_looping`, the lookahead would only lead to it again.
    pub(super) fn search_after_action(
        &mut self,
        raised: H::Mark,
        is_looping: bool,
        engine: &mut impl Engine<H>,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        let lookahead =
            self.search.filter(|_| self.kind == ERROR).map_or(self.kind, |it| it.lookahead);
        (self.kind, self.search) = (lookahead, Some(Search { lookahead, raised, dropped: None }));
        if is_looping && lookahead == END {
            return self.end_recovery(Err(Stop::SyntaxError), reporter);
        } else if is_looping && lookahead != UNREAD {
            self.skip();
        }
        self.search(engine, reporter)
    }

    fn skip(&mut self) {
        let (start, end) = (self.host.places().start(), self.host.places().end());
        if let Some(Search { dropped, .. }) = &mut self.search {
            *dropped = Some((dropped.map_or(start, |it| it.0), start, end));
        }
        self.host.keep_dropped(self.kind, self.token.take(), (start.offset()..end).into());
        self.drop_lookahead();
    }

    /// The greatest depth at which `error` and then the lookahead could be shifted, and the state that `error` leads to.
    ///
    /// That a token fits nowhere below is kept at every `STRIDE` slots, so that many errors on a deep stack stay linear.
    fn nearest_fit(&mut self) -> Option<(usize, usize)> {
        const STRIDE: usize = 64;
        let (table, mut passed) = (self.table, Vec::new());
        let (outline, question) =
            (table.outline(), Question { after: (1, ERROR), ..Question::of(self.kind) });
        for depth in (0..=self.depth).rev() {
            let state = self.stack.state_above(depth, self.top, self.depth).0;
            if depth > 0 && depth % STRIDE == 0 {
                // No kind of token has this number, so the verdict is none of `could_shift`'s.
                let key = [depth, state, outline.names.len() + 1 + self.kind];
                if self.stack.verdict(key).is_some() {
                    break;
                }
                passed.push(key);
            }
            let target =
                if state < outline.eager { outline.states } else { table.action(state, ERROR) };
            if target < outline.states {
                self.stack.note_read(outline, state, depth);
                if self.stack.could_shift(table, question) == Some(true) {
                    return Some((depth, target));
                }
            }
        }
        passed.into_iter().for_each(|key| _ = self.stack.verdicts.insert(key, 0));
        None
    }

    /// The span of `error` has what was popped and dropped. If that is nothing, it has the gap before the lookahead.
    fn shift_error_at(
        &mut self,
        depth: usize,
        target: usize,
        search: Search<H::Mark>,
    ) -> Result<(), Stop> {
        let (mut start, has_popped) =
            (search.raised, depth < self.depth || !search.raised.is_none());
        while self.depth > depth {
            start = self.pop_symbol(start);
        }
        self.trace(format_args!("recovery: shift error"));
        let (next, last) = (self.host.places().start(), self.stack.last_offset());
        let is_near =
            self.kind != END && next.source() == H::Mark::last_source(&self.stack.history);
        let (first, end) = match search.dropped {
            Some((first, last, end)) => (first, Some((last, end))),
            None if !start.is_none() || !is_near => (Mark::NONE, None),
            None => {
                (if has_popped { next } else { next.moved_to(last) }, Some((next, next.offset())))
            }
        };
        let (table, last_end) = (self.table, self.stack.last_end);
        if !start.is_none() {
            self.stack.last_end = self.stack.slots[depth].before;
        }
        self.with_frame(|_, frame| {
            frame.push(table.outline().stack, if start.is_none() { first } else { start })?;
            (frame.top, frame.stack.last_end) = (target, last_end);
            end.inspect(|&(last, end)| frame.pass_token(last, end));
            Ok(())
        })?;
        self.stack.note_read(table.outline(), self.top, self.depth);
        Ok(())
    }
}
