//! `anoa cargo fix` and `anoa cargo clippy --fix`.
//!
//! Cargo itself edits the specs, since that is where the wrapper has moved the suggestions. So its check
//! for uncommitted work holds, and so does its way of taking back what breaks the build. All that is left
//! is to keep the modules in step: the wrapper notes them before any spec is edited, and they are generated
//! again before each run of rustc, and at the end.
//!
//! While it fixes, Cargo calls only the workspace's wrapper, and `cargo clippy` would put its driver
//! there. So both become `cargo fix` with this program in that place, which then calls the driver.

use super::exit_code;
use super::invocation::Invocation;
use super::modules::{self, Lookup, Recipe};
use super::search::files_below;
use anoa_base::math::hash;
use anoa_codegen::emit::is_current;
use anoa_codegen::output::write_if_changed;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs, io};

/// Holds a [`Fixing`], as JSON.
const VARIABLE: &str = "ANOA_FIXING";

/// What the wrapper has to know.
pub struct Fixing {
    /// A folder with a file for each module whose specs may have been edited.
    notes: PathBuf,
    workspace_wrapper: Option<PathBuf>,
    /// For clippy, the flags that choose its lints.
    lints: Option<Vec<String>>,
}

pub fn run(
    mut cargo: Command,
    invocation: &Invocation,
    workspace_wrapper: Option<PathBuf>,
) -> ExitCode {
    let (mut arguments, mut lints) = (invocation.own.clone(), None);
    if let Some(at) = invocation.subcommand_at().filter(|_| invocation.is(&["clippy"])) {
        // Fixing implies `--no-deps`.
        let is_clippys = |word: &OsString| word == "--fix" || word == "--no-deps";
        arguments[at] = "fix".into();
        arguments.retain(|word| !is_clippys(word));
        let flags = invocation.passed_on.iter().filter(|word| !is_clippys(word));
        lints = Some(flags.map(|flag| flag.to_string_lossy().into_owned()).collect());
    } else if !invocation.passed_on.is_empty() {
        arguments.extend(["--".into()].into_iter().chain(invocation.passed_on.clone()));
    }
    let outcome = tempfile::tempdir().and_then(|notes| {
        let fixing = Fixing { notes: notes.path().into(), workspace_wrapper, lints };
        let json =
            serde_json::to_string(&(&fixing.notes, &fixing.workspace_wrapper, &fixing.lints))?;
        let status = cargo.args(arguments).env(VARIABLE, json).status();
        fixing.update_modules().map(|_| status)
    });
    outcome.map_or_else(|error| fail(&error), |status| exit_code(&cargo, status))
}

impl Fixing {
    pub fn from_environment() -> Option<Self> {
        let (notes, workspace_wrapper, lints) =
            serde_json::from_str(&env::var(VARIABLE).ok()?).ok()?;
        Some(Self { notes, workspace_wrapper, lints })
    }

    /// What Cargo would have run for a member of the workspace, given rustc and its arguments.
    pub fn command_for_member(&self, rustc: &[OsString], is_being_fixed: bool) -> Vec<OsString> {
        let (wrapper, lints) = match &self.lints {
            Some(lints) if is_being_fixed => (Some("clippy-driver".into()), &lints[..]),
            Some(_) => (None, &[][..]),
            None => (self.workspace_wrapper.clone().map(OsString::from), &[][..]),
        };
        wrapper
            .into_iter()
            .chain(rustc.iter().cloned())
            .chain(lints.iter().map(OsString::from))
            .collect()
    }

    /// Notes the modules of the workspace and of this package's build script, and brings all that are noted
    /// up to date.
    pub fn prepare(&self) -> io::Result<Fixable> {
        let is_first = fs::File::create_new(self.notes.join("searched")).is_ok();
        let root = env::current_dir().ok().filter(|_| is_first);
        let checked_in =
            files_below(root).into_iter().filter(|it| it.extension().is_some_and(|it| it == "rs"));
        for path in
            checked_in.chain(modules::builders_notes().filter_map(|paths| paths.into_iter().next()))
        {
            let Ok(path) = fs::canonicalize(path) else { continue };
            let note = self.notes.join(format!("{:016x}.json", hash(&path)));
            if !note.exists()
                && let Lookup::Found(module) = modules::look_up_surely(&path)
            {
                let Recipe { grammar, scanner, siblings } = &module.recipe;
                write_if_changed(
                    &note,
                    &serde_json::to_string(&(&path, module.files(), grammar, scanner, siblings))?,
                )?;
            }
        }
        self.update_modules()
    }

    fn update_modules(&self) -> io::Result<Fixable> {
        let mut fixable = Fixable::default();
        for note in fs::read_dir(&self.notes)?.flatten().map(|entry| entry.path()) {
            if note.extension().is_none_or(|ending| ending != "json") {
                continue;
            }
            let (module, files, grammar, scanner, siblings): (PathBuf, Vec<PathBuf>, _, _, _) =
                serde_json::from_slice(&fs::read(note)?)?;
            files.into_iter().for_each(|file| *fixable.0.entry(file).or_default() += 1);
            let fault = |cause| {
                io::Error::other(format!("cannot generate {} again: {cause}", module.display()))
            };
            let (generated, _) = Recipe { grammar, scanner, siblings }.generate().map_err(fault)?;
            if !is_current(&fs::read_to_string(&module)?, &generated.text) {
                write_if_changed(&module, &generated.text)
                    .map_err(|error| fault(error.to_string()))?;
            }
        }
        Ok(fixable)
    }
}

/// For each spec, how many of the noted modules are made from it.
#[derive(Default)]
pub struct Fixable(HashMap<PathBuf, usize>);

impl Fixable {
    /// What is unused in one module may be needed in another, so a shared file is left alone.
    pub fn has(&self, spec: &str) -> bool {
        fs::canonicalize(spec).is_ok_and(|path| self.0.get(&path) == Some(&1))
    }
}

pub fn fail(error: &io::Error) -> ExitCode {
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
