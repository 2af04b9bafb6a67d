//! `%define variable value`.

use super::tokens::TokenKind;
use super::{Read, Reader};
use crate::syntax::Name;
use crate::{Algorithm, DefaultReductions, LrType};
use anoa_base::source::{Diagnostic, Span, Spanned, listing};

const HEEDED: [&str; 14] = [
    "parse.completion",
    "parse.empty-span",
    "api.prelude",
    "parse.recovery",
    "parse.trace",
    "parse.repair-budget",
    "parse.tree",
    "parse.tree.actions",
    "lr.type",
    "lr.default-reduction",
    "lr.keep-unreachable-state",
    "parse.algorithm",
    "parse.repair",
    "parse.max-depth",
];

/// The variables of Bison's skeletons, some by their old names.
const INERT: [&str; 46] = [
    "api.filename.type",
    "api.header.include",
    "api.location.file",
    "api.location.include",
    "api.location.type",
    "api.namespace",
    "api.package",
    "api.parser.abstract",
    "api.parser.annotations",
    "api.parser.class",
    "api.parser.extends",
    "api.parser.final",
    "api.parser.implements",
    "api.parser.public",
    "api.parser.strictfp",
    "api.position.type",
    "api.prefix",
    "api.pure",
    "api.push-pull",
    "api.symbol.prefix",
    "api.token.constructor",
    "api.token.prefix",
    "api.token.raw",
    "api.value.automove",
    "api.value.union.name",
    "parse.error",
    "parse.assert",
    "parse.lac",
    "parse.lac.es-capacity-initial",
    "parse.lac.memory-trace",
    "locations",
    "parser_class_name",
    "namespace",
    "location_type",
    "filename_type",
    "lex_symbol",
    "variant",
    "package",
    "public",
    "abstract",
    "final",
    "strictfp",
    "extends",
    "implements",
    "throws",
    "lex_throws",
];

const BOOLEAN: [(&str, bool); 3] = [("true", true), ("false", false), ("", true)];

impl Reader<'_> {
    pub(super) fn define(&mut self, directive: Span) -> Read {
        let variable = self.word().ok_or_else(|| self.expected("a variable's name"))?;
        let value = self
            .take(|kind| match kind {
                TokenKind::Name(Name::Word(text) | Name::Text(text)) => Some(text.clone()),
                TokenKind::Braced(code) => Some(code.text.trim().to_owned()),
                TokenKind::Number(number) => Some(number.to_string()),
                _ => None,
            })
            .unwrap_or(Spanned { value: String::new(), span: variable.span });
        let span = directive.to(value.span);
        if HEEDED.iter().any(|name| variable.value.replace('_', "-").starts_with(name)) {
            let name = variable.value.replace('_', "-");
            let chosen =
                if value.value.is_empty() { "true".into() } else { value.value.to_lowercase() };
            self.progress.values.set(name.trim_end_matches('s'), chosen, span, self.diagnostics);
        }
        let settings = &mut self.spec.settings;
        if variable.value.starts_with("lr.") {
            settings.lr_only.push(span);
        }
        match variable.value.as_str() {
            "lr.type" => {
                settings.lr_type = choose(&value, &LrType::NAMES)?;
                settings.written_lr_type = Some(value);
            }
            "lr.default-reduction" | "lr.default-reductions" => {
                let choices = [
                    ("most", DefaultReductions::Most),
                    ("consistent", DefaultReductions::Consistent),
                    ("accepting", DefaultReductions::Accepting),
                ];
                settings.set_default_reductions(choose(&value, &choices)?);
            }
            "lr.keep-unreachable-state"
            | "lr.keep-unreachable-states"
            | "lr.keep_unreachable_states" => {
                settings.keeps_unreachable_states = choose(&value, &BOOLEAN)?;
            }
            "parse.algorithm" => {
                let choices = [("lr", Algorithm::Lr), ("ll1", Algorithm::Ll1)];
                settings.algorithm = choose(&value, &choices)?;
            }
            "api.prelude" => settings.has_no_prelude = !choose(&value, &BOOLEAN)?,
            "parse.recovery" => {
                let choices = [("yacc", false), ("lookahead", true)];
                settings.lookahead_recovery = choose(&value, &choices)?.then_some(span)
            }
            "parse.empty-span" => {
                let choices = [("previous", false), ("next", true)];
                settings.late_empty_spans = choose(&value, &choices)?.then_some(span)
            }
            "parse.lac" if matches!(value.value.as_str(), "full" | "none") => {
                settings.lac = Some(Spanned { value: value.value == "full", span })
            }
            "parse.repair" => settings.repair = choose(&value, &BOOLEAN)?.then_some(span),
            "parse.repair-budget" => {
                settings.repair_budget = Some(Spanned { value: positive(&value)?, span })
            }
            "parse.trace" => {
                let is_on = choose(&value, &BOOLEAN).map_err(Diagnostic::as_warning);
                settings.is_traced = self.diagnostics.ok(is_on) == Some(true)
            }
            "parse.tree" if value.value == "typed" => {
                (settings.tree, settings.has_views) = (Some(span), true)
            }
            "parse.tree" => {
                let has_tree = choose(&value, &BOOLEAN)
                    .map_err(|it| it.help("`typed` adds views to a tree"))?;
                (settings.tree, settings.has_views) = (has_tree.then_some(span), false)
            }
            "parse.completion" => settings.completion = choose(&value, &BOOLEAN)?.then_some(span),
            "parse.tree.actions" => {
                settings.tree_without_actions = (!choose(&value, &BOOLEAN)?).then_some(span)
            }
            "parse.error" if value.value == "detailed" => settings.is_detailed = true,
            "parse.max-depth" => settings.max_depth = Some(positive(&value)?),
            "api.value.type" | "stype" => {
                if matches!(value.value.as_str(), "union" | "variant") {
                    self.spec.inert.push(span);
                } else {
                    let instead = "give each symbol its own: `%token <T> NUM`, `%type <T> expr`";
                    self.unsupported(span, "one type for all symbols is not supported", instead);
                }
            }
            "api.push_pull" | "api.tokens.prefix" => self.spec.inert.push(span),
            name if INERT.contains(&name) => self.spec.inert.push(span),
            name => {
                let unknown =
                    Diagnostic::error(variable.span, format!("unknown variable `{name}`"));
                let unknown = unknown.suggest(name, HEEDED.into_iter().chain(INERT));
                // A project's own skeleton may read further variables under `api.`.
                if !name.starts_with("api.") {
                    return Err(unknown);
                }
                self.diagnostics.push(unknown.as_warning().label("has no effect"));
            }
        }
        Ok(())
    }
}

fn positive(written: &Spanned<String>) -> Read<u32> {
    let number = written.value.parse().ok().filter(|&number| number > 0);
    number.ok_or_else(|| Diagnostic::error(written.span, "expected a positive number"))
}

fn choose<T: Copy>(written: &Spanned<String>, choices: &[(&str, T)]) -> Read<T> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&written.value));
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names = choices.iter().filter(|(name, _)| !name.is_empty());
        let names = listing(names.map(|(name, _)| format!("`{name}`")), "or");
        Diagnostic::error(written.span, format!("expected the value {names}"))
    })
}
