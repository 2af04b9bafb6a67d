//! The way in from `build.rs`.

mod cache;
mod claims;
mod discover;
mod includes;

use anoa_base::limits::{Limit, Limits};
use anoa_base::math::CollectVec;
use anoa_base::source::Severity;
use anoa_codegen::output::{read_spec, write_if_changed};
use anoa_codegen::pipeline::{Run, Specs, on_large_stack};
use anoa_rust as rust;
use cache::{Cache, Entry};
use claims::Claims;
use discover::Job;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs, io};

/// Turns each `src/**/NAME.y` and `NAME.l` into one module under `OUT_DIR`.
///
/// Warnings become Cargo's. On errors this prints them and ends the process, which fails the build.
pub fn build() {
    Builder::new().dir("src").build();
}

/// As [`build`], for other folders, pairs and options.
///
/// ```no_run
/// anoa::Builder::new()
///     .dir("grammars")
///     .pair("sql/parser.y", "sql/lexer.l")
///     .deny_warnings(true)
///     .build();
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is generated until `build` is called"]
pub struct Builder {
    dirs: Vec<PathBuf>,
    specs: Vec<Vec<PathBuf>>,
    out_dir: Option<PathBuf>,
    limits: Limits,
    denies_warnings: bool,
}

/// Why a build failed. It displays as the diagnostics that a user should see.
pub struct Error(String);

impl Builder {
    /// A builder with no specs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds all specs in a folder and below. `DIR/lang/calc.y` and `DIR/lang/calc.l` become the
    /// module that `include_parser!` knows as `"lang/calc"`.
    pub fn dir(mut self, path: impl AsRef<Path>) -> Self {
        self.dirs.push(path.as_ref().to_owned());
        self
    }

    /// Adds one module from a grammar and a scanner. It is named after the grammar's file.
    pub fn pair(mut self, grammar: impl AsRef<Path>, scanner: impl AsRef<Path>) -> Self {
        self.specs.push(vec![grammar.as_ref().to_owned(), scanner.as_ref().to_owned()]);
        self
    }

    /// Adds one module from a scanner (`.l`) or a grammar alone. It is named after the file.
    pub fn spec(mut self, path: impl AsRef<Path>) -> Self {
        self.specs.push(vec![path.as_ref().to_owned()]);
        self
    }

    /// Writes each module to `PATH/NAME.rs`, and not where `include_parser!` looks for it.
    pub fn out_dir(mut self, path: impl AsRef<Path>) -> Self {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Changes one of the limits.
    pub fn limit(mut self, limit: Limit, value: usize) -> Self {
        self.limits.set(limit, value);
        self
    }

    /// Whether a warning fails the build.
    pub fn deny_warnings(mut self, denies: bool) -> Self {
        self.denies_warnings = denies;
        self
    }

    /// Generates the modules whose specs have changed. On errors this prints them and ends the process.
    pub fn build(self) {
        if let Err(error) = self.try_build() {
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    /// As [`Builder::build`], but returns the errors.
    pub fn try_build(self) -> Result<(), Error> {
        let cargo_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        // Cargo also gives `OUT_DIR` to tests, whose own modules have to stay there.
        let cargo_dir =
            cargo_dir.filter(|_| self.out_dir.is_none() || env::var_os("NUM_JOBS").is_some());
        let own_dir = cargo_dir.as_ref().map(|dir| dir.join("anoa"));
        let out_dir = self.out_dir.as_ref().or(own_dir.as_ref()).ok_or_else(|| {
            Error::plain("OUT_DIR is not set: call this from build.rs, or use `Builder::out_dir`")
        })?;
        let (cache, mut claims) = (cargo_dir.as_deref().map(Cache::new), Claims::lock());
        if let Some((cache, own_dir)) = cache.as_ref().zip(own_dir.as_ref())
            && claims.begin()
        {
            cache.set_modules_aside(own_dir);
        }
        // Only a folder that is watched whole shows Cargo a new or renamed spec.
        self.dirs.iter().chain(self.specs.iter().flatten()).for_each(|path| watch(path));
        let work = || {
            let jobs = discover::jobs(&self.dirs, &self.specs, &self.limits)?;
            let update = |job| self.update(job, &jobs, out_dir, cache.as_ref());
            Ok((jobs.iter().map(update).collect_vec(), jobs.clone()))
        };
        let (outcomes, jobs) = on_large_stack(&self.limits, work)
            .map_err(|error| Error::plain(format!("cannot start a thread: {error}")))??;
        jobs.iter().flat_map(|job| &job.included).for_each(|path| watch(path));

        let mut errors = String::new();
        for (job, mut outcome) in jobs.iter().zip(outcomes) {
            if let Ok(warnings) = &mut outcome
                && cache.is_some()
                && let Some(earlier) = claims.claim(job.module_in(out_dir), job)
            {
                let clash = earlier.clash_with(job);
                *warnings += &format!("warning: {clash}; the later `Builder`'s is kept\n");
                outcome = if self.denies_warnings { Err(Error::denied(warnings)) } else { outcome };
            }
            match outcome {
                // One line each, so that no text from a spec can pass for an instruction to Cargo.
                Ok(warnings) => warnings
                    .trim_end()
                    .split_terminator(['\n', '\r'])
                    .for_each(|line| println!("cargo:warning={line}")),
                Err(Error(text)) => errors += &text,
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error(errors)) }
    }

    /// Brings one module up to date, and gives its warnings.
    fn update(
        &self,
        job: &Job,
        all: &[Job],
        out_dir: &Path,
        cache: Option<&Cache>,
    ) -> Result<String, Error> {
        let read = |path: &PathBuf| {
            fs::read(path)
                .map(|bytes| (path.display().to_string(), bytes))
                .map_err(Error::of("read", path))
        };
        let specs = [
            job.grammar.as_ref().map(read).transpose()?,
            job.scanner.as_ref().map(read).transpose()?,
        ];
        let shares = |other: &&Job| {
            job.scanner.is_some() && other.name != job.name && other.has_scanner_of(job)
        };
        let siblings =
            all.iter().filter(shares).filter_map(|other| read(other.grammar.as_ref()?).ok());
        let siblings = siblings.collect_vec();
        let output = job.module_in(out_dir);
        if self.out_dir.is_none() {
            write_raw_name(job, out_dir)?;
        }
        let included =
            [job].into_iter().chain(all.iter().filter(shares)).flat_map(|it| &it.included);
        let most = self.limits.get(Limit::SpecSize).saturating_add(1);
        let included = included.map(|path| read_spec(path, most).ok()).collect_vec();
        let inputs = (format!("{self:?}"), &specs, &siblings, included);
        let entry = cache.and_then(|cache| cache.entry(&output, &inputs));
        if let Some(cache) = cache {
            let names = specs.iter().flatten().chain(&siblings).map(|(name, _)| name.as_str());
            cache.note_specs(&output, names);
        }
        if let Some(warnings) = entry.as_ref().and_then(|entry| entry.restore()) {
            return Ok(warnings);
        }

        let mut run =
            Run { memo: entry.as_ref().map(Entry::memo), ..Run::new(self.limits.clone()) };
        let [grammar, scanner] =
            specs.map(|spec| spec.and_then(|(name, bytes)| run.add_file(&name, &bytes)));
        let siblings =
            siblings.iter().filter_map(|(name, bytes)| run.add_file(name, bytes)).collect_vec();
        let specs = Specs { grammar, scanner, siblings };
        let module = if run.diagnostics.has_errors() { None } else { run.generate(&specs) };
        let messages = run.diagnostics.render(&run.sources);
        let Some(module) = module.map(|module| module.text) else { return Err(Error(messages)) };
        if self.denies_warnings && run.diagnostics.count(Severity::Warning) > 0 {
            return Err(Error::denied(&messages));
        }
        write_if_changed(&output, &module).map_err(Error::of("write", &output))?;
        if let Some((entry, memo)) = entry.zip(run.memo) {
            entry.keep(&memo);
            entry.record(&module, &messages);
        }
        Ok(messages)
    }
}

/// `include_parser!(r#type)` looks for `r#type.rs`, since a macro cannot take the `r#` off.
fn write_raw_name(job: &Job, out_dir: &Path) -> Result<(), Error> {
    let name = job.name.to_string_lossy();
    if rust::identifier(&name) != format!("r#{name}") {
        return Ok(());
    }
    let path = out_dir.join(format!("r#{name}.rs"));
    write_if_changed(&path, &format!("include!(\"{name}.rs\");\n"))
        .map_err(Error::of("write", &path))
}

/// With one colon, since Cargo refuses two from a package whose `rust-version` is before 1.77.
///
/// A path that cannot stand on one line of text is watched through the nearest folder that can.
fn watch(path: &Path) {
    let spellable = path
        .ancestors()
        .filter_map(Path::to_str)
        .find(|text| !text.contains(['\n', '\r']) && text.trim() == *text);
    println!("cargo:rerun-if-changed={}", spellable.filter(|text| !text.is_empty()).unwrap_or("."));
}

impl Error {
    fn plain(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}\n"))
    }

    fn denied(warnings: &str) -> Self {
        Self(format!("{warnings}error: there are warnings, and they are denied\n"))
    }

    fn of(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::plain(format!("cannot {verb} {}: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

/// A `main` that returns the error shows this, so it is the diagnostics too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
