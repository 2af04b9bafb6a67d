//! Lists of symbols. The same few hundred keywords recur all over a real grammar, so a long list is
//! written once, at the end of the page.

use super::Section;
use crate::analysis::{Analysis, end_last};
use anoa_base::math::Interner;
use anoa_grammar::{Symbol, TerminalId};
use maud::{Markup, html};

/// The longest list that stands in place.
pub const LONGEST: usize = 24;

pub struct Lists<'a> {
    analysis: &'a Analysis,
    long: Interner<Vec<Symbol>>,
}

impl<'a> Lists<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { analysis, long: Interner::default() }
    }

    pub fn tokens(&mut self, tokens: impl IntoIterator<Item = TerminalId>) -> Markup {
        self.symbols(end_last(tokens).into_iter().map(Symbol::from).collect())
    }

    pub fn symbols(&mut self, symbols: Vec<Symbol>) -> Markup {
        const SHOWN: usize = 3;
        if symbols.len() <= LONGEST {
            return html! { (self.analysis.list(symbols)) };
        }
        let (start, more) = (self.analysis.list(symbols[..SHOWN].to_vec()), symbols.len() - SHOWN);
        html! { (start) " " a href={"#l"(self.long.intern(symbols))} { "and " (more) " more" } }
    }

    pub fn into_section(self) -> Option<Section> {
        let body = html! {
            @for (number, symbols) in self.long.values.iter().enumerate() {
                article.card.part id={"l"(number)} {
                    h3 { (symbols.len()) " symbols" }
                    code { (self.analysis.list(symbols.iter().copied())) }
                }
            }
        };
        let section = Section { anchor: "lists", title: "Long lists", body };
        (!self.long.values.is_empty()).then_some(section)
    }
}
