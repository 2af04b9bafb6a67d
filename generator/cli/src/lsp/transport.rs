//! Messages in and out. lsp-server's own reader would end the server at the first malformed one.

use super::Event;
use lsp_server::{ErrorCode, Message, Response};
use serde_json::Value;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::Sender;
use std::thread;

pub fn listen(events: Sender<Event>) -> io::Result<()> {
    let work = move || {
        let input = &mut io::stdin().lock();
        while let Ok(Some(body)) = next_body(input) {
            let value = serde_json::from_slice::<Value>(&body).unwrap_or_default();
            let id = serde_json::from_value(value["id"].clone())
                .ok()
                .filter(|_| value.get("result").is_none());
            match (serde_json::from_value(value), id) {
                (Ok(message), _) => drop(events.send(Event::Message(message))),
                (Err(error), Some(id)) => drop(send(Response::new_err(
                    id,
                    ErrorCode::InvalidRequest as i32,
                    error.to_string(),
                ))),
                (Err(error), None) => eprintln!("anoa: passing over a malformed message: {error}"),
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

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}
