//! `anoa lsp`: a language server for specs, on standard input and output.
//!
//! One loop answers the [`requests`] from a [`model`] of the specs that belong together, as the generator's
//! readers see them; [`project`] says which those are. Whatever takes time runs on the [`workers`] and
//! in [`cargo`], which send their [`findings`] to that loop. By then the text may have changed, so
//! [`present`] carries their places over. Within Rust code, the [`analyzer`] adds to an answer before it is sent.

mod analyzer;
mod cargo;
mod client;
mod code_names;
mod completion;
mod diagnostics;
mod findings;
mod hover;
mod index;
mod manual;
mod markup;
mod model;
mod navigation;
mod notifications;
mod outline;
mod present;
mod progress;
mod project;
mod rename;
mod requests;
mod text;
mod transport;
mod uri;
mod workers;

pub use cargo::tether;

use analyzer::Analyzers;
use anoa_base::limits::Limits;
use cargo::{Job, Report};
use client::Client;
use findings::{Finding, Findings};
use lsp_server::{ErrorCode, Message, Request, Response};
use model::Model;
use present::Present;
use progress::Progress;
use project::Workspace;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use workers::{Depth, Workers};

enum Event {
    Message(Message),
    InputEnded,
    /// What the specs of that version of the workspace have.
    Checked(u64, Depth, Findings),
    Cargo(Report),
    /// From the rust-analyzer with this number. `None` once it has ended.
    Analyzer(u64, Option<Message>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

struct Server {
    stage: Stage,
    client: Client,
    workspace: Workspace,
    workers: Workers,
    cargo: Sender<(Job, Workspace)>,
    progress: Progress,
    analyzers: Analyzers,
    /// By any of their files. They hold until the next change.
    models: HashMap<PathBuf, Model>,
    /// The newest check that has been shown.
    checked: (u64, Depth),
    own_findings: Findings,
    /// By the folders of their packages.
    rustcs_findings: BTreeMap<PathBuf, Findings>,
}

/// Says whether the client has asked for a shutdown before the end.
pub fn serve(limits: &Limits) -> io::Result<bool> {
    /// Not every client watches files. After this long without an event, the server looks for itself.
    const QUIET: Duration = Duration::from_secs(2);
    let (sender, events) = mpsc::channel();
    transport::listen(sender.clone())?;
    let mut server = Server {
        stage: Stage::New,
        client: Client::default(),
        workspace: Workspace::new(limits.clone()),
        workers: Workers::start(&sender)?,
        analyzers: Analyzers::new(sender.clone()),
        cargo: cargo::start(sender)?,
        progress: Progress::new("cargo"),
        models: HashMap::new(),
        checked: (0, Depth::Full),
        own_findings: Findings::new(),
        rustcs_findings: BTreeMap::new(),
    };
    // All that has come is taken at once, since a request's cancellation comes after it.
    let mut waiting = VecDeque::new();
    loop {
        server.analyzers.release(&Value::Null)?;
        waiting.extend(events.try_iter());
        let Some(event) = waiting.pop_front().or_else(|| events.recv_timeout(QUIET).ok()) else {
            if server.rustcs_paths().next().is_some() {
                server.run_cargo(Job::LookAtDisk);
            }
            continue;
        };
        match event {
            Event::Message(Message::Notification(it)) if it.method == "exit" => break,
            Event::InputEnded => break,
            Event::Message(Message::Request(request)) => {
                let is_cancelled = waiting.iter().any(|later| cancels(later, &request));
                server.answer(request, is_cancelled).map_or(Ok(()), transport::send)?
            }
            _ if server.stage != Stage::Running => {}
            Event::Message(Message::Notification(notification)) => server.notice(notification)?,
            Event::Message(Message::Response(answer)) => server.hear(answer)?,
            Event::Checked(version, depth, findings) => {
                server.show_check(version, depth, findings)?
            }
            Event::Cargo(report) => server.show_cargo(report)?,
            Event::Analyzer(number, message) => {
                server.analyzers.hear(number, message, &server.workspace)?
            }
        }
    }
    Ok(server.stage == Stage::ShutDown)
}

fn cancels(event: &Event, request: &Request) -> bool {
    let Event::Message(Message::Notification(it)) = event else { return false };
    it.method == "$/cancelRequest" && it.params["id"] == json!(request.id)
}

impl Server {
    /// `None` if the answer comes later.
    fn answer(
        &mut self,
        Request { id, method, params }: Request,
        is_cancelled: bool,
    ) -> Option<Response> {
        let refuse = |code, message: &str| Err((code, message.into()));
        let outcome = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(self.initialize(&params)),
            (Stage::New, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` has to come first")
            }
            (Stage::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            (_, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ if is_cancelled => {
                refuse(ErrorCode::RequestCanceled, "the request has been cancelled")
            }
            _ => catch_unwind(AssertUnwindSafe(|| self.request(&method, &params)))
                .unwrap_or_else(|_| refuse(ErrorCode::InternalError, "anoa has a bug here")),
        };
        Some(match outcome {
            Ok(own) => {
                let ask =
                    AssertUnwindSafe(|| self.ask_analyzer((&id, &method), &params, own.clone()));
                let result = catch_unwind(ask).unwrap_or(Some(own))?;
                Response::new_ok(id, result)
            }
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    /// To be called when a spec or a setting has changed.
    fn start_over(&mut self) {
        self.workspace.version += 1;
        self.models.clear();
        self.workers.check(&self.workspace);
    }

    fn run_cargo(&self, job: Job) {
        if self.workspace.checks_on_save && self.stage == Stage::Running {
            let _ = self.cargo.send((job, self.workspace.clone()));
        }
    }

    fn show_check(&mut self, version: u64, depth: Depth, findings: Findings) -> io::Result<()> {
        if version != self.workspace.version || (version, depth) <= self.checked {
            return Ok(());
        }
        self.checked = (version, depth);
        let earlier = std::mem::replace(&mut self.own_findings, findings);
        self.publish(earlier.keys().chain(self.own_findings.keys()).chain(self.rustcs_paths()))
    }

    fn show_cargo(&mut self, report: Report) -> io::Result<()> {
        match report {
            Report::Started if self.client.shows_progress => self.progress.begin(),
            Report::Started => Ok(()),
            Report::Progress(name) => self.progress.report(&name),
            Report::Ended(findings) => {
                let earlier = Vec::from_iter(self.rustcs_paths().cloned());
                self.rustcs_findings
                    .extend(findings.into_iter().filter(|_| self.workspace.checks_on_save));
                self.publish(earlier.iter().chain(self.rustcs_paths()))?;
                self.progress.end()
            }
        }
    }

    fn publish<'a>(&self, paths: impl Iterator<Item = &'a PathBuf>) -> io::Result<()> {
        let present = &mut Present::new(&self.workspace);
        for path in BTreeSet::from_iter(paths) {
            let findings = self.findings(path, true).into_iter();
            let diagnostics =
                Vec::from_iter(findings.filter_map(|it| it.to_diagnostic(present, &self.client)));
            let mut params =
                json!({"uri": self.workspace.uri_of(path), "diagnostics": diagnostics});
            if let Some(version) =
                self.workspace.version_of(path).filter(|_| self.client.takes_versioned_diagnostics)
            {
                params["version"] = version.into();
            }
            transport::notify("textDocument/publishDiagnostics", params)?;
        }
        Ok(())
    }

    fn rustcs_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.rustcs_findings.values().flat_map(Findings::keys)
    }

    fn findings(&self, path: &Path, has_own: bool) -> Vec<&Finding> {
        let own = self.own_findings.get(path).filter(|_| has_own);
        let mut all = Vec::from_iter(own.into_iter().flatten());
        for finding in self.rustcs_findings.values().filter_map(|it| it.get(path)).flatten() {
            all.extend(all.iter().all(|it| !it.repeats(finding)).then_some(finding));
        }
        all
    }
}
