//! Automatic repair: edits to the tokens, after which the parse can go on.
//!
//! ```text
//! sound input      scanner -> Machine -> actions               generic, and inlined into the module
//! after an error   scanner -> Tape    -> Machine -> actions    through a dyn Module
//!                              | ^
//!                             Planner
//! ```
//!
//! At the first error the [`module`] is put behind `dyn`, and the same loop goes on over a [`tape`]. That can be read ahead
//! for a [`plan`], and then gives the tokens with the plan's edits made. A [`mend`] writes those into the error.
//! [`running`] does all this for `parse_recovering`. A tree does it too, and keeps the whole tape, so its plans can go back.

mod mend;
mod module;
mod plan;
mod rewrite;
mod running;
mod tape;

pub use mend::Mend;
pub use module::{Erased, Module, Scanning};
pub use plan::{Checkpoint, Edit, Move, Moves, Past, Plan, Planner};
pub use running::parse_repairing;
pub use tape::{Beginning, Flag, Origin, Tape, Token, Trivia, View};
