//! A client of a language server.

use crate::common::Folder;
use crate::{GRAMMAR, SCANNER, TOKENS};
use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    messages: Receiver<Message>,
}

/// Those of an editor that can do all that the tests look at.
pub fn capabilities() -> Value {
    json!({"textDocument": {
        "publishDiagnostics": {"relatedInformation": true},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "hover": {"contentFormat": ["markdown"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
    }})
}

impl Editor {
    /// Sends nothing yet.
    pub fn start(folder: Folder, command: &mut Command) -> Self {
        command.current_dir(folder.path("")).env("CARGO_TARGET_DIR", crate::common::TARGET);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            // lsp-server cannot read the answer to what has no id.
            let next = || Message::read(&mut output).map_or(Some(None), |it| it.map(Some));
            std::iter::from_fn(next).flatten().try_for_each(|it| sender.send(it).ok())
        });
        Self { folder, server, messages }
    }

    pub fn of_anoa(folder: Folder) -> Self {
        Self::start(folder, Command::new(env!("CARGO_BIN_EXE_anoa")).arg("lsp"))
    }

    pub fn initialize(&mut self, settings: Value, capabilities: Value) -> Value {
        let params = json!({"rootUri": self.uri(""), "initializationOptions": settings, "capabilities": capabilities});
        let answer = self.ask("initialize", params);
        self.notify("initialized", json!({}));
        answer
    }

    /// Opens each file, with CRLF line ends. Those of the folder `parts` are only on the disk.
    pub fn new(files: &[(&str, &str)], settings: Value) -> Self {
        Self::with_capabilities(files, settings, capabilities())
    }

    pub fn with_capabilities(files: &[(&str, &str)], settings: Value, capabilities: Value) -> Self {
        let mut editor = Self::of_anoa(Folder::with(&[]));
        editor.initialize(settings, capabilities);
        for (name, text) in files {
            editor.folder.write(name, text.replace('\n', "\r\n"));
        }
        files
            .iter()
            .filter(|it| !it.0.starts_with("parts"))
            .for_each(|(name, text)| editor.edit(name, text));
        editor
    }

    pub fn sums() -> Self {
        Self::new(
            &[("sums é.y", GRAMMAR), ("parts/tokens.y", TOKENS), ("words.l", SCANNER)],
            Value::Null,
        )
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(" é", "%20%C3%A9")
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    pub fn edit(&mut self, name: &str, text: &str) {
        self.folder.write(name, text.replace('\n', "\r\n"));
        self.type_in(name, text);
    }

    /// Leaves the disk as it is.
    pub fn type_in(&mut self, name: &str, text: &str) {
        let language = if name.ends_with(".rs") { "rust" } else { "" };
        let document = json!({"uri": self.uri(name), "languageId": language, "version": 7, "text": text.replace('\n', "\r\n")});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Meanwhile it grants whatever the server asks.
    pub fn wait<T>(&mut self, mut pick: impl FnMut(Message) -> Option<T>) -> T {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(300)).unwrap();
            if let Message::Request(request) = &message {
                self.send(Response::new_ok(request.id.clone(), ()));
            }
            if let Some(picked) = pick(message) {
                return picked;
            }
        }
    }

    /// The parameters of the next such request or notification that are `wanted`.
    pub fn hear(&mut self, wanted_method: &str, mut wanted: impl FnMut(&Value) -> bool) -> Value {
        self.wait(|message| match message {
            Message::Request(Request { method, params, .. })
            | Message::Notification(Notification { method, params }) => {
                (method == wanted_method && wanted(&params)).then_some(params)
            }
            Message::Response(_) => None,
        })
    }

    pub fn fixes(&mut self, name: &str, range: &Value) -> Value {
        let params = json!({"textDocument": {"uri": self.uri(name)}, "range": range, "context": {"diagnostics": []}});
        self.ask("textDocument/codeAction", params)
    }

    /// The result, or the message of the error.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        let answer = self.wait(|it| if let Message::Response(it) = it { Some(it) } else { None });
        answer
            .response_result
            .unwrap_or_else(|error| format!("{} {}", error.code, error.message).into())
    }

    /// Asks about the place of the `^` in `around`.
    pub fn ask_at(&mut self, method: &str, name: &str, around: &str, mut params: Value) -> Value {
        let text = self.folder.read(name);
        let before =
            &text[..text.find(&around.replace('^', "")).unwrap() + around.find('^').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        params["position"] = json!({"line": before.matches('\n').count(), "character": character});
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Waits until the diagnostics of a file are `wanted`.
    pub fn diagnostics(&mut self, name: &str, wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        let is_it = |params: &Value| {
            params["uri"] == uri && wanted(params["diagnostics"].as_array().unwrap())
        };
        self.hear("textDocument/publishDiagnostics", is_it)["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    /// The text of a file with a workspace's edit made.
    pub fn edited(&self, name: &str, edit: &Value) -> String {
        let mut text = self.folder.read(name);
        let mut edits = edit["changes"][self.uri(name)].as_array().cloned().unwrap_or_default();
        let offset = |text: &str, at: &Value| {
            let start: usize = text
                .split_inclusive('\n')
                .take(at["line"].as_u64().unwrap() as usize)
                .map(str::len)
                .sum();
            let units = Vec::from_iter(
                text[start..].encode_utf16().take(at["character"].as_u64().unwrap() as usize),
            );
            start + String::from_utf16(&units).unwrap().len()
        };
        edits.sort_by_key(|it| offset(&text, &it["range"]["start"]));
        for edit in edits.iter().rev() {
            let [start, end] = ["start", "end"].map(|side| offset(&text, &edit["range"][side]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
        text.replace('\r', "")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}
