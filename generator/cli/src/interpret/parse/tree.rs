//! Parse trees, flat, so that no depth can overflow the stack.
//!
//! A tree shows what the user wrote: mid-rule actions are left out, and a list is one node with all
//! its items, whichever way it recurses.

use anoa_grammar::{Grammar, Origin, RuleId, Symbol};

pub struct Tree {
    /// In preorder.
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub symbol: Symbol,
    pub children: Vec<usize>,
    /// For a terminal, the index of its word.
    pub word: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Order {
    Leftmost,
    Rightmost,
}

impl Tree {
    /// `derivation` is leftmost and complete.
    pub fn new(grammar: &Grammar, derivation: &[RuleId]) -> Self {
        let (mut nodes, mut rules, mut word) = (Vec::<Node>::new(), derivation.iter(), 0);
        let mut pending = vec![(Symbol::from(grammar.rules[derivation[0]].lhs), None::<usize>)];
        while let Some((symbol, parent)) = pending.pop() {
            let is_hidden = match symbol.nonterminal().map(|id| grammar.nonterminals[id].origin) {
                Some(Origin::List) => parent.is_some_and(|parent| nodes[parent].symbol == symbol),
                origin => origin == Some(Origin::Midrule),
            };
            let own = if is_hidden { parent } else { Some(nodes.len()) };
            if !is_hidden {
                nodes.push(Node { symbol, children: Vec::new(), word });
                parent.into_iter().for_each(|parent| nodes[parent].children.extend(own));
            }
            if symbol.terminal().is_some() {
                word += 1;
            } else if let Some(&rule) = rules.next() {
                pending.extend(grammar.rules[rule].rhs.iter().rev().map(|&child| (child, own)));
            }
        }
        Self { nodes }
    }

    /// The sentential forms from the start symbol to the sentence.
    pub fn forms(&self, order: Order) -> impl Iterator<Item = Vec<Symbol>> {
        let next = move |form: &Vec<usize>| {
            let mut open =
                (0..form.len()).filter(|&at| self.nodes[form[at]].symbol.terminal().is_none());
            let at = if order == Order::Leftmost { open.next() } else { open.next_back() }?;
            Some([&form[..at], &self.nodes[form[at]].children, &form[at + 1..]].concat())
        };
        let forms = std::iter::successors(Some(vec![0]), next);
        forms.map(|form| form.into_iter().map(|node| self.nodes[node].symbol).collect())
    }
}
