//! What each rule puts into a tree.

use super::ChildKind;
use crate::{FieldId, Grammar, NonterminalId, Origin, Rule, RuleId, Symbol, TerminalId};
use anoa_base::math::{CollectVec, HashMap, IdVec, SortedSet};
use std::ops::Range;

/// What is at most one child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    Token(TerminalId),
    Whole(NonterminalId),
    /// The node of a `%node` in a nonterminal that otherwise spills.
    Node(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Atom(Atom),
    Spill(NonterminalId),
}

#[derive(Clone)]
pub struct Place {
    pub part: Part,
    /// Its index in the rule, and the fields that it has there, each with all that this covers.
    pub at: usize,
    pub fields: Vec<(Range<usize>, FieldId)>,
    pub may_be_empty: bool,
}

#[derive(Clone)]
pub struct Body {
    pub rule: RuleId,
    pub places: Vec<Place>,
}

pub struct Bodies<'a> {
    pub grammar: &'a Grammar,
    /// The kinds of node, each with its rules.
    pub kinds: Vec<(String, Vec<RuleId>)>,
    numbers: HashMap<String, usize>,
    /// The kinds that each whole nonterminal can come as.
    pub whole: IdVec<NonterminalId, Option<SortedSet<usize>>>,
    may_be_empty: IdVec<NonterminalId, bool>,
    pub of_rules: IdVec<RuleId, Body>,
    /// What each of the other nonterminals can leave in the node around it.
    pub spills: IdVec<NonterminalId, Vec<Body>>,
}

impl<'a> Bodies<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut own = Self {
            grammar,
            kinds: Vec::new(),
            numbers: HashMap::default(),
            whole: IdVec::default(),
            may_be_empty: IdVec::filled(false, grammar.nonterminals.len()),
            of_rules: IdVec::default(),
            spills: IdVec::default(),
        };
        for (id, rule) in grammar.rules.iter() {
            if let Some(name) = &rule.node {
                let kind = own.number(name);
                own.kinds[kind].1.push(id);
            }
        }
        while let Some(rule) =
            grammar.rules.values().find(|it| !own.may_be_empty[it.lhs] && own.is_empty(it))
        {
            own.may_be_empty[rule.lhs] = true;
        }
        own.find_whole();
        for &start in &grammar.starts {
            if own.whole[start].as_ref().is_none_or(|kinds| kinds.is_empty()) {
                own.number(&grammar.name(start));
            }
        }
        own.of_rules = grammar.rules.iter().map(|(id, rule)| own.body(id, rule)).collect();
        let spill = |symbol: &crate::Nonterminal| {
            symbol.rules.iter().map(|&rule| own.left_by(rule)).collect_vec()
        };
        own.spills = grammar.nonterminals.values().map(spill).collect();
        own
    }

    fn number(&mut self, name: &str) -> usize {
        *self.numbers.entry(name.to_owned()).or_insert_with(|| {
            self.kinds.push((name.to_owned(), Vec::new()));
            self.kinds.len() - 1
        })
    }

    /// The symbols that can have a leaf below them, with their indices.
    fn symbols(&self, rule: &Rule) -> Vec<(usize, Symbol)> {
        let is_real = |&(_, symbol): &(usize, Symbol)| match symbol {
            Symbol::Terminal(token) => token != TerminalId::END,
            Symbol::Nonterminal(id) => self.grammar.nonterminals[id].origin != Origin::Midrule,
        };
        rule.rhs.iter().copied().enumerate().filter(is_real).collect_vec()
    }

    fn is_empty(&self, rule: &Rule) -> bool {
        let may_be_empty = |symbol: &Symbol| {
            symbol
                .nonterminal()
                .map_or(*symbol == TerminalId::END.into(), |id| self.may_be_empty[id])
        };
        rule.rhs.iter().all(may_be_empty)
    }

    fn find_whole(&mut self) {
        let grammar = self.grammar;
        let is_candidate = |it: &crate::Nonterminal| {
            it.node.is_some() || it.rules.iter().any(|&rule| grammar.rules[rule].node.is_some())
        };
        self.whole = grammar
            .nonterminals
            .values()
            .map(|it| is_candidate(it).then(SortedSet::default))
            .collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for rule in grammar.rules.values().rev() {
                let Some(before) = self.whole[rule.lhs].clone() else { continue };
                let more = match (&rule.node, &self.symbols(rule)[..]) {
                    (_, []) => continue,
                    (Some(kind), _) => Some(SortedSet::from_iter([self.numbers[kind]])),
                    (None, &[(_, Symbol::Nonterminal(only))]) => self.whole[only].clone(),
                    (None, _) => None,
                };
                self.whole[rule.lhs] =
                    more.map(|more| before.iter().chain(more.iter()).copied().collect());
                has_changed |= self.whole[rule.lhs].as_ref() != Some(&before);
            }
        }
    }

    fn body(&self, id: RuleId, rule: &Rule) -> Body {
        let place = |(at, symbol)| {
            let part = match symbol {
                Symbol::Terminal(TerminalId::ERROR) => return None,
                Symbol::Terminal(token) => Part::Atom(Atom::Token(token)),
                Symbol::Nonterminal(id) => match &self.whole[id] {
                    Some(kinds) if kinds.is_empty() => return None,
                    Some(_) => Part::Atom(Atom::Whole(id)),
                    None => Part::Spill(id),
                },
            };
            let fields = rule.fields.iter().filter(|it| it.0.contains(&at)).cloned().collect_vec();
            Some(Place {
                part,
                at,
                fields,
                may_be_empty: symbol.nonterminal().is_some_and(|id| self.may_be_empty[id]),
            })
        };
        Body { rule: id, places: self.symbols(rule).into_iter().filter_map(place).collect_vec() }
    }

    /// What a rule leaves in the node around it.
    fn left_by(&self, id: RuleId) -> Body {
        let rule = &self.grammar.rules[id];
        let Some(kind) = rule.node.as_ref().filter(|_| !self.symbols(rule).is_empty()) else {
            return self.of_rules[id].clone();
        };
        let part = Part::Atom(Atom::Node(self.numbers[kind]));
        Body {
            rule: id,
            places: vec![Place {
                part,
                at: 0,
                fields: Vec::new(),
                may_be_empty: self.is_empty(rule),
            }],
        }
    }

    /// What a node of this kind can have. The root of a start symbol that spills has that too.
    pub fn of_kind(&self, kind: usize) -> Vec<&Body> {
        let (name, rules) = &self.kinds[kind];
        let starts = self
            .grammar
            .starts
            .iter()
            .filter(|&&it| self.whole[it].is_none() && self.grammar.name(it) == *name);
        let spilled =
            starts.flat_map(|&start| &self.spills[start]).filter(|it| !rules.contains(&it.rule));
        rules.iter().map(|&rule| &self.of_rules[rule]).chain(spilled).collect_vec()
    }

    pub fn root_kind(&self, start: NonterminalId) -> usize {
        self.numbers[&self.grammar.name(start)]
    }

    /// One of the kinds of a whole nonterminal that has a rule which can be empty, if the nonterminal can.
    pub fn empty_kind(&self, id: NonterminalId) -> Option<usize> {
        let can_be_empty = |kind: &usize| {
            self.kinds[*kind].1.iter().any(|&rule| self.is_empty(&self.grammar.rules[rule]))
        };
        self.whole[id]
            .as_ref()
            .filter(|_| self.may_be_empty[id])?
            .iter()
            .copied()
            .find(can_be_empty)
    }

    /// Whether a rule only passes on the node of another nonterminal.
    pub fn is_alias(&self, rule: RuleId) -> bool {
        let rule = &self.grammar.rules[rule];
        rule.node.is_none() && (self.whole[rule.lhs].is_some() || rule.lhs == NonterminalId::ACCEPT)
    }

    /// The whole nonterminals whose node can get a field from an alias.
    pub fn with_inner_fields(&self) -> SortedSet<NonterminalId> {
        let mut found = SortedSet::default();
        loop {
            let has_field = |it: &Place| {
                !it.fields.is_empty()
                    || matches!(it.part, Part::Atom(Atom::Whole(id)) if found.contains(&id))
            };
            let aliases = self
                .of_rules
                .values()
                .filter(|it| self.is_alias(it.rule) && it.places.iter().any(has_field));
            let more = SortedSet::from_iter(aliases.map(|it| self.grammar.rules[it.rule].lhs));
            if more == found {
                return found;
            }
            found = more;
        }
    }

    pub fn kinds_of(&self, atom: Atom) -> Vec<ChildKind> {
        match atom {
            Atom::Token(token) => vec![ChildKind::Token(token)],
            Atom::Whole(id) => self.whole[id]
                .iter()
                .flat_map(|it| it.iter().copied())
                .map(ChildKind::Node)
                .collect_vec(),
            Atom::Node(kind) => vec![ChildKind::Node(kind)],
        }
    }

    /// A nonterminal's name without its arguments.
    pub fn stem(&self, id: NonterminalId) -> &str {
        self.grammar.nonterminals[id].name.split('(').next().unwrap_or_default()
    }
}
