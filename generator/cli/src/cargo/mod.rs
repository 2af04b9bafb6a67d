//! `anoa cargo`: Cargo, with rustc's diagnostics moved from generated modules to their specs.
//!
//! The command runs Cargo with itself as the [`wrapper`] of rustc, so Cargo keeps its terminal. For a
//! diagnostic in a module, [`modules`] finds the specs and generates it again: a map that is made on the
//! spot cannot be stale. [`places`] then moves each span, [`rewrite`] the whole diagnostic, and
//! [`render`] draws it as rustc would.

mod modules;
mod places;
mod render;
mod rewrite;
pub mod wrapper;

pub use rewrite::{list, text};

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

/// Names the wrapper that is to run between this one and rustc, such as sccache.
const INNER_WRAPPER: &str = "ANOA_RUSTC_WRAPPER";

pub fn run(arguments: &[OsString]) -> ExitCode {
    let mut cargo = Command::new("cargo");
    // Generated modules read this variable, so Cargo does not replay what it had without the wrapper.
    cargo
        .args(arguments)
        .env("ANOA_CARGO", "1")
        .envs(env::current_exe().map(|own| ("RUSTC_WRAPPER", own)));
    let configured =
        cargo_config2::Config::load().ok().and_then(|config| config.build.rustc_wrapper);
    let is_own = |wrapper: &Path| wrapper.file_stem().is_some_and(|name| name == "anoa");
    cargo.envs(
        configured.filter(|wrapper| !is_own(wrapper)).map(|wrapper| (INNER_WRAPPER, wrapper)),
    );
    become_process(cargo)
}

/// Where the system allows, the command takes this process's place, with its signals.
fn become_process(mut command: Command) -> ExitCode {
    #[cfg(unix)]
    let outcome = Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let outcome = command.status();
    exit_code(&command, outcome)
}

fn exit_code(command: &Command, outcome: std::io::Result<std::process::ExitStatus>) -> ExitCode {
    let name = command.get_program().display();
    match outcome.map(|status| (status, status.code())) {
        Ok((_, Some(code))) => std::process::exit(code),
        Ok((status, None)) => eprintln!("error: {name} has ended with {status}"),
        Err(error) => eprintln!("error: cannot run {name}: {error}"),
    }
    ExitCode::FAILURE
}
