//! The tree of a grammar with `parse.tree`, as JSON and DOT. As text it displays itself.

use super::compiled::Kind;
use crate::interpret::input::Input;
use crate::report::dot;
use anoa_base::source::{Diagnostic, Sources};
use anoa_runtime::v1::Shapes;
use anoa_runtime::{Error, Node, Repair, Tree};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{self, Write};

pub struct View<'a> {
    pub tree: &'a Tree<'a, Kind>,
    pub shapes: &'static Shapes,
    pub input: &'a Input,
    pub sources: &'a Sources,
}

pub fn diagnostic(error: &Error, input: &Input, sources: &Sources) -> Diagnostic {
    let diagnostic = Diagnostic::error(input.span(error.span().range(), sources), error.message());
    let opener = error.opened_at().map(|span| input.span(span.range(), sources));
    opener.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.also(span, "opened here"))
}

impl<'a> View<'a> {
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{{\"accepted\":{},\n\"trees\":[", self.tree.errors().is_empty())?;
        let mut places = self.input.places(self.sources);
        let mut pending = vec![Ok((self.tree.root(), Vec::new()))];
        while let Some(next) = pending.pop() {
            let (node, fields) = match next {
                Ok(next) => next,
                Err(punctuation) => {
                    write!(out, "{punctuation}")?;
                    continue;
                }
            };
            let (span, symbol) = (node.span(), json!(self.name(node)));
            write!(out, "{{\"symbol\":{symbol},\"start\":{},\"end\":{}", span.start, span.end)?;
            if !fields.is_empty() {
                write!(out, ",\"fields\":{}", json!(fields))?;
            }
            if node.is_token() {
                let ((line, column), text) =
                    (places.of(span.start), json!(self.input.text(span.range())));
                let flags = [
                    (node.is_trivia(), ",\"trivia\":true"),
                    (node.is_missing(), ",\"missing\":true"),
                ];
                let flags = String::from_iter(flags.iter().filter(|it| it.0).map(|it| it.1));
                write!(out, ",\"text\":{text},\"line\":{line},\"column\":{column}{flags}}}")?;
                continue;
            }
            write!(out, ",\"children\":[")?;
            pending.push(Err("]}"));
            for (at, child) in self.children(node).into_iter().enumerate().rev() {
                pending.push(Ok(child));
                pending.extend((at > 0).then_some(Err(",")));
            }
        }
        let errors = self.tree.errors().iter().map(error_as_json);
        writeln!(out, "],\n\"errors\":{}}}", Value::from_iter(errors))
    }

    /// Without trivia.
    pub fn write_dot(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];")?;
        let (mut pending, mut count) = (vec![(self.tree.root(), 0)], 0);
        while let Some((node, id)) = pending.pop() {
            let (label, shape) = match (node.is_missing(), node.is_token()) {
                (true, _) => (format!("missing {}", self.name(node)), ", shape=box, style=dashed"),
                (_, true) => (self.input.text(node.span().range()), ", shape=box"),
                _ => (self.name(node).to_owned(), ""),
            };
            writeln!(out, "  a{id} [label=\"{}\"{shape}];", dot::escape(&label))?;
            for (child, fields) in self.children(node).into_iter().filter(|it| !it.0.is_trivia()) {
                count += 1;
                writeln!(
                    out,
                    "  a{id} -> a{count} [label=\"{}\"];",
                    dot::escape(&fields.join(" "))
                )?;
                pending.push((child, count));
            }
        }
        writeln!(out, "}}")
    }

    fn name(&self, node: Node<Kind>) -> &'static str {
        self.shapes.kinds[usize::from(node.kind().0)]
    }

    /// Each with its fields.
    fn children(&self, node: Node<'a, Kind>) -> Vec<(Node<'a, Kind>, Vec<&'static str>)> {
        let mut fields = HashMap::<_, Vec<_>>::new();
        for (number, &name) in (1..).zip(self.shapes.fields) {
            node.fields(number).for_each(|child| fields.entry(child).or_default().push(name));
        }
        node.children().map(|child| (child, fields.remove(&child).unwrap_or_default())).collect()
    }
}

fn error_as_json(error: &Error) -> Value {
    let (line, column) = error.line_column().unwrap_or_default();
    let repairs = error.repairs().iter().map(|repair| match repair {
        Repair::Insert { name, at } => json!({"insert": name, "at": at}),
        Repair::Delete { span } => json!({"delete": [span.start, span.end]}),
        _ => Value::Null,
    });
    let edits = error
        .edits()
        .iter()
        .map(|it| json!({"start": it.span().start, "end": it.span().end, "text": it.text()}));
    json!({"message": error.message(), "line": line, "column": column, "repairs": Value::from_iter(repairs), "edits": Value::from_iter(edits)})
}
