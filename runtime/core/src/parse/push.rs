//! A parser that is handed its tokens one at a time.

use super::host::{Engine, Generated};
use super::machine::{Machine, Stop};
use super::recovery::{Reporter, error_here};
use super::{Actions, Values};
use crate::error::Problem;
use crate::retag::Retagging;
use crate::source::Fault;
use crate::tokens::{Item, TokenItem, Tokens};
use crate::{Error, Span};
use alloc::collections::VecDeque;

pub type Pushed<A> = Generated<A, Waiting<<A as Values>::Token, <A as Values>::Mark>>;

type Waiting<Token, M> = Retagging<Tokens<Option<Result<(Token, Span), Fault>>>, Token, M>;

pub struct Push<A: Actions, E> {
    machine: Machine<Pushed<A>>,
    engine: E,
    /// Still set after an action has panicked, which leaves the states and the values out of step.
    is_running: bool,
    /// One token can bring about several errors, and each call returns one.
    errors: VecDeque<Error>,
    outcome: Option<Result<(), Error>>,
}

impl<A: Actions, E: Engine<Pushed<A>> + Default> Push<A, E> {
    pub fn new(actions: A, shared: A::Shared, start: usize) -> Self {
        let source = Retagging::new(Tokens::over(None), A::RETAGS);
        let machine = Generated::new(actions, shared, source).machine(start);
        Self {
            machine,
            engine: E::default(),
            is_running: false,
            errors: VecDeque::new(),
            outcome: None,
        }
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

    pub fn shared(&self) -> &A::Shared {
        &self.machine.host.shared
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

    fn run(&mut self) -> Result<(), Error> {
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
