//! What the `$…` and `@…` of an action stand for. Lowering, the importer and the language server all
//! ask here, so they cannot disagree.

use crate::syntax::{Definition, Element};
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Lexeme, LexemeKind};
use anoa_rust as rust;
use std::ops::Range;

/// What an action can name.
#[derive(Clone, Copy)]
pub struct ActionScope<'a> {
    /// The elements of its alternative that stand before it.
    pub before: &'a [Element],
    /// The rule whose value it gives. A mid-rule action and that of a group have none.
    pub owner: Option<&'a Definition>,
}

pub enum Unresolved {
    OutOfRange,
    Unknown,
    Ambiguous,
}

impl<'a> ActionScope<'a> {
    /// The element that a [`target`] means, counted from 0. `None` is the action's own value.
    pub fn resolve(self, target: &str) -> Result<Option<usize>, Unresolved> {
        let mut named = self.names().filter(|(name, _)| *name == target);
        match target.parse::<usize>() {
            _ if target == "$" => Ok(None),
            Ok(number) if (1..=self.before.len()).contains(&number) => Ok(Some(number - 1)),
            Ok(_) => Err(Unresolved::OutOfRange),
            Err(_) => match (named.next(), named.next()) {
                (Some((_, part)), None) => Ok(part),
                (None, _) => Err(Unresolved::Unknown),
                _ => Err(Unresolved::Ambiguous),
            },
        }
    }

    /// Each name, with what [`Self::resolve`] gives for it if no other is the same.
    pub fn names(self) -> impl Iterator<Item = (&'a str, Option<usize>)> {
        let parts = self.before.iter().enumerate();
        let parts = parts.filter_map(|(part, element)| Some((element.name()?, Some(part))));
        parts.chain(self.owner.map(|owner| (owner.result_name(), None)))
    }
}

/// Where a reference has its name, its number or its second `$`: the `a.b` of `$[a.b]`, the `2` of
/// C's `$<tag>2`.
pub fn target(reference: &str) -> Range<usize> {
    let rest = &reference[reference.rfind('>').unwrap_or(0) + 1..];
    let start = reference.len() - rest.trim_start_matches('[').len();
    start..reference.trim_end_matches(']').len().max(start)
}

/// The `$…` and `@…` outside strings, comments, patterns and `macro_rules!`.
pub fn find(code: &Code) -> Vec<Range<usize>> {
    let lexemes = code.lexemes();
    let (mut found, mut at, mut macro_end) = (Vec::<Range<usize>>::new(), 0, 0);
    while let Some(sign) = lexemes.get(at) {
        if at >= macro_end && lex::reads(&lexemes, at, &["macro_rules", "!"]) {
            macro_end = lex::closing(&lexemes, at + 3).unwrap_or(lexemes.len());
        }
        // In `name @ pattern` an identifier stands before it, and before a span at most a keyword.
        let binds_a_name = || at > 0 && rust::is_identifier(lexemes[at - 1].text);
        let is_sigil = sign.is("$") || (sign.is("@") && !binds_a_name());
        if let Some(last) = end_of_reference(&lexemes, at).filter(|_| is_sigil && at >= macro_end) {
            found.push(sign.start..lexemes[last].end());
            at = last;
        }
        at += 1;
    }
    found
}

/// The code with words of the same length in place of its references. That is Rust, with the spec's places.
pub fn masked(code: &Code, references: &[Range<usize>]) -> Code {
    let mut masked = code.clone();
    for range in references {
        masked.text.replace_range(range.clone(), &"_".repeat(range.len()));
    }
    masked
}

/// The last lexeme of the reference whose sigil is at `sigil`.
fn end_of_reference(lexemes: &[Lexeme], sigil: usize) -> Option<usize> {
    const LONGEST: usize = 32;
    let next = lexemes.get(sigil + 1).filter(|next| next.start == lexemes[sigil].end())?;
    let first = |text| (sigil..lexemes.len()).take(LONGEST).find(|&at| lexemes[at].is(text));
    match (next.kind, next.text) {
        (LexemeKind::Word | LexemeKind::Number, _) | (_, "$") => Some(sigil + 1),
        (_, "-") => Some(sigil + 2),
        (_, "[") => first("]"),
        (_, "<") => Some(first(">")? + 1),
        _ => None,
    }
    .filter(|&last| last < lexemes.len())
}
