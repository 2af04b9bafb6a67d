//! The three ways to write a grammar: a `.y` file, and `.bnf` and `.ebnf` as on a blackboard.
//!
//! A blackboard grammar goes through [`tokens`], [`read`] and [`lower`], and ends as the same syntax
//! tree and [`Grammar`] that a `.y` file gives.

mod lower;
mod read;
mod spell;
mod tokens;

use crate::language;
use anoa_base::code::Language;
use anoa_base::source::{Diagnostic, FileId, Severity};
use anoa_codegen::pipeline::Run;
use anoa_grammar::syntax::GrammarSpec;
use anoa_grammar::{Grammar, Settings, useless};
use anoa_link::{self as link, GrammarCode, LoadedGrammar, LoadedScanner};
use std::path::Path;
use tokens::{ARROWS, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Yacc,
    Bnf,
    Ebnf,
}

pub struct Loaded {
    pub notation: Notation,
    pub file: FileId,
    /// What the user wrote. In `.ebnf`, `{ … }` and `[ … ]` are a repetition of a group.
    pub spec: GrammarSpec,
    /// With its useless rules.
    pub grammar: Grammar,
    /// Whether the actions were read as Rust, so that their references and types are known.
    pub is_rust: bool,
    pub code: GrammarCode,
}

impl Loaded {
    pub fn settings(&self) -> &Settings {
        &self.spec.settings
    }

    /// The grammar without its useless rules. This warns of them, and of unused tokens as `check` does.
    pub fn reduce(&self, scanner: Option<&LoadedScanner>, run: &mut Run) -> Option<Grammar> {
        let scanner = scanner.filter(|it| self.is_rust && it.spec.language == Language::Rust);
        let given = scanner.map(|it| link::given_tokens(it, &self.grammar, &self.code));
        useless::report_tokens(&self.grammar, &given.unwrap_or_default(), &mut run.diagnostics);
        let mut grammar = useless::remove(&self.grammar, &mut run.diagnostics)?;
        scanner.into_iter().for_each(|it| link::spell(&mut grammar, it));
        Some(grammar)
    }
}

/// Reads a grammar in the notation that its name's ending or else its content shows.
pub fn load(run: &mut Run, file: FileId) -> Option<Loaded> {
    let notation =
        by_ending(Path::new(run.sources.name(file))).unwrap_or_else(|| by_content(run, file));
    if notation == Notation::Yacc {
        let LoadedGrammar { spec, grammar, code, .. } = language::load_grammar(run, file)?;
        let is_rust = spec.language == Language::Rust;
        return Some(Loaded { notation, file, spec, grammar, is_rust, code });
    }
    let Run { sources, limits, diagnostics, .. } = run;
    let spec = read::read(sources, file, notation, limits, diagnostics)?;
    let grammar = diagnostics.ok(lower::lower(&spec, limits))?;
    Some(Loaded { notation, file, spec, grammar, is_rust: false, code: GrammarCode::default() })
}

fn by_ending(path: &Path) -> Option<Notation> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "y" | "yy" | "yacc" | "ypp" | "yxx" | "y++" => Some(Notation::Yacc),
        "bnf" => Some(Notation::Bnf),
        "ebnf" => Some(Notation::Ebnf),
        _ => None,
    }
}

/// Brackets are terminals in one blackboard notation and signs in the other; quotes tell them apart.
fn by_content(run: &mut Run, file: FileId) -> Notation {
    let text = run.sources.text(file);
    let words = tokens::split(text, file, Notation::Bnf);
    let opens_with_rule = words.get(1).is_some_and(|second| second.kind == Kind::Arrow);
    let has_arrow = ARROWS.iter().any(|arrow| text.contains(arrow));
    if !opens_with_rule && (text.contains("%%") || !has_arrow) {
        return Notation::Yacc;
    }
    if tokens::split(text, file, Notation::Ebnf).iter().any(|token| token.kind == Kind::Quoted) {
        return Notation::Ebnf;
    }
    let bracket = words.iter().find(|word| matches!(word.text, "{" | "[")).map(|word| word.span);
    if let Some(span) = bracket {
        let note = Diagnostic::new(Severity::Note, span, "brackets are read as terminals here")
            .help("for EBNF, name the file .ebnf or put a terminal in quotes");
        run.diagnostics.push(note);
    }
    Notation::Bnf
}
