//! What a module's typed views are made of. Kinds and fields are numbers here.

use super::{Entry, Node, TreeKind};

/// A node, and the kind that it is viewed as.
pub type Seen<'tree, K> = (Node<'tree, K>, u16);

/// The children that have one of these fields, or for 0 none, and then one of those kinds.
pub type Selector = &'static [(u16, &'static [u16])];

/// The root of a start symbol's trees.
pub struct Root {
    pub kind: u16,
    /// Whether it may only wrap the start symbol's node. If it is empty, it then passes for this kind, unless that is 0.
    pub wraps: bool,
    pub if_empty: u16,
    /// What a node of its kind has to have. Only a root can lack it.
    pub required: &'static [Selector],
}

/// The `node` as one of these `kinds`. The view of a start symbol `unwraps` a root.
pub fn view<'tree, K: TreeKind>(
    node: Node<'tree, K>,
    kinds: &[u16],
    roots: &[Root],
    unwraps: bool,
) -> Option<Seen<'tree, K>> {
    let mut seen = (node, node.kind_number());
    if let Some(root) = roots.iter().find(|it| it.kind == seen.1 && node == node.tree.root()) {
        let mut symbols = node.children().filter(|it| !it.is_trivia() && !it.has(Entry::EXTRA));
        seen = match root.wraps && node.tree.is_wrapper {
            false => root
                .required
                .iter()
                .all(|it| children(node, it).next().is_some())
                .then_some(seen)?,
            true => match (symbols.next(), symbols.next()) {
                (None, _) if unwraps || root.if_empty == root.kind => (node, root.if_empty),
                (Some(only), None) if unwraps => (only, only.kind_number()),
                _ => return None,
            },
        };
    }
    kinds.contains(&seen.1).then_some(seen)
}

pub fn children<'tree, K: TreeKind>(
    node: Node<'tree, K>,
    selector: Selector,
) -> impl DoubleEndedIterator<Item = Seen<'tree, K>> + Clone {
    node.children().map(|child| (child, child.kind_number())).filter(move |&(child, kind)| {
        selector.iter().filter(|it| it.1.contains(&kind)).any(|&(field, _)| {
            match usize::from(field).checked_sub(1) {
                None => child.field_numbers().next().is_none(),
                // A role counts only where no name has been given on top of it.
                Some(at) if node.tree.shapes.fields[at].is_empty() => {
                    child.field_numbers().next() == Some(field)
                }
                Some(_) => child.field_numbers().any(|own| own == field),
            }
        })
    })
}

/// One that the rule requires, and that repair has therefore put there.
pub fn child<'tree, K: TreeKind>(node: Node<'tree, K>, selector: Selector) -> Seen<'tree, K> {
    let found = children(node, selector).next();
    debug_assert!(found.is_some(), "a node fits its rule");
    found.unwrap_or((node, 0))
}
