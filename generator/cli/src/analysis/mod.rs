//! What can be said of a grammar: its sets, its tables and its classes.
//!
//! The findings are plain data. [`text`] and [`json`] show them for `anoa analyze`, and the report
//! shows them on its page.

pub mod clashes;
pub mod classes;
pub mod derivation;
pub mod grid;
pub mod json;
pub mod ll1;
pub mod lr;
pub mod text;

use crate::notation::{Loaded, Notation};
use anoa_base::math::{Id, IdVec};
use anoa_codegen::pipeline::Run;
use anoa_grammar::sets::{self, Sets};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, useless};
use anoa_link::LoadedScanner;
use anoa_parser::lr::Item;
use ll1::Ll1Table;

pub struct Analysis {
    pub notation: Notation,
    /// Without its useless rules, so rules have the numbers that they have in a parser.
    pub grammar: Grammar,
    /// FIRST(A) holds what begins a sentence of `A`, whether or not `A` is reachable. FOLLOW(A)
    /// holds what follows `A` in the derivation of a whole sentence.
    pub sets: Sets,
    pub ll1: Ll1Table,
    pub reachable: IdVec<NonterminalId, bool>,
    pub productive: IdVec<NonterminalId, bool>,
}

impl Analysis {
    /// `None` if the grammar has no sentence.
    pub fn new(loaded: &Loaded, scanner: Option<&LoadedScanner>, run: &mut Run) -> Option<Self> {
        let mut grammar = loaded.reduce(scanner, run)?;
        // `%token EOF 0` renames it.
        grammar.terminals[TerminalId::END].name = Name::Word("$end".into());
        let productive = sets::productive(&loaded.grammar);
        let follow = Sets::new(&grammar).follow;
        let sets = Sets { follow, ..Sets::new(&productive_part(&loaded.grammar, &productive)) };
        Some(Self {
            notation: loaded.notation,
            ll1: Ll1Table::new(&grammar, &sets),
            reachable: useless::reachable(&loaded.grammar, |_| true),
            grammar,
            sets,
            productive,
        })
    }

    /// All but `$accept`.
    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        self.grammar.nonterminals.ids().skip(1)
    }

    /// The nonterminals that take part in some sentence.
    pub fn useful(&self) -> impl Iterator<Item = NonterminalId> {
        self.nonterminals().filter(|&id| !self.is_useless(id))
    }

    pub fn is_useless(&self, nonterminal: NonterminalId) -> bool {
        self.grammar.nonterminals[nonterminal].rules.is_empty()
    }

    /// The terminals that some rule has, the end of input last.
    pub fn terminals(&self) -> Vec<TerminalId> {
        let mut used = self.grammar.terminal_set();
        let symbols = self.grammar.rules.values().flat_map(|rule| &rule.rhs);
        used.extend(symbols.filter_map(|symbol| symbol.terminal()));
        end_last(used.iter())
    }

    /// Each property that a nonterminal can have, with those that have it.
    pub fn properties(&self) -> [(&'static str, Vec<NonterminalId>); 4] {
        let those = |has: &dyn Fn(NonterminalId) -> bool| {
            self.nonterminals().filter(|&id| has(id)).collect()
        };
        [
            ("nullable", those(&|id| self.sets.nullable[id])),
            ("unreachable", those(&|id| !self.reachable[id])),
            ("unproductive", those(&|id| !self.productive[id])),
            ("useless", those(&|id| self.is_useless(id))),
        ]
    }

    pub fn rule(&self, rule: RuleId) -> String {
        self.notation.show_rule(&self.grammar, rule, None)
    }

    pub fn item(&self, item: Item) -> String {
        self.notation.show_rule(&self.grammar, item.rule, Some(item.dot as usize))
    }

    /// The names, with blanks between them.
    pub fn list(&self, symbols: impl IntoIterator<Item = impl Into<Symbol>>) -> String {
        Vec::from_iter(symbols.into_iter().map(|symbol| self.grammar.name(symbol))).join(" ")
    }

    /// Like [`Self::list`], with the end of input last, as on a blackboard.
    pub fn tokens(&self, tokens: impl IntoIterator<Item = TerminalId>) -> String {
        self.list(end_last(tokens))
    }

    /// Like [`Self::tokens`], but cut short to fit a heading.
    pub fn some_tokens(&self, tokens: impl IntoIterator<Item = TerminalId>) -> String {
        const MOST: usize = 12;
        let tokens = end_last(tokens);
        let shown = self.list(tokens.iter().copied().take(MOST));
        if tokens.len() > MOST {
            format!("{shown} and {} more", tokens.len() - MOST)
        } else {
            shown
        }
    }
}

pub fn end_last(tokens: impl IntoIterator<Item = TerminalId>) -> Vec<TerminalId> {
    let mut tokens = Vec::from_iter(tokens);
    tokens.sort_by_key(|&token| token == TerminalId::END);
    tokens
}

fn productive_part(grammar: &Grammar, productive: &IdVec<NonterminalId, bool>) -> Grammar {
    let mut part = grammar.clone();
    part.nonterminals.as_mut_slice().iter_mut().for_each(|symbol| symbol.rules.clear());
    for rule in std::mem::take(&mut part.rules).into_values() {
        if rule.rhs.iter().filter_map(|symbol| symbol.nonterminal()).all(|id| productive[id]) {
            part.add_rule(rule);
        }
    }
    part
}

/// For each nonterminal, those that can stand first in one of its rules.
pub fn begins_with(grammar: &Grammar, nullable: &IdVec<NonterminalId, bool>) -> Vec<Vec<usize>> {
    let mut edges = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in grammar.rules.values() {
        let inner = sets::leading(&rule.rhs, nullable).iter().filter_map(|s| s.nonterminal());
        edges[rule.lhs.index()].extend(inner.map(Id::index));
    }
    edges
}
