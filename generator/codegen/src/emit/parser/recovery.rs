//! What a parser does with an error, where the grammar asks for more than yacc's way.

use super::Context;
use crate::emit::ParserPlan;
use crate::emit::writer::{Writer, put};
use anoa_grammar::TerminalId;

impl ParserPlan<'_> {
    /// Whether `error` rules get the error as a value.
    pub(in crate::emit) fn gives_errors(&self) -> bool {
        self.grammar.type_of(TerminalId::ERROR).is_some() && self.loaded.grammar.has_error_rules()
    }
}

/// The members of the runtime's `Actions`.
pub fn emit(out: &mut Writer, Context { module, parser, stacks, keeps_spans, .. }: &Context) {
    let (settings, gives_errors) = (&parser.loaded.spec.settings, parser.gives_errors());
    let by_lookahead = settings.lookahead_recovery.is_some();
    let choices = [
        ("gives_errors", gives_errors),
        ("searches", by_lookahead && parser.loaded.grammar.has_error_rules()),
        ("checks_lookahead", by_lookahead && !settings.reduces_in_vain()),
        ("expects_late", settings.reduces_in_vain()),
        ("places_empty_late", settings.late_empty_spans.is_some() && *keeps_spans),
    ];
    if gives_errors || by_lookahead {
        let chosen = choices.iter().filter(|it| it.1).map(|(name, _)| format!("{name}: true, "));
        put!(
            out,
            "const RECOVERING: yyrt::Recovering = yyrt::Recovering {{ {}..yyrt::Recovering::YACC }};",
            String::from_iter(chosen)
        );
        out.blank_line();
    }
    let stack = stacks.field(parser.grammar.type_of(TerminalId::ERROR));
    let Some(stack) = stack.filter(|_| gives_errors) else { return };
    let (error, failures) = (module.own("Error"), "yyshared.yyfailures.failures()");
    let as_error = module.failure().map_or(String::new(), |_| {
        format!(".map(|yy1| {error}::at(0..0, {failures}.keep(yy1, false)))")
    });
    put!(
        out,
        "fn shift_error(&mut self, yyerror: {error}, yyshared: &Self::Shared) {{
            self.{stack}.push({});",
        module.converted(failures, "yyerror")
    );
    out.from(parser.grammar.terminals[TerminalId::ERROR].span);
    put!(
        out,
        "}}
        fn take_back_error(&mut self, yyshared: &Self::Shared) -> yyrt::Option<{error}> {{
            self.{stack}.pop(){as_error}
        }}"
    );
    if module.failure().is_some_and(|it| it.uses("yydropped")) {
        put!(
            out,
            "fn keep_dropped(yykind: usize, yytoken: yyrt::Option<Self::Token>, yyspan: {}, yyshared: &Self::Shared) {{
                let yytoken = yytoken.or_else(|| yyrt::Literals::of_kind(yykind));
                {failures}.dropped.borrow_mut().extend(yytoken.map(|yy1| (yy1, yyspan)));
            }}",
            module.own("Span")
        );
    }
    out.blank_line();
}

/// The method of the runtime's `Values`, for the `yytoken` of an `%error-type`.
pub fn emit_keep_misfit(out: &mut Writer, Context { module, parser, .. }: &Context) {
    let Some(failure) = module.failure().filter(|it| it.uses("yytoken")) else { return };
    let goes_on =
        parser.loaded.grammar.has_error_rules() || parser.loaded.spec.settings.repair.is_some();
    let token = if goes_on { "yyrt::Clone::clone(&*yytoken)" } else { "yytoken.take()" };
    put!(
        out,
        "fn keep_misfit(yykind: usize, yytoken: &mut yyrt::Option<Self::Token>, yyshared: &Self::Shared) -> yyrt::Option<usize> {{
            yyshared.yyfailures.failures().keep_misfit(|| {token}.or_else(|| yyrt::Literals::of_kind(yykind)))"
    );
    out.from(failure.span);
    put!(out, "}}");
}
