//! The phases in their order. But for those that an `%include` names, nothing here or below touches
//! a file.
//!
//! ```text
//! .l -> spec -> patterns -> NFA -> DFA -> minimal DFA ---+
//!                                                        +-> link -> emit -> one Rust module
//! .y -> spec -> grammar -> LR(0) -> lookaheads -> table -+
//! ```

use crate::emit::{self, Method};
use crate::lr::LazyTable;
use crate::memo::Memo;
use crate::output::read_spec;
use anoa_base::code::{Code, Language};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{CollectVec, SortedSet};
use anoa_base::source::{Diagnostic, Diagnostics, FileId, Includes, Severity, Sources, Span};
use anoa_grammar::syntax::GrammarSpec;
use anoa_grammar::{self as grammar, Algorithm, Grammar, Lowered, Settings, useless, views};
use anoa_link::{self as link, GrammarCode, LoadedGrammar, LoadedScanner, ScannerCode, TokenNames};
use anoa_parser::ll;
use anoa_parser::lr::{self, Table};
use anoa_rust as rust;
use anoa_scanner::syntax::ScannerSpec;
use anoa_scanner::{self as scanner, automaton, direct};

/// One run over some specs: their text, and what has been said about it. A phase gives `None` when
/// errors leave nothing to go on with.
pub struct Run {
    pub limits: Limits,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// `None` if nothing is kept for a later run.
    pub memo: Option<Memo>,
}

/// The files of one module.
#[derive(Default)]
pub struct Specs {
    pub grammar: Option<FileId>,
    pub scanner: Option<FileId>,
    /// Other grammars that share the scanner. It may name their tokens too.
    pub siblings: Vec<FileId>,
}

/// Runs `work` on a stack that has room for the `nesting` limit, whatever stack the caller has.
pub fn on_large_stack<T: Send>(
    limits: &Limits,
    work: impl FnOnce() -> T + Send,
) -> std::io::Result<T> {
    /// What syn, unoptimised, takes for one bracket or sixteen operators, with a margin.
    const BYTES_PER_LEVEL: usize = 256 << 10;
    let size = (16 << 20) + limits.get(Limit::Nesting).min(1 << 12) * BYTES_PER_LEVEL;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Run {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            sources: Sources::default(),
            diagnostics: Diagnostics::default(),
            memo: None,
        }
    }

    /// `name` is what messages and generated comments call the file.
    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Option<FileId> {
        self.sources.add(name, bytes, &self.limits, &mut self.diagnostics)
    }

    /// A grammar as it is written, with the files that it includes.
    pub fn read_grammar(&mut self, file: FileId, language: Language) -> GrammarSpec {
        self.read_including(
            |sources, limits, faults| grammar::read(sources, file, language, limits, faults),
            |spec| &spec.includes,
        )
    }

    /// As [`Self::read_grammar`].
    pub fn read_scanner(&mut self, file: FileId, language: Language) -> ScannerSpec {
        self.read_including(
            |sources, limits, faults| scanner::read(sources, file, language, limits, faults),
            |spec| &spec.includes,
        )
    }

    /// Reads the spec anew for each level of its includes.
    fn read_including<T>(
        &mut self,
        read: impl Fn(&Sources, &Limits, &mut Diagnostics) -> T,
        includes: impl Fn(&T) -> &Includes,
    ) -> T {
        /// Links can give one file any number of names.
        const MOST_FILES: usize = 1000;
        loop {
            let mut messages = Diagnostics::default();
            let spec = read(&self.sources, &self.limits, &mut messages);
            let names =
                SortedSet::from_iter(includes(&spec).unopened.iter().map(|it| it.value.clone()));
            if names.is_empty() {
                self.diagnostics.append(messages);
                return spec;
            }
            for name in names.into_vec() {
                // One byte more than the limit is enough to be refused.
                let bytes = match self.sources.ids().count() < MOST_FILES {
                    true => {
                        read_spec(name.as_ref(), self.limits.get(Limit::SpecSize).saturating_add(1))
                    }
                    false => Err(std::io::Error::other(format!(
                        "a module has at most {MOST_FILES} files"
                    ))),
                };
                match bytes {
                    Ok(bytes) => _ = self.add_file(&name, &bytes),
                    Err(cause) => self.sources.unreadable.push((name, cause.to_string())),
                }
            }
        }
    }

    /// Runs `work`, and forgets what it says.
    pub fn unheard<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = std::mem::take(&mut self.diagnostics);
        let result = work(self);
        self.diagnostics = earlier;
        result
    }

    /// The module for a grammar, a scanner or both.
    pub fn generate(&mut self, specs: &Specs) -> Option<emit::Generated> {
        self.require_places(specs.grammar.or(specs.scanner)?)?;
        // Each spec gets as far as it can, so that one run reports the errors of both.
        let mut grammar = specs.grammar.map(|file| self.load_grammar(file, Language::Rust));
        let scanner = specs.scanner.map(|file| self.load_scanner(file, Language::Rust));
        let siblings = specs.siblings.iter().filter_map(|&file| self.sibling(file)).collect_vec();
        if let (Some(Some(grammar)), Some(Some(scanner))) = (&mut grammar, &scanner) {
            siblings.iter().for_each(|sibling| link::adopt_tokens(grammar, sibling, scanner));
            link::spell(&mut grammar.grammar, scanner);
        }
        let unsupported = grammar.iter().flatten().flat_map(|loaded| &loaded.unsupported);
        let unsupported =
            unsupported.chain(scanner.iter().flatten().flat_map(|it| &it.spec.unsupported));
        unsupported.for_each(|error| self.diagnostics.push(error.clone()));
        let parser = grammar.iter().flatten().find_map(|loaded| self.parser(loaded));
        if matches!(grammar, Some(None)) || matches!(scanner, Some(None)) {
            return None;
        }
        let (grammar, scanner) = (grammar.iter().flatten().next(), scanner.iter().flatten().next());
        let siblings = siblings.iter().map(TokenNames::new).collect_vec();
        let interface = link::link(grammar, scanner, &siblings, &mut self.diagnostics);
        if self.diagnostics.has_errors() {
            return None;
        }
        let scanner = scanner.map(|loaded| {
            let is_skipped = |action| {
                !loaded.spec.options.debug && loaded.code.is_unobservable(action, &loaded.scanner)
            };
            emit::ScannerPlan {
                loaded,
                direct: direct::plan(&loaded.scanner, &loaded.dfa, is_skipped, &self.limits),
            }
        });
        Some(emit::emit(&emit::Module::new(interface, parser, scanner), &self.sources))
    }

    fn require_places(&mut self, file: FileId) -> Option<()> {
        let error = || {
            let message = "anoa cannot read Rust when it is itself compiled with `--cfg fuzzing`";
            Diagnostic::error(Span::new(file, 0..0), message)
                .note("that flag makes proc-macro2 forget where tokens stand")
                .help("give Cargo a `--target`, as `cargo fuzz` does: RUSTFLAGS then do not reach build scripts")
        };
        self.diagnostics.ok(rust::knows_places().then_some(()).ok_or_else(error))
    }

    /// The errors of this grammar belong to its own module.
    pub fn sibling(&mut self, file: FileId) -> Option<Grammar> {
        self.unheard(|run| {
            let spec = run.read_grammar(file, Language::Rust);
            Some(grammar::lower(&spec, &run.sources, &run.limits, &mut run.diagnostics)?.grammar)
        })
    }

    fn parser<'a>(&mut self, loaded: &'a LoadedGrammar) -> Option<emit::ParserPlan<'a>> {
        let mut grammar = useless::remove(&loaded.grammar, &mut self.diagnostics)?;
        let settings = &loaded.spec.settings;
        if settings.has_views {
            views::add(&mut grammar, &mut self.diagnostics);
        }
        let (grammar, method) = match settings.algorithm {
            Algorithm::Ll1 => {
                let functions = ll::plan(&grammar, settings, &self.limits, &mut self.diagnostics)?;
                self.fold(loaded).unwrap_or((grammar, Method::Descent(functions)))
            }
            Algorithm::Lr => {
                let mut table = LazyTable::new(&grammar, settings, self);
                table.check(self)?;
                match self.fold(loaded) {
                    Some(folded) => folded,
                    None => table.into_method(self).map(|method| (grammar, method))?,
                }
            }
        };
        Some(emit::ParserPlan { loaded, grammar, method })
    }

    pub fn load_grammar(&mut self, file: FileId, language: Language) -> Option<LoadedGrammar> {
        let spec = self.without_errors(|run| run.read_grammar(file, language))?;
        self.note_inert(&spec.inert);
        let Lowered { grammar, unsupported, folds } =
            grammar::lower(&spec, &self.sources, &self.limits, &mut self.diagnostics)?;
        let mut code = GrammarCode::default();
        if language == Language::Rust {
            code = GrammarCode::check(&spec, &grammar, &self.limits, &mut self.diagnostics);
            let actions = grammar.actions.values().map(|action| &action.code);
            self.require_known_encoding(actions.chain(&spec.prologue).chain(&spec.epilogue));
        }
        Some(LoadedGrammar { spec, grammar, code, unsupported, can_fold: !folds.is_empty() })
    }

    /// The grammar without its useless rules. This warns of them, and of unused tokens.
    pub fn reduce(&mut self, grammar: &Grammar) -> Option<Grammar> {
        useless::report_tokens(grammar, &[], &mut self.diagnostics);
        useless::remove(grammar, &mut self.diagnostics)
    }

    /// The table of a reduced grammar. Says nothing of its conflicts.
    pub fn table(&mut self, grammar: &Grammar, settings: &Settings) -> Option<Table> {
        let automaton = self.diagnostics.ok(lr::build(grammar, settings.lr_type, &self.limits))?;
        let table = Table::new(grammar, automaton, settings);
        self.diagnostics.ok(lr::check_size(grammar, &table, &self.limits)).map(|()| table)
    }

    pub fn load_scanner(&mut self, file: FileId, language: Language) -> Option<LoadedScanner> {
        let spec = self.without_errors(|run| run.read_scanner(file, language))?;
        self.note_inert(&spec.inert);
        let mut code = ScannerCode::default();
        if language == Language::Rust {
            code = ScannerCode::check(&spec, &self.limits, &mut self.diagnostics);
            self.require_known_encoding(spec.code().chain(&spec.fields));
        }
        let scanner = scanner::lower(&spec, &self.sources, &self.limits, &mut self.diagnostics)?;
        let dfa = automaton::build(&scanner, &self.limits, &mut self.diagnostics)?;
        Some(LoadedScanner { spec, scanner, dfa, code })
    }

    pub(crate) fn without_errors<T>(&mut self, phase: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let before = self.diagnostics.count(Severity::Error);
        let result = phase(self);
        (self.diagnostics.count(Severity::Error) == before).then_some(result)
    }

    fn require_known_encoding<'a>(&mut self, pieces: impl Iterator<Item = &'a Code>) {
        pieces.for_each(|code| code.require_known_encoding(&self.sources, &mut self.diagnostics));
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
