//! Imports a `.l` file, by the places that its syntax tree gives.

use super::actions::{GrammarTokens, OWN_TOKENS, ScannerActions, has_code};
use super::draft::{Draft, Imported};
use crate::language::evidence;
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, FileId, Span};
use anoa_codegen::pipeline::Run;
use anoa_scanner::{self as scanner, syntax::ScannerSpec};
use std::collections::HashSet;
use std::ops::Range;

/// `None` if the scanner has errors.
pub fn import(run: &mut Run, file: FileId, grammar: Option<&GrammarTokens>) -> Option<Imported> {
    let verdict = evidence::of_scanner(run, file);
    let Run { sources, limits, diagnostics, .. } = run;
    let spec = scanner::read(sources, file, Language::C, limits, diagnostics);
    super::admit(verdict, spec.separator, diagnostics)?;
    diagnostics.ok(super::require_one_file(&spec.includes))?;
    scanner::lower(&spec, sources, limits, diagnostics)?;
    let mut draft = Draft::new(sources.text(file));
    drop_options(&mut draft, &spec.inert);
    for code in &spec.prologue {
        let task = has_code(&code.text).then(|| "port this code".into());
        draft.comment_out(with_delimiters(draft.source, code.span), task);
    }
    for local in &spec.unsupported {
        let task = "move this code to a `%field` or the `%user-action`";
        draft.comment_out(with_delimiters(draft.source, local.span()), Some(task.into()));
    }
    if let Some(code) = &spec.epilogue {
        let task = has_code(&code.text).then(|| "port this code".into());
        draft.comment_out_epilogue(code.span.range(), task);
    }
    if sources.is_latin1(file) {
        escape_high_bytes(&mut draft, &spec);
    }

    let mut actions = ScannerActions::new(&spec.conditions, grammar);
    for sharing in spec.rules.chunk_by(|a, b| a.action == b.action) {
        let rule = &sharing[sharing.len() - 1];
        translate_action(&mut draft, &mut actions, rule.pattern, &spec.actions[rule.action]);
    }
    let at = spec.separator.start;
    draft.replace(at..at, declarations(&spec, actions.variants), None);
    Some(draft.finish())
}

/// What makes the scanner read as flex's does, and its own token type if it needs one.
fn declarations(spec: &ScannerSpec, mut variants: Vec<String>) -> String {
    let default = if spec.options.echoes_unmatched.is_none() { " default" } else { "" };
    let mut text = format!("%option bytes{default}\n");
    let mut seen = HashSet::new();
    variants.retain(|variant| seen.insert(variant.clone()));
    if !variants.is_empty() {
        let variants = String::from_iter(variants.iter().map(|name| format!("    {name},\n")));
        text += &format!(
            "%token-type <{OWN_TOKENS}>\n\
             %{{\n\
             #[allow(non_camel_case_types, clippy::upper_case_acronyms)]\n\
             #[derive(Clone, Copy, Debug, PartialEq, Eq)]\n\
             pub enum {OWN_TOKENS} {{\n{variants}}}\n\
             %}}\n"
        );
    }
    text
}

/// Comments out each line with options for C, and repeats the other options of that line.
fn drop_options(draft: &mut Draft, mut inert: &[Span]) {
    let source = draft.source;
    while let Some(first) = inert.first() {
        let start = source[..first.start].rfind('\n').map_or(0, |at| at + 1);
        let mut cursor = Cursor::new(first.file, source);
        cursor.at = start;
        let line = cursor.eat_line();
        let on_line;
        (on_line, inert) = inert.split_at(inert.partition_point(|span| span.start < cursor.at));
        let end = on_line.iter().map(|&span| end_of_option(source, span)).max().unwrap_or(start);
        if !line.get(..7).is_some_and(|directive| directive.eq_ignore_ascii_case("%option")) {
            draft.comment_out(first.start..cursor.at, None);
            continue;
        }
        let (mut kept, mut copied) = (String::new(), start);
        for &span in on_line {
            kept += &source[copied..span.start];
            copied = end_of_option(source, span);
        }
        let dropped =
            on_line.iter().map(|&span| source[span.start..end_of_option(source, span)].trim());
        let dropped = Vec::from_iter(dropped).join(" ");
        draft.replace(start..start, format!("// %option {dropped}\n"), None);
        if has_code(&kept[7..]) || has_code(&source[end..cursor.at]) {
            let kept = if end == cursor.at { kept.trim_end() } else { &kept };
            draft.replace(start..end, kept.into(), None);
        } else if end == cursor.at {
            draft.replace(start..source.len().min(end + 1), String::new(), None);
        } else {
            draft.replace(start..end, kept[7..].trim().into(), None);
        }
    }
}

/// After the option's `= value`, its comma, and the blanks that follow.
fn end_of_option(source: &str, name: Span) -> usize {
    let mut cursor = Cursor::new(name.file, source);
    cursor.at = name.end;
    cursor.eat_blanks();
    if cursor.eat("=") {
        cursor.eat_blanks();
        if !(cursor.eat("\"") && cursor.eat_through("\"")) {
            cursor.eat_while(|c| c != '"' && !c.is_whitespace());
        }
    }
    cursor.eat(",");
    cursor.eat_blanks();
    cursor.at
}

/// The place of some code with its `%{ … %}` or `%top{ … }`; indented code has neither.
fn with_delimiters(source: &str, code: Span) -> Range<usize> {
    let before = source[..code.start].trim_end();
    let is_closed_by = |close: &str| {
        let after = source[code.end..].trim_start();
        after.starts_with(close).then(|| source.len() - after.len() + close.len())
    };
    let top = || before.strip_suffix('{')?.rfind('%');
    let delimited = match before.strip_suffix("%{") {
        Some(opened) => is_closed_by("%}").map(|end| opened.len()..end),
        None => is_closed_by("}").and_then(|end| Some(top()?..end)),
    };
    delimited.unwrap_or(code.start..code.start + source[code.range()].trim_end().len())
}

/// The result is UTF-8, in which these characters would be two bytes.
fn escape_high_bytes(draft: &mut Draft, spec: &ScannerSpec) {
    let definitions = spec.definitions.iter().map(|definition| definition.pattern);
    for pattern in definitions.chain(spec.rules.iter().map(|rule| rule.pattern)) {
        let (mut escaped, mut is_behind_backslash) = (String::new(), false);
        for c in draft.source[pattern.range()].chars() {
            match c {
                _ if c.is_ascii() => escaped.push(c),
                _ if is_behind_backslash => escaped += &format!("x{:02X}", u32::from(c)),
                _ => escaped += &format!("\\x{:02X}", u32::from(c)),
            }
            is_behind_backslash = c == '\\' && !is_behind_backslash;
        }
        draft.replace(pattern.range(), escaped, None);
    }
}

fn translate_action(draft: &mut Draft, actions: &mut ScannerActions, pattern: Span, code: &Code) {
    let source = draft.source;
    let start = source.len() - source[pattern.end..].trim_start_matches([' ', '\t']).len();
    // Comments may stand before the bracket.
    let first = Lexemes::new(&source[start..code.span.start], Dialect::FlexC).next();
    let first = start + first.map_or(0, |lexeme| lexeme.start);
    let opening =
        ["%{", "{"].into_iter().find(|open| source[first..code.span.start].starts_with(open));
    let (old, end) = match opening {
        Some(open) => {
            let close = source.len() - source[code.span.end..].trim_start().len();
            (
                [&source[start..first], &source[first + open.len()..close]].concat(),
                close + open.len(),
            )
        }
        None => (source[start..code.span.end].to_owned(), code.span.end),
    };
    let old = &old;
    if !matches!(old.trim(), "" | ";") || opening == Some("%{") {
        let translation = actions.translate(old);
        let task = format!("port the action of `{}`", source[pattern.range()].replace('\n', " "));
        let task = (!translation.is_complete).then_some(task);
        draft.action(start..end, old, &translation.statements, task);
    }

    // Rust would take a `/*` inside a comment after the action for the start of another.
    let mut lexemes = Lexemes::new(&source[end..], Dialect::C).with_line_ends();
    let line_end = lexemes.find(|lexeme| lexeme.is("\n")).map_or(source.len(), |it| end + it.start);
    let trailer = source[end..line_end].trim_start();
    if trailer.matches("/*").count() > trailer.matches("*/").count() {
        draft.comment_out(line_end - trailer.len()..line_end, None);
    }
}
