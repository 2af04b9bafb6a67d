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

// The vocabulary, in code, messages and docs alike. A *spec* is a `.y` or `.l` file. A *symbol* is a
// *terminal*, which users call a token, or a *nonterminal*. A grammar's *rule* is one alternative
// of a nonterminal; a scanner's is a *pattern* with an *action*.

#![forbid(unsafe_code)]
// The hidden modules are documented for contributors, who see their private parts too.
#![allow(rustdoc::private_intra_doc_links)]

#[warn(missing_docs)]
mod builder;
mod code;
mod conflicts;
mod emit;
mod grammar;
mod limits;
mod link;
mod ll;
mod lr;
mod math;
mod output;
mod pipeline;
mod rust;
mod scanner;
mod source;

pub use builder::{Builder, Error, build};
pub use limits::Limit;

/// The phases, for the `anoa` command and the tests. Not part of the library's interface: any
/// release may change it.
#[doc(hidden)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident)*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(code conflicts emit grammar limits link ll lr math output pipeline rust scanner source);
}
