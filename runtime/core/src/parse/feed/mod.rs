//! `%option feed`: a scanner and a push parser that are handed bytes, and give one value after another.

mod relay;

use super::host::{Engine, Generated};
use super::push::Push;
use super::recovery::error_here;
use super::{Actions, Values};
use crate::Error;
use crate::error::Problem;
use crate::mark::Located;
use crate::scan::{Core, Fed, Rules, Text};
use crate::source::{FAULT, Next, Places, Source, UNREAD};
use relay::Relay;

pub type Feeding<A, R> = Generated<A, Relay<R, A>>;

/// A scanner that can be fed.
pub trait FedRules: Rules<Input = Fed<'static, <Self as FedRules>::Text>> {
    type Text: Text + ?Sized;
}

impl<T: Text + ?Sized, R: Rules<Input = Fed<'static, T>>> FedRules for R {
    type Text = T;
}

pub struct Feed<A, R, E>
where
    A: Actions<Mark = Located>,
    R: FedRules<Token = <A as Values>::Token, Shared = <A as Values>::Shared>,
{
    push: Push<A, E, Relay<R, A>>,
    start: usize,
    /// After a value: how many of the bytes that are left have been scanned, if any token has come of them.
    read_ahead: Option<usize>,
}

impl<A, R, E> Feed<A, R, E>
where
    A: Actions<Mark = Located>,
    R: FedRules<Token = <A as Values>::Token, Shared = <A as Values>::Shared>,
    E: Engine<Feeding<A, R>> + Default,
{
    pub fn new(rules: R, actions: A, shared: A::Shared, start: usize) -> Self {
        let push = Push::over(Relay::new(rules), actions, shared, start);
        Self { push, start, read_ahead: None }
    }

    pub fn shared(&self) -> &A::Shared {
        self.push.shared()
    }

    /// With a value, that is on top of its stack. The caller then empties all stacks.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<Option<&mut A>, Error> {
        let has_failed = matches!(self.push.outcome, Some(Err(_)));
        if !has_failed && !self.relay().core().append(bytes) {
            let problem = Problem::Other("bytes have come after the end of the input".into());
            return Err(error_here(problem, self.relay()));
        }
        self.read_ahead = None;
        self.push.run()?;
        if self.push.outcome.take().is_none() {
            return Ok(None);
        }
        self.restart();
        Ok(Some(&mut self.push.machine.host.actions))
    }

    pub fn finish(&mut self) -> Result<Option<&mut A>, Error> {
        self.relay().core().close();
        self.feed(&[])
    }

    /// `core` is [`Rules::core`], for a scanner that is only read.
    pub fn remainder(&self, core: fn(&R) -> &Core<R::Input, A::Token>) -> &[u8] {
        core(self.push.machine.host.source.rules()).remainder(self.read_ahead.unwrap_or(0))
    }

    pub fn consume(&mut self, count: usize) {
        if count > 0 {
            self.scan_again(count);
        }
    }

    fn relay(&mut self) -> &mut Relay<R, A> {
        &mut self.push.machine.host.source
    }

    /// Forgets the tokens that were read ahead, and goes on `count` bytes into what is left.
    fn scan_again(&mut self, count: usize) {
        let read_ahead = self.read_ahead.take();
        if read_ahead.is_some() {
            self.relay().take_back();
        }
        self.relay().core().skip(read_ahead.unwrap_or(0), count);
    }

    /// Tokens that were read ahead go to the next parse as they are, so that no action of the scanner runs twice.
    fn restart(&mut self) {
        let machine = &mut self.push.machine;
        let relay = &mut machine.host.source;
        if machine.kind != UNREAD {
            let kind = if machine.kind == A::NAMES.len() { FAULT } else { machine.kind };
            let (start, end) = (relay.start(), relay.end());
            relay.put_back(Next { kind, token: machine.token.take() }, start, end);
            relay.fault = machine.recovery.fault.take();
        }
        let since_value = relay.core().scanned_since(machine.stack.last_offset());
        let start = relay.first_held();
        let since_token = start.and_then(|start| relay.core().scanned_since(start));
        self.read_ahead = start.map(|_| since_value.or(since_token).unwrap_or(0));
        relay.has_given = false;
        machine.restart(self.start);
        // The new parse may expect other tokens.
        if R::ASKS_PARSER && start.and(since_value).is_some() {
            self.scan_again(0);
        }
    }
}
