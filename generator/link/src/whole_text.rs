//! What needs the whole input as one borrowed text: a syntax tree, and `yy.text`.

use super::{LoadedGrammar, LoadedScanner};
use anoa_base::source::{Diagnostic, Diagnostics, Span};

/// What such a feature says when it is refused.
struct Refusals {
    reason: &'static str,
    without_scanner: &'static str,
    with_stream: &'static str,
    with_include: &'static str,
    label: &'static str,
}

const TREE: Refusals = Refusals {
    reason: "the leaves of a tree are the bytes of one input that it borrows",
    without_scanner: "a tree needs a scanner",
    with_stream: "a tree cannot be made from a stream",
    with_include: "a tree cannot hold included text",
    label: "this asks for a tree",
};

const TEXT: Refusals = Refusals {
    reason: "`yy.text` cuts its text from one input that it borrows",
    without_scanner: "`yy.text` needs a scanner",
    with_stream: "`yy.text` cannot read a stream",
    with_include: "`yy.text` cannot read included text",
    label: "this asks for text",
};

pub fn check(loaded: &LoadedGrammar, scanner: Option<&LoadedScanner>, faults: &mut Diagnostics) {
    let first_call =
        loaded.grammar.actions.values().find_map(|action| {
            Some(action.code.span.part(action.text_calls().next()?.range.clone()))
        });
    for (place, refusals) in [(loaded.spec.settings.tree, TREE), (first_call, TEXT)] {
        place.inspect(|&place| refusals.check(place, scanner, faults));
    }
}

impl Refusals {
    fn check(&self, place: Span, scanner: Option<&LoadedScanner>, faults: &mut Diagnostics) {
        let error = |place, message| Diagnostic::error(place, message).note(self.reason);
        let Some(scanner) = scanner else {
            let help = "generate the grammar together with its `.l` file";
            return faults.push(error(place, self.without_scanner).help(help));
        };
        if let Some(option) = scanner.spec.options.buffering() {
            let help = format!("remove `%option {option}` from the scanner");
            faults.push(error(place, self.with_stream).help(help));
        }
        for call in scanner.code.calls_on_yy("include") {
            faults.push(error(call, self.with_include).also(place, self.label));
        }
    }
}
