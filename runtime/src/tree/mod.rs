//! Lossless syntax trees.
//!
//! An LR parser reduces in post-order, so a tree is one array that is only pushed to: each node stands
//! just after its last child. Text that the scanner skips takes no room; it is the gap between two
//! neighbours. [`builder`] makes the array, [`parse`] feeds it, and [`node`] reads it, also for a typed [`view`].

mod builder;
mod display;
mod node;
mod parse;
#[allow(missing_docs)]
pub mod view;

pub use node::Node;
pub use parse::complete::{Completion, Starters, complete};
pub use parse::{parse_tree, parse_tree_slowly};

use alloc::borrow::Cow;
use alloc::vec::Vec;
use anoa_core::v1::{Text, TreeKind};
use anoa_core::{Error, Span};
use core::fmt::{self, Debug};

/// The largest input, in bytes. Offsets take 32 bits.
const LONGEST_INPUT: usize = 1 << 30;

/// An entry has no room for its parent, which stands after its last sibling. That is never further to
/// find than twice this many siblings.
const SIGNPOST_GAP: usize = 16;

/// A syntax tree whose leaves, in order, are the input. A module's `parse_tree` makes one.
pub struct Tree<'input, K: TreeKind> {
    input: Cow<'input, K::Text>,
    /// The root is the last.
    entries: Vec<Entry>,
    /// Every [`SIGNPOST_GAP`]th child of a node with its parent, in order.
    signposts: Vec<[u32; 2]>,
    /// The fields after the grammar's own: each is one of those, on top of another field.
    combined_fields: Vec<[u16; 2]>,
    /// Whether the root is another node than the start symbol's own.
    is_wrapper: bool,
    shapes: &'static Shapes,
    errors: Vec<Error>,
}

/// What a grammar's trees look like.
#[doc(hidden)]
pub struct Shapes {
    /// The names of the kinds, and of the fields from 1 on.
    pub kinds: &'static [&'static str],
    pub fields: &'static [&'static str],
    /// The display names of the tokens.
    pub tokens: &'static [&'static str],
    /// By the codes of the reductions.
    pub reductions: &'static [Shape],
}

/// What a reduction does to the tree.
#[doc(hidden)]
pub struct Shape {
    pub len: u32,
    /// That of its node, or 0 if it makes none.
    pub kind: u16,
    /// Its symbols `from..to` with their field, the inner ones first.
    pub fields: &'static [(u32, u32, u16)],
}

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    end: u32,
    /// The next sibling. That of a last child is the first, which is how a node finds it. While the
    /// entry has no parent, this is how many entries stand before it and its descendants.
    link: u32,
    kind: u16,
    /// The field in the low bits, and the flags.
    marks: u16,
}

impl Entry {
    const LEAF: u16 = 1 << 15;
    const MISSING: u16 = 1 << 14;
    /// Trivia, or what recovery has discarded: it is no part of any symbol.
    const EXTRA: u16 = 1 << 13;
    const FIELD: u16 = Self::EXTRA - 1;

    #[inline(always)]
    fn is(&self, flag: u16) -> bool {
        self.marks & flag != 0
    }
}

impl<K: TreeKind> Tree<'_, K> {
    /// The node that spans the input.
    pub fn root(&self) -> Node<'_, K> {
        Node::new(self, self.entries.len() - 1)
    }

    /// All errors, in the order of the input. There are none just if `parse` would succeed.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The leaf that has the byte at `offset`. `None` from the end of the input on.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, K>> {
        let root = self.entries.len() - 1;
        let next = self.entries[..root].partition_point(|entry| entry.end as usize <= offset);
        (offset < self.input.bytes().len()).then(|| match self.entries[..root].get(next) {
            Some(leaf) if leaf.start as usize <= offset => Node::new(self, next),
            _ => Node::gap_before_leaf(self, next),
        })
    }

    /// The smallest node or leaf that covers the `range`. `None` if the input does not have that.
    pub fn node_at(&self, range: impl Into<Span>) -> Option<Node<'_, K>> {
        let (Span { start, end }, len) = (range.into(), self.input.bytes().len());
        let first = self.token_at(start.min(len.saturating_sub(1))).unwrap_or(self.root());
        first.ancestors().find(|node| start <= end && end <= node.span().end)
    }

    /// The same tree, with a copy of its input.
    pub fn into_owned(self) -> Tree<'static, K> {
        let Self { input, entries, signposts, combined_fields, is_wrapper, shapes, errors } = self;
        Tree {
            input: Cow::Owned(input.into_owned()),
            entries,
            signposts,
            combined_fields,
            is_wrapper,
            shapes,
            errors,
        }
    }
}

impl<K: TreeKind> Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree")
            .field("root", &format_args!("{}", self.root()))
            .field("errors", &self.errors)
            .finish()
    }
}
