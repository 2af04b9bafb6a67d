//! Makes a tree's array from a parser's shifts and reductions.

use super::{Entry, Shape, Shapes, Tree, TreeKind};
use crate::Error;
use crate::source::ERROR;
use alloc::vec::Vec;

pub struct Builder {
    pub shapes: &'static Shapes,
    pub(super) entries: Vec<Entry>,
    /// The entries that have no parent yet.
    orphans: Vec<u32>,
    /// For each symbol on the parser's stack, where its orphans start.
    symbols: Vec<u32>,
    combined_fields: Vec<[u16; 2]>,
}

impl Builder {
    pub fn new(shapes: &'static Shapes) -> Self {
        let (entries, orphans, symbols, combined_fields) = Default::default();
        Self { shapes, entries, orphans, symbols, combined_fields }
    }

    /// A leaf that belongs to no symbol, or to the one that has just begun.
    #[inline(always)]
    pub fn leaf(&mut self, kind: u16, start: u32, end: u32, flags: u16) {
        self.push(Entry { start, end, parent: 0, next: 0, kind, marks: Entry::LEAF | flags });
    }

    #[inline(always)]
    pub fn begin_symbol(&mut self) {
        self.symbols.push(self.orphans.len() as u32);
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
            let mut from = self.symbols[first] as usize;
            // Trivia can stand behind an empty first symbol.
            while self
                .orphans
                .get(from)
                .is_some_and(|&it| self.entries[it as usize].is(Entry::EXTRA))
            {
                from += 1;
            }
            self.adopt(from, shape.kind, 0);
        }
        self.symbols.truncate(first + 1);
    }

    /// Puts the last so many leaves under a node of the kind `error`.
    pub fn discard(&mut self, count: usize) {
        self.adopt(self.orphans.len() - count, ERROR as u16, Entry::EXTRA);
    }

    /// The last entry is the start symbol's own node, if that has the `root` kind and nothing else has
    /// been left out of it.
    pub fn finish<'input, K: TreeKind>(
        mut self,
        input: &'input K::Text,
        root: u16,
        trailing: impl FnOnce(&mut Self),
        errors: Vec<Error>,
    ) -> Tree<'input, K> {
        let is_extra = |&orphan: &u32| self.entries[orphan as usize].is(Entry::EXTRA);
        if let Some((_, others)) = self.orphans.split_last()
            && others.iter().all(is_extra)
            && self.entries.pop_if(|last| last.kind == root && !last.is(Entry::LEAF)).is_some()
        {
            self.orphans.pop();
            let last = self.entries.len() as u32 - 1;
            let next = |&child: &u32| (child != last).then(|| self.entries[child as usize].next);
            self.orphans
                .extend(core::iter::successors(Some(self.entries[last as usize].next), next));
        }
        trailing(&mut self);
        if self.orphans.is_empty() {
            self.push(Entry { start: 0, end: 0, parent: 0, next: 0, kind: root, marks: 0 });
        } else {
            self.adopt(0, root, 0);
        }
        self.entries.shrink_to_fit();
        let Self { shapes, entries, combined_fields, .. } = self;
        Tree { input, entries, combined_fields, shapes, errors }
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        self.orphans.push(self.entries.len() as u32);
        self.entries.push(entry);
    }

    /// Makes a node of the orphans `from` on, if there are any.
    #[inline(always)]
    fn adopt(&mut self, from: usize, kind: u16, marks: u16) {
        let Some(children @ [first, .., _] | children @ [first]) = self.orphans.get(from..) else {
            return;
        };
        let (parent, mut next) = (self.entries.len() as u32, *first);
        let (start, end) =
            (self.entries[next as usize].start, self.entries[parent as usize - 1].end);
        for &child in children.iter().rev() {
            let entry = &mut self.entries[child as usize];
            (entry.parent, entry.next, next) = (parent, next, child);
        }
        self.orphans.truncate(from);
        self.push(Entry { start, end, parent: 0, next: 0, kind, marks });
    }

    #[inline(always)]
    fn name_fields(&mut self, shape: &Shape, first: usize) {
        for &(from, to, field) in shape.fields {
            let bound = |symbol: u32| {
                self.symbols
                    .get(first + symbol as usize)
                    .map_or(self.orphans.len(), |&at| at as usize)
            };
            for &child in &self.orphans[bound(from)..bound(to)] {
                let marks = &mut self.entries[child as usize].marks;
                if *marks & (Entry::EXTRA | Entry::FIELD) == 0 {
                    *marks |= field;
                } else if *marks & Entry::EXTRA == 0 {
                    let both = combine(
                        &mut self.combined_fields,
                        self.shapes,
                        field,
                        *marks & Entry::FIELD,
                    );
                    *marks = *marks & !Entry::FIELD | both;
                }
            }
        }
    }
}

/// The number for the field `outer` on a child that has the field `inner` already.
#[cold]
fn combine(combined: &mut Vec<[u16; 2]>, shapes: &Shapes, outer: u16, inner: u16) -> u16 {
    if fields_of(inner, shapes, combined).any(|own| own == outer) {
        return inner;
    }
    let known = combined.iter().position(|&pair| pair == [outer, inner]);
    let number = shapes.fields.len() + 1 + known.unwrap_or(combined.len());
    if number > usize::from(Entry::FIELD) {
        return inner;
    }
    combined.extend(known.is_none().then_some([outer, inner]));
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
