//! Left factoring: afterwards no two rules of a nonterminal start with the same symbol.
//!
//! `A -> α β | α γ` becomes `A -> α A'` and `A' -> β | γ`, for the longest `α` that all rules with
//! that first symbol share. Prefixes that only show when a nonterminal is expanded are left alone:
//! factoring those need not end.

use super::draft::{Draft, Production, Step};
use crate::grouping::grouped;
use anoa_base::math::Id;
use anoa_grammar::NonterminalId;

pub fn factor(draft: &mut Draft) -> Step {
    let mut next = 0;
    while next < draft.rules.len() {
        let lhs = NonterminalId::new(next);
        let with_repeats = draft.take(lhs);
        draft.set(lhs, with_repeats)?;
        let with_first = |production: Production| {
            let first = production.rhs.first().copied();
            (production, first)
        };
        let groups = grouped(draft.take(lhs).into_iter().map(with_first));
        let merged = groups.into_iter().map(|(_, group)| merge(draft, lhs, group));
        let productions = merged.collect::<Step<_>>()?;
        draft.set(lhs, productions)?;
        next += 1;
    }
    Ok(())
}

fn merge(draft: &mut Draft, lhs: NonterminalId, mut group: Vec<Production>) -> Step<Production> {
    if group.len() == 1 {
        return Ok(group.remove(0));
    }
    let first = &group[0];
    let is_shared = |&at: &usize| group.iter().all(|other| other.rhs.get(at) == first.rhs.get(at));
    let shared = (0..first.rhs.len()).take_while(is_shared).count();
    let rest = draft.add_nonterminal(lhs, first.span);
    let tails =
        group.iter().map(|production| draft.rewrite(production, &[&production.rhs[shared..]]));
    let tails = tails.collect::<Step<_>>()?;
    draft.set(rest, tails)?;
    draft.rewrite(first, &[&first.rhs[..shared], &[rest.into()]])
}
