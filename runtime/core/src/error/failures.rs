//! `%error-type`: errors of the project's own type.
//!
//! Such a *failure* may borrow, so no [`Error`] can hold it. It waits in the module's [`Failures`], while the scanner and
//! the parser pass on an `Error` with its ticket. Where an error leaves the module, the ticket is claimed.

use super::{Cause, Error};
use crate::Span;
use crate::signal::Signal;
use crate::tokens::Converts;
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::{error, fmt};

/// What an action gives. The error is the failure itself, so that `?` converts into it.
pub type Attempt<V, A, T> = Result<Exit<V, A, T>, T>;

pub enum Exit<V, A, T> {
    /// What an action of a module without an `%error-type` gives.
    Plain(Result<V, Signal<A>>),
    /// `yyerror!` with a value.
    Report(Option<Span>, T),
}

#[inline(always)]
pub fn plain<V, A, T>(outcome: Result<V, Signal<A>>) -> Attempt<V, A, T> {
    Ok(Exit::Plain(outcome))
}

/// A function that parses lends its failures to the parser, and a `PushParser` or a `Lexer` owns them.
pub trait Keeper<T, Token> {
    fn failures(&self) -> &Failures<T, Token>;
}

impl<T, Token> Keeper<T, Token> for Failures<T, Token> {
    #[inline(always)]
    fn failures(&self) -> &Self {
        self
    }
}

impl<T, Token> Keeper<T, Token> for &Failures<T, Token> {
    #[inline(always)]
    fn failures(&self) -> &Failures<T, Token> {
        self
    }
}

pub struct Failures<T, Token> {
    values: Shelf<T>,
    /// The tokens that did not fit, for `yytoken`.
    misfits: Shelf<Token>,
    /// Those that the current recovery has dropped, for `yydropped`.
    pub dropped: RefCell<Vec<(Token, Span)>>,
    /// For a tree, whose errors keep only the text.
    show: Option<fn(&T) -> String>,
}

impl<T, Token> Default for Failures<T, Token> {
    #[inline]
    fn default() -> Self {
        Self {
            values: Shelf::default(),
            misfits: Shelf::default(),
            dropped: RefCell::default(),
            show: None,
        }
    }
}

impl<T, Token> Failures<T, Token> {
    pub fn for_tree() -> Self
    where
        T: fmt::Display,
    {
        Self { show: Some(T::to_string), ..Self::default() }
    }

    /// What an action has given, as the scanner or the parser takes it.
    #[inline(always)]
    pub fn settle<V, A>(
        &self,
        attempt: Attempt<V, A, T>,
        is_lexical: bool,
    ) -> Result<V, Signal<A>> {
        match attempt {
            Ok(Exit::Plain(outcome)) => outcome,
            Ok(Exit::Report(None, failure)) => Err(Signal::Report(self.keep(failure, is_lexical))),
            Ok(Exit::Report(Some(span), failure)) => {
                Err(Signal::report_at(span, self.keep(failure, is_lexical)))
            }
            Err(failure) => Err(Signal::Fail(self.keep(failure, is_lexical))),
        }
    }

    /// Recovery may pass over a lexical error, whose ticket is then never claimed.
    #[cold]
    pub fn keep(&self, failure: T, is_lexical: bool) -> Cause {
        match self.show {
            Some(show) => show(&failure).into(),
            None => Box::new(Ticket(self.values.put(failure, is_lexical))),
        }
    }

    /// The failure that an error stands for, if any.
    #[cold]
    pub fn claim(&self, error: &Error) -> Option<T> {
        self.values.take(error.downcast_ref::<Ticket>()?.0)
    }

    /// A tree has no use for the token.
    #[cold]
    pub fn keep_misfit(&self, token: impl FnOnce() -> Option<Token>) -> Option<usize> {
        Some(self.misfits.put(self.show.is_none().then(token)??, true))
    }

    pub fn take_misfit(&self, error: &Error) -> Option<Token> {
        self.misfits.take(error.0.misfit?)
    }

    /// For a parser that recovers, and may give one error to several rules.
    pub fn clone_misfit(&self, error: &Error) -> Option<Token>
    where
        Token: Clone,
    {
        let at = self.misfits.find(error.0.misfit?)?;
        Some(self.misfits.entries.borrow()[at].value.clone())
    }
}

impl<T: From<E>, Token, E> Converts<E> for Failures<T, Token> {
    fn cause(&self, error: E) -> Cause {
        self.keep(error.into(), true)
    }
}

#[derive(Debug)]
struct Ticket(usize);

/// It shows only where a failure that has been claimed is told again, as by a `PushParser` that has ended.
impl fmt::Display for Ticket {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an action has failed")
    }
}

impl error::Error for Ticket {}

/// Values by their numbers, which ascend.
struct Shelf<T> {
    entries: RefCell<VecDeque<Shelved<T>>>,
    count: Cell<usize>,
}

struct Shelved<T> {
    number: usize,
    may_expire: bool,
    value: T,
}

impl<T> Default for Shelf<T> {
    #[inline]
    fn default() -> Self {
        Self { entries: RefCell::default(), count: Cell::new(0) }
    }
}

impl<T> Shelf<T> {
    /// More than a repair reads ahead.
    const MOST_EXPIRING: usize = 512;

    fn put(&self, value: T, may_expire: bool) -> usize {
        let (number, mut entries) =
            (self.count.replace(self.count.get() + 1), self.entries.borrow_mut());
        if entries.len() >= Self::MOST_EXPIRING && entries[0].may_expire && may_expire {
            entries.pop_front();
        }
        entries.push_back(Shelved { number, may_expire, value });
        number
    }

    fn find(&self, number: usize) -> Option<usize> {
        self.entries.borrow().binary_search_by_key(&number, |it| it.number).ok()
    }

    fn take(&self, number: usize) -> Option<T> {
        let at = self.find(number)?;
        self.entries.borrow_mut().remove(at).map(|it| it.value)
    }
}

// The macros of actions, in a module with an `%error-type`.

#[doc(hidden)]
#[macro_export]
macro_rules! __own_yyerror {
    () => {
        $crate::__own_yyerror!("syntax error")
    };
    ($format:literal $(, $($arguments:tt)*)?) => {
        return $crate::v1::own::plain($crate::v1::Err($crate::v1::Signal::report(
            $crate::v1::format!($format $(, $($arguments)*)?),
        )))
    };
    ($failure:expr $(,)?) => {
        return $crate::v1::Ok($crate::v1::own::Exit::Report($crate::v1::None, $crate::v1::From::from($failure)))
    };
    ($span:expr, $format:literal $(, $($arguments:tt)*)?) => {
        return $crate::v1::own::plain($crate::v1::Err($crate::v1::Signal::report_at(
            $span,
            $crate::v1::format!($format $(, $($arguments)*)?),
        )))
    };
    ($span:expr, $failure:expr $(,)?) => {
        return $crate::v1::Ok($crate::v1::own::Exit::Report(
            $crate::v1::Some($crate::Span::from($span)),
            $crate::v1::From::from($failure),
        ))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __own_yyreport {
    ($reports:ident, $failures:ident; $($format:literal $(, $($arguments:tt)*)?)?) => {
        $crate::__yyreport!($reports; $($format $(, $($arguments)*)?)?)
    };
    ($reports:ident, $failures:ident; $failure:expr $(,)?) => {
        $crate::__yyreport!($reports; $failures.keep($crate::v1::From::from($failure), false))
    };
    ($reports:ident, $failures:ident; $span:expr, $format:literal $(, $($arguments:tt)*)?) => {
        $crate::__yyreport!($reports; $span, $format $(, $($arguments)*)?)
    };
    ($reports:ident, $failures:ident; $span:expr, $failure:expr $(,)?) => {
        $crate::__yyreport!($reports; $span, $failures.keep($crate::v1::From::from($failure), false))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __own_yyabort {
    () => {
        return $crate::v1::own::plain($crate::v1::Err($crate::v1::Signal::Stop))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __own_yyaccept {
    () => {
        $crate::__own_yyaccept!(())
    };
    ($value:expr $(,)?) => {
        return $crate::v1::own::plain($crate::v1::Err($crate::v1::Signal::Accept($value)))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __own_yyreject {
    () => {
        return $crate::v1::own::plain($crate::v1::Err($crate::v1::Signal::Reject))
    };
}
