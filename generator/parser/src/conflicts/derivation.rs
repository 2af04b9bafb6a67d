//! What an example of a conflict is made of.

use anoa_base::math::{CollectVec, PushAll};
use anoa_grammar::semantics::Value;
use anoa_grammar::{Grammar, RuleId, Symbol};
use std::iter::Peekable;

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
            Self::Rule(_, children) => children.iter().flat_map(Self::leaves).collect_vec(),
        }
    }

    /// `e '+' e • '+' e`.
    pub fn sentence(&self, grammar: &Grammar) -> String {
        let word = |leaf: Option<Symbol>| leaf.map_or("•".into(), |symbol| grammar.name(symbol));
        self.leaves().into_iter().map(word).collect_vec().join(" ")
    }

    /// `[e: [e: e '+' e •] '+' e]`. Of a long chain of rules with one symbol, only the ends show.
    pub fn bracketed(&self, grammar: &Grammar) -> String {
        self.in_brackets(grammar, false)
    }

    /// As [`Self::bracketed`], with each rule as it was written: `ε` stands for an option that is left out,
    /// and a group has its parentheses.
    pub fn as_written(&self, grammar: &Grammar) -> String {
        self.in_brackets(grammar, true)
    }

    fn in_brackets(&self, grammar: &Grammar, is_as_written: bool) -> String {
        let Self::Rule(rule, children) = self else { return self.sentence(grammar) };
        let (mut chain, mut children) = (vec![*rule], children);
        while let ([Self::Rule(rule, inner)], false) = (children.as_slice(), is_as_written) {
            chain.push(*rule);
            children = inner;
        }
        let head = |&rule: &RuleId| format!("{}:", grammar.name(grammar.rules[rule].lhs));
        let mut words: Vec<String> = chain.iter().map(head).collect_vec();
        if chain.len() > 3 {
            words.splice(1..chain.len() - 1, ["…".into()]);
        }
        let mut children =
            children.iter().map(|child| child.in_brackets(grammar, is_as_written)).peekable();
        if let (Value::Node(_, parts), true) = (&grammar.rules[*rule].value, is_as_written) {
            words.push_all(parts.iter().map(|part| written(part, &mut children)));
        }
        words.push_all(children);
        format!("[{}]", words.join(" "))
    }
}

/// Takes the words for the symbols that `part` covers.
fn written(part: &Value, words: &mut Peekable<impl Iterator<Item = String>>) -> String {
    let Value::Node(_, parts) = part else {
        let dot = words.next_if(|word| word == "•");
        return dot.into_iter().chain(words.next()).collect_vec().join(" ");
    };
    match &parts.iter().map(|part| written(part, words)).collect_vec()[..] {
        [] => "ε".into(),
        [only] => only.clone(),
        several => format!("({})", several.join(" ")),
    }
}
