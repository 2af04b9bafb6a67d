//! The declarations of a rewritten `.y` file: the old text, less what concerns the rules that are
//! gone, and with the types of the new symbols.

use super::draft::Draft;
use anoa_base::source::Span;
use anoa_grammar::Origin;
use anoa_grammar::syntax::{Declaration, Declared, GrammarSpec, Name};
use anoa_rust::Type;
use std::collections::HashSet;
use std::ops::Range;

/// Everything before the first `%%`.
pub fn write(draft: &Draft, spec: &GrammarSpec, source: &str) -> String {
    let symbols =
        Vec::from_iter(draft.in_order().into_iter().map(|id| &draft.symbols.nonterminals[id]));
    let old_rules = spec.definitions.iter().map(|definition| definition.name.value.as_str());
    let old_symbols = draft.original.nonterminals.values().filter(|s| s.origin == Origin::Written);
    let mut gone: HashSet<&str> = old_rules.chain(old_symbols.map(|s| s.name.as_str())).collect();
    for symbol in &symbols {
        gone.remove(symbol.name.as_str());
    }
    let stays = |declared: &&Declared| !matches!(&declared.name.value, Name::Word(word) if gone.contains(word.as_str()));

    let header = &source[..spec.separator.start];
    let (mut edits, mut added) = (Vec::new(), String::new());
    for declaration in &spec.declarations {
        let (range, all) = (extent(declaration, source), declaration.symbols());
        let text = match all.iter().filter(stays).count() {
            count if count == all.len() => source[range.clone()].to_owned(),
            0 => String::new(),
            _ => respell(&source[range.start..operand(&all[0]).start], all.iter().filter(stays)),
        };
        if range.start < header.len() {
            edits.push((range, text));
        } else if !text.is_empty() {
            added += &format!("{text}\n");
        }
    }
    // The new rules have conflicts of their own.
    let expect = &spec.settings.expect;
    let counts = expect.shift_reduce.iter().chain(&expect.reduce_reduce).map(|n| n.span.range());
    edits.extend(counts.filter(|range| range.start < header.len()).map(|r| (r, String::new())));
    for symbol in symbols.iter().filter(|s| s.origin != Origin::Written && s.ty.is_some()) {
        added += &format!("%type <{}> {}\n", Type::written(&symbol.ty), symbol.name);
    }

    let text = format!("{}\n{added}", apply(header, edits).trim_end());
    if text.trim().is_empty() {
        String::new()
    } else {
        format!("{}\n", text.trim_start_matches('\n'))
    }
}

/// From the directive to the end of its last symbol.
fn extent(declaration: &Declaration, source: &str) -> Range<usize> {
    let symbols = declaration.symbols();
    let (first, last) = (&symbols[0], &symbols[symbols.len() - 1]);
    let behind_directive = match declaration {
        Declaration::RepairValue(value, _) => value.span,
        Declaration::Label(text, _) => text.span,
        _ => operand(first),
    };
    let start = source[..behind_directive.start].rfind('%').unwrap_or(behind_directive.start);
    let end = match (&last.alias, last.parameters.last()) {
        (Some(alias), _) => alias.span.end,
        (None, Some(parameter)) => {
            parameter.span.end + source[parameter.span.end..].find(')').map_or(0, |at| at + 1)
        }
        (None, None) if last.number.is_some() => {
            let rest = source[last.name.span.end..].trim_start();
            source.len() - rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric()).len()
        }
        (None, None) => last.name.span.end,
    };
    start..end
}

fn operand(symbol: &Declared) -> Span {
    symbol.tag.as_ref().map_or(symbol.name.span, |tag| tag.span)
}

/// A declaration with only these symbols. Its `head` is what stood before the first of all.
fn respell<'a>(head: &str, symbols: impl Iterator<Item = &'a Declared>) -> String {
    let (mut text, mut tag) = (head.trim_end().trim_end_matches('<').trim_end().to_owned(), None);
    for symbol in symbols {
        if let Some(own) = symbol.tag.as_ref().filter(|&own| tag != Some(own)) {
            text += &format!(" <{}>", own.text);
            tag = Some(own);
        }
        text += &format!(" {}", symbol.name.value);
    }
    text
}

/// A line that an edit leaves empty goes too.
fn apply(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(range, _)| range.start);
    let (mut result, mut copied) = (String::new(), 0);
    for (range, replacement) in edits {
        result += &text[copied..range.start.max(copied)];
        result += &replacement;
        copied = range.end;
        if (result.is_empty() || result.ends_with('\n')) && text[copied..].starts_with('\n') {
            copied += 1;
        }
    }
    result + &text[copied..]
}
