//! Every message as the user sees it. `UPDATE_EXPECT=1` refreshes the `.txt` files beside this one.
//!
//! Whether a case fails is asserted apart from its text, so a careless refresh cannot hide a change.

mod grammars;
mod limits;
mod scanners;

use anoa_codegen::pipeline::Specs;
use anoa_codegen::pipeline::{Run, on_large_stack};
use expect_test::expect_file;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Generated,
    Refused,
}

/// An empty spec is left out.
fn generate(grammar: &str, scanner: &str) -> (Verdict, String) {
    let work = || {
        let mut run = Run::new(Default::default());
        let mut add = |name, text: &str| {
            (!text.is_empty()).then(|| run.add_file(name, text.as_bytes())).flatten()
        };
        let specs = Specs {
            grammar: add("g.y", grammar),
            scanner: add("g.l", scanner),
            siblings: Vec::new(),
        };
        let is_generated = !run.diagnostics.has_errors() && run.generate(&specs).is_some();
        let verdict = if is_generated { Verdict::Generated } else { Verdict::Refused };
        (verdict, run.diagnostics.render(&run.sources))
    };
    on_large_stack(&Default::default(), work).unwrap()
}

/// Each case is a grammar and a scanner.
fn check<S: AsRef<str>>(name: &str, verdict: Verdict, cases: &[(S, S)]) {
    let mut all = String::new();
    for (number, (grammar, scanner)) in cases.iter().enumerate() {
        let (found, messages) = generate(grammar.as_ref(), scanner.as_ref());
        assert!(
            found == verdict && !messages.is_empty(),
            "case {number} is {found:?}:\n{messages}"
        );
        all += &format!("=== case {number}\n{messages}");
    }
    expect_file![format!("{name}.txt")].assert_eq(&all);
}

#[test]
fn the_last_of_many_errors_says_once_that_others_are_left_out() {
    let directives = String::from_iter((0..300).map(|number| format!("%unknown{number}\n")));
    let (_, messages) = generate(&format!("{directives}%%\ns : ;"), "");
    assert_eq!(messages.matches("error: ").count(), 100);
    assert_eq!(messages.matches("any further messages").count(), 1);
}
