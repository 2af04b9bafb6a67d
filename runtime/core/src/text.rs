//! `yy.text(span)` in a grammar's actions.

use crate::Span;
use core::ops::{Deref, DerefMut, Index, Range};

/// The `yy` of an action that asks for text. `C` is the `&mut ParserCalls`, or `()` if the action has no other use for `yy`.
pub struct WithText<'input, T: ?Sized, C>(pub &'input T, pub C);

impl<'input, T: Index<Range<usize>, Output = T> + ?Sized, C> WithText<'input, T, C> {
    /// The input's text at `span`. As a slice does, it panics at one that the input does not have.
    #[inline]
    pub fn text(&self, span: impl Into<Span>) -> &'input T {
        &self.0[span.into().range()]
    }
}

impl<T: ?Sized, C: Deref> Deref for WithText<'_, T, C> {
    type Target = C::Target;

    fn deref(&self) -> &C::Target {
        &self.1
    }
}

impl<T: ?Sized, C: DerefMut> DerefMut for WithText<'_, T, C> {
    fn deref_mut(&mut self) -> &mut C::Target {
        &mut self.1
    }
}
