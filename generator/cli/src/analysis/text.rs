//! The findings as aligned text.

use super::Analysis;
use super::clashes::{self, Clash};
use super::classes::{self, Class};
use super::derivation::{Membership, show_form};
use super::grid::Grid;
use super::lr::{self, ItemSets};
use crate::text_table::TextTable;
use anoa_base::source::counted;
use std::io::{Result, Write};

/// The classes come last, where a terminal still shows them after a long grammar.
pub fn overview(out: &mut impl Write, analysis: &Analysis, classes: &[Class]) -> Result<()> {
    let mut rules = TextTable::with_header(["", "rule", "predicted by"]).align_right(0).indented(2);
    for id in analysis.grammar.rules.ids().skip(analysis.grammar.starts.len()) {
        let predict = analysis.tokens(analysis.ll1.predict[id].iter());
        rules.row([id.to_string(), analysis.rule(id), predict]);
    }
    writeln!(out, "Rules\n\n{rules}")?;

    let mut properties = TextTable::default().indented(2);
    for (property, members) in analysis.properties() {
        let members = if members.is_empty() { "(none)".into() } else { analysis.list(members) };
        properties.row([property, &members]);
    }
    writeln!(out, "Nonterminals\n\n{properties}")?;

    let mut sets = TextTable::with_header(["", "FIRST", "FOLLOW"]).indented(2);
    for id in analysis.nonterminals() {
        let [first, follow] = [&analysis.sets.first, &analysis.sets.follow]
            .map(|set| analysis.tokens(set[id].iter()));
        sets.row([analysis.grammar.name(id), first, follow]);
    }
    writeln!(out, "Sets\n\n{sets}")?;

    writeln!(out, "LL(1) table\n\n{}", grid(analysis, &Grid::ll1(analysis), "rule"))?;
    explain_clashes(out, analysis, &clashes::find(analysis))?;

    let mut verdicts = TextTable::default().indented(2);
    for Class { title, obstacle, .. } in classes {
        let verdict = if obstacle.is_some() { "no" } else { "yes" };
        verdicts.row([title, verdict, obstacle.as_deref().unwrap_or_default()]);
    }
    write!(out, "Classes\n\n{verdicts}")?;
    classes::caveat(analysis).map_or(Ok(()), |caveat| writeln!(out, "\n  {caveat}"))
}

fn explain_clashes(out: &mut impl Write, analysis: &Analysis, clashes: &[Clash]) -> Result<()> {
    if !clashes.is_empty() {
        writeln!(out, "LL(1) clashes\n")?;
    }
    let mut advised = Vec::new();
    for clash in clashes {
        let mut evidence = TextTable::default().indented(4);
        clash.evidence(analysis).into_iter().for_each(|row| evidence.row(row));
        write!(out, "  {}\n{evidence}", clash.title(analysis))?;
        if !advised.contains(&clash.cause) {
            advised.push(clash.cause);
            writeln!(out, "    {}", clash.cause.advice())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn item_sets(out: &mut impl Write, analysis: &Analysis, sets: &ItemSets) -> Result<()> {
    writeln!(out, "Rules\n\n{}", numbered_rules(analysis))?;
    let (title, extent) =
        (lr::title(sets.lr_type), if sets.has_closures { "" } else { " (kernels)" });
    writeln!(out, "{title} item sets{extent}\n")?;
    for (id, items) in sets.items.iter() {
        let mut lines = TextTable::default().indented(4);
        for (item, lookahead) in items {
            let lookahead = lookahead.as_ref().filter(|set| !set.is_empty());
            lines.row([
                analysis.item(*item),
                lookahead
                    .map_or_else(String::new, |set| format!("[{}]", analysis.tokens(set.iter()))),
            ]);
        }
        writeln!(out, "  State {id}\n{lines}")?;
    }
    let table = grid(analysis, &Grid::lr(analysis, &sets.table), "entry");
    writeln!(out, "{title} ACTION and GOTO\n\n{table}")?;
    let conflicts = classes::conflicts(&sets.table).unwrap_or_else(|| "no conflicts".into());
    writeln!(out, "  {}, {conflicts}", counted(sets.items.len(), "state"))
}

pub fn numbered_rules(analysis: &Analysis) -> TextTable {
    let mut rules = TextTable::default().align_right(0).indented(2);
    analysis.grammar.rules.ids().for_each(|id| rules.row([id.to_string(), analysis.rule(id)]));
    rules
}

pub fn membership(out: &mut impl Write, analysis: &Analysis, answer: &Membership) -> Result<()> {
    let (name, token) = (analysis.list([answer.nonterminal]), analysis.list([answer.token]));
    for (set, derivation) in [("FIRST", &answer.first), ("FOLLOW", &answer.follow)] {
        let Some(derivation) = derivation else {
            writeln!(out, "{token} is not in {set}({name})")?;
            continue;
        };
        let mut steps = TextTable::default().indented(2);
        steps.row([format!("  {}", show_form(&derivation.start, analysis))]);
        for step in &derivation.steps {
            let rule = step.rule.map(|rule| format!("by {}", analysis.rule(rule)));
            steps.row([step.show(analysis)].into_iter().chain(rule));
        }
        write!(out, "{token} is in {set}({name}):\n{steps}")?;
    }
    Ok(())
}

/// `entry` heads the column of the cells, where the table has to be a list.
fn grid(analysis: &Analysis, grid: &Grid, entry: &str) -> TextTable {
    const MOST_COLUMNS: usize = 32;
    if grid.columns.len() > MOST_COLUMNS {
        let mut list = TextTable::with_header(["", entry, "on"]).indented(2);
        for row in &grid.rows {
            for (cell, columns) in row.grouped() {
                list.row([&row.label, &cell.text, &analysis.list(columns)]);
            }
        }
        return list;
    }
    let names = grid.columns.iter().map(|&column| analysis.grammar.name(column));
    let mut table = TextTable::with_header([String::new()].into_iter().chain(names)).indented(2);
    for row in &grid.rows {
        let cell = |column| row.cells.get(column).map_or("", |cell| &cell.text);
        table.row([row.label.as_str()].into_iter().chain(grid.columns.iter().map(cell)));
    }
    table
}
