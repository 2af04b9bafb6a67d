//! `anoa cargo`: Cargo, with rustc's diagnostics moved from generated modules to their specs.
//!
//! The command runs Cargo with itself as the [`wrapper`] of rustc, so Cargo keeps its terminal. For a
//! diagnostic in a module, [`modules`] finds the specs and generates it again: a map that is made on the
//! spot cannot be stale. [`places`] then moves each span, [`rewrite`] the whole diagnostic, and
//! [`render`] draws it as rustc would. Since suggestions move too, Cargo can [`fix`] a spec.

mod config;
mod fix;
mod invocation;
mod modules;
mod places;
mod render;
mod rewrite;
mod search;
pub mod wrapper;

pub use rewrite::{list, text};
pub use search::files_below;

use config::Config;
use invocation::Invocation;
use std::env;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus};

/// Set for all that `anoa cargo` runs. Generated modules read it, so Cargo does not replay the warnings
/// that it had without the wrapper.
const IS_IN_ANOA_CARGO: &str = "ANOA_CARGO";
/// Names the wrapper that is to run between this one and rustc, such as sccache.
const INNER_WRAPPER: &str = "ANOA_RUSTC_WRAPPER";
/// Names the real rustdoc. Cargo knows no wrapper for it, so this program takes its place.
const RUSTDOC: &str = "ANOA_RUSTDOC";

pub fn run(arguments: &[OsString]) -> ExitCode {
    let own = match env::current_exe() {
        Ok(own) => own,
        Err(error) => return exit_code(&Command::new("anoa"), Err(error)),
    };
    let invocation = Invocation::new(arguments);
    let tool = |key| invocation.config.tool(key).filter(|tool| !is_own(tool));
    let mut cargo = Command::new("cargo");
    cargo.env(IS_IN_ANOA_CARGO, "1").env("RUSTC_WRAPPER", &own);
    cargo.envs(tool("rustc-wrapper").map(|wrapper| (INNER_WRAPPER, wrapper)));
    if invocation.fixes() {
        cargo.env("RUSTC_WORKSPACE_WRAPPER", &own);
        return fix::run(cargo, &invocation, tool("rustc-workspace-wrapper"));
    } else if invocation.documents() {
        cargo.env("RUSTDOC", &own).env(RUSTDOC, tool("rustdoc").unwrap_or("rustdoc".into()));
        mark_rustdoc_flags(&mut cargo, &invocation.config);
    }
    cargo.args(arguments);
    become_process(cargo)
}

/// Only other flags keep Cargo from replaying rustdoc's warnings. It takes them from the first source that
/// has any: one of two variables, the target's settings, or else the build's. Those two join their variables.
fn mark_rustdoc_flags(cargo: &mut Command, config: &Config) {
    let of_targets = config.targets_with("rustdocflags").map(|name| {
        format!("CARGO_TARGET_{}_RUSTDOCFLAGS", name.to_uppercase().replace(['-', '.'], "_"))
    });
    let present = env::vars_os()
        .filter_map(|(name, _)| name.into_string().ok())
        .filter(|name| name.ends_with("RUSTDOCFLAGS"));
    for name in present.chain(of_targets).chain(["CARGO_BUILD_RUSTDOCFLAGS".into()]) {
        let mut flags = env::var_os(&name).unwrap_or_default();
        let separator = if name.contains("ENCODED") { "\x1f" } else { " " };
        flags.extend(
            [if flags.is_empty() { "" } else { separator }, "--cfg=anoa_cargo"].map(OsString::from),
        );
        cargo.env(name, flags);
    }
}

fn is_own(program: &Path) -> bool {
    program.file_stem().is_some_and(|name| name == "anoa")
        || env::current_exe().is_ok_and(|own| own == program)
}

/// Where the system allows, the command takes this process's place, with its signals.
fn become_process(mut command: Command) -> ExitCode {
    #[cfg(unix)]
    let outcome = Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let outcome = command.status();
    exit_code(&command, outcome)
}

fn exit_code(command: &Command, outcome: io::Result<ExitStatus>) -> ExitCode {
    let name = command.get_program().display();
    match outcome.map(|status| (status, status.code())) {
        Ok((_, Some(code))) => std::process::exit(code),
        Ok((status, None)) => eprintln!("error: {name} has ended with {status}"),
        Err(error) => eprintln!("error: cannot run {name}: {error}"),
    }
    ExitCode::FAILURE
}
