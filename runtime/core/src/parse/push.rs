//! A parser that is handed its tokens one at a time.

use super::host::{Engine, Generated};
use super::machine::{Machine, Stop};
use super::recovery::{Reporter, error_here};
use super::{Actions, Values};
use crate::error::Problem;
use crate::source::{TokenItem, Tokens};
use crate::{Error, Span};
use alloc::collections::VecDeque;

pub type Pushed<A> = Generated<A, Tokens<Waiting<<A as Values>::Token>>>;

pub struct Push<A: Actions, E> {
    machine: Machine<Pushed<A>>,
    engine: E,
    /// Still set after an action has panicked, which leaves the states and the values out of step.
    is_running: bool,
    /// One token can bring about several errors, and each call returns one.
    errors: VecDeque<Error>,
    outcome: Option<Result<(), Error>>,
}

pub struct Waiting<Token>(Option<Result<(Token, Span), Error>>);

impl<Token> Iterator for Waiting<Token> {
    type Item = Result<(Token, Span), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take()
    }
}

impl<A: Actions, E: Engine<Pushed<A>> + Default> Push<A, E> {
    pub fn new(actions: A, shared: A::Shared, start: usize) -> Self {
        let machine = Generated::new(actions, shared, Tokens::over(Waiting(None))).machine(start);
        Self {
            machine,
            engine: E::default(),
            is_running: false,
            errors: VecDeque::new(),
            outcome: None,
        }
    }

    pub fn push(&mut self, item: impl TokenItem<A::Token>) -> Result<(), Error> {
        let source = &mut self.machine.host.source;
        (source.items, source.is_open) = (Waiting(Some(item.split(source.count))), true);
        self.run()
    }

    /// On success the result is on top of its value stack.
    pub fn finish(mut self) -> Result<A, Error> {
        self.machine.host.source.is_open = false;
        self.run().map(|()| self.machine.host.actions)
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
