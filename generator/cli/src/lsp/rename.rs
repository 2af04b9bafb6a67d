//! Renaming, which is refused where the new name would mean something else.

use super::code_names;
use super::diagnostics::Edit;
use super::index::{Key, Mention, symbol};
use super::model::Model;
use super::positions::{location, range};
use super::project::Workspace;
use anoa_base::code::Language;
use anoa_base::code::lex::is_word_char;
use anoa_base::source::Span;
use anoa_rust as rust;
use lsp_types as lsp;
use std::collections::HashSet;

pub fn rename(
    model: &Model,
    offset: usize,
    name: &str,
    workspace: &Workspace,
) -> Result<Vec<Edit>, String> {
    let Mention { key, span, .. } =
        renamed(model, offset).ok_or("there is nothing here that the specs define")?;
    if !name.chars().all(is_word_char) || !name.starts_with(|c: char| !c.is_numeric()) {
        return Err(format!("`{name}` is no name: it takes letters, digits and `_`"));
    }
    let mut edits = Vec::new();
    if model.sources().slice(*span) == name {
        return Ok(edits);
    }
    let mut is_refused = false;
    model.visit_everywhere(key, workspace, |model, key, mentions| {
        is_refused |= is_taken(model, key, name);
        for span in mentions.into_iter().filter(|it| it.is_name).map(|it| it.span) {
            edits.push((location(model.sources(), span, workspace), spelling(model, span, name)));
        }
    });
    if is_refused { Err(format!("`{name}` is taken")) } else { Ok(edits) }
}

pub fn renamed_range(model: &Model, offset: usize) -> Option<lsp::Range> {
    renamed(model, offset).map(|mention| range(model.sources(), mention.span))
}

/// What the specs do not define, such as `error` or `INITIAL`, cannot be renamed.
fn renamed(model: &Model, offset: usize) -> Option<&Mention> {
    model.mention_at(offset).filter(|it| it.is_name && !model.definitions(&it.key).is_empty())
}

fn is_taken(model: &Model, key: &Key, name: &str) -> bool {
    let places = Vec::from_iter(model.mentions_of(key).filter(|it| it.is_name).map(|it| it.span));
    let is_defined = |key| !model.definitions(&key).is_empty();
    let is_local = |key: &Key| matches!(key, Key::Label(_) | Key::Parameter(_));
    let is_in_a_rule = || {
        let mut heads = Vec::from_iter(model.grammar.definitions.iter().map(|rule| rule.name.span));
        heads.sort();
        let rule_of = |span: Span| (span.file, heads.partition_point(|&head| head <= span));
        let rules = HashSet::<_>::from_iter(places.iter().map(|&span| rule_of(span)));
        let mut rivals = model.mentions.iter().filter(|it| is_local(key) || is_local(&it.key));
        rivals.any(|it| model.sources().slice(it.span) == name && rules.contains(&rule_of(it.span)))
    };
    // A token or a condition would hide what the scanner's code means by the name now.
    let is_in_the_scanner = || {
        let names = model
            .scanner
            .code()
            .flat_map(|it| code_names::values(it, model.scanner.language, model.limits()));
        let is_seen_there =
            model.scanner.code().any(|code| places.iter().any(|it| contains(code.span, *it)));
        is_seen_there && { names }.any(|it| it.text == name && !it.is_variant)
    };
    match key {
        Key::Pattern(_) => is_defined(Key::Pattern(name.into())),
        Key::Condition(_) => {
            name == "INITIAL" || is_defined(Key::Condition(name.into())) || is_in_the_scanner()
        }
        Key::Symbol(_) => {
            name == "error" || is_defined(symbol(name)) || is_in_a_rule() || is_in_the_scanner()
        }
        Key::Label(_) | Key::Parameter(_) | Key::Part(_) => is_in_a_rule(),
    }
}

/// In Rust, a token that is called as a keyword needs its `r#`.
fn spelling(model: &Model, span: Span, name: &str) -> String {
    let before = &model.sources().text(span.file)[..span.start];
    let is_in_rust = match model.scanner.code().any(|code| contains(code.span, span)) {
        true => model.scanner.language == Language::Rust,
        false => model.grammar.language == Language::Rust && before.ends_with("::"),
    };
    if is_in_rust && !before.ends_with("r#") { rust::identifier(name) } else { name.to_owned() }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.range().contains(&inner.start)
}
