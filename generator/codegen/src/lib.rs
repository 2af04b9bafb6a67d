//! From specs to a module. [`pipeline`] calls the phases of the other crates, then [`link`] and [`emit`].

pub mod emit;
mod folding;
pub mod link;
pub mod output;
pub mod pipeline;
