//! What `anoa check` says of the open specs, with the fixes that its messages know.

use super::positions::{location, range};
use super::project::{Group, Workspace};
use super::workers::Depth;
use crate::commands::check;
use crate::language;
use anoa_base::code::Language;
use anoa_base::source::{Change, Diagnostic, Severity, Sources, Span};
use anoa_codegen::link;
use anoa_codegen::pipeline::Run;
use lsp_types as lsp;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// A file that has been checked has an entry, also if nothing was found.
pub type Findings = BTreeMap<PathBuf, Vec<Finding>>;

pub struct Finding {
    pub diagnostic: lsp::Diagnostic,
    /// Each with its title.
    pub fixes: Vec<(String, Vec<Edit>)>,
}

/// A place, and what is to stand there.
pub type Edit = (lsp::Location, String);

pub fn check(workspace: &Workspace, depth: Depth) -> Findings {
    let mut findings = Findings::new();
    for group in workspace.groups() {
        let mut run = workspace.new_run();
        let declarations_end = check_group(&group, workspace, depth, &mut run);
        for path in group.grammar.iter().chain(&group.scanner) {
            findings.entry(path.clone()).or_default();
        }
        for diagnostic in run.diagnostics.sorted() {
            let finding = convert(diagnostic, declarations_end, &run.sources, workspace);
            let own = findings.entry(run.sources.name(diagnostic.span().file).into()).or_default();
            // Two grammars may share a scanner.
            own.extend(own.iter().all(|it| it.diagnostic != finding.diagnostic).then_some(finding));
        }
    }
    findings
}

/// Gives the place of the `%%` behind the grammar's declarations.
fn check_group(group: &Group, workspace: &Workspace, depth: Depth, run: &mut Run) -> Option<Span> {
    let [grammar_file, scanner_file] =
        [&group.grammar, &group.scanner].map(|it| workspace.open(it.as_ref()?, run));
    let mut grammar = grammar_file.and_then(|file| language::load_grammar(run, file));
    let scanner = scanner_file.and_then(|file| language::load_scanner(run, file));
    let siblings = Vec::from_iter(
        group
            .siblings
            .iter()
            .filter_map(|it| workspace.open(it, run).and_then(|it| run.sibling(it))),
    );
    if let (Some(grammar), Some(scanner)) = (&mut grammar, &scanner) {
        siblings.iter().for_each(|sibling| link::adopt_tokens(grammar, sibling, scanner));
    }
    if let Some(loaded) = grammar.as_ref().filter(|_| depth == Depth::Full) {
        check::check_grammar(run, &loaded.grammar, &loaded.spec.settings);
    }
    let siblings = Vec::from_iter(siblings.iter().map(link::TokenNames::new));
    check::check_together(grammar.as_ref(), scanner.as_ref(), &siblings, &mut run.diagnostics);
    let read = |file| run.unheard(|run| run.read_grammar(file, Language::Rust)).separator;
    grammar.map(|loaded| loaded.spec.separator).or_else(|| grammar_file.map(read))
}

fn convert(
    diagnostic: &Diagnostic,
    declarations_end: Option<Span>,
    sources: &Sources,
    workspace: &Workspace,
) -> Finding {
    let (own, others) = (&diagnostic.labels[0], &diagnostic.labels[1..]);
    let lines = [&diagnostic.message, &own.message].into_iter().chain(&diagnostic.notes);
    let related = others.iter().map(|label| lsp::DiagnosticRelatedInformation {
        location: location(sources, label.span, workspace),
        message: if label.message.is_empty() { "also here".into() } else { label.message.clone() },
    });
    let edit = |change| {
        let (span, text) = as_edit(change, declarations_end, sources)?;
        Some((location(sources, span, workspace), text))
    };
    let fixes = diagnostic.fixes.iter();
    Finding {
        fixes: fixes
            .filter_map(|it| {
                Some((it.title.clone(), it.changes.iter().map(edit).collect::<Option<_>>()?))
            })
            .collect(),
        diagnostic: lsp::Diagnostic {
            range: range(sources, own.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Note => lsp::DiagnosticSeverity::HINT,
            }),
            source: Some("anoa".into()),
            message: Vec::from_iter(lines.filter(|line| !line.is_empty()).map(String::as_str))
                .join("\n"),
            related_information: Some(related.collect()),
            ..Default::default()
        },
    }
}

fn as_edit(
    change: &Change,
    declarations_end: Option<Span>,
    sources: &Sources,
) -> Option<(Span, String)> {
    Some(match change {
        Change::Prepend(span, text) => (span.part(0..0), text.clone()),
        Change::Append(span, text) => (Span { start: span.end, ..*span }, text.clone()),
        Change::Respell { within, written, meant } => {
            let at = sources.slice(*within).rfind(written.as_str())?;
            (within.part(at..at + written.len()), meant.clone())
        }
        Change::Declare { line, before } => {
            let Span { file, start, .. } = before.or(declarations_end)?;
            let text = sources.text(file);
            // A declaration may go on over several lines, and starts at its `%`.
            let start = if before.is_some() { text[..start].rfind('%')? } else { start };
            let has_crlf = text
                .find('\n')
                .is_some_and(|at| sources.original(Span::new(file, at..at + 1)).len() == 2);
            (
                Span::new(file, start..start),
                format!("{line}{}", if has_crlf { "\r\n" } else { "\n" }),
            )
        }
    })
}
