//! Cargo's configuration, as its reference describes it. Stable Cargo cannot be asked for a value, and
//! the crates that read its files know neither `--config` nor `include`.

use std::path::{Path, PathBuf};
use std::{env, fs};
use toml::{Table, Value};

/// Both lists have what takes precedence first.
pub struct Config {
    arguments: Vec<Source>,
    files: Vec<Source>,
}

struct Source {
    table: Table,
    /// What its relative paths start from.
    base: PathBuf,
}

impl Config {
    /// `overrides` are the values of `--config`. Whatever cannot be read is left for Cargo to report.
    pub fn load(overrides: &[&str]) -> Self {
        let here = env::current_dir().unwrap_or_default();
        let mut config = Self { arguments: Vec::new(), files: Vec::new() };
        for argument in overrides.iter().rev() {
            match argument.parse() {
                Ok(table) if !Path::new(argument).is_file() => {
                    add(table, &here, here.clone(), 0, &mut config.arguments)
                }
                _ => add_file(&here.join(argument), 0, &mut config.arguments),
            }
        }
        let home = env::var_os("CARGO_HOME").map(PathBuf::from);
        let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        for folder in here.ancestors().map(|folder| folder.join(".cargo")).chain(home) {
            let names = ["config", "config.toml"].map(|name| folder.join(name));
            names.iter().find(|it| it.is_file()).inspect(|it| add_file(it, 0, &mut config.files));
        }
        config
    }

    /// The program that `build.KEY` names, such as `rustc-wrapper`.
    pub fn tool(&self, key: &str) -> Option<PathBuf> {
        let name = key.to_uppercase().replace('-', "_");
        let from_variable = |name: &str| {
            env::var_os(name).map(|it| (it.into(), env::current_dir().unwrap_or_default()))
        };
        let from = |sources: &[Source]| {
            let found = |it: &Source| {
                Some((it.table.get("build")?.get(key)?.as_str()?.into(), it.base.clone()))
            };
            sources.iter().find_map(found)
        };
        let (program, base): (PathBuf, PathBuf) = from_variable(&name)
            .or_else(|| from(&self.arguments))
            .or_else(|| from_variable(&format!("CARGO_BUILD_{name}")))
            .or_else(|| from(&self.files))?;
        match program.components().count() {
            0 => None,
            1 => Some(program),
            _ => Some(base.join(program)),
        }
    }

    /// The names of the targets that have this setting.
    pub fn targets_with(&self, key: &str) -> impl Iterator<Item = &String> {
        let tables = self
            .arguments
            .iter()
            .chain(&self.files)
            .filter_map(|it| it.table.get("target")?.as_table());
        tables
            .flatten()
            .filter(move |(_, settings)| settings.get(key).is_some())
            .map(|(name, _)| name)
    }

    /// The words that `cargo NAME` stands for.
    pub fn alias(&self, name: &str) -> Option<Vec<String>> {
        let mut sources = self.arguments.iter().chain(&self.files);
        Some(match sources.find_map(|it| it.table.get("alias")?.get(name))? {
            Value::Array(words) => {
                words.iter().filter_map(Value::as_str).map(String::from).collect()
            }
            line => line.as_str()?.split_whitespace().map(String::from).collect(),
        })
    }
}

fn add_file(path: &Path, depth: usize, sources: &mut Vec<Source>) {
    let table = fs::read_to_string(path).ok().and_then(|text| text.parse().ok());
    let folder = path.parent().unwrap_or(path);
    add(
        table.unwrap_or_default(),
        folder,
        folder.parent().unwrap_or(folder).into(),
        depth,
        sources,
    );
}

/// A file takes precedence over those that it includes, and a later one of those over an earlier.
fn add(mut table: Table, folder: &Path, base: PathBuf, depth: usize, sources: &mut Vec<Source>) {
    /// Ends a circle, which Cargo refuses.
    const DEEPEST: usize = 8;
    let included = table.remove("include").filter(|_| depth < DEEPEST);
    sources.push(Source { table, base });
    for entry in included.iter().filter_map(Value::as_array).flatten().rev() {
        if let Some(path) = entry.get("path").unwrap_or(entry).as_str() {
            add_file(&folder.join(path), depth + 1, sources);
        }
    }
}
