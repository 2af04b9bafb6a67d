//! lex and yacc for Rust, called from `build.rs`.
//!
//! ```no_run
//! // build.rs: each src/**/NAME.y and NAME.l becomes one module
//! anoa::build();
//! ```
//!
//! The crate then includes a module with `anoa_runtime::include_parser!(NAME);`. [`Builder`] takes
//! other folders, pairs and options.
//!
//! [Grammars](grammars) and [scanners] describe the two spec languages. The rest of the manual is in
//! the repository's `docs/`.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod builder;

/// Shows a page of the manual as a module that only rustdoc sees. The manual's own tests compile the
/// examples. Its links to other pages would lead nowhere from here, so they are shown as text.
macro_rules! page {
    ($module:ident, $summary:literal, $file:literal) => {
        #[cfg(all(doc, not(doctest)))]
        #[doc = $summary]
        #[doc = "\n\n<style>a[href*='.md'] { color: inherit; pointer-events: none }</style>\n\n"]
        #[doc = include_str!($file)]
        pub mod $module {}
    };
}

page!(grammars, "The language of `.y` files.", "../docs/grammar.md");
page!(scanners, "The language of `.l` files.", "../docs/scanner.md");

pub use anoa_base::limits::Limit;
pub use builder::{Builder, Error, build};
