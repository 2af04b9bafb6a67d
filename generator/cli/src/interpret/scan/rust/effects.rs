//! Finds what Rust code could do to a scan, also through the macros and functions that the spec defines.

use crate::interpret::scan::action::{self, Definition, Effects, Helpers};
use anoa_link::LoadedScanner;
use proc_macro2::{TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Member, Token};

/// The methods of `yy` that do.
const STEERING_METHODS: [&str; 11] = [
    "begin",
    "push_state",
    "pop_state",
    "less",
    "more",
    "input",
    "unput",
    "include",
    "queue",
    "echo",
    "set_bol",
];
const STEERING_MACROS: [&str; 4] = ["yyerror", "yyreport", "yyterminate", "yyreject"];

pub fn helpers(LoadedScanner { spec, .. }: &LoadedScanner) -> Helpers {
    let mut found = Definitions(Vec::new());
    for code in spec.prologue.iter().chain(&spec.epilogue) {
        super::statements(code).iter().flatten().for_each(|item| found.visit_stmt(item));
    }
    action::helpers(&found.0)
}

/// Those of a part of an action, which `walk` visits. `fields` are the names of the `%field`s.
pub fn effects(helpers: &Helpers, fields: &[String], walk: impl FnOnce(&mut Finder)) -> Effects {
    let mut finder = Finder::default();
    walk(&mut finder);
    finder
        .mentions
        .iter()
        .filter_map(|name| helpers.get(name))
        .for_each(|helper| finder.effects.add(helper));
    // A function from elsewhere can do anything with a `yy` that it is given.
    if finder.given_yy.iter().any(|name| !helpers.contains_key(name)) {
        finder.effects.steers = true;
        finder.effects.writes.extend(fields.iter().cloned());
    }
    finder.effects
}

#[derive(Default)]
pub struct Finder {
    effects: Effects,
    mentions: Vec<String>,
    /// What is called with `yy` itself as an argument.
    given_yy: Vec<String>,
    /// Whether a `return` would leave only a closure or a function.
    is_nested: bool,
}

impl Finder {
    fn write(&mut self, place: &Expr) {
        match place {
            Expr::Field(syn::ExprField { member: Member::Named(name), .. }) => {
                _ = self.effects.writes.insert(name.to_string())
            }
            Expr::Path(path) => {
                self.effects.writes.extend(path.path.get_ident().map(ToString::to_string))
            }
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Unary(syn::ExprUnary { expr, .. }) => {
                self.write(expr)
            }
            Expr::Tuple(syn::ExprTuple { elems, .. })
            | Expr::Array(syn::ExprArray { elems, .. }) => {
                elems.iter().for_each(|place| self.write(place))
            }
            _ => {}
        }
    }

    fn call<'a>(&mut self, name: String, mut arguments: impl Iterator<Item = &'a Expr>) {
        self.given_yy.extend(arguments.any(is_yy).then_some(name));
    }

    /// Tokens that are not Rust until a macro has been expanded: any word may be meant in any way.
    fn words(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.words(group.stream()),
                TokenTree::Ident(word) => {
                    let word = word.to_string();
                    self.effects.steers |= word == "return"
                        || STEERING_METHODS.iter().chain(&STEERING_MACROS).any(|it| *it == word);
                    self.effects.writes.insert(word.clone());
                    self.mentions.push(word);
                }
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Finder {
    fn visit_expr(&mut self, expr: &Expr) {
        let outer = self.is_nested;
        match expr {
            Expr::Return(_) => self.effects.steers |= !outer,
            Expr::Closure(_) => self.is_nested = true,
            Expr::Assign(it) => self.write(&it.left),
            Expr::Binary(it) if super::operator(&it.op).1 => self.write(&it.left),
            Expr::Reference(it) if it.mutability.is_some() => self.write(&it.expr),
            Expr::Call(it) => {
                self.call(super::last_name(&it.func).unwrap_or_default(), it.args.iter())
            }
            Expr::MethodCall(it) => {
                let name = it.method.to_string();
                // A helper may have `yy` under another name.
                let may_be_yy = super::is_name(&it.receiver, "yy")
                    || (outer && matches!(*it.receiver, Expr::Path(_)));
                self.effects.steers |= may_be_yy && STEERING_METHODS.contains(&name.as_str());
                if name == "clone_from" || name.ends_with("_assign") {
                    self.write(&it.receiver);
                }
                self.call(name.clone(), it.args.iter());
                self.mentions.push(name);
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
        self.is_nested = outer;
    }

    /// Under another name, `yy` could do anything.
    fn visit_local(&mut self, local: &syn::Local) {
        self.effects.steers |= local.init.as_ref().is_some_and(|it| is_yy(&it.expr));
        visit::visit_local(self, local);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.extend(path.segments.last().map(|last| last.ident.to_string()));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        self.effects.steers |= STEERING_MACROS.contains(&name.as_str());
        match call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            Ok(arguments) => {
                self.call(name.clone(), arguments.iter());
                for argument in &arguments {
                    self.visit_expr(argument);
                    if !super::LOOKING_MACROS.contains(&name.as_str()) {
                        self.write(argument);
                    }
                }
            }
            Err(_) => self.words(call.tokens.clone()),
        }
        self.mentions.push(name);
    }
}

fn is_yy(expr: &Expr) -> bool {
    match expr {
        Expr::Reference(lent) => lent.mutability.is_some() && is_yy(&lent.expr),
        Expr::Unary(inner) => is_yy(&inner.expr),
        _ => super::is_name(expr, "yy"),
    }
}

struct Definitions(Vec<Definition>);

impl Definitions {
    fn add(&mut self, name: &syn::Ident, walk: impl FnOnce(&mut Finder)) {
        let mut finder = Finder { is_nested: true, ..Finder::default() };
        walk(&mut finder);
        self.0.push(Definition {
            name: name.to_string(),
            effects: finder.effects,
            mentions: finder.mentions,
        });
    }
}

impl Visit<'_> for Definitions {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.add(&function.sig.ident, |finder| finder.visit_block(&function.block));
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.add(&function.sig.ident, |finder| finder.visit_block(&function.block));
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        item.ident
            .iter()
            .for_each(|name| self.add(name, |finder| finder.words(item.mac.tokens.clone())));
    }
}
