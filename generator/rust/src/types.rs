//! The types of symbols, parameters and fields. `None` is `()`, which takes no room on any stack.

use anoa_base::code::Code;
use anoa_base::code::lex::is_word_char;
use anoa_base::math::{CollectVec, PushAll, SharedSort};
use anoa_base::source::Diagnostic;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::{fmt, mem};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{BoundLifetimes, Lifetime};

/// Two types are equal if they are spelled alike.
#[derive(Clone)]
pub struct Type(Rc<Parsed>);

struct Parsed {
    /// Types that are built from others hold those as `Verbatim`. So no tree is deeper than a spec
    /// has written it, and none can overflow the stack.
    tree: syn::Type,
    spelling: String,
    /// Those that an item holding this type has to declare.
    lifetimes: Vec<String>,
    elides_lifetimes: bool,
}

/// How an action gets at a parameter, so that it sees the declared type.
#[derive(PartialEq, Eq)]
pub enum Passing {
    Copied,
    Reborrowed,
    /// Moved into the action and back.
    Lent,
}

/// Stands before the `Vec` and `Option` that lowering makes, since a spec may define its own.
const RUNTIME_PATH: &str = "yyrt::";

impl Type {
    /// `tree` was parsed from `code`.
    pub(super) fn read(code: &Code, mut tree: syn::Type) -> Result<Option<Self>, Diagnostic> {
        let mut survey = Rewriter::default();
        survey.visit_type_mut(&mut tree);
        if let Some(word) = survey.impl_keyword {
            return Err(Diagnostic::error(
                code.span.part(word.byte_range()),
                "`impl` cannot be stored",
            )
            .help("use a trait object, as in `&mut dyn Write`"));
        }
        Ok(survey.finish(tree))
    }

    /// A bound of a type parameter or a lifetime. It has lifetimes and names as a type has.
    pub(super) fn bound(mut tree: syn::TypeParamBound) -> Option<Self> {
        let mut survey = Rewriter::default();
        survey.visit_type_param_bound_mut(&mut tree);
        survey.finish(syn::Type::Verbatim(tree.to_token_stream()))
    }

    /// A tag that is not Rust. It has only its spelling.
    pub fn opaque(tag: &Code) -> Option<Self> {
        /// A longer one could nest too deeply to be printed.
        const LONGEST: usize = 1000;
        let tokens = Some(&tag.text).filter(|text| text.len() < LONGEST);
        Self::built(tokens.and_then(|text| text.parse().ok()).unwrap_or(quote!(_)), &[])
    }

    /// `Vec<item>` or `Option<item>`.
    pub fn container(name: &str, item: &Option<Self>) -> Option<Self> {
        let (name, inner) = (format_ident!("{name}"), tokens(item));
        Self::built(quote!(yyrt::#name<#inner>), item.as_slice())
    }

    /// The tuple of the parts; a single one stands for itself.
    pub fn tuple(parts: &[Self]) -> Option<Self> {
        let trees = parts.iter().map(|part| &part.0.tree);
        match parts {
            [only] => Some(only.clone()),
            _ => Self::built(quote!((#(#trees),*)), parts),
        }
    }

    fn built(tokens: TokenStream, parts: &[Self]) -> Option<Self> {
        let free = parts.iter().flat_map(|part| part.lifetimes()).cloned().collect_vec();
        Rewriter { free, ..Rewriter::default() }.finish(syn::Type::Verbatim(tokens))
    }

    /// The type with each of these names replaced by its type.
    pub fn substitute(&self, arguments: &[(&str, Option<Self>)]) -> Option<Self> {
        match arguments.iter().any(|(name, _)| self.mentions(name)) {
            true => self.rewrite(Rewriter { arguments, ..Rewriter::default() }),
            false => Some(self.clone()),
        }
    }

    /// The type with a lifetime from `fresh` wherever one is elided, outside function signatures.
    pub fn name_elided_lifetimes(&self, fresh: &mut dyn FnMut() -> String) -> Self {
        self.rewrite(Rewriter { fresh: Some(fresh), ..Rewriter::default() }).unwrap_or(self.clone())
    }

    fn rewrite(&self, mut rewriter: Rewriter) -> Option<Self> {
        let Ok(mut tree) = syn::parse2(self.0.tree.to_token_stream()) else {
            return Some(self.clone());
        };
        rewriter.visit_type_mut(&mut tree);
        rewriter.finish(tree)
    }

    /// As generated code spells it.
    pub fn text(ty: &Option<Self>) -> &str {
        ty.as_ref().map_or("()", |ty| &ty.0.spelling)
    }

    /// As the user would write it.
    pub fn written(ty: &Option<Self>) -> String {
        Self::text(ty).replace(RUNTIME_PATH, "")
    }

    pub fn passing(ty: &Option<Self>) -> Passing {
        match ty.as_ref().map(|ty| &ty.0.tree) {
            Some(syn::Type::Reference(it)) if it.mutability.is_some() => Passing::Reborrowed,
            Some(syn::Type::Reference(_)) => Passing::Copied,
            _ => Passing::Lent,
        }
    }

    /// The last name of a path, as `Tok` of `ast::Tok<'input>`.
    pub fn name(&self) -> Option<String> {
        let syn::Type::Path(ty) = &self.0.tree else { return None };
        Some(ty.path.segments.last()?.ident.to_string())
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.0.spelling.split(|c| !is_word_char(c)).any(|own| own == word)
    }

    /// Whether a path in it starts with `name`.
    pub fn has_parameter(&self, name: &str) -> bool {
        let text = &self.0.spelling;
        text.match_indices(name).any(|(at, _)| {
            !text[..at].ends_with(|c| is_word_char(c) || c == ':' || c == '\'')
                && !text[at + name.len()..].starts_with(is_word_char)
        })
    }

    pub fn lifetimes(&self) -> &[String] {
        &self.0.lifetimes
    }

    pub fn elides_lifetimes(&self) -> bool {
        self.0.elides_lifetimes
    }
}

fn tokens(ty: &Option<Type>) -> TokenStream {
    ty.as_ref().map_or(quote!(()), |ty| ty.0.tree.to_token_stream())
}

/// Replaces parameters and elided lifetimes, and notes what the result has.
#[derive(Default)]
struct Rewriter<'a> {
    arguments: &'a [(&'a str, Option<Type>)],
    fresh: Option<&'a mut dyn FnMut() -> String>,
    /// The lifetimes of the `for<…>` seen so far, and the others.
    bound: Vec<String>,
    free: Vec<String>,
    elides_lifetimes: bool,
    /// A signature has its own rules for elided lifetimes.
    is_in_signature: bool,
    impl_keyword: Option<Span>,
}

impl Rewriter<'_> {
    fn finish(mut self, tree: syn::Type) -> Option<Type> {
        let mut spelling = String::new();
        spell(tree.to_token_stream(), &mut spelling);
        self.free.stable_sort();
        self.free.dedup();
        let Self { free: lifetimes, elides_lifetimes, .. } = self;
        (!matches!(spelling.as_str(), "" | "()"))
            .then(|| Type(Rc::new(Parsed { tree, spelling, lifetimes, elides_lifetimes })))
    }

    fn argument(&mut self, name: &syn::Ident) -> Option<TokenStream> {
        let (_, argument) = self.arguments.iter().find(|(own, _)| name == own)?;
        self.free.push_all(argument.iter().flat_map(Type::lifetimes).cloned());
        Some(tokens(argument))
    }

    fn name_for_elided(&mut self) -> Option<Lifetime> {
        self.elides_lifetimes |= !self.is_in_signature && self.fresh.is_none();
        let fresh = self.fresh.as_mut().filter(|_| !self.is_in_signature)?;
        Some(Lifetime::new(&fresh(), Span::call_site()))
    }

    fn in_signature(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = mem::replace(&mut self.is_in_signature, true);
        visit(self);
        self.is_in_signature = outer;
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        match ty {
            syn::Type::Path(syn::TypePath { qself: None, path, .. })
                if path.leading_colon.is_none() =>
            {
                self.visit_path_mut(path);
                if let Some(argument) = self.argument(&path.segments[0].ident) {
                    let (generics, rest) =
                        (&path.segments[0].arguments, path.segments.iter().skip(1));
                    *ty = syn::Type::Verbatim(quote!(#argument #generics #(::#rest)*));
                }
                return;
            }
            syn::Type::Reference(reference) if reference.lifetime.is_none() => {
                reference.lifetime = self.name_for_elided()
            }
            // Its arguments are mostly types, whose lifetimes follow the rules for types.
            syn::Type::Macro(call) => {
                let list = Punctuated::<syn::Type, syn::Token![,]>::parse_terminated;
                if let Ok(mut types) = call.mac.parse_body_with(list) {
                    types.iter_mut().for_each(|ty| self.visit_type_mut(ty));
                    return call.mac.tokens = types.to_token_stream();
                }
            }
            syn::Type::ImplTrait(bounds) => self.impl_keyword = Some(bounds.impl_token.span),
            syn::Type::FnPtr(_) => {
                return self.in_signature(|it| visit_mut::visit_type_mut(it, ty));
            }
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        signature: &mut syn::ParenthesizedGenericArguments,
    ) {
        self.in_signature(|it| visit_mut::visit_parenthesized_generic_arguments_mut(it, signature));
    }

    fn visit_attributes_mut(&mut self, _: &mut Vec<syn::Attribute>) {}

    fn visit_bound_lifetimes_mut(&mut self, binder: &mut BoundLifetimes) {
        self.bound.push_all(binder.lifetimes.iter().map(|it| it.to_token_stream().to_string()));
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            let Some(named) = self.name_for_elided() else { return };
            *lifetime = named;
        }
        let name = lifetime.to_string();
        if name != "'static" && !self.bound.contains(&name) {
            self.free.push(name);
        }
    }

    /// The arguments of a macro have no types that syn could see.
    fn visit_token_stream_mut(&mut self, tokens: &mut TokenStream) {
        let mut follows_apostrophe = false;
        for token in mem::take(tokens) {
            match &token {
                TokenTree::Group(group) => {
                    let mut inner = group.stream();
                    self.visit_token_stream_mut(&mut inner);
                    Group::new(group.delimiter(), inner).to_tokens(tokens);
                }
                TokenTree::Ident(name) if follows_apostrophe => {
                    let mut lifetime = Lifetime { apostrophe: name.span(), ident: name.clone() };
                    self.visit_lifetime_mut(&mut lifetime);
                    lifetime.ident.to_tokens(tokens);
                }
                TokenTree::Ident(name) => {
                    self.argument(name).unwrap_or(quote!(#name)).to_tokens(tokens)
                }
                _ => token.to_tokens(tokens),
            }
            follows_apostrophe = matches!(token, TokenTree::Punct(sign) if sign.as_char() == '\'');
        }
    }

    /// An array's length is taken as tokens too, which spares rustc a second walk over all of Rust.
    fn visit_expr_mut(&mut self, length: &mut syn::Expr) {
        let mut tokens = length.to_token_stream();
        self.visit_token_stream_mut(&mut tokens);
        *length = syn::Expr::Verbatim(tokens);
    }
}

/// Writes the tokens with blanks where rustfmt would put them.
fn spell(tokens: TokenStream, text: &mut String) {
    let (mut wants_blank, mut is_joined) = (false, false);
    for token in tokens {
        let follows_word = text.ends_with(|c| is_word_char(c) || c == '"' || c == '\'');
        let needs_blank = match &token {
            TokenTree::Group(_) => false,
            TokenTree::Punct(sign) if sign.as_char() == '\'' => follows_word,
            TokenTree::Punct(sign) if sign.as_char() == ':' => text.ends_with(':'),
            TokenTree::Punct(sign) => matches!(sign.as_char(), '-' | '+' | '='),
            _ => follows_word,
        };
        let closes =
            matches!(&token, TokenTree::Punct(sign) if matches!(sign.as_char(), ',' | '>'));
        if (needs_blank || (wants_blank && !closes)) && !is_joined {
            text.push(' ');
        }
        let is_lifetime = text.ends_with('\'');
        is_joined = matches!(&token, TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint);
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::None => ("", ""),
                };
                *text += open;
                spell(group.stream(), text);
                *text += close;
            }
            other => *text += &other.to_string(),
        }
        wants_blank = is_lifetime
            || text.ends_with([',', ';', '+', '='])
            || ["->", "&mut", " mut", "*mut", "*const"].iter().any(|end| text.ends_with(end));
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.0.spelling == other.0.spelling
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.spelling.hash(hasher);
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.spelling)
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{self}>")
    }
}
