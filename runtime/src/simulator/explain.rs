//! Puts a syntax error into words: `%label` and `parse.error detailed`.

use super::{Open, Simulator};
use crate::lean::is_among;
use alloc::vec::Vec;
use anoa_core::internal::{Entry, Outline, StackId, list_once};
use anoa_core::v1::Hints;

impl Simulator<'_> {
    /// What a message lists for the kinds that the `stacks` have `expected`.
    pub fn labelled(
        &mut self,
        stacks: &[StackId],
        expected: &[usize],
    ) -> Option<Vec<&'static str>> {
        let (&Outline { names, wording, hints, .. }, mut list) = (self.outline, Vec::new());
        let has_names = wording.is_detailed && !hints.state_names.is_empty();
        if wording.labels.is_empty() && wording.quoted.is_empty() && !has_names {
            return None;
        }
        for &kind in expected {
            let state = stacks
                .iter()
                .find_map(|&stack| self.briefly(|own| own.predicting_state(stack, kind)));
            let labels = hiding(hints, state, kind);
            let as_names = state
                .filter(|_| has_names)
                .map(|state| hints.name_sets[hints.state_names[state] as usize]);
            for &it in labels {
                list_once(&mut list, wording.labels[it as usize]);
            }
            if labels.is_empty() && !is_among(kind, as_names.unwrap_or_default()) {
                list_once(&mut list, wording.name_among(names, kind, expected));
            }
        }
        Some(list)
    }

    /// What a message calls a token that is missing on this stack: a label, if any of its symbols would do as well.
    pub fn missing_name(&mut self, stack: StackId, kind: usize) -> &'static str {
        let Outline { names, wording, hints, .. } = *self.outline;
        let state = self.briefly(|own| own.predicting_state(stack, kind));
        let mut labels = hiding(hints, state, kind).iter();
        if let Some(&label) =
            labels.find(|&&label| hints.whole_tokens.contains(&[label, kind as u32]))
        {
            return wording.labels[label as usize];
        }
        let label = wording.token_labels.get(kind).filter(|&&label| label > 0);
        let is_alike = |&other: &usize| label.is_some() && wording.token_labels.get(other) == label;
        let mut others = (0..names.len()).filter(|&other| other != kind).filter(is_alike);
        let other = others.find(|&other| self.could_shift(stack, other));
        wording.name_among(names, kind, other.as_slice())
    }

    /// The state whose rules go on with a token of this kind: the last one on the way to its shift
    /// whose symbol has any text. Empty symbols after that may be the start of a labelled one.
    fn predicting_state(&mut self, stack: StackId, kind: usize) -> Option<usize> {
        let (mut stack, _) = self.reduce_for(stack, kind)?;
        while stack > 0 && self.entry(stack).start == Entry::EMPTY {
            stack = self.entry(stack).below;
        }
        Some(self.state(stack))
    }

    /// The opener that a detailed message names, and whether its closer is among the `expected`.
    pub fn blamed_opener(&mut self, stack: StackId, expected: &[usize]) -> Option<(Open, bool)> {
        let closable = self.innermost_open(stack).filter(|open| expected.contains(&open.closer));
        closable.map(|open| (open, true)).or_else(|| Some((self.left_open(stack)?, false)))
    }
}

/// The labels for whose sake alone a `kind` is expected in a `state`.
fn hiding(hints: &Hints, state: Option<usize>, kind: usize) -> &'static [u32] {
    match state
        .and_then(|state| hints.state_labels.get(state))
        .map(|&set| hints.label_sets[set as usize])
    {
        Some((labels, kinds)) if is_among(kind, kinds) => labels,
        _ => &[],
    }
}
