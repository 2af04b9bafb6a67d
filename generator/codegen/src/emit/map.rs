//! Where each part of a module comes from.

use anoa_base::source::{Sources, Span};
use std::ops::Range;

/// Mappings in the order of the module. None overlaps another.
#[derive(Debug, Default)]
pub struct SourceMap {
    pub mappings: Vec<Mapping>,
}

#[derive(Clone, Debug)]
pub struct Mapping {
    /// Bytes of the module, within one line.
    pub generated: Range<usize>,
    /// The place in the spec's decoded text, as messages need it.
    pub span: Span,
    /// The same in bytes of the file as it was saved, with its own encoding and line ends.
    pub original: Range<usize>,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// The user's text, character for character.
    Copied,
    /// What an edit has put in its place, as `yy1` for `$1`; or into it, if the span is empty.
    Edited,
    /// A line of the generator's own, which is there because of the span.
    Derived,
}

impl SourceMap {
    pub(super) fn add(
        &mut self,
        generated: Range<usize>,
        span: Span,
        relation: Relation,
        sources: &Sources,
    ) {
        self.mappings.push(Mapping { generated, span, original: sources.original(span), relation });
    }

    /// The mapping that has the module's byte at `offset`.
    pub fn at(&self, offset: usize) -> Option<&Mapping> {
        let next = self.mappings.partition_point(|mapping| mapping.generated.end <= offset);
        self.mappings.get(next).filter(|mapping| mapping.generated.start <= offset)
    }
}
