//! What generated modules of format 1 are written against.
//!
//! Not for use by hand. Users check such modules in, so nothing here may change in a way that
//! breaks them; an incompatible design gets a module `v2` beside this one.

pub use crate::__yyreport as report_to;
pub use crate::mark::Located;
pub use crate::packed::{Packed, pairs, patched};
pub use crate::parse::table::{Hints, Splits, Wording};
pub use crate::parse::{
    Actions, Descent, Frame, Halt, Recovering, Stop, Tables, Values, parse, pop, pop_apart,
    push_apart,
};
pub use crate::require;
pub use crate::retag::{Retagging, Retags};
pub use crate::scan::{Borrowed, Core, Dfa, Keyword, Keywords, Layout, Role, Steps};
pub use crate::scan::{Buffered, Fed, Pieces, Supply};
pub use crate::scan::{CoercedTail, EmptyTail, Literals, Outcome, Scanned, Tail, token};
#[cfg(feature = "std")]
pub use crate::scan::{Output, Reader, Stream};
pub use crate::scan::{
    Rules, Scanner, Text, Trailing, reporting, skip_until, skip_while, utf8_width,
};
pub use crate::scan::{is_spelt, lowercase, save, token_in_any_case};
pub use crate::signal::{Reports, Signal};
pub use crate::source::{Next, Source};
pub use crate::text::WithText;
pub use crate::tokens::Tokens;
pub use crate::trace::Trace;
pub use crate::{
    __yyabort as yyabort, __yyabort as yyterminate, __yyaccept as yyaccept, __yyerror as yyerror,
    __yyreject as yyreject,
};
pub use crate::{Condition, Error, ParserCalls, ScannerCalls, Span, TokenItem};

/// For a module with an `%error-type`.
pub mod own {
    pub use crate::error::failures::{Attempt, Exit, Failures, Keeper, plain};
    pub use crate::tokens::Item;
    pub use crate::{
        __own_yyabort as yyabort, __own_yyabort as yyterminate, __own_yyaccept as yyaccept,
        __own_yyerror as yyerror, __own_yyreject as yyreject, __own_yyreport as report_to,
    };
}

pub type Push<A> = crate::parse::push::Push<A, crate::parse::host::Plain>;
pub type Feed<A, R> = crate::parse::feed::Feed<A, R, crate::parse::host::Plain>;

// The code of a spec may give these names other meanings.
pub use alloc::{format, vec::Vec};
pub use core::clone::Clone;
pub use core::cmp::PartialEq;
pub use core::convert::From;
pub use core::default::Default;
pub use core::fmt::{self, Debug};
pub use core::iter::{DoubleEndedIterator, FusedIterator, IntoIterator, Iterator};
pub use core::marker::{PhantomData, Sized};
pub use core::ops::FnMut;
pub use core::option::Option::{self, None, Some};
pub use core::result::Result::{self, Err, Ok};
#[cfg(feature = "std")]
pub use std::io::{Read, Write};

/// `T: Shows<N>` means `T: Debug`. Bounds that differ only in a lifetime would be ambiguous
/// without the number.
pub trait Shows<const N: usize> {
    fn shown(&self) -> &dyn Debug;
}

impl<T: Debug, const N: usize> Shows<N> for T {
    fn shown(&self) -> &dyn Debug {
        self
    }
}

/// As [`Shows`], for `Clone`.
pub trait Clones<const N: usize> {
    fn cloned(&self) -> Self;
}

impl<T: Clone, const N: usize> Clones<N> for T {
    fn cloned(&self) -> Self {
        self.clone()
    }
}

/// As [`Shows`], for `PartialEq`.
pub trait Compares<const N: usize> {
    fn equals(&self, other: &Self) -> bool;
}

impl<T: PartialEq, const N: usize> Compares<N> for T {
    fn equals(&self, other: &Self) -> bool {
        self == other
    }
}

/// A module's `tree::Kind`. Name it in code that works on the tree of any language.
// It is here so that on the core, a module with a tree fails only with its `require!`.
pub trait TreeKind: Copy + Debug + Eq + core::hash::Hash + 'static {
    #[doc(hidden)]
    type Field: Copy;
    #[doc(hidden)]
    type Text: Text + ?Sized;
    /// Kinds of token keep their numbers, but `Skipped` has that of the end of input.
    #[doc(hidden)]
    fn from_number(number: u16) -> Self;
    /// Counted from 1.
    #[doc(hidden)]
    fn field_number(field: Self::Field) -> u16;
}
