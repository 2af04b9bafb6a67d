//! Cargo as a child that cannot outlive the server, however that ends.
//!
//! The server starts this program again, with a pipe as its input. That one runs `anoa cargo`, and when
//! the pipe closes it ends all that it has started.

use std::path::Path;
use std::process::{self, Child, Command, Stdio};
use std::{env, io, thread};

/// Its output is piped. Waiting for it closes the pipe, so its output has to be read first.
pub fn cargo(arguments: &[&str], folder: &Path) -> io::Result<Child> {
    let mut command = Command::new(env::current_exe()?);
    command.args(["lsp", "--"]).args(arguments).current_dir(folder);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
}

/// The other end of [`cargo`].
pub fn hold(arguments: &[String]) -> io::Result<bool> {
    let mut cargo = Command::new(env::current_exe()?)
        .arg("cargo")
        .args(arguments)
        .stdin(Stdio::null())
        .spawn()?;
    thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        end_own_tree();
    })?;
    Ok(cargo.wait()?.success())
}

#[cfg(unix)]
fn end_own_tree() {
    use rustix::process::{Signal, getpgrp, kill_current_process_group};
    // Any other group is that of whoever has called this by hand.
    if getpgrp().as_raw_nonzero().get() as u32 == process::id() {
        let _ = kill_current_process_group(Signal::TERM);
    }
}

#[cfg(not(unix))]
fn end_own_tree() {
    let _ =
        Command::new("taskkill").args(["/T", "/F", "/PID", &process::id().to_string()]).output();
}
