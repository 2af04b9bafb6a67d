//! What rustc and clippy say of the specs, once they are saved.
//!
//! One thread runs `anoa cargo` for a package when one of its specs is saved, and again whenever a file
//! changes that went into that run: the mistake may be mended in Rust.

mod convert;
mod stamps;
pub mod tether;

use super::Event;
use super::findings::Findings;
use super::project::Workspace;
use crate::cargo::text;
use convert::Converter;
use serde_json::Value;
use stamps::Stamps;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::{fs, thread};

pub enum Job {
    Saved(PathBuf),
    /// Runs again what the files on the disk have outdated.
    LookAtDisk,
}

pub enum Report {
    Started,
    /// The name of a crate that is done.
    Progress(String),
    /// By the folders of the packages that the run has reached. Others keep what they had.
    Ended(BTreeMap<PathBuf, Findings>),
}

pub fn start(events: Sender<Event>) -> io::Result<Sender<(Job, Workspace)>> {
    let (sender, jobs) = mpsc::channel::<(Job, Workspace)>();
    thread::Builder::new().spawn(move || {
        let mut packages = BTreeMap::<PathBuf, Stamps>::new();
        while let Ok(first) = jobs.recv() {
            let waiting = Vec::from_iter([first].into_iter().chain(jobs.try_iter()));
            let workspace = &waiting[waiting.len() - 1].1;
            let mut due = BTreeSet::from_iter(waiting.iter().filter_map(|(job, _)| match job {
                Job::Saved(spec) => {
                    package_of(spec).or(package_of(&workspace.root.join("Cargo.toml")))
                }
                Job::LookAtDisk => None,
            }));
            due.extend(
                packages.iter().filter(|(_, stamps)| stamps.are_outdated()).map(|it| it.0.clone()),
            );
            for package in due {
                let report = |report| drop(events.send(Event::Cargo(report)));
                let stamps = packages.entry(package.clone()).or_default();
                stamps.start_run(&package);
                report(Report::Started);
                let findings = check(&package, workspace, &report).unwrap_or_else(|error| {
                    eprintln!("anoa: cannot run Cargo: {error}");
                    BTreeMap::new()
                });
                stamps.end_run(findings.keys());
                report(Report::Ended(findings));
            }
        }
    })?;
    Ok(sender)
}

fn package_of(file: &Path) -> Option<PathBuf> {
    let mut folders = file.ancestors().skip(1).filter(|folder| folder.is_absolute());
    fs::canonicalize(folders.find(|folder| folder.join("Cargo.toml").is_file())?).ok()
}

fn check(
    package: &Path,
    workspace: &Workspace,
    report: &dyn Fn(Report),
) -> io::Result<BTreeMap<PathBuf, Findings>> {
    let ask = |arguments: &[&str]| {
        let output =
            std::process::Command::new("cargo").args(arguments).current_dir(package).output()?;
        io::Result::Ok(
            output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned()),
        )
    };
    let subcommand = if ask(&["clippy", "--version"])?.is_some() { "clippy" } else { "check" };
    let manifest =
        ask(&["locate-project", "--workspace", "--message-format", "plain"])?.unwrap_or_default();
    let root = Path::new(manifest.trim_end()).parent().unwrap_or(package);
    // A spec that lies in no member of a workspace may be any member's.
    let scope = if root == package { &["--workspace"][..] } else { &[] };
    let arguments =
        [&[subcommand, "--quiet", "--keep-going", "--message-format", "json"], scope].concat();
    let mut cargo = tether::cargo(&arguments, package)?;
    let mut found = BTreeMap::from([(package.to_owned(), Findings::new())]);
    let mut converter = Converter::new(root, workspace);
    for line in BufReader::new(cargo.stdout.take().expect("it is piped")).split(b'\n') {
        let line: Value = serde_json::from_slice(&line?).unwrap_or_default();
        if line["reason"] == "compiler-artifact" && line["fresh"] == false {
            report(Report::Progress(text(&line["target"]["name"]).into()));
        }
        let is_local = text(&line["package_id"]).contains("path+");
        let Some(folder) = package_of(text(&line["manifest_path"]).as_ref()).filter(|_| is_local)
        else {
            continue;
        };
        let findings = found.entry(folder).or_default();
        if let Some(finding) = converter.finding(&line["message"]) {
            findings.entry(finding.place.text.path.clone()).or_default().push(finding);
        }
    }
    cargo.wait().map(|_| found)
}
