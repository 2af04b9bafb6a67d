//! Reads code as real Rust, so that a syntax error shows in the spec and not in generated code.

use super::Code;
use super::lex::{Dialect, Kind, Lexeme, Lexemes};
use super::types::Type;
use crate::limits::{Limit, Limits};
use crate::source::Diagnostic;
use proc_macro2::{TokenStream, TokenTree};
use std::ops::Range;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Stmt, Token};

/// What the emitter has to know about an action's statements.
#[derive(Clone, Debug, Default)]
pub struct Body {
    /// The `return`s that leave the action itself, not a closure or function within it.
    pub returns: Vec<Return>,
    /// Whether it ends in an expression that may have a value.
    pub has_tail: bool,
}

#[derive(Clone, Debug)]
pub struct Return {
    /// Empty, and just behind the keyword, for a bare `return`.
    pub value: Range<usize>,
}

/// `name: Type`, or `name: Type = value`.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Code,
    pub ty: Code,
    pub value: Option<Code>,
}

pub fn body(code: &Code, limits: &Limits) -> Result<Body, Diagnostic> {
    parse(code, "this action is not Rust", limits, |input| {
        let start = input.fork();
        let has_tail = match input.call(syn::Block::parse_within)?.last() {
            Some(Stmt::Expr(_, semicolon)) => semicolon.is_none(),
            Some(Stmt::Macro(call)) => call.semi_token.is_none(),
            _ => false,
        };
        let mut returns = Vec::new();
        if code.mentions("return") {
            find_returns(&start, &mut returns)?;
        }
        Ok(Body { returns, has_tail })
    })
}

/// Where each item starts.
pub fn items(code: &Code, limits: &Limits) -> Result<Vec<usize>, Diagnostic> {
    parse(code, "this code is not a list of Rust items", limits, |input| {
        let mut starts = Vec::new();
        while !input.is_empty() {
            if input.peek(Token![#]) && input.peek2(Token![!]) {
                return Err(input.error("put inner attributes on the `mod` that holds the module"));
            }
            starts.push(input.span().byte_range().start);
            input.parse::<syn::Item>()?;
        }
        Ok(starts)
    })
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

pub fn expression(code: &Code, limits: &Limits) -> Result<(), Diagnostic> {
    parse(code, "this is not a Rust expression", limits, |input| syn::Expr::parse(input).map(drop))
}

/// A type whose values are kept in a struct or an enum, so that it has to name its lifetimes.
pub fn stored_type(code: &Code, limits: &Limits) -> Result<(), Diagnostic> {
    parse(code, "this is not a Rust type", limits, |input| syn::Type::parse(input).map(drop))?;
    refuse_impl(code)?;
    let Some(ty) = Type::of(code) else { return Ok(()) };
    let named = ty.name_elided_lifetimes(|| "'input".into());
    if named == ty {
        return Ok(());
    }
    Err(Diagnostic::error(code.span, "this type has to name its lifetime")
        .help(format!("to borrow from the input, write `{named}`")))
}

pub fn binding(code: &Code, limits: &Limits) -> Result<Binding, Diagnostic> {
    let binding = parse(code, "expected `name: Type`", limits, |input| {
        let name = part::<syn::Ident>(code, input)?;
        input.parse::<Token![:]>()?;
        let ty = part::<syn::Type>(code, input)?;
        let value = match input.parse::<Option<Token![=]>>()? {
            Some(_) => Some(part::<syn::Expr>(code, input)?),
            None => None,
        };
        input.parse::<Option<Token![,]>>()?;
        Ok(Binding { name, ty, value })
    })?;
    refuse_impl(&binding.ty)?;
    if binding.name.text.starts_with("yy") {
        let message = "names that start with `yy` belong to the generated code";
        return Err(Diagnostic::error(binding.name.span, message));
    }
    Ok(binding)
}

fn refuse_impl(ty: &Code) -> Result<(), Diagnostic> {
    match ty.lexemes().iter().find(|lexeme| lexeme.is("impl")) {
        Some(word) => Err(Diagnostic::error(ty.span.part(word.range()), "`impl` cannot be stored")
            .help("use a trait object, as in `&mut dyn Write`")),
        None => Ok(()),
    }
}

/// Parses a `T` and gives its text.
fn part<T: Parse>(code: &Code, input: ParseStream) -> syn::Result<Code> {
    let start = input.span().byte_range().start;
    input.parse::<T>()?;
    Ok(code.part(start..input.cursor().prev_span().byte_range().end))
}

fn parse<T>(
    code: &Code,
    complaint: &str,
    limits: &Limits,
    parser: impl FnOnce(ParseStream) -> syn::Result<T>,
) -> Result<T, Diagnostic> {
    check_nesting(code, limits)?;
    let error = |range: Range<usize>, label: String| {
        let at_end = code.text.trim_end().len();
        let is_placed = range.end > 0 && code.text.get(range.clone()).is_some();
        let range = if is_placed { range } else { at_end..at_end };
        Diagnostic::error(code.span.part(range), complaint).label(label)
    };
    let is_odd_blank = |lexeme: &Lexeme| lexeme.text.starts_with(char::is_whitespace);
    if let Some(blank) = Lexemes::new(&code.text, Dialect::Rust).find(is_odd_blank) {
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

/// syn recurses once for each bracket, and once for each operator of an unbroken expression.
fn check_nesting(code: &Code, limits: &Limits) -> Result<(), Diagnostic> {
    const OPERATORS_PER_BRACKET: usize = 16;
    let most = limits.get(Limit::Nesting).saturating_mul(OPERATORS_PER_BRACKET);
    if code.text.len() < limits.get(Limit::Nesting) {
        return Ok(());
    }
    // For each open bracket: the depth just inside it, and the depth that a comma returns to.
    let mut levels = vec![(0, 0)];
    let (mut depth, mut follows_block) = (0, false);
    for lexeme in code.lexemes() {
        let (floor, comma_floor) = levels.last_mut().expect("the outermost level stays");
        if follows_block && starts_statement(&lexeme) {
            depth = *comma_floor;
        }
        follows_block = lexeme.is("}");
        match (lexeme.nesting(), lexeme.text) {
            (1, _) => {
                depth += OPERATORS_PER_BRACKET;
                levels.push((depth, depth));
            }
            (-1, _) if *floor > 0 => {
                depth = *floor - OPERATORS_PER_BRACKET + 1;
                levels.pop();
            }
            (_, ";") => (depth, *comma_floor) = (*floor, *floor),
            (_, ",") => depth = *comma_floor,
            // Generics and closures nest across their commas.
            (_, "<" | "|") => (depth, *comma_floor) = (depth + 1, *comma_floor + 1),
            _ => depth += 1,
        }
        if depth > most {
            let span = code.span.part(lexeme.range());
            return Err(limits.refusal(Limit::Nesting, span, "this code nests too deeply"));
        }
    }
    Ok(())
}

fn starts_statement(after_block: &Lexeme) -> bool {
    after_block.is("#")
        || (after_block.kind != Kind::Sign && !matches!(after_block.text, "else" | "as" | "in"))
}

fn find_returns(input: ParseStream, found: &mut Vec<Return>) -> syn::Result<()> {
    let mut expects_operand = true;
    while !input.is_empty() {
        let ahead = input.fork();
        let opens_closure = (expects_operand && input.peek(Token![|])) || input.peek(Token![move]);
        let skipped = if opens_closure || input.peek(Token![async]) {
            ahead.parse::<syn::Expr>().is_ok()
        } else {
            input.peek(Token![fn]) && ahead.parse::<syn::Item>().is_ok()
        };
        if skipped {
            input.advance_to(&ahead);
            continue;
        }
        let is_return = input.peek(Token![return]) && ahead.parse::<syn::Expr>().is_ok();
        let tree: TokenTree = input.parse()?;
        if is_return {
            let end = ahead.cursor().prev_span().byte_range().end;
            let is_bare = input.cursor() == ahead.cursor();
            let start = if is_bare { end } else { input.span().byte_range().start };
            found.push(Return { value: start..end });
        }
        expects_operand = match tree {
            TokenTree::Group(group) => {
                (|inner: ParseStream| find_returns(inner, found)).parse2(group.stream())?;
                false
            }
            TokenTree::Punct(sign) => !matches!(sign.as_char(), '?' | '|'),
            TokenTree::Ident(word) => word == "return" || word == "break",
            TokenTree::Literal(_) => false,
        };
    }
    Ok(())
}

/// `name` as an identifier: raw if it is a keyword, and with `_` for what no identifier can hold.
pub fn identifier(name: &str) -> String {
    let fits =
        |c: char| c.is_ascii_alphanumeric() || (!c.is_ascii() && is_identifier(&format!("_{c}")));
    let mut spelling: String = name.chars().map(|c| if fits(c) { c } else { '_' }).collect();
    if spelling.starts_with(|c: char| !c.is_ascii_alphabetic()) && !is_identifier(&spelling) {
        spelling.insert(0, '_');
    }
    match spelling.as_str() {
        "self" | "Self" | "super" | "crate" | "" => spelling + "_",
        word if word == "gen" || !is_identifier(word) => format!("r#{word}"),
        _ => spelling,
    }
}

fn is_identifier(word: &str) -> bool {
    syn::parse_str::<syn::Ident>(word).is_ok()
}

/// The value of a Rust character, byte or string literal.
pub fn literal_text(literal: &str) -> Option<String> {
    match syn::parse_str(literal).ok()? {
        syn::Lit::Char(c) => Some(c.value().into()),
        syn::Lit::Byte(byte) => Some(char::from(byte.value()).into()),
        syn::Lit::Str(text) => Some(text.value()),
        syn::Lit::ByteStr(bytes) => String::from_utf8(bytes.value()).ok(),
        _ => None,
    }
}
