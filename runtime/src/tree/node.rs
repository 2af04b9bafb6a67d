//! Walking a tree. Nothing recurses, and only the steps to a parent and to the left search.

use super::builder::fields_of;
use super::{Entry, SIGNPOST_GAP, Tree, TreeKind};
use anoa_core::Span;
use anoa_core::internal::{END, ERROR};
use anoa_core::v1::Text;
use core::hash::{Hash, Hasher};
use core::iter::successors;

/// A node or a leaf of a [`Tree`]. It displays without trivia, as `(sum left:(expr "1") "+" …)`.
pub struct Node<'tree, K: TreeKind> {
    pub(super) tree: &'tree Tree<'tree, K>,
    index: u32,
    /// Whether it is the skipped text before that entry; for the root, that at the end of the input.
    /// The `start` is the gap's own.
    gap: Option<u32>,
}

impl<'tree, K: TreeKind> Node<'tree, K> {
    pub(super) fn new(tree: &'tree Tree<'tree, K>, index: usize) -> Self {
        Self { tree, index: index as u32, gap: None }
    }

    /// The gap belongs to the lowest node that has text on both its sides, or else to the root.
    pub(super) fn gap_before_leaf(tree: &'tree Tree<'tree, K>, leaf: usize) -> Self {
        let root = tree.root();
        // The entry before a leaf is the sibling before the highest node that starts with it.
        let (start, index) = match leaf.checked_sub(1).map(|last| tree.entries[last]) {
            _ if leaf == root.index as usize => {
                (tree.entries[..leaf].last().map_or(0, |last| last.end), root.index)
            }
            Some(before) => (before.end, before.link),
            None => (0, root.first_entry()),
        };
        Self { tree, index, gap: Some(start) }
    }

    /// The nonterminal, `%node` or token that it stands for.
    pub fn kind(self) -> K {
        K::from_number(self.kind_number())
    }

    /// Its bytes in the input.
    pub fn span(self) -> Span {
        let (entry, len) = (self.entry(), self.tree.input.bytes().len());
        match (self.gap, self.is_root()) {
            (None, true) => 0..len,
            (Some(start), true) => start as usize..len,
            (None, false) => entry.start as usize..entry.end as usize,
            (Some(start), false) => start as usize..entry.start as usize,
        }
        .into()
    }

    /// Its part of the input, with the trivia inside it.
    pub fn text(self) -> &'tree K::Text {
        self.tree.input.slice(self.span().range())
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Self> {
        if self.is_root() {
            return self.gap.map(|_| self.tree.root());
        }
        let (Tree { entries, signposts, .. }, mut sibling) = (self.tree, self.index);
        for passed in 0.. {
            let next = entries[sibling as usize].link;
            if next <= sibling {
                break;
            } else if passed >= SIGNPOST_GAP
                && let Ok(at) = signposts.binary_search_by_key(&sibling, |&[child, _]| child)
            {
                return Some(Self::new(self.tree, signposts[at][1] as usize));
            }
            sibling = next;
        }
        Some(Self::new(self.tree, sibling as usize + 1))
    }

    /// Its nodes and leaves in order, trivia too.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        Children { parent: self, next: self.first_child(), last: None }
    }

    /// Itself, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        successors(Some(self), |node| node.parent())
    }

    /// Itself and all below it, in the order of the input. A node comes before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        successors(Some(self), move |&(mut node)| {
            let mut next = node.first_child();
            while next.is_none() && node != self {
                next = node.next_sibling();
                node = if next.is_none() { node.parent()? } else { node };
            }
            next
        })
    }

    /// The first child that the rule calls `[field]`.
    pub fn field(self, field: K::Field) -> Option<Self> {
        self.fields(field).next()
    }

    /// All such children. A list has one for each item and separator.
    pub fn fields(self, field: K::Field) -> impl Iterator<Item = Self> + Clone {
        let wanted = K::field_number(field);
        self.children().filter(move |child| child.field_numbers().any(|own| own == wanted))
    }

    /// Whether it is a leaf: a token, trivia, or unmatched text.
    pub fn is_token(self) -> bool {
        self.gap.is_some() || self.entry().is(Entry::LEAF)
    }

    /// Whether it is a token of `%trivia`, or text that the scanner skips.
    pub fn is_trivia(self) -> bool {
        self.gap.is_some() || (self.entry().is(Entry::EXTRA) && self.entry().kind != ERROR as u16)
    }

    /// Whether it is an empty leaf that recovery has inserted.
    pub fn is_missing(self) -> bool {
        self.gap.is_none() && self.entry().is(Entry::MISSING)
    }

    pub(super) fn has(self, flag: u16) -> bool {
        self.gap.is_none() && self.entry().is(flag)
    }

    pub(super) fn kind_number(self) -> u16 {
        if self.gap.is_some() { END as u16 } else { self.entry().kind }
    }

    pub(super) fn field_numbers(self) -> impl Iterator<Item = u16> {
        let number = if self.gap.is_some() { 0 } else { self.entry().marks & Entry::FIELD };
        fields_of(number, self.tree.shapes, &self.tree.combined_fields)
    }

    pub(super) fn first_child(self) -> Option<Self> {
        match self.index {
            _ if self.is_token() => None,
            0 => self.at_or_before(0, 0),
            _ => self.at_or_before(self.first_entry(), self.span().start as u32),
        }
    }

    fn last_child(self) -> Option<Self> {
        let last = self
            .index
            .checked_sub(1)
            .filter(|_| !self.is_token())
            .map(|at| Self::new(self.tree, at as usize));
        let end = last.map_or(0, |it| it.entry().end);
        (self.is_root() && self.gap.is_none())
            .then(|| self.at_or_before(self.index, end))
            .flatten()
            .or(last)
    }

    /// The child of its parent before it, trivia too.
    pub fn previous_sibling(self) -> Option<Self> {
        let (parent, mut first) = (self.parent()?, Self { gap: None, ..self });
        let before = match self.is_root() {
            true => self.index.checked_sub(1),
            false if parent.first_entry() == self.index => None,
            false => {
                while !first.is_token() {
                    first.index = first.first_entry();
                }
                Some(first.index - 1)
            }
        };
        let before = before.map(|at| Self::new(self.tree, at as usize));
        let end = before.map_or(parent.span().start as u32, |it| it.entry().end);
        if self.gap.is_none() && end < self.entry().start {
            Some(Self { gap: Some(end), ..self })
        } else {
            before
        }
    }

    /// The leaf after its last one, trivia too.
    pub fn next_token(self) -> Option<Self> {
        successors(self.ancestors().find_map(Self::next_sibling), |node| node.first_child()).last()
    }

    /// The leaf before its first one, trivia too.
    pub fn previous_token(self) -> Option<Self> {
        successors(self.ancestors().find_map(Self::previous_sibling), |node| node.last_child())
            .last()
    }

    /// The child of its parent after it, trivia too.
    pub fn next_sibling(self) -> Option<Self> {
        let entry = self.entry();
        match self.gap {
            _ if self.is_root() => None,
            Some(_) => Some(Self { gap: None, ..self }),
            None if entry.link > self.index => self.at_or_before(entry.link, entry.end),
            None if self.parent()?.is_root() => self.at_or_before(self.index + 1, entry.end),
            None => None,
        }
    }

    /// The gap from `offset` to an entry, or if there is none that entry, unless it is the root.
    fn at_or_before(self, index: u32, offset: u32) -> Option<Self> {
        let gap = Self { index, gap: Some(offset), ..self };
        let Span { start, end } = gap.span();
        if start < end { Some(gap) } else { (!gap.is_root()).then_some(Self { gap: None, ..gap }) }
    }

    /// The first child that has an entry.
    fn first_entry(self) -> u32 {
        self.tree.entries[self.index as usize - 1].link
    }

    fn is_root(self) -> bool {
        self.index as usize + 1 == self.tree.entries.len()
    }

    fn entry(self) -> &'tree Entry {
        &self.tree.entries[self.index as usize]
    }
}

/// Those from `next` to `last`, which is looked up only when it is asked for.
#[derive(Clone)]
struct Children<'tree, K: TreeKind> {
    parent: Node<'tree, K>,
    next: Option<Node<'tree, K>>,
    last: Option<Node<'tree, K>>,
}

impl<'tree, K: TreeKind> Iterator for Children<'tree, K> {
    type Item = Node<'tree, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let own = self.next?;
        self.next = if self.next == self.last { None } else { own.next_sibling() };
        Some(own)
    }
}

impl<K: TreeKind> DoubleEndedIterator for Children<'_, K> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let own = self.next.and(self.last.or_else(|| self.parent.last_child()))?;
        (self.next, self.last) = (self.next.filter(|&it| it != own), own.previous_sibling());
        Some(own)
    }
}

impl<K: TreeKind> Clone for Node<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: TreeKind> Copy for Node<'_, K> {}

/// Nodes are equal if they are the same node of the same tree.
impl<K: TreeKind> PartialEq for Node<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && (self.index, self.gap) == (other.index, other.gap)
    }
}

impl<K: TreeKind> Eq for Node<'_, K> {}

impl<K: TreeKind> Hash for Node<'_, K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.index, self.gap).hash(hasher);
    }
}
