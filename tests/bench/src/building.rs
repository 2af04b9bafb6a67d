//! What generating and compiling cost.

use crate::plain::{Host, Plain};
use crate::scratch;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const NUMBER: &str = "fn number(digits: &str) -> u64 { digits.bytes().fold(0, |sum, it| sum * 10 + u64::from(it - b'0')) }";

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
    let _ = fs::remove_dir_all(dir.join("src"));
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

/// The folder of the last release, from the repository's history.
fn last_release() -> String {
    const COMMIT: &str = "1a814e379a333b1cc846371cd907205e7521a09d";
    shell(
        &scratch(),
        &format!("mkdir -p release && git -C {ROOT} archive {COMMIT} | tar x -C release"),
    );
    scratch().join("release").display().to_string()
}

/// The dependencies of a crate with a `build.rs`, on the anoa in `root`.
fn with_generator(root: &str, runtime: &str) -> String {
    let package = if runtime.ends_with("core") { "anoa-core" } else { "anoa-runtime" };
    format!(
        "[dependencies]\nanoa-runtime = {{ package = \"{package}\", path = \"{root}/{runtime}\" }}
        [build-dependencies]\nanoa.path = \"{root}/generator\""
    )
}

fn calculator(name: &str, dependencies: &str, main: &str) -> PathBuf {
    let files = [
        ("build.rs", "fn main() { anoa::build() }"),
        ("src/g.y", include_str!("../specs/anoa/arithmetic.y")),
        ("src/g.l", include_str!("../specs/anoa/arithmetic.l")),
        (
            "src/main.rs",
            &format!("anoa_runtime::include_parser!(g); {NUMBER} fn main() {{ {main} }}"),
        ),
    ];
    new_crate(name, dependencies, &files)
}

/// A program that times the parsing of each line of a file.
pub fn released_calculator() -> &'static PathBuf {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    PROGRAM.get_or_init(|| {
        let main = r#"let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
            let start = std::time::Instant::now();
            let sum = text.lines().map(|line| g::parse(line).unwrap()).fold(0, u64::wrapping_add);
            println!("{sum} {}", start.elapsed().as_nanos());"#;
        let dir = calculator("lines", &with_generator(&last_release(), "runtime"), main);
        shell(&dir, "cargo build --release");
        dir.join("target/release/lines")
    })
}

/// Each tool with its default features and its own scanner, as its tutorial sets it up.
pub fn calculators() {
    let main = "g::parse(\"1;\").unwrap();";
    let ours = [
        (
            "anoa, with the core",
            calculator("with-core", &with_generator(ROOT, "runtime/core"), main),
        ),
        (
            "anoa, with the whole runtime",
            calculator("with-anoa", &with_generator(ROOT, "runtime"), main),
        ),
        (
            "anoa's last release",
            calculator("with-release", &with_generator(&last_release(), "runtime"), main),
        ),
    ];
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
                    "lalrpop_util::lalrpop_mod!(g); {NUMBER} fn main() {{ g::TextParser::new().parse(\"1;\").unwrap(); }}"
                ),
            ),
        ],
    );
    // Cargo would build anoa incrementally here, which it does with no crate from a registry.
    let build = "env CARGO_INCREMENTAL=0 cargo build";
    let contenders = Vec::from_iter(ours.into_iter().chain([("LALRPOP", lalrpop)]));
    let mut best = [f64::MAX; 4];
    for _ in 0..3 {
        for ((_, dir), best) in contenders.iter().zip(&mut best) {
            *best = best.min(measure(dir, 1, "cargo clean", build).0);
        }
    }
    println!("\n| cold debug build of a calculator | s | of LALRPOP's |\n|---|--:|--:|");
    for ((name, _), seconds) in contenders.iter().zip(best) {
        println!("| {name} | {seconds:.1} | {:.2} |", seconds / best[3]);
    }
}

/// The files of a crate with this grammar. One that has a scanner beside it is anoa's own, and is taken as it is.
fn sources(path: &Path) -> (String, Vec<(String, String)>) {
    let scanner = path.with_extension("l");
    let file = |name: &str, text: &str| (format!("src/{name}"), text.to_owned());
    let library = |call| file("lib.rs", &format!("anoa_runtime::include_parser!(g); {call}"));
    if !scanner.is_file() {
        let call =
            "pub fn parse(it: Vec<g::Token>) -> bool { g::yyparse(it, &mut Vec::new()).is_ok() }";
        let plain = Plain { acts_everywhere: true, ..Plain::read(path) };
        return (plain.spec(Host::Rust), vec![library(call)]);
    }
    let mut files = vec![library("pub fn parse(it: &str) -> bool { g::parse(it).is_ok() }")];
    let folder = fs::read_dir(path.canonicalize().unwrap().parent().unwrap()).unwrap();
    for other in folder.map(|entry| entry.unwrap().path()) {
        let name = other.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".l") {
            let name = if other.file_name() == scanner.file_name() { "g.l" } else { name };
            files.push(file(name, &fs::read_to_string(&other).unwrap()));
        }
    }
    (fs::read_to_string(path).unwrap(), files)
}

/// How long Cargo takes from `build.rs`, after one action has changed.
pub fn edits(path: &Path) {
    let (spec, others) = sources(path);
    let actions = Vec::from_iter(spec.match_indices(" { ").map(|(at, start)| at + start.len()));
    let (before, after) = spec.split_at(actions[actions.len() / 2]);
    let spec = format!("{before}let _edit = 0; {after}");
    let mut files = vec![("build.rs", "fn main() { anoa::build() }"), ("src/g.y", &spec)];
    files.extend(others.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    let optimised =
        with_generator(ROOT, "runtime") + "\n[profile.dev.build-override]\nopt-level = 2";
    println!(
        "\n| after an edit of one action | `cargo check`, s | `cargo build`, s |\n|---|--:|--:|"
    );
    let contenders = [
        ("anoa", new_crate("edited", &with_generator(ROOT, "runtime"), &files)),
        ("anoa, optimised", new_crate("edited-optimised", &optimised, &files)),
        (
            "anoa's last release",
            new_crate("edited-release", &with_generator(&last_release(), "runtime"), &files),
        ),
    ];
    let (edit, mut best) =
        ("sed -i \"s/_edit = [0-9]*/_edit = 1$(date +%5N)/\" src/g.y", [[f64::MAX; 2]; 3]);
    for _ in 0..6 {
        for ((_, dir), best) in contenders.iter().zip(&mut best) {
            for (command, best) in ["cargo check", "cargo build"].into_iter().zip(best) {
                *best = best.min(measure(dir, 1, edit, command).0);
            }
        }
    }
    for ((name, _), [check, build]) in contenders.iter().zip(best) {
        println!("| {name} | {check:.2} | {build:.2} |");
    }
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
