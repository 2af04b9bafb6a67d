//! What messages call tokens.

use super::table::Wording;
use crate::error::quoted;
use crate::source::{END, ERROR};
use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;

type Names = &'static [&'static str];

/// The kinds of token in the order in which messages list them.
#[inline]
pub fn kinds_in_order(names: Names) -> impl Iterator<Item = usize> {
    (ERROR + 1..names.len()).chain([END])
}

impl Wording {
    /// What a list of expected tokens calls this kind.
    #[inline]
    pub fn name(&self, names: Names, kind: usize) -> &'static str {
        match self.token_labels.get(kind) {
            Some(&label @ 1..) => self.labels[label as usize - 1],
            _ => self.own_name(names, kind),
        }
    }

    /// What it is called apart from its label.
    #[inline]
    pub fn own_name(&self, names: Names, kind: usize) -> &'static str {
        let quoted = self.quoted.iter().find(|it| self.is_detailed && it.0 as usize == kind);
        quoted.map_or(names.get(kind).unwrap_or(&"input"), |it| it.1)
    }

    /// What a message lists for one of the `expected` kinds. The only one of its label is named itself.
    #[inline]
    pub fn name_among(&self, names: Names, kind: usize, expected: &[usize]) -> &'static str {
        let label = self.token_labels.get(kind);
        let is_alone =
            expected.iter().all(|&other| other == kind || self.token_labels.get(other) != label);
        let has_others = self.token_labels.iter().filter(|&other| Some(other) == label).count() > 1;
        if is_alone && has_others { self.own_name(names, kind) } else { self.name(names, kind) }
    }

    /// Leaves one of the names that `%retag` has doubled.
    #[inline]
    pub(crate) fn join_retagged(&self, expected: &mut Vec<&'static str>) {
        if self.has_retags {
            for name in &core::mem::take(expected) {
                list_once(expected, name);
            }
        }
    }

    /// What a message calls the token that it has found. `text` is empty unless it is to be shown.
    pub(crate) fn found(&self, names: Names, kind: usize, text: &[u8]) -> Cow<'static, str> {
        const LONGEST: usize = 30;
        let literal = Some(self.own_name(names, kind)).filter(|name| name.starts_with('"'));
        let name = literal.unwrap_or_else(|| self.name(names, kind));
        if literal.is_some()
            || text.trim_ascii().is_empty()
            || text.eq_ignore_ascii_case(name.as_bytes())
        {
            return name.into();
        }
        let mut starts = (0..text.len()).filter(|&at| !crate::position::is_continuation(text[at]));
        match starts.nth(LONGEST).or((text.len() > 4 * LONGEST).then_some(LONGEST)) {
            Some(cut) => format!("{name} {}…", quoted(&text[..cut])).into(),
            None => match core::str::from_utf8(text) {
                Ok(text) if is_quoted(text) => format!("{name} {text}").into(),
                _ => format!("{name} {}", quoted(text)).into(),
            },
        }
    }
}

/// Whether the text of a token can stand in a message as it is.
fn is_quoted(text: &str) -> bool {
    let is_plain = |c: char| matches!(c, '"' | '\'' | '\\') || c.escape_debug().len() == 1;
    text.len() > 1 && text.starts_with('"') && text.ends_with('"') && text.chars().all(is_plain)
}

/// Adds `name` to a list that has each once.
#[inline]
pub fn list_once(list: &mut Vec<&'static str>, name: &'static str) {
    if !list.contains(&name) {
        list.push(name);
    }
}
