//! The threads that check the specs. Each takes only the newest of the jobs that wait for it.

use super::project::Workspace;
use super::{Event, diagnostics};
use anoa_codegen::pipeline::on_large_stack;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Without the parser's table, whose conflicts can take seconds to explain.
    Quick,
    Full,
}

pub struct Workers {
    checkers: [Sender<Workspace>; 2],
}

impl Workers {
    pub fn start(events: &Sender<Event>) -> io::Result<Self> {
        /// How long a quick check waits for the full one, so that conflicts do not flicker.
        const PATIENCE: Duration = Duration::from_millis(150);
        let checker = |depth| {
            spawn(events, move |workspace: Workspace| {
                let start = Instant::now();
                let check = || diagnostics::check(&workspace, depth);
                let findings = on_large_stack(&workspace.limits, check).ok()?;
                if depth == Depth::Quick {
                    thread::sleep(PATIENCE.saturating_sub(start.elapsed()));
                }
                Some(Event::Checked(workspace.version, depth, findings))
            })
        };
        Ok(Self { checkers: [checker(Depth::Quick)?, checker(Depth::Full)?] })
    }

    pub fn check(&self, workspace: &Workspace) {
        self.checkers.iter().for_each(|checker| drop(checker.send(workspace.clone())));
    }
}

fn spawn<Job: Send + 'static>(
    events: &Sender<Event>,
    work: impl Fn(Job) -> Option<Event> + Send + 'static,
) -> io::Result<Sender<Job>> {
    let ((sender, jobs), events) = (mpsc::channel(), events.clone());
    thread::Builder::new().spawn(move || {
        while let Ok(first) = jobs.recv() {
            let newest = jobs.try_iter().last().unwrap_or(first);
            if let Ok(Some(event)) = catch_unwind(AssertUnwindSafe(|| work(newest))) {
                let _ = events.send(event);
            }
        }
    })?;
    Ok(sender)
}
