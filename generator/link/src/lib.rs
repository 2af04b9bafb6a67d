//! Checks the Rust in each spec, and that a grammar and a scanner fit together. After this nothing
//! can go wrong: the emitter has no errors to report.

mod feed;
mod givable;
mod grammar;
mod items;
pub mod names;
mod params;
mod rewind;
mod scanner;
pub mod scope;
mod siblings;
mod spelling;
mod tokens;
mod uses;
mod whole_text;

pub use givable::given_tokens;
pub use grammar::{Failure, GrammarCode, LoadedGrammar};
pub use items::ItemBlock;
pub use names::ModuleNames;
pub use params::Param;
pub use scanner::{LoadedScanner, ScannerAction, ScannerCode};
pub use scope::Scope;
pub use siblings::adopt_tokens;
pub use spelling::{spell, unfinished_states};
pub use tokens::TokenNames;
pub use uses::{TokenUses, is_hidden, means_token};

use anoa_base::code::{Code, ParamScope};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::useless;
use anoa_rust::Facts;

/// What the two halves of a module agree on.
pub struct Interface {
    /// The grammar's, then the scanner's.
    pub params: Vec<Param>,
    pub items: Vec<ItemBlock>,
    pub names: ModuleNames,
    pub scope: Scope,
    /// For each of the scanner's actions, and then its `%user-action`.
    pub token_uses: Vec<TokenUses>,
}

/// `siblings` are the tokens of the other grammars that share the scanner.
pub fn link(
    grammar: Option<&LoadedGrammar>,
    scanner: Option<&LoadedScanner>,
    siblings: &[TokenNames],
    diagnostics: &mut Diagnostics,
) -> Interface {
    let declared =
        grammar.iter().map(|g| &g.code.params).chain(scanner.iter().map(|s| &s.code.params));
    let mut params = params::merge(declared.flatten(), diagnostics);
    let names = ModuleNames::new(
        grammar.map(|loaded| (&loaded.grammar, &loaded.spec.settings)),
        scanner.map(|loaded| &loaded.spec),
    );
    let (mut token_uses, mut given) = (Vec::new(), Vec::new());
    match (scanner, grammar.zip(names.tokens.as_ref())) {
        (Some(scanner), Some((grammar, names))) => {
            token_uses = uses::with_grammar(scanner, grammar, names, siblings, diagnostics);
            given = givable::check(scanner, &grammar.grammar, &grammar.code, names, diagnostics);
        }
        (Some(scanner), None) => token_uses = uses::without_grammar(scanner, diagnostics),
        (None, linked) => {
            linked.inspect(|(grammar, names)| given = givable::made_by_items(&grammar.code, names));
            for param in params.extract_if(.., |param| param.scope == ParamScope::Scanner) {
                let message = "without a scanner, this parameter has no effect";
                diagnostics.push(Diagnostic::warning(param.span, message));
            }
        }
    }
    grammar.inspect(|loaded| useless::report_tokens(&loaded.grammar, &given, diagnostics));
    grammar.inspect(|loaded| _ = diagnostics.ok(names.check_functions(&loaded.grammar)));
    grammar.inspect(|loaded| whole_text::check(loaded, scanner, diagnostics));
    scanner.inspect(|scanner| feed::check(scanner, grammar, diagnostics));
    if let Some((grammar, scanner)) = grammar.zip(scanner) {
        rewind::check_retags(grammar, scanner, diagnostics);
    }
    let blocks = grammar.iter().map(|g| &g.code.items).chain(scanner.iter().map(|s| &s.code.items));
    let (items, scope) = (items::merge(blocks.flatten()), Scope::new(grammar, scanner, &names));
    Interface { params, items, names, scope, token_uses }
}

/// Refuses the macros that belong to the other kind of spec: each name comes with what to use.
fn refuse_macros(code: &Code, facts: &Facts, foreign: &[(&str, &str)], faults: &mut Diagnostics) {
    for (name, instead) in foreign {
        for call in facts.macro_calls(name) {
            let error = Diagnostic::error(
                code.span.part(call.range.clone()),
                format!("`{name}!` cannot be used in this kind of spec"),
            );
            faults.push(error.help(instead));
        }
    }
}
