//! Bypasses *silent* rules: `a: b` with no action, no change of type, and no part in a tree.
//! Reducing by one only
//! replaces the top state, by one that depends on the state below and perhaps on the lookahead.
//!
//! - Where the lookahead does not matter, the transition leads straight to the last of those states.
//! - Where it does, as on the fifteen levels of C's expressions, each run of silent reductions becomes
//!   a *chain*: one more row of the gotos, which says for each state below where the run ends.
//!
//! Both make rows less alike, so a table that has to be compressed gets only what costs no room.

use super::{Draft, Move};
use crate::lr::{Action, StateId, Table};
use anoa_base::math::{CollectVec, HashMap, Id, IdVec, Interner, PushAll};
use anoa_grammar::{Grammar, NonterminalId, RuleId, TerminalId};

/// The most cells of an action table that counts as small.
const SMALL: usize = 100_000;

/// While a parser that `may_split` is split, it has to make each reduction. So it gets only chains, and
/// only in states where one rule can stand in for them.
pub fn bypass(draft: &mut Draft, grammar: &Grammar, table: &Table, may_split: bool) {
    let silent = grammar.rules.values().map(|rule| match rule.rhs[..] {
        _ if rule.node.is_some() || !rule.fields.is_empty() => None,
        [only] if rule.value.is_passive() && grammar.type_of(only) == grammar.type_of(rule.lhs) => {
            Some(rule.lhs)
        }
        _ => None,
    });
    let bypass = Bypass { table, may_split, silent: silent.collect() };
    let gotos: usize = draft.gotos.iter().map(Vec::len).sum();
    let is_small = draft.rows.len().max(gotos / 8) * grammar.terminals.len() <= SMALL;
    if !may_split {
        bypass.redirect(draft, is_small);
    }
    if is_small {
        bypass.chain(draft, grammar);
    }
}

struct Bypass<'a> {
    table: &'a Table,
    may_split: bool,
    /// The left side of each silent rule.
    silent: IdVec<RuleId, Option<NonterminalId>>,
}

impl Bypass<'_> {
    /// Where the silent reductions that `reduces` finds end, from `top` above `below`. Any state
    /// on the way is as right as the last, so a very long run is cut short.
    fn end(
        &self,
        below: StateId,
        top: StateId,
        reduces: impl Fn(StateId) -> Option<NonterminalId>,
    ) -> StateId {
        const LONGEST_RUN: usize = 64;
        let next = |&top: &StateId| self.table.automaton.states[below].goto(reduces(top)?);
        std::iter::successors(Some(top), next).take(LONGEST_RUN).last().unwrap_or(top)
    }

    fn redirect(&self, draft: &mut Draft, is_small: bool) {
        let eager: IdVec<StateId, _> =
            draft.rows.ids().map(|state| self.silent[draft.eager_rule(state)?]).collect();
        for (from, to) in draft.gotos.iter_mut().flatten() {
            *to = self.end(*from, *to, |top| eager[top]);
        }
        let only_target = |gotos: &Vec<(StateId, StateId)>| {
            gotos
                .first()
                .map(|&(_, to)| to)
                .filter(|&first| gotos.iter().all(|&(_, to)| to == first))
        };
        let only_targets: Vec<_> = draft.gotos.iter().map(only_target).collect_vec();
        for from in draft.rows.ids() {
            for (_, cell) in &mut draft.rows[from] {
                if let Move::Plain(Action::Shift(to)) = cell
                    && let Some(lhs) = eager[*to]
                {
                    *to = match is_small {
                        true => self.end(from, *to, |top| eager[top]),
                        false => only_targets[lhs.index()].unwrap_or(*to),
                    };
                }
            }
        }
    }

    fn chain(&self, draft: &mut Draft, grammar: &Grammar) {
        // For each state and token, the left side of the silent rule that it reduces by.
        let reduces: IdVec<StateId, IdVec<TerminalId, _>> = (draft.rows.ids())
            .map(|state| {
                let lhs = |cell| {
                    if let Move::Plain(Action::Reduce(rule)) = cell {
                        self.silent[rule]
                    } else {
                        None
                    }
                };
                let mut row = IdVec::filled(lhs(draft.defaults[state]), grammar.terminals.len());
                draft.rows[state].iter().for_each(|&(token, cell)| row[token] = lhs(cell));
                row
            })
            .collect();
        let (mut chains, mut known) = (Interner::default(), HashMap::default());
        for state in draft.rows.ids() {
            let has_choice =
                self.may_split && self.table.automaton.states[state].reductions.len() > 1;
            if draft.rows[state].is_empty() || has_choice {
                continue;
            }
            for (token, lhs) in
                reduces[state].iter().filter_map(|(token, lhs)| Some((token, (*lhs)?)))
            {
                let chain = *known.entry((lhs, token)).or_insert_with(|| {
                    let gotos = &draft.gotos[lhs.index()];
                    let end =
                        |&(below, top)| (below, self.end(below, top, |top| reduces[top][token]));
                    let ends: Vec<_> = gotos.iter().map(end).collect_vec();
                    (ends != *gotos).then(|| draft.gotos.len() + chains.intern(ends))
                });
                let Some(chain) = chain.map(Move::Chain) else { continue };
                let row = &mut draft.rows[state];
                match row.binary_search_by_key(&token, |&(token, _)| token) {
                    Ok(at) => row[at].1 = chain,
                    Err(at) => row.insert(at, (token, chain)),
                }
            }
        }
        draft.gotos.push_all(chains.values);
    }
}
