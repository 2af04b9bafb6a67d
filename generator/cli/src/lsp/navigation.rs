//! Definitions, references and renaming.

use super::diagnostics::Edit;
use super::index::{Key, Mention, symbol};
use super::model::Model;
use super::positions::{location, range};
use super::project::Workspace;
use anoa_base::code::lex::is_word_char;
use anoa_base::source::Span;
use anoa_rust as rust;
use lsp_types as lsp;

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
    let all = model.mentions_of(&model.mention_at(offset)?.key);
    let wanted = all
        .filter(|it| (wants_definitions || !it.is_definition) && (it.is_name || it.part.is_none()));
    Some(wanted.map(|it| location(model.sources(), it.span, workspace)).collect())
}

pub fn highlights(model: &Model, offset: usize) -> Option<Vec<lsp::DocumentHighlight>> {
    let key = &model.mention_at(offset)?.key;
    let own = model.in_file().filter(|it| it.key == *key && (it.is_name || it.part.is_none()));
    Some(
        own.map(|it| lsp::DocumentHighlight { range: range(model.sources(), it.span), kind: None })
            .collect(),
    )
}

/// What the specs do not define, such as `error` or `INITIAL`, cannot be renamed.
fn renamed(model: &Model, offset: usize) -> Option<&Mention> {
    model.mention_at(offset).filter(|it| it.is_name && !model.definitions(&it.key).is_empty())
}

pub fn renamed_range(model: &Model, offset: usize) -> Option<lsp::Range> {
    renamed(model, offset).map(|mention| range(model.sources(), mention.span))
}

pub fn rename(
    model: &Model,
    offset: usize,
    name: &str,
    workspace: &Workspace,
) -> Result<Vec<Edit>, String> {
    let key = &renamed(model, offset).ok_or("there is nothing here that the specs define")?.key;
    if !name.chars().all(is_word_char) || !name.starts_with(|c: char| !c.is_numeric()) {
        return Err(format!("`{name}` is no name: it takes letters, digits and `_`"));
    }
    let rival = match key {
        Key::Pattern(_) => Key::Pattern(name.into()),
        Key::Condition(_) => Key::Condition(name.into()),
        _ => symbol(name),
    };
    let places = Vec::from_iter(model.mentions_of(key).filter(|it| it.is_name).map(|it| it.span));
    let is_in_one_rule = |a: Span, b: Span| {
        let heads = model.grammar.definitions.iter().map(|rule| rule.name.span);
        a.file == b.file && !{ heads }.any(|head| a.min(b) < head && head <= a.max(b))
    };
    let is_taken = match key {
        Key::Label(own) | Key::Parameter(own) => {
            let mut others = model.mentions.iter().filter(|it| it.key != *key && it.is_name);
            others.any(|it| model.sources().slice(it.span) == name && is_in_one_rule(*own, it.span))
        }
        _ => {
            rival != *key
                && (!model.definitions(&rival).is_empty() || matches!(name, "error" | "INITIAL"))
        }
    };
    if is_taken {
        return Err(format!("`{name}` is taken"));
    }
    // In a scanner's Rust, a token that is called as a keyword needs its `r#`.
    let is_rust = model.scanner.language == anoa_base::code::Language::Rust;
    let in_rust = |span: Span| {
        is_rust
            && model
                .scanner
                .code()
                .any(|it| it.span.file == span.file && it.span.range().contains(&span.start))
    };
    let is_raw = |span: Span| model.sources().text(span.file)[..span.start].ends_with("r#");
    let text = |span| {
        if in_rust(span) && !is_raw(span) { rust::identifier(name) } else { name.to_owned() }
    };
    Ok(places
        .into_iter()
        .map(|span| (location(model.sources(), span, workspace), text(span)))
        .collect())
}
