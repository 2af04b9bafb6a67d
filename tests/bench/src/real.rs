//! Inputs that people and their tools have written. They have long comments, long runs of blanks and
//! regular lines, none of which seeded tokens have.

use crate::contenders::anoa::{scan_c, scan_sql};
use std::fs;
use std::process::Command;

fn output(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn metadata() -> serde_json::Value {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    output("cargo", &["metadata", "--format-version=1", "--manifest-path", manifest])
        .parse()
        .unwrap()
}

/// The files of a `listing`, as often as it takes, but for the few that have text outside the tokens.
fn joined(listing: &str, ending: &str, is_sound: fn(&str) -> bool, size: usize) -> String {
    let mut paths = Vec::from_iter(listing.lines().filter(|path| path.ends_with(ending)));
    paths.sort();
    let texts = paths.into_iter().filter_map(|path| fs::read_to_string(path).ok());
    let texts = Vec::from_iter(texts.filter(|text| is_sound(text)));
    assert!(!texts.is_empty(), "there are no `{ending}` files");
    let mut all = String::new();
    for text in texts.iter().cycle() {
        if all.len() >= size {
            break;
        }
        all.extend([text, "\n"]);
    }
    all
}

fn is_c(text: &str) -> bool {
    scan_c::Lexer::new(text).all(|token| token.is_ok())
}

/// Those of Debian's C library and kernel.
pub fn c_headers(size: usize) -> String {
    joined(&output("dpkg", &["--listfiles", "libc6-dev", "linux-libc-dev"]), ".h", is_c, size)
}

/// tree-sitter's runtime, whose sources Cargo has fetched.
pub fn c_programs(size: usize) -> String {
    let metadata = metadata();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let manifest = &packages.find(|it| it["name"] == "tree-sitter").unwrap()["manifest_path"];
    let sources = manifest.as_str().unwrap().replace("Cargo.toml", "src");
    joined(&output("find", &[&sources, "-maxdepth", "1"]), ".c", is_c, size)
}

/// PostgreSQL's catalogue and extensions.
pub fn sql(size: usize) -> String {
    let is_sql = |text: &str| scan_sql::Lexer::new(text).all(|token| token.is_ok());
    joined(&output("find", &["/usr/share/postgresql"]), ".sql", is_sql, size)
}

/// The benchmark's own `cargo metadata`, indented, as often as it takes.
pub fn json(size: usize) -> String {
    let text = format!("{:#}", metadata());
    format!("[{}]\n", vec![text.as_str(); size.div_ceil(text.len())].join(",\n"))
}
