//! Makes the errors for the fixes of a whole input.

use super::Edit;
use super::record::{Passed, add_place, only_inserts, record};
use super::whole::{Fix, Input, Symptom};
use crate::error::{Location, Opener, Problem, quoted};
use crate::parse::END;
use crate::parse::table::Table;
use crate::{Error, Span};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

pub struct Messages<'a> {
    pub table: &'a dyn Table,
    pub input: &'a Input<'a>,
    pub is_detailed: bool,
    /// The scanner's errors, by their tokens. A fault that has none is unmatched text.
    pub faults: BTreeMap<usize, Error>,
    pub locate: &'a mut dyn FnMut(usize) -> Option<Location>,
}

impl Messages<'_> {
    /// Adds those of a fix. An echo has none, and its repairs join the last one's.
    pub fn add_errors(&mut self, fix: &Fix, errors: &mut Vec<Error>) {
        match (&fix.symptom, errors.last_mut()) {
            (Some(symptom), _) => errors.append(&mut self.errors(fix, symptom)),
            (None, Some(last)) => {
                let (before, passed) =
                    (self.before(fix.at), (fix.at..).map(|at| self.input.passed(at, None)));
                let blank = Error::new(Problem::Unexpected("".into()), last.span(), None);
                let names = self.table.outline().names;
                last.0
                    .repairs
                    .append(&mut record(blank, &fix.edits, before, passed, names)[0].0.repairs);
            }
            (None, None) => {}
        }
    }

    /// The end of the token before the token `at`.
    fn before(&self, at: usize) -> usize {
        let tokens = self.input.tokens;
        let before = at.checked_sub(1).and_then(|last| tokens.get(last).or(tokens.last()));
        before.map_or(self.input.span(at).start, |token| token.end as usize)
    }

    fn errors(&mut self, Fix { at, edits, .. }: &Fix, symptom: &Symptom) -> Vec<Error> {
        let (names, tokens) = (self.table.outline().names, self.input.tokens);
        let mut error = self.error_at(symptom.at);
        error.0.expected = symptom.expected.iter().map(|&kind| names[kind]).collect();
        error.0.labelled = symptom.labelled.clone();
        error.0.opener =
            symptom.open.filter(|_| self.is_detailed).and_then(|(open, token, is_expected)| {
                let span = tokens.get(token).filter(|token| token.end > token.start)?.span();
                Opener::new(
                    names,
                    [open.opener, open.closer],
                    span,
                    (self.locate)(span.start),
                    is_expected,
                )
            });
        let before = self.before(*at);
        let passed = (*at..).map(|own| {
            let kind = tokens.get(own).map_or(END, |token| token.kind as usize);
            let is_further_fault =
                kind == names.len() && own != symptom.at && symptom.reports_faults;
            self.input.passed(own, is_further_fault.then(|| self.error_at(own)))
        });
        let mut errors = record(error, edits, before, passed, names);
        if *at < symptom.at || only_inserts(edits) {
            let place = if edits[0] == Edit::Delete { self.input.span(*at).start } else { before };
            add_place(&mut errors[0], (self.locate)(place));
        }
        errors
    }

    fn error_at(&mut self, at: usize) -> Error {
        let span = self.input.matches.get(&at).copied().unwrap_or(self.input.span(at));
        let outline = self.table.outline();
        let (kind, text) = (
            self.input.tokens.get(at).map_or(END, |it| it.kind as usize),
            &self.input.text[span.range()],
        );
        self.faults.remove(&at).unwrap_or_else(|| {
            let found = match kind == outline.names.len() {
                true => quoted(text).into(),
                false => outline.wording.found(
                    outline.names,
                    kind,
                    if self.is_detailed { text } else { &[] },
                ),
            };
            let mut error = Error::new(Problem::Unexpected(found), span, (self.locate)(span.start));
            error.0.is_incomplete = kind == END || span.start == self.input.text.len();
            error
        })
    }
}

impl Input<'_> {
    fn passed(&self, at: usize, fault: Option<Error>) -> Passed {
        let kind = self.tokens.get(at).map_or(END, |token| token.kind as usize);
        Passed { kind, span: self.span(at), fault, is_elsewhere: false }
    }

    fn span(&self, at: usize) -> Span {
        self.tokens.get(at).map_or((self.text.len()..self.text.len()).into(), |token| token.span())
    }
}
