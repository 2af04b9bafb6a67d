//! Which classes a grammar is in. A class is a property of the rules alone: precedence is ignored.
//!
//! LR(1) is decided without the canonical automaton, which can have millions of states. Merging
//! states with one kernel never adds a shift/reduce conflict, so one in the LALR table is one of
//! LR(1) too. That leaves grammars with only reduce/reduce conflicts, and IELR removes exactly those
//! that merging made.

use super::Analysis;
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, counted};
use anoa_grammar::{LrType, Settings};
use anoa_parser::lr::{self, State, Table};

pub struct Class {
    /// As JSON has it: `lalr1`.
    pub key: &'static str,
    pub title: &'static str,
    /// What keeps the grammar out of the class, if anything does.
    pub obstacle: Option<String>,
}

pub fn classify(analysis: &Analysis, limits: &Limits) -> Result<[Class; 5], Diagnostic> {
    let mut grammar = analysis.grammar.clone();
    grammar.terminals.as_mut_slice().iter_mut().for_each(|terminal| terminal.precedence = None);
    let table = |lr_type| {
        Ok(Table::new(&grammar, lr::build(&grammar, lr_type, limits)?, &Settings::default()))
    };

    let crowded = analysis.ll1.crowded_cells().count();
    let ll1 =
        (crowded > 0).then(|| format!("{} with more than one rule", counted(crowded, "cell")));
    let lalr = table(LrType::Lalr)?;
    let needs_lookahead =
        |state: &&State| state.reductions.len() > usize::from(state.shifts.is_empty());
    let inadequate = lalr.automaton.states.values().filter(needs_lookahead).count();
    let lr0 = (inadequate > 0).then(|| format!("conflicts in {}", counted(inadequate, "state")));
    let lr1 = if lalr.conflicts.is_empty() {
        None
    } else if lalr.shift_reduce_conflicts() > 0 {
        Some("the shift/reduce conflicts of LALR(1) remain".into())
    } else {
        conflicts(&table(LrType::Ielr)?).map(|_| "reduce/reduce conflicts remain".into())
    };
    let classes = [
        ("ll1", "LL(1)", ll1),
        ("lr0", "LR(0)", lr0),
        ("slr1", "SLR(1)", conflicts(&table(LrType::Slr)?)),
        ("lalr1", "LALR(1)", conflicts(&lalr)),
        ("lr1", "LR(1)", lr1),
    ];
    Ok(classes.map(|(key, title, obstacle)| Class { key, title, obstacle }))
}

/// `2 shift/reduce conflicts, 1 reduce/reduce conflict`, if there are any.
pub fn conflicts(table: &Table) -> Option<String> {
    let kinds = [
        (table.shift_reduce_conflicts(), "shift/reduce conflict"),
        (table.reduce_reduce_conflicts(), "reduce/reduce conflict"),
    ];
    let present = kinds.into_iter().filter(|&(number, _)| number > 0);
    let counts = Vec::from_iter(present.map(|(number, kind)| counted(number, kind)));
    (!counts.is_empty()).then(|| counts.join(", "))
}

/// What to say beside the classes of a grammar whose parser may have fewer conflicts than they do.
pub fn caveat(analysis: &Analysis) -> Option<&'static str> {
    let has_precedence = analysis.grammar.terminals.values().any(|t| t.precedence.is_some());
    has_precedence.then_some("The classes are those of the rules alone, without precedence.")
}
