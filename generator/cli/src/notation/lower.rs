//! From the syntax tree of a blackboard grammar to a plain [`Grammar`].
//!
//! Brackets become nonterminals as in the textbooks, so that an EBNF grammar fit for recursive
//! descent is LL(1): `{ x }` in a rule of `a` gives `a_1 -> x a_1 | ε`. Their names are words that
//! the grammar does not use. The written rules keep their order and come first.
//!
//! No name is predefined. A terminal is a [`Name::Word`], quoted or not, unless it would then be
//! taken for a nonterminal, for the end of input, for `ε` or for two symbols: that is a [`Name::Text`].

use anoa_base::limits::Limit;
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, Span};
use anoa_grammar::syntax::{Alternative, Element, ElementKind, GrammarSpec, Name, Repetition};
use anoa_grammar::{
    Grammar, Nonterminal, NonterminalId, Origin, Rule, Symbol, Terminal, TerminalId,
};
use std::collections::{HashMap, HashSet, VecDeque};

/// `spec` has a definition.
pub fn lower(spec: &GrammarSpec, limits: &Limits) -> Result<Grammar, Diagnostic> {
    let mut lowering = Lowering {
        grammar: Grammar::new(spec.separator),
        nonterminals: HashMap::new(),
        terminals: HashMap::new(),
        taken: HashSet::new(),
        made: HashMap::new(),
        pending: VecDeque::new(),
    };
    let mut written = Vec::new();
    for definition in &spec.definitions {
        let name = definition.name.value.as_str();
        let lhs = *lowering.nonterminals.entry(name).or_insert_with(|| {
            let nonterminal = Nonterminal::new(name.into(), Origin::Written, definition.name.span);
            lowering.grammar.nonterminals.push(nonterminal)
        });
        let alternatives = &definition.alternatives;
        lowering.pending.push_back(Pending { lhs, owner: name, alternatives, repetition: None });
        lowering.taken.insert(name);
        collect_symbols(alternatives, &mut written);
    }
    // Now, so that terminals are numbered in the order of the text.
    for (name, span) in written {
        lowering.taken.insert(text_of(name));
        lowering.symbol(name, span);
    }
    lowering.rename_predefined();
    lowering.grammar.add_start(lowering.pending[0].lhs);
    while let Some(pending) = lowering.pending.pop_front() {
        lowering.define(&pending);
        if let Some(rule) = lowering.grammar.rules.values().nth(limits.get(Limit::Rules)) {
            return Err(limits.refusal(Limit::Rules, rule.span, "the grammar has too many rules"));
        }
    }
    Ok(lowering.grammar)
}

struct Lowering<'a> {
    grammar: Grammar,
    nonterminals: HashMap<&'a str, NonterminalId>,
    terminals: HashMap<&'a str, TerminalId>,
    /// Every name that the user wrote.
    taken: HashSet<&'a str>,
    /// For each written nonterminal, the last number that one of its brackets got.
    made: HashMap<&'a str, usize>,
    pending: VecDeque<Pending<'a>>,
}

/// Rules that are still to be added.
struct Pending<'a> {
    lhs: NonterminalId,
    /// The written nonterminal in whose rule they stand.
    owner: &'a str,
    alternatives: &'a [Alternative],
    repetition: Option<Repetition>,
}

impl<'a> Lowering<'a> {
    fn rename_predefined(&mut self) {
        let unused = |name: &str| {
            let mut name = name.to_owned();
            while self.taken.contains(name.as_str()) {
                name.push('\'');
            }
            name
        };
        self.grammar.terminals[TerminalId::ERROR].name = Name::Word(unused("$error"));
        self.grammar.nonterminals[NonterminalId::ACCEPT].name = unused("$accept");
    }

    fn define(&mut self, &Pending { lhs, owner, alternatives, repetition }: &Pending<'a>) {
        for alternative in alternatives {
            let mut rhs = Vec::new();
            self.append(&alternative.elements, owner, &mut rhs);
            rhs.extend((repetition == Some(Repetition::ZeroOrMore)).then_some(Symbol::from(lhs)));
            self.grammar.add_rule(Rule::new(lhs, rhs, alternative.span));
        }
        if repetition.is_some() {
            self.grammar.add_rule(Rule::new(lhs, Vec::new(), self.grammar.nonterminals[lhs].span));
        }
    }

    fn append(&mut self, elements: &'a [Element], owner: &'a str, rhs: &mut Vec<Symbol>) {
        for element in elements {
            match (&element.kind, brackets(element)) {
                (ElementKind::Symbol(name), _) => rhs.push(self.symbol(name, element.span)),
                (_, Some(([only], None))) => self.append(&only.elements, owner, rhs),
                (_, Some((alternatives, repetition))) => {
                    let is_list = repetition == Some(Repetition::ZeroOrMore);
                    let origin = if is_list { Origin::List } else { Origin::Group };
                    let nonterminal = Nonterminal::new(self.fresh(owner), origin, element.span);
                    let lhs = self.grammar.nonterminals.push(nonterminal);
                    self.pending.push_back(Pending { lhs, owner, alternatives, repetition });
                    rhs.push(lhs.into());
                }
                (_, None) => unreachable!("a blackboard has only symbols and brackets"),
            }
        }
    }

    fn symbol(&mut self, name: &'a Name, span: Span) -> Symbol {
        let text = text_of(name);
        let nonterminal = self.nonterminals.get(text);
        if let (Name::Word(_), Some(&nonterminal)) = (name, nonterminal) {
            return nonterminal.into();
        }
        let is_mistakable = nonterminal.is_some()
            || matches!(text, "$end" | "ε")
            || text.contains(char::is_whitespace);
        let name = if is_mistakable { Name::Text } else { Name::Word };
        let add = || self.grammar.terminals.push(Terminal::new(name(text.into()), span));
        (*self.terminals.entry(text).or_insert_with(add)).into()
    }

    fn fresh(&mut self, owner: &'a str) -> String {
        /// A long name with many brackets would otherwise take quadratic room.
        const LONGEST: usize = 100;
        let stem = owner.char_indices().nth(LONGEST).map_or(owner, |(end, _)| &owner[..end]);
        let number = self.made.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }
}

/// What stands within the element's brackets, and how often.
fn brackets(element: &Element) -> Option<(&[Alternative], Option<Repetition>)> {
    match &element.kind {
        ElementKind::Group(alternatives) => Some((alternatives, None)),
        ElementKind::Repeat(group, repetition) => Some((brackets(group)?.0, Some(*repetition))),
        _ => None,
    }
}

fn collect_symbols<'a>(alternatives: &'a [Alternative], found: &mut Vec<(&'a Name, Span)>) {
    for element in alternatives.iter().flat_map(|alternative| &alternative.elements) {
        if let ElementKind::Symbol(name) = &element.kind {
            found.push((name, element.span));
        } else if let Some((inner, _)) = brackets(element) {
            collect_symbols(inner, found);
        }
    }
}

fn text_of(name: &Name) -> &str {
    match name {
        Name::Word(text) | Name::Text(text) => text,
        Name::Char(_) => unreachable!("a blackboard has no character literals"),
    }
}
