//! `anoa completions`.

use crate::Cli;
use crate::session::{Outcome, Session};
use clap::CommandFactory;
use clap_complete::Shell;
use std::io::Write;

const EXAMPLES: &str = "\
Examples:
  anoa completions bash > ~/.local/share/bash-completion/completions/anoa
  anoa completions fish > ~/.config/fish/completions/anoa.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell to write them for
    shell: Shell,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    // clap_complete panics if its writer fails, as a closed pipe would.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "anoa", &mut script);
    Ok(session.out.write_all(&script)?)
}
