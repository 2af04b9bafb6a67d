//! The parts of a rule while it is being written out.

use crate::semantics::{Operation, Value};
use crate::{Fields, Symbol, TerminalId};
use anoa_base::math::PushAll;
use anoa_rust::Type;

/// One way to write out an element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Piece {
    pub rhs: Vec<Symbol>,
    pub value: Value,
    pub prec: Option<TerminalId>,
    pub fields: Fields,
}

/// All the ways to write out an element.
#[derive(Clone)]
pub struct Choice {
    pub name: String,
    pub ty: Option<Type>,
    pub pieces: Vec<Piece>,
}

impl Choice {
    /// What it takes to hold, beyond a plain symbol, in symbols.
    pub fn weight(&self) -> usize {
        let pieces: usize = self.pieces.iter().map(|piece| 4 + size(&piece.value)).sum();
        pieces.saturating_sub(5) + (self.name.len() + Type::text(&self.ty).len()) / 32
    }
}

/// The arguments of the rule that is being written out.
pub type Scope<'a> = Vec<(&'a str, Choice)>;

/// Identifies something made from other things.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Template(usize, Vec<Vec<Piece>>),
    List(Vec<Vec<Piece>>, bool),
    Whole(Vec<Piece>),
    Midrule(Value),
}

impl Key {
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let (lists, value) = match self {
            Self::Template(_, lists) | Self::List(lists, _) => (lists.as_slice(), None),
            Self::Whole(pieces) => (std::slice::from_ref(pieces), None),
            Self::Midrule(value) => (&[][..], Some(value)),
        };
        lists.iter().flatten().map(|piece| &piece.value).chain(value)
    }
}

/// The start of an alternative, written out in one way.
#[derive(Clone, Default)]
pub struct Prefix {
    pub rhs: Vec<Symbol>,
    pub values: Vec<Value>,
    /// Which of `rhs` each element covers.
    pub parts: Vec<std::ops::Range<usize>>,
    pub prec: Option<TerminalId>,
    pub fields: Fields,
}

impl Prefix {
    pub fn then(mut self, piece: &Piece) -> Self {
        let at = self.rhs.len();
        self.parts.push(at..at + piece.rhs.len());
        self.fields
            .push_all(piece.fields.iter().map(|(own, id)| (at + own.start..at + own.end, *id)));
        self.rhs.extend(&piece.rhs);
        self.values.push(piece.value.clone());
        self.prec = piece.prec.or(self.prec);
        self
    }

    pub fn finish(self, operation: Operation) -> Piece {
        let Self { rhs, values, prec, fields, .. } = self;
        Piece { rhs, value: Value::Node(operation, values), prec, fields }
    }
}

impl Piece {
    pub fn symbol(symbol: impl Into<Symbol>) -> Self {
        Self { rhs: vec![symbol.into()], value: Value::Symbol, prec: None, fields: Vec::new() }
    }
}

pub fn size(value: &Value) -> usize {
    match value {
        Value::Symbol | Value::Midrule { .. } => 1,
        Value::Node(_, parts) => 1 + parts.iter().map(size).sum::<usize>(),
    }
}
