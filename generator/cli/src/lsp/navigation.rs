//! Definitions and references.

use super::model::Model;
use super::project::Workspace;
use lsp_types as lsp;
use serde_json::Value;

/// `$1` and `$name` lead to their part of the rule.
pub fn definitions(model: &Model, offset: usize, workspace: &Workspace) -> Option<Vec<Value>> {
    let mention = model.mention_at(offset)?;
    let places = match mention.part {
        Some(part) => vec![model.label_of(part).unwrap_or(part)],
        None => model.definitions(&mention.key),
    };
    Some(places.into_iter().map(|span| model.location(span, workspace)).collect())
}

pub fn references(
    model: &Model,
    offset: usize,
    wants_definitions: bool,
    workspace: &Workspace,
) -> Option<Vec<Value>> {
    let (mut found, workspace) = (Vec::new(), &workspace.widened());
    model.visit_everywhere(&model.mention_at(offset)?.key, workspace, |model, _, mentions| {
        let wanted = mentions.into_iter().filter(|it| {
            (wants_definitions || !it.is_definition) && (it.is_name || it.part.is_none())
        });
        found.extend(wanted.map(|it| model.location(it.span, workspace)));
    });
    Some(found)
}

pub fn highlights(model: &Model, offset: usize) -> Option<Vec<lsp::DocumentHighlight>> {
    let key = &model.mention_at(offset)?.key;
    let own = model.in_file().filter(|it| it.key == *key && (it.is_name || it.part.is_none()));
    Some(own.map(|it| lsp::DocumentHighlight { range: model.range(it.span), kind: None }).collect())
}
