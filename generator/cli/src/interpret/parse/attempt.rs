//! Chooses a parser, runs it, and puts a rejection into words.

use super::compiled::display_name;
use super::cyk::{self, Chart};
use super::lossless::diagnostic;
use super::printer::Parsed;
use super::trace::Trace;
use super::{Derivation, Rejection, Sentence, ll1};
use crate::analysis::ll1::Ll1Table;
use crate::interpret::input::Input;
use crate::interpret::subject::Subject;
use crate::notation::Notation;
use anoa_base::source::{Diagnostic, Severity, Sources, Span};
use anoa_codegen::pipeline::Run;
use anoa_grammar::TerminalId;
use anoa_grammar::sets::Sets;
use anoa_parser::lr::Table;
use anoa_runtime::Error;
use anoa_runtime::internal::Problem;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Algorithm {
    /// Shift and reduce, as the generated parser does
    Lr,
    /// Expand and match; the grammar has to be LL(1)
    Ll1,
    /// Any grammar; shows its table, and two trees for an ambiguous sentence
    Cyk,
}

pub struct Request<'a> {
    pub subject: &'a Subject,
    pub sentence: Sentence<'a>,
    pub input: &'a Input,
    pub algorithm: Option<Algorithm>,
    pub wants_trace: bool,
}

pub struct Attempt<'a> {
    /// Two derivations show that the sentence is ambiguous.
    pub outcome: Result<Vec<Derivation>, Rejection>,
    /// Those that the runtime has put into words.
    pub errors: Vec<Error>,
    pub trace: Option<Trace>,
    pub chart: Option<Chart<'a>>,
}

impl<'a> Request<'a> {
    /// `by_lr` is what the generated parser has made of the input, unless another algorithm is asked for.
    pub fn attempt(&self, by_lr: Option<(Parsed, &Table)>, run: &mut Run) -> Option<Attempt<'a>> {
        let Subject { grammar, settings, notation, .. } = self.subject;
        let (mut trace, mut errors) = (self.wants_trace.then(Trace::default), Vec::new());
        let outcome = match by_lr {
            None if self.algorithm == Some(Algorithm::Cyk) => {
                return run.diagnostics.ok(self.cyk(&run.sources));
            }
            None => {
                let sets = Sets::new(grammar);
                let table = Ll1Table::new(grammar, &sets);
                run.diagnostics.ok(self.require_ll1(&table))?;
                ll1::parse(grammar, &sets, &table, self.sentence, trace.as_mut())
                    .map(|only| vec![only])
            }
            Some((Parsed { outcome, errors, .. }, _)) if settings.glr.is_some() => {
                self.note_glr(settings.glr?, run);
                return Some(Attempt { outcome, errors, trace: None, chart: None });
            }
            Some((parsed, table)) => {
                let outcome;
                Parsed { outcome, errors, trace, .. } = parsed;
                // On a blackboard the language is the grammar's, whatever an LR parser makes of it.
                let may_fall_back = self.algorithm.is_none()
                    && *notation != Notation::Yacc
                    && self.sentence.words.len() <= cyk::MOST_TOKENS
                    && self.sentence.words.iter().all(|word| word.terminal.is_some());
                match self.conflict_note(table) {
                    Some(note) if outcome.is_err() && may_fall_back => {
                        run.diagnostics.push(note.note("the LR parser fails, so CYK decides"));
                        let attempt = run.diagnostics.ok(self.cyk(&run.sources))?;
                        return Some(Attempt { trace, chart: None, ..attempt });
                    }
                    Some(note) if outcome.is_err() || !settings.expect.is_stated() => {
                        run.diagnostics.push(note.help(
                            "`anoa check` explains them; `--algorithm cyk` finds any tree there is",
                        ));
                    }
                    _ => {}
                }
                outcome
            }
        };
        if let (Err(Rejection::Endless(_)), Some(trace)) = (&outcome, &mut trace) {
            /// Enough to see the loop.
            const STEPS_SHOWN: usize = 20;
            let last_word =
                trace.steps.last().map_or(0, |step| step.at).min(self.sentence.words.len());
            trace
                .steps
                .truncate(trace.steps.partition_point(|step| step.at < last_word) + STEPS_SHOWN);
        }
        Some(Attempt { outcome, errors, trace, chart: None })
    }

    fn note_glr(&self, glr: Span, run: &mut Run) {
        let mut actions = self.subject.grammar.actions.values();
        if let Some(action) = actions.find(|action| action.is_predicate) {
            run.diagnostics.push(Diagnostic::new(
                Severity::Note,
                action.code.span,
                "predicates are taken to hold",
            ));
        }
        if self.wants_trace {
            let note = Diagnostic::new(Severity::Note, glr, "a GLR parse has no table of steps");
            run.diagnostics.push(note.help("`%debug` compiles a trace in"));
        }
    }

    fn cyk(&self, sources: &Sources) -> Result<Attempt<'a>, Diagnostic> {
        let refusal = |at, message| {
            Diagnostic::error(self.place(at, sources), message)
                .help("`--algorithm lr` has no such limit")
        };
        if self.sentence.words.len() > cyk::MOST_TOKENS {
            let message = format!("CYK takes at most {} tokens", cyk::MOST_TOKENS);
            return Err(refusal(cyk::MOST_TOKENS, message));
        }
        let chart = Chart::new(&self.subject.grammar, self.sentence).ok_or_else(|| {
            refusal(0, format!("the CYK table has more than {} entries", cyk::MOST_ENTRIES))
        })?;
        Ok(Attempt {
            outcome: chart.derivations(),
            errors: Vec::new(),
            trace: None,
            chart: Some(chart),
        })
    }

    fn require_ll1(&self, table: &Ll1Table) -> Result<(), Diagnostic> {
        let grammar = &self.subject.grammar;
        let Some((lhs, token, rules)) = table.crowded_cells().next() else { return Ok(()) };
        let (lhs, token) = (grammar.name(lhs), grammar.name(token));
        Err(Diagnostic::error(grammar.rules[rules[0]].span, "the grammar is not LL(1)")
            .label(format!("`{token}` predicts this rule of `{lhs}`"))
            .also(grammar.rules[rules[1]].span, "and this one")
            .help("`anoa analyze` explains every clash; `anoa transform` removes left recursion and common prefixes"))
    }

    fn conflict_note(&self, table: &Table) -> Option<Diagnostic> {
        let place = self.subject.grammar.rules[table.conflicts.first()?.rules[0]].span;
        let (shifts, reductions) =
            (table.shift_reduce_conflicts(), table.reduce_reduce_conflicts());
        let message = format!(
            "the LR table has {shifts} shift/reduce and {reductions} reduce/reduce conflicts"
        );
        Some(
            Diagnostic::new(Severity::Note, place, message)
                .label("the shift wins, or else the earlier rule"),
        )
    }

    /// Why the sentence was rejected, if it was.
    pub fn error(&self, attempt: &Attempt, sources: &Sources) -> Option<Diagnostic> {
        let grammar = &self.subject.grammar;
        if let Some(error) = attempt.errors.first() {
            return Some(diagnostic(error, self.input, sources));
        }
        let (at, expected) = match attempt.outcome.as_ref().err()? {
            Rejection::Unexpected(at, expected) => (*at, expected),
            Rejection::Endless(rule) => {
                let most = self.sentence.most_steps();
                let error =
                    Diagnostic::error(grammar.rules[*rule].span, "the parse does not seem to end");
                return Some(
                    error.label(format!("after {most} steps, this rule is still being applied")),
                );
            }
        };
        let name = |token| &*display_name(grammar, token, self.subject.notation).leak();
        let found = self.sentence.terminal(at).map_or("input", name);
        let mut error = Error::new(Problem::Unexpected(found.into()), Default::default(), None);
        // The end of input reads best at the end.
        let (end, tokens): (Vec<_>, Vec<_>) = expected.iter().partition(|&t| t == TerminalId::END);
        error.0.expected = tokens.into_iter().chain(end).map(name).collect();
        Some(Diagnostic::error(self.place(at, sources), error.message()))
    }

    /// The end of input is placed just after the last word.
    fn place(&self, at: usize, sources: &Sources) -> Span {
        let words = self.sentence.words;
        let end = words.last().map_or(0, |last| last.range.end);
        self.input.span(words.get(at).map_or(end..end, |word| word.range.clone()), sources)
    }
}
