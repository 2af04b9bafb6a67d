//! The LL(1) table and ACTION/GOTO in one shape, for whatever shows them.

use super::{Analysis, lr};
use crate::grouping::grouped;
use anoa_grammar::Symbol;
use anoa_parser::lr::Table;
use std::collections::BTreeMap;

pub struct Grid {
    pub columns: Vec<Symbol>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub label: String,
    /// Only those that hold something.
    pub cells: BTreeMap<Symbol, Cell>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cell {
    /// Its entries, with `/` between them.
    pub text: String,
    pub is_crowded: bool,
}

impl Grid {
    pub fn ll1(analysis: &Analysis) -> Self {
        let rows = analysis.useful().map(|id| {
            let cells = analysis.ll1.rows[id].iter();
            let cells = cells.map(|(&token, rules)| (token.into(), Cell::of(rules))).collect();
            Row { label: analysis.grammar.name(id), cells }
        });
        let columns = analysis.terminals().into_iter().map(Symbol::from).collect();
        Self { columns, rows: rows.collect() }
    }

    pub fn lr(analysis: &Analysis, table: &Table) -> Self {
        let rows = table.automaton.states.iter().map(|(id, state)| {
            let actions = lr::moves(&analysis.grammar, table, id).into_iter();
            let actions = actions.map(|(token, moves)| (token.into(), Cell::of(&moves)));
            let gotos = state.gotos.iter().map(|&(on, to)| (on.into(), Cell::of(&[to])));
            Row { label: id.to_string(), cells: actions.chain(gotos).collect() }
        });
        let terminals = analysis.terminals().into_iter().map(Symbol::from);
        let columns = terminals.chain(analysis.useful().map(Symbol::from)).collect();
        Self { columns, rows: rows.collect() }
    }
}

impl Row {
    /// Each distinct cell with the columns that hold it: the form for a table too wide for a grid.
    pub fn grouped(&self) -> Vec<(&Cell, Vec<Symbol>)> {
        grouped(self.cells.iter().map(|(&column, cell)| (column, cell)))
    }
}

impl Cell {
    fn of(entries: &[impl ToString]) -> Self {
        let text = Vec::from_iter(entries.iter().map(ToString::to_string)).join("/");
        Self { text, is_crowded: entries.len() > 1 }
    }
}
