//! The left-corner transform of one left-recursive group (Moore, *Removing left recursion from
//! context-free grammars*, 2000). The result is quadratic in size.
//!
//! For members `A` and `X`, a new symbol `A/X` derives what is left of an `A` once an `X` has been
//! seen at its start. A rule `B -> X γ` gives `A/X -> γ A/B`, any other rule `B -> β` gives
//! `A -> β A/B`, and `A/A -> ε`.

use super::draft::{Draft, Lineage, Production, Step};
use anoa_base::math::IdVec;
use anoa_grammar::NonterminalId;

/// `group` is sorted. Members that are not entered from elsewhere lose their rules.
pub fn remove(
    draft: &mut Draft,
    group: &[NonterminalId],
    is_entered: &IdVec<NonterminalId, bool>,
) -> Step {
    let old_rules = Vec::from_iter(group.iter().map(|&member| draft.take(member)));
    for (own, &lhs) in group.iter().enumerate().filter(|&(_, &lhs)| is_entered[lhs]) {
        let span = draft.symbols.nonterminals[lhs].span;
        let rests = Vec::from_iter(group.iter().map(|_| draft.add_nonterminal(lhs, span)));
        let (mut bases, mut rest_rules) = (Vec::new(), vec![Vec::new(); group.len()]);
        for (productions, &rest) in old_rules.iter().zip(&rests) {
            for old in productions {
                let first = old.rhs.first().and_then(|first| first.nonterminal());
                let (rules, kept) = match first.and_then(|first| group.binary_search(&first).ok()) {
                    Some(corner) => (&mut rest_rules[corner], &old.rhs[1..]),
                    None => (&mut bases, &old.rhs[..]),
                };
                rules.push(draft.rewrite(old, &[kept, &[rest.into()]])?);
            }
        }
        rest_rules[own].push(Production { rhs: Vec::new(), lineage: Lineage::Rewritten, span });
        draft.set(lhs, bases)?;
        rests.into_iter().zip(rest_rules).try_for_each(|(rest, rules)| draft.set(rest, rules))?;
    }
    Ok(())
}
