//! What a syntax tree cannot be had with.

use super::{LoadedGrammar, LoadedScanner};
use anoa_base::source::{Diagnostic, Diagnostics};

pub fn check(loaded: &LoadedGrammar, scanner: Option<&LoadedScanner>, faults: &mut Diagnostics) {
    const REASON: &str = "the leaves of a tree are the bytes of one input that it borrows";
    let Some(directive) = loaded.spec.settings.tree else { return };
    let Some(scanner) = scanner else {
        let error = Diagnostic::error(directive, "a tree needs a scanner").note(REASON);
        return faults.push(error.help("generate the grammar together with its `.l` file"));
    };
    if scanner.spec.options.stream {
        let error =
            Diagnostic::error(directive, "a tree cannot be made from a stream").note(REASON);
        faults.push(error.help("remove `%option stream` from the scanner"));
    }
    let actions = scanner.code.all_actions().map(|action| (&action.code, &action.facts));
    let items = scanner.code.items.iter().map(|items| (&items.code, &items.facts));
    for (code, facts) in actions.chain(items) {
        for call in facts.calls_on_yy("include") {
            let place = code.span.part(call.range.clone());
            let error = Diagnostic::error(place, "a tree cannot hold included text").note(REASON);
            faults.push(error.also(directive, "this asks for a tree"));
        }
    }
}
