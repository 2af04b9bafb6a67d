//! Shows that another program is at work. A token may be used only once the client has accepted it.

use super::transport::{ask, notify};
use lsp_server::Response;
use serde_json::{Value, json};
use std::io;

pub struct Progress {
    program: &'static str,
    runs: u64,
    state: State,
}

#[derive(PartialEq, Eq)]
enum State {
    Idle,
    Asked,
    Shown,
}

impl Progress {
    pub fn new(program: &'static str) -> Self {
        Self { program, runs: 0, state: State::Idle }
    }

    pub fn is_running(&self) -> bool {
        self.state != State::Idle
    }

    pub fn begin(&mut self) -> io::Result<()> {
        (self.runs, self.state) = (self.runs + 1, State::Asked);
        ask(&self.token(), "window/workDoneProgress/create", json!({"token": self.token()}))
    }

    /// Takes any answer of the client's.
    pub fn hear(&mut self, answer: &Response) -> io::Result<()> {
        if self.state == State::Asked
            && answer.id == self.token().into()
            && answer.response_result.is_ok()
        {
            self.state = State::Shown;
            self.send(json!({"kind": "begin", "title": self.program}))?;
        }
        Ok(())
    }

    pub fn report(&self, message: &str) -> io::Result<()> {
        self.send(json!({"kind": "report", "message": message}))
    }

    pub fn end(&mut self) -> io::Result<()> {
        self.send(json!({"kind": "end"})).map(|()| self.state = State::Idle)
    }

    fn send(&self, value: Value) -> io::Result<()> {
        match self.state {
            State::Shown => notify("$/progress", json!({"token": self.token(), "value": value})),
            _ => Ok(()),
        }
    }

    fn token(&self) -> String {
        format!("anoa/{}/{}", self.program, self.runs)
    }
}
