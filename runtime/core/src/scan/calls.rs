//! flex's calls, as the methods of `yy`.

use super::Core;
use super::includes::Includes;
use super::input::{Input, Text};
use super::reading::Marker;
use crate::Span;

/// A start condition. A scanner has a constant for each: `INITIAL`, and those of `%s` and `%x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Condition(u32);

impl Condition {
    #[doc(hidden)]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

/// What `yy` can do in every scanner's actions. Only generated code implements this.
///
/// Scanners that use them also get `more`, `echo`, `unput`, `queue` and `include`, which the manual describes.
pub trait ScannerCalls {
    #[doc(hidden)]
    type Input: Input;
    #[doc(hidden)]
    type Token;
    #[doc(hidden)]
    fn yy_core(&self) -> &Core<Self::Input, Self::Token>;
    #[doc(hidden)]
    fn yy_core_mut(&mut self) -> &mut Core<Self::Input, Self::Token>;

    /// The current start condition: flex's `YY_START`.
    #[inline]
    fn condition(&self) -> Condition {
        self.yy_core().condition
    }

    /// Switches to `condition`: flex's `BEGIN`.
    #[inline]
    fn begin(&mut self, condition: Condition) {
        self.yy_core_mut().condition = condition;
    }

    /// Saves the current condition on a stack, and switches to `condition`.
    fn push_state(&mut self, condition: Condition) {
        let core = self.yy_core_mut();
        core.conditions.push(core::mem::replace(&mut core.condition, condition));
    }

    /// Returns to the condition saved last. If there is none, the match is a lexical error.
    fn pop_state(&mut self) {
        let core = self.yy_core_mut();
        match core.conditions.pop() {
            Some(condition) => core.condition = condition,
            None => core.fail("nothing is open for this to close".into(), false),
        }
    }

    /// The condition that `pop_state` would return to.
    fn top_state(&self) -> Option<Condition> {
        self.yy_core().conditions.last().copied()
    }

    /// Keeps the first `len` bytes of the match and scans the rest again. A character is kept whole.
    fn less(&mut self, len: usize) {
        let reading = &mut self.yy_core_mut().reading;
        let given_back = reading.matched().get(len..).unwrap_or_default();
        let rest_of_character =
            given_back.iter().take_while(|&&byte| !<Self::Input as Input>::Text::starts_unit(byte));
        let count = given_back.len() - rest_of_character.count();
        reading.give_back(count);
    }

    /// Takes the next character of the current source, or byte under `%option bytes`. It joins the
    /// span, but not `yytext`.
    fn input(&mut self) -> Option<<<Self::Input as Input>::Text as Text>::Unit> {
        let core = self.yy_core_mut();
        let reading = &mut core.reading;
        // Only the tables reset `taken`, and let a stream drop what it has read.
        reading.input.allow_quick(false);
        if core.is_cut_short {
            return None;
        } else if !reading.has_more() {
            core.has_met_end = true;
            let cause = reading.input.take_error()?;
            core.fail_to_read(cause);
            return None;
        }
        let rest = &reading.input.bytes()[reading.end..];
        let unit = &rest[..<Self::Input as Input>::Text::width(rest[0])];
        reading.end += unit.len();
        reading.taken += unit.len();
        if const { Self::Input::IS_STREAM } && reading.end > reading.limit(reading.start) {
            core.fail_at_limit();
            return None;
        }
        <Self::Input as Input>::Text::from_bytes(unit).first()
    }

    /// The span of the match.
    #[inline]
    fn span(&self) -> Span {
        self.yy_core().reading.span()
    }

    /// The line that the scanner has reached, counted from 1. As with flex's `yylineno`, the line
    /// ends within the match are counted already.
    fn lineno(&self) -> usize {
        let reading = &self.yy_core().reading;
        reading.located(reading.end).line
    }

    /// What [`Error::source_name`](crate::Error::source_name) would give for an error at the match.
    fn source_name<'a>(&'a self) -> Option<&'a str>
    where
        Self::Input: 'a,
        Self::Token: 'a,
    {
        let Core { reading, includes, .. } = self.yy_core();
        includes.as_ref()?.name(reading.located(reading.start))
    }

    /// As C's `#line`: the next line has this number, and it and those after it have this name.
    fn set_location(&mut self, name: &str, line: usize) {
        let Core { reading, includes, .. } = self.yy_core_mut();
        let here = reading.position(reading.end);
        let from = here.line + usize::from(here.column > 1);
        while reading.markers.pop_if(|marker| marker.from >= from).is_some() {}
        reading.markers.push(Marker { from, name: Includes::of(includes).number_of(name), line });
    }

    /// The column at which the match starts, counted from 1.
    fn column(&self) -> usize {
        let reading = &self.yy_core().reading;
        reading.position(reading.start).column
    }

    /// Whether `^` rules are active for the next match.
    fn at_bol(&self) -> bool {
        self.yy_core().reading.at_line_start()
    }

    /// Decides whether `^` rules are active for the next match.
    fn set_bol(&mut self, is_line_start: bool) {
        let reading = &mut self.yy_core_mut().reading;
        reading.line_start = Some((reading.end, is_line_start));
    }
}
