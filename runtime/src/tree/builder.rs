//! Makes a tree's array from a parser's shifts and reductions.
//!
//! The entries without a parent, the *orphans*, are a list from the last entry backwards. A reduction
//! turns the end of that list round, and those are then its node's children.

use super::{Entry, SIGNPOST_GAP, Shape, Shapes, Tree, TreeKind};
use alloc::borrow::Cow;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use anoa_core::Error;
use anoa_core::internal::ERROR;
use anoa_core::internal::NumberMap;

pub struct Builder {
    shapes: &'static Shapes,
    input_len: usize,
    pub(super) entries: Vec<Entry>,
    /// For each symbol on the parser's stack, where its entries start.
    symbols: Vec<u32>,
    signposts: Vec<[u32; 2]>,
    combined_fields: Vec<[u16; 2]>,
    /// By its end and the field, the start of each long run of orphans that all have that field. A hidden list is named
    /// again with each item.
    named_runs: NumberMap,
    is_wrapper: bool,
}

impl Builder {
    pub fn new(shapes: &'static Shapes, input_len: usize) -> Self {
        let (entries, symbols, signposts, combined_fields, named_runs) = Default::default();
        Self {
            shapes,
            input_len,
            entries,
            symbols,
            signposts,
            combined_fields,
            named_runs,
            is_wrapper: true,
        }
    }

    /// A leaf that belongs to no symbol, or to the one that has just begun.
    #[inline(always)]
    pub fn leaf(&mut self, kind: u16, start: u32, end: u32, flags: u16) {
        let link = self.entries.len() as u32;
        self.push(Entry { start, end, link, kind, marks: Entry::LEAF | flags });
    }

    #[inline(always)]
    pub fn begin_symbol(&mut self) {
        self.symbols.push(self.entries.len() as u32);
    }

    #[inline(always)]
    pub fn reduce(&mut self, code: usize) {
        let shape = &self.shapes.reductions[code];
        if shape.len == 0 {
            return self.begin_symbol();
        }
        let first = self.symbols.len() - shape.len as usize;
        if !shape.fields.is_empty() {
            self.name_fields(shape, first);
        }
        if shape.kind != 0 {
            self.adopt::<true>(self.symbols[first] as usize, shape.kind, 0);
        }
        self.symbols.truncate(first + 1);
    }

    /// How many of the last symbols have no leaves.
    #[inline]
    pub fn empty_symbols(&self) -> usize {
        self.symbols.iter().rev().take_while(|&&from| from as usize == self.entries.len()).count()
    }

    pub fn makes_node(&self, code: usize) -> bool {
        self.shapes.reductions[code].kind != 0
    }

    /// Puts the last so many leaves under a node of the kind `error`. That may be a rule's symbol `error`.
    pub fn discard(&mut self, count: usize, is_symbol: bool) {
        let from = self.entries.len() - count;
        if is_symbol {
            self.symbols.push(from as u32);
        }
        self.adopt::<false>(from, ERROR as u16, if is_symbol { 0 } else { Entry::EXTRA });
    }

    /// The last entry is the start symbol's own node, if that has the `root` kind and nothing else has
    /// been left out of it.
    pub fn close(&mut self, root: u16, trailing: &mut dyn FnMut(&mut Self)) {
        let entries = &self.entries;
        let before = |entry: &&Entry| entries.get((entry.link as usize).wrapping_sub(1));
        if core::iter::successors(entries.last(), before).skip(1).all(|it| it.is(Entry::EXTRA))
            && let Some(own) = self.entries.pop_if(|it| it.kind == root && !it.is(Entry::LEAF))
        {
            self.orphan_children(own);
            self.is_wrapper = false;
        }
        trailing(self);
        match self.entries.is_empty() {
            true => self.push(Entry { start: 0, end: 0, link: 0, kind: root, marks: 0 }),
            false => self.adopt::<false>(0, root, 0),
        }
        if self.entries.capacity() > self.entries.len() / 4 * 5 {
            self.entries.shrink_to_fit();
        }
        sort(&mut self.signposts);
    }

    pub fn into_tree<'input, K: TreeKind>(
        self,
        input: &'input K::Text,
        errors: Vec<Error>,
    ) -> Tree<'input, K> {
        let Self { shapes, entries, signposts, combined_fields, is_wrapper, .. } = self;
        Tree {
            input: Cow::Borrowed(input),
            entries,
            signposts,
            combined_fields,
            is_wrapper,
            shapes,
            errors,
        }
    }

    /// Undoes the making of the `node` that was the last entry.
    fn orphan_children(&mut self, node: Entry) {
        let parent = self.entries.len() as u32;
        while self.signposts.pop_if(|&mut [_, own]| own == parent).is_some() {}
        let (mut child, mut before) = (self.entries[parent as usize - 1].link, node.link);
        while before < parent {
            let next = core::mem::replace(&mut self.entries[child as usize].link, before);
            (child, before) = (next, child + 1);
        }
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.entries.len() == self.entries.capacity() {
            self.grow(entry.end as usize);
        }
        self.entries.push(entry);
    }

    /// Fresh memory is the larger part of a tree's cost, so the array is seldom moved: it expects the
    /// rest of the input to be as dense as the part that is `read`.
    #[cold]
    fn grow(&mut self, read: usize) {
        let len = self.entries.len();
        let rest = len as u64 * self.input_len.saturating_sub(read) as u64 / read.max(1) as u64;
        self.entries.reserve_exact(rest.min(15 * len as u64) as usize + len / 8 + 16);
    }

    /// Makes a node of the orphans among the entries `from` on, if there are any. That of a rule
    /// leaves out the trivia after an empty first symbol.
    #[inline(always)]
    fn adopt<const IS_RULE: bool>(&mut self, mut from: usize, kind: u16, marks: u16) {
        let (parent, entries) = (self.entries.len(), &mut self.entries[..]);
        if from >= parent {
            return;
        }
        let (mut first, mut before, mut count) = (0, parent, 0);
        while before > from {
            let child = before - 1;
            before = core::mem::replace(&mut entries[child].link, first as u32) as usize;
            (first, count) = (child, count + 1);
            if count % SIGNPOST_GAP == 0 {
                self.signposts.push([child as u32, parent as u32]);
            }
        }
        while IS_RULE && entries[first].is(Entry::EXTRA) {
            self.signposts.pop_if(|&mut [child, _]| child == first as u32);
            let next = core::mem::replace(&mut entries[first].link, from as u32);
            (from, first) = (first + 1, next as usize);
        }
        entries[parent - 1].link = first as u32;
        let (start, end) = (entries[first].start, entries[parent - 1].end);
        self.push(Entry { start, end, link: from as u32, kind, marks });
    }

    #[inline(always)]
    fn name_fields(&mut self, shape: &Shape, first: usize) {
        for &(from, to, field) in shape.fields {
            let from = self.symbols[first + from as usize] as usize;
            let to = self.symbols.get(first + to as usize);
            let mut before = to.map_or(self.entries.len(), |&at| at as usize);
            while before > from {
                let Entry { link, marks, .. } = &mut self.entries[before - 1];
                if *marks & (Entry::EXTRA | Entry::FIELD) == 0 {
                    *marks |= field;
                } else if *marks & Entry::EXTRA == 0 {
                    self.name_again(from, before, field);
                    break;
                }
                before = *link as usize;
            }
        }
    }

    /// Names the orphans `from..to`, of which some have a field already.
    #[inline(never)]
    fn name_again(&mut self, from: usize, to: usize, field: u16) {
        const LONG: usize = 16;
        let (mut before, mut passed) = (to, 0);
        while before > from {
            if let Some(start) = self.named_runs.remove([before, field.into(), 0]) {
                (before, passed) = (start, LONG);
                continue;
            }
            let Entry { link, marks, .. } = &mut self.entries[before - 1];
            if *marks & Entry::EXTRA == 0 {
                *marks = *marks & !Entry::FIELD
                    | combine(&mut self.combined_fields, self.shapes, field, *marks & Entry::FIELD);
            }
            (before, passed) = (*link as usize, passed + 1);
        }
        if passed >= LONG {
            self.named_runs.insert([to, field.into(), 0], from);
        }
    }
}

/// std's own sorts take longer to compile than all of this file.
#[inline(never)]
pub fn sort(pairs: &mut Vec<[u32; 2]>) {
    *pairs = BinaryHeap::from(core::mem::take(pairs)).into_sorted_vec();
}

/// The number for the field `outer` on a child that has the field `inner` already.
fn combine(combined: &mut Vec<[u16; 2]>, shapes: &Shapes, outer: u16, inner: u16) -> u16 {
    if inner == 0 {
        return outer;
    } else if fields_of(inner, shapes, combined).any(|own| own == outer) {
        return inner;
    }
    let known = combined.iter().position(|&pair| pair == [outer, inner]);
    let number = shapes.fields.len() + 1 + known.unwrap_or(combined.len());
    if number > usize::from(Entry::FIELD) {
        return inner;
    }
    if known.is_none() {
        combined.push([outer, inner]);
    }
    number as u16
}

/// The grammar's fields that a number stands for, the outermost first.
pub fn fields_of(
    mut number: u16,
    shapes: &Shapes,
    combined: &[[u16; 2]],
) -> impl Iterator<Item = u16> {
    core::iter::from_fn(move || {
        let field;
        [field, number] = match usize::from(number).checked_sub(shapes.fields.len() + 1) {
            Some(at) => combined[at],
            None => [number, 0],
        };
        (field != 0).then_some(field)
    })
}
