//! A desk calculator. It reads a stream, so it answers as soon as a line ends.

use anoa_runtime::{Error, include_parser};
use std::collections::HashMap;
use std::io::Read;

include_parser!(grammar, "calculator/calculator");

/// Hands the value of each line to `answer`. A line with a syntax error is reported and skipped.
pub fn run(input: impl Read, answer: &mut dyn FnMut(f64), report: impl FnMut(Error)) {
    let mut variables = HashMap::from([("pi".to_owned(), std::f64::consts::PI)]);
    grammar::parse_reader_recovering(input, &mut variables, answer, report);
}
