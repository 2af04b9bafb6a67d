//! The words of a spec's code that could name a token or a start condition.

use anoa_base::code::lex::{Dialect, LexemeKind, Lexemes};
use anoa_base::code::{Code, Language};
use anoa_base::limits::Limits;
use anoa_base::source::Span;
use anoa_rust as rust;
use std::collections::HashSet;

pub struct CodeName<'a> {
    /// Without `r#`, as is the span.
    pub text: &'a str,
    pub span: Span,
    /// Whether `Token::` stands before it.
    pub is_variant: bool,
}

/// Those that are no members of something else, and no `$name`s.
pub fn names(code: &Code, language: Language) -> impl Iterator<Item = CodeName<'_>> {
    let dialect = if language == Language::Rust { Dialect::Rust } else { Dialect::C };
    // What stands before the `{` of the `path::{a, b}` that is open.
    let mut list_path = None;
    Lexemes::new(&code.text, dialect).filter_map(move |word| {
        if word.kind != LexemeKind::Word {
            if !word.is(",") && !word.is("#") {
                list_path =
                    Some(&code.text[..word.start]).filter(|it| word.is("{") && it.ends_with("::"));
            }
            return None;
        }
        let text = word.text.trim_start_matches("r#");
        let before = code.text[..word.start].trim_end_matches("r#").trim_end();
        let path = list_path.unwrap_or(before);
        let is_variant = path.ends_with("Token::") || path.ends_with("token::");
        let is_member = (before.ends_with('.') && !before.ends_with(".."))
            || (path.ends_with("::") && !is_variant)
            || (language == Language::C && before.ends_with("->"));
        let is_reference = code.text[..word.start].ends_with(['$', '@']);
        let span = code.span.part(word.end() - text.len()..word.end());
        (!is_member && !is_reference).then_some(CodeName { text, span, is_variant })
    })
}

/// Of Rust that can be read, only those that stand as a value or a pattern: not the author's own fields,
/// types, items and variables.
pub fn values<'a>(
    code: &'a Code,
    language: Language,
    limits: &Limits,
) -> impl Iterator<Item = CodeName<'a>> + use<'a> {
    let facts = (language == Language::Rust).then(|| rust::action(code, limits).ok()).flatten();
    let ends = facts.map(|facts| {
        let is_variable = |name: &str| facts.variables.iter().any(|own| own == name);
        let named = facts.terms.iter().filter_map(|term| Some((term, term.bare_name()?)));
        let named = named.filter(|(_, name)| !is_variable(name));
        HashSet::<usize>::from_iter(
            named.map(|(term, name)| code.span.start + term.range.start + name.len()),
        )
    });
    names(code, language).filter(move |name| {
        name.is_variant || ends.as_ref().is_none_or(|ends| ends.contains(&name.span.end))
    })
}
