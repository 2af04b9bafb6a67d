//! A parser that is handed its tokens one at a time.

use super::Actions;
use super::machine::{Machine, Stop};
use super::recovery::Reporter;
use crate::source::{TokenItem, Tokens};
use crate::{Error, Span};
use alloc::collections::VecDeque;

pub struct Push<A: Actions> {
    machine: Machine<A, Tokens<Waiting<A::Token>>>,
    /// One token can bring about several errors, and each call returns one.
    errors: VecDeque<Error>,
    outcome: Option<Result<(), Error>>,
}

struct Waiting<Token>(Option<Result<(Token, Span), Error>>);

impl<Token> Iterator for Waiting<Token> {
    type Item = Result<(Token, Span), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take()
    }
}

impl<A: Actions> Push<A> {
    pub fn new(actions: A, shared: A::Shared, start: usize) -> Self {
        let machine = Machine::new(actions, shared, Tokens::over(Waiting(None)), start);
        Self { machine, errors: VecDeque::new(), outcome: None }
    }

    pub fn push(&mut self, item: impl TokenItem<A::Token>) -> Result<(), Error> {
        let source = &mut self.machine.source;
        (source.items, source.is_open) = (Waiting(Some(item.split(source.count))), true);
        self.run()
    }

    /// On success the result is on top of its value stack.
    pub fn finish(mut self) -> Result<A, Error> {
        self.machine.source.is_open = false;
        self.run().map(|()| self.machine.actions)
    }

    fn run(&mut self) -> Result<(), Error> {
        let mut collect = |error| self.errors.push_back(error);
        while self.outcome.is_none() {
            self.outcome = match self.machine.advance::<false>() {
                Stop::Pending => break,
                Stop::Accept => Some(Ok(())),
                stop => {
                    self.machine.recover(stop, &mut Reporter(Some(&mut collect))).err().map(Err)
                }
            };
        }
        match (self.errors.pop_front(), &self.outcome) {
            (Some(error), _) => Err(error),
            (None, Some(Err(last))) => Err(last.lookalike()),
            (None, _) => Ok(()),
        }
    }
}
