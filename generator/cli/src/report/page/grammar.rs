//! The sections about the rules themselves: classes, diagrams, sets and the LL(1) table.

use super::{GrammarPage, Section, figure, long_table};
use crate::analysis::classes::{self, Class};
use crate::analysis::grid::Grid;
use crate::analysis::{clashes, lr};
use crate::report::graph::Graph;
use anoa_base::source::counted;
use anoa_grammar::NonterminalId;
use maud::{Markup, html};

impl GrammarPage<'_> {
    pub fn summary(&mut self, classes: &[Class]) -> Section {
        let (analysis, table) = (self.analysis, &self.report.table);
        let lr_type = lr::title(self.report.loaded.settings().lr_type);
        let figures = [
            (analysis.grammar.rules.len() - analysis.grammar.starts.len(), "rule".into()),
            (analysis.useful().count(), "nonterminal".into()),
            (analysis.terminals().len() - 1, "token".into()),
            (table.automaton.states.len(), format!("{lr_type} state")),
            (table.shift_reduce_conflicts() + table.reduce_reduce_conflicts(), "conflict".into()),
        ];
        let body = html! {
            p.figures { @for (number, noun) in figures { span { (counted(number, &noun)) } } }
            p.classes {
                @for Class { title, obstacle, .. } in classes {
                    @match obstacle {
                        Some(obstacle) => span.no title=(obstacle) { "not " (title) },
                        None => span.yes { (title) },
                    }
                }
            }
            @if let Some(caveat) = classes::caveat(analysis) { p.aside { (caveat) } }
        };
        Section { anchor: "summary", title: "Summary", body }
    }

    pub fn syntax(&self) -> Section {
        let body = html! {
            .diagrams {
                @for (number, definitions) in self.diagrams.rules.iter().enumerate() {
                    @let parameters = definitions[0].parameters.iter().map(|it| it.value.as_str());
                    @let parameters = Vec::from_iter(parameters).join(", ");
                    article.card id={"d"(number)} {
                        h3 { code {
                            (definitions[0].name.value)
                            @if !parameters.is_empty() { "(" (parameters) ")" }
                        } }
                        (self.diagrams.draw(definitions))
                    }
                }
            }
        };
        Section { anchor: "syntax", title: "Syntax", body }
    }

    pub fn rules(&mut self) -> Section {
        let analysis = self.analysis;
        let rows = analysis.grammar.rules.ids().map(|id| {
            let predict = self.lists.tokens(analysis.ll1.predict[id].iter());
            html! { tr id={"r"(id)} { td { (id) } td { (analysis.rule(id)) } td { (predict) } } }
        });
        let body = long_table("rules", &["", "Rule", "Predicted by"], rows.collect());
        Section { anchor: "rules", title: "Rules", body }
    }

    pub fn sets(&mut self) -> Section {
        let analysis = self.analysis;
        let properties = analysis.properties();
        let rows = analysis.nonterminals().map(|id| {
            let held = properties.iter().filter(|(_, members)| members.binary_search(&id).is_ok());
            html! {
                tr {
                    td { (self.nonterminal(id)) @for (property, _) in held { " " small { (property) } } }
                    td { (self.lists.tokens(analysis.sets.first[id].iter())) }
                    td { (self.lists.tokens(analysis.sets.follow[id].iter())) }
                }
            }
        });
        let graphs = [Graph::first(analysis), Graph::follow(analysis)];
        let telling = graphs.iter().filter(|graph| !graph.edges.is_empty());
        let figures = Vec::from_iter(telling.filter_map(|graph| figure(graph, |_| None)));
        let body = html! {
            (long_table("sets", &["", "FIRST", "FOLLOW"], rows.collect()))
            @if !figures.is_empty() {
                p.aside { "A set holds the tokens in its box, and all of each set that points to it." }
            }
            .diagrams { @for figure in figures { (figure) } }
        };
        Section { anchor: "sets", title: "Sets", body }
    }

    pub fn ll1(&mut self) -> Section {
        let analysis = self.analysis;
        let body = html! {
            (self.ll1_table(&Grid::ll1(analysis)))
            @for clash in clashes::find(analysis) {
                article.card.part.clash {
                    h3 { (clash.title(analysis)) }
                    table {
                        @for [label, derivation] in clash.evidence(analysis) {
                            tr { th { (label) } td { (derivation) } }
                        }
                    }
                }
            }
        };
        Section { anchor: "ll1", title: "LL(1) table", body }
    }

    fn ll1_table(&mut self, grid: &Grid) -> Markup {
        const MOST_COLUMNS: usize = 40;
        if grid.columns.len() > MOST_COLUMNS {
            let cells =
                grid.rows.iter().flat_map(|row| row.grouped().into_iter().map(move |it| (row, it)));
            let rows = cells.map(|(row, (cell, columns))| {
                html! {
                    tr {
                        td { (row.label) }
                        td.crowded[cell.is_crowded] { (cell.text) }
                        td { (self.lists.symbols(columns)) }
                    }
                }
            });
            return long_table("cells", &["", "Rule", "On"], rows.collect());
        }
        html! {
            .card.scroll { table.grid {
                tr { th {} @for &column in &grid.columns { th { (self.analysis.grammar.name(column)) } } }
                @for row in &grid.rows {
                    tr {
                        th { (row.label) }
                        @for cell in grid.columns.iter().map(|column| row.cells.get(column)) {
                            @match cell {
                                Some(cell) => td.crowded[cell.is_crowded] {
                                    @for (index, rule) in cell.text.split('/').enumerate() {
                                        @if index > 0 { "/" }
                                        a href={"#r"(rule)} { (rule) }
                                    }
                                },
                                None => td {},
                            }
                        }
                    }
                }
            } }
        }
    }

    /// Its name, linked to its diagram if it has one.
    fn nonterminal(&self, id: NonterminalId) -> Markup {
        let name = self.analysis.grammar.name(id);
        html! { a href=[self.diagrams.link(&name)] { (name) } }
    }
}
