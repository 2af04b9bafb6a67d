//! The edge of the program: files, standard streams and the exit status.

use crate::commands::is_scanner;
use crate::{language, notation};
use anoa_base::limits::Limit;
use anoa_base::limits::Limits;
use anoa_base::source::{FileId, Severity};
use anoa_codegen::emit::HEADER;
use anoa_codegen::output::{destination, read_spec, write_if_changed};
use anoa_codegen::pipeline::Run;
use anoa_link::LoadedScanner;
use clap::ColorChoice;
use codespan_reporting::diagnostic::Diagnostic;
use codespan_reporting::term::termcolor::{self, BufferedStandardStream};
use codespan_reporting::term::{self, Config};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Where the system has it, this leads to the file that a shell has put there.
const STDOUT: &str = "/dev/stdout";

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// The run's diagnostics say why.
    Diagnosed,
    /// An input is at fault, at no particular place in a spec.
    Fault(String),
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// For the `None` that a phase gives after errors.
pub trait OrDiagnosed<T> {
    fn or_diagnosed(self) -> Outcome<T>;
}

impl<T> OrDiagnosed<T> for Option<T> {
    fn or_diagnosed(self) -> Outcome<T> {
        self.ok_or(Failure::Diagnosed)
    }
}

pub struct Session {
    pub run: Run,
    /// Standard output.
    pub out: BufWriter<io::Stdout>,
    color: ColorChoice,
    denies_warnings: bool,
    inputs: Vec<PathBuf>,
    /// The specs that have been peeked at. Standard input cannot be read twice.
    specs: Vec<(PathBuf, FileId)>,
}

impl Session {
    pub fn new(limits: Limits, color: ColorChoice, denies_warnings: bool) -> Self {
        let (run, out) = (Run::new(limits), BufWriter::new(io::stdout()));
        Self { run, out, color, denies_warnings, inputs: Vec::new(), specs: Vec::new() }
    }

    /// Reads a spec, or standard input for `-`.
    pub fn open(&mut self, path: &Path) -> Outcome<FileId> {
        if let Some((_, file)) = self.specs.extract_if(.., |(own, _)| own == path).next() {
            return Ok(file);
        }
        // One byte more than the limit is enough to be refused.
        let bytes = self.read(path, self.run.limits.get(Limit::SpecSize) as u64 + 1)?;
        self.run.add_file(&display_name(path), &bytes).or_diagnosed()
    }

    /// As [`Self::open`], which will then give this same file.
    pub fn peek(&mut self, path: &Path) -> Outcome<FileId> {
        let file = self.open(path)?;
        self.specs.push((path.to_owned(), file));
        Ok(file)
    }

    /// Reads a grammar in any notation.
    pub fn load_grammar(&mut self, path: &Path) -> Outcome<notation::Loaded> {
        require_kind(path, false)?;
        let file = self.open(path)?;
        notation::load(&mut self.run, file).or_diagnosed()
    }

    /// Reads a scanner in any language.
    pub fn load_scanner(&mut self, path: &Path) -> Outcome<LoadedScanner> {
        require_kind(path, true)?;
        let file = self.open(path)?;
        language::load_scanner(&mut self.run, file).or_diagnosed()
    }

    /// At most `most` bytes of a file, or of standard input for `-`.
    pub fn read(&mut self, path: &Path, most: u64) -> Outcome<Vec<u8>> {
        if is_standard(path) && self.inputs.iter().any(|input| is_standard(input)) {
            return Err(Failure::Usage("only one input can be `-`".into()));
        }
        self.inputs.push(path.to_owned());
        let mut bytes = Vec::new();
        let outcome = match is_standard(path) {
            true => io::stdin().take(most).read_to_end(&mut bytes),
            false => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        };
        outcome.map_err(|error| {
            Failure::Fault(format!("cannot read {}: {error}", display_name(path)))
        })?;
        Ok(bytes)
    }

    /// Fails if there are errors, or warnings that are denied.
    pub fn require_clean(&self) -> Outcome {
        let diagnostics = &self.run.diagnostics;
        match diagnostics.count(Severity::Warning) {
            _ if diagnostics.has_errors() => Err(Failure::Diagnosed),
            1.. if self.denies_warnings => {
                Err(Failure::Fault("there are warnings, and `--deny-warnings` is given".into()))
            }
            _ => Ok(()),
        }
    }

    /// Fails if writing `path` would destroy a file that has been read.
    pub fn require_no_input(&self, path: &Path) -> Outcome {
        let Some(target) = existing_destination(path) else { return Ok(()) };
        let given = self
            .inputs
            .iter()
            .map(|it| if is_standard(it) { "/dev/stdin".as_ref() } else { it.as_path() });
        let included = self.run.sources.ids().map(|file| Path::new(self.run.sources.name(file)));
        match given
            .chain(included)
            .any(|input| fs::canonicalize(input).is_ok_and(|it| it == target))
        {
            true => Err(Failure::Usage(format!(
                "{} is an input; it will not be overwritten",
                path.display()
            ))),
            false => Ok(()),
        }
    }

    /// Fails if `path` is no place for a module or a report: an input, a spec, or the name of one.
    pub fn require_no_spec(&self, path: &Path) -> Outcome {
        let path = if is_standard(path) { STDOUT.as_ref() } else { path };
        self.require_no_input(path)?;
        let existing = existing_destination(path);
        let names = [Some(path.to_owned()), destination(path).ok(), existing.clone()];
        let fault =
            if existing.is_some_and(|it| self.holds_spec(&it) || self.is_included_nearby(&it)) {
                "is a spec; it will not be overwritten"
            } else if names.iter().flatten().any(|name| is_scanner(name).is_some()) {
                "has the ending of a spec, so only a spec can be written there"
            } else {
                return Ok(());
            };
        Err(Failure::Usage(format!("{} {fault}", path.display())))
    }

    /// Whatever its name. A module or a page may quote a spec, but starts as no spec does.
    fn holds_spec(&self, path: &Path) -> bool {
        let mut run = Run::new(self.run.limits.clone());
        let bytes = read_spec(path, run.limits.get(Limit::SpecSize)).unwrap_or_default();
        let text = run.add_file("", &bytes).map_or("", |file| run.sources.text(file));
        let starts_section = |line: &str| line.starts_with("%%") || line.starts_with("%token");
        !text.starts_with(HEADER) && !text.starts_with("<!") && text.lines().any(starts_section)
    }

    /// A scanner's definitions alone look like no spec. But one beside them, or beside an input, may name them.
    fn is_included_nearby(&self, path: &Path) -> bool {
        let inputs = self.inputs.iter().flat_map(fs::canonicalize).chain([path.to_owned()]);
        let folders = inputs.filter_map(|file| fs::read_dir(file.parent()?).ok());
        let name = format!("{}\"", path.file_name().unwrap_or_default().display());
        let mut specs =
            folders.flatten().flatten().map(|it| it.path()).filter(|it| is_scanner(it).is_some());
        // Most outputs are Rust, and need no search.
        path.extension().is_none_or(|ending| ending != "rs")
            && specs.any(|spec| {
                let bytes =
                    read_spec(&spec, self.run.limits.get(Limit::SpecSize)).unwrap_or_default();
                String::from_utf8_lossy(&bytes)
                    .lines()
                    .any(|line| line.contains("%include") && line.contains(&name))
            })
    }

    /// Writes a result whole or not at all, to standard output for `-`.
    pub fn write(&mut self, path: &Path, content: &str) -> Outcome {
        self.require_clean()?;
        self.require_no_spec(path)?;
        if is_standard(path) {
            Ok(self.out.write_all(content.as_bytes())?)
        } else {
            write_file(path, content)
        }
    }

    pub fn print_spec(&mut self, text: &str) -> Outcome {
        self.require_clean()?;
        self.require_no_input(STDOUT.as_ref())?;
        Ok(self.out.write_all(text.as_bytes())?)
    }

    /// Writes all of these specs or none. It replaces no file: one may hold days of work.
    pub fn write_specs(&mut self, specs: &[(&Path, &str)]) -> Outcome {
        self.require_clean()?;
        let mut new = Vec::new();
        for &(path, text) in specs {
            self.require_no_input(path)?;
            match destination(path).ok().filter(|it| it.exists()) {
                None => new.push((path, text)),
                Some(present)
                    if read_spec(&present, text.len() + 1)
                        .is_ok_and(|it| it == text.as_bytes()) => {}
                Some(_) => {
                    let message =
                        format!("{} exists and differs; remove it to import again", path.display());
                    return Err(Failure::Fault(message));
                }
            }
        }
        for (count, (path, text)) in new.iter().enumerate() {
            write_file(path, text).inspect_err(|_| {
                new[..count]
                    .iter()
                    .for_each(|(path, _)| _ = destination(path).map(fs::remove_file));
            })?;
        }
        Ok(())
    }

    pub fn print_json(&mut self, value: &serde_json::Value) -> Outcome {
        Ok(writeln!(self.out, "{value:#}")?)
    }

    /// Prints the diagnostics, and why the command failed if it did.
    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        let flushed = self.out.flush().map_err(Failure::Output);
        let (message, status) = match outcome.and(self.require_clean()).and(flushed) {
            Ok(()) => (None, 0),
            // Whoever closed the pipe has seen enough.
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                (None, self.require_clean().is_err().into())
            }
            Err(Failure::Output(error)) => (Some(format!("cannot write the result: {error}")), 1),
            Err(Failure::Diagnosed) => (None, 1),
            Err(Failure::Fault(message)) => (Some(message), 1),
            Err(Failure::Usage(message)) => (Some(message), 2),
        };
        let mut stderr = BufferedStandardStream::stderr(match self.color {
            ColorChoice::Always => termcolor::ColorChoice::Always,
            ColorChoice::Auto if io::stderr().is_terminal() => termcolor::ColorChoice::Auto,
            _ => termcolor::ColorChoice::Never,
        });
        let Run { sources, diagnostics, .. } = &self.run;
        let placed = diagnostics
            .sorted()
            .into_iter()
            .map(|own| (own.to_codespan(sources), own.layout(sources)));
        let last = message.map(|text| (Diagnostic::error().with_message(text), Config::default()));
        // If standard error is closed there is nobody left to tell.
        for (diagnostic, layout) in placed.chain(last) {
            let _ = term::emit_to_write_style(&mut stderr, &layout, sources, &diagnostic);
        }
        let _ = stderr.flush();
        ExitCode::from(status)
    }
}

fn write_file(path: &Path, content: &str) -> Outcome {
    write_if_changed(path, content)
        .map_err(|error| Failure::Fault(format!("cannot write {}: {error}", path.display())))
}

/// The file that writing to `path` would change, also by way of a descriptor. A terminal is both input
/// and output, and loses nothing by it.
fn existing_destination(path: &Path) -> Option<PathBuf> {
    destination(path).and_then(fs::canonicalize).ok().filter(|it| it.is_file())
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// Refuses a spec whose ending says that it is of the other kind.
fn require_kind(path: &Path, wants_scanner: bool) -> Outcome {
    let [wanted, found] =
        [wants_scanner, !wants_scanner].map(|it| if it { "scanner" } else { "grammar" });
    match crate::commands::is_scanner(path) == Some(!wants_scanner) {
        true => Err(Failure::Usage(format!(
            "expected a {wanted}, but {} is a {found}",
            display_name(path)
        ))),
        false => Ok(()),
    }
}
