//! Removes ε-rules: each rule is written with and without each of its nullable symbols.
//!
//! Afterwards only a start symbol can have an ε-rule, and then it stands on no right side. It keeps
//! its name, which generated functions bear; its uses go to a new symbol.

use super::draft::{Draft, Lineage, Production, Step};
use anoa_base::math::{IdVec, Interner};
use anoa_grammar::{NonterminalId, Symbol};

pub fn remove(draft: &mut Draft) -> Step {
    let (starts, nullable) = (&draft.original.starts, draft.nullable());
    for &start in starts.iter().filter(|&&start| nullable[start]) {
        free_start(draft, start)?;
    }
    let nullable = draft.nullable();
    for lhs in draft.rules.ids() {
        let mut productions = Vec::new();
        for production in draft.take(lhs) {
            for rhs in variants(draft, &production, &nullable, productions.len())? {
                if (rhs.is_empty() && !starts.contains(&lhs)) || rhs == [lhs.into()] {
                    draft.dissolve(&production);
                } else if rhs == production.rhs {
                    productions.push(production.clone());
                } else {
                    productions.push(draft.rewrite(&production, &[&rhs])?);
                }
            }
        }
        draft.set(lhs, productions)?;
    }
    draft.trim();
    Ok(())
}

/// Takes `start` off all right sides.
fn free_start(draft: &mut Draft, start: NonterminalId) -> Step {
    let mut productions = draft.rules.values().flatten();
    if !productions.any(|production| production.rhs.contains(&start.into())) {
        return Ok(());
    }
    let span = draft.symbols.nonterminals[start].span;
    let inner = draft.add_nonterminal(start, span);
    draft.symbols.nonterminals[inner].ty = draft.symbols.nonterminals[start].ty.clone();
    let productions = draft.rules.as_mut_slice().iter_mut().flatten();
    for symbol in productions.flat_map(|production| &mut production.rhs) {
        if *symbol == start.into() {
            *symbol = inner.into();
        }
    }
    let own = draft.take(start);
    draft.set(inner, own)?;
    draft.set(start, vec![Production { rhs: vec![inner.into()], lineage: Lineage::Relay, span }])
}

/// The distinct ways to leave out nullable symbols, the whole right side first.
fn variants(
    draft: &mut Draft,
    production: &Production,
    nullable: &IdVec<NonterminalId, bool>,
    rules_pending: usize,
) -> Step<Vec<Vec<Symbol>>> {
    let mut prefixes = vec![Vec::new()];
    for &symbol in &production.rhs {
        if !symbol.is_nullable(nullable) {
            draft.spend(prefixes.len(), production.span)?;
            prefixes.iter_mut().for_each(|prefix| prefix.push(symbol));
            continue;
        }
        let mut longer = Interner::default();
        for prefix in prefixes {
            draft.spend(2 * prefix.len(), production.span)?;
            longer.intern([&prefix[..], &[symbol]].concat());
            longer.intern(prefix);
        }
        prefixes = longer.values;
        draft.require_room(rules_pending + prefixes.len(), production.span)?;
    }
    Ok(prefixes)
}
