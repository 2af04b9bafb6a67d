//! Plans the repairs of a whole input, whose tokens are all known and whose actions do not matter.
//!
//! A lost `}` or `end` shows as an error only much later, perhaps at the end of the file. But the line
//! behind it was at odds with its indentation. The planner notes such *misfits* as it goes, and keeps
//! the stack before each token, so at an error it can also try edits back there.

use super::budget::Budget;
use super::trial::{Cursor, Trial};
use super::{Edit, Insertable, WINDOW};
use crate::Span;
use crate::parse::END;
use crate::parse::explain::kinds_in_order;
use crate::parse::glr::listed::{Choice, Course, DeadEnd};
use crate::parse::layout::Open;
use crate::parse::simulator::{Simulator, StackId, Surroundings};
use crate::parse::table::{Hints, Table};
use crate::position::indentation_at;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A token that the parser sees. A fault has the kind behind the last.
#[derive(Clone, Copy)]
pub struct Token {
    pub kind: u32,
    pub start: u32,
    pub end: u32,
}

pub struct Input<'a> {
    pub text: &'a [u8],
    pub tokens: &'a [Token],
    /// The whole matches of the tokens that share theirs, and where the input ends, by their numbers.
    pub matches: &'a BTreeMap<usize, Span>,
    pub start_state: usize,
}

/// Edits from the token `at` on.
pub struct Fix {
    pub at: usize,
    pub edits: Vec<Edit>,
    /// `None` for the echo of an earlier one.
    pub(super) symptom: Option<Box<Symptom>>,
}

/// The error that a fix is for.
pub(super) struct Symptom {
    pub at: usize,
    pub expected: Vec<usize>,
    pub labelled: Option<Vec<&'static str>>,
    /// With its token, and whether its closer was expected.
    pub open: Option<(Open, usize, bool)>,
    pub reports_faults: bool,
}

/// The stack of a token that a fix has passed.
const PASSED: StackId = StackId::MAX;
/// Rules may shift the end of the input, but not for ever.
pub const SPARE_ENDS: usize = 1000;

/// The fixes, in order. With them the input parses, or else they delete all that does not. A GLR table
/// takes the choices for the tokens between them, and goes yacc's way within one.
pub fn plan(table: &dyn Table, input: &Input) -> (Vec<Fix>, Vec<Choice>) {
    let surroundings = &mut { input };
    let mut planner = Planner::new(table, input.tokens, surroundings);
    planner.run();
    (planner.fixes, planner.choices)
}

/// The first syntax error, as `parse` would give it. It comes with no edits.
pub fn first_error(table: &dyn Table, input: &Input) -> Option<Fix> {
    let surroundings = &mut { input };
    let (mut planner, mut cursor) =
        (Planner::new(table, input.tokens, surroundings), Cursor::new(0, 0));
    while !planner.has_ended(cursor) {
        if planner.keep(&mut cursor).is_none() {
            let symptom = Some(planner.symptom(cursor).into());
            return Some(Fix { at: cursor.at, edits: Vec::new(), symptom });
        }
    }
    None
}

struct Planner<'a> {
    simulator: Simulator<'a>,
    tokens: &'a [Token],
    insertable: Insertable,
    budget: Budget,
    /// The stack before each token, and before any edits there.
    stacks: Vec<StackId>,
    misfits: Vec<usize>,
    fixes: Vec<Fix>,
    /// The symptoms of the fixes that going back has taken away. If their errors come again, these
    /// still say what the input as it is written has there.
    withdrawn: BTreeMap<usize, Box<Symptom>>,
    choices: Vec<Choice>,
    /// The first token that they do not cover.
    chosen_until: usize,
    dead_end: Option<DeadEnd>,
}

impl<'a> Planner<'a> {
    fn new(
        table: &'a dyn Table,
        tokens: &'a [Token],
        surroundings: &'a mut dyn Surroundings,
    ) -> Self {
        let (hints, simulator) = (table.outline().hints, Simulator::new(table, surroundings));
        let (insertable, budget) = (hints.insertable, Budget::new(hints.budget));
        let (stacks, misfits, fixes, withdrawn, choices, chosen_until, dead_end) =
            Default::default();
        Self {
            simulator,
            tokens,
            insertable,
            budget,
            stacks,
            misfits,
            fixes,
            withdrawn,
            choices,
            chosen_until,
            dead_end,
        }
    }

    fn has_ended(&self, cursor: Cursor) -> bool {
        self.simulator.has_accepted(cursor.stack) || cursor.at >= self.tokens.len() + SPARE_ENDS
    }

    /// As [`Simulator::keep`], on the way of the reading that wins.
    fn keep(&mut self, cursor: &mut Cursor) -> Option<bool> {
        self.choose(*cursor);
        let kept = self.simulator.keep(cursor);
        self.simulator.script.clear();
        kept
    }

    fn symptom(&mut self, error: Cursor) -> Symptom {
        let simulator = &mut self.simulator;
        let DeadEnd { stacks, expected } = self.dead_end.take().unwrap_or_else(|| {
            let kinds = kinds_in_order(simulator.outline.names);
            let expected = kinds.filter(|&kind| simulator.could_shift(error.stack, kind)).collect();
            DeadEnd { stacks: Vec::from([error.stack]), expected }
        });
        let open = stacks.iter().find_map(|&stack| simulator.blamed_opener(stack, &expected));
        let open = open.map(|(open, is_expected)| {
            (open, simulator.entry(open.stack).start as usize, is_expected)
        });
        let labelled = simulator.labelled(&stacks, &expected);
        Symptom { at: error.at, expected, labelled, open, reports_faults: true }
    }

    fn run(&mut self) {
        let mut cursor = Cursor::new(0, 0);
        while !self.has_ended(cursor) {
            self.stacks.resize(cursor.at.max(self.stacks.len()), PASSED);
            let is_behind_fix = self.stacks.len() > cursor.at;
            self.stacks.extend((!is_behind_fix).then_some(cursor.stack));
            let steps = self.simulator.steps;
            if let Some(fits) = self.keep(&mut cursor) {
                self.misfits.extend((!fits).then(|| cursor.at - 1));
                continue;
            }
            let fix = if is_behind_fix { None } else { self.fix(cursor) };
            self.budget.spend(self.simulator.steps - steps);
            let Some(fix) = fix else { return };
            // Going back takes away all that was found from there on.
            self.stacks.truncate(fix.at + 1);
            self.choices.truncate(self.choices.partition_point(|choice| choice.at < fix.at));
            (self.chosen_until, self.dead_end) = (0, None);
            self.misfits.truncate(self.misfits.partition_point(|&at| at < fix.at));
            let later =
                self.fixes.drain(self.fixes.partition_point(|earlier| earlier.at < fix.at)..);
            self.withdrawn.extend(later.filter_map(|it| it.symptom).map(|it| (it.at, it)));
            cursor = Cursor::new(self.stacks[fix.at], fix.at);
            self.simulator.apply(&mut cursor, &fix.edits, &mut Vec::new());
            self.fixes.push(fix);
        }
    }

    /// Tells the simulator which way to go at the conflicts before the next token.
    fn choose(&mut self, Cursor { stack, at, .. }: Cursor) {
        let Some(splits) = self.simulator.outline.splits else { return };
        if at > self.chosen_until || (at == self.chosen_until && self.dead_end.is_none()) {
            let Course { mut choices, until, dead_end } = self.simulator.course(stack, at, splits);
            self.choices.append(&mut choices);
            (self.chosen_until, self.dead_end) = (until, dead_end);
        }
        let own = &self.choices[self.choices.partition_point(|choice| choice.at < at)..];
        let own = &own[..own.partition_point(|choice| choice.at == at)];
        self.simulator.script.extend(own.iter().rev().map(|choice| choice.action));
    }

    fn fix(&mut self, error: Cursor) -> Option<Fix> {
        let is_quiet = self.budget.is_quiet(error.at);
        let mut symptom = (!is_quiet).then(|| {
            let known = self.withdrawn.remove(&error.at);
            known.unwrap_or_else(|| self.symptom(error).into())
        });
        let steps = self.budget.for_error(error.at, self.tokens.len());
        let mut best = None;
        if !is_quiet {
            best = self.simulator.best_repair(error, self.insertable, steps);
            self.go_back(error, &mut best, steps);
        }
        let (at, edits) = match best {
            Some(Trial { at, edits, .. }) => (at, edits),
            None => {
                let edits = match self.budget.is_overdrawn(self.tokens.len())
                    && error.at < self.tokens.len()
                {
                    true => alloc::vec![Edit::Delete; self.tokens.len() - error.at],
                    false => self
                        .simulator
                        .briefly(|it| it.recover_cheaply(error.stack, error.at, self.insertable)),
                };
                self.budget.keep_quiet_from(
                    error.at + edits.iter().filter(|&&it| it == Edit::Delete).count(),
                );
                symptom.iter_mut().for_each(|symptom| symptom.reports_faults = false);
                (error.at, edits)
            }
        };
        if at > self.fixes.first().map_or(at, |first| first.at)
            && self.only_deletes_dedents(at, &edits)
        {
            symptom = None;
        }
        if let Some(symptom) = symptom.as_mut().filter(|_| at < error.at) {
            let open = self
                .simulator
                .innermost_open(self.stacks[at])
                .filter(|open| edits.contains(&Edit::Insert(open.closer)));
            symptom.open = open.map(|open| {
                (
                    open,
                    self.simulator.entry(open.stack).start as usize,
                    symptom.expected.contains(&open.closer),
                )
            });
        }
        Some(Fix { at, edits, symptom })
    }

    /// A scanner gives as many dedents as indents, so one too many is the echo of an earlier fix.
    fn only_deletes_dedents(&self, at: usize, edits: &[Edit]) -> bool {
        let is_dedent = |token: &Token| token.is_dedent(self.simulator.outline.hints);
        let deleted = self
            .tokens
            .get(at..at + edits.len())
            .filter(|_| edits.iter().all(|&it| it == Edit::Delete));
        deleted.is_some_and(|tokens| !tokens.is_empty() && tokens.iter().all(is_dedent))
    }

    /// Tries edits at earlier misfits, in case one of them is better than the `best` at the error.
    fn go_back(&mut self, error: Cursor, best: &mut Option<Trial>, steps: usize) {
        /// A trial runs from its misfit to behind the error, which may be the whole file.
        const FULL_RUNS: usize = 40;
        let left = self.budget.left(self.tokens.len()).min(steps.saturating_mul(FULL_RUNS));
        let (last_step, horizon) = (self.simulator.steps.saturating_add(left), error.at + WINDOW);
        for misfit in if left > 0 { self.suspects(error) } else { Vec::new() } {
            for (at, edits) in self.edits_near(misfit) {
                if self.simulator.steps > last_step {
                    return;
                }
                let known_repair = |at| {
                    let found = self.fixes.binary_search_by_key(&at, |fix| fix.at).ok()?;
                    Some(self.fixes[found].edits.as_slice())
                };
                let trial = self.simulator.trial(
                    Cursor::new(self.stacks[at], at),
                    edits,
                    horizon,
                    &known_repair,
                );
                // The text up to the error did parse, so only its layout can speak for an edit there.
                let replaced =
                    self.misfits.len() - self.misfits.partition_point(|&misfit| misfit < at);
                if trial.misfits.partition_point(|&misfit| misfit < error.at) < replaced
                    && self.simulator.succeeds(&trial, error.at)
                    && best.as_ref().is_none_or(|best| trial.is_better_than(best, &self.misfits))
                {
                    *best = Some(trial);
                }
            }
        }
    }

    /// The last misfits, and the first ones within the outermost construct that is still open.
    fn suspects(&mut self, error: Cursor) -> Vec<usize> {
        const LAST: usize = 12;
        const FIRST: usize = 40;
        const FURTHEST: usize = 3000;
        let (mut stack, mut outermost) = (error.stack, error.at);
        for _ in 0..FIRST {
            let Some(open) = self.simulator.innermost_open(stack) else { break };
            let entry = self.simulator.entry(open.stack);
            (stack, outermost) = (entry.below, outermost.min(entry.start as usize));
        }
        let from = |at: usize| &self.misfits[self.misfits.partition_point(|&misfit| misfit < at)..];
        // Of the lines that one fault has shifted, only the first is at the fault.
        let mut first_of_runs = |misfits: &[usize]| {
            let mut runs = Vec::from_iter(misfits.iter().copied().take(FURTHEST));
            runs.dedup_by_key(|&mut at| {
                (
                    self.simulator.line_start(at),
                    self.simulator
                        .innermost_open(self.stacks[at].min(error.stack))
                        .map(|it| it.stack),
                )
            });
            runs
        };
        let mut suspects = first_of_runs(from(error.at.saturating_sub(FURTHEST)));
        suspects.drain(..suspects.len().saturating_sub(LAST));
        let first = first_of_runs(from(outermost)).into_iter().take(FIRST);
        suspects.splice(..0, first);
        let mut seen = Vec::new();
        suspects.retain(|&at| {
            !seen.contains(&at) && {
                seen.push(at);
                true
            }
        });
        suspects
    }

    /// What may have put a line out of place: blocks that lack their ends or heads, a lost or a
    /// stray token at its start, or a stray closer on the line before.
    fn edits_near(&mut self, misfit: usize) -> Vec<(usize, Vec<Edit>)> {
        const LONGEST_LINE: usize = 60;
        let simulator = &mut self.simulator;
        let stack = self.stacks[misfit];
        if stack == PASSED {
            return Vec::new();
        }
        let closing = simulator.closing_before_line(Cursor::new(stack, misfit), self.insertable);
        let mut found = Vec::from_iter(closing.map(|edits| (misfit, edits)));
        for &kind in self.insertable.into_iter().flatten() {
            let opening = simulator
                .briefly(|it| it.opening(Cursor::new(stack, misfit), kind, self.insertable));
            found.extend(opening.map(|edits| (misfit, edits)));
        }
        for at in (misfit.saturating_sub(LONGEST_LINE)..=misfit).rev() {
            let is_closer =
                simulator.surroundings.kind(at).is_some_and(|kind| simulator.is_closer(kind));
            if (is_closer || at == misfit) && self.stacks[at] != PASSED {
                found.push((at, Vec::from([Edit::Delete])));
            }
            if at < misfit && simulator.line_start(at).is_some() {
                break;
            }
        }
        found
    }
}

impl Token {
    /// A closer that has no text.
    #[inline]
    pub fn is_dedent(self, hints: &Hints) -> bool {
        self.start == self.end && hints.is_closer(self.kind as usize)
    }

    pub fn span(self) -> Span {
        Span { start: self.start as usize, end: self.end as usize }
    }
}

impl Surroundings for &Input<'_> {
    fn depth(&self) -> usize {
        0
    }

    fn state(&self, _: usize) -> (usize, bool) {
        (self.start_state, true)
    }

    fn kind(&mut self, at: usize) -> Option<usize> {
        Some(self.tokens.get(at).map_or(END, |token| token.kind as usize))
    }

    fn indentation(&mut self, place: usize) -> Option<u32> {
        let token = self.tokens.get(place).filter(|token| token.end > token.start)?;
        indentation_at(self.text, token.start as usize)
    }

    fn horizon(&self, at: usize) -> usize {
        at + WINDOW
    }
}
