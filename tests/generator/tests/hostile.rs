//! Seeded mutations of the project's specs: the fuzzers' checks, quick enough for every run.

use anoa_codegen::pipeline::on_large_stack;
use anoa_test_support::hostile::{generate, mutate, read_grammar, read_scanner, sample_specs};
use fastrand::Rng;

#[test]
fn any_spec_gives_a_module_or_an_error() {
    // Reading a generated scanner back takes more than a test's own stack.
    on_large_stack(&Default::default(), mutate_all).unwrap();
}

fn mutate_all() {
    let rng = &mut Rng::with_seed(1);
    for [grammar, scanner] in sample_specs() {
        for _ in 0..40 {
            read_grammar(&mutate(&grammar, rng));
            read_scanner(&mutate(&scanner, rng));
            generate(&mutate(&[&grammar[..], &[0], &scanner].concat(), rng));
        }
    }
}
