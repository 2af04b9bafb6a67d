//! The report's graphs as plain nodes and edges, for DOT and for drawing.

use super::automata::Machine;
use super::states::StateReport;
use super::{GrammarReport, Report};
use crate::analysis::{Analysis, lr};
use anoa_base::math::{Id, IdVec};
use anoa_grammar::sets::leading;
use anoa_grammar::{NonterminalId, Symbol, TerminalSet};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// The parser's states
    Lr,
    /// How FIRST sets flow into each other
    First,
    /// How FOLLOW sets flow into each other
    Follow,
    /// The scanner's NFA
    Nfa,
    /// The scanner's minimal DFA
    Dfa,
}

pub struct Graph {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    pub shape: Shape,
    /// The first names the node.
    pub lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Box,
    /// A state with a conflict.
    MarkedBox,
    Circle,
    DoubleCircle,
    /// Only text: a place where matching starts.
    Entry,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

impl Graph {
    /// `None` if the report lacks the spec that it would show.
    pub fn of(report: &Report, kind: Kind) -> Option<Self> {
        let (grammar, scanner) = (report.grammar.as_ref(), report.scanner.as_ref());
        Some(match kind {
            Kind::Lr => Self::parser(grammar?),
            Kind::First => Self::first(&grammar?.analysis),
            Kind::Follow => Self::follow(&grammar?.analysis),
            Kind::Nfa => Self::machine("NFA", &scanner?.nfa),
            Kind::Dfa => Self::machine("Minimal DFA", &scanner?.dfa),
        })
    }

    /// Node `n` is state `n`.
    pub fn parser(report: &GrammarReport) -> Self {
        let (analysis, mut nodes, mut edges) = (&report.analysis, Vec::new(), Vec::new());
        for (id, state) in report.table.automaton.states.iter() {
            let StateReport { items, lost, .. } = StateReport::new(report, id);
            let items = items.into_iter().map(|(item, _)| analysis.item(item));
            let shape = if lost.is_empty() { Shape::Box } else { Shape::MarkedBox };
            nodes.push(Node { shape, lines: [id.to_string()].into_iter().chain(items).collect() });
            let shifts = state.shifts.iter().map(|&(on, to)| (Symbol::from(on), to));
            for (on, to) in shifts.chain(state.gotos.iter().map(|&(on, to)| (on.into(), to))) {
                let label = analysis.grammar.name(on);
                edges.push(Edge { from: id.index(), to: to.index(), label });
            }
        }
        let title = format!("{} automaton", lr::title(report.loaded.settings().lr_type));
        Self { title, nodes, edges }
    }

    /// Node `n` is state `n`; the entries follow.
    pub fn machine(title: &str, machine: &Machine) -> Self {
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for (from, state) in machine.states.iter().enumerate() {
            nodes.push(match state.accepts.is_empty() {
                true => Node { shape: Shape::Circle, lines: vec![from.to_string()] },
                false => Node {
                    shape: Shape::DoubleCircle,
                    lines: vec![from.to_string(), state.accepted()],
                },
            });
            edges.extend(state.edges.iter().cloned().map(|(label, to)| Edge { from, to, label }));
        }
        for (name, roots) in &machine.entries {
            edges.extend(roots.iter().map(|&to| Edge {
                from: nodes.len(),
                to,
                label: String::new(),
            }));
            nodes.push(Node { shape: Shape::Entry, lines: vec![name.clone()] });
        }
        Self { title: title.into(), nodes, edges }
    }

    pub fn first(analysis: &Analysis) -> Self {
        let mut flow = Flow::new(analysis);
        for rule in analysis.grammar.rules.values() {
            for &symbol in leading(&rule.rhs, &analysis.sets.nullable) {
                match symbol {
                    Symbol::Terminal(token) => flow.own[rule.lhs].insert(token),
                    Symbol::Nonterminal(inner) => flow.edges.insert((inner, rule.lhs)),
                };
            }
        }
        flow.into_graph("FIRST", analysis)
    }

    pub fn follow(analysis: &Analysis) -> Self {
        let mut flow = Flow::new(analysis);
        for rule in analysis.grammar.rules.values() {
            let (mut after, mut is_at_end) = (analysis.grammar.terminal_set(), true);
            for &symbol in rule.rhs.iter().rev() {
                if let Some(inner) = symbol.nonterminal() {
                    flow.own[inner].union_with(&after);
                    flow.edges.extend(is_at_end.then_some((rule.lhs, inner)));
                }
                let mut first = analysis.grammar.terminal_set();
                if analysis.sets.add_first(&[symbol], &mut first) {
                    after.union_with(&first);
                } else {
                    (after, is_at_end) = (first, false);
                }
            }
        }
        flow.into_graph("FOLLOW", analysis)
    }
}

/// A set holds its own tokens, and all of each set that has an edge to it.
struct Flow {
    own: IdVec<NonterminalId, TerminalSet>,
    edges: BTreeSet<(NonterminalId, NonterminalId)>,
}

impl Flow {
    fn new(Analysis { grammar, .. }: &Analysis) -> Self {
        let own = IdVec::filled(grammar.terminal_set(), grammar.nonterminals.len());
        Self { own, edges: BTreeSet::new() }
    }

    fn into_graph(self, set: &str, analysis: &Analysis) -> Graph {
        let shown = Vec::from_iter(analysis.useful());
        let nodes = shown.iter().map(|&id| {
            let own = (!self.own[id].is_empty()).then(|| analysis.some_tokens(self.own[id].iter()));
            let name = format!("{set}({})", analysis.grammar.name(id));
            Node { shape: Shape::Box, lines: [name].into_iter().chain(own).collect() }
        });
        let edges = self.edges.iter().filter(|(from, to)| from != to).filter_map(|(from, to)| {
            let (from, to) = (shown.binary_search(from).ok()?, shown.binary_search(to).ok()?);
            Some(Edge { from, to, label: String::new() })
        });
        Graph {
            title: format!("{set} dependencies"),
            nodes: nodes.collect(),
            edges: edges.collect(),
        }
    }
}
