//! The tokens that are a nonterminal all by themselves, as `NAME` and `"nil"` are an expression.

use crate::lr::Item;
use anoa_base::math::{CollectVec, Id, IdVec, digraph};
use anoa_grammar::sets::{self, Sets};
use anoa_grammar::{Grammar, NonterminalId, Symbol, TerminalId, TerminalSet};

pub struct Singles<'a> {
    grammar: &'a Grammar,
    of: Vec<TerminalSet>,
    plain: TerminalSet,
    /// The tokens that can stand where a plain one can, as a keyword that may also be a name.
    pub stand_ins: TerminalSet,
}

/// For each nonterminal, the tokens among some `symbols` of its rules, and those of the nonterminals among them.
fn collect<'a>(
    grammar: &'a Grammar,
    symbols: &dyn Fn(NonterminalId, &'a [Symbol]) -> &'a [Symbol],
) -> Vec<TerminalSet> {
    let count = grammar.nonterminals.len();
    let (mut sets, mut edges) = (vec![grammar.terminal_set(); count], vec![Vec::new(); count]);
    for rule in grammar.rules.values() {
        for &symbol in symbols(rule.lhs, &rule.rhs) {
            match symbol {
                Symbol::Terminal(token) => _ = sets[rule.lhs.index()].insert(token),
                Symbol::Nonterminal(id) => edges[rule.lhs.index()].push(id.index()),
            }
        }
    }
    digraph::propagate(&edges, &mut sets);
    sets
}

impl<'a> Singles<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let of = collect(grammar, &|_, rhs| if rhs.len() == 1 { rhs } else { &[] });
        let (mut plain, mut stand_ins) = (grammar.terminal_set(), grammar.terminal_set());
        plain.extend(
            grammar
                .terminals
                .ids()
                .filter(|&id| id > TerminalId::ERROR && grammar.terminals[id].is_plain()),
        );
        of.iter()
            .filter(|set| !set.intersection(&plain).is_empty())
            .for_each(|set| _ = stand_ins.union_with(set));
        stand_ins.remove_all(&plain);
        Self { grammar, of, plain, stand_ins }
    }

    /// The runtime's `whole_tokens`.
    pub fn with_labels(&self) -> Vec<[u32; 2]> {
        let labelled =
            self.grammar.nonterminals.iter().filter_map(|(id, it)| Some((id, it.label?)));
        labelled
            .flat_map(|(id, label)| self.of[id.index()].iter().map(move |token| [label.0, token.0]))
            .collect_vec()
    }

    /// `None` unless so many keywords can be names that no message should list them.
    pub fn names(&self) -> Option<Names> {
        const MANY: usize = 32;
        let grammar = self.grammar;
        let is_name = |id: NonterminalId| {
            let has_only_units = grammar.nonterminals[id]
                .rules
                .iter()
                .all(|&rule| grammar.rules[rule].rhs.len() == 1);
            has_only_units
                && self.of[id.index()].difference(&self.plain).len() >= MANY
                && !self.of[id.index()].intersection(&self.plain).is_empty()
        };
        let is_name: IdVec<NonterminalId, bool> = grammar.nonterminals.ids().map(is_name).collect();
        is_name.values().any(|&it| it).then_some(())?;
        let sets = Sets::new(grammar);
        let keywords = |id: NonterminalId| self.of[id.index()].difference(&self.plain);
        let mut direct = collect(grammar, &|lhs, rhs| match rhs {
            // What is more than one token there counts in its own right.
            [Symbol::Terminal(_)] if is_name[lhs] => &[],
            &[Symbol::Nonterminal(id)]
                if is_name[lhs] && sets.first[id].difference(&keywords(id)).is_empty() =>
            {
                &[]
            }
            _ => sets::leading(rhs, &sets.nullable),
        });
        direct.iter_mut().for_each(|set| _ = set.union_with(&self.plain));
        Some(Names { sets, direct, plain: self.plain.clone() })
    }
}

pub struct Names {
    sets: Sets,
    /// For each nonterminal, the tokens that can start it otherwise than as a name.
    direct: Vec<TerminalSet>,
    plain: TerminalSet,
}

impl Names {
    /// The keywords that can come next in `items` only as names.
    pub fn hidden(&self, grammar: &Grammar, items: &[Item]) -> Vec<u32> {
        let (mut first, mut direct) = (grammar.terminal_set(), self.plain.clone());
        for item in items {
            let rest = &grammar.rules[item.rule].rhs[item.dot as usize..];
            self.sets.add_first(rest, &mut first);
            for &symbol in sets::leading(rest, &self.sets.nullable) {
                match symbol {
                    Symbol::Terminal(token) => _ = direct.insert(token),
                    Symbol::Nonterminal(id) => _ = direct.union_with(&self.direct[id.index()]),
                }
            }
        }
        first.difference(&direct).iter().map(|token| token.0).collect_vec()
    }
}
