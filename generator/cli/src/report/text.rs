//! The report as text: the counterpart of Bison's `.output` file, and the scanner's DFA.

use super::states::{ConflictReport, Reading, StateReport};
use super::{GrammarReport, Report, ScannerReport};
use crate::analysis::text::numbered_rules;
use crate::analysis::{Analysis, classes, lr};
use crate::text_table::TextTable;
use anoa_base::limits::Limits;
use anoa_base::source::counted;
use anoa_grammar::{RuleId, Symbol};
use anoa_parser::conflicts::Group;
use anoa_parser::lr::{Action, StateId};
use std::collections::BTreeMap;

pub fn write(report: &Report, limits: &Limits) -> String {
    let grammar = report.grammar.iter().flat_map(|grammar| grammar_blocks(grammar, limits));
    let blocks = grammar.chain(report.scanner.iter().flat_map(scanner_blocks));
    Vec::from_iter(blocks.filter(|block| !block.is_empty())).join("\n")
}

fn grammar_blocks(report: &GrammarReport, limits: &Limits) -> Vec<String> {
    let GrammarReport { loaded, analysis, table } = report;
    let mut blocks = vec![format!(
        "{} parser: {}, {}\n",
        lr::title(loaded.settings().lr_type),
        counted(table.automaton.states.len(), "state"),
        classes::conflicts(table).unwrap_or_else(|| "no conflicts".into()),
    )];
    blocks.extend(report.conflicts(limits).iter().map(|group| conflict(report, group)));
    let useless = analysis.nonterminals().filter(|&id| analysis.is_useless(id));
    let useless = analysis.list(useless);
    blocks.extend((!useless.is_empty()).then(|| format!("Useless nonterminals\n\n  {useless}\n")));
    blocks.push(format!("Rules\n\n{}", numbered_rules(analysis)));
    blocks.push(format!("Symbols\n\n{}", symbols(analysis)));
    table.automaton.states.ids().for_each(|id| blocks.extend(state(report, id)));
    blocks
}

fn conflict(report: &GrammarReport, group: &Group) -> String {
    let ConflictReport { title, states, summary, readings } = ConflictReport::new(report, group);
    let mut lines = TextTable::default().indented(2);
    lines.row(["in states".into(), numbers(states)]);
    for Reading { caption, text, tree } in readings {
        lines.row([caption, text]);
        if let Some(tree) = tree {
            lines.row([String::new(), tree.bracketed(&report.analysis.grammar)]);
        }
    }
    format!("{title}\n  {summary}\n{lines}")
}

fn symbols(analysis: &Analysis) -> TextTable {
    let mut uses = BTreeMap::<Symbol, Vec<RuleId>>::new();
    for (id, rule) in analysis.grammar.rules.iter() {
        uses.entry(rule.lhs.into()).or_default();
        rule.rhs.iter().for_each(|&symbol| uses.entry(symbol).or_default().push(id));
    }
    let mut table = TextTable::with_header(["", "used in", "defined by"]).indented(2);
    for (symbol, mut rules) in uses {
        rules.dedup();
        let own = symbol.nonterminal().map(|id| &analysis.grammar.nonterminals[id].rules);
        table.row([
            analysis.grammar.name(symbol),
            numbers(rules),
            numbers(own.into_iter().flatten()),
        ]);
    }
    table
}

fn state(report: &GrammarReport, id: StateId) -> [String; 4] {
    let (analysis, state) = (&report.analysis, StateReport::new(report, id));
    let mut items = TextTable::default().align_right(0).indented(2);
    for &(item, lookahead) in &state.items {
        let lookahead = lookahead.map(|set| format!("  [{}]", analysis.tokens(set.iter())));
        items.row([item.rule.to_string(), analysis.item(item) + &lookahead.unwrap_or_default()]);
    }

    let reduce = |rule: RuleId| {
        format!(
            "reduce by rule {rule} ({})",
            analysis.grammar.name(analysis.grammar.rules[rule].lhs)
        )
    };
    let taken = state.actions.iter().map(|&(token, action)| match action {
        Action::Shift(to) => (token, format!("shift to state {to}")),
        Action::Reduce(rule) => (token, reduce(rule)),
        Action::Error => (token, "error (nonassociative)".into()),
    });
    let lost = state.lost.iter().flat_map(|(rule, tokens)| {
        tokens.iter().map(move |&token| (token, format!("[{}]", reduce(*rule))))
    });
    let mut by_token = Vec::from_iter(taken.chain(lost));
    by_token.sort_by_key(|&(token, _)| token);
    let mut actions = TextTable::default().indented(2);
    for (token, action) in by_token {
        actions.row([analysis.grammar.name(token), action]);
    }
    if let Some(default) = state.default.map(reduce).or(state.is_final.then(|| "accept".into())) {
        actions.row(["$default".into(), default]);
    }
    for &(nonterminal, to) in &report.table.automaton.states[id].gotos {
        actions.row([analysis.grammar.name(nonterminal), format!("go to state {to}")]);
    }

    let decisions = state.decisions.into_iter().map(|((rule, verdict), tokens)| {
        format!(
            "  Precedence chose {verdict} between rule {rule} and {}\n",
            analysis.tokens(tokens)
        )
    });
    [format!("State {id}\n"), items.to_string(), actions.to_string(), decisions.collect()]
}

fn scanner_blocks(scanner: &ScannerReport) -> Vec<String> {
    let header = ["", "line", "conditions", "pattern"];
    let mut rules = TextTable::with_header(header).align_right(0).align_right(1).indented(2);
    for rule in &scanner.rules {
        rules.row([
            &rule.number.to_string(),
            &rule.line.to_string(),
            &rule.conditions,
            &rule.pattern,
        ]);
    }
    let mut entries = TextTable::default().indented(2);
    for (name, roots) in &scanner.dfa.entries {
        let start = roots.first().map(|root| format!("starts in state {root}"));
        entries.row([name, start.as_deref().unwrap_or("matches nothing")]);
    }
    let mut blocks = vec![
        format!("Scanner rules\n\n{rules}"),
        format!("Minimal DFA: {}\n\n{entries}", counted(scanner.dfa.states.len(), "state")),
    ];
    blocks.extend(scanner.dfa.states.iter().enumerate().map(|(id, state)| {
        let mut edges = TextTable::default().indented(2);
        state.edges.iter().for_each(|(label, to)| edges.row([label, &format!("go to state {to}")]));
        let verb = if state.accepts.is_empty() { "" } else { " matches " };
        format!("DFA state {id}{verb}{}\n{edges}", state.accepted())
    }));
    blocks
}

fn numbers(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(numbers.into_iter().map(|number| number.to_string())).join(" ")
}
