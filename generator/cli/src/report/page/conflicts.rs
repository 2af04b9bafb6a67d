//! Each group of conflicts, with its two derivation trees side by side.

use super::{GrammarPage, Section, state_link};
use crate::report::states::ConflictReport;
use anoa_grammar::Grammar;
use anoa_parser::conflicts::{Derivation, Group};
use maud::{Markup, html};

impl GrammarPage<'_> {
    pub fn conflicts(&self, groups: &[Group]) -> Option<Section> {
        let body = html! { @for group in groups { (self.conflict(group)) } };
        (!groups.is_empty()).then_some(Section { anchor: "conflicts", title: "Conflicts", body })
    }

    fn conflict(&self, group: &Group) -> Markup {
        let grammar = &self.analysis.grammar;
        let ConflictReport { title, states, summary, readings } =
            ConflictReport::new(self.report, group);
        html! {
            article.card.part.conflict {
                h3 { (title) }
                p {
                    (summary) @if states.len() == 1 { " State" } @else { " States" }
                    @for &state in &states { " " (state_link(state)) } "."
                }
                .readings {
                    @for reading in readings {
                        figure {
                            figcaption { (reading.caption) }
                            code { (reading.text) }
                            @if let Some(derivation) = reading.tree {
                                .scroll { ul.tree { (tree(grammar, derivation)) } }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn tree(grammar: &Grammar, derivation: &Derivation) -> Markup {
    /// Of a longer chain of rules with one symbol, only the ends show.
    const LONGEST_CHAIN: usize = 3;
    let Some(symbol) = derivation.symbol(grammar) else { return html! { li.dot { b { "•" } } } };
    let name = grammar.name(symbol);
    let Derivation::Rule(_, children) = derivation else {
        return html! { li { b.token[symbol.terminal().is_some()] { (name) } } };
    };
    let chain = Vec::from_iter(std::iter::successors(Some(derivation), |link| match link {
        Derivation::Rule(_, children) if children.len() == 1 => Some(&children[0]),
        _ => None,
    }));
    html! {
        li { b { (name) } ul {
            @if chain.len() > LONGEST_CHAIN {
                li { i { "⋮" } ul { (tree(grammar, chain[chain.len() - 1])) } }
            } @else {
                @if children.is_empty() { li { i { "ε" } } }
                @for child in children { (tree(grammar, child)) }
            }
        } }
    }
}
