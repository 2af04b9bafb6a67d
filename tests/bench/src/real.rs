//! Inputs that people and their tools have written. They have long comments, long runs of blanks and
//! regular lines, none of which seeded tokens have.

use crate::contenders::anoa::scan_c;
use std::fs;
use std::process::Command;

fn output(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The headers of Debian's C library and kernel, but for the few that have text outside C's tokens.
pub fn c(size: usize) -> String {
    let listing = output("dpkg", &["--listfiles", "libc6-dev", "linux-libc-dev"]);
    let headers = listing.lines().filter(|path| path.ends_with(".h"));
    let texts = headers.filter_map(|path| fs::read_to_string(path).ok());
    let mut all = String::new();
    for text in texts.filter(|text| scan_c::Lexer::new(text).all(|token| token.is_ok())) {
        if all.len() < size {
            all.extend([&text, "\n"]);
        }
    }
    all
}

/// The benchmark's own `cargo metadata`, indented, as often as it takes.
pub fn json(size: usize) -> String {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let text = output("cargo", &["metadata", "--format-version=1", "--manifest-path", manifest]);
    let text = format!("{:#}", text.parse::<serde_json::Value>().unwrap());
    format!("[{}]\n", vec![text.as_str(); size.div_ceil(text.len())].join(",\n"))
}
