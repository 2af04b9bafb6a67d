//! Runs shell scripts that call Cargo.

use std::path::Path;
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Whether the script succeeds, and all that it prints.
pub fn attempt(dir: &Path, script: &str) -> (bool, String) {
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(dir).env("ROOT", ROOT).env("CARGO_TERM_COLOR", "never");
    let output = shell
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside"))
        .output()
        .unwrap();
    (
        output.status.success(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
    )
}

#[track_caller]
pub fn succeeds(dir: &Path, script: &str) -> String {
    let (is_ok, output) = attempt(dir, script);
    assert!(is_ok, "{script}\n{output}");
    output
}

#[track_caller]
pub fn fails(dir: &Path, script: &str) -> String {
    let (is_ok, output) = attempt(dir, script);
    assert!(!is_ok, "{script}\n{output}");
    output
}
