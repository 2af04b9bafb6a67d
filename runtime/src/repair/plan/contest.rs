//! Runs the text after each candidate, and keeps the best.
//!
//! A *trial* ends at the next error, however far that is. So a repair that only puts the error off is found out. Most
//! trials are short all the same: they fail at once, or come to the same stack as the best one, and will fare alike.

use super::cost::{self, Draft};
use super::{Cursor, Edit, Past, WINDOW};
use crate::lean::{count_while, joined};
use crate::simulator::{Oddness, Seen, Simulator};
use alloc::vec::Vec;
use anoa_core::internal::END;

/// So many tokens have to parse after both the error and the edits to believe in them.
pub const KEPT_TO_SUCCEED: usize = 3;

const MOST_HOPEFUL: usize = 4;

/// Where the edits of a candidate are counted from.
#[derive(Clone, Copy)]
pub struct Site {
    /// That of the [`Past`]. `None` at the error.
    pub line: Option<usize>,
    pub draft: Draft,
}

#[derive(Clone)]
pub struct Trial {
    pub site: Site,
    pub edits: Vec<Edit>,
    pub cost: u32,
    /// The position of the first token after the edits.
    resume: usize,
    /// The position of the next error, if there is one within the horizon, and that of the third token before it.
    pub next_error: Option<usize>,
    safe: usize,
    /// That of the lines up to the last edit, and the later odd lines with their positions.
    early_oddness: Oddness,
    odd_lines: Vec<(usize, Oddness)>,
}

pub struct Contest<'a, 's> {
    pub simulator: &'a mut Simulator<'s>,
    pub past: Option<&'a Past>,
    /// The position of the error.
    pub error: usize,
    /// How many tokens after it a trial looks at.
    horizon: usize,
    /// It ends at the first of these steps if it has a repair, and else at the second.
    pub last_steps: [usize; 2],
    pub best: Option<Trial>,
    best_oddness: Oddness,
    /// The first cursors of its trial, each with its position.
    trail: Vec<(usize, Cursor)>,
    /// Those that get past the position `reach`, but not through. A further edit may mend them.
    pub reach: usize,
    pub hopeful: Vec<Trial>,
    /// The site and the edits of the candidate that is being drafted.
    pub site: Site,
    pub edits: Vec<Edit>,
}

impl<'a, 's> Contest<'a, 's> {
    pub fn new(
        simulator: &'a mut Simulator<'s>,
        past: Option<&'a Past>,
        site: Site,
        error: usize,
        [steps, least_steps]: [usize; 2],
    ) -> Self {
        /// So that there are steps for some forty trials of full length.
        const STEPS_PER_TOKEN: usize = 400;
        const STEPS_PER_REDUCTION: usize = 2000;
        let horizon = simulator.base.tokens().horizon().min(WINDOW.max(steps / STEPS_PER_TOKEN));
        simulator.most_reductions = (steps / STEPS_PER_REDUCTION).max(64);
        let after = |steps| simulator.steps.saturating_add(steps);
        let last_steps = [after(steps), after(steps.max(least_steps))];
        let (best, trail, hopeful, edits) = Default::default();
        Self {
            simulator,
            past,
            error,
            horizon,
            last_steps,
            best,
            best_oddness: 0,
            trail,
            reach: error,
            hopeful,
            site,
            edits,
        }
    }

    /// Whether nothing that starts with this `draft` can win, or the steps are used up.
    #[inline(never)]
    pub fn is_hopeless(&self, draft: &Draft) -> bool {
        self.simulator.steps > self.last_steps[usize::from(self.best.is_none())]
            || draft.cost >= self.bound(draft.oddness)
    }

    /// The cost from which on a candidate with this much `oddness` cannot win.
    pub fn bound(&self, oddness: Oddness) -> u32 {
        self.best.as_ref().map_or(u32::MAX, |best| {
            let more = self.best_oddness.saturating_sub(oddness);
            best.cost
                + cost::of_oddness(more)
                + cost::ERROR_IN_EDITS * u32::from(best.next_error.is_some())
        })
    }

    /// Edits at a second place can only be for a later error.
    pub fn may_edit(&self, draft: &Draft, seen: &Seen) -> bool {
        let is_needless =
            draft.is_past_slip(seen) && self.best.as_ref().is_some_and(Trial::is_flawless);
        !draft.is_past_edit()
            || ((seen.position > self.error || (seen.position == self.error && seen.is_made))
                && !is_needless)
    }

    /// Tries the edits that have been drafted, and then those of the `rest`.
    pub fn try_out(&mut self, mut draft: Draft, rest: &[Edit]) {
        let (entries, readings) = (self.simulator.entries.len(), self.simulator.readings.len());
        let rest =
            &rest[..rest.iter().rposition(|&edit| edit != Edit::Keep).map_or(0, |last| last + 1)];
        let is_made = rest.iter().all(|&edit| {
            let next = self
                .simulator
                .look(&draft.cursor)
                .filter(|seen| edit == Edit::Keep || self.may_edit(&draft, seen))
                .and_then(|seen| self.simulator.drafted(&draft, edit, &seen));
            next.map(|next| draft = next).is_some()
        });
        let mut trail = Vec::new();
        if let Some((mut trial, proof)) =
            (is_made && !self.is_hopeless(&draft)).then(|| self.run(draft, &mut trail)).flatten()
        {
            let is_best = proof >= KEPT_TO_SUCCEED
                && self.best.as_ref().is_none_or(|best| trial.is_better_than(best));
            let is_hopeful = trial.next_error > Some(self.reach)
                && !self.hopeful.iter().any(|it| it.outdoes(&trial));
            if is_best || is_hopeful {
                trial.edits = joined(&self.edits, rest);
            }
            if is_hopeful {
                self.hopeful.retain(|it| !trial.outdoes(it));
                self.hopeful.insert(
                    count_while(self.hopeful.len(), &|at| self.hopeful[at].cost < trial.cost),
                    trial.clone(),
                );
                self.hopeful.truncate(MOST_HOPEFUL);
            }
            if is_best {
                self.best_oddness = trial.oddness_before(usize::MAX);
                // Its stacks stay, for the trail.
                return (self.best, self.trail) = (Some(trial), trail);
            }
        }
        self.simulator.entries.truncate(entries);
        self.simulator.readings.truncate(readings);
    }

    /// Gives the trial without its edits, and how many tokens speak for it. `None` if it surely loses.
    #[inline(never)]
    fn run(&mut self, draft: Draft, trail: &mut Vec<(usize, Cursor)>) -> Option<(Trial, usize)> {
        let (mut cursor, resume, it) = (draft.cursor, draft.resume?, &mut *self.simulator);
        let (edits, next_error, odd_lines) = Default::default();
        let mut trial = Trial {
            site: self.site,
            edits,
            cost: draft.cost,
            resume: usize::MAX,
            next_error,
            safe: 0,
            early_oddness: draft.oddness,
            odd_lines,
        };
        let (mut proof, mut recent, mut repaired, mut met) = (0, [0; KEPT_TO_SUCCEED], resume, 0);
        while proof < self.horizon.max(KEPT_TO_SUCCEED) {
            if it.has_accepted(cursor.stack) {
                return Some((trial, usize::MAX));
            }
            let Some(seen) = it.look(&cursor) else { break };
            let position = seen.position;
            trial.resume = trial.resume.min(position);
            if seen.span.start >= it.false_end {
                // Deleting all up to the cursor always gets there.
                trial.cost += cost::SKIPPED_ERROR * u32::from(proof == 0);
                return Some((trial, usize::MAX));
            }
            if position < self.error {
                if seen.starts_line
                    && position > resume
                    && self.past?.line_at(position).is_some_and(|line| it.have_met(&cursor, line))
                {
                    return None;
                }
            } else if !seen.is_made && seen.kind != END {
                met += self.trail[met..].iter().take_while(|(at, _)| *at < position).count();
                if let (Some((_, other)), Some(best)) =
                    (self.trail.get(met).filter(|it| it.0 == position), &self.best)
                    && proof >= KEPT_TO_SUCCEED
                    && it.have_met(&cursor, other)
                {
                    for &line in best.odd_lines.iter().filter(|it| it.0 >= position) {
                        trial.odd_lines.push(line);
                    }
                    trail.extend_from_slice(&self.trail[met..]);
                    return Some((
                        Trial { next_error: best.next_error, safe: best.safe, ..trial },
                        proof,
                    ));
                }
                if trail.len() < WINDOW {
                    trail.push((position, cursor));
                }
            }
            match it.keep(&mut cursor, &seen) {
                _ if it.steps > self.last_steps[0] && self.best.is_some() => return None,
                Some(oddness @ 1..) if proof < WINDOW => trial.odd_lines.push((position, oddness)),
                Some(_) => {}
                None => {
                    let known = self
                        .past
                        .filter(|_| repaired < position && position < self.error)
                        .and_then(|it| it.edits_at(position));
                    if known.is_some_and(|edits| {
                        edits.iter().all(|&edit| it.edit_next(&mut cursor, edit).is_some())
                    }) {
                        repaired = position;
                        continue;
                    }
                    // No edit could have helped with those.
                    let is_apart = (seen.is_own_error && position > self.error)
                        || (proof > 0 && (seen.kind == END || it.is_fault(&seen)));
                    // An indent that a repair has brought out lies past the error, though it has no text.
                    let is_new =
                        position == self.error && seen.is_made && recent[KEPT_TO_SUCCEED - 1] > 0;
                    (trial.next_error, trial.safe) =
                        (Some(position + usize::from(is_new)), recent[0]);
                    return Some((trial, if is_apart { usize::MAX } else { proof }));
                }
            }
            recent.copy_within(1.., 0);
            recent[KEPT_TO_SUCCEED - 1] = position;
            proof +=
                usize::from(position > self.error || (position == self.error && !seen.is_made));
        }
        Some((trial, proof))
    }
}

impl Trial {
    /// Whether it gets as far, for no more.
    fn outdoes(&self, other: &Self) -> bool {
        self.next_error >= other.next_error && self.cost <= other.cost
    }

    #[inline(never)]
    fn oddness_before(&self, position: usize) -> Oddness {
        self.early_oddness
            + self.odd_lines.iter().filter(|it| it.0 < position).map(|it| it.1).sum::<Oddness>()
    }

    fn is_better_than(&self, other: &Self) -> bool {
        let common =
            self.next_error.unwrap_or(usize::MAX).min(other.next_error.unwrap_or(usize::MAX));
        let score = |it: &Self, rival: &Self| {
            let excess = it.oddness_before(common).saturating_sub(rival.oddness_before(common));
            let error = match it.next_error {
                Some(at) if rival.next_error.is_some() && at > rival.safe => 0,
                Some(at) if at <= rival.resume => cost::SKIPPED_ERROR,
                Some(_) if rival.cost >= it.cost + cost::ERROR_IN_EDITS => cost::ERROR_IN_EDITS,
                Some(_) => cost::ERROR,
                None => 0,
            };
            (it.cost + cost::of_oddness(excess) + error, excess)
        };
        score(self, other) < score(other, self)
    }

    pub fn is_flawless(&self) -> bool {
        self.next_error.is_none()
    }
}
