//! `cargo run --release --manifest-path tests/bench/Cargo.toml [-- [WORD] [LARGE_GRAMMAR.y]]`
//!
//! Needs Debian's bison, flex, gcc, postgresql, re2c and time. A word selects the works whose names have it.
//! With a grammar, such as PostgreSQL's, it also measures generating and compiling its parser, and edits of it.

#![forbid(unsafe_code)]

mod building;
mod contenders;
mod errors;
mod inputs;
#[path = "../build/plain.rs"]
mod plain;
mod real;
mod trees;

use contenders::{Contender, Program};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

const ROUNDS: usize = 30;
/// A contender that has taken this long sits out the remaining rounds.
const PATIENCE: Duration = Duration::from_secs(3);

fn main() {
    if let [_, trees::CHILD, work, file] =
        Vec::from_iter(std::env::args()).iter().map(String::as_str).collect::<Vec<_>>()[..]
    {
        return trees::run_child(work, file);
    }
    let (grammars, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| Path::new(argument).is_file());
    let is_wanted = |name: &str| words.iter().all(|word| name.contains(word.as_str()));
    for work in contenders::works().into_iter().filter(|work| is_wanted(work.name)) {
        race(work.name, &(work.input)(inputs::SIZE), &work.contenders);
    }
    if is_wanted("ten times the input") {
        let anoa = [("anoa", Program::Rust(contenders::anoa::json))];
        race("parsing JSON, a tenth of the input", &inputs::json(inputs::SIZE / 10), &anoa);
        race("parsing JSON, ten times that", &inputs::json(inputs::SIZE), &anoa);
    }
    if is_wanted("trees and junk") {
        trees::run();
    }
    if is_wanted("errors") {
        errors::run();
    }
    if is_wanted("building a calculator") {
        building::calculators();
    }
    for grammar in grammars {
        if is_wanted("generating") {
            building::large_grammar(Path::new(&grammar));
        }
        if is_wanted("edits") {
            building::edits(Path::new(&grammar));
        }
    }
}

/// The contenders take turns, so that a noisy moment hits them all; each keeps its best time.
fn race(name: &str, input: &str, contenders: &[Contender]) {
    let file = scratch().join("input");
    std::fs::write(&file, input).unwrap();
    let mut times = vec![Vec::new(); contenders.len()];
    let mut agreed = None;
    for _ in 0..ROUNDS {
        for ((name, program), times) in contenders.iter().zip(&mut times) {
            if times.iter().sum::<Duration>() < PATIENCE {
                let (checksum, time) = run(program, input, &file);
                assert_eq!(checksum, *agreed.get_or_insert(checksum), "{name} disagrees");
                times.push(time);
            }
        }
    }
    let best: Vec<f64> =
        times.iter().map(|times| times.iter().min().unwrap().as_secs_f64()).collect();
    println!("\n| {name} | MB/s | anoa is this many times as fast |\n|---|--:|--:|");
    for ((name, _), seconds) in contenders.iter().zip(&best) {
        println!(
            "| {name} | {:.1} | {:.2} |",
            input.len() as f64 / 1e6 / seconds,
            seconds / best[0]
        );
    }
}

fn run(program: &Program, input: &str, file: &Path) -> (u64, Duration) {
    let executable = match program {
        Program::Rust(function) => {
            let start = Instant::now();
            return (function(std::hint::black_box(input)), start.elapsed());
        }
        Program::C(name) => &Path::new(env!("OUT_DIR")).join(name),
        Program::Released => building::released_calculator(),
    };
    let output = Command::new(executable).arg(file).output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    let (checksum, nanoseconds) =
        output.trim().split_once(' ').unwrap_or_else(|| panic!("{executable:?} failed"));
    (checksum.parse().unwrap(), Duration::from_nanos(nanoseconds.parse().unwrap()))
}

fn scratch() -> PathBuf {
    let dir = Path::new(env!("OUT_DIR")).join("scratch");
    std::fs::create_dir_all(&dir).unwrap();
    dir
}

/// How every contender reads a number.
#[inline]
fn number(digits: &str) -> u64 {
    digits.bytes().fold(0, |number, digit| number * 10 + u64::from(digit - b'0'))
}
