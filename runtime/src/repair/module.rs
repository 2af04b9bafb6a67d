//! A generated module without its types.

use alloc::collections::VecDeque;
use anoa_core::internal::{Control, Generated, Places, Question, ReadAhead};
use anoa_core::v1::{Actions, Frame, Layout, Next, Source, Stop};

/// The numbers of lexemes wrap round.
#[inline]
fn is_before(number: u32, other: u32) -> bool {
    (number.wrapping_sub(other) as i32) < 0
}

/// The methods are those of [`Source`].
pub trait Scanning<M> {
    /// Gives a kind, also of trivia, and keeps the token's value under the `number`.
    fn scan(&mut self, number: u32, expects: &mut dyn FnMut(Question) -> bool) -> usize;
    fn is_trivia(&self, kind: usize) -> bool;
    fn places(&mut self) -> &mut dyn Places<M>;
    fn read_ahead(&self) -> ReadAhead;
    fn control(&mut self) -> Option<&mut dyn Control>;
    fn hear(&mut self, _kind: usize, _text: &'static str) -> bool {
        false
    }
    /// Gives a number to the token that the parser had read when it was handed over.
    fn keep_lookahead(&mut self, _number: u32) {}
    /// Drops the values from this number on.
    fn drop_values(&mut self, _from: u32) {}
    fn layout_kind(&self, layout: Layout) -> Option<usize>;
}

/// A scanner with the grammar's actions, whose methods are those of [`Actions`]. By default there are none.
pub trait Module<M: anoa_core::internal::Mark>: Scanning<M> {
    fn has_actions(&self) -> bool {
        false
    }
    /// Drops the values with lower numbers. Says whether this one was still there.
    fn shift(&mut self, _number: u32) -> bool {
        false
    }
    /// Says whether a token of this kind could be made up, with a value if it needs one.
    fn shift_inserted(&mut self, _kind: usize) -> bool {
        false
    }
    fn reduce(&mut self, _code: usize, _frame: &mut Frame<M>) -> Result<(), Stop> {
        unreachable!("there are no actions to run")
    }
    fn discard(&mut self, _state: usize) {}
    fn keep_misfit(&mut self, _kind: usize, _number: Option<u32>) -> Option<usize> {
        None
    }
    /// Whether a token of this kind is known to have no value.
    fn is_bare(&self, _kind: usize) -> bool {
        true
    }
    fn has_value(&self, _state: usize) -> Option<bool> {
        Some(false)
    }
    fn needs(&self, _code: usize) -> Option<&'static [u32]> {
        None
    }
    fn set_aside(&mut self, _state: usize) -> usize {
        0
    }
    fn bring_back(&mut self, _state: usize, _number: usize, _is_last: bool) {}
    fn merge(&mut self, _merger: usize) {}
    fn forget(&mut self) {}
}

/// Unless it `RUNS` the actions, rustc does not compile them for it.
pub struct Erased<'a, A: Actions, S, const RUNS: bool> {
    host: &'a mut Generated<A, S, true>,
    /// The tokens that have been scanned and not shifted.
    values: VecDeque<(u32, A::Token)>,
    lookahead: Option<A::Token>,
}

impl<'a, A: Actions, S, const RUNS: bool> Erased<'a, A, S, RUNS> {
    pub fn new(host: &'a mut Generated<A, S, true>, lookahead: Option<A::Token>) -> Self {
        Self { host, values: VecDeque::new(), lookahead }
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>, const RUNS: bool> Scanning<A::Mark>
    for Erased<'_, A, S, RUNS>
{
    fn scan(&mut self, number: u32, expects: &mut dyn FnMut(Question) -> bool) -> usize {
        let Next { kind, token } = self.host.source.next(&mut self.host.shared, A::kind, expects);
        if let Some(token) = token.filter(|_| RUNS && !A::is_trivia(kind)) {
            self.values.push_back((number, token));
        }
        kind
    }

    fn is_trivia(&self, kind: usize) -> bool {
        A::is_trivia(kind)
    }

    fn places(&mut self) -> &mut dyn Places<A::Mark> {
        &mut self.host.source
    }

    fn read_ahead(&self) -> ReadAhead {
        self.host.source.read_ahead()
    }

    fn control(&mut self) -> Option<&mut dyn Control> {
        self.host.source.control()
    }

    fn hear(&mut self, kind: usize, text: &'static str) -> bool {
        self.host.source.hear((kind, text), &mut self.host.shared, A::kind)
    }

    fn keep_lookahead(&mut self, number: u32) {
        self.lookahead.take().into_iter().for_each(|token| self.values.push_back((number, token)));
    }

    fn drop_values(&mut self, from: u32) {
        while self.values.back().is_some_and(|(last, _)| !is_before(*last, from)) {
            self.values.pop_back();
        }
    }

    fn layout_kind(&self, layout: Layout) -> Option<usize> {
        S::layout_token(layout).as_ref().map(A::kind)
    }
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Module<A::Mark>
    for Erased<'_, A, S, false>
{
}

impl<A: Actions, S: Source<A::Token, A::Shared, A::Mark>> Module<A::Mark>
    for Erased<'_, A, S, true>
{
    fn has_actions(&self) -> bool {
        true
    }

    fn shift(&mut self, number: u32) -> bool {
        while self.values.front().is_some_and(|(first, _)| !is_before(number, *first)) {
            if let Some((_, token)) = self.values.pop_front().filter(|&(own, _)| own == number) {
                self.host.actions.shift(token);
                return true;
            }
        }
        false
    }

    fn shift_inserted(&mut self, kind: usize) -> bool {
        A::insert(kind).map(|token| self.host.actions.shift(token)).is_some()
    }

    fn reduce(&mut self, code: usize, frame: &mut Frame<A::Mark>) -> Result<(), Stop> {
        self.host.actions.reduce(code, &mut self.host.shared, frame)
    }

    fn discard(&mut self, state: usize) {
        self.host.actions.discard(state);
    }

    fn keep_misfit(&mut self, kind: usize, number: Option<u32>) -> Option<usize> {
        let at = self.values.iter().position(|(own, _)| Some(*own) == number);
        let mut token = at.and_then(|at| self.values.remove(at)).map(|(_, token)| token);
        let misfit = A::keep_misfit(kind, &mut token, &self.host.shared);
        if let (Some(at), Some(value)) = (at, number.zip(token)) {
            self.values.insert(at, value);
        }
        misfit
    }

    fn is_bare(&self, kind: usize) -> bool {
        A::INSERTABLE.iter().any(|kinds| kinds.contains(&kind)) && A::insert(kind).is_none()
    }

    fn has_value(&self, state: usize) -> Option<bool> {
        A::has_value(state)
    }

    fn needs(&self, code: usize) -> Option<&'static [u32]> {
        A::needs(code)
    }

    fn set_aside(&mut self, state: usize) -> usize {
        self.host.actions.set_aside(state)
    }

    fn bring_back(&mut self, state: usize, number: usize, is_last: bool) {
        self.host.actions.bring_back(state, number, is_last);
    }

    fn merge(&mut self, merger: usize) {
        self.host.actions.merge(merger);
    }

    fn forget(&mut self) {
        self.host.actions.forget();
    }
}
