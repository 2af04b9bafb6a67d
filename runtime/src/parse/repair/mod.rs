//! Automatic repair: edits to the tokens, after which the parse can go on.
//!
//! For one error, [`choice`] weighs the cheapest edits that [`search`] finds against those that the
//! layout suggests, each by a [`trial`]. Past the [`budget`], a [`completion`] takes over.
//!
//! [`running`] does that for a parser whose actions have run, and which can only go forward.
//! [`whole`] plans the repairs of a whole input for a tree, and can also go back; [`messages`] makes their errors.

mod ahead;
mod budget;
mod choice;
mod completion;
pub mod messages;
mod record;
mod running;
mod search;
mod trial;
pub mod whole;

pub use running::{parse_repairing, run_repairing};
pub use trial::Cursor;

/// The most tokens that are read from an error on.
const WINDOW: usize = 250;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Insert(usize),
    Delete,
    Keep,
}

/// As [`Actions::INSERTABLE`](super::Actions::INSERTABLE).
type Insertable = [&'static [usize]; 2];
