//! `anoa lsp`: a language server for specs, on standard input and output.
//!
//! One loop answers the requests from a [`model`] of the specs that belong together, as the generator's
//! readers see them; [`project`] says which those are. Whatever takes time runs on the [`workers`], which
//! send their [`diagnostics`] to that loop.

mod cargo;
mod code_names;
mod completion;
mod diagnostics;
mod hover;
mod index;
mod manual;
mod model;
mod navigation;
mod outline;
mod positions;
mod project;
mod rename;
mod requests;
mod transport;
mod workers;

use anoa_base::limits::Limits;
use diagnostics::{Finding, Findings};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types as lsp;
use model::Model;
use project::Workspace;
use serde_json::{Value, from_value, json};
use std::collections::{BTreeSet, HashMap};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use workers::{Depth, Workers};

enum Event {
    Message(Message),
    InputEnded,
    /// What the specs of that version of the workspace have.
    Checked(u64, Depth, Findings),
    Compiled(Findings),
}

struct Server {
    workspace: Workspace,
    workers: Workers,
    /// By any of their files. They hold until the next change.
    models: HashMap<PathBuf, Model>,
    /// The newest check that has been shown.
    checked: (u64, Depth),
    own_findings: Findings,
    rustcs_findings: Findings,
    is_shut_down: bool,
}

/// Says whether the client has asked for a shutdown before the end.
pub fn serve(limits: &Limits) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    transport::listen(sender.clone())?;
    let mut server = Server {
        workspace: Workspace::new(limits.clone()),
        workers: Workers::start(&sender)?,
        models: HashMap::new(),
        checked: (0, Depth::Full),
        own_findings: Findings::new(),
        rustcs_findings: Findings::new(),
        is_shut_down: false,
    };
    for event in events {
        match event {
            Event::Message(Message::Notification(it)) if it.method == "exit" => break,
            Event::InputEnded => break,
            Event::Message(Message::Notification(notification)) => server.notice(notification)?,
            Event::Message(Message::Request(request)) => transport::send(server.answer(request))?,
            Event::Message(Message::Response(_)) => {}
            Event::Checked(version, depth, findings) => {
                if version == server.workspace.version && (version, depth) > server.checked {
                    server.checked = (version, depth);
                    let earlier = std::mem::replace(&mut server.own_findings, findings);
                    server.publish(earlier.keys().chain(server.own_findings.keys()))?;
                }
            }
            Event::Compiled(findings) => {
                let earlier = std::mem::replace(&mut server.rustcs_findings, findings);
                server.publish(earlier.keys().chain(server.rustcs_findings.keys()))?;
            }
        }
    }
    Ok(server.is_shut_down)
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.request(&method, params)));
        match outcome
            .unwrap_or_else(|_| Err((ErrorCode::InternalError, "anoa has a bug here".into())))
        {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    /// A notification that makes no sense is passed over: there is nobody to answer.
    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let uri = from_value::<lsp::Uri>(params["textDocument"]["uri"].clone()).ok();
        let text = |value: &Value| value["text"].as_str().map(String::from);
        let last_change = params["contentChanges"].as_array().and_then(|all| text(all.last()?));
        match (method.as_str(), uri, text(&params["textDocument"]).or(last_change)) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(uri), Some(text)) => {
                let path =
                    self.workspace.edit(uri, text, params["textDocument"]["languageId"].as_str());
                // Their places are those of the text that was saved.
                self.rustcs_findings.remove(&path);
            }
            ("textDocument/didClose", Some(uri), _) => self.workspace.close(&uri),
            ("textDocument/didSave", Some(uri), _) if self.workspace.checks_on_save => {
                self.workers.compile(positions::path_of(&uri))
            }
            ("workspace/didChangeConfiguration", ..) => {
                self.workspace.configure(&params["settings"]["anoa"])
            }
            ("workspace/didChangeWatchedFiles", ..) => {}
            _ => return Ok(()),
        }
        self.workspace.version += 1;
        self.models.clear();
        self.workers.check(&self.workspace);
        Ok(())
    }

    fn publish<'a>(&self, paths: impl Iterator<Item = &'a PathBuf>) -> io::Result<()> {
        for path in BTreeSet::from_iter(paths) {
            let diagnostics = Vec::from_iter(self.findings(path).map(|it| &it.diagnostic));
            let params = json!({"uri": self.workspace.uri_of(path), "diagnostics": diagnostics});
            transport::send(Notification::new("textDocument/publishDiagnostics".into(), params))?;
        }
        Ok(())
    }

    fn findings(&self, path: &Path) -> impl Iterator<Item = &Finding> {
        [&self.own_findings, &self.rustcs_findings]
            .map(|all| all.get(path))
            .into_iter()
            .flatten()
            .flatten()
    }
}
