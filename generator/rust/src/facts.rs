//! What the later phases know about a piece of Rust. All ranges count from the start of its text.

use anoa_base::math::SortedSet;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Whether it ends in an expression that may have a value.
    pub has_tail: bool,
    /// The expression before the `;` that it ends in, if that surely comes back.
    pub dropped_value: Option<Range<usize>>,
    /// The values of the `return`s that leave the action itself, not a closure or a function within
    /// it. That of a bare `return` is empty, just after the keyword.
    pub returns: Vec<Range<usize>>,
    /// Whether it has a `?` or a macro outside closures. Any but a few of std's may hide a `?` or a `yyerror!`.
    pub may_signal: bool,
    /// Whether it has any macro outside closures.
    pub calls_macro: bool,
    /// If it has no `return` but at its end, what the expression that it ends in starts from.
    pub only_result: Option<Origin>,
    /// Whether it may give something that is none of its `terms`.
    pub gives_computed_value: bool,
    pub terms: Vec<Term>,
    pub methods: Vec<Call>,
    pub macros: Vec<Call>,
    /// Every identifier, without `r#`; also those that a format string captures.
    pub words: SortedSet<String>,
    /// The variables that `let`, `for` and closures bind.
    pub variables: SortedSet<String>,
    /// Where each variable starts that is assigned to, or lent as `&mut`, whole or in a field.
    pub assigned: Vec<usize>,
    /// The names that stand for a type or a module.
    pub types: SortedSet<String>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// A literal, a constant or a constructor.
    Constant,
    /// A name without a capital, by itself.
    Name(String),
    /// One that is called, or that something is called on.
    Callee(String),
}

/// An expression that could be a token: a literal, a path, or a call of a path.
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub role: Role,
    /// Whether it is called, or is one of the things that an expression which is called may be.
    pub has_arguments: bool,
    /// With a call's arguments.
    pub range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// A character, a byte or a string.
    Literal(String),
    /// `name`, or `….qualifier::name`.
    Path { qualifier: Option<String>, name: String },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// The value of a `return`, but for brackets.
    Returned,
    /// Else a value that leaves the action: its last one, a branch of a returned one, or a queued one.
    Given,
    /// The value of a statement with a `;`.
    Dropped,
    Pattern,
    #[default]
    Operand,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    /// The whole call of a macro, or of a method on `yy`; of any other method, its name.
    pub range: Range<usize>,
    /// What stands between the brackets.
    pub arguments: Range<usize>,
    pub is_on_yy: bool,
}

impl Facts {
    pub fn mentions(&self, word: &str) -> bool {
        let word = word.strip_prefix("r#").unwrap_or(word);
        self.words.binary_search_by(|own| own.as_str().cmp(word)).is_ok()
    }

    /// Whether the method is called, on whatever: a helper may have `yy` under another name.
    pub fn calls(&self, method: &str) -> bool {
        self.methods.iter().any(|call| call.name == method)
    }

    /// Each `yy.method(…)`.
    pub fn calls_on_yy<'a>(&'a self, method: &'a str) -> impl Iterator<Item = &'a Call> {
        self.methods.iter().filter(move |call| call.is_on_yy && call.name == method)
    }

    /// Each `name!(…)`.
    pub fn macro_calls<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Call> {
        self.macros.iter().filter(move |call| call.name == name)
    }
}

impl Term {
    pub fn is_given(&self) -> bool {
        matches!(self.role, Role::Returned | Role::Given)
    }

    /// The name, if no path stands before it.
    pub fn bare_name(&self) -> Option<&str> {
        match &self.kind {
            TermKind::Path { qualifier: None, name } => Some(name),
            _ => None,
        }
    }
}
