//! A `.l` file as it was written. Patterns are still text: what they mean depends on options and
//! definitions that may come later, and on the language of the actions.

use anoa_base::code::{Code, Language, ParamScope};
use anoa_base::source::{Diagnostic, Includes, Span, Spanned};

#[derive(Debug, Default)]
pub struct ScannerSpec {
    pub language: Language,
    pub options: Options,
    /// `INITIAL` is the first.
    pub conditions: Vec<Condition>,
    pub definitions: Vec<Definition>,
    pub rules: Vec<RuleSpec>,
    /// The names in each `{name}` of a pattern, and in each `<A,B>`.
    pub definition_uses: Vec<Span>,
    pub condition_uses: Vec<Span>,
    /// Rules that are joined by `|` share one.
    pub actions: Vec<Code>,
    /// `%{ … %}`, `%top` and indented lines.
    pub prologue: Vec<Code>,
    pub epilogue: Option<Code>,
    pub params: Vec<(ParamScope, Code)>,
    pub fields: Vec<Code>,
    pub token_type: Option<Code>,
    pub user_action: Option<Code>,
    /// The tokens of `%offside`: newline, indent and dedent.
    pub offside: Option<[Code; 3]>,
    /// The opening and closing tokens of `%brackets`.
    pub brackets: Vec<[Code; 2]>,
    /// Directives and options that only concern C output.
    pub inert: Vec<Span>,
    /// flex's options that ask for what is always there, such as `yylineno`.
    pub needless: Vec<Span>,
    /// The errors that apply only when Rust is generated.
    pub unsupported: Vec<Diagnostic>,
    pub includes: Includes,
    /// The `%%` before the rules.
    pub separator: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub case_insensitive: bool,
    pub lex_compat: bool,
    pub posix_compat: bool,
    pub bytes: bool,
    pub stream: bool,
    pub feed: Option<Span>,
    pub max_token: Option<Spanned<usize>>,
    pub rewind: Option<Span>,
    pub debug: bool,
    /// `%option default`, or with `false`, `nodefault`.
    pub echoes_unmatched: Option<bool>,
    /// Where it says `nodefault`.
    pub no_default: Option<Span>,
    /// `%option reject`: the word may be hidden in a macro.
    pub reject: bool,
}

impl Options {
    /// The option by which text passes through a buffer, and so does not last.
    pub fn buffering(&self) -> Option<&'static str> {
        self.stream.then_some("stream").or(self.feed.map(|_| "feed"))
    }
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub name: Spanned<String>,
    pub is_exclusive: bool,
}

#[derive(Debug)]
pub struct Definition {
    pub name: Spanned<String>,
    pub pattern: Span,
}

#[derive(Debug)]
pub struct RuleSpec {
    /// From its prefix and the scopes around it, sorted; empty if it has neither.
    pub conditions: Vec<usize>,
    pub is_eof: bool,
    pub pattern: Span,
    pub action: usize,
}

impl ScannerSpec {
    /// The types, parameters and fields that it declares in Rust.
    pub fn rust_declarations(&self) -> impl Iterator<Item = &Code> {
        self.token_type.iter().chain(self.params.iter().map(|(_, it)| it)).chain(&self.fields)
    }

    /// All the code that runs with `yy` in scope, or could define a macro that does.
    pub fn code(&self) -> impl Iterator<Item = &Code> {
        self.actions.iter().chain(&self.user_action).chain(&self.prologue).chain(&self.epilogue)
    }
}
