//! How an action ends early.

use crate::Span;
use crate::error::Cause;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// Why an action ended early. `T` is the type that `yyaccept!` takes.
pub enum Signal<T = ()> {
    /// `?`.
    Fail(Cause),
    /// `yyerror!`.
    Report(Cause),
    /// `yyerror!` with a span.
    ReportAt(Box<(Span, Cause)>),
    /// `yyabort!` or `yyterminate!`.
    Stop,
    Accept(T),
    Reject,
    /// A scanner's action gave a token that the grammar lacks: this text in quotes, or else the match.
    Unexpected(Option<String>),
    /// A scanner found nothing to run an action for; its `Core` knows why.
    NoAction,
}

impl<T> Signal<T> {
    #[cold]
    pub fn report(error: impl Into<Cause>) -> Self {
        Self::Report(error.into())
    }

    #[cold]
    pub fn report_at(span: impl Into<Span>, error: impl Into<Cause>) -> Self {
        Self::ReportAt(Box::new((span.into(), error.into())))
    }

    pub(crate) fn without_span(self) -> (Self, Option<Span>) {
        match self {
            Self::ReportAt(report) => (Self::Report(report.1), Some(report.0)),
            other => (other, None),
        }
    }

    /// Hands an accepted value to `keep`.
    pub fn accepting(self, keep: impl FnOnce(T)) -> Signal {
        match self {
            Self::Fail(cause) => Signal::Fail(cause),
            Self::Report(cause) => Signal::Report(cause),
            Self::ReportAt(report) => Signal::ReportAt(report),
            Self::Accept(value) => {
                keep(value);
                Signal::Accept(())
            }
            Self::Stop | Self::Reject | Self::Unexpected(_) | Self::NoAction => Signal::Stop,
        }
    }
}

/// What one run of an action has given to `yyreport!`.
#[derive(Default)]
pub struct Reports(pub(crate) Vec<(Option<Span>, Cause)>);

impl Reports {
    #[cold]
    pub fn add(&mut self, span: Option<Span>, error: impl Into<Cause>) {
        self.0.push((span, error.into()));
    }
}

impl<T, E: Into<Cause>> From<E> for Signal<T> {
    #[cold]
    fn from(error: E) -> Self {
        Self::Fail(error.into())
    }
}
