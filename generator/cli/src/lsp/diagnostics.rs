//! What `anoa check` says of the open specs, with the fixes that its messages know.

use super::findings::{Finding, Findings};
use super::project::{Group, Workspace};
use super::text::Texts;
use super::workers::Depth;
use crate::commands::check;
use crate::language;
use anoa_base::code::Language;
use anoa_base::source::{Change, Diagnostic, Fix, Label, Severity, Sources, Span};
use anoa_codegen::pipeline::Run;
use anoa_link as link;
use lsp_types as lsp;

pub fn check(workspace: &Workspace, depth: Depth) -> Findings {
    let mut findings = Findings::new();
    for group in workspace.groups() {
        let mut run = workspace.new_run();
        let declarations_end = check_group(&group, workspace, depth, &mut run);
        for path in group.grammar.iter().chain(&group.scanner) {
            findings.entry(path.clone()).or_default();
        }
        let texts = workspace.texts(&run.sources);
        for diagnostic in run.diagnostics.sorted() {
            let finding = convert(diagnostic, declarations_end, &run.sources, &texts);
            let own = findings.entry(run.sources.name(diagnostic.span().file).into()).or_default();
            own.extend(own.iter().all(|it| !it.repeats(&finding)).then_some(finding));
        }
    }
    findings
}

/// Gives the place of the `%%` after the grammar's declarations.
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
    texts: &Texts,
) -> Finding {
    let (own, others) = (&diagnostic.labels[0], &diagnostic.labels[1..]);
    let lines = [&diagnostic.message, &own.message].into_iter().chain(&diagnostic.notes);
    let related = others.iter().map(|Label { span, message }| {
        (texts.place(*span), if message.is_empty() { "also here".into() } else { message.clone() })
    });
    let edit = |change: &Change| {
        as_edit(change, declarations_end, sources).map(|(span, text)| (texts.place(span), text))
    };
    let fix =
        |it: &Fix| Some((it.title.clone(), it.changes.iter().map(edit).collect::<Option<_>>()?));
    Finding {
        place: texts.place(own.span),
        severity: match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Note => lsp::DiagnosticSeverity::HINT,
        },
        source: "anoa",
        code: None,
        message: Vec::from_iter(lines.filter(|line| !line.is_empty()).map(String::as_str))
            .join("\n"),
        related: related.collect(),
        fixes: diagnostic.fixes.iter().filter_map(fix).collect(),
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
            (Span::new(file, start..start), format!("{line}{}", sources.line_end(file)))
        }
    })
}
