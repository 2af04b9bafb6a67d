//! What a GLR parser has besides its table.

use super::compact::Compact;
use super::{Action, Conflict, Table};
use anoa_base::code::Code;
use anoa_base::math::{CollectVec, IdVec, PushAll, SharedSort};
use anoa_grammar::{Grammar, NonterminalId};

/// But for the `mergers`, the fields are those of the runtime's `Splits`, which describes them.
pub struct Splits {
    pub code: usize,
    pub conflicts: Vec<(u32, u32, Vec<u32>)>,
    pub rules: Vec<[u32; 2]>,
    pub units: Vec<u32>,
    pub predicates: Vec<u32>,
    pub symbols: Vec<String>,
    /// The functions from the number 1 on, each with the nonterminal whose values it merges.
    pub mergers: Vec<(Code, NonterminalId)>,
}

/// Those that no `%nonassoc` has made an error.
pub fn open_conflicts(table: &Table) -> impl Iterator<Item = &Conflict> {
    table.conflicts.iter().filter(|it| table.action(it.state, it.token) != Action::Error)
}

impl Splits {
    pub fn new(grammar: &Grammar, table: &Table, compact: &Compact) -> Self {
        // The final states have none of their own, and accept.
        let (states, mut numbers) =
            (&table.automaton.states, IdVec::filled(1, table.automaton.states.len()));
        (0..)
            .zip(&compact.origins)
            .for_each(|(number, origin)| origin.iter().for_each(|&it| numbers[it] = number));
        let mut codes = IdVec::filled(0, grammar.rules.len());
        (0..)
            .zip(&compact.reductions)
            .for_each(|(code, rule)| rule.iter().for_each(|&it| codes[it] = code));
        let cell = |Conflict { state, token, rules, .. }: &Conflict| {
            let shift = states[*state].shift(*token).map(|to| numbers[to]);
            let reductions = rules.iter().map(|&rule| compact.symbols.len() as u32 + codes[rule]);
            (numbers[*state], token.0, shift.into_iter().chain(reductions).collect_vec())
        };
        let mut conflicts = open_conflicts(table).map(cell).collect_vec();
        conflicts.stable_sort_by_key(|&(state, token, _)| (state, token));

        let (mut mergers, mut rules, mut predicates) =
            (Vec::<(Code, _)>::new(), Vec::new(), Vec::new());
        for (code, rule) in
            (0..).zip(compact.reductions.iter().map(|rule| rule.map(|it| &grammar.rules[it])))
        {
            let merger = rule.and_then(|rule| Some((rule.merge.as_ref()?, rule.lhs))).map(
                |(function, lhs)| {
                    let known = mergers.iter().position(|(own, its)| {
                        (own.text.trim(), *its) == (function.text.trim(), lhs)
                    });
                    mergers.push_all(known.is_none().then(|| (function.clone(), lhs)));
                    known.map_or(mergers.len(), |at| at + 1)
                },
            );
            rules.push([rule.map_or(0, |rule| rule.dprec), merger.unwrap_or(0) as u32]);
            predicates.push_all(rule.and_then(|rule| grammar.predicate(rule)).map(|_| code));
        }
        let unit = |origin: &Option<super::StateId>| {
            Some(codes[states[(*origin)?].reductions.first()?.rule])
        };
        Self {
            code: compact.codes(grammar),
            units: compact.origins.iter().map(|origin| unit(origin).unwrap_or(0)).collect_vec(),
            symbols: compact
                .symbols
                .iter()
                .map(|it| it.map_or(String::new(), |it| grammar.name(it)))
                .collect_vec(),
            conflicts,
            rules,
            predicates,
            mergers,
        }
    }
}
