//! Checks the Rust in each spec, and that a grammar and a scanner fit together. After this nothing
//! can go wrong: [`crate::emit`] has no errors to report.

mod grammar;
mod items;
mod params;
mod scanner;
mod tokens;

pub use grammar::GrammarCode;
pub use items::Items;
pub use params::{Param, Passing};
pub use scanner::{ScannerAction, ScannerCode};
pub use tokens::TokenNames;

use crate::code::{Code, Reach};
use crate::pipeline::{LoadedGrammar, LoadedScanner};
use crate::source::{Diagnostic, Diagnostics};

/// What the two halves of a module agree on.
pub struct Interface {
    /// The grammar's, then the scanner's.
    pub params: Vec<Param>,
    pub items: Vec<Items>,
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
    let mut names = vec!["Error", "Span"];
    names.extend(grammar.iter().flat_map(|_| ["Token", "PushParser"]));
    names.extend(scanner.map(|_| "Lexer"));
    let blocks = grammar.iter().map(|g| &g.code.items).chain(scanner.iter().map(|s| &s.code.items));
    Interface { params, items: items::merge(blocks.flatten(), &names, diagnostics), tokens }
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
