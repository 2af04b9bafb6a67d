//! Draws a JSON diagnostic as rustc does.

use super::rewrite::{list, text};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use anoa_base::source::Sources;
use serde_json::Value;
use std::ops::Range;

/// What Cargo has asked of rustc.
pub struct Style {
    has_colour: bool,
    is_short: bool,
    width: Option<usize>,
}

impl Style {
    pub fn of(flags: &[&str]) -> Self {
        let asks =
            |word| flags.iter().any(|flag| flag.starts_with("--json") && flag.contains(word));
        let width =
            flags.iter().find_map(|flag| flag.strip_prefix("--diagnostic-width=")?.parse().ok());
        Self { has_colour: asks("rendered-ansi"), is_short: asks("diagnostic-short"), width }
    }
}

pub fn render(diagnostic: &Value, specs: &[&Sources], style: &Style) -> String {
    let mut title = level(diagnostic).primary_title(text(&diagnostic["message"]));
    // A lint has its name for a code, which rustc does not show here.
    if let Some(code) = diagnostic["code"]["code"].as_str().filter(|code| code.starts_with('E')) {
        title = title.id(code);
    }
    let mut groups = vec![with_snippets(Group::with_title(title), diagnostic, specs)];
    for child in list(&diagnostic["children"]) {
        let message = text(&child["message"]);
        let group = match groups.pop_if(|_| list(&child["spans"]).is_empty()) {
            Some(last) => last.element(level(child).message(message)),
            None => with_snippets(
                Group::with_title(level(child).secondary_title(message)),
                child,
                specs,
            ),
        };
        groups.push(group);
    }
    let mut renderer = if style.has_colour { Renderer::styled() } else { Renderer::plain() };
    renderer = renderer.short_message(style.is_short);
    renderer = style.width.into_iter().fold(renderer, Renderer::term_width);
    renderer.render(&groups) + if style.is_short { "\n" } else { "\n\n" }
}

fn level(message: &Value) -> Level<'static> {
    match text(&message["level"]) {
        "warning" => Level::WARNING,
        "note" | "failure-note" => Level::NOTE,
        "help" => Level::HELP,
        _ => Level::ERROR,
    }
}

/// One snippet for each file, that of the primary span first.
fn with_snippets<'a>(mut group: Group<'a>, message: &'a Value, specs: &[&Sources]) -> Group<'a> {
    let mut spans = Vec::from_iter(list(&message["spans"]));
    spans.sort_by_key(|span| span["is_primary"] != true);
    while let Some(&first) = spans.first() {
        let name = text(&first["file_name"]);
        let own = Vec::from_iter(spans.extract_if(.., |span| span["file_name"] == name));
        let source = source_of(name, specs).unwrap_or_default();
        let placed =
            own.iter().map(|&span| Some((range(span, &source)?, span))).collect::<Option<Vec<_>>>();
        let Some(placed) = placed.filter(|_| !source.is_empty()) else {
            let origin = Origin::path(name).line(number(first, "line_start"));
            group = group.element(origin.char_column(number(first, "column_start")));
            continue;
        };
        if first["suggested_replacement"].is_string() {
            // Several at one place are choices, and apart they are one change.
            for change in placed.chunk_by(|a, b| a.0 != b.0) {
                let patches = change.iter().map(|(range, span)| {
                    Patch::new(range.clone(), text(&span["suggested_replacement"]))
                });
                group = group.element(Snippet::source(source.clone()).path(name).patches(patches));
            }
            continue;
        }
        let annotations = placed.into_iter().map(|(range, span)| {
            let kind = if span["is_primary"] == true {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            kind.span(range).label(span["label"].as_str())
        });
        group = group.element(Snippet::source(source).path(name).annotations(annotations));
    }
    group
}

/// With every line ended by `\n`.
fn source_of(name: &str, specs: &[&Sources]) -> Option<String> {
    let spec = specs
        .iter()
        .find_map(|it| it.ids().find(|&file| it.name(file) == name).map(|file| it.text(file)));
    let read = || {
        Some(
            std::fs::read_to_string(name)
                .ok()?
                .trim_start_matches('\u{feff}')
                .replace("\r\n", "\n"),
        )
    };
    spec.map(String::from).or_else(read)
}

fn number(span: &Value, field: &str) -> usize {
    span[field].as_u64().unwrap_or(1) as usize
}

fn range(span: &Value, source: &str) -> Option<Range<usize>> {
    let offset = |line, column| {
        let start: usize = source
            .split_inclusive('\n')
            .take(number(span, line).checked_sub(1)?)
            .map(str::len)
            .sum();
        let mut starts =
            source[start..].char_indices().map(|(at, _)| start + at).chain([source.len()]);
        starts.nth(number(span, column).checked_sub(1)?)
    };
    Some(offset("line_start", "column_start")?..offset("line_end", "column_end")?)
}
