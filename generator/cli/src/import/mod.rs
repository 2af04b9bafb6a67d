//! Makes specs of those of other tools.

pub mod c;
pub mod lalrpop;
