//! The error of every generated scanner and parser.

mod location;
mod snippet;
mod widths;

pub use location::LineIndex;
pub(crate) use location::{Included, Location};
pub(crate) use snippet::Excerpt;

use crate::Span;
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{error, fmt};

pub type Cause = Box<dyn error::Error + Send + Sync>;

/// A fault in the input: unmatched text, a syntax error, or an error that an action raised.
///
/// It displays as `3:7: unexpected ")", expected number or "("`.
pub struct Error(pub(crate) Box<Details>);

pub(crate) struct Details {
    pub problem: Problem,
    pub span: Span,
    pub location: Option<Location>,
    pub expected: Vec<&'static str>,
    pub is_incomplete: bool,
    /// What an automatic repair did about it.
    pub repair: Option<String>,
}

pub(crate) enum Problem {
    /// A token's display name, or unmatched text in quotes.
    Unexpected(Cow<'static, str>),
    Other(Cause),
}

impl Error {
    #[cold]
    pub(crate) fn new(problem: Problem, span: Span, location: Option<Location>) -> Self {
        let expected = Vec::new();
        Self(Box::new(Details {
            problem,
            span,
            location,
            expected,
            is_incomplete: false,
            repair: None,
        }))
    }

    pub(crate) fn other(cause: impl Into<Cause>, span: Span, location: Option<Location>) -> Self {
        Self::new(Problem::Other(cause.into()), span, location)
    }

    /// An error that reads the same. An action's own error cannot be cloned, so it becomes text.
    pub(crate) fn lookalike(&self) -> Self {
        let problem = match &self.0.problem {
            Problem::Unexpected(found) => Problem::Unexpected(found.clone()),
            Problem::Other(cause) => Problem::Other(cause.to_string().into()),
        };
        Self::new(problem, self.0.span, self.0.location.clone())
    }

    /// Where the fault is: the offending token, or the rule whose action raised the error.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line and column of the span's start, counted from 1; columns count characters.
    ///
    /// A parser that was given tokens has not seen the text: see [`Error::locate`].
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.location.as_ref().map(|location| (location.line, location.column))
    }

    /// The name that `yy.include` gave to the source in which the span counts, if that is not the
    /// main input.
    pub fn source_name(&self) -> Option<&str> {
        Some(&self.included()?.name)
    }

    fn included(&self) -> Option<&Included> {
        self.0.location.as_ref()?.source.as_ref()
    }

    /// Works out line and column from the text, for an error that has none. For many errors, keep
    /// a [`LineIndex`].
    pub fn locate(self, input: impl AsRef<[u8]>) -> Self {
        LineIndex::new(&input).locate(self)
    }

    /// The display names of exactly the tokens that could have come next. Empty for an error that
    /// a grammar's action raised.
    pub fn expected(&self) -> &[&'static str] {
        &self.0.expected
    }

    /// Whether the input only ended early, so that a REPL should ask for another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> String {
        let mut message = match &self.0.problem {
            Problem::Unexpected(found) => {
                alloc::format!("unexpected {found}{}", Expected(self.expected()))
            }
            Problem::Other(cause) => cause.to_string(),
        };
        if let Some(repair) = &self.0.repair {
            message += &alloc::format!(" ({repair})");
        }
        message
    }

    /// The message over its line of `input`, with carets under the span. An error in an included
    /// source has brought that source's line along.
    ///
    /// ```text
    /// 2:5: unexpected ")", expected number or "("
    ///   |
    /// 2 | 2 + );
    ///   |     ^
    /// ```
    pub fn snippet(&self, input: impl AsRef<[u8]>) -> String {
        snippet::render(self, input.as_ref())
    }

    /// The error that an action raised or that reading a stream gave, if it is an `E`.
    pub fn downcast_ref<E: error::Error + 'static>(&self) -> Option<&E> {
        error::Error::source(self)?.downcast_ref()
    }

    /// As [`Error::downcast_ref`], but by value; or else the error itself.
    pub fn downcast<E: error::Error + 'static>(mut self) -> Result<E, Self> {
        if let Problem::Other(cause) = self.0.problem {
            match cause.downcast() {
                Ok(own) => return Ok(*own),
                Err(cause) => self.0.problem = Problem::Other(cause),
            }
        }
        Err(self)
    }

    /// The error as a diagnostic about `file`.
    #[cfg(feature = "codespan-reporting")]
    pub fn to_diagnostic<FileId>(
        &self,
        file: FileId,
    ) -> codespan_reporting::diagnostic::Diagnostic<FileId> {
        use codespan_reporting::diagnostic::{Diagnostic, Label};
        Diagnostic::error()
            .with_message(self.message())
            .with_label(Label::primary(file, self.span()))
    }
}

/// Input as a message shows it.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    match core::str::from_utf8(bytes) {
        Ok(text) => alloc::format!("{text:?}"),
        Err(_) => alloc::format!("\"{}\"", bytes.escape_ascii()),
    }
}

/// `, expected a, b or c`.
struct Expected<'a>(&'a [&'static str]);

impl fmt::Display for Expected<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST: usize = 12;
        let shown = if self.0.len() > MOST { &self.0[..MOST - 2] } else { self.0 };
        for (at, name) in shown.iter().enumerate() {
            let separator = match at {
                0 => ", expected ",
                _ if at + 1 == self.0.len() => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{name}")?;
        }
        match self.0.len() - shown.len() {
            0 => Ok(()),
            more => write!(f, " or one of {more} more"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = self.source_name() {
            write!(f, "{name}:")?;
        }
        match self.line_column() {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message()),
            None => write!(f, "{:?}: {}", self.span(), self.message()),
        }
    }
}

/// `unwrap` and a `main` that returns an error show this, so it reads as `Display` does.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl error::Error for Error {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        match &self.0.problem {
            Problem::Unexpected(_) => None,
            Problem::Other(cause) => Some(&**cause),
        }
    }
}
