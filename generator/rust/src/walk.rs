//! Gathers the [`Facts`] in one walk over syn's tree.
//!
//! The walk changes nothing. It is a `VisitMut` so that users compile only one of syn's visitors.

use super::facts::{Call, Facts, Origin, Role, Term, TermKind};
use super::names::text_of;
use anoa_base::code::lex::is_word_char;
use anoa_base::math::{CollectVec, PushAll};
use proc_macro2::extra::DelimSpan;
use proc_macro2::{Ident, TokenStream, TokenTree};
use std::mem;
use std::ops::Range;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Pat, Path, Stmt, Token};

/// std's macros that build a value. A `?` among their arguments is found as any other.
const QUIET_MACROS: [&str; 3] = ["vec", "format", "matches"];

/// `tokens` are those of the `statements`.
pub fn action(statements: &mut [Stmt], tokens: TokenStream) -> Facts {
    let mut walker = Walker::default();
    walker.statements(statements, Role::Given);
    let (has_tail, last) = match statements.last() {
        Some(Stmt::Expr(last, semicolon)) => (semicolon.is_none(), Some(last)),
        Some(Stmt::Macro(call)) => (call.semi_token.is_none(), None),
        _ => (false, None),
    };
    let only_result = match (last, walker.facts.returns.len()) {
        (Some(Expr::Return(exit)), 1) => exit.expr.as_deref(),
        (tail, 0) => tail.filter(|_| has_tail),
        _ => None,
    };
    let only_result = only_result.and_then(|result| origin(result, true));
    let dropped_value = match statements.last() {
        Some(Stmt::Expr(last, Some(_))) if comes_back(last) => Some(last.span().byte_range()),
        Some(Stmt::Macro(call)) if !has_tail => Some(call.mac.span().byte_range()),
        _ => None,
    };
    Facts { has_tail, dropped_value, only_result, ..walker.finish(tokens) }
}

pub fn items(items: &mut [Item], tokens: TokenStream) -> Facts {
    let mut walker = Walker::default();
    items.iter_mut().for_each(|item| walker.visit_item_mut(item));
    walker.finish(tokens)
}

#[derive(Default)]
struct Walker {
    facts: Facts,
    variables: Vec<String>,
    types: Vec<String>,
    /// That of the expression or block that is visited next.
    role: Role,
    /// Within a closure or an item, `return` and `?` do not leave the action.
    is_nested: bool,
    /// Whether a name in the pattern that is being visited is surely a new variable.
    is_binding: bool,
}

impl VisitMut for Walker {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let role = mem::take(&mut self.role);
        self.statements(&mut block.stmts, role);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let role = mem::take(&mut self.role);
        let in_branch = if role == Role::Returned { Role::Given } else { role };
        match expr {
            Expr::Paren(inner) => self.value(&mut inner.expr, role),
            Expr::Block(inner) => {
                // A `break` may give the value of a block with a label.
                self.note_computed(role, inner.label.is_some());
                self.statements(&mut inner.block.stmts, in_branch)
            }
            Expr::Struct(built) if built.qself.is_none() => {
                self.path(&mut built.path, Some(built.brace_token.span), role);
                built.fields.iter_mut().for_each(|field| self.visit_expr_mut(&mut field.expr));
                built.rest.iter_mut().for_each(|rest| self.visit_expr_mut(rest));
            }
            Expr::If(choice) => {
                self.visit_expr_mut(&mut choice.cond);
                let role = if choice.else_branch.is_some() { in_branch } else { Role::Operand };
                self.statements(&mut choice.then_branch.stmts, role);
                choice.else_branch.iter_mut().for_each(|(_, other)| self.value(other, role));
            }
            Expr::Match(choice) => {
                self.visit_expr_mut(&mut choice.expr);
                for arm in &mut choice.arms {
                    self.visit_pat_mut(&mut arm.pat);
                    self.value(&mut arm.body, in_branch);
                }
            }
            Expr::Return(exit) if !self.is_nested => {
                let behind = exit.return_token.span.byte_range().end;
                let range = exit.expr.as_ref().map_or(behind..behind, |it| it.span().byte_range());
                self.facts.returns.push(range);
                exit.expr.iter_mut().for_each(|value| self.value(value, Role::Returned));
            }
            Expr::Lit(literal) => {
                let range = literal.lit.span().byte_range();
                let term = |text| Term {
                    kind: TermKind::Literal(text),
                    role,
                    has_arguments: false,
                    range,
                };
                self.facts.terms.push_all(text_of(&literal.lit).map(term));
            }
            Expr::Path(path) if path.qself.is_none() => self.path(&mut path.path, None, role),
            Expr::Call(call) => {
                match &mut *call.func {
                    Expr::Path(path) if path.qself.is_none() => {
                        self.path(&mut path.path, Some(call.paren_token.span), role)
                    }
                    function => {
                        let known = self.facts.terms.len();
                        self.value(function, in_branch);
                        self.facts.terms[known..].iter_mut().for_each(|it| it.has_arguments = true);
                    }
                }
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::MethodCall(call) => self.method(call, role),
            Expr::Macro(call) => self.macro_call(&call.mac, role),
            _ => self.other(expr, role),
        }
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        // The body of a `macro_rules!` runs wherever it is used.
        let is_nested = self.is_nested || !matches!(item, Item::Macro(_));
        let outer = mem::replace(&mut self.is_nested, is_nested);
        visit_mut::visit_item_mut(self, item);
        self.is_nested = outer;
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        self.macro_call(call, Role::Operand);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Ident(name) if self.is_binding || name.mutability.is_some() => {
                self.variables.push(name.ident.to_string())
            }
            Pat::Ident(name) => self.name_in_pattern(&name.ident),
            Pat::TupleStruct(variant) => self.path(&mut variant.path, None, Role::Pattern),
            Pat::Struct(variant) => self.path(&mut variant.path, None, Role::Pattern),
            _ => {}
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
        self.types.push_all(ty.path.segments.first().map(|first| first.ident.to_string()));
        visit_mut::visit_type_path_mut(self, ty);
    }
}

impl Walker {
    fn finish(self, tokens: TokenStream) -> Facts {
        let mut words = Vec::new();
        gather_words(tokens, &mut words);
        let [words, variables, types] =
            [words, self.variables, self.types].map(FromIterator::from_iter);
        Facts { words, variables, types, ..self.facts }
    }

    fn value(&mut self, expr: &mut Expr, role: Role) {
        self.role = role;
        self.visit_expr_mut(expr);
    }

    /// The value of the last statement has the `role`.
    fn statements(&mut self, statements: &mut [Stmt], role: Role) {
        let count = statements.len();
        for (at, statement) in statements.iter_mut().enumerate() {
            let role = if at + 1 == count { role } else { Role::Operand };
            match statement {
                Stmt::Expr(expr, None) => self.value(expr, role),
                Stmt::Expr(expr, Some(_)) => self.value(expr, Role::Dropped),
                Stmt::Macro(call) if call.semi_token.is_none() => self.macro_call(&call.mac, role),
                Stmt::Local(local) => {
                    // With an `else`, the pattern may fail, so a name in it may be a token.
                    if local.init.as_ref().is_some_and(|init| init.diverge.is_some()) {
                        self.bind_all_but_capitals(&mut local.pat);
                    } else {
                        self.bind(&mut local.pat);
                    }
                    local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
                }
                _ => self.visit_stmt_mut(statement),
            }
        }
    }

    /// An expression that is no term, and passes on no other's value.
    fn other(&mut self, expr: &mut Expr, role: Role) {
        let outer = self.is_nested;
        match &*expr {
            Expr::Assign(syn::ExprAssign { left, .. }) => self.assigned(left),
            Expr::Binary(syn::ExprBinary { left, op, .. }) if is_assignment(op) => {
                self.assigned(left)
            }
            Expr::Reference(lent) if lent.mutability.is_some() => self.assigned(&lent.expr),
            _ => {}
        }
        let may_be_token = match expr {
            Expr::Closure(closure) => {
                closure.inputs.iter_mut().for_each(|input| self.bind(input));
                self.is_nested = true;
                true
            }
            Expr::Async(_) | Expr::Const(_) => {
                self.is_nested = true;
                true
            }
            Expr::ForLoop(each) => {
                self.bind(&mut each.pat);
                false
            }
            Expr::Try(_) => {
                self.facts.may_signal |= !outer;
                true
            }
            Expr::Assign(_) | Expr::Binary(_) | Expr::Tuple(_) | Expr::While(_) => false,
            _ => true,
        };
        self.note_computed(role, may_be_token);
        visit_mut::visit_expr_mut(self, expr);
        self.is_nested = outer;
    }

    fn assigned(&mut self, place: &Expr) {
        match place {
            Expr::Path(variable) => self
                .facts
                .assigned
                .push_all(variable.path.get_ident().map(|it| it.span().byte_range().start)),
            Expr::Field(syn::ExprField { base: inner, .. })
            | Expr::Paren(syn::ExprParen { expr: inner, .. }) => self.assigned(inner),
            Expr::Tuple(places) => places.elems.iter().for_each(|place| self.assigned(place)),
            _ => {}
        }
    }

    fn note_computed(&mut self, role: Role, may_be_token: bool) {
        self.facts.gives_computed_value |=
            may_be_token && matches!(role, Role::Returned | Role::Given);
    }

    fn bind(&mut self, pattern: &mut Pat) {
        let outer = mem::replace(&mut self.is_binding, true);
        self.visit_pat_mut(pattern);
        self.is_binding = outer;
    }

    fn name_in_pattern(&mut self, name: &Ident) {
        let kind = TermKind::Path { qualifier: None, name: name.to_string() };
        self.facts.terms.push(Term {
            kind,
            role: Role::Pattern,
            has_arguments: false,
            range: name.span().byte_range(),
        });
    }

    fn bind_all_but_capitals(&mut self, pattern: &mut Pat) {
        let known = self.facts.terms.len();
        self.visit_pat_mut(pattern);
        let names = self.facts.terms[known..].iter().filter_map(Term::bare_name);
        let variables = names.filter(|name| !name.starts_with(char::is_uppercase));
        self.variables.push_all(variables.map(String::from));
    }

    fn path(&mut self, path: &mut Path, arguments: Option<DelimSpan>, role: Role) {
        let names = path.segments.iter().map(|segment| &segment.ident).collect_vec();
        let [qualifiers @ .., name] = &names[..] else { return };
        self.types.push_all(qualifiers.first().map(ToString::to_string));
        let start = path.leading_colon.as_ref().map_or(names[0].span(), |colons| colons.spans[0]);
        let mut range = start.byte_range();
        // Each look-up of a place is a search, and most paths are one word.
        if arguments.is_some() || !qualifiers.is_empty() || path.leading_colon.is_some() {
            range.end = arguments.map_or(name.span(), |brackets| brackets.close()).byte_range().end;
        }
        let (qualifier, name) = (qualifiers.last().map(ToString::to_string), name.to_string());
        let (kind, has_arguments) = (TermKind::Path { qualifier, name }, arguments.is_some());
        self.facts.terms.push(Term { kind, role, has_arguments, range });
        self.visit_path_mut(path);
    }

    fn method(&mut self, call: &mut syn::ExprMethodCall, role: Role) {
        let yy = match &*call.receiver {
            Expr::Path(receiver) => receiver.path.get_ident().filter(|&name| name == "yy"),
            _ => None,
        };
        let noted = new_call(&call.method, yy, call.paren_token.span);
        let (is_on_yy, is_queue) = (yy.is_some(), noted.name == "queue");
        if noted.name == "clone_from" {
            self.assigned(&call.receiver);
        }
        self.facts.methods.push(Call { is_on_yy, ..noted });
        self.note_computed(role, !is_on_yy);
        self.visit_expr_mut(&mut call.receiver);
        call.turbofish
            .iter_mut()
            .for_each(|it| self.visit_angle_bracketed_generic_arguments_mut(it));
        let role = if is_queue { Role::Given } else { Role::Operand };
        call.args.iter_mut().for_each(|argument| self.value(argument, role));
    }

    fn macro_call(&mut self, call: &syn::Macro, role: Role) {
        let Some(last) = call.path.segments.last() else { return };
        let noted = new_call(&last.ident, Some(&last.ident), *call.delimiter.span());
        self.note_computed(role, !noted.name.starts_with("yy"));
        self.facts.may_signal |= !self.is_nested && !QUIET_MACROS.contains(&noted.name.as_str());
        self.facts.calls_macro |= !self.is_nested;
        let (name, known) = (noted.name.clone(), self.facts.terms.len());
        self.facts.macros.push(noted);
        if name != "stringify" {
            self.macro_tokens(call.tokens.clone());
        }
        if name.ends_with("matches") {
            let mut tokens = call.tokens.clone().into_iter();
            let comma = tokens.find(|it| matches!(it, TokenTree::Punct(it) if it.as_char() == ','));
            let start = comma.map_or(usize::MAX, |comma| comma.span().byte_range().start);
            let patterns = self.facts.terms[known..].iter_mut().filter(|it| it.range.start > start);
            patterns.for_each(|term| term.role = Role::Pattern);
        }
    }

    /// A macro has a syntax of its own. Whatever reads as an expression there is taken for one.
    fn macro_tokens(&mut self, tokens: TokenStream) {
        let _ = (|input: ParseStream| self.expressions_among(input)).parse2(tokens);
    }

    fn expressions_among(&mut self, input: ParseStream) -> syn::Result<()> {
        // Trying again at each token of a stretch that has failed would take quadratic time.
        let (mut failed_until, mut previous) = (input.cursor(), None);
        while !input.is_empty() {
            let ahead = input.fork();
            if input.cursor() >= failed_until || input.peek(Token![return]) {
                let statement = match input.peek(Token![fn]) {
                    true => ahead.parse().map(Stmt::Item),
                    false => ahead.parse().map(|expr| Stmt::Expr(expr, None)),
                };
                if let Ok(statement) = statement {
                    self.statements(&mut [statement], Role::Operand);
                    input.advance_to(&ahead);
                    previous = None;
                    continue;
                }
                failed_until = ahead.cursor();
            }
            let may_be_method = input.peek(Token![.]) && input.peek3(syn::token::Paren);
            let token: TokenTree = input.parse()?;
            let is_qualified = matches!(previous, Some(':' | '.' | '$'));
            previous = match &token {
                TokenTree::Punct(sign) => Some(sign.as_char()),
                _ => None,
            };
            match token {
                TokenTree::Group(group) => self.macro_tokens(group.stream()),
                // It may be part of anything, so like a pattern it must stay where it is.
                TokenTree::Ident(name) if !is_qualified => self.name_in_pattern(&name),
                TokenTree::Punct(_) if may_be_method => {
                    let Some((name, rest)) = input.cursor().ident() else { continue };
                    let brackets = rest.any_group().map(|(_, _, brackets, _)| brackets);
                    self.facts.methods.push_all(brackets.map(|it| new_call(&name, None, it)));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn is_assignment(operator: &syn::BinOp) -> bool {
    use syn::BinOp::*;
    matches!(operator, AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_))
        || matches!(
            operator,
            BitXorAssign(_) | BitAndAssign(_) | BitOrAssign(_) | ShlAssign(_) | ShrAssign(_)
        )
}

/// The call's range is the whole of it if its `first` word is given.
fn new_call(name: &Ident, first: Option<&Ident>, brackets: DelimSpan) -> Call {
    let Range { start, end } = brackets.join().byte_range();
    let range = first.map_or(name.span().byte_range(), |it| it.span().byte_range().start..end);
    Call { name: name.to_string(), range, arguments: start + 1..end - 1, is_on_yy: false }
}

/// Any function may be one that never returns. A constructor is none, nor is a method of a `$1`,
/// which is written as underscores here.
fn comes_back(expr: &Expr) -> bool {
    match expr {
        Expr::Binary(_) | Expr::Unary(_) | Expr::Tuple(_) | Expr::Field(_) | Expr::Path(_) => true,
        Expr::Lit(_) | Expr::Struct(_) | Expr::Array(_) | Expr::Cast(_) => true,
        Expr::MethodCall(_) | Expr::Try(_) => {
            matches!(origin(expr, true), Some(Origin::Callee(name)) if name.trim_matches('_').is_empty())
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return false };
            let name = function.path.segments.last().map(|last| last.ident.to_string());
            name.is_some_and(|name| name == "new" || name.starts_with(char::is_uppercase))
        }
        _ => false,
    }
}

/// What the expression starts from. It `is_whole` if nothing is called on it.
fn origin(expr: &Expr, is_whole: bool) -> Option<Origin> {
    match expr {
        Expr::Lit(_) | Expr::Struct(_) => Some(Origin::Constant),
        Expr::Path(path) => {
            let mut names = path.path.segments.iter().map(|segment| segment.ident.to_string());
            // Rust's constants, variants and types have a capital; variables and functions have none.
            let has_capital = names.clone().any(|name| name.starts_with(char::is_uppercase));
            let name = names.next_back()?;
            Some(match (has_capital || path.qself.is_some(), is_whole) {
                (true, _) => Origin::Constant,
                (false, true) => Origin::Name(name),
                (false, false) => Origin::Callee(name),
            })
        }
        Expr::Call(syn::ExprCall { func: inner, .. })
        | Expr::MethodCall(syn::ExprMethodCall { receiver: inner, .. })
        | Expr::Try(syn::ExprTry { expr: inner, .. })
        | Expr::Binary(syn::ExprBinary { left: inner, .. }) => origin(inner, false),
        Expr::Paren(syn::ExprParen { expr: inner, .. })
        | Expr::Cast(syn::ExprCast { expr: inner, .. })
        | Expr::Unary(syn::ExprUnary { expr: inner, .. })
        | Expr::Reference(syn::ExprReference { expr: inner, .. }) => origin(inner, is_whole),
        Expr::Tuple(tuple) => origin(tuple.elems.first()?, is_whole),
        Expr::Block(inner) => match &inner.block.stmts[..] {
            [Stmt::Expr(only, None)] => origin(only, is_whole),
            _ => None,
        },
        _ => None,
    }
}

fn gather_words(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => gather_words(group.stream(), words),
            TokenTree::Ident(word) => {
                let word = word.to_string();
                words.push(word.strip_prefix("r#").map(String::from).unwrap_or(word))
            }
            TokenTree::Literal(literal) => {
                let Some(text) = Some(literal.to_string()).filter(|text| text.contains('{')) else {
                    continue;
                };
                // `{name}` and `{name:width$}`, where a `}` may also be what fills the width.
                let text = text.replace(":}<", ":").replace(":}^", ":").replace(":}>", ":");
                for field in text.split('{').skip(1) {
                    let field = field.split('}').next().unwrap_or_default();
                    let names = field.split(|c| !is_word_char(c));
                    words.push_all(names.map(|name| name.trim_start_matches('0').to_owned()));
                }
            }
            TokenTree::Punct(_) => {}
        }
    }
}
