//! Trees, derivations, traces and CYK tables as text, JSON and DOT.

use super::cyk::Chart;
use super::trace::{Move, Step, WINDOW};
use super::tree::{Node, Order, Tree};
use crate::interpret::input::Input;
use crate::interpret::vocabulary::Word;
use crate::notation::Notation;
use crate::report::dot;
use crate::text_table::TextTable;
use anoa_base::source::Sources;
use anoa_grammar::{Grammar, Origin, Symbol, TerminalId};
use serde_json::json;
use std::io::{self, Write};

pub struct Artist<'a> {
    pub grammar: &'a Grammar,
    pub notation: Notation,
    pub words: &'a [Word],
    pub input: &'a Input,
    pub sources: &'a Sources,
    /// Whether the words are a scanner's text, and not just the names of tokens.
    pub is_scanned: bool,
}

impl Artist<'_> {
    pub fn tree_as_text(&self, tree: &Tree, out: &mut impl Write) -> io::Result<()> {
        /// Deeper lines give their depth as a number: a long list would fill quadratic room.
        const DEEPEST: usize = 50;
        // For each ancestor below the root, whether it is a last child.
        let mut path = Vec::new();
        let mut pending = vec![(Some(0), 0usize, true)];
        while let Some((node, depth, is_last)) = pending.pop() {
            path.truncate(depth.saturating_sub(1));
            for &is_done in path.iter().take(DEEPEST) {
                out.write_all(if is_done { "   " } else { "│  " }.as_bytes())?;
            }
            if path.len() > DEEPEST {
                write!(out, "[{depth}] ")?;
            }
            if depth > 0 {
                out.write_all(if is_last { "└─ " } else { "├─ " }.as_bytes())?;
                path.push(is_last);
            }
            let Some(node) = node.map(|node| &tree.nodes[node]) else {
                writeln!(out, "ε")?;
                continue;
            };
            writeln!(out, "{}", self.label(node))?;
            let children = node.children.iter().rev().enumerate();
            pending.extend(children.map(|(back, &child)| (Some(child), depth + 1, back == 0)));
            pending.extend(derives_nothing(node).then_some((None, depth + 1, true)));
        }
        Ok(())
    }

    /// serde would recurse, in writing and in dropping.
    pub fn tree_as_json(&self, tree: &Tree, out: &mut impl Write) -> io::Result<()> {
        let mut places = self.input.places(self.sources);
        let mut pending = vec![Ok(0)];
        while let Some(next) = pending.pop() {
            let node = match next {
                Ok(node) => &tree.nodes[node],
                Err(punctuation) => {
                    out.write_all(punctuation)?;
                    continue;
                }
            };
            let symbol = json!(self.grammar.name(node.symbol));
            if node.symbol.terminal().is_some() {
                let range = self.range(node.word);
                let ((line, column), text) = (places.of(range.start), self.input.text(range));
                let leaf = json!({"symbol": symbol, "text": text, "line": line, "column": column});
                write!(out, "{leaf}")?;
                continue;
            }
            write!(out, "{{\"symbol\":{symbol},\"children\":[")?;
            pending.push(Err(b"]}".as_slice()));
            for (at, &child) in node.children.iter().enumerate().rev() {
                pending.push(Ok(child));
                pending.extend((at > 0).then_some(Err(b",".as_slice())));
            }
        }
        Ok(())
    }

    pub fn trees_as_dot(&self, trees: &[Tree], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];")?;
        for (tree, prefix) in trees.iter().zip(['a', 'b']) {
            for (id, node) in tree.nodes.iter().enumerate() {
                let label = dot::escape(&self.label(node));
                let shape = if node.symbol.terminal().is_some() { ", shape=box" } else { "" };
                writeln!(out, "  {prefix}{id} [label=\"{label}\"{shape}];")?;
                for child in &node.children {
                    writeln!(out, "  {prefix}{id} -> {prefix}{child};")?;
                }
                if derives_nothing(node) {
                    writeln!(
                        out,
                        "  {prefix}{id}e [label=\"ε\"];\n  {prefix}{id} -> {prefix}{id}e;"
                    )?;
                }
            }
        }
        writeln!(out, "}}")
    }

    pub fn forms<'t>(&'t self, tree: &'t Tree, order: Order) -> impl Iterator<Item = Vec<String>> {
        let names = |form: Vec<Symbol>| form.into_iter().map(|s| self.grammar.name(s)).collect();
        tree.forms(order).map(names)
    }

    /// The stack with its top on the right, the rest of the input, and the action.
    pub fn step(&self, Step { stack, at, action }: &Step) -> [String; 3] {
        let mut slots = Vec::from_iter((stack.len() > WINDOW).then(|| "…".to_owned()));
        for (symbol, state) in stack.iter().take(WINDOW).rev() {
            slots.extend(symbol.map(|symbol| self.grammar.name(symbol)));
            slots.extend(state.map(|state| state.to_string()));
        }
        let mut rest = Vec::from_iter((*at..self.words.len()).take(WINDOW).map(|at| self.word(at)));
        rest.push(match at + WINDOW < self.words.len() {
            true => "…".into(),
            false => self.grammar.name(TerminalId::END),
        });
        let show = |rule| self.notation.show_rule(self.grammar, rule, None);
        let action = match *action {
            Move::Shift(state) => format!("shift {state}"),
            Move::Reduce(rule) => format!("reduce {}", show(rule)),
            Move::Expand(rule) => format!("expand {}", show(rule)),
            Move::Match(token) => format!("match {}", self.grammar.name(token)),
            Move::Accept => "accept".into(),
            Move::Fail => "error".into(),
        };
        [slots.join(" "), rest.join(" "), action]
    }

    /// By length from 1, then by start.
    pub fn cells(&self, chart: &Chart) -> Vec<Vec<Vec<String>>> {
        let cell = |start, length| {
            let shown = |&id: &_| self.grammar.nonterminals[id].origin != Origin::Midrule;
            chart.cell(start, length).filter(shown).map(|id| self.grammar.name(id)).collect()
        };
        let row =
            |length| (0..=self.words.len() - length).map(|start| cell(start, length)).collect();
        (1..=self.words.len()).map(row).collect()
    }

    /// A column for each word, and a row for each length of the text that starts there.
    pub fn table(&self, chart: &Chart) -> TextTable {
        let words = (0..self.words.len()).map(|at| self.word(at));
        let mut table =
            TextTable::with_header(["length".into()].into_iter().chain(words)).align_right(0);
        for (shorter, row) in self.cells(chart).into_iter().enumerate() {
            let cells =
                row.iter().map(|cell| if cell.is_empty() { "·".into() } else { cell.join(",") });
            table.row([(shorter + 1).to_string()].into_iter().chain(cells));
        }
        table
    }

    fn word(&self, at: usize) -> String {
        match self.words[at].terminal {
            Some(terminal) => self.grammar.name(terminal),
            None => format!("{:?}", self.input.text(self.range(at))),
        }
    }

    /// A token's text is shown unless its name says it all.
    fn label(&self, node: &Node) -> String {
        let name = self.grammar.name(node.symbol);
        let Some(terminal) = node.symbol.terminal().filter(|_| self.is_scanned) else {
            return name;
        };
        let text = self.input.text(self.range(node.word));
        let terminal = &self.grammar.terminals[terminal];
        let is_literal = terminal.alias.is_none() && terminal.literals().any(|own| own == text);
        if is_literal || text.is_empty() || text == name {
            name
        } else {
            format!("{name} {text:?}")
        }
    }

    fn range(&self, word: usize) -> std::ops::Range<usize> {
        let end = self.input.bytes.len();
        self.words.get(word).map_or(end..end, |word| word.range.clone())
    }
}

fn derives_nothing(node: &Node) -> bool {
    node.children.is_empty() && node.symbol.terminal().is_none()
}
