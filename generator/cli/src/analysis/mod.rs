//! What can be said of a grammar.

pub mod ll1;
