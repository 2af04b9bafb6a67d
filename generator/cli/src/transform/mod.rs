//! Rewrites a grammar into another form with the same language.
//!
//! Each form is a step on a [`Draft`]. The result is printed in the notation of the input, and
//! whatever it does not keep of the input's [`meaning`] is a warning at that place.

mod blackboard;
mod chomsky;
mod corners;
mod declarations;
mod draft;
mod epsilon;
mod factor;
mod flatten;
mod meaning;
mod names;
mod recursion;
#[cfg(test)]
mod tests;
mod units;
mod values;
mod yacc;

use crate::notation::{Loaded, Notation};
use anoa_codegen::pipeline::Run;
use draft::{Draft, Step};
use meaning::Meanings;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// No unreachable or unproductive symbols; every other form is reduced too
    Reduced,
    /// No ε-rule, but for a start symbol that stands on no right side
    EpsilonFree,
    /// No rule whose right side is one nonterminal
    UnitFree,
    /// Chomsky normal form
    Cnf,
    /// No two rules of a nonterminal start with the same symbol
    LeftFactored,
    /// Neither direct, indirect nor hidden left recursion
    NoLeftRecursion,
}

/// The text of the new grammar; `None` after errors.
pub fn transform(loaded: &Loaded, form: Form, run: &mut Run) -> Option<String> {
    if loaded.spec.includes.first().is_some() {
        let text = flatten::flatten(
            loaded.file,
            &loaded.spec.includes,
            loaded.spec.language,
            &run.sources,
        );
        let name = format!("{} with its includes", run.sources.name(loaded.file));
        let file = run.add_file(&name, text.as_bytes())?;
        let whole = run.unheard(|run| crate::notation::load(run, file))?;
        return transform(&whole, form, run);
    }
    let grammar = run.reduce(&loaded.grammar)?;
    let meanings = Meanings::new(&grammar, loaded.is_rust);
    let mut draft = Draft::new(&grammar, &meanings, &run.limits);
    run.diagnostics.ok(rewrite(&mut draft, form))?;
    names::assign(&mut draft, loaded);

    let source = run.sources.text(loaded.file);
    let had_no_useless_rules = grammar.rules.len() == loaded.grammar.rules.len();
    let is_untouched = draft.in_order().into_iter().all(|id| draft.is_untouched(id));
    let text = if had_no_useless_rules && is_untouched {
        format!("{}\n", source.trim_end_matches('\n'))
    } else if loaded.notation == Notation::Yacc {
        meaning::report_settings(&loaded.spec.settings, &mut run.diagnostics);
        yacc::write(&mut draft, loaded, source)
    } else {
        blackboard::write(&draft, loaded.notation)
    };
    meaning::report_losses(&draft, form, &mut run.diagnostics);
    Some(text)
}

fn rewrite(draft: &mut Draft, form: Form) -> Step {
    match form {
        Form::Reduced => Ok(()),
        Form::EpsilonFree => epsilon::remove(draft),
        Form::UnitFree => units::remove(draft, |_, _| true),
        Form::Cnf => chomsky::normalize(draft),
        Form::LeftFactored => factor::factor(draft),
        Form::NoLeftRecursion => recursion::remove(draft),
    }
}
