//! Reads the code of a spec as Rust, once.
//!
//! A syntax error then shows in the spec and not in generated code. Of an action there remain its
//! [`Facts`], and of a type its [`Type`]; no later phase looks at their text.

mod facts;
mod items;
mod names;
mod nesting;
mod types;
mod walk;

pub use facts::{Call, Facts, Origin, Role, Term, TermKind};
pub use items::{Item, Items};
pub use names::{identifier, is_identifier, literal_text};
pub use types::{Passing, Type};

use anoa_base::code::Code;
use anoa_base::code::lex::{Dialect, Lexeme, Lexemes};
use anoa_base::limits::Limits;
use anoa_base::math::PushAll;
use anoa_base::source::Diagnostic;
use proc_macro2::TokenStream;
use std::ops::Range;
use syn::Token;
use syn::parse::{Parse, ParseStream, Parser};

/// `name: Type`, or `name: Type = value`.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Code,
    pub ty: Option<Type>,
    /// The type as it was written.
    pub tag: Code,
    pub value: Option<(Code, Facts)>,
}

/// One of `%generics`: a type parameter, or a lifetime.
#[derive(Clone, Debug)]
pub struct Generic {
    pub name: String,
    pub bounds: Vec<Type>,
}

/// Whether syn can tell where things stand. proc-macro2 drops its spans under `--cfg fuzzing`.
pub fn knows_places() -> bool {
    let last = "a b".parse::<TokenStream>().ok().and_then(|tokens| tokens.into_iter().last());
    last.is_some_and(|last| last.span().byte_range() == (2..3))
}

pub fn action(code: &Code, limits: &Limits) -> Result<Facts, Diagnostic> {
    parse(code, "this action is not Rust", limits, |input| {
        let tokens = input.cursor().token_stream();
        Ok(walk::action(&mut input.call(syn::Block::parse_within)?, tokens))
    })
}

/// The tree of an action. Its spans are offsets into the code.
pub fn statements(code: &Code, limits: &Limits) -> Result<Vec<syn::Stmt>, Diagnostic> {
    parse(code, "this action is not Rust", limits, syn::Block::parse_within)
}

/// A name, a path or a literal, which reads the same as a pattern and as a value.
pub fn constant(code: &Code, limits: &Limits) -> Result<(), Diagnostic> {
    parse(code, "expected a token's name or a literal", limits, |input| {
        match input.peek(syn::Lit) {
            true => syn::Lit::parse(input).map(drop),
            false => syn::Path::parse_mod_style(input).map(drop),
        }
    })
}

pub fn expression(code: &Code, limits: &Limits) -> Result<Facts, Diagnostic> {
    parse(code, "this is not a Rust expression", limits, |input| {
        let tokens = input.cursor().token_stream();
        Ok(walk::action(&mut [syn::Stmt::Expr(input.parse()?, None)], tokens))
    })
}

/// A type whose values are kept in a struct or an enum, so that it has to name its lifetimes.
pub fn stored_type(code: &Code, limits: &Limits) -> Result<Option<Type>, Diagnostic> {
    let ty = Type::read(code, parse(code, "this is not a Rust type", limits, syn::Type::parse)?)?;
    require_lifetimes(&ty, code)?;
    Ok(ty)
}

pub fn require_lifetimes(ty: &Option<Type>, tag: &Code) -> Result<(), Diagnostic> {
    let Some(ty) = ty.as_ref().filter(|ty| ty.elides_lifetimes()) else { return Ok(()) };
    let named = ty.name_elided_lifetimes(&mut || "'input".into());
    Err(Diagnostic::error(tag.span, "this type has to name its lifetime")
        .help(format!("to borrow from the input, write `{named}`")))
}

pub fn binding(code: &Code, limits: &Limits) -> Result<Binding, Diagnostic> {
    let (name, (tag, tree), value) = parse(code, "expected `name: Type`", limits, |input| {
        let (name, _) = part::<syn::Ident>(code, input)?;
        input.parse::<Token![:]>()?;
        let ty = part(code, input)?;
        let value = match input.parse::<Option<Token![=]>>()? {
            Some(_) => Some(part::<syn::Expr>(code, input)?.0),
            None => None,
        };
        input.parse::<Option<Token![,]>>()?;
        Ok((name, ty, value))
    })?;
    let ty = Type::read(code, tree)?;
    if name.text.starts_with("yy") {
        let message = "names that start with `yy` belong to the generated code";
        return Err(Diagnostic::error(name.span, message));
    }
    let facts = value.as_ref().map(|value| expression(value, limits)).transpose()?;
    Ok(Binding { name, ty, tag, value: value.zip(facts) })
}

/// `A: Clone + 'a, B, 'a: 'b`.
pub fn generics(code: &Code, limits: &Limits) -> Result<Vec<Generic>, Diagnostic> {
    parse(code, "expected type parameters, as in `Id: Clone, Out`", limits, |input| {
        let mut generics = Vec::new();
        while !input.is_empty() {
            let name = match input.parse::<Option<syn::Lifetime>>()? {
                Some(lifetime) => lifetime.to_string(),
                None => input.parse::<syn::Ident>()?.to_string(),
            };
            let (mut bounds, mut goes_on) =
                (Vec::new(), input.parse::<Option<Token![:]>>()?.is_some());
            while goes_on && !input.is_empty() && !input.peek(Token![,]) {
                bounds.push_all(Type::bound(input.parse()?));
                goes_on = input.parse::<Option<Token![+]>>()?.is_some();
            }
            generics.push(Generic { name, bounds });
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(generics)
    })
}

/// Parses a `T`, and gives its text too.
fn part<T: Parse>(code: &Code, input: ParseStream) -> syn::Result<(Code, T)> {
    let start = input.span().byte_range().start;
    let tree = input.parse()?;
    Ok((code.part(start..input.cursor().prev_span().byte_range().end), tree))
}

fn parse<T>(
    code: &Code,
    complaint: &str,
    limits: &Limits,
    parser: impl FnOnce(ParseStream) -> syn::Result<T>,
) -> Result<T, Diagnostic> {
    nesting::check(code, limits)?;
    let error = |range: Range<usize>, label: String| {
        let at_end = code.text.trim_end().len();
        let is_placed = range.end > 0 && code.text.get(range.clone()).is_some();
        let range = if is_placed { range } else { at_end..at_end };
        Diagnostic::error(code.span.part(range), complaint).label(label)
    };
    let is_odd_blank = |lexeme: &Lexeme| lexeme.text.starts_with(char::is_whitespace);
    if !code.text.is_ascii()
        && let Some(blank) = Lexemes::new(&code.text, Dialect::Rust).find(is_odd_blank)
    {
        let label = format!("`{}` only looks like a space", blank.text.escape_unicode());
        return Err(error(blank.range(), label));
    }
    let tokens = code.text.parse::<TokenStream>().map_err(|fault| {
        let start = fault.span().byte_range().start;
        let len = code.text[start..].chars().next().map_or(0, char::len_utf8);
        error(start..start + len, "an unmatched bracket, or not a Rust token".into())
    })?;
    parser.parse2(tokens).map_err(|fault| {
        // syn lists every token that it tried, which says less than the place does.
        let message = fault.to_string();
        let is_list = message.contains("expected one of") && message.matches(',').count() > 5;
        error(
            fault.span().byte_range(),
            if is_list { "Rust cannot go on like this".into() } else { message },
        )
    })
}
