//! The edits that undo a slip: a token lost or misspelt, stray tokens, the rest of a line lost, or a whole line.

use super::Edit;
use super::completion::Completion;
use super::contest::{Contest, Site};
use super::cost::{self, Draft};
use crate::lean::{copied, joined, refill};
use crate::simulator::Seen;
use alloc::vec::Vec;
use anoa_core::internal::END;

/// The most stray tokens in a row: before the error, and from there on.
const MOST_STRAY: [usize; 2] = [cost::USUAL_STRAY, 16];
/// The most tokens that a line is taken to have lost after its first, or before an opener.
const LONGEST_HEAD: usize = 6;

/// How much is tried at a place. The dearer sorts are mostly ruled out by what the cheaper ones have found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Tokens,
    Lines,
}

impl Contest<'_, '_> {
    /// Tries one more slip at each place within `edits`, and in the rest of their line up to `len` tokens.
    pub fn vary(&mut self, site: Site, edits: &[Edit], len: usize, depth: Depth) {
        let (mut script, mut drafts, mut next) = (copied(edits), Vec::new(), Some(site.draft));
        while let Some(draft) = next.filter(|draft| !self.is_hopeless(draft))
            && let Some(seen) = self.simulator.look(&draft.cursor)
        {
            drafts.push((draft, seen));
            if drafts.len() > script.len() {
                if drafts.len() > len
                    || (seen.starts_line && draft.resume.is_some_and(|it| it < seen.position))
                {
                    break;
                }
                script.push(Edit::Keep);
            }
            next = self.simulator.drafted(&draft, script[drafts.len() - 1], &seen);
        }
        self.site = site;
        while let Some((mut draft, seen)) = drafts.pop() {
            let (done, rest) = script.split_at(drafts.len());
            refill(&mut self.edits, done);
            draft.cost += cost::EARLIER * u32::from(seen.position < self.error && edits.is_empty());
            let is_edge = seen.position == self.error || self.simulator.is_between_lines(&seen);
            match depth {
                _ if !self.may_edit(&draft, &seen) => {}
                Depth::Tokens => self.edit_tokens(&draft, &seen, rest, is_edge),
                Depth::Lines if is_edge => {
                    self.restore_line(&draft, rest);
                    self.copy_line(&draft, &seen, rest);
                }
                Depth::Lines => {}
            }
        }
    }

    /// Makes an `edit`, and leaves the candidate as it was after `then`.
    #[inline(never)]
    fn with(&mut self, draft: &Draft, edit: Edit, then: &mut dyn FnMut(&mut Self, &Draft)) {
        let seen = self.simulator.look(&draft.cursor);
        if let Some(next) = seen
            .and_then(|seen| self.simulator.drafted(draft, edit, &seen))
            .filter(|it| !self.is_hopeless(it))
        {
            self.edits.push(edit);
            then(self, &next);
            self.edits.pop();
        }
    }

    /// Inserts each of the `kinds`, but of those that lead to the same state only the first.
    fn with_each(
        &mut self,
        draft: &Draft,
        kinds: &[usize],
        then: &mut dyn FnMut(&mut Self, &Draft),
    ) {
        let (Some(seen), mut reached) = (self.simulator.look(&draft.cursor), Vec::new()) else {
            return;
        };
        for &kind in kinds {
            if self.is_hopeless(draft) {
                return;
            }
            let Some(next) = self.simulator.drafted(draft, Edit::insert(kind), &seen) else {
                continue;
            };
            let top = self.simulator.entry(next.cursor.stack);
            let key = (
                top.state,
                self.simulator.state(top.below),
                next.cursor.spot.index,
                next.cost,
                next.cursor.readings,
            );
            if !self.is_hopeless(&next) && !reached.contains(&key) {
                reached.push(key);
                self.edits.push(Edit::insert(kind));
                then(self, &next);
                self.edits.pop();
            }
        }
    }

    /// Among equally good candidates the first wins.
    fn edit_tokens(&mut self, draft: &Draft, seen: &Seen, rest: &[Edit], is_edge: bool) {
        let [likely, others] = self.simulator.insertable;
        self.with_each(draft, likely, &mut |own, next| own.try_out(*next, rest));
        self.delete_run(draft, MOST_STRAY[usize::from(seen.position >= self.error)], rest);
        self.with_each(draft, others, &mut |own, next| own.try_out(*next, rest));
        if is_edge {
            self.complete(draft, Completion::USUAL, &mut |own, next| own.try_out(*next, rest));
        }
        let Some(rest) = after_deletion(rest).filter(|_| self.may_delete(seen)) else { return };
        let is_fault = self.simulator.is_fault(seen) && !seen.is_made;
        let is_word = self.simulator.text(seen).first().is_some_and(u8::is_ascii_alphabetic);
        if is_fault || is_word {
            let Some(deleted) = self.simulator.drafted(draft, Edit::Delete, seen) else { return };
            self.edits.push(Edit::Delete);
            for &kind in likely.iter().chain(others) {
                if is_fault || self.simulator.is_misspelt(seen, kind) {
                    self.with(&deleted, Edit::insert(kind), &mut |own, next| {
                        own.try_out(*next, rest)
                    });
                }
            }
            self.edits.pop();
        }
    }

    /// A scanner's own error is reported for itself.
    fn may_delete(&self, seen: &Seen) -> bool {
        seen.kind != END && (!seen.is_own_error || seen.position == self.error)
    }

    /// Deletes one token after another, up to the end of their line.
    fn delete_run(&mut self, draft: &Draft, most: usize, rest: &[Edit]) {
        let seen =
            self.simulator.look(&draft.cursor).filter(|seen| most > 0 && self.may_delete(seen));
        let Some(rest) = seen.and(after_deletion(rest)) else { return };
        self.with(draft, Edit::Delete, &mut |own, next| {
            own.try_out(*next, rest);
            let Some(seen) = own.simulator.look(&next.cursor) else { return };
            if own.simulator.is_between_lines(&seen) || own.simulator.may_insert_error {
                own.complete(next, Completion::USUAL, &mut |own, next| own.try_out(*next, rest));
            }
            if !seen.starts_line {
                own.delete_run(next, most - 1, rest);
            }
        });
    }

    /// Inserts more and more of the shortest way to the end of the input.
    #[inline(never)]
    fn complete(&mut self, draft: &Draft, most: usize, then: &mut dyn FnMut(&mut Self, &Draft)) {
        let (len, mut draft) = (self.edits.len(), *draft);
        for &kind in &self.simulator.briefly(|it| it.completion(draft.cursor.stack, most)).kinds {
            let seen = self.simulator.look(&draft.cursor);
            let next =
                seen.and_then(|seen| self.simulator.drafted(&draft, Edit::Insert(kind), &seen));
            let Some(next) = next.filter(|it| !self.is_hopeless(it)) else { break };
            self.edits.push(Edit::Insert(kind));
            then(self, &next);
            draft = next;
        }
        self.edits.truncate(len);
    }

    /// Inserts a line like an earlier one, or the end of that.
    fn copy_line(&mut self, draft: &Draft, seen: &Seen, rest: &[Edit]) {
        let Some(past) =
            self.past.filter(|_| seen.indentation.is_some() && !self.is_hopeless(draft))
        else {
            return;
        };
        for line in &past.lines_before_such(self.simulator, seen) {
            for start in (0..line.len()).rev() {
                self.try_out(*draft, &joined(&line[start..], rest));
            }
        }
    }

    /// Makes up a line, or the end of one, that has opened something: any token, the shortest way on, and an opener or a
    /// separator.
    fn restore_line(&mut self, draft: &Draft, rest: &[Edit]) {
        const SEPARATORS: usize = 6;
        let [likely, others] = self.simulator.insertable;
        let (all, mut last) =
            (joined(others, likely), copied(&likely[..likely.len().min(SEPARATORS)]));
        for &kind in &all {
            if self.simulator.is_opener(kind) {
                last.push(kind);
            }
        }
        let end = &mut |own: &mut Self, next: &Draft| {
            own.try_out(*next, rest);
            own.with_each(next, &last, &mut |own, next| own.try_out(*next, rest));
        };
        self.complete(draft, LONGEST_HEAD, end);
        self.with_each(draft, &all, &mut |own, next| {
            end(own, next);
            own.complete(next, LONGEST_HEAD, end);
        });
    }
}

/// What is left of some edits if the token that they keep first is deleted.
fn after_deletion(edits: &[Edit]) -> Option<&[Edit]> {
    match edits {
        [] => Some(edits),
        [Edit::Keep, rest @ ..] => Some(rest),
        _ => None,
    }
}
