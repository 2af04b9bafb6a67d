//! What anoa and rustc have found in the specs, as diagnostics and as code actions.

use super::client::Client;
use super::present::Present;
use super::text::{Edit, Place};
use lsp_types as lsp;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// A file that has been checked has an entry, also if nothing was found.
pub type Findings = BTreeMap<PathBuf, Vec<Finding>>;

pub struct Finding {
    pub place: Place,
    pub severity: lsp::DiagnosticSeverity,
    pub source: &'static str,
    pub code: Option<String>,
    pub message: String,
    pub related: Vec<(Place, String)>,
    /// Each with its title.
    pub fixes: Vec<(String, Vec<Edit>)>,
}

impl Finding {
    /// Two grammars may share a scanner, and two packages a spec.
    pub fn repeats(&self, other: &Self) -> bool {
        self.place.range == other.place.range && self.message == other.message
    }

    /// `None` once the text that it is about has been changed.
    pub fn to_diagnostic(&self, present: &mut Present, client: &Client) -> Option<Value> {
        let range = present.positions(&self.place)?;
        let mut diagnostic = json!({"range": range, "severity": self.severity, "source": self.source, "message": self.message});
        if let Some(code) = &self.code {
            diagnostic["code"] = json!(code);
        }
        if client.shows_related_places {
            let related = |(place, message): &(_, _)| {
                Some(json!({"location": present.location(place)?, "message": message}))
            };
            diagnostic["relatedInformation"] = self.related.iter().filter_map(related).collect();
        }
        Some(diagnostic)
    }
}

/// The fixes of the findings that touch the range, or else of those on its lines.
pub fn code_actions<'a>(
    findings: impl Iterator<Item = &'a Finding>,
    range: lsp::Range,
    present: &mut Present,
    client: &Client,
) -> Vec<Value> {
    let mut near =
        Vec::from_iter(findings.filter_map(|it| Some((it, present.positions(&it.place)?))));
    near.retain(|(_, own)| own.start.line <= range.end.line && range.start.line <= own.end.line);
    let is_touched = |(_, own): &(_, lsp::Range)| own.start <= range.end && range.start <= own.end;
    if near.iter().any(is_touched) {
        near.retain(is_touched);
    }
    let fixes = near
        .into_iter()
        .flat_map(|(finding, _)| finding.fixes.iter().map(move |fix| (finding, fix)));
    let actions = fixes.filter_map(|(finding, (title, edits))| {
        let edit = present.workspace_edit(edits, client.takes_versioned_edits)?;
        let diagnostic = finding.to_diagnostic(present, client)?;
        Some(json!({"title": title, "kind": "quickfix", "diagnostics": [diagnostic], "edit": edit}))
    });
    actions.collect()
}
