//! Runs the `anoa` binary in a temporary folder.

// Each test file uses its own part of this.
#![allow(dead_code)]

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

/// Where the crates of all tests are built, so that they share the runtime and the generator.
pub const TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/mapped");

/// That of a crate that uses this checkout.
pub fn manifest(name: &str, has_build_script: bool) -> String {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let generator = if has_build_script { &format!("anoa.path = '{root}/generator'") } else { "" };
    format!(
        "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
         [dependencies]\nanoa-runtime.path = '{root}/runtime'\n[build-dependencies]\n{generator}\n"
    )
}

/// A library whose build script makes its module `g`.
pub fn built(name: &str, files: &[(&str, &str)]) -> Folder {
    let manifest = manifest(name, true);
    let frame = [
        ("Cargo.toml", &*manifest),
        ("build.rs", "fn main() { anoa::build() }"),
        ("src/lib.rs", "anoa_runtime::include_parser!(pub g);"),
    ];
    Folder::with(&[&frame, files].concat())
}

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `anoa` once, among `files`.
pub fn anoa(files: &[(&str, &str)], arguments: &[&str]) -> Output {
    Folder::with(files).run(arguments)
}

impl Folder {
    /// A folder that holds each name with its text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
        // A file, since a pipe could fill up or be closed before it is written.
        self.write(".stdin", input);
        Command::new(env!("CARGO_BIN_EXE_anoa"))
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(File::open(self.path(".stdin")).unwrap())
            .output()
            .unwrap()
            .into()
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        Output {
            status: output.status.code().expect("no signal ends anoa"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Output {
    /// The standard output of a run that has to succeed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.success()).unwrap()
    }

    /// The standard error of a run that has to end with `status`.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}
