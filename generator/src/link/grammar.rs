//! The Rust of a grammar, beyond what lowering has checked of its actions.

use super::{Items, Param, refuse_macros};
use crate::code::types::Type;
use crate::grammar::semantics::ActionId;
use crate::grammar::syntax::GrammarSpec;
use crate::grammar::{Grammar, NonterminalId, useless};
use crate::limits::Limits;
use crate::math::SortedMap;
use crate::source::{Diagnostic, Diagnostics};

#[derive(Default)]
pub struct GrammarCode {
    pub items: Vec<Items>,
    pub params: Vec<Param>,
    /// For each action that may call `yyaccept!`, the type that it takes.
    pub accepted: SortedMap<ActionId, Option<Type>>,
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
            refuse_macros(&action.code, &SCANNER_MACROS, faults);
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
        Self {
            items: Items::check(spec.prologue.iter().chain(&spec.epilogue), limits, faults),
            params: Param::check(&spec.params, limits, faults),
            accepted: accepted_types(spec, grammar, faults),
        }
    }
}

/// `yyaccept!` takes the value of whichever start symbol is being parsed, so all start symbols that
/// reach it have to agree on their type.
fn accepted_types(
    spec: &GrammarSpec,
    grammar: &Grammar,
    faults: &mut Diagnostics,
) -> SortedMap<ActionId, Option<Type>> {
    let is_in_a_macro =
        spec.prologue.iter().chain(&spec.epilogue).any(|code| code.has_word("yyaccept"));
    let accepts = |action: &ActionId| {
        let action = &grammar.actions[*action];
        action.code.has_word("yyaccept") || (is_in_a_macro && action.may_signal)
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
                let code = &grammar.actions[action].code;
                for call in code.macro_calls("yyaccept") {
                    faults.push(Diagnostic::error(
                        code.span.part(call),
                        "start symbols of different types lead to this `yyaccept!`",
                    ));
                }
            }
        }
    }
    types
}
