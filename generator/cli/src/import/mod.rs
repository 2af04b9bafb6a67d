//! From a C project's specs to Rust ones.
