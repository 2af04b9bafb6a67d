//! The report as one HTML page, without scripts and without anything to fetch.
//!
//! `maud` escapes all text, and anchors are made of numbers, so no name can become markup. A large
//! grammar stays usable since each long list is written once ([`lists`]), and since the browser lays
//! out only the cards in view.

mod conflicts;
mod grammar;
mod lists;
mod parser;
mod scanner;

use super::diagram::Diagrams;
use super::graph::Graph;
use super::{GrammarReport, Report, drawing};
use crate::analysis::{Analysis, classes};
use anoa_base::source::Diagnostic;
use anoa_codegen::pipeline::Run;
use anoa_grammar::RuleId;
use anoa_parser::lr::StateId;
use lists::Lists;
use maud::{DOCTYPE, Markup, PreEscaped, html};

struct Section {
    anchor: &'static str,
    title: &'static str,
    body: Markup,
}

/// What the sections about a grammar are written with.
struct GrammarPage<'a> {
    report: &'a GrammarReport,
    analysis: &'a Analysis,
    diagrams: Diagrams<'a>,
    lists: Lists<'a>,
}

pub fn write(report: &Report, run: &Run) -> Result<String, Diagnostic> {
    let (mut sections, mut appendix) = (Vec::new(), None);
    if let Some(report @ GrammarReport { loaded, analysis, .. }) = &report.grammar {
        let diagrams = Diagrams::new(&loaded.spec, &run.sources);
        let mut page = GrammarPage { report, analysis, diagrams, lists: Lists::new(analysis) };
        sections.push(page.summary(&classes::classify(analysis, &run.limits)?));
        sections.extend(page.conflicts(&report.conflicts(&run.limits)));
        sections.extend([page.syntax(), page.rules(), page.sets(), page.ll1(), page.states()]);
        appendix = page.lists.into_section();
    }
    sections.extend(report.scanner.iter().flat_map(scanner::sections).chain(appendix));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (report.title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                nav {
                    h1 { (report.title) }
                    @for section in &sections { a href={"#"(section.anchor)} { (section.title) } }
                }
                main {
                    (drawing::definitions())
                    @for Section { anchor, title, body } in &sections {
                        "\n" section id=(anchor) { h2 { (title) } (body) }
                    }
                }
            }
        }
    };
    Ok(page.into_string() + "\n")
}

/// Nothing if the graph is too large to draw.
fn figure(graph: &Graph, link: impl Fn(usize) -> Option<String>) -> Option<Markup> {
    let drawing = drawing::draw(graph, link)?;
    Some(html! { figure.card.scroll { (drawing) } })
}

fn not_drawn(kind: &str) -> Markup {
    html! {
        p.aside { "Too large to draw here; " code { "anoa report --format dot --graph " (kind) }
            " writes the graph." }
    }
}

/// Parts of a long table, each of which the browser can leave alone until it is in view.
fn long_table(class: &str, header: &[&str], rows: Vec<Markup>) -> Markup {
    const ROWS_PER_PART: usize = 100;
    html! {
        @for part in rows.chunks(ROWS_PER_PART) {
            .card.part.tall[rows.len() > ROWS_PER_PART] {
                table class=(class) {
                    tr { @for title in header { th { (title) } } }
                    @for row in part { (row) }
                }
            }
        }
    }
}

fn rule_link(rule: RuleId) -> Markup {
    html! { a href={"#r"(rule)} { "rule " (rule) } }
}

fn state_link(state: StateId) -> Markup {
    html! { a href={"#s"(state)} { (state) } }
}
