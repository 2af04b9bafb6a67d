//! What the client tells the server. Whatever makes no sense is passed over: there is nobody to answer.

use super::cargo::Job;
use super::uri::path_of;
use super::{Server, transport};
use crate::cargo::{list, text};
use crate::commands::{GRAMMAR_ENDINGS, SCANNER_ENDINGS, is_scanner};
use lsp_server::{Notification, Response};
use serde_json::{Value, json};
use std::io;

/// The id of the request for the settings.
const SETTINGS: &str = "anoa/settings";

impl Server {
    pub(super) fn notice(
        &mut self,
        Notification { method, params }: Notification,
    ) -> io::Result<()> {
        let document = &params["textDocument"];
        let last_change = list(&params["contentChanges"]).last().unwrap_or(document);
        match (method.as_str(), document["uri"].as_str().map(path_of), last_change["text"].as_str())
        {
            ("textDocument/didOpen" | "textDocument/didChange", Some(_), Some(text)) => {
                self.workspace.edit(document, text.into())
            }
            ("textDocument/didClose", Some(path), _) => self.workspace.close(&path),
            ("textDocument/didSave", Some(path), _) => {
                self.analyzers.hosts.clear();
                self.run_cargo(Job::Saved(path))
            }
            ("$/cancelRequest", ..) => return self.analyzers.release(&params["id"]),
            ("initialized", ..) => {
                return self.watch_files().and_then(|()| self.ask_for_settings());
            }
            ("workspace/didChangeConfiguration", ..) => match &params["settings"]["anoa"] {
                Value::Null => return self.ask_for_settings(),
                settings => return self.configure(settings),
            },
            ("workspace/didChangeWatchedFiles", ..) => {
                self.analyzers.hosts.clear();
                self.run_cargo(Job::LookAtDisk);
                let is_spec = |change: &Value| is_scanner(&path_of(text(&change["uri"]))).is_some();
                if !list(&params["changes"]).iter().any(is_spec) {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        }
        self.start_over();
        Ok(())
    }

    /// Takes the answer to a request of the server's.
    pub(super) fn hear(&mut self, answer: Response) -> io::Result<()> {
        match &answer.response_result {
            Ok(settings) if answer.id == SETTINGS.to_owned().into() => self.configure(&settings[0]),
            _ => self.progress.hear(&answer).and(self.analyzers.progress.hear(&answer)),
        }
    }

    fn configure(&mut self, settings: &Value) -> io::Result<()> {
        self.workspace.configure(settings);
        self.analyzers.configure(&self.workspace)?;
        self.start_over();
        if self.workspace.checks_on_save {
            return Ok(());
        }
        // Nothing else would ever take these away.
        let left = std::mem::take(&mut self.rustcs_findings);
        self.publish(left.values().flat_map(|findings| findings.keys()))
    }

    fn ask_for_settings(&self) -> io::Result<()> {
        match self.client.gives_settings {
            true => transport::ask(
                SETTINGS,
                "workspace/configuration",
                json!({"items": [{"section": "anoa"}]}),
            ),
            false => Ok(()),
        }
    }

    fn watch_files(&self) -> io::Result<()> {
        if !self.client.watches_files {
            return Ok(());
        }
        let endings = [&SCANNER_ENDINGS[..], &GRAMMAR_ENDINGS, &["rs", "toml"]].concat().join(",");
        let options = json!({"watchers": [{"globPattern": format!("**/*.{{{endings}}}")}]});
        let registration = json!({"id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options});
        transport::ask(
            "anoa/watch",
            "client/registerCapability",
            json!({"registrations": [registration]}),
        )
    }
}
