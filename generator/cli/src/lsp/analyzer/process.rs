//! One rust-analyzer, of which the server is the client. Threads read and write for it, so it can hold nothing up.

use crate::lsp::Event;
use crate::lsp::uri::uri_of;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

pub struct Process {
    child: Child,
    /// Once this is dropped its input closes, and it ends. So it does when the server is killed.
    input: Option<Sender<Message>>,
    /// The one file that it has been told of, with that text.
    shown: Option<(PathBuf, String)>,
    count: i32,
}

/// The id of the first request.
pub const INITIALIZE: i32 = 1;

impl Process {
    /// Its messages come as events with this `number`, and `None` after the last. `editors` are the capabilities of that.
    pub fn start(
        program: &str,
        root: &Path,
        editors: &Value,
        number: u64,
        events: Sender<Event>,
    ) -> io::Result<Self> {
        let mut command = Command::new(program);
        let mut child =
            command.current_dir(root).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).expect("they are piped");
        let (sender, messages) = mpsc::channel::<Message>();
        let mut process = Self { child, input: Some(sender), shown: None, count: 0 };
        thread::Builder::new()
            .spawn(move || messages.iter().try_for_each(|it| it.write(&mut input)))?;
        thread::Builder::new().spawn(move || {
            let output = &mut BufReader::new(output);
            while let Ok(Some(message)) = Message::read(output) {
                let _ = events.send(Event::Analyzer(number, Some(message)));
            }
            let _ = events.send(Event::Analyzer(number, None));
        })?;
        process.ask("initialize", initialization(root, editors));
        Ok(process)
    }

    pub fn send(&self, message: impl Into<Message>) {
        if let Some(input) = &self.input {
            let _ = input.send(message.into());
        }
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    /// Gives the request's id.
    pub fn ask(&mut self, method: &str, params: Value) -> i32 {
        self.count += 1;
        self.send(Request::new(self.count.into(), method.into(), params));
        self.count
    }

    /// Has it take this text for that of a file, and all other files as they are saved.
    pub fn show(&mut self, path: &Path, text: &str) {
        let mut earlier = self.shown.replace((path.into(), text.into()));
        let document =
            json!({"uri": uri_of(path), "version": self.count, "languageId": "rust", "text": text});
        match earlier.take_if(|(file, _)| file == path) {
            None => self.notify("textDocument/didOpen", json!({"textDocument": document})),
            Some((_, same)) if same == text => {}
            Some(_) => {
                let document = json!({"uri": document["uri"], "version": self.count});
                let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
                self.notify("textDocument/didChange", params)
            }
        }
        if let Some((other, _)) = &earlier {
            self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri_of(other)}}));
        }
    }
}

impl Drop for Process {
    /// It gets a moment to end the Cargo that it may be running.
    fn drop(&mut self) {
        self.ask("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        self.input = None;
        for _ in 0..50 {
            if !matches!(self.child.try_wait(), Ok(None)) {
                return;
            }
            thread::sleep(Duration::from_millis(10));
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn initialization(root: &Path, editors: &Value) -> Value {
    let of_item = |name: &str| &editors["completion"]["completionItem"][name];
    let item = json!({
        "snippetSupport": of_item("snippetSupport"),
        "documentationFormat": of_item("documentationFormat"),
        "labelDetailsSupport": of_item("labelDetailsSupport"),
        // Only to such a client does it offer what has yet to be imported.
        "resolveSupport": {"properties": ["additionalTextEdits"]},
    });
    json!({
        "processId": std::process::id(),
        "rootUri": uri_of(root),
        "capabilities": {
            "textDocument": {
                "completion": {"completionItem": item},
                "hover": editors["hover"],
                // Without the offsets into labels, which would not outlast their respelling.
                "signatureHelp": {"signatureInformation": {"documentationFormat": of_item("documentationFormat")}},
            },
            "window": {"workDoneProgress": true},
            "experimental": {"serverStatusNotification": true},
        },
        "initializationOptions": {
            "checkOnSave": false,
            "cachePriming": {"enable": false},
            "diagnostics": {"enable": false},
            "files": {"watcher": "server"},
            "imports": {"prefix": "crate"},
            // These would repeat the generated code around the cursor.
            "completion": {"postfix": {"enable": false}, "autoself": {"enable": false}},
        },
    })
}
