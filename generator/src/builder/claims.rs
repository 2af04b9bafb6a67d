//! Which modules the `Builder`s of this build script have made.
//!
//! They know nothing of each other and share only the process, so this is the library's one global.

use super::discover::{Job, resolved};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

static CLAIMS: Mutex<Claims> = Mutex::new(Claims { has_begun: false, made: Vec::new() });

pub struct Claims {
    has_begun: bool,
    made: Vec<(PathBuf, Job)>,
}

impl Claims {
    pub fn lock() -> MutexGuard<'static, Self> {
        CLAIMS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether this is the first `Builder` to run.
    pub fn begin(&mut self) -> bool {
        !std::mem::replace(&mut self.has_begun, true)
    }

    /// Notes that `job` has written `module`. Gives the job whose module that has replaced.
    pub fn claim(&mut self, module: PathBuf, job: &Job) -> Option<Job> {
        let module = resolved(&module);
        let earlier = self.made.extract_if(.., |(own, _)| *own == module).next();
        self.made.push((module, job.clone()));
        earlier.map(|(_, earlier)| earlier).filter(|earlier| !earlier.has_specs_of(job))
    }
}
