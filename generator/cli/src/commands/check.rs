//! `anoa check`.

use super::{Specs, TextOrJson, lr_type};
use crate::session::{Failure, OrDiagnosed, Outcome, Session, display_name};
use crate::{language, notation};
use anoa_base::code::Language;
use anoa_base::source::{Diagnostic, Diagnostics, Label, Sources, Span, counted};
use anoa_codegen::pipeline::Run;
use anoa_grammar::syntax::GrammarSpec;
use anoa_grammar::useless;
use anoa_grammar::{Algorithm, Grammar, LrType, Settings};
use anoa_link as link;
use anoa_link::{LoadedGrammar, LoadedScanner, TokenNames};
use anoa_parser::ll;
use serde_json::{Map, Value, json};
use std::io::Write;
use std::path::Path;

const EXAMPLES: &str = "\
Examples:
  anoa check calc.y calc.l
  anoa check calc.y --lr-type ielr --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    specs: Specs,
    /// The construction to use, instead of the grammar's own
    #[arg(long, value_name = "TYPE", value_parser = lr_type())]
    lr_type: Option<LrType>,
    /// How to print the counts
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

/// Each count with its JSON field, and what the text calls one of them.
type Counts = Vec<(&'static str, &'static str, usize)>;

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let (grammar_path, scanner_path) = arguments.specs.split(session)?;
    // One spec's errors do not keep the other from being checked.
    let grammar =
        grammar_path.map_or(Ok(None), |path| unless_diagnosed(load_grammar(session, path)))?;
    let scanner =
        scanner_path.map_or(Ok(None), |path| unless_diagnosed(session.load_scanner(path)))?;

    let grammar_counts = grammar.as_ref().and_then(|loaded| {
        let mut settings = loaded.spec.settings.clone();
        if let Some(lr_type) = arguments.lr_type {
            (settings.algorithm, settings.lr_type) = (Algorithm::Lr, lr_type);
        }
        check_grammar(&mut session.run, &loaded.grammar, &settings)
    });
    let scanner_counts = scanner.as_ref().map(|loaded| {
        let states = loaded.dfa.states.len() - 1;
        vec![
            ("scanner_rules", "rule", loaded.spec.rules.len()),
            ("scanner_states", "state", states),
        ]
    });
    check_together(grammar.as_ref(), scanner.as_ref(), &[], &mut session.run.diagnostics);
    let results =
        [grammar_path.zip(grammar_counts), scanner_path.zip(scanner_counts)].into_iter().flatten();
    if arguments.format == TextOrJson::Json {
        let counts = results.flat_map(|(_, counts)| counts);
        let mut object: Map<_, _> =
            counts.map(|(field, _, count)| (field.into(), count.into())).collect();
        let Run { diagnostics, sources, .. } = &session.run;
        let diagnostics =
            diagnostics.sorted().into_iter().map(|diagnostic| to_json(diagnostic, sources));
        object.insert("diagnostics".into(), diagnostics.collect());
        return session.print_json(&object.into());
    }
    for (path, counts) in results {
        let phrases: Vec<String> =
            counts.iter().map(|&(_, noun, count)| counted(count, noun)).collect();
        writeln!(session.out, "{}: {}", display_name(path), phrases.join(", "))?;
    }
    Ok(())
}

fn load_grammar(session: &mut Session, path: &Path) -> Outcome<LoadedGrammar> {
    if path.extension().is_some_and(|ending| ending == "bnf" || ending == "ebnf") {
        let notation::Loaded { spec, grammar, .. } = session.load_grammar(path)?;
        let spec = GrammarSpec { language: Language::C, ..spec };
        return Ok(LoadedGrammar {
            spec,
            grammar,
            code: Default::default(),
            unsupported: Vec::new(),
            can_fold: false,
        });
    }
    let file = session.open(path)?;
    language::load_grammar(&mut session.run, file).or_diagnosed()
}

fn unless_diagnosed<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Failure::Diagnosed) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// `siblings` are the tokens of the scanner's other grammars.
pub fn check_together(
    grammar: Option<&LoadedGrammar>,
    scanner: Option<&LoadedScanner>,
    siblings: &[TokenNames],
    diagnostics: &mut Diagnostics,
) {
    let rust_scanner = scanner.filter(|loaded| loaded.spec.language == Language::Rust);
    match grammar {
        Some(loaded) if loaded.spec.language == Language::Rust && rust_scanner.is_some() => {
            link::link(Some(loaded), rust_scanner, siblings, diagnostics);
        }
        Some(loaded) => useless::report_tokens(&loaded.grammar, &[], diagnostics),
        // Only a scanner with a type of its own shows that it has no grammar.
        None if rust_scanner.is_some_and(|loaded| loaded.spec.token_type.is_some()) => {
            link::link(None, rust_scanner, &[], diagnostics);
        }
        None => {}
    }
}

pub fn check_grammar(run: &mut Run, grammar: &Grammar, settings: &Settings) -> Option<Counts> {
    let mut grammar = useless::remove(grammar, &mut run.diagnostics)?;
    if settings.has_views {
        anoa_grammar::views::add(&mut grammar, &mut run.diagnostics);
    }
    let table = run.table(&grammar, settings)?;
    match settings.algorithm {
        Algorithm::Lr => super::review_table(run, &grammar, &table, settings),
        Algorithm::Ll1 => drop(ll::plan(&grammar, settings, &run.limits, &mut run.diagnostics)),
    }
    // Bison has one more state, in which it chooses among several start symbols.
    let states = table.automaton.states.len() + usize::from(grammar.starts.len() > 1);
    Some(vec![
        ("rules", "rule", grammar.rules.len()),
        ("states", "state", states),
        ("shift_reduce", "shift/reduce conflict", table.shift_reduce_conflicts()),
        ("reduce_reduce", "reduce/reduce conflict", table.reduce_reduce_conflicts()),
    ])
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let place = |span: Span, message: &str| {
        json!({
            "file": sources.name(span.file),
            "line": sources.line(span),
            "column": sources.column(span),
            "message": message,
        })
    };
    let mut object = place(diagnostic.span(), &diagnostic.message);
    object["severity"] = format!("{:?}", diagnostic.severity).to_lowercase().into();
    object["labels"] =
        diagnostic.labels.iter().map(|Label { span, message }| place(*span, message)).collect();
    object["notes"] = diagnostic.notes.clone().into();
    object
}
