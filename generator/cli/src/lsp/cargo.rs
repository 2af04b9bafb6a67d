//! What rustc and clippy say of the specs, once they are saved.

use super::diagnostics::{Finding, Findings};
use super::positions::uri_of;
use crate::cargo::{list, text};
use lsp_types as lsp;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Runs `anoa cargo` in the package of a spec. `None` if it is in none.
pub fn check(spec: &Path) -> Option<Findings> {
    let package = spec.ancestors().find(|folder| folder.join("Cargo.toml").is_file())?;
    let cargo = |arguments: &[&str]| {
        let mut command = Command::new(std::env::current_exe().ok()?);
        command.arg("cargo").args(arguments).current_dir(package).stdin(Stdio::null()).output().ok()
    };
    let subcommand =
        if cargo(&["clippy", "--version"])?.status.success() { "clippy" } else { "check" };
    let output = cargo(&[subcommand, "--message-format", "json"])?;
    let mut findings = Findings::new();
    for line in output.stdout.split(|&byte| byte == b'\n') {
        let message = &serde_json::from_slice::<Value>(line).unwrap_or_default()["message"];
        if let Some((path, finding)) = convert(message, package) {
            findings.entry(path).or_default().push(finding);
        }
    }
    Some(findings)
}

/// `None` for a diagnostic about a Rust file. Those are rust-analyzer's to show.
fn convert(message: &Value, package: &Path) -> Option<(PathBuf, Finding)> {
    let primary = list(&message["spans"]).iter().find(|span| span["is_primary"] == true)?;
    let (path, own) =
        place(primary, package).filter(|(path, _)| path.extension().is_none_or(|it| it != "rs"))?;
    let mut lines = vec![text(&message["message"]).to_owned()];
    lines.extend(primary["label"].as_str().map(String::from));
    let related_to = |span: &Value, message: &Value| {
        Some(lsp::DiagnosticRelatedInformation {
            location: place(span, package)?.1,
            message: message.as_str()?.into(),
        })
    };
    let others = list(&message["spans"]).iter().filter(|&span| span != primary);
    let (mut related, mut fixes) =
        (Vec::from_iter(others.filter_map(|it| related_to(it, &it["label"]))), Vec::new());
    for child in list(&message["children"]) {
        lines.push(format!("{}: {}", text(&child["level"]), text(&child["message"])));
        let edit = |span: &Value| {
            Some((place(span, package)?.1, span["suggested_replacement"].as_str()?.to_owned()))
        };
        match list(&child["spans"]).iter().map(edit).collect::<Option<Vec<_>>>() {
            // Several at one place are choices, and apart they are one change.
            Some(edits) => fixes.extend(edits.chunk_by(|a, b| a.0 != b.0).map(|edits| {
                (format!("{}: `{}`", text(&child["message"]), edits[0].1), edits.to_vec())
            })),
            None => related.extend(
                list(&child["spans"]).iter().filter_map(|it| related_to(it, &child["message"])),
            ),
        }
    }
    let (code, is_error) = (text(&message["code"]["code"]), message["level"] == "error");
    let diagnostic = lsp::Diagnostic {
        range: own.range,
        severity: Some(if is_error {
            lsp::DiagnosticSeverity::ERROR
        } else {
            lsp::DiagnosticSeverity::WARNING
        }),
        code: (!code.is_empty()).then(|| lsp::NumberOrString::String(code.into())),
        source: Some(if code.starts_with("clippy") { "clippy" } else { "rustc" }.into()),
        message: lines.join("\n"),
        related_information: Some(related),
        ..Default::default()
    };
    Some((path, Finding { diagnostic, fixes }))
}

/// rustc names a file from the root of the workspace, and counts characters from 1.
fn place(span: &Value, package: &Path) -> Option<(PathBuf, lsp::Location)> {
    let path = package
        .ancestors()
        .map(|root| root.join(text(&span["file_name"])))
        .find(|path| path.is_file())?;
    let position = |shown: Option<&Value>, line: &str, column: &str| {
        let before =
            text(&shown?["text"]).chars().take((span[column].as_u64()? as usize).checked_sub(1)?);
        Some(lsp::Position::new(
            (span[line].as_u64()? as u32).checked_sub(1)?,
            before.map(char::len_utf16).sum::<usize>() as u32,
        ))
    };
    let lines = list(&span["text"]);
    let range = lsp::Range::new(
        position(lines.first(), "line_start", "column_start")?,
        position(lines.last(), "line_end", "column_end")?,
    );
    Some((path.clone(), lsp::Location::new(uri_of(&path), range)))
}
