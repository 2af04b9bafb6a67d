//! Chomsky normal form: every rule is `A -> B C` or `A -> a`, or the ε-rule of a start symbol.
//!
//! Long rules are split before ε-rules are removed, which keeps the result quadratic in size (Lange
//! and Leiß, *To CNF or not to CNF?*, 2009). Actions stay in their place and count as nothing.

use super::draft::{Draft, Lineage, Production, Step};
use super::{epsilon, units};
use anoa_grammar::{NonterminalId, Symbol, TerminalId};
use std::collections::HashMap;

pub fn normalize(draft: &mut Draft) -> Step {
    let mut wrappers = HashMap::new();
    for lhs in draft.rules.ids() {
        let mut productions = draft.take(lhs);
        for production in &mut productions {
            let places = symbol_places(draft, production);
            if places.len() >= 2 {
                wrap_terminals(draft, production, &places, &mut wrappers)?;
                split(draft, lhs, production, &places)?;
            }
        }
        draft.set(lhs, productions)?;
    }
    epsilon::remove(draft)?;
    units::remove(draft, |_, _| true)
}

fn symbol_places(draft: &Draft, production: &Production) -> Vec<usize> {
    (0..production.rhs.len()).filter(|&at| draft.action(production.rhs[at]).is_none()).collect()
}

fn wrap_terminals(
    draft: &mut Draft,
    production: &mut Production,
    places: &[usize],
    wrappers: &mut HashMap<TerminalId, NonterminalId>,
) -> Step {
    for &at in places {
        let Symbol::Terminal(terminal) = production.rhs[at] else { continue };
        production.rhs[at] = match wrappers.get(&terminal) {
            Some(&wrapper) => wrapper.into(),
            None => {
                // With the token's type, the wrapper hands its value to the rule's action.
                let wrapper = draft.add_nonterminal(terminal, production.span);
                draft.symbols.nonterminals[wrapper].ty = draft.symbols.type_of(terminal).clone();
                let (rhs, span) = (vec![terminal.into()], production.span);
                draft.set(wrapper, vec![Production { rhs, lineage: Lineage::Relay, span }])?;
                wrappers.insert(terminal, wrapper);
                wrapper.into()
            }
        };
    }
    Ok(())
}

/// `A -> W X Y Z` becomes `A -> W A1`, `A1 -> X A2` and `A2 -> Y Z`.
fn split(
    draft: &mut Draft,
    lhs: NonterminalId,
    production: &mut Production,
    places: &[usize],
) -> Step {
    let cuts = &places[1..places.len() - 1];
    let rests = Vec::from_iter(cuts.iter().map(|_| draft.add_nonterminal(lhs, production.span)));
    for (&cut, &rest) in cuts.iter().zip(&rests).rev() {
        let tail = production.rhs.split_off(cut);
        let tail = draft.rewrite(production, &[&tail])?;
        draft.set(rest, vec![tail])?;
        production.rhs.push(rest.into());
        production.lineage = Lineage::Rewritten;
    }
    Ok(())
}
