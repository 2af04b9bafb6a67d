//! `%type <Error> error`: the first error of a recovery becomes the value of the symbol `error`.
//!
//! yacc shifts `error` anew for each token that it skips. If no rule has taken the value by then, it is taken back, since
//! one of an `%error-type` cannot be copied. If a rule has, the next one gets a duplicate.

use super::host::Host;
use super::machine::Machine;
use super::recovery::Reporter;
use crate::Error;

pub struct ErrorValue {
    /// The error itself, unless it is on the stack or in a rule's hands.
    own: Option<Error>,
    duplicate: Option<Error>,
    /// The top state and the depth when it was shifted.
    shifted_at: (usize, usize),
}

impl ErrorValue {
    pub const NONE: Self = Self { own: None, duplicate: None, shifted_at: (0, 0) };

    #[inline]
    pub fn new(error: Error) -> Self {
        Self { duplicate: Some(error.duplicate()), own: Some(error), shifted_at: (0, 0) }
    }
}

impl<H: Host> Machine<H> {
    /// Gives the error to the symbol on top if that `is_shifted`, and else reports it.
    pub(super) fn give_error(
        &mut self,
        is_shifted: bool,
        reporter: &mut Reporter,
    ) -> Result<(), Error> {
        let ErrorValue { own, duplicate, shifted_at } = &mut self.recovery.value;
        let error = own.take().or_else(|| duplicate.as_ref().map(Error::duplicate));
        let error = error.expect("a recovery starts with an error");
        if !is_shifted {
            return reporter.report(error);
        }
        *shifted_at = (self.top, self.depth);
        self.host.shift_error(error);
        Ok(())
    }

    /// Pops `error` if it is still on top, and gives its start.
    pub(super) fn take_back_error(&mut self) -> Option<H::Mark> {
        let value = &mut self.recovery.value;
        if value.own.is_some() || value.shifted_at != (self.top, self.depth) {
            return None;
        }
        value.own = self.host.take_back_error();
        self.depth -= 1;
        let slot = self.stack.slots[self.depth];
        self.top = slot.below();
        Some(slot.start)
    }
}
