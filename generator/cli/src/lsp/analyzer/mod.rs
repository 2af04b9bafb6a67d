//! Rust's own help within a spec's code, from the user's rust-analyzer.
//!
//! ```text
//! spec -> mend -> sketch of the module -> in its host file -> question -> process -> answer, at the spec's places
//! ```
//!
//! The server has its own answer first. It gives that alone whenever rust-analyzer is not ready, or fails.

mod host;
mod mend;
mod process;
mod question;
mod sketch;

use super::model::Model;
use super::progress::Progress;
use super::project::Workspace;
use super::{Event, transport};
use crate::cargo::text;
use anoa_codegen::pipeline::on_large_stack;
use lsp_server::{Message, RequestId, Response};
use process::{INITIALIZE, Process};
use question::Question;
use serde_json::{Value, json};
use sketch::Sketch;
use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

/// After this long an editor gets the server's own answer.
const PATIENCE: Duration = Duration::from_secs(3);
/// A program that has died so often in a row without an answer is left alone.
const MOST_DEATHS: usize = 3;

pub struct Analyzers {
    events: Sender<Event>,
    /// One for each workspace of Cargo's.
    running: Vec<Analyzer>,
    started: u64,
    deaths: usize,
    /// The one that those have run.
    program: Option<String>,
    /// By the first spec of each module. They hold until a file is saved.
    pub hosts: HashMap<PathBuf, PathBuf>,
    pub progress: Progress,
    /// The editor's capabilities for documents, and whether it shows progress.
    pub editor: (Value, bool),
    said: HashSet<String>,
}

struct Analyzer {
    number: u64,
    root: PathBuf,
    process: Process,
    stage: Stage,
    /// The last one that has come too early.
    early: Option<Question>,
    waiting: HashMap<RequestId, Waiting>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Loading,
    /// Its first answer takes seconds. So nobody waits for that of this request.
    Warming(i32),
    Ready,
}

/// A request of the editor's.
struct Waiting {
    id: RequestId,
    own: Value,
    question: Question,
    since: Instant,
}

impl Analyzers {
    pub fn new(events: Sender<Event>) -> Self {
        let (running, started, deaths, program, hosts, editor, said) = Default::default();
        let progress = Progress::new("rust-analyzer");
        Self { events, running, started, deaths, program, hosts, progress, editor, said }
    }

    /// To be called when a setting has changed.
    pub fn configure(&mut self, workspace: &Workspace) -> io::Result<()> {
        let program = workspace.analyzer();
        if self.program != program {
            (self.program, self.deaths) = (program, 0);
            while !self.running.is_empty() {
                self.end(0)?;
            }
        }
        Ok(())
    }

    /// Gives back the server's `own` answer, unless a better one will be sent.
    pub fn ask(
        &mut self,
        (id, method): (&RequestId, &str),
        cursor: (&Model, usize),
        own: Value,
        workspace: &Workspace,
    ) -> io::Result<Option<Value>> {
        let Some((root, question)) = self.question(method, cursor, workspace) else {
            return Ok(Some(own));
        };
        if self.running.iter().all(|it| it.root != root) {
            self.start(root.clone())?;
        }
        match self.running.iter_mut().find(|it| it.root == root) {
            Some(analyzer) if analyzer.stage == Stage::Ready => {
                let theirs = analyzer.ask(&question).into();
                analyzer.waiting.insert(
                    theirs,
                    Waiting { id: id.clone(), own, question, since: Instant::now() },
                );
                return Ok(None);
            }
            Some(analyzer) => analyzer.early = Some(question),
            None => {}
        }
        Ok(Some(own))
    }

    /// With the folder of its workspace.
    fn question(
        &mut self,
        method: &str,
        (model, offset): (&Model, usize),
        workspace: &Workspace,
    ) -> Option<(PathBuf, Question)> {
        (self.program.is_some() && self.deaths < MOST_DEATHS).then_some(())?;
        let (path, group) = (&model.texts.get(model.file).path, model.group());
        let spec = group.grammar.as_ref().or(group.scanner.as_ref())?;
        let folders = host::folders(spec).or_else(|| host::folders(&workspace.root.join("src")))?;
        let mended = mend::mend(model, offset, workspace)?;
        let sketch = on_large_stack(&workspace.limits, || Sketch::new(path, offset, group, mended))
            .ok()??;
        if !self.hosts.contains_key(spec) {
            self.hosts.insert(spec.clone(), host::find(spec, &folders)?);
        }
        let question =
            Question::new(method, (model, offset), sketch, [spec, &self.hosts[spec]], workspace)?;
        let [_, root] = folders;
        Some((root, question))
    }

    fn start(&mut self, root: PathBuf) -> io::Result<()> {
        let (program, number) = (self.program.clone().unwrap_or_default(), self.started);
        self.started += 1;
        match Process::start(&program, &root, &self.editor.0, number, self.events.clone()) {
            Ok(process) => {
                let (stage, early, waiting) = (Stage::Starting, None, HashMap::new());
                self.running.push(Analyzer { number, root, process, stage, early, waiting });
                self.show_progress()
            }
            Err(error) => self.give_up(&format!("cannot be started ({error})")),
        }
    }

    /// Takes a message of the one with this `number`, or `None` after its last.
    pub fn hear(
        &mut self,
        number: u64,
        message: Option<Message>,
        workspace: &Workspace,
    ) -> io::Result<()> {
        let Some(at) = self.running.iter().position(|it| it.number == number) else {
            return Ok(());
        };
        let analyzer = &mut self.running[at];
        match message {
            None => {
                // rustup's proxy ends at once if the component is not there.
                let has_started = analyzer.stage != Stage::Starting;
                self.deaths += 1;
                self.end(at)?;
                match has_started {
                    false => self.give_up("has not started")?,
                    true if self.deaths >= MOST_DEATHS => self.give_up("keeps ending")?,
                    true => {}
                }
            }
            Some(Message::Request(request)) => {
                analyzer.process.send(Response::new_ok(request.id, ()))
            }
            Some(Message::Response(answer)) if answer.id == INITIALIZE.into() => {
                analyzer.stage = Stage::Loading;
                analyzer.process.notify("initialized", json!({}));
            }
            Some(Message::Response(answer)) => {
                if matches!(analyzer.stage, Stage::Warming(id) if answer.id == id.into()) {
                    analyzer.stage = Stage::Ready;
                }
                if let Some(Waiting { id, own, question, .. }) = analyzer.waiting.remove(&answer.id)
                {
                    let theirs = answer.response_result.unwrap_or_default();
                    self.deaths = 0;
                    transport::send(Response::new_ok(id, question.answer(theirs, own, workspace)))?;
                }
            }
            Some(Message::Notification(it)) if it.method == "experimental/serverStatus" => {
                analyzer.stage = match analyzer.early.take_if(|_| it.params["quiescent"] == true) {
                    Some(question) => Stage::Warming(analyzer.ask(&question)),
                    None if it.params["quiescent"] != true => Stage::Loading,
                    None if analyzer.stage == Stage::Loading => Stage::Ready,
                    None => analyzer.stage,
                };
                // It also tells of a build script that has failed, as it does while a spec is half typed.
                if text(&it.params["message"]).contains("sysroot") {
                    self.say(
                        "rust-analyzer lacks std's sources: try `rustup component add rust-src`"
                            .into(),
                    )?;
                }
            }
            Some(Message::Notification(it)) if it.method == "$/progress" => {
                let value = &it.params["value"];
                if let Some(step) = value["message"].as_str().or(value["title"].as_str()) {
                    self.progress.report(step)?;
                }
            }
            Some(Message::Notification(_)) => {}
        }
        self.show_progress()
    }

    /// Answers the requests that have waited too long, and those that are `cancelled`.
    pub fn release(&mut self, cancelled: &Value) -> io::Result<()> {
        for Analyzer { process, waiting, .. } in &mut self.running {
            let is_due = |it: &Waiting| it.since.elapsed() > PATIENCE || json!(it.id) == *cancelled;
            for (theirs, Waiting { id, own, .. }) in waiting.extract_if(|_, it| is_due(it)) {
                process.notify("$/cancelRequest", json!({"id": theirs}));
                transport::send(Response::new_ok(id, own))?;
            }
        }
        Ok(())
    }

    fn end(&mut self, at: usize) -> io::Result<()> {
        for Waiting { id, own, .. } in self.running.remove(at).waiting.into_values() {
            transport::send(Response::new_ok(id, own))?;
        }
        self.show_progress()
    }

    fn show_progress(&mut self) -> io::Result<()> {
        let is_loading = self.editor.1 && self.running.iter().any(|it| it.stage != Stage::Ready);
        match (is_loading, self.progress.is_running()) {
            (true, false) => self.progress.begin(),
            (false, true) => self.progress.end(),
            _ => Ok(()),
        }
    }

    fn give_up(&mut self, reason: &str) -> io::Result<()> {
        self.deaths = MOST_DEATHS;
        let program = self.program.as_deref().unwrap_or_default();
        let help =
            "Try `rustup component add rust-analyzer`, or name it in the setting `rustAnalyzer`.";
        self.say(format!("The Rust in specs gets no help, since `{program}` {reason}. {help}"))
    }

    /// Says each thing once.
    fn say(&mut self, message: String) -> io::Result<()> {
        let params = json!({"type": lsp_types::MessageType::WARNING, "message": message});
        if self.said.insert(message) {
            transport::notify("window/showMessage", params)
        } else {
            Ok(())
        }
    }
}

impl Analyzer {
    fn ask(&mut self, question: &Question) -> i32 {
        self.process.show(&question.shown.path, &question.shown.content);
        self.process.ask(&question.method, question.params())
    }
}
