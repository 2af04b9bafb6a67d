//! `anoa transform`.

use crate::session::{Failure, Outcome, Session};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments, _: &mut Session) -> Outcome {
    Err(Failure::Usage("this command is not written yet".into()))
}
