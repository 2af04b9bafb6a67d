//! The smallest trees of a grammar, measured in nodes.
//!
//! [`sets::cheapest`] gives the smallest tree below each symbol, and Dijkstra's algorithm the smallest
//! one around it. Sizes saturate. No input holds the `error` token,
//! so a rule that needs it has no tree.

use anoa_base::math::IdVec;
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, sets};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Sizes {
    pub symbols: IdVec<NonterminalId, Option<u64>>,
    pub rules: IdVec<RuleId, Option<u64>>,
    /// Where each symbol stands in the smallest tree of the start symbol that has it.
    pub contexts: IdVec<NonterminalId, Option<Context>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Context {
    /// The nodes outside the symbol's subtree.
    pub size: u64,
    /// The rule above and the symbol's index in it; the start symbol has none.
    pub parent: Option<(RuleId, usize)>,
}

impl Sizes {
    pub fn new(grammar: &Grammar, start: NonterminalId) -> Self {
        let mut sizes = Self {
            symbols: IdVec::filled(None, grammar.nonterminals.len()),
            rules: IdVec::filled(None, grammar.rules.len()),
            contexts: IdVec::filled(None, grammar.nonterminals.len()),
        };
        sizes.find_subtrees(grammar);
        sizes.find_contexts(grammar, start);
        sizes
    }

    fn of(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(terminal) => (terminal != TerminalId::ERROR).then_some(1),
            Symbol::Nonterminal(nonterminal) => self.symbols[nonterminal],
        }
    }

    fn find_subtrees(&mut self, grammar: &Grammar) {
        let smallest = sets::cheapest(grammar, 1, |id| self.of(id.into()));
        self.symbols = smallest.values().map(|found| found.map(|(size, _)| size)).collect();
        let add = |sum: u64, &symbol: &Symbol| Some(sum.saturating_add(self.of(symbol)?));
        self.rules = grammar.rules.values().map(|rule| rule.rhs.iter().try_fold(1, add)).collect();
    }

    fn find_contexts(&mut self, grammar: &Grammar, start: NonterminalId) {
        let mut queue = BinaryHeap::from([Reverse((Context { size: 0, parent: None }, start))]);
        while let Some(Reverse((context, lhs))) = queue.pop() {
            if self.contexts[lhs].is_some() {
                continue;
            }
            self.contexts[lhs] = Some(context);
            for &rule in &grammar.nonterminals[lhs].rules {
                let Some(whole) = self.rules[rule].filter(|&size| size < u64::MAX) else {
                    continue;
                };
                for (at, &symbol) in grammar.rules[rule].rhs.iter().enumerate() {
                    let Some((inner, own)) = symbol.nonterminal().zip(self.of(symbol)) else {
                        continue;
                    };
                    let size = context.size.saturating_add(whole - own);
                    queue.push(Reverse((Context { size, parent: Some((rule, at)) }, inner)));
                }
            }
        }
    }
}
