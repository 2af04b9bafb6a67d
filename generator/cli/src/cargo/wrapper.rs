//! This program as Cargo calls it: `anoa [WORKSPACE_WRAPPER] RUSTC ARGUMENTS…`, and under
//! `anoa cargo doc` also `anoa ARGUMENTS…` in the place of rustdoc.

use super::fix::{self, Fixing};
use super::render::Style;
use super::rewrite::{Reader, Rewriter};
use super::{INNER_WRAPPER, IS_IN_ANOA_CARGO, RUSTDOC, become_process, exit_code, is_own};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus, Stdio};
use std::{env, fs};

/// Whether these arguments, which start with none of anoa's commands, are a call of a compiler. That may
/// have any name, so its flags tell.
pub fn is_called_for(arguments: &[OsString]) -> bool {
    let Some(first) = arguments.first() else { return false };
    let is_rustcs = |word: &OsString| {
        let word = word.to_string_lossy();
        word == "-vV"
            || word.starts_with("--crate-name")
            || word.starts_with("--print")
            || word.starts_with('@')
    };
    let has_flags = arguments.iter().any(is_rustcs);
    if is_flag(first) {
        return has_flags && env::var_os(RUSTDOC).is_some();
    }
    // A build script that probes the compiler gets its name from Cargo.
    let is_rustc = |word: &OsString| {
        Path::new(word).file_stem().is_some_and(|name| name == "rustc")
            || env::var_os("RUSTC").as_ref() == Some(word)
    };
    has_flags || arguments.iter().take(2).any(is_rustc)
}

fn is_flag(word: &OsString) -> bool {
    matches!(word.as_encoded_bytes().first(), Some(b'-' | b'@'))
}

pub fn run(arguments: &[OsString]) -> ExitCode {
    let fixing = Fixing::from_environment();
    let words = command_line(arguments, fixing.as_ref());
    let mut compiler = Command::new(&words[0]);
    compiler.args(&words[1..]);
    let flags = flags(arguments);
    // Only a crate that has the runtime can have a module.
    if !flags.contains("anoa_runtime") || !flags.contains("\n--error-format=json\n") {
        return become_process(compiler);
    }
    let is_primary = env::var_os("CARGO_PRIMARY_PACKAGE").is_some();
    let reader = match fixing.filter(|_| is_primary).map(|fixing| fixing.prepare()) {
        Some(Ok(fixable)) => Reader::CargoFix(fixable),
        Some(Err(error)) => return fix::fail(&error),
        None if env::var_os(IS_IN_ANOA_CARGO).is_some() => Reader::Person,
        None => Reader::MaybeRustAnalyzer,
    };
    let outcome =
        relay(&mut compiler, Rewriter::new(Style::of(&Vec::from_iter(flags.lines())), reader));
    exit_code(&compiler, outcome)
}

/// What Cargo would have run without this program. It may be both of Cargo's wrappers at once.
fn command_line(arguments: &[OsString], fixing: Option<&Fixing>) -> Vec<OsString> {
    if is_flag(&arguments[0]) {
        return env::var_os(RUSTDOC).into_iter().chain(arguments.iter().cloned()).collect();
    }
    let is_member = arguments.len() > 1 && is_own(arguments[0].as_ref());
    let rest = &arguments[usize::from(is_member)..];
    let is_primary = env::var_os("CARGO_PRIMARY_PACKAGE").is_some();
    let rest = match fixing {
        Some(fixing) if is_primary && !is_member => return fixing.command_for_member(rest, true),
        Some(fixing) if is_member => fixing.command_for_member(rest, false),
        _ => rest.to_vec(),
    };
    let inner =
        env::var_os(INNER_WRAPPER).filter(|inner| !inner.is_empty() && !is_own(inner.as_ref()));
    inner.into_iter().chain(rest).collect()
}

/// One on each line, with those of an `@file`, and with the values that matter here after a `=`.
fn flags(arguments: &[OsString]) -> String {
    let mut flags = String::from("\n");
    for word in arguments.iter().filter_map(|word| word.to_str()) {
        let file = word.strip_prefix('@').and_then(|path| fs::read_to_string(path).ok());
        for flag in file.as_deref().unwrap_or(word).lines() {
            let has_value = matches!(flag, "--error-format" | "--json" | "--diagnostic-width");
            flags.extend([flag, if has_value { "=" } else { "\n" }]);
        }
    }
    flags
}

/// Each line goes on at once: Cargo starts the next crate when one says that the metadata is there.
fn relay(compiler: &mut Command, mut rewriter: Rewriter) -> io::Result<ExitStatus> {
    let mut child = compiler.stderr(Stdio::piped()).spawn()?;
    let (mut lines, mut line) =
        (BufReader::new(child.stderr.take().expect("it is piped")), Vec::new());
    while lines.read_until(b'\n', &mut line)? > 0 {
        let rewritten = rewriter.line(&line);
        io::stderr().write_all(rewritten.as_ref().map_or(&line, |text| text.as_bytes()))?;
        line.clear();
    }
    child.wait()
}
