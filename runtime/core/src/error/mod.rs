//! The error of every generated scanner and parser.

pub mod failures;
mod location;
mod message;
mod snippet;
mod utf16;
mod widths;

pub use location::LineIndex;
pub use location::{LineText, Location};
pub use message::Opener;
pub use snippet::Excerpt;

use crate::Span;
use crate::apart::DroppedApart;
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::{error, fmt};

pub type Cause = Box<dyn error::Error + Send + Sync>;

/// A fault in the input: unmatched text, a syntax error, or an error that an action raised.
///
/// It displays as `3:7: unexpected ")", expected number or "("`.
pub struct Error(#[doc(hidden)] pub Box<DroppedApart<Details>>);

#[derive(Default)]
pub struct Details {
    pub problem: Problem,
    pub span: Span,
    pub location: Option<Location>,
    pub expected: Vec<&'static str>,
    /// What the message lists in place of `expected`, if the grammar has labels.
    pub labelled: Option<Vec<&'static str>>,
    pub opener: Option<Opener>,
    pub is_incomplete: bool,
    /// The display name of a token that breaks off, and where it does.
    pub broken: Option<(&'static str, String)>,
    /// For an early end of the input, where the last token ends, if that is known.
    pub last_end: Option<usize>,
    /// What an automatic repair did about it, as data and in words.
    pub repairs: Vec<Repair>,
    pub edits: Vec<Edit>,
    pub repair: Option<String>,
    /// Whether it is a scanner's `yyreport!`, which unlike a fault does not take the place of a token.
    pub is_report: bool,
    /// The number under which the module's `Failures` have the token that did not fit.
    pub misfit: Option<usize>,
}

/// One token that an automatic repair has inserted or deleted. An [`Edit`] has that as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repair {
    /// A token was missing.
    Insert {
        /// Its display name, as in [`Error::expected`].
        name: &'static str,
        /// The offset after the token before it.
        at: usize,
    },
    /// A token, or unmatched text, was skipped.
    Delete {
        /// Where it stands.
        span: Span,
    },
}

/// A change of the input that an editor can offer as a fix: [`Self::text`] replaces [`Self::span`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    span: Span,
    text: String,
}

impl Edit {
    #[doc(hidden)]
    #[inline]
    pub fn new(span: Span, text: String) -> Self {
        Self { span, text }
    }

    /// What is replaced. It is empty for an insertion.
    #[inline]
    pub fn span(&self) -> Span {
        self.span
    }

    /// What takes its place. It is empty, or a blank, for a deletion.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }
}

pub enum Problem {
    /// A token's display name, or unmatched text in quotes.
    Unexpected(Cow<'static, str>),
    Other(Cause),
}

impl Default for Problem {
    fn default() -> Self {
        Self::Unexpected(Cow::Borrowed(""))
    }
}

#[warn(missing_docs)]
impl Error {
    /// An error of your own, so that a later pass can show its findings as the parser does. `error` is anything that `?`
    /// takes in an action. [`Error::locate`] gives it its line.
    pub fn at(span: impl Into<Span>, error: impl Into<Cause>) -> Self {
        Self::other(error, span.into(), None)
    }

    #[cold]
    #[doc(hidden)]
    pub fn new(problem: Problem, span: Span, location: Option<Location>) -> Self {
        let mut error = Self(Box::default());
        (error.0.problem, error.0.span, error.0.location) = (problem, span, location);
        error
    }

    #[doc(hidden)]
    pub fn other(cause: impl Into<Cause>, span: Span, location: Option<Location>) -> Self {
        Self::new(Problem::Other(cause.into()), span, location)
    }

    fn opener_in_own_source(&self) -> Option<&Opener> {
        let name = self.source_name();
        self.0
            .opener
            .as_ref()
            .filter(|it| it.location.as_ref().and_then(|it| it.name.as_deref()) == name)
    }

    /// Once it has what was `expected`: more input cannot help unless it could be one of those.
    #[doc(hidden)]
    pub fn settle_incomplete(&mut self) {
        let Details { expected, broken, is_incomplete, .. } = &mut **self.0;
        *is_incomplete &=
            broken.as_ref().map_or(!expected.is_empty(), |(token, _)| expected.contains(token));
    }

    /// An error that reads the same. An action's own error cannot be cloned, so it becomes text.
    #[doc(hidden)]
    pub fn lookalike(&self) -> Self {
        let problem = match &self.0.problem {
            Problem::Unexpected(found) => Problem::Unexpected(found.clone()),
            Problem::Other(cause) => Problem::Other(cause.to_string().into()),
        };
        let mut error = Self::new(problem, self.0.span, self.0.location.clone());
        error.0.broken.clone_from(&self.0.broken);
        error
    }

    /// A [`Self::lookalike`] that also has what a syntax error says.
    #[inline]
    pub(crate) fn duplicate(&self) -> Self {
        let (mut error, own) = (self.lookalike(), &*self.0);
        let it = &mut *error.0;
        (it.expected, it.labelled, it.opener) =
            (own.expected.clone(), own.labelled.clone(), own.opener.clone());
        (it.is_incomplete, it.last_end, it.misfit) = (own.is_incomplete, own.last_end, own.misfit);
        error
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

    /// The name that `yy.include` or `yy.set_location` has given to the source of the span.
    pub fn source_name(&self) -> Option<&str> {
        self.0.location.as_ref()?.name.as_deref()
    }

    /// With `%define parse.error detailed`, the token that is still to be closed here.
    pub fn opened_at(&self) -> Option<Span> {
        self.opener_in_own_source().map(|opener| opener.span)
    }

    /// What an automatic repair did about this error, in the order of the input.
    pub fn repairs(&self) -> &[Repair] {
        &self.0.repairs
    }

    /// The repair as changes of the text, in the order of the input. Make them from the last to the first.
    ///
    /// A token that has no fixed text is inserted as a short example.
    #[inline]
    pub fn edits(&self) -> &[Edit] {
        &self.0.edits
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
        self.0.to_string()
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
        self.0.problem = match core::mem::take(&mut self.0.problem) {
            Problem::Other(cause) => match cause.downcast() {
                Ok(own) => return Ok(*own),
                Err(cause) => Problem::Other(cause),
            },
            unexpected => unexpected,
        };
        Err(self)
    }

    /// The error as a diagnostic about `file`, with a second label on its opener.
    #[cfg(feature = "codespan-reporting")]
    pub fn to_diagnostic<FileId: Clone>(
        &self,
        file: FileId,
    ) -> codespan_reporting::diagnostic::Diagnostic<FileId> {
        use codespan_reporting::diagnostic::{Diagnostic, Label};
        let opener = self.opener_in_own_source().into_iter();
        Diagnostic::error()
            .with_message(self.message())
            .with_label(Label::primary(file.clone(), self.span()))
            .with_labels_iter(
                opener
                    .map(|it| Label::secondary(file.clone(), it.span).with_message("opened here")),
            )
    }
}

/// Input as a message shows it.
pub fn quoted(bytes: &[u8]) -> String {
    match core::str::from_utf8(bytes) {
        Ok(text) => alloc::format!("{text:?}"),
        Err(_) => alloc::format!("\"{}\"", bytes.escape_ascii()),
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
