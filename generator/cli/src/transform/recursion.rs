//! Removes left recursion: afterwards no nonterminal derives a form that starts with itself.
//!
//! This is Paull's algorithm (Aho, Sethi and Ullman, algorithm 4.1), run within each group of
//! nonterminals that start with one another; large groups go to [`corners`], and all other rules
//! stay as they are. Both are only right where no recursion hides behind nullable symbols and no
//! symbol derives itself. The books remove all ε-rules first, which is exponential. Here only the
//! groups at fault are rewritten, in terms of *solid* symbols: the solid twin of a nullable symbol
//! derives all its sentences but ε.

use super::draft::{Draft, Lineage, Production, Step};
use super::{corners, units};
use anoa_base::math::{Id, IdVec, digraph};
use anoa_grammar::{NonterminalId, Symbol, sets};
use std::collections::HashMap;

type Nullable = IdVec<NonterminalId, bool>;

/// Paull's result is the one in the books, but it can be exponential in the size of a group.
const LARGEST_FOR_PAULL: usize = 4;

pub fn remove(draft: &mut Draft) -> Step {
    expose(draft)?;
    let unit_cycles = Groups::new(draft, |production| Vec::from_iter(production.unit()));
    units::remove(draft, |lhs, inner| unit_cycles.together(lhs, inner))?;
    let groups = left_recursive(draft, &draft.nullable());
    let is_entered = entered(draft, &groups);
    for group in groups.members {
        if group.len() > LARGEST_FOR_PAULL {
            corners::remove(draft, &group, &is_entered)?;
            continue;
        }
        for &lhs in &group {
            let is_earlier = |inner| inner < lhs && group.binary_search(&inner).is_ok();
            let productions = substitute(draft, lhs, is_earlier)?;
            remove_direct(draft, lhs, productions)?;
        }
    }
    draft.trim();
    Ok(())
}

/// The cycles of a relation between nonterminals.
struct Groups {
    /// Each group is sorted.
    members: Vec<Vec<NonterminalId>>,
    group_of: HashMap<NonterminalId, usize>,
}

impl Groups {
    fn new(draft: &Draft, targets: impl Fn(&Production) -> Vec<NonterminalId>) -> Self {
        let edges = |rules: &Vec<_>| rules.iter().flat_map(&targets).map(Id::index).collect();
        let cycles = digraph::cycles(&Vec::from_iter(draft.rules.values().map(edges)));
        let mut groups = Self { members: Vec::new(), group_of: HashMap::new() };
        for (number, cycle) in cycles.into_iter().enumerate() {
            let mut members = Vec::from_iter(cycle.into_iter().map(NonterminalId::new));
            members.sort_unstable();
            groups.group_of.extend(members.iter().map(|&member| (member, number)));
            groups.members.push(members);
        }
        groups
    }

    fn together(&self, a: NonterminalId, b: NonterminalId) -> bool {
        self.group_of.get(&a).is_some_and(|group| self.group_of.get(&b) == Some(group))
    }
}

fn left_recursive(draft: &Draft, nullable: &Nullable) -> Groups {
    Groups::new(draft, |production| {
        let leading = sets::leading(&production.rhs, nullable);
        leading.iter().filter_map(|symbol| symbol.nonterminal()).collect()
    })
}

/// The symbols that are needed for more than to start a rule of their own group.
fn entered(draft: &Draft, groups: &Groups) -> IdVec<NonterminalId, bool> {
    let mut is_entered = IdVec::filled(false, draft.rules.len());
    draft.original.starts.iter().for_each(|&start| is_entered[start] = true);
    for (lhs, productions) in draft.rules.iter() {
        for (at, symbol) in
            productions.iter().flat_map(|production| production.rhs.iter().enumerate())
        {
            if let &Symbol::Nonterminal(inner) = symbol {
                is_entered[inner] |= at > 0 || !groups.together(lhs, inner);
            }
        }
    }
    is_entered
}

/// Afterwards all left recursion runs through first symbols, and a symbol derives itself only
/// through unit rules.
fn expose(draft: &mut Draft) -> Step {
    let nullable = draft.nullable();
    let groups = left_recursive(draft, &nullable);
    let self_deriving = Groups::new(draft, |production| match production.rhs.split_first() {
        Some((first, rest)) if all_nullable(rest, &nullable) => Vec::from_iter(first.nonterminal()),
        _ => Vec::new(),
    });
    let is_at_fault = |&lhs: &NonterminalId| {
        let hidden = draft.rules[lhs].iter().flat_map(|production| {
            sets::leading(&production.rhs, &nullable).iter().skip(1).filter_map(|s| s.nonterminal())
        });
        self_deriving.together(lhs, lhs) || { hidden }.any(|inner| groups.together(lhs, inner))
    };
    let at_fault = groups.members.iter().filter(|group| group.iter().any(is_at_fault));
    let at_fault = Vec::from_iter(at_fault.flatten().copied());

    let before = draft.rules.clone();
    let mut solids = Solids { draft, nullable: &nullable, twins: HashMap::new(), open: Vec::new() };
    for lhs in at_fault {
        if nullable[lhs] {
            let (twin, span) = (solids.twin(lhs.into()), before[lhs][0].span);
            let rules = [vec![twin], Vec::new()].map(|rhs| Production {
                rhs,
                lineage: Lineage::Rewritten,
                span,
            });
            before[lhs].iter().for_each(|production| solids.draft.dissolve(production));
            solids.draft.set(lhs, rules.into())?;
        } else {
            solids.open.push((lhs, lhs));
        }
    }
    while let Some((model, lhs)) = solids.open.pop() {
        let mut productions = Vec::new();
        for production in &before[model] {
            solids.add_variants(production, model == lhs, &mut productions)?;
        }
        solids.draft.set(lhs, productions)?;
    }
    draft.trim();
    Ok(())
}

struct Solids<'a, 'b> {
    draft: &'a mut Draft<'b>,
    nullable: &'a Nullable,
    twins: HashMap<NonterminalId, NonterminalId>,
    /// The second of each pair is still to get solid variants of the rules of the first.
    open: Vec<(NonterminalId, NonterminalId)>,
}

impl Solids<'_, '_> {
    fn twin(&mut self, symbol: Symbol) -> Symbol {
        let Some(model) = symbol.nonterminal().filter(|&id| self.nullable[id]) else {
            return symbol;
        };
        Symbol::Nonterminal(*self.twins.entry(model).or_insert_with(|| {
            let span = self.draft.symbols.nonterminals[model].span;
            let twin = self.draft.add_nonterminal(model, span);
            self.open.push((model, twin));
            twin
        }))
    }

    /// Adds rules for the nonempty sentences of `source`. In each, the first symbol is solid, and
    /// after a nonterminal the rest is solid too or not there.
    fn add_variants(
        &mut self,
        source: &Production,
        may_stay: bool,
        variants: &mut Vec<Production>,
    ) -> Step {
        for (at, &symbol) in sets::leading(&source.rhs, self.nullable).iter().enumerate() {
            let (first, rest) = (self.twin(symbol), &source.rhs[at + 1..]);
            if first.terminal().is_some() || rest.is_empty() || !all_nullable(rest, self.nullable) {
                variants.push(match may_stay && first == source.rhs[0] {
                    true => source.clone(),
                    false => self.draft.rewrite(source, &[&[first], rest])?,
                });
                continue;
            }
            for (at, &symbol) in rest.iter().enumerate() {
                let second = self.twin(symbol);
                variants.push(self.draft.rewrite(source, &[&[first, second], &rest[at + 1..]])?);
            }
            variants.push(self.draft.rewrite(source, &[&[first]])?);
            self.draft.require_room(variants.len(), source.span)?;
        }
        Ok(())
    }
}

fn all_nullable(symbols: &[Symbol], nullable: &Nullable) -> bool {
    symbols.iter().all(|symbol| symbol.is_nullable(nullable))
}

/// The rules of `lhs`, expanded until none starts with a nonterminal that `is_earlier`.
fn substitute(
    draft: &mut Draft,
    lhs: NonterminalId,
    is_earlier: impl Fn(NonterminalId) -> bool,
) -> Step<Vec<Production>> {
    let (mut open, mut done) = (draft.take(lhs), Vec::new());
    open.reverse();
    while let Some(production) = open.pop() {
        match production.rhs.split_first() {
            Some((&Symbol::Nonterminal(first), rest)) if is_earlier(first) => {
                for inner in draft.rules[first].clone().iter().rev() {
                    draft.dissolve(inner);
                    open.push(draft.rewrite(&production, &[&inner.rhs, rest])?);
                }
                draft.require_room(open.len() + done.len(), production.span)?;
            }
            _ => done.push(production),
        }
    }
    Ok(done)
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
fn remove_direct(draft: &mut Draft, lhs: NonterminalId, productions: Vec<Production>) -> Step {
    let (loops, bases): (Vec<_>, Vec<_>) =
        productions.into_iter().partition(|production| production.rhs.first() == Some(&lhs.into()));
    let Some(span) = loops.first().map(|production| production.span) else {
        return draft.set(lhs, bases);
    };
    let rest = draft.add_nonterminal(lhs, span);
    let mut with_rest = |productions: &[Production], skipped: usize| -> Step<Vec<_>> {
        let rewrite = |old: &Production| draft.rewrite(old, &[&old.rhs[skipped..], &[rest.into()]]);
        productions.iter().map(rewrite).collect()
    };
    let (bases, mut loops) = (with_rest(&bases, 0)?, with_rest(&loops, 1)?);
    loops.push(Production { rhs: Vec::new(), lineage: Lineage::Rewritten, span });
    draft.set(lhs, bases)?;
    draft.set(rest, loops)
}
