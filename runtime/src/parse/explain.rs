//! Puts a syntax error into words: `%label` and `parse.error detailed`.

use super::layout::Open;
use super::simulator::{Entry, Simulator, StackId};
use super::table::Wording;
use super::{END, ERROR};
use crate::error::quoted;
use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;

type Names = &'static [&'static str];

/// The kinds of token in the order in which messages list them.
pub fn kinds_in_order(names: Names) -> impl Iterator<Item = usize> {
    (ERROR + 1..names.len()).chain([END])
}

impl Wording {
    /// What a list of expected tokens calls this kind.
    pub(crate) fn name(&self, names: Names, kind: usize) -> &'static str {
        match self.token_labels.get(kind) {
            Some(&label @ 1..) => self.labels[label as usize - 1],
            _ => names.get(kind).unwrap_or(&"input"),
        }
    }

    /// What a message calls the token that it has found. `text` is empty unless it is to be shown.
    pub(crate) fn found(&self, names: Names, kind: usize, text: &[u8]) -> Cow<'static, str> {
        const LONGEST: usize = 30;
        let literal = names.get(kind).filter(|name| name.starts_with('"'));
        let name = literal.copied().unwrap_or_else(|| self.name(names, kind));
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
pub fn list_once(list: &mut Vec<&'static str>, name: &'static str) {
    list.extend((!list.contains(&name)).then_some(name));
}

impl Simulator<'_> {
    /// What a message lists for the kinds that the `stacks` have `expected`. `None` without labels.
    pub fn labelled(
        &mut self,
        stacks: &[StackId],
        expected: &[usize],
    ) -> Option<Vec<&'static str>> {
        let (outline, mut list) = (self.outline, Vec::new());
        for &kind in expected.iter().filter(|_| !outline.wording.labels.is_empty()) {
            let state = stacks
                .iter()
                .find_map(|&stack| self.briefly(|own| own.predicting_state(stack, kind)));
            let set = state.and_then(|state| outline.hints.state_labels.get(state));
            match set.map(|&set| outline.hints.label_sets[set as usize]) {
                Some((labels, kinds)) if kinds.binary_search(&(kind as u32)).is_ok() => {
                    labels.iter().for_each(|&label| {
                        list_once(&mut list, outline.wording.labels[label as usize])
                    })
                }
                _ => list_once(&mut list, outline.wording.name(outline.names, kind)),
            }
        }
        (!list.is_empty()).then_some(list)
    }

    /// The state whose rules go on with a token of this kind: the last one on the way to its shift
    /// whose symbol has any text. Empty symbols behind that may be the start of a labelled one.
    fn predicting_state(&mut self, mut stack: StackId, kind: usize) -> Option<usize> {
        const MOST_MOVES: usize = 1000;
        for _ in 0..MOST_MOVES {
            let Some(code) = self.action(self.state(stack), kind).checked_sub(self.outline.states)
            else {
                while stack > 0 && self.entry(stack).start == Entry::EMPTY {
                    stack = self.entry(stack).below;
                }
                return Some(self.state(stack));
            };
            // In a GLR parser, the token may be for another reading than this.
            let shape =
                self.table.shape(Some(code).filter(|&code| code > super::lookahead::ACCEPTING)?);
            stack = self.reduce(stack, shape, self.entries.len());
        }
        None
    }

    /// The opener that a detailed message names, and whether its closer is among the `expected`.
    pub fn blamed_opener(&mut self, stack: StackId, expected: &[usize]) -> Option<(Open, bool)> {
        let closable = self.innermost_open(stack).filter(|open| expected.contains(&open.closer));
        closable.map(|open| (open, true)).or_else(|| Some((self.left_open(stack)?, false)))
    }
}
