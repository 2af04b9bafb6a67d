//! Shares a fixed amount of work among the groups, and holds what their searches have in common.
//!
//! Ambiguity is undecidable, so a search may have to give up. It does so by counting, never by the
//! clock: the same grammar always gets the same examples.

use super::prefixes::Prefixes;
use super::{Choice, Example, ExampleKind, Group, search};
use crate::lr::{Item, State, Table};
use anoa_base::math::IdVec;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, LrType, NonterminalId, Symbol};

/// A unit of work is about one symbol, rule or state looked at. It also bounds the memory held.
const WORK_PER_GROUP: usize = 3_000_000;
const WORK_PER_PASS: usize = 12_000_000;

pub fn add_examples(grammar: &Grammar, table: &Table, groups: &mut [Group]) {
    let mut uses = IdVec::filled(Vec::new(), grammar.nonterminals.len());
    for (rule, written) in grammar.rules.iter() {
        for (dot, symbol) in (0..).zip(&written.rhs) {
            if let Symbol::Nonterminal(nonterminal) = *symbol {
                uses[nonterminal].push(Item { rule, dot });
            }
        }
    }
    let (sets, prefixes) = (Sets::new(grammar), Prefixes::new(grammar, &table.automaton));
    let mut finder = Finder { grammar, table, sets, uses, prefixes, work: 0 };
    // Every group gets its simpler example before any ambiguity is looked for.
    for find in [Finder::two_sentences, Finder::one_sentence] {
        finder.work = 0;
        for (later, group) in (0..groups.len()).rev().zip(&mut *groups) {
            // Most groups need far less than an even share, so a hard one may take three.
            let share = WORK_PER_PASS.saturating_sub(finder.work) * 3 / (later.min(100) + 3);
            let until = finder.work + share.min(WORK_PER_GROUP);
            finder.prefixes.end_at(group.choices[0].state);
            group.example = find(&mut finder, group, until).or(group.example.take());
        }
    }
}

pub struct Finder<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    pub sets: Sets,
    /// The items with each nonterminal after the dot.
    pub uses: IdVec<NonterminalId, Vec<Item>>,
    pub prefixes: Prefixes,
    pub work: usize,
}

impl Finder<'_> {
    fn one_sentence(&mut self, group: &Group, until: usize) -> Option<Example> {
        let is_possible = group.removed_by.is_none();
        is_possible.then(|| search::run(self, ExampleKind::Ambiguous, group.choices[0], until))?
    }

    fn two_sentences(&mut self, group: &Group, until: usize) -> Option<Example> {
        let (choice, halfway) = (group.choices[0], self.work.midpoint(until));
        let common = match group.removed_by {
            Some(LrType::Lalr) => return None,
            Some(_) => None,
            None => search::run(self, ExampleKind::CommonPrefix, choice, halfway),
        };
        common.or_else(|| {
            let mut alone = |choice| search::run(self, ExampleKind::Separate, choice, until);
            let [first, _] = alone(choice)?.derivations;
            let [second, _] = alone(Choice { winner: Some(choice.loser), ..choice })?.derivations;
            Some(Example { kind: ExampleKind::Separate, derivations: [first, second] })
        })
    }

    pub fn any_origin(&mut self, prefix: &[Symbol], test: impl Fn(&State) -> bool) -> bool {
        self.prefixes.origins(prefix, &mut self.work).0.iter().any(|&state| {
            self.work += 4;
            test(&self.table.automaton.states[state])
        })
    }

    /// Whether `symbols` may derive the empty sentence, or one that starts as `other` can.
    pub fn may_start_like(&self, symbols: &[Symbol], other: Option<Symbol>) -> bool {
        let Sets { nullable, first, .. } = &self.sets;
        for &symbol in symbols {
            let meets = match (symbol, other) {
                (_, None) => false,
                (_, Some(other)) if other == symbol || other.is_nullable(nullable) => true,
                (Symbol::Terminal(_), Some(Symbol::Terminal(_))) => false,
                (Symbol::Terminal(token), Some(Symbol::Nonterminal(outer)))
                | (Symbol::Nonterminal(outer), Some(Symbol::Terminal(token))) => {
                    first[outer].contains(token)
                }
                (Symbol::Nonterminal(a), Some(Symbol::Nonterminal(b))) => {
                    !first[a].intersection(&first[b]).is_empty()
                }
            };
            if meets || !symbol.is_nullable(nullable) {
                return meets;
            }
        }
        true
    }
}
