//! Predict sets and the LL(1) table.
//!
//! The predict set of `A → α` is FIRST(α), and FOLLOW(A) too if `α` is nullable. The table's cell
//! for `A` and a token holds the rules of `A` that the token predicts. The grammar is LL(1) if no
//! cell holds two. Several start symbols are separate entries, so `$accept` has no row.

use anoa_base::math::IdVec;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, NonterminalId, RuleId, TerminalId, TerminalSet};
use std::collections::BTreeMap;

pub struct Ll1Table {
    pub predict: IdVec<RuleId, TerminalSet>,
    /// Only the cells that hold a rule.
    pub rows: IdVec<NonterminalId, BTreeMap<TerminalId, Vec<RuleId>>>,
}

impl Ll1Table {
    /// `grammar` has no useless rules.
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let mut rows = IdVec::filled(BTreeMap::<_, Vec<_>>::new(), grammar.nonterminals.len());
        let mut predict = IdVec::default();
        for (id, rule) in grammar.rules.iter() {
            let mut tokens = grammar.terminal_set();
            if sets.add_first(&rule.rhs, &mut tokens) {
                tokens.union_with(&sets.follow[rule.lhs]);
            }
            if rule.lhs != NonterminalId::ACCEPT {
                tokens.iter().for_each(|token| rows[rule.lhs].entry(token).or_default().push(id));
            }
            predict.push(tokens);
        }
        Self { predict, rows }
    }

    pub fn cell(&self, nonterminal: NonterminalId, token: TerminalId) -> &[RuleId] {
        self.rows[nonterminal].get(&token).map_or(&[], Vec::as_slice)
    }

    /// The cells that hold more than one rule, row by row.
    pub fn crowded_cells(&self) -> impl Iterator<Item = (NonterminalId, TerminalId, &[RuleId])> {
        self.rows.iter().flat_map(|(nonterminal, row)| {
            let crowded = row.iter().filter(|(_, rules)| rules.len() > 1);
            crowded.map(move |(&token, rules)| (nonterminal, token, rules.as_slice()))
        })
    }
}
