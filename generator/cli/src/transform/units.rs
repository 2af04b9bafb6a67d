//! Removes unit rules: in place of `A -> B`, `A` gets the rules of `B`.

use super::draft::{Draft, Lineage, Production, Step};
use anoa_grammar::NonterminalId;
use std::collections::HashSet;

/// Removes the rules `A -> B` for which `is_unwanted(A, B)`.
pub fn remove(
    draft: &mut Draft,
    is_unwanted: impl Fn(NonterminalId, NonterminalId) -> bool,
) -> Step {
    let before = draft.rules.clone();
    let unwanted = |lhs, rule: &Production| rule.unit().filter(|&inner| is_unwanted(lhs, inner));
    // Going by use leaves out the inner links of a chain, which would each get all rules below them.
    let mut pending = draft.original.starts.clone();
    let mut is_done = HashSet::new();
    while let Some(lhs) = pending.pop() {
        if !is_done.insert(lhs) {
            continue;
        }
        let (mut productions, mut seen) = (Vec::new(), HashSet::from([lhs]));
        // With each rule, whether the unit rules that lead to it only hand its value on.
        let mut open = Vec::from_iter(before[lhs].iter().rev().map(|rule| (rule, true)));
        while let Some((production, is_relayed)) = open.pop() {
            draft.spend(production.rhs.len(), production.span)?;
            match unwanted(lhs, production) {
                Some(inner) => {
                    let relays = match production.lineage {
                        Lineage::Intact(rule) => draft.meanings.relays[rule],
                        Lineage::Relay => true,
                        Lineage::Rewritten => false,
                    };
                    if !relays || !is_relayed {
                        draft.dissolve(production);
                    }
                    if seen.insert(inner) {
                        open.extend(before[inner].iter().rev().map(|r| (r, is_relayed && relays)));
                    }
                }
                None if is_relayed => productions.push(production.clone()),
                None => productions.push(draft.rewrite(production, &[&production.rhs])?),
            }
        }
        let used = productions.iter().flat_map(|production| &production.rhs);
        pending.extend(used.filter_map(|symbol| symbol.nonterminal()));
        if before[lhs].iter().any(|production| unwanted(lhs, production).is_some()) {
            draft.set(lhs, productions)?;
        }
    }
    draft.trim();
    Ok(())
}
