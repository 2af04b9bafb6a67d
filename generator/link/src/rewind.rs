//! Whether a repair may have text scanned twice, so that it is read as it would be with the repair made.

use super::{LoadedGrammar, LoadedScanner, ScannerCode, TokenNames};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::Grammar;
use anoa_rust::{Facts, TermKind};
use anoa_scanner::syntax::ScannerSpec;

/// What no scanner can take back.
fn obstacle(spec: &ScannerSpec, code: &ScannerCode) -> Option<&'static str> {
    let obstacles = [
        (spec.options.buffering().is_some(), "it reads streams"),
        (code.calls("include"), "it includes other text"),
        (code.calls("echo") || spec.options.echoes_unmatched == Some(true), "it echoes"),
    ];
    obstacles.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
}

/// Whether the same text can give other tokens after a repair.
fn has_modes(spec: &ScannerSpec, code: &ScannerCode) -> bool {
    spec.conditions.len() > 1
        || !code.fields.is_empty()
        || code.all_actions().any(|action| action.facts.mentions("yyexpects"))
}

pub fn check_option(spec: &ScannerSpec, code: &ScannerCode, faults: &mut Diagnostics) {
    match (spec.options.rewind, obstacle(spec, code)) {
        (Some(span), Some(cause)) => {
            faults.push(Diagnostic::error(span, "this scanner cannot rewind").label(cause))
        }
        (Some(span), None) if !has_modes(spec, code) => {
            faults.push(Diagnostic::warning(span, "this has no effect").label(
                "only a scanner with start conditions, a `%field` or `yyexpects!` is rewound",
            ))
        }
        _ => {}
    }
}

/// With `%retag` the scanner may be a token ahead of the parser, so a repair cannot steer it.
pub fn check_retags(grammar: &LoadedGrammar, scanner: &LoadedScanner, faults: &mut Diagnostics) {
    let Some(retag) = grammar.grammar.retags.first() else { return };
    let settings = &grammar.spec.settings;
    if let Some(option) = scanner.spec.options.rewind {
        let warning = Diagnostic::warning(option, "this has no effect");
        faults.push(warning.also(retag.span, "with `%retag`, no scanner is rewound"));
    }
    if let (Some([token, ..]), Some(directive)) =
        (&scanner.spec.offside, settings.repair.or(settings.tree))
    {
        let message = "with `%offside`, a parser that repairs cannot have `%retag`";
        let error = Diagnostic::error(retag.span, message).also(token.span, "this is `%offside`");
        faults.push(error.also(directive, "this asks for repairs"));
    }
}

impl LoadedScanner {
    /// It has to say so, or else nobody must be able to notice.
    pub fn may_rewind(&self, grammar: &Grammar, tokens: &TokenNames) -> bool {
        let Self { spec, code, .. } = self;
        let is_closed = || {
            code.fields.is_empty() && code.all_actions().all(|it| self.is_closed(&it.facts, tokens))
        };
        has_modes(spec, code)
            && grammar.retags.is_empty()
            && obstacle(spec, code).is_none()
            && (spec.options.rewind.is_some() || is_closed())
    }

    /// Whether an action names nothing from outside: no parameter, function, static or macro of anybody's own.
    fn is_closed(&self, facts: &Facts, tokens: &TokenNames) -> bool {
        const NAMES: [&str; 6] = ["yy", "yytext", "Some", "None", "Ok", "Err"];
        const MACROS: [&str; 7] =
            ["yyexpects", "yyerror", "yyreport", "yyreject", "yyterminate", "matches", "format"];
        let is_known = |kind: &TermKind| match kind {
            TermKind::Path { qualifier: None, name }
                if NAMES.contains(&name.as_str()) || facts.variables.contains(name) =>
            {
                true
            }
            TermKind::Path { name, .. } => {
                tokens.of_term(kind).is_some()
                    || self.spec.conditions.iter().any(|it| it.name.value == *name)
            }
            TermKind::Literal(_) => true,
        };
        // The spec may give `yy` a method of its own, or a type a trait.
        let is_own = |name: &str| self.code.items.iter().any(|items| items.facts.mentions(name));
        facts.terms.iter().all(|term| is_known(&term.kind))
            && facts.macros.iter().all(|call| MACROS.contains(&call.name.as_str()))
            && facts.methods.iter().all(|call| !is_own(&call.name) && call.name != "set_location")
    }
}
