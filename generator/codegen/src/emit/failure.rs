//! `%error-type`. Its values wait in the runtime's `Failures`, which `YyShared` has as `yyfailures`.
//!
//! A function lends its failures to the parser, while a `Lexer` or a `PushParser` owns them. So all types between have a
//! parameter `YyF` for what keeps them.

use super::Module;
use super::generics::Generics;
use super::writer::{Writer, put};
use anoa_link::Failure;
use anoa_rust::{Facts, Type};

impl<'a> Module<'a> {
    pub(super) fn failure(&self) -> Option<&'a Failure> {
        self.parser.as_ref()?.loaded.code.failure.as_ref()
    }

    /// What the public functions fail with.
    pub(super) fn error_type(&self) -> String {
        self.failure().map_or(self.own("Error"), |it| Type::text(&it.ty).to_owned())
    }

    pub(super) fn failures_type(&self) -> String {
        format!("yyrt::own::Failures<{}, {}>", self.error_type(), self.token_type())
    }

    /// Those of `yy_failure`.
    pub(super) fn failure_generics(&self) -> Generics<'a> {
        let Some(Failure { ty, conversion, .. }) = self.failure() else {
            return self.generics_in([]);
        };
        let own = self.generics_in([ty]).and_those_of(conversion.iter().map(|(_, facts)| facts));
        own.and(self.token_generics()).closed()
    }

    /// For a type that has a `YyShared`, or has methods that take one.
    pub(super) fn keeping(&self, generics: Generics<'a>) -> Generics<'a> {
        let bound = format!("yyrt::own::Keeper<{}, {}>", self.error_type(), self.token_type());
        generics
            .and(self.failure_generics())
            .with_last(self.failure().map(|_| ["YyF".into(), format!("YyF: {bound}")]))
    }

    /// The arguments for such a type, within a public one that owns the failures.
    pub(super) fn owning(&self, generics: Generics<'a>) -> Generics<'a> {
        generics.with_last(self.failure().map(|_| [self.failures_type(), String::new()]))
    }

    /// The expression that makes the public error of a runtime's `error`.
    pub(super) fn converted(&self, failures: &str, error: &str) -> String {
        match self.failure() {
            Some(_) => {
                format!("yy_failure{}({failures}, {error})", self.failure_generics().turbofish())
            }
            None => error.to_owned(),
        }
    }

    /// What follows a `Result` with a runtime's error, for it to have the public one.
    pub(super) fn conversion(&self, failures: &str) -> String {
        let convert = |_| format!(".map_err(|yy1| {})", self.converted(failures, "yy1"));
        self.failure().map_or(String::new(), convert)
    }

    /// The result of an action that may signal.
    pub(super) fn attempt_type(&self, value: &str, accepted: Option<&Type>) -> String {
        match (self.failure(), accepted.map(Type::to_string)) {
            (Some(_), accepted) => {
                let accepted = accepted.unwrap_or("()".into());
                format!("yyrt::own::Attempt<{value}, {accepted}, {}>", self.error_type())
            }
            (None, Some(accepted)) => format!("yyrt::Result<{value}, yyrt::Signal<{accepted}>>"),
            (None, None) => format!("yyrt::Result<{value}, yyrt::Signal>"),
        }
    }

    /// What stands before and after the argument of `function`, whose result such an action leaves with.
    pub(super) fn exit_through(&self, function: &str) -> (String, &'static str) {
        match self.failure() {
            Some(_) => (format!("yyrt::own::plain({function}("), "))"),
            None => (format!("{function}("), ")"),
        }
    }

    pub(super) fn exit(&self, function: &str, argument: &str) -> String {
        let (open, close) = self.exit_through(function);
        format!("{open}{argument}{close}")
    }

    /// The `call` of such an action, as a `Result` with a `Signal`.
    pub(super) fn settled(&self, call: String, shared: &str, is_lexical: bool) -> String {
        match self.failure() {
            Some(_) => format!(
                "{{ let yy0 = {call}; {shared}.yyfailures.failures().settle(yy0, {is_lexical}) }}"
            ),
            None => call,
        }
    }

    /// Gives an action its `yyreport!`, if it may call that.
    pub(super) fn emit_report_macro(&self, out: &mut Writer, action: &Facts) {
        if !self.reports(action) {
            return;
        }
        let mut call = "yyrt::report_to!(yyreports";
        if self.failure().is_some() {
            put!(out, "let yyfailures = yyshared.yyfailures.failures();");
            call = "yyrt::own::report_to!(yyreports, yyfailures";
        }
        put!(
            out,
            "#[allow(unused_macros)]
            macro_rules! yyreport {{ ($($yy1:tt)*) => {{ {call}; $($yy1)*) }} }}"
        );
    }
}

/// `yy_failure`.
pub fn emit(out: &mut Writer, module: &Module) {
    let (Some(failure), Some(parser)) = (module.failure(), &module.parser) else { return };
    out.item_with_actions();
    put!(
        out,
        "#[cold]\nfn yy_failure{:#}(yyfailures: &{}, yyerror: {}) -> {} {{",
        module.failure_generics(),
        module.failures_type(),
        module.own("Error"),
        module.error_type()
    );
    out.from(failure.span);
    if failure.uses("yydropped") {
        put!(out, "let yydropped = yyfailures.dropped.take();");
    }
    put!(out, "if let yyrt::Some(yy1) = yyfailures.claim(&yyerror) {{ return yy1; }}");
    if failure.uses("yytoken") {
        let method = if parser.gives_errors() { "clone_misfit" } else { "take_misfit" };
        put!(out, "let yytoken = yyfailures.{method}(&yyerror);");
    }
    match &failure.conversion {
        Some((code, _)) => out.code(code, Vec::new()),
        None => {
            put!(out, "yyrt::From::from(yyerror)");
            out.from(failure.span);
        }
    }
    put!(out, "}}");
}
