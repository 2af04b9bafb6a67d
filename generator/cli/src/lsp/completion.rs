//! What could stand at the cursor. The text just before it tells, so a half-typed spec does no harm.

use super::client::Kinds;
use super::index::Key;
use super::manual;
use super::model::Model;
use anoa_base::code::lex::is_word_char;
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, Diagnostics, Span};
use anoa_grammar::syntax::{Alternative, ElementKind, Name};
use anoa_grammar::tokens::{self, TokenKind};
use lsp_types::{self as lsp, CompletionItemKind as Kind};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};

/// By their text: their kind, and a few words on them.
type Offers = BTreeMap<String, (Kind, String)>;

pub fn complete(model: &Model, offset: usize, kinds: &Kinds) -> Vec<Value> {
    let before = &model.text()[..offset];
    let line_start = before.rfind('\n').map_or(0, |end| end + 1);
    let long_start =
        before.trim_end_matches(|c| is_word_char(c) || matches!(c, '%' | '-' | '.')).len();
    let (line, word) = (&before[line_start..long_start], &before[long_start..]);
    let mut start = before.trim_end_matches(is_word_char).len();
    let from_manual = |topic: manual::Topic, kind| {
        topic.iter().map(move |&(name, about)| (name.into(), (kind, about.into())))
    };
    let mut offers = Offers::new();
    if let Some(topic) = manual::topic(model.is_scanner, line, word) {
        let is_call = word.starts_with("yy.");
        start = if is_call { long_start + "yy.".len() } else { long_start };
        offers.extend(from_manual(topic, if is_call { Kind::METHOD } else { Kind::KEYWORD }));
        let fields = model.scanner.fields.iter().filter(|_| is_call && model.is_scanner);
        offers.extend(fields.filter_map(|it| binding(it, Kind::FIELD)));
    } else if before[..start].ends_with(['$', '@']) && !model.is_scanner {
        offers = parts(model, offset);
    } else if !before[..start].ends_with('.') {
        let is_in_code = if model.is_scanner {
            is_in_action(model, line)
        } else {
            open_action(model, offset).is_some()
        };
        offers = names(model, offset, is_in_code, &before[line_start..start]);
        if is_in_code {
            offers.extend(from_manual(manual::macros(model.is_scanner), Kind::FUNCTION));
            let params = model.grammar.params.iter().chain(&model.scanner.params);
            offers.extend(params.filter_map(|(_, param)| binding(param, Kind::VARIABLE)));
        }
    }
    let replaced = model.range(Span::new(model.file, start..offset));
    let item = |(label, (kind, about)): (String, (Kind, String))| {
        let mut item = json!(lsp::CompletionItem {
            text_edit: Some(lsp::TextEdit::new(replaced, label.clone()).into()),
            detail: Some(about).filter(|about| !about.is_empty()),
            label,
            ..Default::default()
        });
        item["kind"] = kinds.choose(json!(kind), json!(Kind::VALUE));
        item
    };
    offers.into_iter().map(item).collect()
}

fn binding(code: &Code, kind: Kind) -> Option<(String, (Kind, String))> {
    let (name, ty) = code.text.split_once(':')?;
    Some((name.trim().into(), (kind, ty.trim().into())))
}

/// Whether the cursor is after a rule's pattern, where `line` is the text before its word.
fn is_in_action(model: &Model, line: &str) -> bool {
    let is_scope_rule = line.trim().is_empty() || line.trim_start().starts_with('<');
    let has_rules = model.scanner.separator.end > 0 || model.scanner.separator.file != model.file;
    has_rules
        && line.contains([' ', '\t'])
        && (!is_scope_rule || line.trim_start().contains(' ') || line.trim().is_empty())
}

/// The symbols, definitions or start conditions that fit after this start of a `line`.
fn names(model: &Model, offset: usize, is_in_code: bool, line: &str) -> Offers {
    let rules: HashSet<_> = model.grammar.definitions.iter().map(|rule| &rule.name.value).collect();
    let is_in_prefix = line.trim_start().starts_with('<') && !line.contains('>');
    let is_in_pattern = line.ends_with('{') && !line.ends_with(" {") && !line.ends_with("\t{");
    let mut offers = Offers::new();
    let is_being_typed = |span: Span| span.file == model.file && span.end == offset;
    for mention in model.mentions.iter().filter(|it| it.is_definition && !is_being_typed(it.span)) {
        let (name, kind) = match (&mention.key, model.is_scanner) {
            (Key::Pattern(name), true) if is_in_pattern => (name, Kind::CONSTANT),
            (_, true) if is_in_pattern => continue,
            (Key::Condition(name), true) if is_in_code || is_in_prefix => (name, Kind::ENUM),
            (Key::Symbol(Name::Word(name)), false) if !is_in_code && rules.contains(name) => {
                (name, Kind::FUNCTION)
            }
            (Key::Symbol(Name::Word(name)), is_scanner)
                if is_in_code == is_scanner && !rules.contains(name) =>
            {
                (name, Kind::ENUM_MEMBER)
            }
            _ => continue,
        };
        offers.insert(name.clone(), (kind, String::new()));
    }
    if model.is_scanner && !is_in_pattern && (is_in_code || is_in_prefix) {
        offers.insert("INITIAL".into(), (Kind::ENUM, String::new()));
    }
    offers
}

/// Where the code starts that the text up to `offset` leaves open.
fn open_action(model: &Model, offset: usize) -> Option<usize> {
    let (before, errors) = (&model.text()[..offset], &mut Diagnostics::default());
    let tokens = tokens::scan(Cursor::new(model.file, before), Language::Rust, errors);
    let epilogue = tokens.iter().find(|token| matches!(token.kind, TokenKind::Epilogue(_)));
    let unclosed = errors
        .sorted()
        .into_iter()
        .map(|it| it.span())
        .rfind(|it| before[it.range()].ends_with('{'));
    let is_last = |open: &Span| {
        tokens.iter().all(|it| it.span.start < open.start || it.kind == TokenKind::End)
    };
    epilogue.map(|token| token.span).or(unclosed.filter(is_last)).map(|span| span.start)
}

/// `$$`, and the numbers and names of what stands before the action at the cursor.
fn parts(model: &Model, offset: usize) -> Offers {
    let Some(action) = open_action(model, offset) else { return Offers::new() };
    let is_before = |span: Span| span.file == model.file && span.start <= action;
    let rule = model.grammar.definitions.iter().rfind(|rule| is_before(rule.name.span));
    let mut own: Option<&Alternative> =
        rule.and_then(|rule| rule.alternatives.iter().rfind(|it| is_before(it.span)));
    let mut offers = Offers::from([("$".into(), (Kind::VARIABLE, "The rule's own.".into()))]);
    while let Some(alternative) = own.take() {
        offers.retain(|name, _| name == "$");
        for (number, element) in
            (1..).zip(&alternative.elements).filter(|(_, it)| it.span.start < action)
        {
            let about = (
                Kind::VARIABLE,
                model.sources().slice(element.span).lines().next().unwrap_or_default().to_owned(),
            );
            offers.extend(
                element
                    .name()
                    .map(String::from)
                    .into_iter()
                    .chain([number.to_string()])
                    .map(|it| (it, about.clone())),
            );
            let core = element.core();
            let is_open =
                action < core.span.end || !model.sources().slice(core.span).ends_with(')');
            if let (ElementKind::Group(alternatives), true) = (&core.kind, is_open) {
                own = alternatives.iter().rfind(|it| is_before(it.span));
            }
        }
    }
    offers
}
