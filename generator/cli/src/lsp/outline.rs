//! Views of a whole file: its outline, its highlighting, and what its `$1`s stand for.

use super::client::Client;
use super::index::Key;
use super::model::Model;
use super::project::Workspace;
use anoa_base::source::Span;
use anoa_grammar::syntax::Name;
use lsp_types::{self as lsp, SymbolKind};
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// For tokens, nonterminals, `[names]`, parameters, pattern definitions and start conditions.
pub const TOKEN_TYPES: [&str; 6] =
    ["enumMember", "function", "variable", "typeParameter", "macro", "enum"];

pub fn symbols(model: &Model, client: &Client, workspace: &Workspace) -> Vec<Value> {
    let rule_ends: HashMap<Span, Span> = (model.grammar.definitions.iter())
        .filter_map(|rule| {
            let last = rule.alternatives.last()?;
            Some((rule.name.span, last.elements.last().map_or(last.span, |it| it.span)))
        })
        .collect();
    let defined = model.in_file().filter(|it| it.is_definition).filter_map(|mention| {
        let (span, end) = (mention.span, rule_ends.get(&mention.span));
        let kind = match mention.key {
            Key::Symbol(_) if end.is_some() => SymbolKind::FUNCTION,
            Key::Symbol(_) => SymbolKind::ENUM_MEMBER,
            Key::Pattern(_) => SymbolKind::CONSTANT,
            Key::Condition(_) => SymbolKind::ENUM,
            _ => return None,
        };
        Some((span, end.map_or(span, |&end| span.to(end)), kind))
    });
    let rules =
        model.scanner.rules.iter().map(|rule| (rule.pattern, rule.pattern, SymbolKind::EVENT));
    let rules =
        rules.filter(|(pattern, ..)| pattern.file == model.file && pattern.start < pattern.end);
    let symbol = |(name, whole, kind): (Span, Span, SymbolKind)| {
        let (text, whole) =
            (model.sources().slice(name), Span { end: whole.end.max(name.end), ..whole });
        let kind = client.symbol_kinds.choose(json!(kind), json!(SymbolKind::CONSTANT));
        match client.takes_nested_symbols {
            true => {
                json!({"name": text, "kind": kind, "range": model.range(whole), "selectionRange": model.range(name)})
            }
            false => {
                json!({"name": text, "kind": kind, "location": model.location(whole, workspace)})
            }
        }
    };
    defined.chain(rules).map(symbol).collect()
}

/// Five numbers for each name, and its place counts from the one before.
pub fn semantic_tokens(model: &Model) -> Vec<u32> {
    let rules: HashSet<_> = model.grammar.definitions.iter().map(|rule| &rule.name.value).collect();
    let (mut data, mut last) = (Vec::new(), lsp::Position::default());
    for mention in model.in_file() {
        let kind = match &mention.key {
            _ if mention.part.is_some() => 2,
            Key::Symbol(Name::Word(name)) if rules.contains(name) => 1,
            Key::Symbol(_) => 0,
            Key::Node(_) => 1,
            Key::Label(_) | Key::Field(_) | Key::Part(_) => 2,
            Key::Parameter(_) => 3,
            Key::Pattern(_) => 4,
            Key::Condition(_) => 5,
        };
        let lsp::Range { start, end } = model.range(mention.span);
        if start.line == end.line {
            let column = start.character - if start.line == last.line { last.character } else { 0 };
            data.extend([
                start.line - last.line,
                column,
                end.character - start.character,
                kind,
                mention.is_definition.into(),
            ]);
            last = start;
        }
    }
    data
}

pub fn inlay_hints(model: &Model, shown: Range<usize>) -> Vec<Value> {
    const LONGEST: usize = 24;
    let numbered = model
        .in_file()
        .filter(|it| !it.is_name && (shown.start..=shown.end).contains(&it.span.end));
    let hints = numbered.filter(|it| !model.sources().slice(it.span).ends_with('$')).filter_map(
        |mention| {
            let named = mention.part.map(|part| model.label_of(part).unwrap_or(part))?;
            let words = Vec::from_iter(model.sources().slice(named).split_whitespace()).join(" ");
            let cut = if words.chars().count() > LONGEST { "…" } else { "" };
            let label = format!(":{}{cut}", String::from_iter(words.chars().take(LONGEST)));
            Some(json!({"position": model.range(mention.span).end, "label": label}))
        },
    );
    hints.collect()
}
