//! What each reduction does to a syntax tree.

use super::compact::Compact;
use super::{Automaton, StateId};
use anoa_base::math::{CollectVec, HashMap, Id, Interner, SortedSet};
use anoa_base::source::{Diagnostic, Span};
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, Nonterminal, Symbol};

/// Kinds are numbered as the runtime has them: the tokens, and then the nodes.
pub struct Shapes {
    /// The names of the kinds of node.
    pub nodes: Vec<String>,
    /// The kind of each start symbol's root.
    pub roots: Vec<usize>,
    /// By the codes of the reductions.
    pub reductions: Vec<Shape>,
    /// For completion: the kinds of node that can start in each state, as the index of a set, and those sets.
    pub starters: Option<(Vec<usize>, Vec<Vec<usize>>)>,
}

pub struct Shape {
    pub len: usize,
    /// 0 if it makes no node.
    pub kind: usize,
    /// The symbols `from..to` and their field, counted from 1.
    pub fields: Vec<(u32, u32, u16)>,
}

/// An entry of a tree has 16 bits for its kind, and 13 for its field or a combination of fields.
const MOST_KINDS: usize = 65_535;
const MOST_FIELDS: usize = 4_000;

impl Shapes {
    pub fn new(grammar: &Grammar, compact: &Compact, directive: Span) -> Result<Self, Diagnostic> {
        let mut nodes = Interner::default();
        let mut kind = |name: &String| grammar.terminals.len() + nodes.intern(name.clone());
        grammar.node_kinds().for_each(|name| _ = kind(name));
        let roots = grammar.starts.iter().map(|&start| kind(&grammar.name(start))).collect_vec();
        let shape = |code| {
            let rule = compact.reductions.get(code).copied().flatten().map(|id| &grammar.rules[id]);
            let fields = rule.iter().flat_map(|rule| &rule.fields);
            Shape {
                len: compact.shape(grammar, code).0,
                kind: rule.and_then(|rule| rule.node.as_ref()).map_or(0, &mut kind),
                fields: fields
                    .map(|(own, id)| (own.start as u32, own.end as u32, (id.index() + 1) as u16))
                    .collect_vec(),
            }
        };
        let reductions = (0..compact.codes()).map(shape).collect_vec();
        let kinds = grammar.terminals.len() + nodes.values.len();
        if kinds > MOST_KINDS || grammar.fields.len() > MOST_FIELDS {
            let message = format!("a tree has at most {MOST_KINDS} kinds and {MOST_FIELDS} fields");
            return Err(Diagnostic::error(directive, message));
        }
        Ok(Self { nodes: nodes.values, roots, reductions, starters: None })
    }

    /// A node can start in the states whose closure has its rule, unless that can only be empty.
    pub fn add_starters(&mut self, grammar: &Grammar, automaton: &Automaton, compact: &Compact) {
        let numbers =
            HashMap::<&String, usize>::from_iter(self.nodes.iter().zip(grammar.terminals.len()..));
        let first = Sets::new(grammar).first;
        let has_text =
            |symbol: &Symbol| symbol.nonterminal().is_none_or(|id| !first[id].is_empty());
        let kinds_of = |symbol: &Nonterminal| {
            let rules = symbol
                .rules
                .iter()
                .map(|&rule| &grammar.rules[rule])
                .filter(|it| it.rhs.iter().any(has_text));
            SortedSet::from_iter(rules.filter_map(|rule| Some(numbers[rule.node.as_ref()?])))
        };
        let (kinds, mut sets) =
            (grammar.nonterminals.values().map(kinds_of).collect_vec(), Interner::default());
        let of_state = |origin: &Option<StateId>| {
            let gotos = origin.iter().flat_map(|&state| &automaton.states[state].gotos);
            sets.intern(
                SortedSet::from_iter(gotos.flat_map(|(on, _)| kinds[on.index()].iter().copied()))
                    .into_vec(),
            )
        };
        self.starters = Some((compact.origins.iter().map(of_state).collect_vec(), sets.values));
    }

    /// What a tree's text calls each kind.
    pub fn kind_names(&self, grammar: &Grammar) -> Vec<String> {
        let tokens = grammar.terminals.ids().skip(1).map(|id| grammar.name(id));
        ["Skipped".into()].into_iter().chain(tokens).chain(self.nodes.iter().cloned()).collect_vec()
    }
}
