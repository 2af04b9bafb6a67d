//! Small real languages, a folder each.

#![forbid(unsafe_code)]

pub mod c11;
pub mod calculator;
pub mod compiler;
pub mod json;
pub mod jsonc;
pub mod lua;
pub mod postfix;
pub mod python;
pub mod shell;
