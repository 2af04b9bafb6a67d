//! Definitions and references.

use super::index::Key;
use super::model::Model;
use super::positions::{location, range};
use super::project::Workspace;
use lsp_types as lsp;
use std::collections::HashSet;

/// `$1` and `$name` lead to their part of the rule.
pub fn definitions(
    model: &Model,
    offset: usize,
    workspace: &Workspace,
) -> Option<Vec<lsp::Location>> {
    let mention = model.mention_at(offset)?;
    let places = match (&mention.key, mention.part) {
        (Key::Label(own), _) => vec![*own],
        (_, Some(part)) => vec![part],
        (key, None) => model.definitions(key),
    };
    Some(places.into_iter().map(|span| location(model.sources(), span, workspace)).collect())
}

pub fn references(
    model: &Model,
    offset: usize,
    wants_definitions: bool,
    workspace: &Workspace,
) -> Option<Vec<lsp::Location>> {
    let key = &model.mention_at(offset)?.key;
    let others = model.others_with(key, workspace);
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for (model, key) in
        [(model, key)].into_iter().chain(others.iter().map(|(model, key)| (model, key)))
    {
        let wanted = model.mentions_of(key).filter(|it| {
            (wants_definitions || !it.is_definition) && (it.is_name || it.part.is_none())
        });
        let new =
            wanted.filter(|it| seen.insert((model.sources().name(it.span.file), it.span.start)));
        found.extend(new.map(|it| location(model.sources(), it.span, workspace)));
    }
    Some(found)
}

pub fn highlights(model: &Model, offset: usize) -> Option<Vec<lsp::DocumentHighlight>> {
    let key = &model.mention_at(offset)?.key;
    let own = model.in_file().filter(|it| it.key == *key && (it.is_name || it.part.is_none()));
    Some(
        own.map(|it| lsp::DocumentHighlight { range: range(model.sources(), it.span), kind: None })
            .collect(),
    )
}
