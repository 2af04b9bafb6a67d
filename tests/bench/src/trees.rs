//! Syntax trees beside tree-sitter's, and repair of junk: their time and their memory.
//!
//! Each figure comes from a process of its own. In one process, the allocator would put off the freeing
//! of tree-sitter's many small blocks until the next contender asks for a large one.

use crate::{inputs, real};
use anoa_runtime::include_parser;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

include_parser!(c11_tree);
include_parser!(json_tree);
include_parser!(json_repaired);

/// The first argument of such a process.
pub const CHILD: &str = "--measure";
const SIZE: usize = 8_000_000;

pub fn run() {
    println!(
        "\n| to a tree | MB/s | tree-sitter | times as fast | bytes per byte of input | tree-sitter |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let (c, json) = (c_for_both(), inputs::json(SIZE));
    for (name, language, input) in [
        ("seeded C", "c", &c),
        ("seeded JSON", "json", &json),
        ("real JSON", "json", &real::json(SIZE)),
    ] {
        let [own, peer] =
            ["anoa", "tree-sitter"].map(|who| measure(&format!("{who} {language}"), input, true));
        let len = input.len() as f64;
        let [speed, peers_speed] = [own, peer].map(|(seconds, _)| len / 1e6 / seconds);
        let ratio = speed / peers_speed;
        println!(
            "| {name} | {speed:.0} | {peers_speed:.1} | {ratio:.1} | {:.1} | {:.1} |",
            own.1 / len,
            peer.1 / len
        );
    }

    println!(
        "\n| a megabyte | seconds | MB of memory | ten times the input takes this many times as long |"
    );
    println!("|---|--:|--:|--:|");
    let json_junk = |size| junk("{ } [ ] , : 1 null \"a\" ? \n", size);
    let c_junk = |size| junk("{ } ( ) [ ] ; , = * + x 1 int if else return struct \n", size);
    let works: [(&str, &str, inputs::Make); 7] = [
        ("sound C, to a tree", "anoa c", &inputs::c),
        ("sound JSON, to a tree", "anoa json", &inputs::json),
        ("junk, to a tree of C", "anoa c", &c_junk),
        ("junk, to a tree of JSON", "anoa json", &json_junk),
        ("`[` alone, to a tree of JSON", "anoa json", &|size| "[".repeat(size)),
        ("junk, repaired as JSON", "repair json", &json_junk),
        ("`[1 ` alone, repaired as JSON", "repair json", &|size| "[1 ".repeat(size / 3)),
    ];
    for (name, work, input) in works {
        let [(seconds, bytes), (tenfold, _)] = [1, 10]
            .map(|times| measure(work, &input(times * 1_000_000), name.starts_with("sound")));
        println!("| {name} | {seconds:.3} | {:.0} | {:.1} |", bytes / 1e6, tenfold / seconds);
    }
}

/// The seeded C, less the functions in which tree-sitter finds an error: its recovery is slow.
fn c_for_both() -> String {
    let all = inputs::c(SIZE);
    let sound = all.split("\n\n").filter(|text| peer_accepts(tree_sitter_c::LANGUAGE.into(), text));
    let text = Vec::from_iter(sound).join("\n\n");
    assert!(text.len() > SIZE / 2);
    text
}

fn peer_accepts(language: tree_sitter::Language, input: &str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language).unwrap();
    !parser.parse(input, None).unwrap().root_node().has_error()
}

/// Random `words`.
fn junk(words: &str, size: usize) -> String {
    let (words, mut rng, mut text) =
        (Vec::from_iter(words.split(' ')), fastrand::Rng::with_seed(1), String::new());
    while text.len() < size {
        text.extend([words[rng.usize(..words.len())], " "]);
    }
    text
}

/// The best time in seconds, and the most bytes in use beyond the input.
fn measure(work: &str, input: &str, is_sound: bool) -> (f64, f64) {
    let file = crate::scratch().join("input");
    fs::write(&file, input).unwrap();
    let output =
        Command::new(env::current_exe().unwrap()).args([CHILD, work]).arg(file).output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    let [seconds, bytes, was_sound] = output.split_whitespace().collect::<Vec<_>>()[..] else {
        panic!("{work} failed")
    };
    assert_eq!(was_sound.parse(), Ok(is_sound), "{work}");
    (seconds.parse().unwrap(), bytes.parse().unwrap())
}

pub fn run_child(work: &str, file: &str) {
    let input = fs::read_to_string(file).unwrap();
    let is_sound = || match work {
        "anoa c" => c11_tree::parse_tree(&input).errors().is_empty(),
        "anoa json" => json_tree::parse_tree(&input).errors().is_empty(),
        "tree-sitter c" => peer_accepts(tree_sitter_c::LANGUAGE.into(), &input),
        "tree-sitter json" => peer_accepts(tree_sitter_json::LANGUAGE.into(), &input),
        _ => {
            let mut errors = 0;
            json_repaired::parse_recovering(&input, |error| {
                errors += black_box(error).repairs().len().max(1)
            });
            errors == 0
        }
    };
    let (before, start) = (most_bytes(), Instant::now());
    let (verdict, mut best, bytes) = (is_sound(), start.elapsed(), most_bytes() - before);
    for _ in (0..10).take_while(|_| start.elapsed() < crate::PATIENCE) {
        let start = Instant::now();
        black_box(is_sound());
        best = best.min(start.elapsed());
    }
    println!("{} {bytes} {verdict}", best.as_secs_f64());
}

/// The peak of the process's resident memory, as Linux reports it.
fn most_bytes() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    1024 * line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
}
