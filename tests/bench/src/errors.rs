//! All that runs once for each error, on a number of errors and on ten times as many.

use crate::inputs::Make;
use anoa_runtime::{Error, LineIndex, include_parser};
use std::hint::black_box;
use std::time::Instant;

include_parser!(faulty);

/// Gives the number of errors.
type Work = fn(&str) -> usize;

fn each_error(input: &str, mut work: impl FnMut(Error)) -> usize {
    let mut count = 0;
    faulty::parse_recovering(input, |error| {
        work(error);
        count += 1;
    });
    count
}

fn from_tokens(input: &str) -> usize {
    let (mut index, mut count) = (LineIndex::new(input), 0);
    faulty::yyparse_recovering(faulty::Lexer::new(input), |error| {
        count += usize::from(!index.locate(error).snippet(input).is_empty());
    });
    count
}

fn pushed(input: &str) -> usize {
    let mut parser = faulty::PushParser::new();
    faulty::Lexer::new(input).filter_map(|token| parser.push(token).err()).count()
}

pub fn run() {
    const FEW: usize = 20_000;
    let nested = |count| "(".repeat(count) + "x" + &")".repeat(count) + ";";
    let deep = |count| "-".repeat(count) + &"[?]".repeat(count);
    let shown: Work = |input| each_error(input, |error| drop(black_box(error.snippet(input))));
    let cases: [(&str, Make, Work); 8] = [
        ("syntax errors with snippets, one to a line", &|count| "x x;\n".repeat(count), shown),
        ("the same, all on one line", &|count| "x x; ".repeat(count), shown),
        ("unmatched input", &|count| "é;".repeat(count), shown),
        ("errors above a deep stack", &deep, shown),
        ("errors of actions, at falling offsets", &nested, shown),
        ("the same from `yyparse_recovering`, with a `LineIndex`", &nested, from_tokens),
        ("errors in as many included sources", &|count| "@".repeat(count), shown),
        ("errors of a `PushParser`", &|count| "x x; ".repeat(count), pushed),
    ];
    println!("\n| errors | µs each, of {FEW} | of ten times as many |\n|---|--:|--:|");
    for (name, input, work) in cases {
        let [few, many] = [FEW, 10 * FEW].map(|count| {
            let input = input(count);
            let start = Instant::now();
            assert!(work(&input) >= count, "{name}");
            start.elapsed().as_secs_f64() * 1e6 / count as f64
        });
        println!("| {name} | {few:.2} | {many:.2} |");
    }
}
