//! The steps from one match to the next.
//!
//! Direct code calls [`Steps::run`] at each of its exits with a constant, which then compiles to just
//! that action. Left to find its own way from the exits to one shared `match`, the optimiser often
//! does not.

use super::{Input, Rules, Scanned};
use crate::signal::Signal;
use crate::source::{END, Next, Question, UNREAD};
use core::mem;

pub trait Steps {
    type Token;

    /// What direct code may read, where the next match starts, and the root of the DFA: twice the
    /// start condition, plus one at the start of a line.
    fn begin(&mut self) -> (&[u8], usize, usize);
    fn matched(&mut self, start: usize, end: usize);
    /// Leaves the match at `start` to the tables, and gives its action.
    fn match_by_tables(&mut self, start: usize) -> usize;
    /// Runs the action of the match. If that gives nothing, scanning goes on.
    fn run(&mut self, action: usize) -> Next<Self::Token>;
}

#[inline(always)]
pub fn scan<R: Rules>(
    rules: &mut R,
    shared: &mut R::Shared,
    kind_of: impl Fn(&R::Token) -> usize + Copy,
    expects: &mut impl FnMut(Question) -> bool,
) -> Next<R::Token> {
    if R::QUEUES_TOKENS
        && let Some(scanned) = rules.core().queue.pop_front()
    {
        return scanned.next(kind_of);
    }
    R::scan(&mut Scanning { rules, shared, kind_of, expects, continues: false })
}

struct Scanning<'a, R: Rules, K, E> {
    rules: &'a mut R,
    shared: &'a mut R::Shared,
    kind_of: K,
    expects: &'a mut E,
    /// Whether the match keeps the start of the one before.
    continues: bool,
}

impl<R: Rules, K: Fn(&R::Token) -> usize + Copy, E: FnMut(Question) -> bool> Steps
    for Scanning<'_, R, K, E>
{
    type Token = R::Token;

    #[inline(always)]
    fn begin(&mut self) -> (&[u8], usize, usize) {
        let core = self.rules.core();
        self.continues = R::CALLS_MORE && mem::take(&mut core.wants_more);
        if R::MAY_STALL {
            core.watch_progress();
        }
        let (reading, mut quick) = (&core.reading, core.reading.input.quick());
        if const { R::Input::IS_STREAM } {
            // Only the tables enforce the limit. Direct code may take a whole character whose first byte it sees.
            let limit = reading.limit(if self.continues { reading.start } else { reading.end });
            quick = &quick[..quick.len().min(limit.saturating_sub(3))];
        }
        (quick, reading.end, core.root(R::HAS_LINE_START_RULES))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn matched(&mut self, start: usize, end: usize) {
        let reading = &mut self.rules.core().reading;
        if !self.continues {
            reading.start = start;
        }
        reading.end = end;
    }

    #[inline(always)]
    fn match_by_tables(&mut self, start: usize) -> usize {
        let (dfa, core) = (self.rules.dfa(), self.rules.core());
        if const { R::DFA.may_have_context() } {
            core.match_by_tables::<true>(dfa, start, self.continues)
        } else {
            core.match_by_tables::<false>(dfa, start, self.continues)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, action: usize) -> Next<R::Token> {
        // A match that continues another starts where that one did.
        if R::HAS_OFFSIDE_RULE && !self.continues {
            self.rules.core().find_line_start();
        }
        let outcome = if R::REJECTS { self.act_until_accepted(action) } else { self.act(action) };
        let core = self.rules.core();
        match outcome {
            Ok(_) if R::Input::IS_STREAM && core.is_cut_short => {}
            Ok(scanned) if R::QUEUES_TOKENS => core.queue(Ok(scanned)),
            Ok(scanned) => return scanned.next(self.kind_of),
            Err(signal) => match core.interrupt(signal) {
                // A fault waits after the tokens that were queued before it.
                kind if R::QUEUES_TOKENS && (kind == UNREAD || !core.queue.is_empty()) => {}
                kind => return Next::bare(kind),
            },
        }
        core.queue.pop_front().unwrap_or(Scanned::Nothing).next(self.kind_of)
    }
}

impl<R: Rules, K: Fn(&R::Token) -> usize, E: FnMut(Question) -> bool> Scanning<'_, R, K, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn act(&mut self, action: usize) -> Result<Scanned<R::Token>, Signal> {
        let (mut after, mut line) = ((0, END), None);
        if R::ASKS_PARSER && R::HAS_OFFSIDE_RULE {
            let (layout, count);
            ((layout, count), line) = self.rules.core().layout_ahead();
            after = R::layout_token(layout).map_or(after, |token| (count, (self.kind_of)(&token)));
        }
        self.rules
            .act(action, self.shared, &mut |kind| (self.expects)(Question { after, line, kind }))
    }

    fn act_until_accepted(&mut self, mut action: usize) -> Result<Scanned<R::Token>, Signal> {
        let dfa = self.rules.dfa();
        loop {
            match self.act(action) {
                Err(Signal::Reject) => {}
                outcome => return outcome,
            }
            action = if const { R::DFA.may_have_context() } {
                self.rules.core().next_best_match::<true>(dfa)
            } else {
                self.rules.core().next_best_match::<false>(dfa)
            };
        }
    }
}
