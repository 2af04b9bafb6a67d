//! Valid inputs, each damaged by one random token. `--nocapture` shows the figures.

mod common;

use anoa_runtime::{Error, Span};
use build_example::{c11, json};
use fastrand::Rng;
use std::time::{Duration, Instant};

const INPUTS: usize = 1000;

/// Deletes, inserts or replaces one token.
fn damage(text: &str, tokens: &[Span], rng: &mut Rng) -> String {
    let (victim, other) =
        (tokens[rng.usize(..tokens.len())], &text[tokens[rng.usize(..tokens.len())].range()]);
    let (new, resume) =
        [("", victim.end), (other, victim.start), (other, victim.end)][rng.usize(..3)];
    format!("{} {new} {}", &text[..victim.start], &text[resume..])
}

/// `parse` says whether it got to the end. Damage that leaves an input valid does not count.
fn measure(
    name: &str,
    mut damaged: impl FnMut() -> String,
    parse: impl Fn(&str, &mut dyn FnMut(Error)) -> bool,
) {
    let (mut inputs, mut repaired, mut errors, mut slowest) = (0, 0, 0, Duration::ZERO);
    while inputs < INPUTS {
        let (text, errors_before, start) = (damaged(), errors, Instant::now());
        let has_ended = parse(&text, &mut |_| errors += 1);
        if errors > errors_before {
            (inputs, repaired, slowest) =
                (inputs + 1, repaired + usize::from(has_ended), slowest.max(start.elapsed()));
        }
    }
    let mean = errors as f64 / INPUTS as f64;
    println!(
        "{name}: {repaired} of {INPUTS} repaired, {mean:.2} errors each, the slowest in {slowest:.1?}"
    );
    assert!(repaired * 100 >= INPUTS * 98);
}

#[test]
fn json_is_repaired() {
    let rng = &mut Rng::with_seed(1);
    let damaged = || {
        let text =
            serde_json::Value::from_iter((0..4).map(|_| common::random_json(rng, 3))).to_string();
        damage(&text, &Vec::from_iter(json::Lexer::new(&text).map(|item| item.unwrap().1)), rng)
    };
    measure("JSON", damaged, |text, report| json::parse_recovering(text, report).is_some());
}

#[test]
fn c_is_repaired() {
    let (rng, text) = (&mut Rng::with_seed(1), include_str!("../samples/list.c"));
    let tokens =
        Vec::from_iter(c11::Lexer::new(text, &mut Default::default()).map(|item| item.unwrap().1));
    measure(
        "C11",
        || damage(text, &tokens, rng),
        |text, report| c11::outline(text, report).is_some(),
    );
}
