//! What `anoa cargo` has to know of Cargo's command line.

use super::config::Config;
use std::ffi::OsString;

pub struct Invocation {
    /// The arguments up to `--`, with an alias written out.
    pub own: Vec<OsString>,
    /// Those after it.
    pub passed_on: Vec<OsString>,
    pub config: Config,
}

impl Invocation {
    pub fn new(arguments: &[OsString]) -> Self {
        /// Ends a circle of aliases, which Cargo refuses.
        const MOST_ALIASES: usize = 16;
        let words = Vec::from_iter(arguments.iter().map(|it| it.to_str().unwrap_or_default()));
        let words = words.split(|&word| word == "--").next().unwrap_or_default();
        let overrides = words.iter().enumerate().filter_map(|(at, &word)| match word {
            "--config" => words.get(at + 1).copied(),
            _ => word.strip_prefix("--config="),
        });
        let config = Config::load(&Vec::from_iter(overrides));
        let mut invocation = Self { own: arguments.to_vec(), passed_on: Vec::new(), config };
        for _ in 0..MOST_ALIASES {
            // No alias can hide one of Cargo's own commands.
            let Some(at) =
                invocation.subcommand_at().filter(|_| !invocation.is(&["fix", "doc", "rustdoc"]))
            else {
                break;
            };
            let Some(words) =
                invocation.own[at].to_str().and_then(|it| invocation.config.alias(it))
            else {
                break;
            };
            invocation.own.splice(at..=at, words.into_iter().map(OsString::from));
        }
        if let Some(at) = invocation.own.iter().position(|word| word == "--") {
            invocation.passed_on = invocation.own.drain(at..).skip(1).collect();
        }
        invocation
    }

    pub fn subcommand_at(&self) -> Option<usize> {
        const TAKE_A_VALUE: [&str; 5] = ["--color", "--config", "--explain", "-C", "-Z"];
        (0..self.own.len()).find(|&at| {
            let is_value = at > 0 && TAKE_A_VALUE.iter().any(|option| self.own[at - 1] == *option);
            !is_value && !matches!(self.own[at].as_encoded_bytes().first(), Some(b'-' | b'+'))
        })
    }

    pub fn is(&self, subcommands: &[&str]) -> bool {
        self.subcommand_at().is_some_and(|at| subcommands.iter().any(|name| self.own[at] == *name))
    }

    pub fn fixes(&self) -> bool {
        let has = |flag| self.own.iter().any(|word| word == flag);
        (self.is(&["fix"]) || (self.is(&["clippy"]) && has("--fix")))
            && !has("--help")
            && !has("-h")
    }

    pub fn documents(&self) -> bool {
        self.is(&["d", "doc", "rustdoc"])
    }
}
