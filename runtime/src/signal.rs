//! How an action ends early.

use crate::error::Cause;
use alloc::string::String;

/// Why an action ended early. `T` is the type that `yyaccept!` takes.
pub enum Signal<T = ()> {
    /// `?`.
    Fail(Cause),
    /// `yyerror!`.
    Report(Cause),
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

    /// Hands an accepted value to `keep`.
    pub fn accepting(self, keep: impl FnOnce(T)) -> Signal {
        match self {
            Self::Fail(cause) => Signal::Fail(cause),
            Self::Report(cause) => Signal::Report(cause),
            Self::Accept(value) => {
                keep(value);
                Signal::Accept(())
            }
            Self::Stop | Self::Reject | Self::Unexpected(_) | Self::NoAction => Signal::Stop,
        }
    }
}

impl<T, E: Into<Cause>> From<E> for Signal<T> {
    #[cold]
    fn from(error: E) -> Self {
        Self::Fail(error.into())
    }
}
