//! From specs to a module. [`pipeline`] calls the phases of the other crates, then [`emit`].

pub mod emit;
mod folding;
pub mod output;
pub mod pipeline;
