//! What an example of a conflict is made of.

use anoa_grammar::{Grammar, RuleId, Symbol};

/// Two readings that come to a conflict and go different ways there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub kind: ExampleKind,
    /// The one that takes the parser's action, then the one that takes the losing reduction.
    pub derivations: [Derivation; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExampleKind {
    /// Both derive the same sentence from the same nonterminal.
    Ambiguous,
    /// The sentences agree up to the conflict's token, inclusive. The grammar may still be ambiguous.
    CommonPrefix,
    /// The sentences lead to the conflict's state and token on different paths.
    Separate,
}

/// A parse tree whose leaves may be nonterminals. It is at most a few hundred levels deep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    Leaf(Symbol),
    /// Where the parser stands at the conflict. A tree has exactly one.
    Dot,
    /// A child for each symbol of the rule, and perhaps the dot.
    Rule(RuleId, Vec<Derivation>),
}

impl Derivation {
    /// The symbol at the root.
    pub fn symbol(&self, grammar: &Grammar) -> Option<Symbol> {
        match *self {
            Self::Leaf(symbol) => Some(symbol),
            Self::Dot => None,
            Self::Rule(rule, _) => Some(grammar.rules[rule].lhs.into()),
        }
    }

    /// The leaves from left to right, with `None` for the dot.
    pub fn leaves(&self) -> Vec<Option<Symbol>> {
        match self {
            Self::Leaf(symbol) => vec![Some(*symbol)],
            Self::Dot => vec![None],
            Self::Rule(_, children) => children.iter().flat_map(Self::leaves).collect(),
        }
    }

    /// `e '+' e • '+' e`.
    pub fn sentence(&self, grammar: &Grammar) -> String {
        let word = |leaf: Option<Symbol>| leaf.map_or("•".into(), |symbol| grammar.name(symbol));
        Vec::from_iter(self.leaves().into_iter().map(word)).join(" ")
    }

    /// `[e: [e: e '+' e •] '+' e]`. Of a long chain of rules with one symbol, only the ends show.
    pub fn bracketed(&self, grammar: &Grammar) -> String {
        let Self::Rule(rule, children) = self else { return self.sentence(grammar) };
        let (mut chain, mut children) = (vec![*rule], children);
        while let [Self::Rule(rule, inner)] = children.as_slice() {
            chain.push(*rule);
            children = inner;
        }
        let head = |&rule: &RuleId| format!("{}:", grammar.name(grammar.rules[rule].lhs));
        let mut words: Vec<String> = chain.iter().map(head).collect();
        if chain.len() > 3 {
            words.splice(1..chain.len() - 1, ["…".into()]);
        }
        words.extend(children.iter().map(|child| child.bracketed(grammar)));
        format!("[{}]", words.join(" "))
    }
}
