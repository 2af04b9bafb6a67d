//! The phases in their order. Nothing here or below touches a file.
//!
//! ```text
//! .l -> spec -> patterns -> NFA -> DFA -> minimal DFA ---+
//!                                                        +-> link -> emit -> one Rust module
//! .y -> spec -> grammar -> LR(0) -> lookaheads -> table -+
//! ```

use crate::code::Language;
use crate::emit::{self, Method};
use crate::grammar::syntax::GrammarSpec;
use crate::grammar::{self, Algorithm, Grammar, Lowered, Settings, useless};
use crate::limits::{Limit, Limits};
use crate::link::{self, GrammarCode, ScannerCode};
use crate::lr::{self, Table};
use crate::scanner::automaton::{self, Dfa};
use crate::scanner::syntax::ScannerSpec;
use crate::scanner::{self, Scanner, direct};
use crate::source::{Diagnostic, Diagnostics, FileId, Severity, Sources, Span};
use crate::{conflicts, ll};

const TAKEN_FOR_C: &str = "the actions are taken to be C, and are not checked";

/// One run over some specs: their text, and what has been said about it. A phase gives `None` when
/// errors leave nothing to go on with.
pub struct Run {
    pub purpose: Purpose,
    pub limits: Limits,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The code in the specs has to be Rust.
    Generate,
    /// It may also be C, C++, Java or D.
    Analyze,
}

pub struct LoadedGrammar {
    pub spec: GrammarSpec,
    /// With its useless rules.
    pub grammar: Grammar,
    /// Whether the actions were read as Rust, so that their references and types are known.
    pub is_rust: bool,
    pub code: GrammarCode,
}

pub struct LoadedScanner {
    pub spec: ScannerSpec,
    pub scanner: Scanner,
    pub dfa: Dfa,
    pub is_rust: bool,
    pub code: ScannerCode,
}

/// Runs `work` on a stack that has room for the `nesting` limit, whatever stack the caller has.
pub fn with_room<T: Send>(limits: &Limits, work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    /// What syn, unoptimised, takes for one bracket or sixteen operators, with a margin.
    const BYTES_PER_LEVEL: usize = 256 << 10;
    let size = (16 << 20) + limits.get(Limit::Nesting).min(1 << 12) * BYTES_PER_LEVEL;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Run {
    pub fn new(purpose: Purpose, limits: Limits) -> Self {
        Self { purpose, limits, sources: Sources::default(), diagnostics: Diagnostics::default() }
    }

    /// `name` is what messages and generated comments call the file.
    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Option<FileId> {
        self.sources.add(name, bytes, &self.limits, &mut self.diagnostics)
    }

    /// The module for a grammar, a scanner or both.
    pub fn generate(&mut self, grammar: Option<FileId>, scanner: Option<FileId>) -> Option<String> {
        // Each spec gets as far as it can, so that one run reports the errors of both.
        let grammar = grammar.map(|file| self.load_grammar(file));
        let scanner = scanner.map(|file| self.load_scanner(file));
        let parser = grammar.iter().flatten().find_map(|loaded| self.parser(loaded));
        if matches!(grammar, Some(None)) || matches!(scanner, Some(None)) {
            return None;
        }
        let (grammar, scanner) = (grammar.iter().flatten().next(), scanner.iter().flatten().next());
        let interface = link::link(grammar, scanner, &mut self.diagnostics);
        if self.diagnostics.has_errors() {
            return None;
        }
        let scanner = scanner.map(|loaded| {
            let is_skipped = |action| loaded.code.is_unobservable(action, &loaded.scanner);
            emit::Scanner {
                loaded,
                direct: direct::plan(&loaded.scanner, &loaded.dfa, is_skipped, &self.limits),
            }
        });
        Some(emit::emit(&emit::Module { interface, parser, scanner }, &self.sources))
    }

    fn parser<'a>(&mut self, loaded: &'a LoadedGrammar) -> Option<emit::Parser<'a>> {
        let (grammar, settings) = (self.reduce(&loaded.grammar)?, &loaded.spec.settings);
        let method = match settings.algorithm {
            Algorithm::Ll1 => {
                Method::Descent(ll::plan(&grammar, settings, &self.limits, &mut self.diagnostics)?)
            }
            Algorithm::Lr => {
                let table = self.table(&grammar, settings)?;
                self.faultless(|run| run.review_table(&grammar, &table, settings))?;
                Method::Tables(lr::compact::compact(&grammar, &table))
            }
        };
        Some(emit::Parser { loaded, grammar, method })
    }

    pub fn load_grammar(&mut self, file: FileId) -> Option<LoadedGrammar> {
        let spec = self.faultless(|run| {
            grammar::read(&run.sources, file, &run.limits, &mut run.diagnostics)
        })?;
        let is_rust = self.is_rust(spec.language, spec.separator)?;
        self.note_inert(&spec.inert);
        let Lowered { grammar, mut code_faults, unsupported } =
            grammar::lower(&spec, is_rust, &self.sources, &self.limits, &mut self.diagnostics)?;
        let code =
            is_rust.then(|| GrammarCode::check(&spec, &grammar, &self.limits, &mut code_faults));
        let actions = grammar.actions.values().map(|action| &action.code);
        for code in actions.chain(&spec.prologue).chain(&spec.epilogue).filter(|_| is_rust) {
            code.require_known_encoding(&self.sources, &mut code_faults);
        }
        let is_rust = is_rust && self.judge_code(spec.language, code_faults, unsupported);
        Some(LoadedGrammar { spec, grammar, is_rust, code: code.unwrap_or_default() })
    }

    /// The grammar without its useless rules, of which this warns.
    pub fn reduce(&mut self, grammar: &Grammar) -> Option<Grammar> {
        useless::remove(grammar, &mut self.diagnostics)
    }

    /// The table of a reduced grammar. Says nothing of its conflicts.
    pub fn table(&mut self, grammar: &Grammar, settings: &Settings) -> Option<Table> {
        let automaton = self.diagnostics.ok(lr::build(grammar, settings.lr_type, &self.limits))?;
        Some(Table::new(grammar, automaton, settings))
    }

    /// Reports conflicts, and reductions that would never end.
    pub fn review_table(&mut self, grammar: &Grammar, table: &Table, settings: &Settings) {
        conflicts::report(grammar, table, settings, &self.limits, &mut self.diagnostics);
        if let Err(mut endless) = lr::loops::check(grammar, table) {
            if self.purpose == Purpose::Analyze {
                endless.severity = Severity::Warning;
            }
            self.diagnostics.push(endless);
        }
    }

    pub fn load_scanner(&mut self, file: FileId) -> Option<LoadedScanner> {
        let spec = self.faultless(|run| {
            scanner::read(&run.sources, file, &run.limits, &mut run.diagnostics)
        })?;
        let is_rust = self.is_rust(spec.language, spec.separator)?;
        self.note_inert(&spec.inert);
        let mut faults = Diagnostics::default();
        let code = is_rust.then(|| ScannerCode::check(&spec, &self.limits, &mut faults));
        for code in spec.code().chain(&spec.fields).filter(|_| is_rust) {
            code.require_known_encoding(&self.sources, &mut faults);
        }
        let mut is_rust =
            is_rust && self.judge_code(spec.language, faults, spec.unsupported.clone());
        let lower = |is_for_c| {
            let mut messages = Diagnostics::default();
            (scanner::lower(&spec, is_for_c, &self.sources, &self.limits, &mut messages), messages)
        };
        let (mut scanner, mut messages) = lower(!is_rust);
        // Where the actions say nothing, patterns that only make sense as bytes do.
        let may_be_c = self.purpose == Purpose::Analyze && spec.language == Language::Unclear;
        if is_rust
            && may_be_c
            && scanner.is_none()
            && let as_bytes @ (Some(_), _) = lower(true)
        {
            (is_rust, (scanner, messages)) = (false, as_bytes);
        }
        self.diagnostics.append(messages);
        let scanner = scanner?;
        let dfa = automaton::build(&scanner, &self.limits, &mut self.diagnostics)?;
        Some(LoadedScanner { spec, scanner, dfa, is_rust, code: code.unwrap_or_default() })
    }

    fn faultless<T>(&mut self, phase: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let before = self.diagnostics.count(Severity::Error);
        let result = phase(self);
        (self.diagnostics.count(Severity::Error) == before).then_some(result)
    }

    /// Whether to read a spec's code as Rust.
    fn is_rust(&mut self, language: Language, place: Span) -> Option<bool> {
        match (self.purpose, language) {
            (Purpose::Analyze, Language::LikelyForeign) => {
                self.diagnostics.push(Diagnostic::new(Severity::Note, place, TAKEN_FOR_C));
                Some(false)
            }
            (Purpose::Analyze, _) => Some(!language.is_foreign()),
            (Purpose::Generate, Language::Foreign(span)) => {
                let error = Diagnostic::error(span, "the code in this spec is not Rust")
                    .help("`anoa import` turns a C project's specs into Rust ones; `anoa check` reads them as they are");
                self.diagnostics.push(error);
                None
            }
            (Purpose::Generate, _) => Some(true),
        }
    }

    /// Passes on what is wrong with code that was read as Rust, and says whether it is Rust after all.
    fn judge_code(
        &mut self,
        language: Language,
        faults: Diagnostics,
        unsupported: Vec<Diagnostic>,
    ) -> bool {
        let is_analysis = self.purpose == Purpose::Analyze;
        let first_fault =
            faults.sorted().into_iter().find(|fault| fault.severity == Severity::Error);
        if let Some(fault) = first_fault.filter(|_| is_analysis && language == Language::Unclear) {
            let note = Diagnostic::new(Severity::Note, fault.span(), TAKEN_FOR_C);
            self.diagnostics.push(note.label(format!("as Rust: {}", fault.message)));
            return false;
        }
        self.diagnostics.append(faults);
        for mut diagnostic in unsupported {
            if is_analysis {
                diagnostic.severity = Severity::Warning;
                diagnostic = diagnostic.note("`anoa generate` refuses this");
            }
            self.diagnostics.push(diagnostic);
        }
        true
    }

    fn note_inert(&mut self, spans: &[Span]) {
        /// A note with more places than this would fill the screen.
        const MOST: usize = 40;
        let Some((&first, others)) = spans.split_first() else { return };
        let note = Diagnostic::new(
            Severity::Note,
            first,
            "this only concerns C output, and has no effect here",
        );
        self.diagnostics
            .push(others.iter().take(MOST).fold(note, |note, &span| note.also(span, "")));
    }
}
