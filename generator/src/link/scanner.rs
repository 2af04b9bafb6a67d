//! The Rust of a scanner.

use super::{Items, Param, refuse_macros};
use crate::code::rust::{self, Binding, Body};
use crate::code::types::Type;
use crate::code::{Code, lex};
use crate::limits::Limits;
use crate::math::SortedSet;
use crate::scanner::Scanner;
use crate::scanner::syntax::ScannerSpec;
use crate::source::{Diagnostic, Diagnostics, Span};

#[derive(Default)]
pub struct ScannerCode {
    pub items: Vec<Items>,
    pub params: Vec<Param>,
    pub fields: Vec<Binding>,
    pub actions: Vec<ScannerAction>,
    pub user_action: Option<ScannerAction>,
    /// Every method that the code calls, on whatever. A scanner pays only for calls that are here.
    methods: SortedSet<String>,
}

pub struct ScannerAction {
    pub code: Code,
    pub body: Body,
}

impl ScannerAction {
    /// flex runs an `<<EOF>>` action again for as long as it gives a token. One that always ends by
    /// giving the same would never let an iterator end.
    pub fn is_endless(&self) -> bool {
        let Self { code, body } = self;
        let statement = code.last_statement();
        let returns = statement.first().is_some_and(|first| first.is("return"));
        let is_fixed = statement.get(usize::from(returns)).is_some_and(|first| {
            matches!(first.kind, lex::Kind::Quoted | lex::Kind::Number)
                || first.text.starts_with(char::is_uppercase)
        });
        is_fixed && body.returns.len() == usize::from(returns) && !code.has_word("yyterminate")
    }
}

const GRAMMAR_MACROS: [(&str, &str); 2] = [
    ("yyabort", "a scanner's action ends the input with `yyterminate!()`"),
    ("yyaccept", "a scanner's action ends the input with `yyterminate!()`"),
];

impl ScannerCode {
    pub fn check(spec: &ScannerSpec, limits: &Limits, faults: &mut Diagnostics) -> Self {
        let mut action = |code: &Code| {
            refuse_macros(code, &GRAMMAR_MACROS, faults);
            check_calls(code, spec, faults);
            ScannerAction {
                code: code.clone(),
                body: faults.ok(rust::body(code, limits)).unwrap_or_default(),
            }
        };
        let (actions, user_action) =
            (spec.actions.iter().map(&mut action).collect(), spec.user_action.as_ref().map(action));
        let fields: Vec<_> = spec
            .fields
            .iter()
            .filter_map(|field| faults.ok(rust::binding(field, limits)))
            .collect();
        for ty in fields.iter().map(|field| &field.ty).chain(&spec.token_type) {
            faults.ok(rust::stored_type(ty, limits));
        }
        if let Some(ty) = &spec.token_type {
            refuse_borrowing_a_stream(spec, &Type::of(ty), ty.span, faults);
        }
        for token in spec.offside.iter().flatten().chain(spec.brackets.iter().flatten()) {
            faults.ok(rust::constant(token, limits));
        }
        if let (None, Some([open, _])) = (&spec.offside, spec.brackets.first()) {
            faults.push(Diagnostic::warning(
                open.span,
                "without `%offside`, `%brackets` has no effect",
            ));
        }
        let mut methods = Vec::new();
        for lexemes in spec.code().map(Code::lexemes) {
            let calls = lexemes.windows(3).filter(|three| three[0].is(".") && three[2].is("("));
            methods.extend(calls.map(|three| three[1].text.to_owned()));
        }
        Self {
            items: Items::check(spec.prologue.iter().chain(&spec.epilogue), limits, faults),
            params: Param::check(&spec.params, limits, faults),
            fields,
            actions,
            user_action,
            methods: methods.into_iter().collect(),
        }
    }

    /// Whether nothing could tell if a match for this action had been passed over.
    pub fn is_unobservable(&self, action: usize, scanner: &Scanner) -> bool {
        let heeds_line_starts = scanner.rules.values().any(|rule| rule.pattern.at_line_start);
        self.actions[action].code.is_blank()
            && self.user_action.is_none()
            && !self.calls("more")
            && !heeds_line_starts
    }

    pub fn calls(&self, method: &str) -> bool {
        self.methods.contains(&method.to_owned())
    }
}

fn check_calls(code: &Code, spec: &ScannerSpec, faults: &mut Diagnostics) {
    let lexemes = code.lexemes();
    for at in (0..lexemes.len())
        .filter(|&at| !spec.options.stream && lex::reads(&lexemes, at, &["yy", ".", "unput", "("]))
    {
        let error = Diagnostic::error(
            code.span.part(lexemes[at + 2].range()),
            "`unput` cannot write into borrowed input",
        );
        faults.push(error.help("it works on streams: add `%option stream`; to give back part of the match, use `yy.less(n)`"));
    }
}

pub fn refuse_borrowing_a_stream(
    spec: &ScannerSpec,
    ty: &Option<Type>,
    span: Span,
    faults: &mut Diagnostics,
) {
    if spec.options.stream
        && ty.iter().flat_map(Type::lifetimes).any(|lifetime| lifetime == "'input")
    {
        let error = Diagnostic::error(span, "a token cannot borrow from a stream");
        faults.push(error.help("with `%option stream`, `yytext` lasts only as long as its action; use an owned type such as `String`"));
    }
}
