#![no_main]

#[path = "../../../generator/cli/src/language/mod.rs"]
#[allow(dead_code)]
mod language;
#[path = "../../../generator/cli/src/notation/mod.rs"]
#[allow(dead_code)]
mod notation;

use anoa_test_support::hostile::{require_answer, small_run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["g.bnf", "g.ebnf", "g"] {
        let mut run = small_run();
        let loaded = run.add_file(name, bytes).and_then(|file| notation::load(&mut run, file));
        let reduced = loaded.and_then(|loaded| run.reduce(&loaded.grammar));
        require_answer(&run, reduced);
    }
});
