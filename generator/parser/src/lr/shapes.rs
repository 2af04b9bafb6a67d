//! What each reduction does to a syntax tree.

use super::compact::Compact;
use anoa_base::math::{Id, Interner};
use anoa_base::source::{Diagnostic, Span};
use anoa_grammar::Grammar;

/// Kinds are numbered as the runtime has them: the tokens, and then the nodes.
pub struct Shapes {
    /// The names of the kinds of node.
    pub nodes: Vec<String>,
    /// The kind of each start symbol's root.
    pub roots: Vec<usize>,
    /// By the codes of the reductions.
    pub reductions: Vec<Shape>,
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
        let roots = grammar.starts.iter().map(|&start| kind(&grammar.name(start))).collect();
        let shape = |code| {
            let rule = compact.reductions.get(code).copied().flatten().map(|id| &grammar.rules[id]);
            let fields = rule.iter().flat_map(|rule| &rule.fields);
            Shape {
                len: compact.shape(grammar, code).0,
                kind: rule.and_then(|rule| rule.node.as_ref()).map_or(0, &mut kind),
                fields: fields
                    .map(|(own, id)| (own.start as u32, own.end as u32, (id.index() + 1) as u16))
                    .collect(),
            }
        };
        let reductions = (0..compact.codes(grammar)).map(shape).collect();
        let kinds = grammar.terminals.len() + nodes.values.len();
        if kinds > MOST_KINDS || grammar.fields.len() > MOST_FIELDS {
            let message = format!("a tree has at most {MOST_KINDS} kinds and {MOST_FIELDS} fields");
            return Err(Diagnostic::error(directive, message));
        }
        Ok(Self { nodes: nodes.values, roots, reductions })
    }

    /// What a tree's text calls each kind.
    pub fn kind_names(&self, grammar: &Grammar) -> Vec<String> {
        let tokens = grammar.terminals.ids().skip(1).map(|id| grammar.name(id));
        ["Skipped".into()].into_iter().chain(tokens).chain(self.nodes.iter().cloned()).collect()
    }
}
