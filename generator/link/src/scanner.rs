//! The Rust of a scanner.

use super::{Param, TokenNames, items, refuse_macros};
use anoa_base::code::Code;
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, PushAll, SortedSet};
use anoa_base::source::{Diagnostic, Diagnostics, Span};
use anoa_rust::{self as rust, Binding, Facts, Items, Origin, Type};
use anoa_scanner::Scanner;
use anoa_scanner::automaton::Dfa;
use anoa_scanner::syntax::ScannerSpec;

/// A scanner that has been read and built.
pub struct LoadedScanner {
    pub spec: ScannerSpec,
    pub scanner: Scanner,
    pub dfa: Dfa,
    /// Empty unless the code is Rust.
    pub code: ScannerCode,
}

#[derive(Default)]
pub struct ScannerCode {
    pub items: Vec<Items>,
    pub params: Vec<Param>,
    pub fields: Vec<Binding>,
    pub token_type: Option<Type>,
    pub actions: Vec<ScannerAction>,
    pub user_action: Option<ScannerAction>,
    /// Every method that the code calls, on whatever. A scanner pays only for calls that are here.
    methods: SortedSet<String>,
}

pub struct ScannerAction {
    pub code: Code,
    pub facts: Facts,
}

impl ScannerAction {
    /// flex runs an `<<EOF>>` action again for as long as it gives a token. One that can only give
    /// the same would never let an iterator end, and runs once.
    pub fn repeats_at_eof(&self, tokens: Option<&TokenNames>) -> bool {
        let is_fixed = match &self.facts.only_result {
            Some(Origin::Constant) => true,
            Some(Origin::Name(name)) => !self.facts.variables.contains(name),
            Some(Origin::Callee(name)) => tokens.is_some_and(|tokens| tokens.named(name).is_some()),
            None => false,
        };
        !is_fixed || self.facts.mentions("yyterminate")
    }
}

const GRAMMAR_MACROS: [(&str, &str); 2] = [
    ("yyabort", "a scanner's action ends the input with `yyterminate!()`"),
    ("yyaccept", "a scanner's action ends the input with `yyterminate!()`"),
];

impl ScannerCode {
    pub fn check(spec: &ScannerSpec, limits: &Limits, faults: &mut Diagnostics) -> Self {
        let mut action = |code: &Code| {
            let facts = faults.ok(rust::action(code, limits)).unwrap_or_default();
            refuse_macros(code, &facts, &GRAMMAR_MACROS, faults);
            refuse_unput(code, &facts, spec, faults);
            ScannerAction { code: code.clone(), facts }
        };
        let (actions, user_action) = (
            spec.actions.iter().map(&mut action).collect_vec(),
            spec.user_action.as_ref().map(action),
        );
        let fields: Vec<_> = spec
            .fields
            .iter()
            .filter_map(|field| faults.ok(rust::binding(field, limits)))
            .collect_vec();
        for field in &fields {
            faults.ok(rust::require_lifetimes(&field.ty, &field.tag));
        }
        let token_type = spec.token_type.as_ref().and_then(|tag| {
            let ty = faults.ok(rust::stored_type(tag, limits))?;
            refuse_borrowing_a_stream(spec, &ty, tag.span, faults);
            ty
        });
        for token in spec.offside.iter().flatten().chain(spec.brackets.iter().flatten()) {
            faults.ok(rust::constant(token, limits));
        }
        if let (None, Some([open, _])) = (&spec.offside, spec.brackets.first()) {
            faults.push(Diagnostic::warning(
                open.span,
                "without `%offside`, `%brackets` has no effect",
            ));
        }
        let mut code = Self {
            items: items::read(spec.prologue.iter().chain(&spec.epilogue), limits, faults),
            params: Param::check(&spec.params, limits, faults),
            fields,
            token_type,
            actions,
            user_action,
            methods: SortedSet::default(),
        };
        let calls = code.facts().flat_map(|facts| &facts.methods);
        code.methods = calls.map(|call| call.name.clone()).collect();
        super::rewind::check_option(spec, &code, faults);
        code
    }

    /// The rules' actions, and then the `%user-action`.
    pub fn all_actions(&self) -> impl Iterator<Item = &ScannerAction> {
        self.actions.iter().chain(&self.user_action)
    }

    /// Those of all the code that is in the scanner.
    pub fn facts(&self) -> impl Iterator<Item = &Facts> {
        let values = self.fields.iter().filter_map(|field| Some(&field.value.as_ref()?.1));
        let items = self.items.iter().map(|items| &items.facts);
        self.all_actions().map(|action| &action.facts).chain(items).chain(values)
    }

    /// Where an action or a function calls this method of `yy`.
    pub fn calls_on_yy(&self, method: &str) -> Vec<Span> {
        let actions = self.all_actions().map(|action| (&action.code, &action.facts));
        let mut places = Vec::new();
        for (code, facts) in actions.chain(self.items.iter().map(|it| (&it.code, &it.facts))) {
            places
                .push_all(facts.calls_on_yy(method).map(|call| code.span.part(call.range.clone())));
        }
        places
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

fn refuse_unput(code: &Code, facts: &Facts, spec: &ScannerSpec, faults: &mut Diagnostics) {
    for call in facts.calls_on_yy("unput").filter(|_| spec.options.buffering().is_none()) {
        let place = code.span.part(call.range.clone());
        let error = Diagnostic::error(place, "`unput` cannot write into borrowed input");
        faults.push(error.help("it works on streams: add `%option stream`; to give back part of the match, use `yy.less(n)`"));
    }
}

pub fn refuse_borrowing_a_stream(
    spec: &ScannerSpec,
    ty: &Option<Type>,
    span: Span,
    faults: &mut Diagnostics,
) {
    if let Some(option) = spec.options.buffering()
        && ty.iter().flat_map(Type::lifetimes).any(|lifetime| lifetime == "'input")
    {
        let error = Diagnostic::error(span, "a token cannot borrow from a stream");
        faults.push(error.help(format!("with `%option {option}`, `yytext` lasts only as long as its action; use an owned type such as `String`")));
    }
}
