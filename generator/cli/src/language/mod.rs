//! Tells Rust specs from those of C, C++, Java and D projects, which every command but `generate`
//! reads as they are. The library reads a spec in whichever language it is told.

pub mod evidence;

pub use evidence::Verdict;

use anoa_base::code::Language;
use anoa_base::source::{Diagnostic, Diagnostics, FileId, Severity, Span};
use anoa_codegen::pipeline::Run;
use anoa_link::{LoadedGrammar, LoadedScanner};
use std::mem;

const TAKEN_FOR_C: &str = "the actions are taken to be C, and are not checked";

pub fn load_grammar(run: &mut Run, file: FileId) -> Option<LoadedGrammar> {
    let verdict = evidence::of_grammar(run, file);
    let (loaded, as_rust) = load(run, verdict, |run, language| run.load_grammar(file, language));
    let loaded = loaded?;
    let spec = &loaded.spec;
    explain(run, verdict, spec.language, spec.separator, as_rust, &loaded.unsupported);
    Some(loaded)
}

pub fn load_scanner(run: &mut Run, file: FileId) -> Option<LoadedScanner> {
    let verdict = evidence::of_scanner(run, file);
    let (loaded, as_rust) = load(run, verdict, |run, language| run.load_scanner(file, language));
    let loaded = loaded?;
    let spec = &loaded.spec;
    // A pattern that only makes sense as bytes says nothing against the actions.
    let patterns = spec.rules.iter().map(|rule| rule.pattern);
    let mut patterns = patterns.chain(spec.definitions.iter().map(|definition| definition.pattern));
    let as_rust =
        as_rust.filter(|fault| !patterns.any(|it| it.range().contains(&fault.span().start)));
    explain(run, verdict, spec.language, spec.separator, as_rust, &spec.unsupported);
    Some(loaded)
}

/// Where the verdict leaves it open, a spec is Rust unless it has fewer errors as C. Then this also
/// gives the first error that it has only as Rust.
fn load<T>(
    run: &mut Run,
    verdict: Verdict,
    load_as: impl Fn(&mut Run, Language) -> Option<T>,
) -> (Option<T>, Option<Diagnostic>) {
    match verdict {
        Verdict::Rust => return (load_as(run, Language::Rust), None),
        Verdict::LikelyC | Verdict::C(_) => return (load_as(run, Language::C), None),
        Verdict::Unclear => {}
    }
    let mut attempt = |language| {
        let earlier = mem::take(&mut run.diagnostics);
        let loaded = load_as(run, language);
        (loaded, mem::replace(&mut run.diagnostics, earlier))
    };
    let errors = |(_, messages): &(_, Diagnostics)| messages.count(Severity::Error);
    let (mut chosen, mut as_rust) = (attempt(Language::Rust), None);
    if errors(&chosen) > 0
        && let as_c = attempt(Language::C)
        && errors(&as_c) < errors(&chosen)
    {
        let is_only_rusts =
            |it: &&Diagnostic| it.severity == Severity::Error && !as_c.1.sorted().contains(it);
        as_rust = chosen.1.sorted().into_iter().find(is_only_rusts).cloned();
        chosen = as_c;
    }
    run.diagnostics.append(chosen.1);
    (chosen.0, as_rust)
}

/// Says why actions go unchecked, or else what `generate` would refuse.
fn explain(
    run: &mut Run,
    verdict: Verdict,
    language: Language,
    separator: Span,
    as_rust: Option<Diagnostic>,
    unsupported: &[Diagnostic],
) {
    if let Some(fault) = as_rust {
        let note = Diagnostic::new(Severity::Note, fault.span(), TAKEN_FOR_C);
        run.diagnostics.push(note.label(format!("as Rust: {}", fault.message)));
    } else if verdict == Verdict::LikelyC {
        run.diagnostics.push(Diagnostic::new(Severity::Note, separator, TAKEN_FOR_C));
    }
    for error in unsupported.iter().filter(|_| language == Language::Rust) {
        run.diagnostics.push(error.clone().as_warning().note("`anoa generate` refuses this"));
    }
}

/// The one message that a spec of a C project deserves from `generate`.
pub fn not_rust(verdict: Verdict) -> Option<Diagnostic> {
    let Verdict::C(span) = verdict else { return None };
    Some(Diagnostic::error(span, "the code in this spec is not Rust").help(
        "`anoa import` turns a C project's specs into Rust ones; `anoa check` reads them as they are",
    ))
}
