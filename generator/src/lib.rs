//! lex and yacc for Rust, called from `build.rs`.
//!
//! ```no_run
//! // build.rs: each src/**/NAME.y and NAME.l becomes one module
//! anoa::build();
//! ```
//!
//! The crate then includes a module with `anoa_runtime::include_parser!(NAME);`. [`Builder`] takes
//! other folders, pairs and options. The manual, in the repository's `docs/`, describes the specs
//! and the generated modules.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod builder;

pub use anoa_base::limits::Limit;
pub use builder::{Builder, Error, build};
