//! Parses preprocessed C11, and lists what a file declares.
//!
//! `T * x;` is a declaration or a product, depending on what `T` is. So the parser records each
//! declaration in [`Scopes`], and the scanner looks there to tell type names from other identifiers.

use std::collections::HashMap;
use std::fmt;

anoa_runtime::include_parser!(grammar, "c11/c11");

pub use grammar::{Error, Lexer};

/// The names declared at file scope, in order. Errors are reported and repaired.
pub fn outline(source: &str, report: impl FnMut(Error)) -> Option<Vec<Declared<'_>>> {
    let mut scopes = Scopes::default();
    grammar::parse_recovering(source, &mut scopes, report)?;
    Some(scopes.outline)
}

#[derive(Debug, PartialEq, Eq)]
pub struct Declared<'input> {
    pub kind: Kind,
    pub name: &'input str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Type,
    Variable,
    Enumerator,
    Prototype,
    Function,
}

#[derive(Default)]
pub struct Scopes<'input> {
    visible: HashMap<&'input str, Kind>,
    /// For each open block, what its declarations have hidden.
    blocks: Vec<Vec<(&'input str, Option<Kind>)>>,
    outline: Vec<Declared<'input>>,
}

impl<'input> Scopes<'input> {
    fn is_type(&self, name: &str) -> bool {
        self.visible.get(name) == Some(&Kind::Type)
    }

    fn declare(&mut self, kind: Kind, name: &'input str) {
        let hidden = self.visible.insert(name, kind);
        match self.blocks.last_mut() {
            Some(block) => block.push((name, hidden)),
            None => self.outline.push(Declared { kind, name }),
        }
    }

    fn open(&mut self) {
        self.blocks.push(Vec::new());
    }

    fn close(&mut self) {
        for (name, hidden) in self.blocks.pop().into_iter().flatten().rev() {
            match hidden {
                Some(kind) => self.visible.insert(name, kind),
                None => self.visible.remove(name),
            };
        }
    }
}

/// What a declarator says about its name.
struct Declarator<'input> {
    name: &'input str,
    /// The first thing that is derived from the name; the `*` in `(*f)(int)`.
    shape: Option<Shape<'input>>,
}

enum Shape<'input> {
    PointerOrArray,
    /// With the names of its parameters.
    Function(Vec<&'input str>),
}

impl<'input> Declarator<'input> {
    fn derive(self, shape: Shape<'input>) -> Self {
        Self { shape: self.shape.or(Some(shape)), ..self }
    }

    fn declare(&self, is_typedef: bool, scopes: &mut Scopes<'input>) {
        let kind = match self.shape {
            _ if is_typedef => Kind::Type,
            Some(Shape::Function(_)) => Kind::Prototype,
            _ => Kind::Variable,
        };
        scopes.declare(kind, self.name);
    }

    /// Declares a function, and opens the scope of its parameters.
    fn define(self, scopes: &mut Scopes<'input>) {
        scopes.declare(Kind::Function, self.name);
        scopes.open();
        if let Some(Shape::Function(parameters)) = self.shape {
            parameters.into_iter().for_each(|name| scopes.declare(Kind::Variable, name));
        }
    }
}

impl fmt::Display for Declared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {}", self.kind, self.name)
    }
}
