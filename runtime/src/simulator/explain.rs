//! Puts a syntax error into words: `%label` and `parse.error detailed`.

use super::{Open, Simulator};
use alloc::vec::Vec;
use anoa_core::internal::{Entry, StackId, list_once};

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
