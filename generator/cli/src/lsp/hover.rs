//! What the thing under the cursor is.

use super::index::{Key, Mention};
use super::manual;
use super::markup::Markup;
use super::model::Model;
use anoa_base::code::lex::is_word_char;
use anoa_base::source::Span;
use anoa_grammar::syntax::{Declaration, Name};
use anoa_grammar::{Associativity, Grammar, NonterminalId, Symbol, TerminalId, TerminalSet, sets};
use anoa_rust::Type;
use lsp_types as lsp;

pub fn hover(model: &Model, offset: usize, markup: Markup) -> Option<lsp::Hover> {
    let (span, paragraphs) = match model.mention_at(offset) {
        Some(mention) => (mention.span, describe(model, mention, markup)),
        None => from_manual(model, offset)?,
    };
    let value = Some(paragraphs.join("\n\n")).filter(|value| !value.is_empty())?;
    let kind =
        if markup.is_markdown { lsp::MarkupKind::Markdown } else { lsp::MarkupKind::PlainText };
    let contents = lsp::HoverContents::Markup(lsp::MarkupContent { kind, value });
    Some(lsp::Hover { contents, range: Some(model.range(span)) })
}

fn from_manual(model: &Model, offset: usize) -> Option<(Span, Vec<String>)> {
    let (text, is_inside) = (model.text(), |c| is_word_char(c) || matches!(c, '%' | '-' | '.'));
    let start = text[..offset].trim_end_matches(is_inside).len();
    let end = text.len() - text[offset..].trim_start_matches(is_inside).len();
    let line = text[..start].rsplit('\n').next()?;
    let word = text[start..end].strip_prefix("yy.").unwrap_or(&text[start..end]);
    let topic = manual::topic(model.is_scanner, line, &text[start..end])
        .unwrap_or(manual::macros(model.is_scanner));
    let (_, about) = topic.iter().find(|(name, _)| name.trim_end_matches('!') == word)?;
    Some((Span::new(model.file, start..end), vec![(*about).into()]))
}

fn describe(model: &Model, mention: &Mention, markup: Markup) -> Vec<String> {
    let (sources, mut paragraphs) = (model.sources(), Vec::new());
    let mut key = &mention.key;
    if let Some(part) = mention.part {
        let written = Vec::from_iter(sources.slice(part).split_whitespace()).join(" ");
        paragraphs.push(format!(
            "{} is {}{}",
            markup.code(sources.slice(mention.span)),
            markup.code(&written),
            type_of_part(model, mention)
                .map_or(String::new(), |ty| format!(", of the type {}", markup.code(&ty)))
        ));
        key = model.mentions.iter().find(|it| it.span == part).map_or(key, |it| &it.key);
    }
    let definitions = model.definitions(key);
    let comment = |&span: &Span| comment_above(model, span).map(|it| markup.block("text", &it));
    match key {
        Key::Symbol(name) => {
            let comments = definitions.iter().chain(&declarations(model, name)).find_map(comment);
            let facts = about_symbol(model, name, markup);
            paragraphs.extend(
                facts.iter().take(1).cloned().chain(comments).chain(facts.iter().skip(1).cloned()),
            );
        }
        Key::Pattern(name) => {
            let definition = model.scanner.definitions.iter().find(|it| it.name.value == *name);
            paragraphs.extend(
                definition.map(|it| {
                    markup.block("lex", &format!("{name} {}", sources.slice(it.pattern)))
                }),
            );
            paragraphs.extend(definitions.iter().find_map(comment));
        }
        Key::Condition(name) => {
            let condition = model.scanner.conditions.iter().find(|it| it.name.value == *name);
            paragraphs.extend(condition.map(|it| match it.is_exclusive {
                true => "An exclusive start condition: only the rules that name it apply.".into(),
                false => "An inclusive start condition: the rules that name none apply too.".into(),
            }));
        }
        Key::Parameter(_) => paragraphs.push("A parameter of this rule.".into()),
        Key::Node(_) => paragraphs.push("A kind of node in the syntax tree.".into()),
        Key::Label(_) | Key::Field(_) | Key::Part(_) => {}
    }
    paragraphs
}

/// That of a `$…` in an action, which may be a list or an option of its symbol's.
fn type_of_part(model: &Model, mention: &Mention) -> Option<String> {
    let mut actions =
        model.lowered.actions.values().filter(|it| it.code.span.file == mention.span.file);
    actions.find_map(|action| {
        let at = mention.span.start.checked_sub(action.code.span.start)?;
        let reference = action.references.iter().find(|it| it.range.contains(&at))?;
        let ty = reference.part.map_or(&action.result, |part| &action.parts[part]);
        Some(if reference.is_span { "Span".into() } else { Type::written(ty) })
    })
}

fn declarations(model: &Model, name: &Name) -> Vec<Span> {
    let typed = model
        .grammar
        .declarations
        .iter()
        .filter(|it| matches!(it, Declaration::Type(_) | Declaration::Nonterminal(_)));
    typed
        .flat_map(Declaration::symbols)
        .filter(|it| it.name.value == *name)
        .map(|it| it.name.span)
        .collect()
}

/// The comment on the lines just above that of `span`.
fn comment_above(model: &Model, span: Span) -> Option<String> {
    let text = &model.sources().text(span.file)[..span.start];
    let above = text[..text.rfind('\n')?].trim_end_matches([' ', '\t']);
    let mut lines =
        Vec::from_iter(above.rsplit('\n').map_while(|line| line.trim().strip_prefix("//")));
    if let Some((before, block)) = above.strip_suffix("*/").and_then(|it| it.rsplit_once("/*")) {
        let starts_line = before.rsplit('\n').next()?.trim().is_empty();
        lines = block.rsplit('\n').filter(|_| starts_line).collect();
    }
    let lines = Vec::from_iter(
        lines.iter().rev().map(|line| line.trim().trim_start_matches(['*', '/']).trim()),
    );
    Some(lines.join("\n").trim().to_owned()).filter(|comment| !comment.is_empty())
}

/// Its declaration, and then what follows from the grammar.
fn about_symbol(model: &Model, name: &Name, markup: Markup) -> Vec<String> {
    let (grammar, sets) = (&model.lowered, model.sets());
    let tag = |ty: &Option<Type>| {
        ty.as_ref().map_or(String::new(), |_| format!(" <{}>", Type::written(ty)))
    };
    if let Some(token) = grammar.terminals.values().find(|token| token.name == *name) {
        let alias = token.alias.as_ref().map_or(String::new(), |alias| format!(" {alias:?}"));
        let mut facts =
            vec![markup.block("yacc", &format!("%token{} {name}{alias}", tag(&token.ty)))];
        facts.extend(token.precedence.map(|own| {
            let mut levels = Vec::from_iter(
                grammar.terminals.values().filter_map(|it| Some(it.precedence?.level)),
            );
            levels.sort_unstable();
            levels.dedup();
            let grouping = match own.associativity {
                Associativity::Left => "groups to the left",
                Associativity::Right => "groups to the right",
                Associativity::Nonassoc => "does not group",
                Associativity::Unspecified => "has no associativity",
            };
            let level = levels.partition_point(|&level| level <= own.level);
            format!(
                "Precedence {level} of {}, where a higher one binds tighter; it {grouping}.",
                levels.len()
            )
        }));
        return facts;
    }
    let Some((id, symbol)) =
        grammar.nonterminals.iter().find(|(_, it)| it.name == name.to_string())
    else {
        let mut declared = model.grammar.declarations.iter().flat_map(Declaration::symbols);
        let ty = declared.find_map(|it| it.tag.as_ref().filter(|_| it.name.value == *name));
        let is_rule = model.grammar.definitions.iter().any(|it| it.name.value == name.to_string());
        let ty = ty.map_or(String::new(), |tag| format!(" <{}>", tag.text));
        return Vec::from_iter(is_rule.then(|| {
            markup.block("yacc", &format!("%nterm{ty} {name}"))
                + "\nIt is written out where it is used."
        }));
    };
    let empty = if sets.nullable[id] { " ε" } else { "" };
    let mut facts = vec![markup.block("yacc", &format!("%nterm{} {name}", tag(&symbol.ty)))];
    facts.push(format!("FIRST: {}{empty}", listed(grammar, &sets.first[id], markup)));
    facts.push(format!("FOLLOW: {}", listed(grammar, &sets.follow[id], markup)));
    facts.extend(
        shortest(grammar, id)
            .map(|example| format!("A shortest example: {}", markup.code(&example))),
    );
    facts
}

const MOST_TOKENS: usize = 30;

fn listed(grammar: &Grammar, tokens: &TerminalSet, markup: Markup) -> String {
    let mut names =
        Vec::from_iter(tokens.iter().take(MOST_TOKENS).map(|it| markup.code(&grammar.name(it))));
    names.extend(
        (tokens.len() > MOST_TOKENS).then(|| format!("and {} more", tokens.len() - MOST_TOKENS)),
    );
    names.join(" ")
}

fn shortest(grammar: &Grammar, id: NonterminalId) -> Option<String> {
    let cheapest = sets::cheapest(grammar, 0, |token| (token != TerminalId::ERROR).then_some(1));
    let (mut pending, mut words) = (vec![Symbol::from(id)], Vec::new());
    while let Some(symbol) = pending.pop() {
        match symbol {
            _ if words.len() == MOST_TOKENS => return Some(words.join(" ") + " …"),
            Symbol::Terminal(token) => words.push(grammar.name(token)),
            Symbol::Nonterminal(inner) => match cheapest[inner]? {
                (0, _) => {}
                (_, rule) => pending.extend(grammar.rules[rule].rhs.iter().rev()),
            },
        }
    }
    Some(if words.is_empty() { "ε".into() } else { words.join(" ") })
}
