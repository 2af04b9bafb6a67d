//! How unlikely a repair is. A plain edit costs about 10.

use super::contest::KEPT_TO_SUCCEED;
use super::{Cursor, Edit};
use crate::simulator::{MISFIT, Oddness, Seen, Simulator};
use anoa_core::internal::{ERROR as ERROR_TOKEN, StackId};
use core::mem::discriminant;

/// An error later in the text outweighs some oddness. But it may be a slip of its own, and is worth only so many edits.
pub const ERROR: u32 = 100;
pub const ERROR_IN_EDITS: u32 = 45;
/// One that a rival only skips.
pub const SKIPPED_ERROR: u32 = 30;
/// For edits that start before the error, and on a line far from it.
pub const EARLIER: u32 = 1;
pub const FAR: u32 = 2;

const LIKELY_INSERTION: u32 = 9;
const DELETION: u32 = 10;
const OTHER_INSERTION: u32 = 11;
const MISSPELLING: u32 = 7;
/// One slip loses, or leaves, several tokens in a row. Where a line ends, people leave anything unfinished.
pub const NEXT_INSERTION: u32 = 8;
const NEXT_AT_LINE_END: [u32; 3] = [5, 3, 1];
const NEXT_DELETION: u32 = 4;
pub const USUAL_STRAY: usize = 6;
/// If the slip is on another line, these spoil one that was sound. Insertions between two lines spoil neither.
const FIRST_WORD: u32 = 8;
const KEYWORD: u32 = 3;
const WHOLE_LINE: u32 = 15;
const LINE_END: u32 = 20;
const OTHER_LINE: [u32; 2] = [6, 14];
/// A closer comes before the blank lines, and most often on the line of its opener.
const OPENERS_LINE: u32 = 3;
const AFTER_LINE_END: u32 = 2;
/// Two lines are seldom joined.
const BREAK: u32 = 3;
/// A slip has one place.
const SECOND_PLACE: u32 = 14;
const WRONG_TOKEN: u32 = 3;
const SECOND_SLIP: u32 = 18;

/// For so much more oddness. A misfit or two count for less than an error, since some files are not indented at all.
pub fn of_oddness(excess: Oddness) -> u32 {
    (4 * excess.min(2 * MISFIT) + excess.min(12 * MISFIT) * 4 / MISFIT) as u32
}

/// A cursor with what its edits have cost.
#[derive(Clone, Copy)]
pub struct Draft {
    pub cursor: Cursor,
    pub cost: u32,
    /// With that of the text before.
    pub oddness: Oddness,
    /// The position of the last edit.
    pub resume: Option<usize>,
    /// Whether it is on a line before that of the error.
    is_on_other_line: bool,
    /// The last edit, and how many of its sort have come in a row.
    last: Edit,
    run: usize,
    /// How many tokens have been kept since the last edit. The start of a line counts for many.
    kept: usize,
    /// Whether a run of deletions has started with a line.
    deletes_line: bool,
    /// The token of a run of one deletion, and what that has cost.
    deleted: Option<(Seen, u32)>,
}

impl Draft {
    pub fn new(cursor: Cursor, cost: u32, oddness: Oddness, is_on_other_line: bool) -> Self {
        let (resume, run, kept, deletes_line, deleted) = Default::default();
        Self {
            cursor,
            cost,
            oddness,
            resume,
            is_on_other_line,
            last: Edit::Keep,
            run,
            kept,
            deletes_line,
            deleted,
        }
    }

    /// Whether tokens have been kept since its last edit.
    pub fn is_past_edit(&self) -> bool {
        self.resume.is_some() && self.kept > 0
    }

    /// Whether an edit at this token would be that of a second slip.
    pub fn is_past_slip(&self, seen: &Seen) -> bool {
        self.resume.is_some()
            && (self.kept >= KEPT_TO_SUCCEED || (self.kept > 0 && seen.starts_line))
    }
}

impl Simulator<'_> {
    /// `draft` with one more edit, at the token that is `seen`.
    pub fn drafted(&mut self, draft: &Draft, edit: Edit, seen: &Seen) -> Option<Draft> {
        // Such a token is there already. `%offside` would swallow the real line end.
        let line_end = Some(*seen).filter(|it| it.is_line_end && it.spot.stage.line_counts);
        if draft.deleted.map(|it| it.0).or(line_end).is_some_and(|it| edit == Edit::insert(it.kind))
        {
            return None;
        }
        let mut cursor = draft.cursor;
        let oddness = draft.oddness + self.edit(&mut cursor, edit, seen)?;
        let run = if discriminant(&edit) == discriminant(&draft.last) { draft.run } else { 0 };
        let mut next = Draft { cursor, oddness, last: edit, run: run + 1, deleted: None, ..*draft };
        let crosses_line = seen.starts_line && draft.resume.is_some_and(|it| it < seen.position);
        let mut price = match edit {
            Edit::Keep => {
                next.kept +=
                    if crosses_line { KEPT_TO_SUCCEED } else { usize::from(!seen.is_made) };
                return Some(next);
            }
            // The line is taken as it is, and that is no edit of its tokens.
            Edit::Delete if seen.is_made && self.is_fault(seen) => {
                return Some(Draft {
                    cost: draft.cost + DELETION,
                    resume: Some(seen.position),
                    last: Edit::Keep,
                    ..next
                });
            }
            Edit::Insert(kind) if usize::from(kind) == ERROR_TOKEN => {
                return Some(Draft {
                    cost: draft.cost + 1,
                    resume: Some(seen.position),
                    kept: 0,
                    ..next
                });
            }
            Edit::Delete => {
                self.of_deletion(&mut next, seen, run) + SECOND_SLIP * u32::from(crosses_line)
            }
            Edit::Insert(kind) => self.of_insertion(&mut next, draft, kind.into(), seen, run),
        };
        if draft.is_past_edit() {
            price += if draft.is_past_slip(seen) { SECOND_SLIP } else { SECOND_PLACE };
        }
        let is_replacement = run == 0 && draft.last != Edit::Keep;
        if is_replacement
            && !draft.deleted.is_some_and(|(it, _)| self.is_fault(&it) || price == MISSPELLING)
            && !self.is_fault(seen)
        {
            price +=
                if draft.run == 1 && edit != Edit::Delete { WRONG_TOKEN } else { SECOND_PLACE };
        }
        next.deleted = (edit == Edit::Delete && run == 0).then_some((*seen, price));
        Some(Draft { cost: next.cost + price, resume: Some(seen.position), kept: 0, ..next })
    }

    /// `run` insertions have come just before.
    fn of_insertion(
        &mut self,
        draft: &mut Draft,
        before: &Draft,
        kind: usize,
        seen: &Seen,
        run: usize,
    ) -> u32 {
        match before.deleted {
            Some((word, price)) if self.is_misspelt(&word, kind) => {
                draft.cost -= price.min(DELETION + FIRST_WORD + OTHER_LINE[1]);
                return MISSPELLING;
            }
            Some((fault, _)) if self.stands_for(&fault, kind) => return 1,
            _ => {}
        }
        let is_between_lines = self.is_between_lines(seen);
        // A closer that has a line to itself has closed more than nothing.
        let next = (self.is_opener(kind) && seen.indentation.is_some())
            .then(|| self.look(&draft.cursor))
            .flatten();
        let empty = WHOLE_LINE * u32::from(next.is_some_and(|it| self.is_closer(it.kind)));
        if run > 0 {
            return empty
                + if is_between_lines {
                    NEXT_AT_LINE_END[(run / 2).min(2)]
                } else {
                    NEXT_INSERTION
                };
        }
        let price =
            if self.insertable[0].contains(&kind) { LIKELY_INSERTION } else { OTHER_INSERTION };
        let extra = match self.is_closer(kind) {
            _ if !is_between_lines => {
                OTHER_LINE[0] * u32::from(draft.is_on_other_line)
                    + BREAK * u32::from(self.ends_line(kind))
            }
            true if before.cursor.is_after_line_end => AFTER_LINE_END,
            true if !self.is_keyword(kind) && self.is_on_line_of_opener(before.cursor.stack) => {
                return price - OPENERS_LINE;
            }
            true => 0,
            false => OTHER_LINE[0] * u32::from(self.prolongs(before.cursor.stack, kind)),
        };
        price + extra + empty
    }

    /// Whether a token would go on with an item that lacks nothing but its end.
    fn prolongs(&mut self, stack: StackId, kind: usize) -> bool {
        let ends = |own: &Self, kind: usize| {
            own.is_closer(kind) || own.insertable[0].first() == Some(&kind)
        };
        !ends(self, kind)
            && self.briefly(|own| {
                let is_whole = own
                    .completion(stack, 1)
                    .kinds
                    .first()
                    .is_none_or(|&next| ends(own, next.into()));
                is_whole
                    && own
                        .reduce_for(stack, kind)
                        .is_some_and(|(below, state)| !own.is_between_items(below, state))
            })
    }

    fn of_deletion(&mut self, draft: &mut Draft, seen: &Seen, run: usize) -> u32 {
        if self.is_fault(seen) {
            return 2;
        } else if seen.is_made {
            // A line that is indented too far moves no other.
            return if seen.spot.stage.indents { DELETION } else { DELETION + LINE_END };
        }
        let is_first = seen.indentation.is_some();
        draft.deletes_line = if run == 0 { is_first } else { draft.deletes_line };
        let next = self.look(&draft.cursor);
        let ends_line = next.is_some_and(|next| self.is_between_lines(&next));
        let is_sign = !self.is_opener(seen.kind)
            && matches!(self.text(seen), [sign] if sign.is_ascii_punctuation());
        [
            (true, if (1..USUAL_STRAY).contains(&run) { NEXT_DELETION } else { DELETION }),
            (is_first && !is_sign && !self.is_closer(seen.kind), FIRST_WORD),
            (draft.deletes_line && ends_line, WHOLE_LINE),
            (seen.is_line_end, LINE_END),
            (run == 0 && self.is_keyword(seen.kind), KEYWORD),
            (run == 0 && draft.is_on_other_line, OTHER_LINE[1]),
        ]
        .iter()
        .map(|&(is_so, price)| price * u32::from(is_so))
        .sum()
    }

    /// Whether a fault starts as a token of this `kind` does, so that it is such a token gone wrong.
    pub fn stands_for(&mut self, fault: &Seen, kind: usize) -> bool {
        let first = self.outline.hints.examples.get(kind).and_then(|it| it.bytes().next());
        self.is_fault(fault)
            && first.is_some()
            && self.text(fault).first() == first.as_ref()
            && !self.is_misspelt(fault, kind)
    }

    /// Whether a word is nearly the keyword of this `kind`: a letter is wrong, lost, added, or swapped with the next.
    pub fn is_misspelt(&mut self, word: &Seen, kind: usize) -> bool {
        /// Any name is nearly one of the shorter ones.
        const SHORTEST: usize = 3;
        let hints = self.outline.hints;
        if word.span.range().len() < SHORTEST || word.kind == kind || !self.is_keyword(kind) {
            return false;
        }
        let (mut own, mut meant) = (self.text(word), hints.examples[kind].as_bytes());
        let is_long = own.len().min(meant.len()) >= SHORTEST
            && own.first().is_some_and(u8::is_ascii_alphabetic);
        while let ([a, own_rest @ ..], [b, meant_rest @ ..]) = (own, meant)
            && a.eq_ignore_ascii_case(b)
        {
            (own, meant) = (own_rest, meant_rest);
        }
        while let ([own_rest @ .., a], [meant_rest @ .., b]) = (own, meant)
            && a.eq_ignore_ascii_case(b)
        {
            (own, meant) = (own_rest, meant_rest);
        }
        is_long
            && match (own, meant) {
                ([] | [_], [] | [_]) => true,
                (&[a, b], &[c, d]) => [a, b].eq_ignore_ascii_case(&[d, c]),
                _ => false,
            }
    }
}
