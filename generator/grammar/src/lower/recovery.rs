//! The value of `error`, and what recovery by lookahead cannot be had with.

use super::Lowering;
use crate::syntax::Name;
use crate::{Algorithm, DefaultReductions, TerminalId};
use anoa_base::code::Language;
use anoa_base::source::Diagnostic;
use anoa_rust::Type;

impl Lowering<'_> {
    /// The end of input has no value. That of `error` can only be the error, of the `%error-type` if there is one.
    pub(super) fn check_predefined_types(&mut self) {
        let end = &mut self.grammar.terminals[TerminalId::END];
        if end.ty.take().is_some() {
            self.code_faults
                .push(Diagnostic::error(end.span, format!("`{}` cannot have a value", end.name)));
        }
        let ty = self.grammar.terminals[TerminalId::ERROR].ty.take();
        let mut symbols = self.spec.declarations.iter().flat_map(|it| it.symbols());
        let is_error =
            |name: &Name| matches!(name, Name::Word(word) if word == "error" || word == "YYerror");
        let tag = symbols.find_map(|it| it.tag.as_ref().filter(|_| is_error(&it.name.value)));
        let (Some(ty), Some(tag), Language::Rust) = (ty, tag, self.spec.language) else { return };
        let own = self
            .spec
            .error_type
            .as_ref()
            .and_then(|it| self.tags.read(&it.tag, &mut Default::default()));
        if own.as_ref() != Some(&ty) && !matches!(ty.name().as_deref(), Some("Error" | "YyError")) {
            let wanted = own.as_ref().map_or("anoa_runtime::Error".into(), Type::to_string);
            let error = Diagnostic::error(tag.span, "the value of `error` can only be the error");
            self.code_faults.push(error.help(format!("write `%type <{wanted}> error`")));
        } else if let Some(repair) = self.spec.settings.repair {
            let error =
                Diagnostic::error(tag.span, "with repair, an `error` rule cannot have the error");
            self.unsupported.push(error.also(repair, "this reports each error with its repair"));
        }
        let token = &mut self.grammar.terminals[TerminalId::ERROR];
        (token.ty, token.span) = (own.or(Some(ty)), tag.span);
    }

    pub(super) fn check_recovery_settings(&mut self) {
        let settings = &self.spec.settings;
        self.grammar.separates_starts = settings.reduces_in_vain();
        match (settings.late_empty_spans, settings.lookahead_recovery, settings.tree) {
            (Some(span), None, _) => self.unsupported.push(
                Diagnostic::error(span, "this needs `%define parse.recovery lookahead`").note(
                    "any other parser may reduce an empty rule before it has read the next token",
                ),
            ),
            (Some(span), _, Some(tree)) if settings.tree_without_actions.is_none() => {
                self.faults.push(
                    Diagnostic::warning(
                        span,
                        "this has no effect on the actions that `parse_tree` runs",
                    )
                    .also(tree, "this asks for a tree"),
                )
            }
            _ => {}
        }
        let Some(directive) = settings.lookahead_recovery else { return };
        let obstacles = [
            (settings.glr.is_some(), "a GLR parser"),
            (settings.repair.is_some(), "a parser that repairs"),
            (settings.algorithm == Algorithm::Ll1, "a recursive-descent parser"),
            (
                settings.default_reductions() != DefaultReductions::Accepting,
                "a table with default reductions",
            ),
        ];
        if let Some((_, what)) = obstacles.into_iter().find(|it| it.0) {
            self.unsupported
                .push(Diagnostic::error(directive, format!("{what} cannot recover by lookahead")));
        }
    }
}
