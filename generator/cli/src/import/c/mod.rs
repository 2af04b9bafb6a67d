//! Turns the specs of a C project into Rust ones.
//!
//! A spec is edited in place, so its layout and comments stay. Whatever is C becomes a comment, and
//! every symbol loses its type: the result compiles as a recogniser, to be ported action by action.
//! [`actions`] translates the statements that only steer the scanner or parser, and [`values`] keeps
//! the types that the user names.

mod actions;
mod draft;
pub mod grammar;
pub mod scanner;
mod values;

pub use draft::Imported;
pub use values::TagTypes;

use crate::language::Verdict;
use anoa_base::source::{Diagnostic, Diagnostics, Span};

/// `None` if reading the spec gave errors.
fn admit(verdict: Verdict, place: Span, diagnostics: &mut Diagnostics) -> Option<()> {
    // Only a warning, since C that names a variable `let` looks like Rust too.
    if verdict == Verdict::Rust {
        let warning = Diagnostic::warning(place, "the code in this spec looks like Rust already");
        diagnostics.push(warning.note("it is turned into comments all the same"));
    }
    (!diagnostics.has_errors()).then_some(())
}

fn require_one_file(includes: &anoa_base::source::Includes) -> Result<(), Diagnostic> {
    let Some(directive) = includes.first() else { return Ok(()) };
    Err(Diagnostic::error(directive, "this is anoa's directive, so the spec is no C project's")
        .help("import each file by itself, and join them afterwards"))
}
