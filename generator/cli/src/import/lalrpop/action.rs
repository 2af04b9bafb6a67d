//! The code of an action, with `$name` and `$1` for LALRPOP's variables and its `<>`.
//!
//! Where that could change the meaning, as for a name that the code binds anew, the action starts with a `let`.

use super::names::mentions;
use super::syntax::Action;
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Dialect, LexemeKind, Lexemes};
use anoa_base::limits::Limits;
use anoa_base::source::Diagnostic;
use std::ops::Range;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// What an action has of one item.
pub struct Variable {
    /// As it is bound: `mut a` or `(a, b)`. `None` if only `<>` gives it.
    pub pattern: Option<String>,
    /// What it is in a `.y` file.
    pub value: String,
}

/// How an action leaves.
pub struct Exit<'a> {
    /// The function that runs a fallible action, and the `Result` that such a one gives.
    pub runner: &'a str,
    pub result: String,
    pub ty: &'a str,
}

/// The statements and the last expression, without braces or indentation. It has more than one line only if it had.
pub fn translate(
    action: &Action,
    variables: &[Variable],
    exit: &Exit,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let body = unindented(without_braces(&action.code.value));
    let unnamed = |at: usize| {
        let mut name =
            if variables.len() == 1 { "value".to_owned() } else { format!("value{}", at + 1) };
        while mentions(&body, &name) {
            name.push('_');
        }
        name
    };
    let patterns = Vec::from_iter(
        variables
            .iter()
            .enumerate()
            .map(|(at, it)| it.pattern.clone().unwrap_or_else(|| unnamed(at))),
    );
    let names = Vec::from_iter(patterns.iter().map(|it| it.replace("mut ", "").trim().to_owned()));
    let text = match body.matches("<>").count() == names.len()
        && variables.iter().all(|it| it.pattern.is_none())
    {
        true => names.iter().fold(body, |text, name| text.replacen("<>", name, 1)),
        false => body.replace("<>", &names.join(", ")),
    };
    let code = Code { text, span: action.code.span };
    let not_rust = |error: Diagnostic| Diagnostic::error(action.code.span, error.message);
    let mut uses = Uses::default();
    anoa_rust::statements(&code, limits)
        .map_err(not_rust)?
        .iter()
        .for_each(|it| uses.visit_stmt(it));

    let (mut edits, mut bound) = (Vec::new(), Vec::new());
    for ((name, pattern), Variable { value, .. }) in names.iter().zip(&patterns).zip(variables) {
        let is_plain = value.starts_with('$') || variables.iter().all(|it| it.pattern.is_none());
        match uses.edits(&code, name, value).filter(|_| is_plain && !name.starts_with('(')) {
            Some(own) => edits.extend(own),
            None => bound.push((pattern.as_str(), value.as_str())),
        }
    }
    let has_question = code.lexemes().iter().any(|it| it.is("?"))
        && anoa_rust::action(&code, limits).map_err(not_rust)?.may_signal;
    let mut text = code.text;
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    edits.into_iter().for_each(|(range, new)| text.replace_range(range, &new));
    if action.is_fallible {
        text = format!("{}(|| -> {} {})?", exit.runner, exit.result, tall_block(&text, ""));
    } else if has_question {
        let result = if exit.ty == "_" { String::new() } else { format!("-> {} ", exit.ty) };
        text = format!("(|| {result}{})()", block(&text, ""));
    }
    let (patterns, values): (Vec<_>, Vec<_>) = bound.into_iter().unzip();
    let gap = if text.contains('\n') { "\n" } else { " " };
    Ok(match patterns.len() {
        0 => text,
        1 => format!("let {} = {};{gap}{text}", patterns[0], values[0]),
        _ => format!("let ({}) = ({});{gap}{text}", patterns.join(", "), values.join(", ")),
    })
}

/// The code in braces, for a line that has this `margin`.
pub fn block(code: &str, margin: &str) -> String {
    match code.contains('\n') || code.contains("//") {
        true => tall_block(code, margin),
        false if code.is_empty() => "{}".into(),
        false => format!("{{ {code} }}"),
    }
}

fn tall_block(code: &str, margin: &str) -> String {
    let indented =
        |line: &str| if line.is_empty() { "\n".into() } else { format!("\n{margin}    {line}") };
    format!("{{{}\n{margin}}}", String::from_iter(lines(code).into_iter().map(indented)))
}

/// A string or a comment over several lines stays in one.
fn lines(code: &str) -> Vec<&str> {
    let ends = Lexemes::new(code, Dialect::Rust).with_line_ends().filter(|it| it.is("\n"));
    let mut start = 0;
    let ends = ends.map(|it| it.start).chain([code.len()]);
    ends.map(|end| code[std::mem::replace(&mut start, end + 1)..end].trim_end()).collect()
}

fn without_braces(code: &str) -> &str {
    let lexemes = Vec::from_iter(Lexemes::new(code, Dialect::Rust));
    match code.starts_with('{') && lex::closing(&lexemes, 0) == Some(lexemes.len() - 1) {
        true => &code[1..code.len() - 1],
        false => code,
    }
}

/// The first line has lost its margin, so the others tell how far all are indented.
pub fn unindented(code: &str) -> String {
    let lines = lines(code);
    let margin_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin =
        lines.iter().skip(1).filter(|it| !it.is_empty()).map(|it| margin_of(it)).min().unwrap_or(0);
    let lines = Vec::from_iter(lines.iter().map(|line| &line[margin.min(margin_of(line))..]));
    lines.join("\n").trim().to_owned()
}

/// Where the words of an action stand in a known role.
#[derive(Default)]
struct Uses {
    values: Vec<usize>,
    /// The `a` of `Point { a }`.
    shorthands: Vec<usize>,
    members: Vec<usize>,
}

impl Uses {
    /// Those that put the `value` for each use of a variable. `None` if the name has any other role.
    fn edits(&self, code: &Code, name: &str, value: &str) -> Option<Vec<(Range<usize>, String)>> {
        let mut edits = Vec::new();
        for lexeme in code.lexemes() {
            let is_captured = lexeme.kind == LexemeKind::Quoted
                && lexeme.text.contains('{')
                && mentions(lexeme.text, name);
            match lexeme.start {
                _ if is_captured => return None,
                start if !lexeme.is(name) || self.members.contains(&start) => {}
                start if self.shorthands.contains(&start) => {
                    edits.push((lexeme.range(), format!("{name}: {value}")))
                }
                start if self.values.contains(&start) => edits.push((lexeme.range(), value.into())),
                _ => return None,
            }
        }
        Some(edits)
    }
}

fn start(name: &syn::Ident) -> usize {
    name.span().byte_range().start
}

impl Visit<'_> for Uses {
    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        match path.path.get_ident() {
            Some(name) => self.values.push(start(name)),
            None => self.members.extend(path.path.segments.iter().map(|it| start(&it.ident))),
        }
    }

    fn visit_field_value(&mut self, field: &syn::FieldValue) {
        match (&field.member, field.colon_token) {
            (syn::Member::Named(name), None) => self.shorthands.push(start(name)),
            _ => visit::visit_field_value(self, field),
        }
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.members.push(start(&call.method));
        visit::visit_expr_method_call(self, call);
    }

    fn visit_member(&mut self, member: &syn::Member) {
        if let syn::Member::Named(name) = member {
            self.members.push(start(name));
        }
    }

    /// What a pattern or an inner item has is no use of a variable.
    fn visit_pat(&mut self, _: &syn::Pat) {}
    fn visit_item(&mut self, _: &syn::Item) {}

    /// Only the arguments of these macros are known to be expressions.
    fn visit_macro(&mut self, call: &syn::Macro) {
        if ["vec", "format"].iter().any(|it| call.path.is_ident(it)) {
            let arguments =
                call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
            arguments
                .iter()
                .flatten()
                .filter(|it| !matches!(it, syn::Expr::Assign(_)))
                .for_each(|it| self.visit_expr(it));
        }
    }
}
