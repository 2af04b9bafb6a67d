//! The parser's states, linked to each other and to their rules.
//!
//! Where a state can begin an expression it has hundreds of transitions, and nearly all lead where
//! that symbol leads from other states too. Those are listed once, as the symbols' *usual* states.

use super::{GrammarPage, Section, figure, lists, not_drawn, rule_link, state_link};
use crate::grouping::grouped;
use crate::report::drawing;
use crate::report::graph::Graph;
use crate::report::states::StateReport;
use anoa_base::math::IdVec;
use anoa_grammar::Symbol;
use anoa_parser::lr::{Action, StateId};
use maud::{Markup, html};
use std::collections::BTreeMap;

type Usual = BTreeMap<Symbol, StateId>;

impl GrammarPage<'_> {
    pub fn states(&mut self) -> Section {
        const STATES_PER_PART: usize = 60;
        let automaton = &self.report.table.automaton;
        let predecessors = automaton.predecessors();
        let usual = self.usual_states(&predecessors);
        let transitions = predecessors.values().map(Vec::len).sum();
        let graph = drawing::is_small(automaton.states.len(), transitions)
            .then(|| Graph::parser(self.report));
        let drawn = graph.and_then(|graph| figure(&graph, |state| Some(format!("#s{state}"))));
        let ids = Vec::from_iter(automaton.states.ids());
        let body = html! {
            (drawn.unwrap_or_else(|| not_drawn("lr")))
            @for part in ids.chunks(STATES_PER_PART) {
                .states.part.tall[ids.len() > STATES_PER_PART] {
                    @for &id in part { "\n" (self.state(id, &predecessors[id], &usual)) }
                }
            }
            @if !usual.is_empty() {
                article.card.part #usual {
                    h3 { "Where each symbol usually leads" }
                    code { @for (&symbol, &to) in &usual {
                        (self.analysis.grammar.name(symbol)) "\u{a0}" (state_link(to)) " "
                    } }
                }
            }
        };
        Section { anchor: "states", title: "States", body }
    }

    /// For each symbol, the state that it leads to most often. Empty if no state needs that.
    fn usual_states(&self, predecessors: &IdVec<StateId, Vec<StateId>>) -> Usual {
        let states = &self.report.table.automaton.states;
        if states.values().all(|state| state.successors().count() <= lists::LONGEST) {
            return Usual::new();
        }
        let mut by_popularity =
            Vec::from_iter(states.ids().filter(|&id| predecessors[id].len() > 1));
        by_popularity.sort_by_key(|&id| predecessors[id].len());
        let entry = |id| Some((states[id].accessing_symbol(&self.analysis.grammar)?, id));
        let mut usual = Usual::new();
        usual.extend(by_popularity.into_iter().filter_map(entry));
        usual
    }

    fn state(&mut self, id: StateId, predecessors: &[StateId], usual: &Usual) -> Markup {
        const MOST_PREDECESSORS: usize = 6;
        let state = StateReport::new(self.report, id);
        let shifts = state.actions.iter().filter_map(|&(token, action)| match action {
            Action::Shift(to) => Some((token.into(), to)),
            _ => None,
        });
        let gotos =
            self.report.table.automaton.states[id].gotos.iter().map(|&(on, to)| (on.into(), to));
        let others =
            state.actions.iter().copied().filter(|(_, it)| !matches!(it, Action::Shift(_)));
        html! {
            article.card.conflict[!state.lost.is_empty()] id={"s"(id)} {
                h3 {
                    "State " (id)
                    @if !predecessors.is_empty() { small {
                        " from"
                        @for &from in predecessors.iter().take(MOST_PREDECESSORS) { " " (state_link(from)) }
                        @if predecessors.len() > MOST_PREDECESSORS { " …" }
                    } }
                }
                @for &(item, lookahead) in &state.items {
                    p {
                        (self.analysis.item(item))
                        @if let Some(set) = lookahead { " " small { "[" (self.lists.tokens(set.iter())) "]" } }
                    }
                }
                dl {
                    (self.transitions("shift", shifts.collect(), usual))
                    @for (action, tokens) in grouped(others) {
                        dt { (self.lists.tokens(tokens)) }
                        dd { @if let Action::Reduce(rule) = action { "reduce by " (rule_link(rule)) } @else { "error" } }
                    }
                    @for (rule, tokens) in state.lost {
                        dt.lost { (self.lists.tokens(tokens)) }
                        dd.lost { "lost: " (rule_link(rule)) }
                    }
                    @if let Some(rule) = state.default { dt { i { "default" } } dd { "reduce by " (rule_link(rule)) } }
                    @if state.is_final { dt { i { "default" } } dd { "accept" } }
                    (self.transitions("go to", gotos.collect(), usual))
                }
                @for ((rule, verdict), tokens) in state.decisions {
                    p.aside {
                        "Precedence chose " (verdict) " between " (rule_link(rule)) " and "
                        code { (self.lists.tokens(tokens)) }
                    }
                }
            }
        }
    }

    fn transitions(&mut self, verb: &str, all: Vec<(Symbol, StateId)>, usual: &Usual) -> Markup {
        let is_usual = |(on, to): &(Symbol, StateId)| usual.get(on) == Some(to);
        let (mut common, mut own): (Vec<_>, Vec<_>) = all.iter().copied().partition(is_usual);
        if common.len() <= lists::LONGEST {
            (common, own) = (Vec::new(), all);
        }
        html! {
            @for (on, to) in own { dt { (self.analysis.grammar.name(on)) } dd { (verb) " " (state_link(to)) } }
            @if !common.is_empty() {
                dt { (self.lists.symbols(common.into_iter().map(|(on, _)| on).collect())) }
                dd { (verb) " " a href="#usual" { "the usual state" } }
            }
        }
    }
}
