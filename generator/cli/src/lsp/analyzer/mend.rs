//! Finds the Rust at a cursor, and closes the brackets that typing has left open there.

use crate::lsp::model::Model;
use crate::lsp::project::Workspace;
use anoa_base::code::lex::{Dialect, Lexeme, LexemeKind, Lexemes, is_word_char};
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, Diagnostics};
use anoa_grammar::tokens::{self, TokenKind};
use std::ops::Range;

/// The specs with something put in after the word at the cursor, or at the end of its line.
pub struct Mended {
    pub workspace: Workspace,
    pub inserted: Range<usize>,
    /// Where the code is in its file.
    pub code: Range<usize>,
}

/// `None` if the cursor is not in Rust.
pub fn mend(model: &Model, offset: usize, workspace: &Workspace) -> Option<Mended> {
    /// An empty action gets no function, so the second fills that.
    const ENDINGS: [&str; 16] = [
        "", "()", ")", "}", "]", "))", ")}", "}}", "]}", ")]", "])", "})", ")))", "))}", ")}}",
        "}}}",
    ];
    let language = if model.is_scanner { model.scanner.language } else { model.grammar.language };
    (language == Language::Rust).then_some(())?;
    let (text, path) = (model.text(), &model.texts.get(model.file).path);
    let word_end = word_end(text, offset);
    let line =
        text[word_end..].lines().next().unwrap_or_default().trim_end_matches([' ', ';', '}']);
    let mut places = vec![word_end, word_end + line.len()];
    places.dedup();
    let typed = text[..word_end].rsplit('\n').next().unwrap_or_default();
    let all = closers(&typed[typed.find('{').unwrap_or(0)..]).unwrap_or_default();
    let endings = ENDINGS.into_iter().chain([all.strip_suffix('}').unwrap_or_default(), &all]);
    let attempts = endings.flat_map(|ending| places.iter().map(move |&at| (ending, at)));
    for (ending, at) in attempts {
        // A macro such as `vec!` is expanded only if a name follows the dot.
        let is_bare = at == offset && text[..at].ends_with('.');
        let ending = format!("{}{ending}", if is_bare { "x" } else { "" });
        let text = [&text[..at], &ending, &text[at..]].concat();
        let workspace = workspace.with_text(path, text.clone());
        let (mut run, errors) = (workspace.new_run(), &mut Diagnostics::default());
        let file = workspace.open(path, &mut run)?;
        let pieces = if model.is_scanner {
            let spec = run.read_scanner(file, language);
            Vec::from_iter(
                spec.code().chain(&spec.fields).filter(|it| it.span.file == file).cloned(),
            )
        } else {
            let tokens = tokens::scan(Cursor::new(file, &text), language, errors).into_iter();
            let code = |kind| match kind {
                TokenKind::Braced(it) | TokenKind::Prologue(it) | TokenKind::Epilogue(it) => {
                    Some(it)
                }
                _ => None,
            };
            tokens.filter_map(|it| code(it.kind)).collect()
        };
        match pieces.into_iter().find(|code| has_cursor(code, &text, offset)) {
            Some(code)
                if closers(&code.text).is_some_and(|it| it.is_empty()) && !code.is_blank() =>
            {
                let inserted = at..at + ending.len();
                return Some(Mended { workspace, inserted, code: code.span.range() });
            }
            None if !errors.has_errors() && !run.diagnostics.has_errors() => return None,
            _ => {}
        }
    }
    None
}

pub fn word_end(text: &str, offset: usize) -> usize {
    text.len() - text[offset..].trim_start_matches(is_word_char).len()
}

/// A scanner's action is known without the blanks around it.
fn has_cursor(code: &Code, text: &str, offset: usize) -> bool {
    let Range { start, end } = code.span.range();
    let gap = &text[offset.min(end)..offset.max(end)];
    let is_before = offset < start && text[offset..start].trim().is_empty();
    let is_after = offset > end && gap.trim().is_empty();
    (start..=end).contains(&offset)
        || (is_before && text[..offset].trim_end().ends_with('{'))
        || (is_after && (!gap.contains('\n') || text[offset..].trim_start().starts_with('}')))
}

/// What would close the brackets that some code leaves open. `None` if nothing would.
fn closers(code: &str) -> Option<String> {
    let mut open = Vec::new();
    Lexemes::new(code, Dialect::Rust)
        .all(|it| fits(&it, &mut open))
        .then(|| open.into_iter().rev().collect())
}

/// Keeps the closers that are `open` up to date.
fn fits(lexeme: &Lexeme, open: &mut Vec<&'static str>) -> bool {
    match lexeme.text {
        "(" => open.push(")"),
        "[" => open.push("]"),
        "{" => open.push("}"),
        ")" | "]" | "}" => return open.pop() == Some(lexeme.text),
        _ => {}
    }
    lexeme.kind != LexemeKind::Unclosed
}

/// A block of items, up to the first whose brackets do not fit.
pub fn whole_items(code: &Code) -> Code {
    let (mut open, mut end) = (Vec::new(), 0);
    let all_fit = code.lexemes().iter().all(|lexeme| {
        let fits = fits(lexeme, &mut open);
        if fits && open.is_empty() && matches!(lexeme.text, ";" | "}") {
            end = lexeme.end();
        }
        fits
    });
    if all_fit && open.is_empty() { code.clone() } else { code.part(0..end) }
}
