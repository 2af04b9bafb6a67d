//! A `.lalrpop` file as it is written. Types and code are kept as text.

use anoa_base::source::{Span, Spanned};
use std::fmt;

#[derive(Default)]
pub struct File {
    /// The comments before anything else, and the last ones.
    pub heading: Vec<String>,
    pub ending: Vec<String>,
    pub uses: Vec<(Comments, String)>,
    /// Where `grammar` stands.
    pub span: Span,
    pub comments: Comments,
    /// Lifetimes and type parameters, each with its bounds.
    pub generics: Vec<(String, Vec<String>)>,
    pub params: Vec<Param>,
    pub location: Option<Spanned<String>>,
    pub error: Option<String>,
    /// The type of an `extern` block's tokens. Without one, the grammar has the built-in lexer.
    pub token_type: Option<String>,
    pub conversions: Vec<Conversion>,
    /// The blocks of a `match`, the one that wins first.
    pub rungs: Vec<Vec<Match>>,
    pub rules: Vec<Rule>,
    /// The arguments that stand in `<…>`: the macro, the number of the argument, and its place.
    pub chosen_arguments: Vec<(String, usize, Span)>,
    /// The `#![…]`.
    pub module_attributes: Vec<Spanned<String>>,
}

/// Each is a line. An empty one before a thing sets it apart.
#[derive(Clone, Default)]
pub struct Comments {
    pub before: Vec<String>,
    pub behind: Option<String>,
}

pub struct Param {
    pub comments: Comments,
    pub name: String,
    pub ty: String,
    pub span: Span,
}

/// In the order in which LALRPOP sorts them.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Terminal {
    Quoted(String),
    Regex(String),
    Bare(String),
}

/// `"name" => Token::Name(<&'input str>)`.
pub struct Conversion {
    pub comments: Comments,
    pub attributes: Vec<Attribute>,
    pub terminal: Terminal,
    /// The text around its bindings, which have these `types`.
    pub pattern: Vec<String>,
    pub types: Vec<String>,
    /// Whether it has a `_` or a `..`, so that the token cannot be made again of its bindings.
    pub is_lossy: bool,
    pub span: Span,
}

#[derive(Clone)]
pub struct Match {
    pub comments: Comments,
    /// `None` for `_`.
    pub text: Option<Terminal>,
    /// `None` if the text is skipped.
    pub terminal: Option<Terminal>,
    pub span: Span,
}

/// `name`, `name = "value"` or `name(arguments)`.
#[derive(Clone)]
pub struct Attribute {
    pub name: String,
    pub value: Option<String>,
    pub arguments: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub comments: Comments,
    pub attributes: Vec<Attribute>,
    /// `pub` and its kin, and the name that the parser has from it.
    pub export: Option<(String, String)>,
    pub name: String,
    pub parameters: Vec<String>,
    pub ty: Option<String>,
    pub alternatives: Vec<Alternative>,
    /// The comments after the last alternative.
    pub ending: Vec<String>,
    pub span: Span,
    /// With its attributes and alternatives.
    pub extent: Span,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub comments: Comments,
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
    pub condition: Option<Condition>,
    pub action: Option<Action>,
    pub span: Span,
}

/// `if Mode == "any"`.
#[derive(Clone)]
pub struct Condition {
    pub parameter: String,
    pub is_regex: bool,
    pub is_negated: bool,
    pub text: String,
    pub span: Span,
}

#[derive(Clone)]
pub struct Action {
    pub code: Spanned<String>,
    pub is_fallible: bool,
}

#[derive(Clone)]
pub struct Item {
    pub binding: Binding,
    pub symbol: Symbol,
}

#[derive(Clone, PartialEq)]
pub enum Binding {
    None,
    /// `<X>`.
    Chosen,
    /// `<mut a:X>` or `<(a, b):X>`, with that pattern and its names.
    Named(String, Vec<String>),
}

#[derive(Clone)]
pub struct Symbol {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub enum Kind {
    /// A rule, with its arguments. Until names are resolved, any name is one.
    Call(String, Vec<Symbol>),
    Parameter(String),
    Terminal(Terminal),
    Group(Vec<Item>),
    Repeat(Box<Symbol>, char),
    /// `@L`.
    Left,
    /// `@R`.
    Right,
    /// `!`.
    Error,
}

impl File {
    pub fn alternatives(&self) -> impl Iterator<Item = (&Rule, &Alternative)> {
        self.rules.iter().flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it)))
    }

    /// Each symbol at any depth, with its rule.
    pub fn symbols(&self) -> impl Iterator<Item = (&Rule, &Symbol)> {
        self.alternatives().flat_map(|(rule, it)| it.symbols().map(move |symbol| (rule, symbol)))
    }

    pub fn recovers(&self) -> bool {
        self.symbols().any(|(_, it)| matches!(it.kind, Kind::Error))
    }
}

impl Rule {
    pub fn is_inline(&self) -> bool {
        self.attributes.iter().any(|it| it.name == "inline")
    }
}

impl Alternative {
    /// Just this symbol.
    pub fn of(kind: Kind, span: Span) -> Self {
        let item = Item { binding: Binding::None, symbol: Symbol { kind, span } };
        Self { items: vec![item], span, ..Self::default() }
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let mut open = Vec::from_iter(self.items.iter().rev().map(|it| &it.symbol));
        std::iter::from_fn(move || {
            let symbol = open.pop()?;
            open.extend(symbol.parts().into_iter().rev());
            Some(symbol)
        })
    }

    /// Visits each symbol at any depth, from the left, and after its parts.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Symbol)) {
        self.items.iter_mut().for_each(|it| it.symbol.rewrite(visit));
    }
}

impl Symbol {
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Call(_, arguments) => arguments.iter().collect(),
            Kind::Group(items) => items.iter().map(|it| &it.symbol).collect(),
            Kind::Repeat(inner, _) => vec![inner],
            _ => Vec::new(),
        }
    }

    fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        match &mut self.kind {
            Kind::Call(_, arguments) => arguments.iter_mut().for_each(|it| it.rewrite(visit)),
            Kind::Group(items) => items.iter_mut().for_each(|it| it.symbol.rewrite(visit)),
            Kind::Repeat(inner, _) => inner.rewrite(visit),
            _ => {}
        }
        visit(self);
    }

    /// Whether it is `@L`, `@R` or `()`, which are no symbols in a `.y` file.
    pub fn is_mark(&self) -> bool {
        match &self.kind {
            Kind::Group(items) => items.is_empty(),
            kind => matches!(kind, Kind::Left | Kind::Right),
        }
    }
}

/// The indices of the items that `<>` stands for: those with names, or else those in `<…>`, or else all.
pub fn selection(items: &[Item]) -> Vec<usize> {
    let having = |is_wanted: fn(&Binding) -> bool| {
        let found = Vec::from_iter((0..items.len()).filter(|&at| is_wanted(&items[at].binding)));
        Some(found).filter(|it| !it.is_empty())
    };
    having(|it| matches!(it, Binding::Named(..)))
        .or_else(|| having(|it| *it == Binding::Chosen))
        .unwrap_or_else(|| (0..items.len()).collect())
}

/// As LALRPOP's errors list it.
impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quoted(text) => write!(f, "{text:?}"),
            Self::Regex(text) => write!(f, "r#{text:?}#"),
            Self::Bare(name) => f.write_str(name),
        }
    }
}
