//! From specs to a module. [`pipeline`] calls the phases of the other crates, then [`emit`].

pub mod emit;
mod folding;
mod lr;
pub mod memo;
pub mod output;
pub mod pipeline;
