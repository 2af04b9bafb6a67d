//! Seeded mutations of the samples: the fuzzers' checks, quick enough for every run.

mod properties;

use anoa_test_support::hostile::mutate;
use fastrand::Rng;

fn try_mutations(sample: &str, count: usize, check: fn(&str)) {
    let rng = &mut Rng::with_seed(1);
    (0..count).for_each(|_| check(&String::from_utf8_lossy(&mutate(sample.as_bytes(), rng))));
}

#[test]
fn json_takes_any_text() {
    try_mutations(include_str!("../../samples/broken.json"), 200, properties::json);
}

#[test]
fn c11_takes_any_text() {
    try_mutations(include_str!("../../samples/list.c"), 30, properties::c11);
}
