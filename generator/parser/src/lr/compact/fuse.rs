//! Numbers the states so that one that reduces without a lookahead *is* the code of its reduction.
//! A shift or goto into it then needs no second look into the table.

use super::{Compact, Draft, Matrices, Matrix, Move};
use crate::lr::{Action, StateId, Table};
use anoa_base::math::packing::Row;
use anoa_base::math::{CollectVec, Id, IdVec, PushAll, SharedSort};
use anoa_grammar::{Grammar, RuleId};

/// The two numbers before those of the real states.
const FAILING: u32 = 0;
const ACCEPTING: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Popped as soon as it is pushed.
    Eager,
    /// Reduces by an empty rule, and stays below its result.
    EagerAndStacked,
    Reading,
}

pub fn number(draft: &Draft, grammar: &Grammar, table: &Table) -> (Compact, Matrices) {
    let states = &table.automaton.states;
    let kind = |state| match draft.eager_rule(state) {
        Some(rule) if grammar.rules[rule].rhs.is_empty() => Kind::EagerAndStacked,
        Some(_) => Kind::Eager,
        None => Kind::Reading,
    };
    let is_used = used_states(draft, grammar, table);
    let mut order: Vec<StateId> =
        states.ids().filter(|&id| is_used[id] && !states[id].is_final(grammar)).collect_vec();
    order.stable_sort_by_key(|&state| kind(state));
    let first_of = |wanted| 2 + order.partition_point(|&state| kind(state) < wanted);
    let (first_stacked, eager, count) =
        (first_of(Kind::EagerAndStacked), first_of(Kind::Reading), 2 + order.len());
    let mut numbers = IdVec::filled(ACCEPTING, states.len());
    (2..).zip(&order).for_each(|(number, &state)| numbers[state] = number);

    let (eager_states, reading) = order.split_at(eager - 2);
    let mut reductions = vec![None; 2];
    reductions.push_all(eager_states.iter().map(|&state| draft.eager_rule(state)));
    let mut codes = IdVec::<RuleId, _>::filled(None, grammar.rules.len());
    for (code, rule) in reductions.iter().enumerate() {
        rule.inspect(|&rule| codes[rule] = Some(code));
    }
    for &state in reading {
        for reduction in &states[state].reductions {
            codes[reduction.rule].get_or_insert_with(|| {
                reductions.push(Some(reduction.rule));
                reductions.len() - 1
            });
        }
    }

    let chains = draft.gotos.len() - grammar.nonterminals.len();
    let encode = |cell: Move| match cell {
        Move::Plain(Action::Shift(to)) => numbers[to],
        Move::Plain(Action::Error) => count as u32 + FAILING,
        Move::Plain(Action::Reduce(rule)) => {
            (count + codes[rule].expect("every reduction got a code")) as u32
        }
        Move::Split => (count + reductions.len() + chains) as u32,
        Move::Chain(row) => (count + reductions.len() + row - grammar.nonterminals.len()) as u32,
    };
    let action_row = |&state: &StateId| {
        draft.rows[state].iter().map(|&(token, cell)| (token.0, encode(cell))).collect_vec()
    };
    let actions = Matrix {
        width: grammar.terminals.len() + 1,
        rows: reading.iter().map(action_row).collect_vec(),
        defaults: reading.iter().map(|&state| encode(draft.defaults[state])).collect_vec(),
    };
    let goto_rows = draft.gotos.iter().map(|gotos| {
        let column = |from: StateId| numbers[from].checked_sub(first_stacked as u32);
        without_commonest(
            gotos.iter().filter_map(|&(from, to)| Some((column(from)?, numbers[to]))).collect_vec(),
        )
    });
    let (rows, defaults) = goto_rows.unzip();
    let compact = Compact {
        origins: [None; 2].into_iter().chain(order.iter().copied().map(Some)).collect_vec(),
        symbols: [None; 2]
            .into_iter()
            .chain(order.iter().map(|&state| states[state].accessing_symbol(grammar)))
            .collect_vec(),
        starts: (0..grammar.starts.len())
            .map(|start| numbers[StateId::new(start)] as usize)
            .collect_vec(),
        eager,
        first_stacked,
        reductions,
        chains,
    };
    (compact, Matrices { actions, gotos: Matrix { width: count - first_stacked, rows, defaults } })
}

/// Bypassing leaves states that nothing leads to.
fn used_states(draft: &Draft, grammar: &Grammar, table: &Table) -> IdVec<StateId, bool> {
    let mut is_used: IdVec<StateId, bool> =
        draft.rows.ids().map(|id| id.index() < grammar.starts.len()).collect();
    draft.gotos.iter().flatten().for_each(|&(_, to)| is_used[to] = true);
    for (state, row) in draft.rows.iter() {
        for &(token, cell) in row {
            match cell {
                Move::Plain(Action::Shift(to)) => is_used[to] = true,
                Move::Split => table.automaton.states[state]
                    .shift(token)
                    .into_iter()
                    .for_each(|to| is_used[to] = true),
                _ => {}
            }
        }
    }
    is_used
}

/// A goto is never looked up where there is none, so the commonest can fill all the gaps.
fn without_commonest(mut cells: Row) -> (Row, u32) {
    cells.stable_sort_by_key(|&(_, to)| to);
    let commonest = cells
        .chunk_by(|a, b| a.1 == b.1)
        .max_by_key(|run| run.len())
        .map_or(FAILING, |run| run[0].1);
    cells.retain(|&(_, to)| to != commonest);
    cells.stable_sort();
    (cells, commonest)
}
