//! A parser that is handed its tokens one at a time.

use super::host::{Engine, Generated};
use super::machine::{Machine, Stop};
use super::recovery::{Reporter, error_here};
use super::{Actions, Values};
use crate::error::Problem;
use crate::retag::Retagging;
use crate::source::{Fault, Source};
use crate::tokens::{Item, TokenItem, Tokens};
use crate::{Error, Span};
use alloc::collections::VecDeque;

pub type Pushed<A> = Generated<A, Waiting<<A as Values>::Token, <A as Values>::Mark>>;

type Waiting<Token, M> = Retagging<Tokens<Option<Result<(Token, Span), Fault>>>, Token, M>;

/// A machine that stops whenever its source `S` has nothing more.
pub struct Push<A: Actions, E, S = Waiting<<A as Values>::Token, <A as Values>::Mark>>
where
    S: Source<A::Token, A::Shared, A::Mark>,
{
    pub(super) machine: Machine<Generated<A, S>>,
    pub(super) engine: E,
    /// Still set after an action has panicked, which leaves the states and the values out of step.
    is_running: bool,
    /// One token can bring about several errors, and each call returns one.
    errors: VecDeque<Error>,
    pub(super) outcome: Option<Result<(), Error>>,
}

impl<A: Actions, E: Engine<Pushed<A>> + Default> Push<A, E> {
    pub fn new(actions: A, shared: A::Shared, start: usize) -> Self {
        Self::over(Retagging::new(Tokens::over(None), A::RETAGS), actions, shared, start)
    }

    pub fn push(&mut self, item: impl TokenItem<A::Token>) -> Result<(), Error> {
        self.push_keeping(item, |_| &())
    }

    /// For a module with an `%error-type`.
    pub fn push_keeping<F>(
        &mut self,
        item: impl Item<A::Token, F>,
        failures: fn(&A::Shared) -> &F,
    ) -> Result<(), Error> {
        let Generated { source: Retagging { source, .. }, shared, .. } = &mut self.machine.host;
        source.items = Some(item.split(source.count, source.span, failures(shared)));
        source.is_open = true;
        self.run()
    }

    /// On success the result is on top of its value stack.
    pub fn finish(self) -> Result<A, Error> {
        self.finish_or(|error, _| error)
    }

    /// As [`Self::finish`], with the error as it is `converted`.
    pub fn finish_or<T>(mut self, converted: impl FnOnce(Error, &A::Shared) -> T) -> Result<A, T> {
        self.machine.host.source.source.is_open = false;
        self.run().map_err(|error| converted(error, self.shared()))?;
        Ok(self.machine.host.actions)
    }
}

impl<A: Actions, E, S> Push<A, E, S>
where
    E: Engine<Generated<A, S>> + Default,
    S: Source<A::Token, A::Shared, A::Mark>,
{
    pub(super) fn over(source: S, actions: A, shared: A::Shared, start: usize) -> Self {
        let machine = Generated::new(actions, shared, source).machine(start);
        let (engine, is_running, errors, outcome) = Default::default();
        Self { machine, engine, is_running, errors, outcome }
    }

    pub fn shared(&self) -> &A::Shared {
        &self.machine.host.shared
    }

    /// Gives the oldest error that has not been told, or else the one that has ended the parse.
    pub(super) fn run(&mut self) -> Result<(), Error> {
        if core::mem::replace(&mut self.is_running, true) {
            let problem = Problem::Other("an action has panicked".into());
            self.outcome = Some(Err(error_here::<A::Mark>(problem, &mut self.machine.host.source)));
        }
        let mut collect = |error| self.errors.push_back(error);
        while self.outcome.is_none() {
            self.outcome = match self.engine.advance(&mut self.machine) {
                Stop::Pending => break,
                Stop::Accept => Some(Ok(())),
                stop => self
                    .machine
                    .recover(stop, &mut self.engine, &mut Reporter(Some(&mut collect)))
                    .err()
                    .map(Err),
            };
        }
        self.is_running = false;
        match (self.errors.pop_front(), &self.outcome) {
            (Some(error), _) => Err(error),
            (None, Some(Err(last))) => Err(last.lookalike()),
            (None, _) => Ok(()),
        }
    }
}
