//! Graphs in Graphviz's language.

use super::graph::{Edge, Graph, Node, Shape};

pub fn write(graph: &Graph) -> String {
    let mut lines = vec![
        format!("digraph \"{}\" {{", escape(&graph.title)),
        "  rankdir=LR".into(),
        "  node [fontname=monospace]".into(),
        "  edge [fontname=monospace]".into(),
    ];
    lines.extend(graph.nodes.iter().enumerate().map(|(id, it)| format!("  {id} [{}]", node(it))));
    lines.extend(graph.edges.iter().map(|Edge { from, to, label }| match label.as_str() {
        "" => format!("  {from} -> {to}"),
        label => format!("  {from} -> {to} [label=\"{}\"]", escape(label)),
    }));
    lines.join("\n") + "\n}\n"
}

fn node(node: &Node) -> String {
    let (attributes, line_end) = match node.shape {
        Shape::Box => ("shape=box", "\\l"),
        Shape::MarkedBox => ("shape=box color=red", "\\l"),
        Shape::Circle => ("shape=circle", "\\n"),
        Shape::DoubleCircle => ("shape=doublecircle", "\\n"),
        Shape::Entry => ("shape=plaintext", "\\n"),
    };
    // One string a line, since Graphviz limits the length of each.
    let lines = node.lines.iter().map(|line| format!("\"{}{line_end}\"", escape(line)));
    format!("{attributes} label={}", Vec::from_iter(lines).join(" + "))
}

/// In a label, Graphviz reads escapes such as `\N` and entities such as `&lt;`.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
