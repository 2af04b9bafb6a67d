//! `yyparse`.
//!
//! The state [`stack`] is here, and the values are with the generated [`Actions`], on one stack for each type.
//! The [`machine`] shifts and reduces for a [`host`] until something stops it, and [`recovery`] deals with
//! that. Whoever has to know what the table would do asks the [`walker`]. [`descent`] serves
//! recursive-descent parsers instead.

mod descent;
mod error_value;
pub mod feed;
pub mod host;
pub mod lookahead;
pub mod machine;
pub mod push;
pub mod recovery;
mod search;
pub mod stack;
pub mod table;
pub mod walker;
pub mod wording;

pub use descent::{Descent, Halt};
pub use machine::Stop;
pub use recovery::{ParserCalls, Recovering};
pub use stack::Frame;

use crate::mark::Mark;
use crate::retag::Retags;
use crate::source::{END, ERROR, FAULT, Next, Question, Source, UNREAD};
use crate::trace::Trace;
use crate::{Error, Span};
use alloc::vec::Vec;
use host::{Generated, Plain};
use table::{Hints, Splits, Wording};

/// What both kinds of parser know about tokens.
pub trait Values {
    type Token;
    /// The parameters that the scanner's actions see too.
    type Shared;
    type Mark: Mark;

    /// The display name of each kind of token.
    const NAMES: &'static [&'static str];
    const MAX_DEPTH: usize;
    /// Whether an action may ask for a span or raise an error, which has one.
    const KEEPS_SPANS: bool;
    const WORDING: &'static Wording = &Wording::PLAIN;
    const RETAGS: &'static Retags = &Retags::NONE;

    const TRACE: Option<&'static Trace> = None;

    fn kind(token: &Self::Token) -> usize;

    /// Whether the parser is to pass over this kind of token.
    #[inline(always)]
    fn is_trivia(_kind: usize) -> bool {
        false
    }

    /// For the `yytoken` of an `%error-type`: keeps the token that does not fit, or a clone, and gives its number.
    #[inline(always)]
    fn keep_misfit(
        _kind: usize,
        _token: &mut Option<Self::Token>,
        _shared: &Self::Shared,
    ) -> Option<usize> {
        None
    }
}

/// An LR table.
///
/// A *code* names a reduction, except that 0 is a syntax error and 1 is acceptance. The states
/// below `EAGER` reduce without a lookahead, by the code that is their own number, so a shift into
/// one of them needs no further look-up.
///
/// The grammar `e : N | e '+' N` has `STATES` 6 and `EAGER` 3, and starts in state 3. In `action`, a
/// number below 6 is a state to shift to, and any other is 6 plus a code:
///
/// ```text
/// state  item         N  '+'  end   goto e
///   1    e $end •                            accepts, as the code 1
///   2    e '+' N •                           reduces by the code 2: pops 3, and goes to e
///   3    • e          4   6    6      4
///   4    e • '+' N    6   5    1
///   5    e '+' • N    2   6    6
/// ```
///
/// `e : N` has neither a state nor a code. It has no action, so `N` leads from 3 straight to 4.
pub trait Tables: Values {
    const STATES: usize;
    const EAGER: usize;
    /// Needed for recovery and repair, and where rules name the end of input.
    const COUNTS_SHIFTS: bool = true;
    const HINTS: &'static Hints = &Hints::NONE;
    /// Only a GLR parser has these.
    const SPLITS: Option<&'static Splits> = None;

    /// For a state from `EAGER` on: a state to shift to, or `STATES` plus a code.
    fn action(state: usize, kind: usize) -> usize;
    fn goto(state: usize, column: usize) -> usize;
    /// How many symbols a reduction pops, and its column for `goto`.
    fn shape(code: usize) -> (usize, usize);
}

pub trait Actions: Tables {
    /// The kinds of token that a repair may insert, the likeliest first: those that are likelier than
    /// a stray token, and the others.
    const INSERTABLE: [&'static [usize]; 2] = [&[], &[]];
    const RECOVERING: Recovering = Recovering::YACC;

    /// Pushes the token's value, if it has one.
    fn shift(&mut self, token: Self::Token);
    /// Drops the value of the symbol that led to `state`.
    fn discard(&mut self, state: usize);
    fn reduce(
        &mut self,
        code: usize,
        shared: &mut Self::Shared,
        frame: &mut Frame<Self::Mark>,
    ) -> Result<(), Stop>;

    /// Pushes the value of `error`, if that has a type.
    fn shift_error(&mut self, _error: Error, _shared: &Self::Shared) {}

    /// Pops that value again.
    fn take_back_error(&mut self, _shared: &Self::Shared) -> Option<Error> {
        None
    }

    /// For the `yydropped` of an `%error-type`: keeps a token that recovery by lookahead drops.
    fn keep_dropped(
        _kind: usize,
        _token: Option<Self::Token>,
        _span: Span,
        _shared: &Self::Shared,
    ) {
    }

    /// Whether the `%?{ … }` with this code holds.
    fn allows(&mut self, _code: usize, _shared: &mut Self::Shared) -> bool {
        true
    }

    /// For `%merge`: moves the value of the symbol that led to `state` off its stack, and gives its number.
    fn set_aside(&mut self, _state: usize) -> usize {
        0
    }

    /// Pushes such a value again, or a copy of it unless this `is_last` use.
    fn bring_back(&mut self, _state: usize, _number: usize, _is_last: bool) {}

    /// Replaces the top two values of a stack, of which the upper is the earlier reading's.
    fn merge(&mut self, _merger: usize) {}

    /// Drops what has been set aside.
    fn forget(&mut self) {}

    /// For a tree's actions: whether the symbol that leads to `state` has a type. `None` if that is not known.
    fn has_value(_state: usize) -> Option<bool> {
        None
    }

    /// The symbols whose values a reduction cannot do without, counted from 1 at the top of the stack. For any other
    /// it asks [`Frame::has_value`]. `None` if it takes all for granted.
    fn needs(_code: usize) -> Option<&'static [u32]> {
        None
    }

    /// The token for a kind with a value in [`Self::INSERTABLE`].
    fn insert(_kind: usize) -> Option<Self::Token> {
        None
    }
}

/// Parses from the state `start`. On success the result is on top of its value stack.
///
/// Without `yyerror` the first error ends the parse. With it, all errors go there, and the one
/// returned only says that the parser gave up.
#[inline(always)]
pub fn parse<A: Actions>(
    actions: A,
    shared: A::Shared,
    source: impl Source<A::Token, A::Shared, A::Mark>,
    start: usize,
    yyerror: Option<&mut dyn FnMut(Error)>,
) -> Result<A, Error> {
    let mut machine = Generated::<A, _>::new(actions, shared, source).machine(start);
    machine.run(&mut Plain, yyerror).map(|()| machine.host.actions)
}

/// The next token that the parser is to see.
#[inline(always)]
fn read<V: Values>(
    source: &mut impl Source<V::Token, V::Shared, V::Mark>,
    shared: &mut V::Shared,
    mut expects: impl FnMut(Question) -> bool,
) -> Next<V::Token> {
    loop {
        let next = source.next(shared, V::kind, &mut expects);
        if !V::is_trivia(next.kind) {
            return next;
        }
    }
}

/// The value on top of a stack.
#[inline]
pub fn pop<T>(values: &mut Vec<T>) -> T {
    match values.pop() {
        Some(value) => value,
        None => out_of_step(),
    }
}

/// For large grammars: one copy of [`pop`] for all their rules.
#[inline(never)]
pub fn pop_apart<T>(values: &mut Vec<T>) -> T {
    pop(values)
}

#[inline(never)]
pub fn push_apart<T>(values: &mut Vec<T>, value: T) {
    values.push(value);
}

#[cold]
fn out_of_step() -> ! {
    unreachable!("each symbol with a type has a value on that type's stack")
}
