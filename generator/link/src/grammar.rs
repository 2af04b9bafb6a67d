//! The Rust of a grammar, beyond what lowering has checked of its actions.

use super::{Param, items, refuse_macros};
use anoa_base::code::Code;
use anoa_base::limits::Limits;
use anoa_base::math::SortedMap;
use anoa_base::source::{Diagnostic, Diagnostics, Span};
use anoa_grammar::semantics::{Action, ActionId};
use anoa_grammar::syntax::{Declaration, ErrorType, GrammarSpec};
use anoa_grammar::{Grammar, NonterminalId, TerminalId, useless};
use anoa_rust::{self as rust, Facts, Generic, Items, Type};

/// A grammar that has been read and lowered.
pub struct LoadedGrammar {
    pub spec: GrammarSpec,
    /// With its useless rules.
    pub grammar: Grammar,
    /// Empty unless the code is Rust.
    pub code: GrammarCode,
    /// The errors that apply only when Rust is generated.
    pub unsupported: Vec<Diagnostic>,
    /// Whether some alternative has so many options that a module is better off with them folded.
    pub can_fold: bool,
}

#[derive(Default)]
pub struct GrammarCode {
    pub items: Vec<Items>,
    pub params: Vec<Param>,
    pub generics: Vec<Generic>,
    pub failure: Option<Failure>,
    /// For each action that may call `yyaccept!`, the type that it takes.
    pub accepted: SortedMap<ActionId, Option<Type>>,
}

/// The `%error-type`.
pub struct Failure {
    pub ty: Option<Type>,
    pub span: Span,
    pub conversion: Option<(Code, Facts)>,
}

const SCANNER_MACROS: [(&str, &str); 3] = [
    ("yyterminate", "a grammar's action ends the parse with `yyabort!()` or `yyaccept!(value)`"),
    ("yyreject", "a grammar's action rejects its input with `yyerror!(\"…\")`"),
    ("yyexpects", "it is how a scanner's action asks the parser"),
];

impl GrammarCode {
    pub fn check(
        spec: &GrammarSpec,
        grammar: &Grammar,
        limits: &Limits,
        faults: &mut Diagnostics,
    ) -> Self {
        for action in grammar.actions.values() {
            refuse_macros(&action.code, &action.facts, &SCANNER_MACROS, faults);
        }
        for declaration in &spec.declarations {
            if let Declaration::RepairValue(value, _) = declaration {
                faults.ok(rust::expression(value, limits));
            }
        }
        for terminal in grammar.terminals.values() {
            let reason = match (spec.settings.repair, &terminal.ty) {
                (None, _) => "it needs `%define parse.repair true`",
                (_, None) => "a token without a type needs no value",
                _ => continue,
            };
            if let Some(value) = &terminal.repair_value {
                faults.push(
                    Diagnostic::warning(value.span, "this value has no effect").label(reason),
                );
            }
        }
        let items = items::read(spec.prologue.iter().chain(&spec.epilogue), limits, faults);
        let accepted = accepted_types(grammar, &items, faults);
        let params = Param::check(&spec.params, limits, faults);
        let failure = spec.error_type.as_ref().and_then(|it| faults.ok(Failure::read(it, limits)));
        let has_dropped = spec.settings.lookahead_recovery.is_some()
            && grammar.type_of(TerminalId::ERROR).is_some();
        if let Some(failure) = failure.as_ref().filter(|it| it.uses("yydropped") && !has_dropped) {
            let label = "it needs `%define parse.recovery lookahead`, and a type for `error`";
            faults.push(
                Diagnostic::warning(failure.span, "`yydropped` is always empty here").label(label),
            );
        }
        Self { items, params, generics: generics(spec, limits, faults), failure, accepted }
    }
}

impl Failure {
    fn read(
        ErrorType { tag, conversion }: &ErrorType,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let ty = rust::stored_type(tag, limits)?;
        let facts = conversion.as_ref().map(|code| rust::action(code, limits)).transpose()?;
        Ok(Self { ty, span: tag.span, conversion: conversion.clone().zip(facts) })
    }

    /// Whether it is made of `yytoken` or of `yydropped`.
    pub fn uses(&self, name: &str) -> bool {
        self.conversion.as_ref().is_some_and(|(_, facts)| facts.mentions(name))
    }
}

fn generics(spec: &GrammarSpec, limits: &Limits, faults: &mut Diagnostics) -> Vec<Generic> {
    let mut all = Vec::<Generic>::new();
    for code in &spec.generics {
        for generic in faults.ok(rust::generics(code, limits)).unwrap_or_default() {
            if all.iter().any(|earlier| earlier.name == generic.name) {
                let message = format!("the parameter `{}` is declared twice", generic.name);
                faults.push(Diagnostic::error(code.span, message));
            }
            all.push(generic);
        }
    }
    all
}

/// `yyaccept!` takes the value of whichever start symbol is being parsed, so all start symbols that
/// reach it have to agree on their type.
fn accepted_types(
    grammar: &Grammar,
    items: &[Items],
    faults: &mut Diagnostics,
) -> SortedMap<ActionId, Option<Type>> {
    let is_in_a_macro = items.iter().any(|items| items.facts.mentions("yyaccept"));
    let accepts = |action: &ActionId| {
        let facts = &grammar.actions[*action].facts;
        facts.mentions("yyaccept") || (is_in_a_macro && facts.may_signal)
    };
    let mut types = SortedMap::default();
    if !grammar.actions.ids().any(|action| accepts(&action)) {
        return types;
    }
    for &start in &grammar.starts {
        let is_reached = useless::reachable(grammar, |rule| {
            rule.lhs != NonterminalId::ACCEPT || rule.rhs[0] == start.into()
        });
        let rules = grammar.rules.values().filter(|rule| is_reached[rule.lhs]);
        for action in rules.flat_map(|rule| rule.value.actions()).filter(accepts) {
            if types.get_or_insert(action, grammar.type_of(start).clone()) != grammar.type_of(start)
            {
                let Action { code, facts, .. } = &grammar.actions[action];
                for call in facts.macro_calls("yyaccept") {
                    faults.push(Diagnostic::error(
                        code.span.part(call.range.clone()),
                        "start symbols of different types lead to this `yyaccept!`",
                    ));
                }
            }
        }
    }
    types
}
