//! Messages in and out. lsp-server's own reader would end the server at the first malformed one.

use super::Event;
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;
use std::thread;

pub fn listen(events: Sender<Event>) -> io::Result<()> {
    let work = move || {
        let input = &mut io::stdin().lock();
        while let Ok(Some(body)) = next_body(input) {
            match read(&body) {
                Ok(message) => drop(events.send(Event::Message(message))),
                Err(Some(refusal)) => drop(write(&refusal)),
                Err(None) => {}
            }
        }
        let _ = events.send(Event::InputEnded);
    };
    thread::Builder::new().spawn(work).map(drop)
}

/// Whatever stands before a `Content-Length` is passed over, so a wrong length costs no later message.
fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                return input.take(length).read_to_end(&mut body).map(|_| Some(body));
            }
            _ => {}
        }
    }
}

/// A message, or else the answer that JSON-RPC gives to what is none. A faulty response gets no answer.
fn read(body: &[u8]) -> Result<Message, Option<Value>> {
    let refusal = |id: &Value, code: ErrorCode, error: serde_json::Error| json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": error.to_string()}});
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| refusal(&Value::Null, ErrorCode::ParseError, error))?;
    let (id, is_response) =
        (value["id"].clone(), value.get("result").or(value.get("error")).is_some());
    serde_json::from_value(value)
        .map_err(|error| (!is_response).then(|| refusal(&id, ErrorCode::InvalidRequest, error)))
}

fn write(message: &Value) -> io::Result<()> {
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    send(Notification::new(method.into(), params))
}

/// The answer comes back with this `id`.
pub fn ask(id: &str, method: &str, params: Value) -> io::Result<()> {
    send(Request::new(id.to_owned().into(), method.into(), params))
}
