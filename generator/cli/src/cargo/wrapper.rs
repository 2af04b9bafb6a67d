//! `anoa RUSTC ARGUMENTS…`, as Cargo calls its `rustc-wrapper`.

use super::render::Style;
use super::rewrite::Rewriter;
use super::{INNER_WRAPPER, become_process, exit_code};
use std::env;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus, Stdio};

/// Whether the first of these arguments is a compiler, or a further wrapper such as clippy's.
pub fn is_called_for(arguments: &[OsString]) -> bool {
    let is_rustc = |it: &OsString| Path::new(it).file_stem().is_some_and(|name| name == "rustc");
    let Some(first) = arguments.first() else { return false };
    is_rustc(first) || (Path::new(first).is_absolute() && env::var_os("CARGO").is_some())
}

pub fn run(arguments: &[OsString]) -> ExitCode {
    let inner = env::var_os(INNER_WRAPPER).filter(|inner| !inner.is_empty());
    let words = Vec::from_iter(inner.iter().chain(arguments));
    let mut rustc = Command::new(words[0]);
    rustc.args(&words[1..]);
    let flags = Vec::from_iter(arguments.iter().filter_map(|it| it.to_str()));
    // Only a crate that has the runtime can have a module.
    let has_runtime =
        flags.iter().any(|flag| flag.contains("anoa_runtime") || flag.starts_with('@'));
    if !has_runtime
        || !flags.iter().any(|flag| *flag == "--error-format=json" || flag.starts_with('@'))
    {
        return become_process(rustc);
    }
    let outcome = relay(&mut rustc, Style::of(&flags));
    exit_code(&rustc, outcome)
}

/// Each line goes on at once: Cargo starts the next crate when one says that the metadata is there.
fn relay(rustc: &mut Command, style: Style) -> io::Result<ExitStatus> {
    let mut child = rustc.stderr(Stdio::piped()).spawn()?;
    let (mut rewriter, mut line) = (Rewriter::new(style), Vec::new());
    let mut lines = BufReader::new(child.stderr.take().expect("it is piped"));
    while lines.read_until(b'\n', &mut line)? > 0 {
        let rewritten = rewriter.line(&line);
        io::stderr().write_all(rewritten.as_ref().map_or(&line, |text| text.as_bytes()))?;
        line.clear();
    }
    child.wait()
}
