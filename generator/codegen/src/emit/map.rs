//! Where each part of a module comes from.

use super::Module;
use anoa_base::math::PushAll;
use anoa_base::source::{Sources, Span};
use std::ops::Range;

/// Mappings in the order of the module. None overlaps another.
#[derive(Debug, Default)]
pub struct SourceMap {
    pub mappings: Vec<Mapping>,
    /// The types, parameters and fields of the specs. A module spells each in many places.
    pub declarations: Vec<Span>,
    /// The grammar's actions that can have no value, each with what would give it a type.
    pub untyped: Vec<(Span, String)>,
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
    /// What an edit has put in its place, as `yy_expr` for `$1`; or into it, if the span is empty.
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

    pub(super) fn note_declarations(&mut self, module: &Module) {
        if let Some(parser) = &module.parser {
            self.declarations.push_all(parser.loaded.spec.rust_declarations().map(|it| it.span));
            for action in parser.grammar.actions.values() {
                self.declarations.push_all(action.tag);
                self.untyped.push_all(
                    action.result.is_none().then(|| (action.code.span, action.how_to_type())),
                );
            }
        }
        if let Some(scanner) = &module.scanner {
            self.declarations.push_all(scanner.loaded.spec.rust_declarations().map(|it| it.span));
        }
        self.declarations.dedup();
    }

    /// The mapping that has the module's byte at `offset`.
    pub fn at(&self, offset: usize) -> Option<&Mapping> {
        let next = self.mappings.partition_point(|mapping| mapping.generated.end <= offset);
        self.mappings.get(next).filter(|mapping| mapping.generated.start <= offset)
    }
}
