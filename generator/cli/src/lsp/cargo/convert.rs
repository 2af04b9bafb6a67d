//! From one of rustc's JSON diagnostics to a finding.

use crate::cargo::{list, text};
use crate::lsp::findings::Finding;
use crate::lsp::project::Workspace;
use crate::lsp::text::{Place, Text};
use lsp_types::DiagnosticSeverity;
use serde_json::Value;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub struct Converter<'a> {
    /// rustc names a file from the root of Cargo's workspace.
    root: &'a Path,
    workspace: &'a Workspace,
    /// The files as they were saved, by those names.
    texts: HashMap<String, Option<Arc<Text>>>,
}

impl<'a> Converter<'a> {
    pub fn new(root: &'a Path, workspace: &'a Workspace) -> Self {
        Self { root, workspace, texts: HashMap::new() }
    }

    /// `None` for a diagnostic about a Rust file. Those are rust-analyzer's to show.
    pub fn finding(&mut self, message: &Value) -> Option<Finding> {
        let primary = list(&message["spans"]).iter().find(|span| span["is_primary"] == true)?;
        let place =
            self.place(primary).filter(|_| !text(&primary["file_name"]).ends_with(".rs"))?;
        let mut lines = vec![text(&message["message"]).to_owned()];
        lines.extend(primary["label"].as_str().map(String::from));
        let others = list(&message["spans"]).iter().filter(|&span| span != primary);
        let mut related = Vec::from_iter(others.filter_map(|it| self.with_text(it, &it["label"])));
        let mut fixes = Vec::new();
        for child in list(&message["children"]) {
            let (spans, advice) = (list(&child["spans"]), &child["message"]);
            lines.push(format!("{}: {}", text(&child["level"]), text(advice)));
            let edits = spans.iter().map(|it| self.with_text(it, &it["suggested_replacement"]));
            match edits.collect::<Option<Vec<_>>>() {
                // Several at one place are choices, and apart they are one change.
                Some(edits) => {
                    fixes.extend(edits.chunk_by(|a, b| a.0.range != b.0.range).map(|edits| {
                        (format!("{}: `{}`", text(advice), edits[0].1), edits.to_vec())
                    }))
                }
                None => related.extend(spans.iter().filter_map(|it| self.with_text(it, advice))),
            }
        }
        let (code, is_error) = (message["code"]["code"].as_str(), message["level"] == "error");
        Some(Finding {
            place,
            severity: if is_error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            },
            source: if code.is_some_and(|it| it.starts_with("clippy")) {
                "clippy"
            } else {
                "rustc"
            },
            code: code.map(String::from),
            message: lines.join("\n"),
            related,
            fixes,
        })
    }

    fn with_text(&mut self, span: &Value, text: &Value) -> Option<(Place, String)> {
        Some((self.place(span)?, text.as_str()?.into()))
    }

    /// `None` if the file does not have the lines that rustc has quoted: it has been saved again since.
    fn place(&mut self, span: &Value) -> Option<Place> {
        let name = span["file_name"].as_str()?;
        let read = || self.workspace.saved_text(&self.workspace.as_opened(&self.root.join(name)));
        let saved = self.texts.entry(name.into()).or_insert_with(read).clone()?;
        let number = |field: &str| (span[field].as_u64()? as usize).checked_sub(1);
        let quoted = Vec::from_iter(list(&span["text"]).iter().map(|line| text(&line["text"])));
        let first: usize =
            saved.content.split_inclusive('\n').take(number("line_start")?).map(str::len).sum();
        saved.content[first..]
            .split('\n')
            .take(quoted.len())
            .eq(quoted.iter().copied())
            .then_some(())?;
        let (last_line, earlier) = quoted.split_last()?;
        let last = first + earlier.iter().map(|line| line.len() + 1).sum::<usize>();
        let width =
            |line: &str, letters| line.chars().take(letters).map(char::len_utf8).sum::<usize>();
        let range = first + width(quoted[0], number("column_start")?)
            ..last + width(last_line, number("column_end")?);
        Some(Place { text: saved, range })
    }
}
