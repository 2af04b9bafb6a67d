//! Edits before an error.
//!
//! A lost `}` or `end` shows as an error only much later, perhaps at the end of the file. But the line after it was at
//! odds with its indentation, so such lines are where to look.

use super::trial::{Cursor, Trial};
use super::{Edit, Past};
use crate::simulator::Simulator;
use alloc::vec::Vec;

impl Past {
    /// Tries edits at earlier misfits, in case one of them is better than the `best` at the error.
    pub(super) fn go_back(
        &self,
        simulator: &mut Simulator,
        error: Cursor,
        best: &mut Option<Trial>,
        steps: usize,
    ) {
        let (last_step, horizon) =
            (simulator.steps.saturating_add(steps), simulator.base.horizon(error.at));
        for misfit in if steps > 0 { self.suspects(simulator, error) } else { Vec::new() } {
            for (at, edits) in self.edits_near(simulator, misfit) {
                if simulator.steps > last_step {
                    return;
                }
                let known_repair = |at| {
                    let found = self.plans.binary_search_by_key(&at, |plan| plan.at).ok()?;
                    Some(self.plans[found].edits.as_slice())
                };
                let trial = simulator.trial(
                    Cursor::new(self.checkpoints[at].stack, at),
                    edits,
                    horizon,
                    &known_repair,
                );
                // The text up to the error did parse, so only its layout can speak for an edit there.
                let replaced =
                    self.misfits.len() - self.misfits.partition_point(|&misfit| misfit < at);
                if trial.misfits.partition_point(|&misfit| misfit < error.at) < replaced
                    && simulator.succeeds(&trial, error.at)
                    && best.as_ref().is_none_or(|best| trial.is_better_than(best, &self.misfits))
                {
                    *best = Some(trial);
                }
            }
        }
    }

    /// The last misfits, and the first ones within the outermost construct that is still open.
    fn suspects(&self, simulator: &mut Simulator, error: Cursor) -> Vec<usize> {
        const LAST: usize = 12;
        const FIRST: usize = 40;
        const FURTHEST: usize = 3000;
        let (mut stack, mut outermost) = (error.stack, error.at);
        for _ in 0..FIRST {
            let Some(open) = simulator.innermost_open(stack) else { break };
            let entry = simulator.entry(open.stack);
            (stack, outermost) = (entry.below, outermost.min(entry.start as usize));
        }
        let from = |at: usize| &self.misfits[self.misfits.partition_point(|&misfit| misfit < at)..];
        // Of the lines that one fault has shifted, only the first is at the fault.
        let mut first_of_runs = |misfits: &[usize]| {
            let mut runs = Vec::from_iter(misfits.iter().copied().take(FURTHEST));
            runs.dedup_by_key(|&mut at| {
                (
                    simulator.line_start(at),
                    simulator.innermost_open(self.checkpoints[at].stack).map(|it| it.stack),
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
    fn edits_near(&self, simulator: &mut Simulator, misfit: usize) -> Vec<(usize, Vec<Edit>)> {
        const LONGEST_LINE: usize = 60;
        let stack = self.checkpoints[misfit].stack;
        if self.plan_around(misfit).is_some() {
            return Vec::new();
        }
        let closing = simulator.closing_before_line(Cursor::new(stack, misfit));
        let mut found = Vec::from_iter(closing.map(|edits| (misfit, edits)));
        for &kind in simulator.insertable.into_iter().flatten() {
            let opening = simulator.briefly(|it| it.opening(Cursor::new(stack, misfit), kind));
            if let Some(edits) = opening {
                found.push((misfit, edits));
            }
        }
        for at in (misfit.saturating_sub(LONGEST_LINE)..=misfit).rev() {
            let is_closer = simulator.base.kind(at).is_some_and(|kind| simulator.is_closer(kind));
            if (is_closer || at == misfit) && self.plan_around(at).is_none() {
                found.push((at, Vec::from([Edit::Delete])));
            }
            if at < misfit && simulator.line_start(at).is_some() {
                break;
            }
        }
        found
    }
}
