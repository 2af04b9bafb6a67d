//! The sections about a scanner: its rules, its NFA and its minimal DFA.

use super::{Section, figure, long_table, not_drawn};
use crate::report::ScannerReport;
use crate::report::automata::Machine;
use crate::report::graph::Graph;
use anoa_base::source::counted;
use maud::{Markup, html};

pub fn sections(scanner: &ScannerReport) -> [Section; 3] {
    let rows = scanner.rules.iter().map(|rule| {
        html! {
            tr id={"p"(rule.number)} {
                td { (rule.number) }
                td.pattern { (rule.pattern) }
                td { (rule.conditions) }
                td { (rule.line) }
            }
        }
    });
    let body = long_table("rules", &["", "Pattern", "Start conditions", "Line"], rows.collect());
    [
        Section { anchor: "scanner", title: "Scanner rules", body },
        automaton("nfa", "NFA", &scanner.nfa),
        automaton("dfa", "Minimal DFA", &scanner.dfa),
    ]
}

fn automaton(anchor: &'static str, title: &'static str, machine: &Machine) -> Section {
    /// More would make the page slow, and nobody would read them.
    const MOST_LISTED: usize = 50_000;
    let graph = Graph::machine(title, machine);
    let link = |node| (node < machine.states.len()).then(|| format!("#{anchor}{node}"));
    let body = html! {
        p.figures {
            span { (counted(machine.states.len(), "state")) }
            span { (counted(machine.states.iter().map(|it| it.edges.len()).sum(), "transition")) }
        }
        (figure(&graph, link).unwrap_or_else(|| not_drawn(anchor)))
        @if graph.nodes.len() + graph.edges.len() <= MOST_LISTED { (table(anchor, machine)) }
    };
    Section { anchor, title, body }
}

fn table(anchor: &str, machine: &Machine) -> Markup {
    let link = |state: usize| html! { a href={"#"(anchor)(state)} { (state) } };
    let entries = machine.entries.iter().map(|(name, roots)| {
        html! { tr { td { (name) } td {} td { @for &root in roots { (link(root)) " " } } } }
    });
    let states = machine.states.iter().enumerate().map(|(id, state)| {
        html! {
            tr id={(anchor)(id)} {
                td { (id) }
                td { @for rule in &state.accepts { a href={"#p"(rule)} { "rule " (rule) } " " } }
                td { @for (label, to) in &state.edges { span { (label) " → " (link(*to)) } " " } }
            }
        }
    });
    long_table("machine", &["State", "Matches", "Transitions"], entries.chain(states).collect())
}
