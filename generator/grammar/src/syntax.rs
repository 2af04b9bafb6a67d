//! A `.y` file as it was written.

use super::{Associativity, Settings};
use anoa_base::code::{Code, Language, ParamScope};
use anoa_base::source::{Diagnostic, Includes, Span, Spanned};
use std::fmt;

#[derive(Debug, Default)]
pub struct GrammarSpec {
    pub language: Language,
    pub declarations: Vec<Declaration>,
    pub definitions: Vec<Definition>,
    /// `%{ … %}` and `%code`.
    pub prologue: Vec<Code>,
    pub epilogue: Option<Code>,
    pub params: Vec<(ParamScope, Code)>,
    pub generics: Vec<Code>,
    pub error_type: Option<ErrorType>,
    pub settings: Settings,
    /// Directives that only concern C output.
    pub inert: Vec<Span>,
    /// The symbols that those name.
    pub inert_symbols: Vec<Spanned<Name>>,
    /// The errors that apply only when Rust is generated.
    pub unsupported: Vec<Diagnostic>,
    pub includes: Includes,
    /// The `%%` before the rules.
    pub separator: Span,
}

/// `%error-type <tag> { conversion }`.
#[derive(Debug)]
pub struct ErrorType {
    pub tag: Code,
    pub conversion: Option<Code>,
}

/// How a symbol is written. `list`, `"list"` and `'l'` are never the same symbol, unless one is
/// declared as the other's alias.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Word(String),
    Char(char),
    Text(String),
}

#[derive(Debug)]
pub enum Declaration {
    Token(Vec<Declared>),
    Type(Vec<Declared>),
    Nonterminal(Vec<Declared>),
    Precedence(Associativity, Vec<Declared>),
    Start(Vec<Declared>),
    Inline(Vec<Declared>),
    /// The value that a token gets when a repair inserts it.
    RepairValue(Code, Vec<Declared>),
    /// What messages call the symbols.
    Label(Spanned<String>, Vec<Declared>),
    Trivia(Vec<Declared>),
    Hide(Vec<Declared>),
    /// A token, the one that it becomes, and then those before which it does.
    Retag(Vec<Declared>),
}

/// One symbol of a declaration: `<tag> NAME 258 "alias"` or `<tag> name(X, Y)`.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: Spanned<Name>,
    pub tag: Option<Code>,
    pub number: Option<u32>,
    pub alias: Option<Spanned<String>>,
    pub parameters: Vec<Spanned<String>>,
}

/// `name(X, Y)[label] : … | … ;`. A name may have several.
#[derive(Debug)]
pub struct Definition {
    pub name: Spanned<String>,
    pub parameters: Vec<Spanned<String>>,
    pub label: Option<Spanned<String>>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Alternative {
    /// The final action, if there is one, is the last of these.
    pub elements: Vec<Element>,
    pub prec: Option<Spanned<Name>>,
    pub node: Option<Spanned<String>>,
    pub dprec: Option<Spanned<u32>>,
    pub merge: Option<Code>,
    /// The places of those actions that are a `%?{ … }`.
    pub predicates: Vec<Span>,
    pub expect: super::Expectation,
    /// Without the final action.
    pub span: Span,
}

#[derive(Debug)]
pub struct Element {
    pub kind: ElementKind,
    /// The `name` of `symbol[name]`.
    pub label: Option<Spanned<String>>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ElementKind {
    Symbol(Name),
    /// `pair(x, y)`.
    Call(String, Vec<Element>),
    Group(Vec<Alternative>),
    Repeat(Box<Element>, Repetition),
    Action {
        code: Code,
        tag: Option<Code>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

impl Definition {
    /// What `$name` calls the rule's own value.
    pub fn result_name(&self) -> &str {
        &self.label.as_ref().unwrap_or(&self.name).value
    }
}

impl Element {
    /// Without its `?`, `*` and `+`.
    pub fn core(&self) -> &Self {
        match &self.kind {
            ElementKind::Repeat(inner, _) => inner.core(),
            _ => self,
        }
    }

    /// What `$name` calls it.
    pub fn name(&self) -> Option<&str> {
        self.label.as_ref().map(|label| label.value.as_str()).or(match &self.kind {
            ElementKind::Symbol(Name::Word(name)) | ElementKind::Call(name, _) => Some(name),
            ElementKind::Repeat(inner, _) => inner.name(),
            _ => None,
        })
    }
}

impl GrammarSpec {
    /// The types and parameters that it declares in Rust.
    pub fn rust_declarations(&self) -> impl Iterator<Item = &Code> {
        let tags = self.declarations.iter().flat_map(|it| it.symbols()).flat_map(|it| &it.tag);
        let params = self.params.iter().map(|(_, it)| it);
        tags.chain(params).chain(&self.generics).chain(self.error_type.iter().map(|it| &it.tag))
    }
}

impl Declaration {
    pub fn symbols(&self) -> &[Declared] {
        match self {
            Self::Token(symbols)
            | Self::Type(symbols)
            | Self::Nonterminal(symbols)
            | Self::Precedence(_, symbols)
            | Self::Start(symbols)
            | Self::Inline(symbols)
            | Self::Label(_, symbols)
            | Self::Trivia(symbols)
            | Self::Hide(symbols)
            | Self::Retag(symbols)
            | Self::RepairValue(_, symbols) => symbols,
        }
    }
}

impl fmt::Display for Name {
    /// As a `.y` file spells it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(word),
            Self::Char(c) => write!(f, "{c:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
        }
    }
}

impl fmt::Display for Repetition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optional => "?",
            Self::ZeroOrMore => "*",
            Self::OneOrMore => "+",
        })
    }
}
