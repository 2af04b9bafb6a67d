//! The tokens of any iterator, as a parser's source.

use crate::error::Cause;
use crate::mark::Mark;
use crate::source::{END, FAULT, Fault, Next, Places, Question, REPORT, Source, UNREAD};
use crate::{Error, Span};
pub use sealed::{Converts, Item};

/// What an iterator may yield to `yyparse`:
///
/// - a `Token`, whose span is then its index;
/// - `(Token, Span)` or `(Token, Range<usize>)`;
/// - `Result<(Token, Span), Error>`, as a generated `Lexer` does;
/// - `(Result<Token, E>, Range<usize>)`, where `E` is an error, a `String` or a `&str`;
/// - `(usize, T, usize)`, bare or in a `Result` with such an `E`, where `T` is `Into<Token>`. That error has
///   no place, so it ends the parse.
pub trait TokenItem<Token>: Item<Token, ()> {}

impl<Token, I: Item<Token, ()>> TokenItem<Token> for I {}

mod sealed {
    use super::{Cause, Error, Fault, Span};
    use crate::error::failures::Failures;
    use crate::scan::Literals;
    use core::ops::Range;

    /// The [`Failures`] of a module with an `%error-type`, or `()`.
    pub trait Converts<E> {
        fn cause(&self, error: E) -> Cause;
    }

    impl<E: Into<Cause>> Converts<E> for () {
        fn cause(&self, error: E) -> Cause {
            error.into()
        }
    }

    pub trait Item<Token, F> {
        /// `last` is the span of the item before it, and `index` the number of those.
        fn split(self, index: usize, last: Span, failures: &F) -> Split<Token>;
    }

    type Split<Token> = Result<(Token, Span), Fault>;

    fn fault(cause: Cause, span: impl Into<Span>, is_fatal: bool) -> Fault {
        Fault { error: Error::at(span, cause), is_fatal }
    }

    impl<Token, F> Item<Token, F> for Token {
        fn split(self, index: usize, _: Span, _: &F) -> Split<Token> {
            Ok((self, Span { start: index, end: index + 1 }))
        }
    }

    impl<Token, F> Item<Token, F> for (Token, Span) {
        fn split(self, _: usize, _: Span, _: &F) -> Split<Token> {
            Ok(self)
        }
    }

    impl<Token, F> Item<Token, F> for (Token, Range<usize>) {
        fn split(self, _: usize, _: Span, _: &F) -> Split<Token> {
            Ok((self.0, self.1.into()))
        }
    }

    impl<Token> Item<Token, ()> for Result<(Token, Span), Error> {
        fn split(self, _: usize, _: Span, (): &()) -> Split<Token> {
            self.map_err(|error| Fault { error, is_fatal: false })
        }
    }

    impl<Token, T> Item<Token, Failures<T, Token>> for Result<(Token, Span), T> {
        fn split(self, _: usize, last: Span, failures: &Failures<T, Token>) -> Split<Token> {
            self.map_err(|failure| fault(failures.cause(failure), last.end..last.end, false))
        }
    }

    impl<Token, E, F: Converts<E>> Item<Token, F> for (Result<Token, E>, Range<usize>) {
        fn split(self, _: usize, _: Span, failures: &F) -> Split<Token> {
            let span = self.1.into();
            self.0
                .map(|token| (token, span))
                .map_err(|error| fault(failures.cause(error), span, false))
        }
    }

    impl<Token: Literals, T: Into<Token>, F> Item<Token, F> for (usize, T, usize) {
        #[inline(always)]
        fn split(self, _: usize, _: Span, _: &F) -> Split<Token> {
            Ok((self.1.into(), Span { start: self.0, end: self.2 }))
        }
    }

    impl<Token: Literals, T: Into<Token>, E, F: Converts<E>> Item<Token, F>
        for Result<(usize, T, usize), E>
    {
        #[inline(always)]
        fn split(self, index: usize, last: Span, failures: &F) -> Split<Token> {
            let triple =
                self.map_err(|error| fault(failures.cause(error), last.end..last.end, true))?;
            Item::<Token, F>::split(triple, index, last, failures)
        }
    }
}

/// Items that have been [split](Item::split).
pub trait Feed<Token> {
    fn next(&mut self, index: usize, last: Span) -> Option<Result<(Token, Span), Fault>>;
}

pub struct Iterated<'a, I, F>(core::iter::Fuse<I>, &'a F);

impl<Token, I: Iterator<Item: Item<Token, F>>, F> Feed<Token> for Iterated<'_, I, F> {
    #[inline(always)]
    fn next(&mut self, index: usize, last: Span) -> Option<Result<(Token, Span), Fault>> {
        Some(self.0.next()?.split(index, last, self.1))
    }
}

/// The token that has been pushed.
impl<Token> Feed<Token> for Option<Result<(Token, Span), Fault>> {
    fn next(&mut self, _: usize, _: Span) -> Self {
        self.take()
    }
}

pub struct Tokens<I> {
    pub(crate) items: I,
    /// Whether more may come after the items have ended.
    pub(crate) is_open: bool,
    pub(crate) count: usize,
    pub(crate) span: Span,
    fault: Option<Fault>,
    report: Option<Error>,
}

impl<I: Iterator> Tokens<Iterated<'static, I, ()>> {
    pub fn new(items: impl IntoIterator<IntoIter = I>) -> Self {
        Self::keeping(items, &())
    }
}

impl<'a, I: Iterator, F> Tokens<Iterated<'a, I, F>> {
    /// For a module with an `%error-type`.
    pub fn keeping(items: impl IntoIterator<IntoIter = I>, failures: &'a F) -> Self {
        Self::over(Iterated(items.into_iter().fuse(), failures))
    }
}

impl<I> Tokens<I> {
    pub(crate) fn over(items: I) -> Self {
        Self { items, is_open: false, count: 0, span: Span::default(), fault: None, report: None }
    }
}

impl<Token, Shared, M: Mark, I: Feed<Token>> Source<Token, Shared, M> for Tokens<I> {
    #[inline(always)]
    fn next(
        &mut self,
        _: &mut Shared,
        kind_of: impl Fn(&Token) -> usize + Copy,
        _: impl FnMut(Question) -> bool,
    ) -> Next<Token> {
        let Some(item) = self.items.next(self.count, self.span) else {
            self.span.start = self.span.end;
            return Next::bare(if self.is_open { UNREAD } else { END });
        };
        self.count += 1;
        match item {
            Ok((token, span)) => {
                self.span = span;
                Next::new(token, kind_of)
            }
            Err(Fault { error, .. }) if error.0.is_report => {
                self.report = Some(error);
                Next::bare(REPORT)
            }
            Err(fault) => {
                (self.span, self.fault) = (fault.error.span(), Some(fault));
                Next::bare(FAULT)
            }
        }
    }
}

impl<M: Mark, I> Places<M> for Tokens<I> {
    fn start(&mut self) -> M {
        M::new(self.span.start, || None)
    }

    fn end(&mut self) -> usize {
        self.span.end
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }

    fn take_report(&mut self) -> Option<Error> {
        self.report.take()
    }
}
