//! What a report says of the parser's states and their conflicts.

use super::GrammarReport;
use crate::grouping::grouped;
use anoa_base::source::counted;
use anoa_grammar::{LrType, RuleId, TerminalId, TerminalSet};
use anoa_parser::conflicts::{Derivation, ExampleKind, Group};
use anoa_parser::lr::{Action, Conflict, Item, StateId, Verdict};
use std::collections::BTreeSet;

pub struct StateReport<'a> {
    /// The kernel, then the empty rules. A complete item has its lookahead if the state needs it.
    pub items: Vec<(Item, Option<&'a TerminalSet>)>,
    /// By token. A default reduction is among them only where it won a conflict.
    pub actions: Vec<(TerminalId, Action)>,
    /// The reductions that lost a conflict, and on which tokens.
    pub lost: Vec<(RuleId, Vec<TerminalId>)>,
    pub default: Option<RuleId>,
    pub is_final: bool,
    /// What precedence chose between a rule and these tokens.
    pub decisions: Vec<((RuleId, &'static str), Vec<TerminalId>)>,
}

impl<'a> StateReport<'a> {
    pub fn new(report: &'a GrammarReport, id: StateId) -> Self {
        let (grammar, table) = (&report.analysis.grammar, &report.table);
        let state = &table.automaton.states[id];
        let is_final = state.is_final(grammar);
        let has_choice =
            state.reductions.len() + state.shifts.len() + table.decisions[id].len() > 1;
        let empty = state.reductions.iter().filter(|it| grammar.rules[it.rule].rhs.is_empty());
        let items =
            state.kernel.iter().copied().chain(empty.map(|it| Item { rule: it.rule, dot: 0 }));
        let with_lookahead = |item: Item| {
            let is_shown = has_choice && item.next(grammar).is_none();
            let reduction = state.reductions.iter().find(|it| is_shown && it.rule == item.rule);
            (item, reduction.map(|reduction| &reduction.lookahead))
        };

        let conflicts = conflicts_in(&table.conflicts, id);
        let mut actions = table.row(grammar, id);
        actions.extend(conflicts.iter().map(|it| (it.token, table.action(id, it.token))));
        actions.sort_by_key(|&(token, _)| token);
        actions.dedup();
        let lost = conflicts.iter().flat_map(|conflict| {
            let winner = table.action(id, conflict.token);
            let losers = conflict.rules.iter().filter(move |&&rule| winner != Action::Reduce(rule));
            losers.map(|&rule| (conflict.token, rule))
        });
        let decisions = table.decisions[id].iter().map(|decision| {
            let verdict = match decision.verdict {
                Verdict::Shift => "shift",
                Verdict::Reduce => "reduce",
                Verdict::Error => "error",
            };
            (decision.token, (decision.rule, verdict))
        });
        Self {
            items: items.map(with_lookahead).collect(),
            actions,
            lost: grouped(lost),
            default: table.defaults[id].filter(|_| !is_final),
            is_final,
            decisions: grouped(decisions),
        }
    }
}

fn conflicts_in(all: &[Conflict], state: StateId) -> &[Conflict] {
    &all[all.partition_point(|it| it.state < state)..all.partition_point(|it| it.state <= state)]
}

/// The words around a group of conflicts.
pub struct ConflictReport<'a> {
    pub title: String,
    pub states: BTreeSet<StateId>,
    pub summary: String,
    /// The way that the parser takes, then the one that loses.
    pub readings: [Reading<'a>; 2],
}

pub struct Reading<'a> {
    pub caption: String,
    /// The example's sentence, or without an example, the item at which the parser stands.
    pub text: String,
    pub tree: Option<&'a Derivation>,
}

impl<'a> ConflictReport<'a> {
    pub fn new(GrammarReport { analysis, table, .. }: &GrammarReport, group: &'a Group) -> Self {
        let choice = group.choices[0];
        let (kind, taken) = match choice.winner {
            Some(rule) => ("reduce/reduce conflict", format!("reduce by rule {rule}")),
            None => ("shift/reduce conflict", format!("shift {}", analysis.list([choice.token]))),
        };
        let tokens = BTreeSet::from_iter(group.choices.iter().map(|choice| choice.token));
        let example = match group.example.as_ref().map(|example| example.kind) {
            Some(ExampleKind::Ambiguous) => "The grammar is ambiguous: this has two readings.",
            Some(ExampleKind::CommonPrefix) => "These look the same up to the token behind the •.",
            Some(ExampleKind::Separate) => "These come to the same state at the •.",
            None if group.removed_by == Some(LrType::Lalr) => {
                "This kind of table also reduces where the token cannot follow."
            }
            None => "The search found no example.",
        };
        let remedy = match group.removed_by {
            Some(LrType::Lalr) => " An LALR(1) table does not have this conflict.",
            Some(_) => " An IELR(1) table does not have this conflict.",
            None => "",
        };
        let grammar = &analysis.grammar;
        let reading = |index: usize, caption, item| {
            let tree = group.example.as_ref().map(|example| &example.derivations[index]);
            let text = tree.map_or_else(|| analysis.item(item), |tree| tree.sentence(grammar));
            Reading { caption, text, tree }
        };
        let lost = format!("lost: reduce by rule {}", choice.loser);
        Self {
            title: format!(
                "{} on {}",
                counted(group.choices.len(), kind),
                analysis.some_tokens(tokens)
            ),
            states: group.choices.iter().map(|choice| choice.state).collect(),
            summary: format!("{example}{remedy}"),
            readings: [
                reading(0, format!("taken: {taken}"), choice.winning_items(grammar, table)[0]),
                reading(1, lost, choice.losing_item(grammar)),
            ],
        }
    }
}
