//! What generating and compiling cost.

use crate::plain::{Host, Plain};
use crate::scratch;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The seconds and the megabytes of the fastest of some runs of `script`, each after `before`.
fn measure(dir: &Path, runs: usize, before: &str, script: &str) -> (f64, f64) {
    let run = |_| {
        shell(dir, before);
        let start = std::time::Instant::now();
        shell(dir, &format!("/usr/bin/time -f %M -o memory {script}"));
        let seconds = start.elapsed().as_secs_f64();
        (
            seconds,
            fs::read_to_string(dir.join("memory")).unwrap().trim().parse::<f64>().unwrap() / 1e3,
        )
    };
    (0..runs).map(run).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn shell(dir: &Path, script: &str) {
    let output = Command::new("sh")
        .args(["-c", script])
        .current_dir(dir)
        .env_remove("CARGO_TARGET_DIR")
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
}

fn new_crate(name: &str, dependencies: &str, files: &[(&str, &str)]) -> PathBuf {
    let dir = scratch().join(name);
    fs::create_dir_all(dir.join("src")).unwrap();
    let manifest =
        format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n{dependencies}");
    for (path, text) in [("Cargo.toml", manifest.as_str())].iter().chain(files) {
        fs::write(dir.join(path), text).unwrap();
    }
    shell(&dir, "cargo fetch");
    dir
}

fn runtime_dependency() -> String {
    format!("[dependencies]\nanoa-runtime.path = \"{ROOT}/runtime\"\n")
}

/// Each tool with its default features and its own scanner, as its tutorial sets it up.
pub fn calculators() {
    let number = "fn number(digits: &str) -> u64 { digits.parse().unwrap() }";
    let anoa = new_crate(
        "with-anoa",
        &format!("{}[build-dependencies]\nanoa.path = \"{ROOT}/generator\"", runtime_dependency()),
        &[
            ("build.rs", "fn main() { anoa::build() }"),
            ("src/g.y", include_str!("../specs/anoa/arithmetic.y")),
            ("src/g.l", include_str!("../specs/anoa/arithmetic.l")),
            (
                "src/main.rs",
                &format!(
                    "anoa_runtime::include_parser!(g); {number} fn main() {{ g::parse(\"1;\").unwrap(); }}"
                ),
            ),
        ],
    );
    let (_, rules) =
        include_str!("../specs/lalrpop/arithmetic.lalrpop").split_once("pub Text").unwrap();
    let dependencies = "[dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n[build-dependencies]\nlalrpop = \"0.23\"";
    let lalrpop = new_crate(
        "with-lalrpop",
        dependencies,
        &[
            ("build.rs", "fn main() { lalrpop::process_src().unwrap() }"),
            (
                "src/g.lalrpop",
                &format!(
                    "grammar;\nNumber: u64 = r\"[0-9]+\" => crate::number(<>);\npub Text{rules}"
                ),
            ),
            (
                "src/main.rs",
                &format!(
                    "lalrpop_util::lalrpop_mod!(g); {number} fn main() {{ g::TextParser::new().parse(\"1;\").unwrap(); }}"
                ),
            ),
        ],
    );
    // Cargo would build anoa incrementally here, which it does with no crate from a registry.
    let build = "env CARGO_INCREMENTAL=0 cargo build";
    let [ours, theirs] = [anoa, lalrpop].map(|dir| measure(&dir, 2, "cargo clean", build).0);
    println!("\n| cold debug build of a calculator | s | of LALRPOP's |\n|---|--:|--:|");
    println!("| anoa | {ours:.1} | {:.2} |\n| LALRPOP | {theirs:.1} | 1.00 |", ours / theirs);
}

pub fn large_grammar(path: &Path) {
    let plain = Plain { acts_everywhere: true, ..Plain::read(path) };
    let library = "mod g;\npub fn parse(tokens: Vec<g::Token>) -> Option<u32> { g::yyparse(tokens, &mut Vec::new()).ok() }";
    let dir = new_crate(
        "large",
        &runtime_dependency(),
        &[("g.y", &plain.spec(Host::Rust)), ("c.y", &plain.spec(Host::C)), ("src/lib.rs", library)],
    );
    let build_cli = format!("cargo build --manifest-path {ROOT}/Cargo.toml -p anoa-cli");
    shell(&dir, &format!("{build_cli} && {build_cli} --release"));
    println!(
        "\n| generating a parser for {} rules | s | MB | times Bison's time |\n|---|--:|--:|--:|",
        plain.grammar.rules.len()
    );
    let bison = measure(&dir, 5, "", "bison -o c.c c.y");
    let anoa = |profile| {
        measure(
            &dir,
            5,
            "rm -f src/g.rs",
            &format!("{ROOT}/target/{profile}/anoa generate g.y -o src/g.rs"),
        )
    };
    for (name, (seconds, megabytes)) in [
        ("Bison", bison),
        ("anoa", anoa("release")),
        ("anoa, unoptimised as in build.rs", anoa("debug")),
    ] {
        println!("| {name} | {seconds:.2} | {megabytes:.0} | {:.2} |", seconds / bison.0);
    }
    let megabytes = fs::metadata(dir.join("src/g.rs")).unwrap().len() as f64 / 1e6;
    println!("\n| compiling its {megabytes:.1} MB of Rust | s |\n|---|--:|");
    for (name, flag) in [("debug", ""), ("release", "--release")] {
        let before = format!("cargo build {flag} -p anoa-runtime && cargo clean {flag} -p large");
        println!("| {name} | {:.1} |", measure(&dir, 1, &before, &format!("cargo build {flag}")).0);
    }
}
