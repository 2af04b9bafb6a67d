//! Cocke, Younger and Kasami's algorithm, for any context-free grammar.
//!
//! The grammar is not brought into Chomsky normal form, only split into rules of at most two
//! symbols (Lange and Leiß, *To CNF or not to CNF?*, 2009); each cell is then closed under unit
//! rules and nullable neighbours. Splitting maps trees one to one, so the table and the trees are
//! those of the original grammar. An entry keeps the first way in which it was derived, which
//! rests only on earlier entries: following those ways always ends, even with cycles.

use super::{Derivation, Rejection, Sentence};
use anoa_base::math::{BitSet, Id};
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Time is cubic in the length of a sentence, and the table that is printed is quadratic.
pub const MOST_TOKENS: usize = 500;
pub const MOST_ENTRIES: usize = 10_000_000;

/// The terminals, then the nonterminals, then the prefixes of long rules.
type Node = usize;

struct Production {
    head: Node,
    /// At most two.
    body: Vec<Node>,
    /// The rule that this completes.
    rule: Option<RuleId>,
}

/// A node that derives the words from `start` to `end`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Entry {
    node: Node,
    start: usize,
    end: usize,
}

/// A production, and where the second part of its body starts.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Way {
    production: u32,
    split: u32,
}

pub struct Chart<'a> {
    grammar: &'a Grammar,
    sentence: Sentence<'a>,
    productions: Vec<Production>,
    /// For each node, the productions that it heads, and those that have it in their body.
    by_head: Vec<Vec<usize>>,
    by_body: Vec<Vec<usize>>,
    /// By start, then by length. A terminal has no way.
    cells: Vec<Vec<BTreeMap<Node, Option<Way>>>>,
    /// The cells again, so that one intersection finds a split: for each place, the ends of each
    /// node that starts there, and the starts of each that ends there.
    ends: Vec<BTreeMap<Node, BitSet<usize>>>,
    starts: Vec<HashMap<Node, BitSet<usize>>>,
}

impl<'a> Chart<'a> {
    /// `None` if the table has more than [`MOST_ENTRIES`].
    pub fn new(grammar: &'a Grammar, sentence: Sentence<'a>) -> Option<Self> {
        let (productions, nodes) = split(grammar);
        let (mut by_head, mut by_body) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (number, Production { head, body, .. }) in productions.iter().enumerate() {
            by_head[*head].push(number);
            body.iter().for_each(|&part| by_body[part].push(number));
        }
        let places = sentence.words.len() + 1;
        let mut chart = Self {
            cells: (0..places).map(|start| vec![BTreeMap::new(); places - start]).collect(),
            ends: vec![BTreeMap::new(); places],
            starts: vec![HashMap::new(); places],
            grammar,
            sentence,
            productions,
            by_head,
            by_body,
        };
        let mut entries = 0;
        for length in 0..places {
            for start in 0..places - length {
                chart.fill(start, start + length);
                entries += chart.cells[start][length].len();
                if entries > MOST_ENTRIES {
                    return None;
                }
            }
        }
        Some(chart)
    }

    /// The nonterminals that derive `length` words from `start` on.
    pub fn cell(&self, start: usize, length: usize) -> impl Iterator<Item = NonterminalId> {
        let first = self.grammar.terminals.len();
        let nodes = self.cells[start][length].range(first..first + self.grammar.nonterminals.len());
        nodes.map(move |(node, _)| NonterminalId::new(node - first))
    }

    /// One derivation, or two if the sentence has more than one tree.
    pub fn derivations(&self) -> Result<Vec<Derivation>, Rejection> {
        if !self.has(self.root()) {
            return Err(self.first_error());
        }
        let (first, fork) = self.derive(None)?;
        let second = fork.map(|fork| self.derive(Some(fork))).transpose()?;
        Ok([first].into_iter().chain(second.map(|(derivation, _)| derivation)).collect())
    }

    fn root(&self) -> Entry {
        let node = node(self.grammar, self.grammar.starts[self.sentence.start].into());
        Entry { node, start: 0, end: self.sentence.words.len() }
    }

    fn has(&self, Entry { node, start, end }: Entry) -> bool {
        self.cells[start][end - start].contains_key(&node)
    }

    fn fill(&mut self, start: usize, end: usize) {
        let way = |production: usize, split: usize| {
            Some(Way { production: production as u32, split: split as u32 })
        };
        let mut found = std::collections::VecDeque::new();
        // The end of input, which a rule may name, is the empty text after the last word.
        if end == start + 1 || start == self.sentence.words.len() {
            found.extend(self.sentence.terminal(start).map(|token| (token.index(), None)));
        }
        if start == end {
            let empty = self.productions.iter().enumerate().filter(|(_, own)| own.body.is_empty());
            found.extend(empty.map(|(number, own)| (own.head, way(number, end))));
        }
        for (&left, ends) in &self.ends[start] {
            for &number in &self.by_body[left] {
                let Production { head, body, .. } = &self.productions[number];
                let starts = body.get(1).filter(|_| body[0] == left);
                let starts = starts.and_then(|right| self.starts[end].get(right));
                let split = starts.and_then(|starts| ends.intersection(starts).iter().last());
                found.extend(split.map(|split| (*head, way(number, split))));
            }
        }
        while let Some((node, how)) = found.pop_front() {
            if self.has(Entry { node, start, end }) {
                continue;
            }
            let none = || BitSet::new(self.sentence.words.len() + 1);
            self.cells[start][end - start].insert(node, how);
            self.ends[start].entry(node).or_insert_with(none).insert(end);
            self.starts[end].entry(node).or_insert_with(none).insert(start);
            for &number in &self.by_body[node] {
                let fits =
                    |&split: &usize| self.parts(number, start, split, end).all(|p| self.has(p));
                let split = [end, start].into_iter().find(fits);
                found
                    .extend(split.map(|split| (self.productions[number].head, way(number, split))));
            }
        }
    }

    fn parts(
        &self,
        production: usize,
        start: usize,
        split: usize,
        end: usize,
    ) -> impl DoubleEndedIterator<Item = Entry> {
        let body = &self.productions[production].body;
        let bounds = if body.len() == 2 { [start, split, end] } else { [start, end, end] };
        (0..body.len()).map(move |at| Entry {
            node: body[at],
            start: bounds[at],
            end: bounds[at + 1],
        })
    }

    fn ways(&self, Entry { node, start, end }: Entry) -> impl Iterator<Item = Way> {
        self.by_head[node].iter().flat_map(move |&production| {
            let length = self.productions[production].body.len();
            let splits = if length == 2 { start..=end } else { end..=end };
            let fits = move |&split: &usize| {
                (length > 0 || start == end)
                    && self.parts(production, start, split, end).all(|part| self.has(part))
            };
            splits
                .filter(fits)
                .map(move |split| Way { production: production as u32, split: split as u32 })
        })
    }

    /// Follows the first ways, but at the visit that `fork` numbers takes its way. Also gives the
    /// first such fork that there is.
    fn derive(&self, fork: Option<Fork>) -> Result<(Derivation, Option<Fork>), Rejection> {
        let (mut derivation, mut pending, mut found) = (Vec::new(), vec![self.root()], fork);
        for visit in 0.. {
            let Some(entry) = pending.pop() else { break };
            let Some(first) = self.cells[entry.start][entry.end - entry.start][&entry.node] else {
                continue;
            };
            found = found.or_else(|| Some((visit, self.ways(entry).find(|&way| way != first)?)));
            let way = fork.filter(|&(at, _)| at == visit).map_or(first, |(_, way)| way);
            let production = way.production as usize;
            if let Some(rule) = self.productions[production].rule {
                derivation.push(rule);
                if derivation.len() > self.sentence.most_steps() {
                    return Err(Rejection::Endless(rule));
                }
            }
            pending
                .extend(self.parts(production, entry.start, way.split as usize, entry.end).rev());
        }
        Ok((derivation, found))
    }

    /// Works out from the left which nodes can start at each place, as Earley's predictor does.
    fn first_error(&self) -> Rejection {
        let mut predicted = vec![BTreeSet::new(); self.sentence.words.len() + 1];
        predicted[0].insert(self.root().node);
        let mut at = 0;
        loop {
            let mut pending = Vec::from_iter(predicted[at].iter().copied());
            while let Some(node) = pending.pop() {
                for body in self.by_head[node].iter().map(|&number| &self.productions[number].body)
                {
                    let Some(&left) = body.first() else { continue };
                    let ends = self.ends[at].get(&left).into_iter().flat_map(BitSet::iter);
                    let rights = ends.filter_map(|end| Some((end, *body.get(1)?)));
                    for (place, node) in rights.chain([(at, left)]) {
                        if predicted[place].insert(node) && place == at {
                            pending.push(node);
                        }
                    }
                }
            }
            let mut expected = self.grammar.terminal_set();
            let terminals = predicted[at].range(..self.grammar.terminals.len());
            expected.extend(terminals.map(|&node| TerminalId::new(node)));
            expected.extend(self.has(Entry { end: at, ..self.root() }).then_some(TerminalId::END));
            expected.remove(TerminalId::ERROR);
            let word = self.sentence.words.get(at).and_then(|word| word.terminal);
            if !word.is_some_and(|token| expected.contains(token)) {
                return Rejection::Unexpected(at, expected);
            }
            at += 1;
        }
    }
}

/// The number of a visit in a walk over a tree, and another way to derive the entry there.
type Fork = (usize, Way);

fn node(grammar: &Grammar, symbol: Symbol) -> Node {
    match symbol {
        Symbol::Terminal(terminal) => terminal.index(),
        Symbol::Nonterminal(nonterminal) => grammar.terminals.len() + nonterminal.index(),
    }
}

/// `A -> x y z` becomes `P -> x y` and `A -> P z`. Also gives the number of nodes.
fn split(grammar: &Grammar) -> (Vec<Production>, usize) {
    let mut nodes = grammar.terminals.len() + grammar.nonterminals.len();
    let mut productions = Vec::new();
    for (id, rule) in grammar.rules.iter().skip(grammar.starts.len()) {
        let mut body = Vec::new();
        for &symbol in &rule.rhs {
            if body.len() == 2 {
                let prefix = std::mem::replace(&mut body, vec![nodes]);
                productions.push(Production { head: nodes, body: prefix, rule: None });
                nodes += 1;
            }
            body.push(node(grammar, symbol));
        }
        productions.push(Production { head: node(grammar, rule.lhs.into()), body, rule: Some(id) });
    }
    (productions, nodes)
}
