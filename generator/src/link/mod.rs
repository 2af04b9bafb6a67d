//! Checks the Rust in each spec, and that a grammar and a scanner fit together. After this nothing
//! can go wrong: [`crate::emit`] has no errors to report.

mod grammar;
mod params;
mod scanner;
mod tokens;

pub use grammar::GrammarCode;
pub use params::{Param, Passing};
pub use scanner::{ScannerAction, ScannerCode};
pub use tokens::TokenNames;

use crate::code::{Code, Reach, rust};
use crate::limits::Limits;
use crate::pipeline::{LoadedGrammar, LoadedScanner};
use crate::source::{Diagnostic, Diagnostics};

/// What the two halves of a module agree on.
pub struct Interface {
    /// The grammar's, then the scanner's.
    pub params: Vec<Param>,
    /// `None` without a grammar.
    pub tokens: Option<TokenNames>,
}

pub fn link(
    grammar: Option<&LoadedGrammar>,
    scanner: Option<&LoadedScanner>,
    diagnostics: &mut Diagnostics,
) -> Interface {
    let declared =
        grammar.iter().map(|g| &g.code.params).chain(scanner.iter().map(|s| &s.code.params));
    let mut params = params::merge(declared.flatten(), diagnostics);
    let tokens = grammar.map(|loaded| TokenNames::new(&loaded.grammar));
    match scanner {
        Some(scanner) => tokens::check_uses(scanner, grammar.zip(tokens.as_ref()), diagnostics),
        None => {
            for param in params.extract_if(.., |param| param.reach == Reach::Scanner) {
                diagnostics.push(Diagnostic::warning(
                    param.span,
                    "without a scanner, this parameter has no effect",
                ));
            }
        }
    }
    Interface { params, tokens }
}

/// Rust items that are copied into the module.
pub struct Items {
    pub code: Code,
    /// Where each item starts.
    pub starts: Vec<usize>,
}

impl Items {
    fn check<'a>(
        pieces: impl Iterator<Item = &'a Code>,
        limits: &Limits,
        faults: &mut Diagnostics,
    ) -> Vec<Self> {
        let check = |code: &Code| {
            Some(Self { starts: faults.ok(rust::items(code, limits))?, code: code.clone() })
        };
        pieces.filter(|code| !code.is_blank()).filter_map(check).collect()
    }
}

/// Refuses the macros that belong to the other kind of spec: each name comes with what to use.
fn refuse_macros(code: &Code, foreign: &[(&str, &str)], faults: &mut Diagnostics) {
    for (name, instead) in foreign {
        for call in code.macro_calls(name) {
            let error = Diagnostic::error(
                code.span.part(call),
                format!("`{name}!` cannot be used in this kind of spec"),
            );
            faults.push(error.help(instead));
        }
    }
}
