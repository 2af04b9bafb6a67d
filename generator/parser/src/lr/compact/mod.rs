//! From a [`Table`] to the numbers that the runtime's loop reads. No pass here changes which
//! actions run, when a token is read, or what error recovery finds on the stack.
//!
//! 1. [`units`] bypasses unit rules that have no action.
//! 2. [`fuse`] numbers the states so that a shift and the reduction after it are one step.

mod fuse;
mod units;

use super::{Action, StateId, Table};
use anoa_base::math::packing::Row;
use anoa_base::math::{CollectVec, Id, IdVec};
use anoa_grammar::{Grammar, RuleId, Settings, Symbol, TerminalId};

/// The encoding is described at `anoa_runtime`'s `Tables`.
#[derive(Debug)]
pub struct Compact {
    /// What each state is in the automaton, except for the states 0 and 1.
    pub origins: Vec<Option<StateId>>,
    /// The symbol that leads to each state.
    pub symbols: Vec<Option<Symbol>>,
    /// The states below this one reduce without a lookahead.
    pub eager: usize,
    /// The states below this one are never below another, and so have no gotos.
    pub first_stacked: usize,
    pub starts: Vec<usize>,
    /// The rule of each code, except for the codes 0 and 1. The codes after these are the chains.
    pub reductions: Vec<Option<RuleId>>,
    /// How many chains [`units`] has made.
    pub chains: usize,
}

/// The bulk of a table, which only its look-ups need.
#[derive(Debug)]
pub struct Matrices {
    /// Rows are the states from `eager` on; columns are the terminals, and then one for faults.
    pub actions: Matrix,
    /// Rows are the nonterminals, and then the chains; columns are the states from `first_stacked` on.
    pub gotos: Matrix,
}

#[derive(Debug)]
pub struct Matrix {
    pub width: usize,
    /// The cells that differ from their row's default.
    pub rows: Vec<Row>,
    pub defaults: Vec<u32>,
}

/// A table between the passes.
struct Draft {
    rows: IdVec<StateId, Vec<(TerminalId, Move)>>,
    defaults: IdVec<StateId, Move>,
    /// For each nonterminal and each chain: where it leads from each state.
    gotos: Vec<Vec<(StateId, StateId)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    Plain(Action),
    /// A conflict that a GLR parser follows both ways.
    Split,
    /// Replaces the top state by its entry in this row of the gotos.
    Chain(usize),
}

/// A traced parser makes every reduction, so that its trace is the grammar's.
pub fn compact(grammar: &Grammar, table: &Table, settings: &Settings) -> (Compact, Matrices) {
    let states = &table.automaton.states;
    let row = |id| {
        table
            .row(grammar, id)
            .into_iter()
            .map(|(token, action)| (token, Move::Plain(action)))
            .collect_vec()
    };
    let mut draft = Draft {
        rows: states.ids().map(row).collect(),
        defaults: states.ids().map(|id| Move::Plain(table.default_action(id))).collect(),
        gotos: vec![Vec::new(); grammar.nonterminals.len()],
    };
    for (from, state) in states.iter() {
        state.gotos.iter().for_each(|&(on, to)| draft.gotos[on.index()].push((from, to)));
    }
    for conflict in super::splits::open_conflicts(table).filter(|_| settings.glr.is_some()) {
        let row = &mut draft.rows[conflict.state];
        row.retain(|&(token, _)| token != conflict.token);
        row.insert(
            row.partition_point(|&(token, _)| token < conflict.token),
            (conflict.token, Move::Split),
        );
    }
    if !settings.is_traced {
        units::bypass(&mut draft, grammar, table, settings.glr.is_some());
    }
    fuse::number(&draft, grammar, table)
}

impl Draft {
    /// The rule that `state` reduces by without looking at a token.
    fn eager_rule(&self, state: StateId) -> Option<RuleId> {
        match self.defaults[state] {
            Move::Plain(Action::Reduce(rule)) if self.rows[state].is_empty() => Some(rule),
            _ => None,
        }
    }
}

impl Matrix {
    pub fn get(&self, row: usize, column: usize) -> u32 {
        let found = self.rows[row].binary_search_by_key(&(column as u32), |&(column, _)| column);
        found.map_or(self.defaults[row], |at| self.rows[row][at].1)
    }

    pub fn cells(&self) -> usize {
        self.rows.len() * self.width
    }
}

impl Compact {
    /// How many symbols a code pops, and its row of the gotos.
    pub fn shape(&self, grammar: &Grammar, code: usize) -> (usize, usize) {
        match self.reductions.get(code) {
            Some(&Some(rule)) => (grammar.rules[rule].rhs.len(), grammar.rules[rule].lhs.index()),
            Some(None) => (0, 0),
            None => (1, grammar.nonterminals.len() + code - self.reductions.len()),
        }
    }

    pub fn codes(&self) -> usize {
        self.reductions.len() + self.chains
    }
}
