//! The Rust expressions and patterns that the interpreter computes. Each gives `None` where there is more to it.

use super::{Reader, is_name};
use crate::interpret::scan::expression::{Expression, Value};
use syn::{BinOp, Expr, Lit, Member, Pat, RangeLimits, Token, UnOp};

/// Its sign, and whether it also assigns.
pub fn operator(operator: &BinOp) -> (&'static str, bool) {
    use BinOp::*;
    let sign = match operator {
        Add(_) | AddAssign(_) => "+",
        Sub(_) | SubAssign(_) => "-",
        Mul(_) | MulAssign(_) => "*",
        Div(_) | DivAssign(_) => "/",
        Rem(_) | RemAssign(_) => "%",
        BitXor(_) | BitXorAssign(_) => "^",
        BitAnd(_) | BitAndAssign(_) => "&",
        BitOr(_) | BitOrAssign(_) => "|",
        Shl(_) | ShlAssign(_) => "<<",
        Shr(_) | ShrAssign(_) => ">>",
        And(_) => "&&",
        Or(_) => "||",
        Eq(_) => "==",
        Ne(_) => "!=",
        Lt(_) => "<",
        Le(_) => "<=",
        Ge(_) => ">=",
        _ => ">",
    };
    let assigns = matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    );
    (sign, assigns)
}

fn number(literal: &Lit) -> Option<Expression> {
    Some(Expression::Constant(match literal {
        Lit::Int(it) if it.suffix().is_empty() => Value::literal(it.base10_parse().ok()?),
        Lit::Int(it) => Value::of_type(it.base10_parse().ok()?, it.suffix())?,
        Lit::Bool(it) => Value::flag(it.value),
        _ => return None,
    }))
}

fn text(literal: &Lit) -> Option<Vec<u8>> {
    match literal {
        Lit::Str(it) => Some(it.value().into()),
        Lit::Char(it) => Some(it.value().to_string().into()),
        Lit::ByteStr(it) => Some(it.value()),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn expression(&self, expr: &Expr) -> Option<Expression> {
        let quoted = |expr: &Expr| if let Expr::Lit(it) = expr { text(&it.lit) } else { None };
        Some(match expr {
            Expr::Lit(it) => number(&it.lit)?,
            Expr::Paren(it) => self.expression(&it.expr)?,
            Expr::Cast(it) => {
                Expression::Cast(self.expression(&it.expr)?.into(), self.text(&it.ty).into())
            }
            Expr::Unary(it) => match (it.op, self.expression(&it.expr)?) {
                (UnOp::Not(_), operand) => Expression::Not(operand.into()),
                (UnOp::Neg(_), operand) => {
                    Expression::binary("-", Expression::Constant(Value::literal(0)), operand)
                }
                _ => return None,
            },
            Expr::Binary(it) => match operator(&it.op) {
                ("==", _) if self.is_match(&it.left) => {
                    Expression::Text(<[u8]>::eq, quoted(&it.right)?)
                }
                ("!=", _) if self.is_match(&it.left) => {
                    Expression::Text(<[u8]>::ne, quoted(&it.right)?)
                }
                (sign, false) => Expression::binary(
                    sign,
                    self.expression(&it.left)?,
                    self.expression(&it.right)?,
                ),
                _ => return None,
            },
            Expr::MethodCall(it) => {
                match (it.method.to_string().as_str(), it.args.first(), self.is_match(&it.receiver))
                {
                    ("len", None, true) => Expression::Variable("yytext.len()".into()),
                    ("starts_with", Some(part), true) => {
                        Expression::Text(<[u8]>::starts_with, quoted(part)?)
                    }
                    ("ends_with", Some(part), true) => {
                        Expression::Text(<[u8]>::ends_with, quoted(part)?)
                    }
                    ("condition", None, _) if is_name(&it.receiver, "yy") => {
                        Expression::Variable("yy.condition()".into())
                    }
                    _ => return None,
                }
            }
            Expr::Macro(it) if it.mac.path.is_ident("yyexpects") => {
                Expression::Expects(self.kind(&it.mac.parse_body().ok()?))
            }
            Expr::Macro(it) if it.mac.path.is_ident("matches") => {
                let parts = |input: syn::parse::ParseStream| {
                    Ok((
                        input.parse::<Expr>()?,
                        input.parse::<Token![,]>()?,
                        Pat::parse_multi(input)?,
                    ))
                };
                let (value, _, pattern) = it.mac.parse_body_with(parts).ok()?;
                self.test(&value, &pattern)?
            }
            _ => Expression::Variable(self.variable(expr)?),
        })
    }

    /// Whether `value` matches the `pattern`.
    pub(super) fn test(&self, value: &Expr, pattern: &Pat) -> Option<Expression> {
        let compare = |sign, other| Some(Expression::binary(sign, self.expression(value)?, other));
        match pattern {
            Pat::Wild(_) => Some(Expression::TRUE),
            Pat::Paren(it) => self.test(value, &it.pat),
            Pat::Or(it) => Some(Expression::Any(
                it.cases.iter().map(|case| self.test(value, case)).collect::<Option<_>>()?,
            )),
            Pat::Lit(it) if self.is_match(value) => {
                Some(Expression::Text(<[u8]>::eq, text(&it.lit)?))
            }
            Pat::Lit(it) => compare("==", number(&it.lit)?),
            Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }) => self.test(value, inner),
            Pat::Ident(it) => match it.ident.to_string() {
                name if name.starts_with(char::is_uppercase) => {
                    compare("==", Expression::Variable(name))
                }
                _ => Some(Expression::TRUE),
            },
            Pat::Range(it) => {
                let bound = |sign, end: &Option<Box<Expr>>| {
                    end.as_ref()
                        .map_or(Some(Expression::TRUE), |it| compare(sign, self.expression(it)?))
                };
                let upper = if matches!(it.limits, RangeLimits::Closed(_)) { "<=" } else { "<" };
                Some(Expression::binary("&&", bound(">=", &it.start)?, bound(upper, &it.end)?))
            }
            _ => None,
        }
    }

    /// A local variable, a `%field` or a start condition.
    pub(super) fn variable(&self, expr: &Expr) -> Option<String> {
        match expr {
            Expr::Field(syn::ExprField { base, member: Member::Named(name), .. })
                if is_name(base, "yy") =>
            {
                Some(format!("yy.{name}"))
            }
            Expr::Path(it) if !it.path.is_ident("yy") => {
                let name = it.path.get_ident()?.to_string();
                Some(
                    self.locals
                        .iter()
                        .rposition(|own| *own == name)
                        .map_or(name.clone(), |index| format!("{index}:{name}")),
                )
            }
            _ => None,
        }
    }

    pub(super) fn is_match(&self, expr: &Expr) -> bool {
        is_name(expr, "yytext") && !self.locals.iter().any(|name| name == "yytext")
    }
}
