//! What a GLR parser has besides its table.

use super::compact::Compact;
use super::{Action, Conflict, Table};
use anoa_base::math::{CollectVec, IdVec, PushAll, SharedSort};
use anoa_grammar::{Grammar, RuleId};

/// But for the `mergers`, the fields are those of the runtime's `Splits`, which describes them.
pub struct Splits {
    pub code: usize,
    pub conflicts: Vec<(u32, u32, Vec<u32>)>,
    pub rules: Vec<[u32; 2]>,
    pub units: Vec<u32>,
    pub predicates: Vec<u32>,
    pub symbols: Vec<String>,
    /// For each function from the number 1 on, a rule that has it as its `%merge`. One that merges the values of
    /// several nonterminals has a number for each.
    pub mergers: Vec<RuleId>,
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

        let (mut mergers, mut rules, mut predicates) = (Vec::new(), Vec::new(), Vec::new());
        let merging = |id: RuleId| {
            let rule = &grammar.rules[id];
            Some((rule.merge.as_ref()?.text.trim(), rule.lhs))
        };
        for (code, &id) in (0..).zip(&compact.reductions) {
            let rule = id.map(|id| &grammar.rules[id]);
            let merger = id.filter(|&id| merging(id).is_some()).map(|id| {
                let known = mergers.iter().position(|&other| merging(other) == merging(id));
                mergers.push_all(known.is_none().then_some(id));
                known.map_or(mergers.len(), |at| at + 1)
            });
            rules.push([rule.map_or(0, |rule| rule.dprec), merger.unwrap_or(0) as u32]);
            predicates.push_all(rule.and_then(|rule| grammar.predicate(rule)).map(|_| code));
        }
        let unit = |origin: &Option<super::StateId>| {
            Some(codes[states[(*origin)?].reductions.first()?.rule])
        };
        Self {
            code: compact.codes(),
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
