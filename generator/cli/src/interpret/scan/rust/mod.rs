//! Lowers the actions and fields of a scanner in Rust from syn's tree.

mod effects;
mod expressions;

pub use effects::helpers;

use super::Kind;
use super::action::{Block, Effects, Helpers, NO_MESSAGE, Returned, Statement};
use super::expression::{Expression, Value, Variables, constant};
use anoa_base::code::Code;
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::{Span, Spanned};
use anoa_link::LoadedScanner;
use anoa_link::TokenNames;
use anoa_rust::{Type, literal_text};
use expressions::operator;
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Expr, Pat, Stmt, Token};

/// They change none of their arguments. The first six have no value.
const LOOKING_MACROS: [&str; 14] = [
    "print",
    "println",
    "eprint",
    "eprintln",
    "assert",
    "assert_eq",
    "format",
    "matches",
    "vec",
    "dbg",
    "panic",
    "yyerror",
    "yyreport",
    "yyexpects",
];
/// Only rustc knows the type of a last expression. These calls are taken to give no token.
const WITHOUT_VALUE: [&str; 8] = [
    "drop",
    "push",
    "push_str",
    "clear",
    "extend",
    "extend_from_slice",
    "truncate",
    "set_location",
];

/// With `has_value`, a last expression is the token.
pub fn action(code: &Code, has_value: bool, scanner: &LoadedScanner, helpers: &Helpers) -> Block {
    let fields = Vec::from_iter(scanner.code.fields.iter().map(|field| field.name.text.clone()));
    let mut reader = Reader { code, helpers, fields: &fields, locals: Vec::new() };
    let unread = || {
        vec![Spanned {
            value: Statement::Other(Effects { steers: true, ..Effects::default() }),
            span: code.span,
        }]
    };
    statements(code).map_or_else(unread, |statements| reader.block(&statements, has_value))
}

/// The token that a name or a literal stands for.
pub fn token(code: &Code) -> Kind {
    with_expression(code, |reader, expr| reader.kind(expr))
        .unwrap_or_else(|| Kind::computed(&code.text))
}

/// Each `%field` that starts with a number or a flag.
pub fn variables(LoadedScanner { spec, code, .. }: &LoadedScanner) -> Variables {
    let mut variables = Variables::default();
    for field in &code.fields {
        let ty = Type::text(&field.ty);
        let value = match &field.value {
            Some((code, _)) => {
                with_expression(code, |reader, expr| constant(&reader.expression(expr)?, spec))
                    .flatten()
            }
            None => Value::default_of(ty),
        };
        variables.declare(format!("yy.{}", field.name.text), ty, value);
    }
    variables
}

fn statements(code: &Code) -> Option<Vec<Stmt>> {
    // The code has been read within the run's limits before.
    let mut limits = Limits::default();
    limits.set(Limit::Nesting, usize::MAX / 1000);
    anoa_rust::statements(code, &limits).ok()
}

fn with_expression<T>(code: &Code, work: impl FnOnce(&Reader, &Expr) -> T) -> Option<T> {
    let [Stmt::Expr(expr, None)] = &statements(code)?[..] else { return None };
    Some(work(&Reader { code, helpers: &Helpers::new(), fields: &[], locals: Vec::new() }, expr))
}

fn is_name(expr: &Expr, name: &str) -> bool {
    matches!(expr, Expr::Path(it) if it.path.is_ident(name))
}

fn last_name(expr: &Expr) -> Option<String> {
    let Expr::Path(it) = expr else { return None };
    Some(it.path.segments.last()?.ident.to_string())
}

struct Reader<'a> {
    code: &'a Code,
    helpers: &'a Helpers,
    fields: &'a [String],
    /// The variables in scope. The interpreter calls each by its index and its name, so that one can shadow another.
    locals: Vec<String>,
}

impl Reader<'_> {
    fn block(&mut self, statements: &[Stmt], has_value: bool) -> Block {
        let (mut block, outer) = (Vec::new(), self.locals.len());
        for (at, statement) in statements.iter().enumerate() {
            let is_last = has_value && at + 1 == statements.len();
            match statement {
                // Only rustc knows whether it is there.
                _ if self.text(statement).starts_with("#[cfg") => {
                    let mut effects = self.effects(|it| it.visit_stmt(statement));
                    effects.steers |= is_last || matches!(statement, Stmt::Local(_));
                    self.push(Statement::Other(effects), statement, &mut block)
                }
                Stmt::Expr(expr, semicolon) => {
                    self.add(expr, is_last && semicolon.is_none(), &mut block)
                }
                Stmt::Macro(it) => {
                    let expr =
                        Expr::Macro(syn::ExprMacro { attrs: Vec::new(), mac: it.mac.clone() });
                    self.add(&expr, is_last && it.semi_token.is_none(), &mut block)
                }
                Stmt::Local(local) => {
                    let value = local
                        .init
                        .as_ref()
                        .filter(|it| it.diverge.is_none())
                        .and_then(|it| self.expression(&it.expr));
                    if value.is_none() {
                        self.push(
                            Statement::Other(self.effects(|it| it.visit_local(local))),
                            local,
                            &mut block,
                        );
                    }
                    self.bind(&local.pat, value.unwrap_or(Expression::Unknown), &mut block);
                }
                Stmt::Item(item) => {
                    // What it defines could be called where that does not show.
                    let effects = self.effects(|it| it.visit_item(item));
                    self.push(Statement::Other(effects), item, &mut block)
                }
            }
        }
        self.locals.truncate(outer);
        block
    }

    /// Brings the names of a pattern into scope. Only a lone one gets the `value`.
    fn bind(&mut self, pattern: &Pat, value: Expression, block: &mut Block) {
        /// With whether any of them can change what it is bound to.
        struct Names(Vec<String>, bool);
        impl Visit<'_> for Names {
            fn visit_pat_ident(&mut self, it: &syn::PatIdent) {
                self.1 |= it.by_ref.is_some() && it.mutability.is_some();
                self.0.extend(
                    Some(it.ident.to_string()).filter(|name| !name.starts_with(char::is_uppercase)),
                );
                syn::visit::visit_pat_ident(self, it);
            }
        }
        let value = match pattern {
            Pat::Ident(it) if it.by_ref.is_none() => value,
            Pat::Type(it) => {
                return self.bind(
                    &it.pat,
                    Expression::Cast(value.into(), self.text(&it.ty).into()),
                    block,
                );
            }
            _ => Expression::Unknown,
        };
        let mut names = Names(Vec::new(), false);
        names.visit_pat(pattern);
        if names.1 {
            let writes = self.fields.iter().chain(&self.locals).cloned().collect();
            self.push(Statement::Other(Effects { steers: false, writes }), pattern, block);
        }
        for name in names.0 {
            self.push(
                Statement::Let(format!("{}:{name}", self.locals.len()), value.clone()),
                pattern,
                block,
            );
            self.locals.push(name);
        }
    }

    fn add(&mut self, expr: &Expr, has_value: bool, block: &mut Block) {
        let statement = match expr {
            Expr::Block(it) if it.label.is_none() => {
                return block.extend(self.block(&it.block.stmts, has_value));
            }
            Expr::Paren(it) => return self.add(&it.expr, has_value, block),
            Expr::Return(it) => {
                it.expr.iter().for_each(|value| self.add(value, true, block));
                Some(Statement::Leave)
            }
            Expr::If(it) => {
                Some(self.conditional(it, has_value && it.else_branch.is_some(), block))
            }
            Expr::Match(it) => Some(self.choice(it, has_value, block)),
            Expr::Assign(it) => self.assignment(&it.left, None, &it.right, block),
            Expr::Binary(it) if operator(&it.op).1 => {
                self.assignment(&it.left, Some(operator(&it.op).0), &it.right, block)
            }
            Expr::MethodCall(it) if is_name(&it.receiver, "yy") => self.call(it, block),
            Expr::Macro(it) => self.macro_call(&it.mac),
            _ => None,
        };
        let is_token = statement.is_none() && has_value && may_be_token(expr);
        self.push(
            statement.unwrap_or_else(|| Statement::Other(self.effects(|it| it.visit_expr(expr)))),
            expr,
            block,
        );
        if is_token {
            let returned = if is_name(expr, "YYEOF") {
                Statement::Terminate
            } else {
                Statement::Return(self.returned(expr))
            };
            self.push(returned, expr, block);
        }
    }

    fn conditional(&mut self, it: &syn::ExprIf, has_value: bool, block: &mut Block) -> Statement {
        let (condition, mut otherwise) = (self.value(&it.cond, block), Vec::new());
        let then = self.block(&it.then_branch.stmts, has_value);
        it.else_branch.iter().for_each(|(_, branch)| self.add(branch, has_value, &mut otherwise));
        Statement::choose(
            vec![(condition, then), (Expression::TRUE, otherwise)],
            self.effects(|finder| finder.visit_expr_if(it)),
        )
    }

    fn choice(&mut self, it: &syn::ExprMatch, has_value: bool, block: &mut Block) -> Statement {
        let (value, mut branches) = (self.value(&it.expr, block), Vec::new());
        for arm in &it.arms {
            let (outer, mut body) = (self.locals.len(), Vec::new());
            let (pattern, guard) = match &arm.pat {
                Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard)),
                pattern => (pattern, None),
            };
            let mut condition = self
                .test(&it.expr, pattern)
                .filter(|_| arm.attrs.is_empty())
                .unwrap_or(Expression::Unknown);
            // Before any arm is chosen, since a guard sees the variables of its own. No other arm's may take their index.
            self.bind(pattern, value.clone(), block);
            if let Some(guard) = guard {
                condition = Expression::binary(
                    "&&",
                    condition,
                    self.expression(guard).unwrap_or(Expression::Unknown),
                );
            }
            self.add(&arm.body, has_value, &mut body);
            self.locals[outer..].fill(String::new());
            branches.push((condition, body));
        }
        Statement::choose(branches, self.effects(|finder| finder.visit_expr_match(it)))
    }

    fn assignment(
        &self,
        place: &Expr,
        operator: Option<&'static str>,
        value: &Expr,
        block: &mut Block,
    ) -> Option<Statement> {
        let name = self.variable(place)?;
        let value = self.value(value, block);
        let value = operator.into_iter().fold(value, |value, it| {
            Expression::binary(it, Expression::Variable(name.clone()), value)
        });
        Some(Statement::Assign(name, value))
    }

    /// A method of `yy`.
    fn call(&self, call: &syn::ExprMethodCall, block: &mut Block) -> Option<Statement> {
        Some(match (call.method.to_string().as_str(), call.args.first()) {
            ("begin", Some(condition)) => Statement::Begin(self.value(condition, block)),
            ("push_state", Some(condition)) => Statement::Push(self.value(condition, block)),
            ("less", Some(length)) => Statement::Less(self.value(length, block)),
            ("queue", Some(token)) => {
                self.push(Statement::Other(self.effects(|it| it.visit_expr(token))), token, block);
                Statement::Queue(self.returned(token))
            }
            ("pop_state", None) => Statement::Pop,
            ("more", None) => Statement::More,
            ("echo", None) => Statement::Echo,
            _ => return None,
        })
    }

    fn macro_call(&self, call: &syn::Macro) -> Option<Statement> {
        let message = || {
            let arguments = call
                .parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)
                .unwrap_or_default();
            let quoted = arguments.iter().find(|it| matches!(it, Expr::Lit(_)));
            quoted.and_then(|it| literal_text(self.text(it))).unwrap_or(NO_MESSAGE.into())
        };
        Some(match call.path.get_ident()?.to_string().as_str() {
            "yyreject" => Statement::Reject,
            "yyterminate" => Statement::Terminate,
            "yyerror" => Statement::Fail(message()),
            "yyreport" => Statement::Report(message()),
            _ => return None,
        })
    }

    fn returned(&self, expr: &Expr) -> Returned {
        match String::from_iter(self.text(expr).split_whitespace()).as_str() {
            "yytext" if self.is_match(expr) => Returned::Text,
            "yytext[0]" | "yytext[0]aschar" | "yytext.chars().next().unwrap()" => {
                Returned::FirstCharacter
            }
            _ => Returned::Token(self.kind(expr)),
        }
    }

    fn kind(&self, expr: &Expr) -> Kind {
        let (head, text) =
            (if let Expr::Call(call) = expr { &call.func } else { expr }, self.text(expr));
        let is_qualified =
            self.text(head).split_once("::").is_some_and(|it| TokenNames::is_type(it.0));
        match (last_name(head), expr) {
            (Some(name), _) if name.starts_with(char::is_uppercase) || is_qualified => {
                Kind::Named(name)
            }
            (_, Expr::Lit(_)) => literal_text(text).map_or(Kind::Named(text.into()), Kind::Literal),
            _ => Kind::computed(text),
        }
    }

    /// An expression that cannot be read is a statement of its own, for its effects.
    fn value(&self, expr: &Expr, block: &mut Block) -> Expression {
        self.expression(expr).unwrap_or_else(|| {
            self.push(Statement::Other(self.effects(|it| it.visit_expr(expr))), expr, block);
            Expression::Unknown
        })
    }

    fn effects(&self, walk: impl FnOnce(&mut effects::Finder)) -> Effects {
        effects::effects(self.helpers, self.fields, walk)
    }

    fn push(&self, value: Statement, node: &impl syn::spanned::Spanned, block: &mut Block) {
        block.push(Spanned { value, span: self.span(node) });
    }

    fn span(&self, node: &impl syn::spanned::Spanned) -> Span {
        self.code.span.part(node.span().byte_range())
    }

    fn text(&self, node: &impl syn::spanned::Spanned) -> &str {
        &self.code.text[node.span().byte_range()]
    }
}

fn may_be_token(expr: &Expr) -> bool {
    match expr {
        Expr::ForLoop(_) | Expr::While(_) | Expr::Assign(_) => false,
        Expr::Binary(it) => !operator(&it.op).1,
        Expr::Tuple(it) => !it.elems.is_empty(),
        Expr::Macro(it) => !LOOKING_MACROS[..6].iter().any(|name| it.mac.path.is_ident(name)),
        Expr::MethodCall(it) => !WITHOUT_VALUE.iter().any(|name| it.method == name),
        Expr::Call(it) => !WITHOUT_VALUE.iter().any(|name| is_name(&it.func, name)),
        _ => true,
    }
}
