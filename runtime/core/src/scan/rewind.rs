//! What a repair does with a scanner beyond reading it: have text scanned again, and tell it of an inserted token.

use super::input::Input;
use super::offside::{Nesting, RawState, Role};
use super::reading::Reading;
use super::{Condition, Rules, Scanner, steps};
use crate::source::{Question, REPORT};
use alloc::vec::Vec;
use core::mem;

/// A scanner of one borrowed text, between two tokens.
#[derive(Clone, PartialEq)]
pub struct Checkpoint {
    pub offset: usize,
    /// The start of a match that the next one continues.
    continued: Option<usize>,
    is_line_start: bool,
    lines: RawState,
    ending: (Option<Condition>, bool, bool),
    pub modes: Modes,
}

impl Checkpoint {
    #[inline]
    pub fn with_modes(&self, modes: &Modes) -> Self {
        Self { modes: modes.clone(), ..*self }
    }
}

/// What a scanner has made of the tokens so far.
#[derive(Clone, PartialEq)]
pub struct Modes {
    pub condition: Condition,
    pub stack: Vec<Condition>,
    /// Where the copies of its `%field`s are, if it has any.
    pub slot: Option<usize>,
}

pub trait Control {
    /// `None` if it may not be rewound, or while it holds a token or an error. The `%field`s are copied into the `slot`.
    fn checkpoint(&mut self, slot: usize) -> Option<Checkpoint>;
    fn rewind(&mut self, to: &Checkpoint);
    /// Keeps its matches out of the trace.
    fn mute(&mut self, is_muted: bool);
    /// Whether a token with the text `left` would go on into the `right` one, but not into a `blank`.
    fn joins(&self, left: &[u8], right: &[u8], blank: &[u8]) -> bool;
    /// The state of `%offside`.
    fn nesting(&mut self) -> Option<&mut Nesting>;
    fn role(&self, kind: usize) -> Role;
    /// Whether it has a token that has to wait for its line's indents or dedents.
    fn holds_token(&mut self) -> bool;
}

impl<R: Rules> Control for Scanner<R> {
    fn checkpoint(&mut self, slot: usize) -> Option<Checkpoint> {
        /// So that a copy takes bounded time.
        const DEEPEST: usize = 256;
        if const { !R::MAY_REWIND } || !self.0.may_rewind() {
            return None;
        }
        let core = self.0.core();
        (core.queue.is_empty() && core.fault.is_none() && core.conditions.len() <= DEEPEST)
            .then_some(())?;
        let mut checkpoint = Checkpoint {
            offset: core.reading.end,
            continued: core.wants_more.then_some(core.reading.start),
            is_line_start: core.reading.at_line_start(),
            lines: core.offside.raw_state()?,
            ending: (core.ended_in, core.is_finished, core.has_met_end),
            modes: Modes { condition: core.condition, stack: core.conditions.clone(), slot: None },
        };
        checkpoint.modes.slot = self.0.save_fields(slot).then_some(slot);
        Some(checkpoint)
    }

    fn rewind(&mut self, to: &Checkpoint) {
        if const { R::MAY_REWIND } {
            to.modes.slot.into_iter().for_each(|slot| self.0.restore_fields(slot));
            let core = self.0.core();
            (core.reading.start, core.reading.end) = (to.continued.unwrap_or(to.offset), to.offset);
            core.reading.line_start = Some((to.offset, to.is_line_start));
            (core.condition, core.wants_more, core.fault) =
                (to.modes.condition, to.continued.is_some(), None);
            core.conditions.clone_from(&to.modes.stack);
            (core.ended_in, core.is_finished, core.has_met_end) = to.ending;
            core.offside.set_raw_state(to.lines);
            core.offside.nesting.log.iter_mut().for_each(|log| log.events.clear());
            core.queue.clear();
            core.reports.clear();
            (core.progress, core.stalls) = ((0, 0), 0);
            core.reading.input.allow_quick(false);
        }
    }

    fn mute(&mut self, is_muted: bool) {
        self.0.core().is_muted = is_muted;
    }

    fn joins(&self, left: &[u8], right: &[u8], blank: &[u8]) -> bool {
        let dfa = self.0.dfa();
        let step = |state, text: &[u8], at| dfa.step::<<R::Input as Input>::Text>(state, text, at);
        let goes_on = |state, next: &[u8]| !next.is_empty() && step(state, next, 0).0 != 0;
        dfa.roots[..2 * dfa.eof_actions.len()].iter().any(|&root| {
            let state = dfa.state_after::<<R::Input as Input>::Text>(root as usize, left);
            state >= dfa.first_accepting
                && state < dfa.first_dead_end
                && goes_on(state, right)
                && !goes_on(state, blank)
        })
    }

    #[inline(always)]
    fn nesting(&mut self) -> Option<&mut Nesting> {
        R::HAS_OFFSIDE_RULE.then(|| &mut self.0.core().offside.nesting)
    }

    fn role(&self, kind: usize) -> Role {
        if const { R::HAS_OFFSIDE_RULE } { self.0.role_of_kind(kind) } else { Role::Other }
    }

    fn holds_token(&mut self) -> bool {
        self.0.core().offside.is_between_tokens()
    }
}

impl<R: Rules> Scanner<R> {
    /// Scans `text` in place of the input, so that the start conditions and `%field`s are as after such a token. Says
    /// whether it was one of this `kind`.
    pub fn hear(
        &mut self,
        (kind, text): (usize, &'static str),
        shared: &mut R::Shared,
        kind_of: impl Fn(&R::Token) -> usize + Copy,
    ) -> bool {
        let Some(input) = R::Input::of_text(text) else { return false };
        let core = self.0.core();
        let reading = mem::replace(&mut core.reading, Reading::new(input, 0));
        (core.ended_in, core.is_finished, core.wants_more) = (None, false, false);
        let mut heard = REPORT;
        while heard == REPORT {
            heard =
                steps::scan(&mut self.0, shared, kind_of, &mut |it: Question| it.kind == kind).kind;
        }
        let core = self.0.core();
        (core.reading, core.fault) = (reading, None);
        core.queue.clear();
        heard == kind
    }
}

/// Puts the copy of a `%field` into its `slot`.
pub fn save<T>(copies: &mut Vec<Option<T>>, slot: usize, copy: T) {
    copies.resize_with(copies.len().max(slot + 1), || None);
    copies[slot] = Some(copy);
}
