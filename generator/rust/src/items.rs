//! The Rust items of a spec: `%{ … %}` and its kin.

use super::{Facts, parse, walk};
use anoa_base::code::Code;
use anoa_base::limits::Limits;
use anoa_base::math::CollectVec;
use anoa_base::source::{Diagnostic, Spanned};
use quote::ToTokens;
use syn::{Ident, Token, UseTree};

/// A block of items that is copied into the module.
#[derive(Clone)]
pub struct Items {
    pub code: Code,
    pub items: Vec<Item>,
    pub facts: Facts,
}

#[derive(Clone)]
pub struct Item {
    pub start: usize,
    /// The types, traits and modules that it declares, or the names that it imports.
    pub names: Vec<Spanned<String>>,
    /// The function or constant that it declares.
    pub value: Option<String>,
    /// For a `use`, its text in one spelling.
    pub import: Option<String>,
}

impl Items {
    pub fn read(code: &Code, limits: &Limits) -> Result<Self, Diagnostic> {
        Self::parse(code, limits).map_err(|error| {
            let before = &code.text[..error.span().start - code.span.start];
            match before.trim_end().ends_with('#') {
                true => error.help("`anoa import` turns a C project's specs into Rust ones"),
                false => error,
            }
        })
    }

    fn parse(code: &Code, limits: &Limits) -> Result<Self, Diagnostic> {
        parse(code, "this code is not a list of Rust items", limits, |input| {
            let (tokens, mut trees, mut items) =
                (input.cursor().token_stream(), Vec::new(), Vec::new());
            while !input.is_empty() {
                if input.peek(Token![#]) && input.peek2(Token![!]) {
                    return Err(
                        input.error("put inner attributes on the `mod` that holds the module")
                    );
                }
                let (start, tree) = (input.span().byte_range().start, input.parse()?);
                items.push(Item::new(start, &tree, code));
                trees.push(tree);
            }
            Ok(Self { code: code.clone(), items, facts: walk::items(&mut trees, tokens) })
        })
    }
}

impl Item {
    fn new(start: usize, tree: &syn::Item, code: &Code) -> Self {
        let (mut names, mut value, mut import) = (Vec::new(), None, None);
        match tree {
            syn::Item::Fn(item) => value = Some(item.sig.ident.to_string()),
            syn::Item::Const(item) => value = Some(item.ident.to_string()),
            syn::Item::Static(item) => value = Some(item.ident.to_string()),
            syn::Item::Struct(item) => names.push(&item.ident),
            syn::Item::Enum(item) => names.push(&item.ident),
            syn::Item::Union(item) => names.push(&item.ident),
            syn::Item::Type(item) => names.push(&item.ident),
            syn::Item::Trait(item) => names.push(&item.ident),
            syn::Item::Mod(item) => names.push(&item.ident),
            syn::Item::Use(item) => {
                imported(&item.tree, None, &mut names);
                import = Some(item.to_token_stream().to_string());
            }
            _ => {}
        }
        let placed = |name: &Ident| Spanned {
            value: name.to_string(),
            span: code.span.part(name.span().byte_range()),
        };
        Self { start, names: names.into_iter().map(placed).collect_vec(), value, import }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.value.as_deref() == Some(name) || self.names.iter().any(|own| own.value == name)
    }
}

/// `parent` is the last name of the path before the `tree`.
fn imported<'a>(tree: &'a UseTree, parent: Option<&'a Ident>, names: &mut Vec<&'a Ident>) {
    match tree {
        UseTree::Path(path) => imported(&path.tree, Some(&path.ident), names),
        UseTree::Name(name) if name.ident == "self" => names.extend(parent),
        UseTree::Name(name) => names.push(&name.ident),
        UseTree::Rename(name) => names.push(&name.rename),
        UseTree::Group(group) => group.items.iter().for_each(|tree| imported(tree, parent, names)),
        UseTree::Glob(_) => {}
    }
}
