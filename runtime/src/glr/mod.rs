//! GLR: at a conflict the plain loop stops, and all readings are followed until one is left.
//!
//! Take `e : N | e '+' e %dprec 1 | e '!' %dprec 2` on `N + N ! ;`. With `e '+' e` on the stack and `!` ahead,
//! the table has a shift and a reduction. So a [`split`] opens, and the `!` waits there with its value:
//!
//! ```text
//! after   stacks                           edge over all tokens
//!   !     e '+' e '!'   and   e '!'
//!   ;     e ';'                            e, with two readings: [e + [e !]] and [[e + e] !]
//! ```
//!
//! [`rounds`] follows the stacks on a [`graph`] in which they share their nodes, and runs no action. Here one stack is
//! left after the `;`. [`moves`] then lets `%dprec` choose, and lists what a deterministic parser would have done:
//! reduce by `e '+' e`, shift, reduce by `e '!'`, shift. The split makes those moves on the real stack. If no
//! stack can take a token, that is a [`failure`].

// Every function here is generic or inline, so only a crate with a GLR parser compiles it.
mod ambiguity;
mod failure;
mod graph;
mod moves;
mod rounds;
mod split;

pub use moves::{Move, Policy};
pub use split::{Extent, Readings, Split};
