//! What the [`Machine`] runs for, and what it can be extended by.

use super::machine::{Machine, Stop};
use super::recovery::Recovering;
use super::stack::Frame;
use super::table::{Compiled, Table};
use super::{Actions, read};
use crate::mark::Mark;
use crate::source::{Next, Places, Question, Source};
use crate::{Error, Span};
use alloc::vec::Vec;

/// Gives a machine its tokens, and takes its moves.
pub trait Host {
    type Table: Table + Copy;
    type Token;
    type Mark: Mark;
    type Places: Places<Self::Mark>;

    const RECOVERING: Recovering = Recovering::YACC;

    fn places(&mut self) -> &mut Self::Places;
    /// Gives no trivia.
    fn next(&mut self, expects: impl FnMut(Question) -> bool) -> Next<Self::Token>;
    /// The `frame` has the token's symbol on top already.
    fn shift(&mut self, token: Option<Self::Token>, frame: &mut Frame<Self::Mark>);
    /// As in [`Actions`].
    fn reduce(&mut self, code: usize, frame: &mut Frame<Self::Mark>) -> Result<(), Stop>;
    fn discard(&mut self, state: usize);
    fn shift_error(&mut self, _error: Error) {}
    fn take_back_error(&mut self) -> Option<Error> {
        None
    }
    fn keep_dropped(&mut self, _kind: usize, _token: Option<Self::Token>, _span: Span) {}
    #[inline(always)]
    fn keep_misfit(&mut self, _kind: usize, _token: &mut Option<Self::Token>) -> Option<usize> {
        None
    }

    /// Whether a reduction needs a lookahead that can then be shifted. It would run its action, and so
    /// rule out good repairs.
    #[inline(always)]
    fn checks_lookahead(&self) -> bool {
        false
    }
}

/// A generated parser with its source. `MAY_CHECK` is whether `checks_lookahead` can be set at all.
pub struct Generated<A: Actions, S, const MAY_CHECK: bool = false> {
    pub actions: A,
    pub shared: A::Shared,
    pub source: S,
    pub checks_lookahead: bool,
    /// What `yyexpects!` has been told, if a repair may have to lead the scanner the same way again.
    pub answers: Option<Vec<bool>>,
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>, const MAY_CHECK: bool>
    Generated<A, S, MAY_CHECK>
{
    #[inline(always)]
    pub fn new(actions: A, shared: A::Shared, source: S) -> Self {
        Self { actions, shared, source, checks_lookahead: false, answers: None }
    }

    /// Nothing from the making of the source up to here may allocate or panic. Only then is it built in its place, and not
    /// copied there, which would be much of a short input's time.
    #[inline(always)]
    pub fn machine(self, start: usize) -> Machine<Self> {
        Machine::new(Compiled::TABLE, self, start)
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>, const MAY_CHECK: bool> Host
    for Generated<A, S, MAY_CHECK>
{
    type Table = Compiled<A>;
    type Token = A::Token;
    type Mark = A::Mark;
    type Places = S;

    const RECOVERING: Recovering = A::RECOVERING;

    #[inline(always)]
    fn places(&mut self) -> &mut S {
        &mut self.source
    }

    #[inline(always)]
    fn next(&mut self, expects: impl FnMut(Question) -> bool) -> Next<A::Token> {
        if const { MAY_CHECK } {
            return read::<A>(
                &mut self.source,
                &mut self.shared,
                noting(&mut self.answers, expects),
            );
        }
        read::<A>(&mut self.source, &mut self.shared, expects)
    }

    #[inline(always)]
    fn shift(&mut self, token: Option<A::Token>, _: &mut Frame<A::Mark>) {
        if let Some(token) = token {
            self.actions.shift(token);
        }
    }

    #[inline(always)]
    fn reduce(&mut self, code: usize, frame: &mut Frame<A::Mark>) -> Result<(), Stop> {
        self.actions.reduce(code, &mut self.shared, frame)
    }

    fn discard(&mut self, state: usize) {
        self.actions.discard(state);
    }

    fn shift_error(&mut self, error: Error) {
        self.actions.shift_error(error, &self.shared);
    }

    fn take_back_error(&mut self) -> Option<Error> {
        self.actions.take_back_error(&self.shared)
    }

    fn keep_dropped(&mut self, kind: usize, token: Option<A::Token>, span: Span) {
        A::keep_dropped(kind, token, span, &self.shared);
    }

    #[inline(always)]
    fn keep_misfit(&mut self, kind: usize, token: &mut Option<A::Token>) -> Option<usize> {
        A::keep_misfit(kind, token, &self.shared)
    }

    #[inline(always)]
    fn checks_lookahead(&self) -> bool {
        A::RECOVERING.checks_lookahead || (MAY_CHECK && self.checks_lookahead)
    }
}

/// `expects`, with its answers added to a list.
#[inline(always)]
pub fn noting(
    answers: &mut Option<Vec<bool>>,
    mut expects: impl FnMut(Question) -> bool,
) -> impl FnMut(Question) -> bool {
    move |question| {
        let answer = expects(question);
        answers.iter_mut().for_each(|answers| answers.push(answer));
        answer
    }
}

/// The places where anoa-runtime does more than the core: it splits, and explains errors at length.
pub trait Engine<H: Host> {
    fn advance(&mut self, machine: &mut Machine<H>) -> Stop;
    /// Adds to a syntax error what could have come there.
    fn explain(&mut self, machine: &mut Machine<H>, error: &mut Error);
    /// Whether the syntax error at hand is one of several stacks.
    fn has_failed_split(&self) -> bool {
        false
    }
    /// Makes one stack for recovery to start from. Gives the start of the tokens that are left over.
    fn leave_split(&mut self, _machine: &mut Machine<H>) -> Result<H::Mark, Stop> {
        Ok(H::Mark::NONE)
    }
}

#[derive(Default)]
pub struct Plain;

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Engine<Generated<A, S>> for Plain {
    #[inline(always)]
    fn advance(&mut self, machine: &mut Machine<Generated<A, S>>) -> Stop {
        // A module from before there was a core does not say what it needs.
        const {
            let is_plain =
                A::SPLITS.is_none() && !A::WORDING.is_detailed && A::WORDING.labels.is_empty();
            assert!(
                is_plain,
                "this module needs more than anoa-core; depend on anoa-runtime itself"
            );
        }
        machine.advance()
    }

    fn explain(&mut self, machine: &mut Machine<Generated<A, S>>, error: &mut Error) {
        for kind in super::wording::kinds_in_order(A::NAMES) {
            if machine.stack.could_shift(machine.table, Question::of(kind)) == Some(true) {
                error.0.expected.push(A::NAMES[kind]);
            }
        }
    }
}
