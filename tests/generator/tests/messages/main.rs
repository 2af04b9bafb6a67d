//! Every message as the user sees it. `UPDATE_EXPECT=1` refreshes the `.txt` files beside this one.
//!
//! Whether a case fails is asserted apart from its text, so a careless refresh cannot hide a change.

mod grammars;
mod limits;
mod scanners;

use anoa::internal::pipeline::{Purpose, Run, with_room};
use expect_test::expect_file;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Generated,
    Refused,
}

/// Each case is a grammar and a scanner; an empty one is left out.
fn check<S: AsRef<str> + Sync>(name: &str, verdict: Verdict, cases: &[(S, S)]) {
    let mut all = String::new();
    for (number, (grammar, scanner)) in cases.iter().enumerate() {
        let generate = || {
            let mut run = Run::new(Purpose::Generate, Default::default());
            let mut add = |name, text: &str| {
                (!text.is_empty()).then(|| run.add_file(name, text.as_bytes())).flatten()
            };
            let (grammar, scanner) = (add("g.y", grammar.as_ref()), add("g.l", scanner.as_ref()));
            let is_generated =
                !run.diagnostics.has_errors() && run.generate(grammar, scanner).is_some();
            (
                if is_generated { Verdict::Generated } else { Verdict::Refused },
                run.diagnostics.render(&run.sources),
            )
        };
        let (found, messages) = with_room(&Default::default(), generate).unwrap();
        assert!(
            found == verdict && !messages.is_empty(),
            "case {number} is {found:?}:\n{messages}"
        );
        all += &format!("=== case {number}\n{messages}");
    }
    expect_file![format!("{name}.txt")].assert_eq(&all);
}
