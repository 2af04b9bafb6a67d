//! Gathers the conflicts that one change to the grammar would fix.
//!
//! Shift/reduce conflicts belong together if they reduce the same written alternative, or the same
//! nonterminal on the same token: so a whole table of operators is one group. Reduce/reduce conflicts
//! do if they are between the same two nonterminals. What a stronger construction removes is kept
//! apart from what it does not.

use super::Example;
use crate::lr::{self, Item, StateId, Table};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{CollectVec, HashMap, Interner, PushAll, SharedSort, SortedMap};
use anoa_base::source::Span;
use anoa_grammar::{Grammar, LrType, NonterminalId, RuleId, Settings, TerminalId};

/// One conflict as `%expect` counts them: a decision between two actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub state: StateId,
    pub token: TerminalId,
    /// The earlier rule of a reduce/reduce conflict; `None` for a shift.
    pub winner: Option<RuleId>,
    pub loser: RuleId,
}

/// Conflicts of one kind with one cause.
#[derive(Clone, Debug)]
pub struct Group {
    /// Never empty. The example is of the first.
    pub choices: Vec<Choice>,
    /// The weakest construction that has none of these conflicts.
    pub removed_by: Option<LrType>,
    /// `None` if the search ran out of steps, or if no sentence takes the losing reduction here.
    pub example: Option<Example>,
}

impl Choice {
    pub(super) fn all(table: &Table) -> impl Iterator<Item = Self> {
        table.conflicts.iter().flat_map(|conflict| {
            let (state, token, first) = (conflict.state, conflict.token, conflict.rules[0]);
            let shift = conflict.can_shift.then_some((None, first));
            let reductions = conflict.rules[1..].iter().map(move |&rule| (Some(first), rule));
            let pairs = shift.into_iter().chain(reductions);
            pairs.map(move |(winner, loser)| Self { state, token, winner, loser })
        })
    }

    /// The items that call for the parser's action.
    pub fn winning_items(&self, grammar: &Grammar, table: &Table) -> Vec<Item> {
        if let Some(rule) = self.winner {
            return vec![completed(grammar, rule)];
        }
        let states = &table.automaton.states;
        let shifted = states[self.state].shift(self.token).map(|to| &states[to].kernel);
        shifted.into_iter().flatten().map(|&item| Item { dot: item.dot - 1, ..item }).collect_vec()
    }

    pub fn losing_item(&self, grammar: &Grammar) -> Item {
        completed(grammar, self.loser)
    }
}

fn completed(grammar: &Grammar, rule: RuleId) -> Item {
    Item { rule, dot: grammar.rules[rule].rhs.len() as u32 }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause {
    Alternative(Span),
    Before(NonterminalId, TerminalId),
    Nonterminals(NonterminalId, NonterminalId),
    Alternatives(Span, Span),
}

/// The groups, still without examples.
pub fn gather(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    limits: &Limits,
    mut choices: Vec<Choice>,
) -> Vec<Group> {
    // The end of input makes the dullest example.
    choices.stable_sort_by_key(|it| (it.loser, it.winner, it.token == TerminalId::END, it.token));
    let mut remedies = vec![None; choices.len()];
    // Merging states makes no shift/reduce conflict, so those alone are not worth an IELR table.
    let may_be_merged = choices.iter().any(|choice| choice.winner.is_some());
    let stronger = [
        (
            LrType::Ielr,
            may_be_merged && !matches!(settings.lr_type, LrType::Ielr | LrType::Canonical),
        ),
        (LrType::Lalr, matches!(settings.lr_type, LrType::Lr0 | LrType::Slr)),
    ];
    // A table many times larger would be poor advice, and slow to come by.
    let (mut modest, most) = (limits.clone(), 5_000 + 4 * table.automaton.states.len());
    modest.set(Limit::LrStates, most.min(limits.get(Limit::LrStates)));
    for (lr_type, _) in stronger.into_iter().filter(|&(_, may_help)| may_help) {
        let Ok(automaton) = lr::build(grammar, lr_type, &modest) else { continue };
        let other = Table::new(grammar, automaton, settings);
        for (remedy, remains) in remedies.iter_mut().zip(remaining(&choices, table, &other)) {
            *remedy = if remains { *remedy } else { Some(lr_type) };
        }
    }

    // Each choice joins its two causes; a group is a connected component of causes.
    let (mut causes, mut parents, mut cause_of) = (Interner::default(), Vec::new(), Vec::new());
    for (choice, remedy) in choices.iter().zip(&remedies) {
        let loser = &grammar.rules[choice.loser];
        let pair = match choice.winner.map(|rule| &grammar.rules[rule]) {
            None => [Cause::Alternative(loser.span), Cause::Before(loser.lhs, choice.token)],
            Some(winner) if winner.lhs == loser.lhs => {
                [Cause::Alternatives(winner.span, loser.span); 2]
            }
            Some(winner) => {
                [Cause::Nonterminals(winner.lhs.min(loser.lhs), winner.lhs.max(loser.lhs)); 2]
            }
        };
        let pair = pair.map(|cause| causes.intern((cause, remedy.map(|lr_type| lr_type as u8))));
        parents.push_all(parents.len()..causes.values.len());
        let [a, b] = pair.map(|cause| representative(&mut parents, cause));
        parents[a.max(b)] = a.min(b);
        cause_of.push(a);
    }
    let mut groups = SortedMap::default();
    for ((choice, removed_by), cause) in choices.into_iter().zip(remedies).zip(cause_of) {
        let empty = Group { choices: Vec::new(), removed_by, example: None };
        groups.get_or_insert(representative(&mut parents, cause), empty).choices.push(choice);
    }
    groups.into_values()
}

fn representative(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

/// For each choice, whether the `other` table faces it in a state with the same kernel.
fn remaining(choices: &[Choice], table: &Table, other: &Table) -> Vec<bool> {
    let mut conflicts = HashMap::<_, Vec<_>>::default();
    for conflict in &other.conflicts {
        let kernel = &other.automaton.states[conflict.state].kernel;
        conflicts.entry((kernel, conflict.token)).or_default().push(conflict);
    }
    let remains = |choice: &Choice| {
        let key = (&table.automaton.states[choice.state].kernel, choice.token);
        conflicts.get(&key).into_iter().flatten().any(|conflict| {
            let has = |rule| conflict.rules.binary_search(&rule).is_ok();
            has(choice.loser) && choice.winner.map_or(conflict.can_shift, has)
        })
    };
    choices.iter().map(remains).collect_vec()
}
