//! A node as text.

use super::{Node, TreeKind};
use anoa_core::internal::quoted;
use anoa_core::v1::Text;
use core::fmt;

/// `{:#}` puts each child on a line of its own, where a node has other nodes below it.
impl<K: TreeKind> fmt::Display for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper lines are not indented further, or a long chain would fill quadratic room.
        const DEEPEST: usize = 50;
        let shapes = self.tree.shapes;
        let (mut node, mut depth, mut breaks_lines) = (*self, 0, alloc::vec::Vec::new());
        loop {
            if depth > 0 && !node.is_trivia() {
                match breaks_lines[depth - 1] {
                    true => write!(f, "\n{:1$}", "", 2 * depth.min(DEEPEST))?,
                    false => f.write_str(" ")?,
                }
                let names = node.field_numbers().map(|field| shapes.fields[usize::from(field) - 1]);
                names.filter(|it| !it.is_empty()).try_for_each(|name| write!(f, "{name}:"))?;
            }
            let kind = usize::from(node.kind_number());
            match node.is_token() {
                true if node.is_missing() => write!(f, "(MISSING {})", shapes.tokens[kind])?,
                true if node.is_trivia() && depth > 0 => {}
                true => f.write_str(&quoted(node.text().bytes()))?,
                false => write!(f, "({}", shapes.kinds[kind])?,
            }
            if let Some(child) = node.first_child() {
                breaks_lines.truncate(depth);
                breaks_lines.push(f.alternate() && node.children().any(|child| !child.is_token()));
                (node, depth) = (child, depth + 1);
                continue;
            }
            loop {
                f.write_str(if node.is_token() { "" } else { ")" })?;
                match (node.next_sibling(), node.parent()) {
                    (Some(next), _) if depth > 0 => break node = next,
                    (_, Some(parent)) if depth > 0 => (node, depth) = (parent, depth - 1),
                    _ => return Ok(()),
                }
            }
        }
    }
}

/// The kind and the span, as `sum@1..9`.
impl<K: TreeKind> fmt::Debug for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}
