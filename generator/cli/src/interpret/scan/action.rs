//! An action, as far as it steers the scan.
//!
//! Statements that the interpreter can run become a [`Statement`] of their own. Of every other one
//! only its [`Effects`] remain. Code that computes values is taken to succeed, `?` included.

use super::Kind as TokenKind;
use super::expression::{Expression, Variables};
use anoa_base::math::digraph;
use anoa_base::source::Spanned;
use std::collections::{BTreeSet, HashMap};

pub type Block = Vec<Spanned<Statement>>;

pub enum Statement {
    Return(Returned),
    /// Ends the action without a token.
    Leave,
    Terminate,
    Fail(String),
    /// `yyreport!`.
    Report(String),
    Queue(Returned),
    Echo,
    More,
    Reject,
    Less(Expression),
    Begin(Expression),
    Push(Expression),
    Pop,
    Assign(String, Expression),
    Evaluate(Expression),
    /// A local variable, which takes the type of its value.
    Let(String, Expression),
    /// The first branch whose condition holds. The effects are those of all, for when a condition is not known.
    Choose(Vec<(Expression, Block)>, Effects),
    Other(Effects),
}

pub enum Returned {
    Token(TokenKind),
    /// `yytext`.
    Text,
    /// `yytext[0]`.
    FirstCharacter,
}

/// What code that the interpreter does not run could do to a scan. Most does nothing: it builds values, or prints.
#[derive(Clone, Default)]
pub struct Effects {
    /// It may return, move in the input or change the start condition.
    pub steers: bool,
    /// The last words of the variables that it may change.
    pub writes: BTreeSet<String>,
}

/// The effects of a spec's macros and functions, by their names.
pub type Helpers = HashMap<String, Effects>;

pub const NO_MESSAGE: &str = "the scanner reports an error";

impl Statement {
    /// `effects` are those of the code, in which a last expression does not look like a return.
    pub fn choose(branches: Vec<(Expression, Block)>, mut effects: Effects) -> Self {
        effects.steers |=
            branches.iter().flat_map(|(_, block)| block).any(|statement| match &statement.value {
                Self::Choose(_, effects) => effects.steers,
                other => matches!(other, Self::Return(_) | Self::Leave | Self::Terminate),
            });
        Self::Choose(branches, effects)
    }
}

impl Effects {
    pub fn add(&mut self, other: &Self) {
        self.steers |= other.steers;
        self.writes.extend(other.writes.iter().cloned());
    }

    pub fn forget(&self, variables: &mut Variables) {
        variables.known.retain(|path, _| {
            path.rsplit(['.', '>', ':']).next().is_none_or(|word| !self.writes.contains(word))
        });
    }
}

/// A macro or function with its own effects, and the names that it mentions.
pub struct Definition {
    pub name: String,
    pub effects: Effects,
    pub mentions: Vec<String>,
}

/// Each gets the effects of all that it may call.
pub fn helpers(definitions: &[Definition]) -> Helpers {
    let mut numbers = HashMap::<&str, Vec<usize>>::new();
    definitions
        .iter()
        .enumerate()
        .for_each(|(number, own)| numbers.entry(&own.name).or_default().push(number));
    let callees = |own: &Definition| {
        own.mentions
            .iter()
            .filter_map(|name| numbers.get(name.as_str()))
            .flatten()
            .copied()
            .collect()
    };
    let mut helpers = Helpers::new();
    // Callees come first. Within a cycle, every member may do what any of them does.
    for cycle in digraph::components(&Vec::from_iter(definitions.iter().map(callees))) {
        let mut all = Effects::default();
        for own in cycle.iter().map(|&member| &definitions[member]) {
            let called = own.mentions.iter().filter_map(|name| helpers.get(name));
            called.chain([&own.effects]).for_each(|effects| all.add(effects));
        }
        cycle.iter().for_each(|&member| {
            helpers.entry(definitions[member].name.clone()).or_default().add(&all)
        });
    }
    helpers
}
