//! Carries places over to the files as they are now, in the editor or on the disk.
//!
//! Every diagnostic and every edit leaves the server through here. So each is about the text that the
//! editor will apply it to, or is not sent.

use super::project::Workspace;
use super::text::{Edit, Place, Text};
use anoa_base::code::lex::is_word_char;
use lsp_types as lsp;
use serde_json::{Value, json};
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// It reads each file once, so it serves one message.
pub struct Present<'a> {
    workspace: &'a Workspace,
    /// By the address of the earlier version, which the first field keeps alive.
    versions: HashMap<*const Text, (Arc<Text>, Option<Version>)>,
}

struct Version {
    now: Arc<Text>,
    /// What has not changed: a range of the earlier text, and its start in this one.
    kept: Vec<(Range<usize>, usize)>,
}

impl<'a> Present<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        Self { workspace, versions: HashMap::new() }
    }

    fn version(&mut self, earlier: &Arc<Text>) -> Option<&Version> {
        let compare = || {
            let now = self.workspace.text(&earlier.path);
            (
                earlier.clone(),
                now.map(|now| Version { kept: kept(&earlier.content, &now.content), now }),
            )
        };
        self.versions.entry(Arc::as_ptr(earlier)).or_insert_with(compare).1.as_ref()
    }

    /// `None` if the word at either end has been changed, or the line has become a comment.
    pub fn positions(&mut self, Place { text, range }: &Place) -> Option<lsp::Range> {
        let version = self.version(text)?;
        let start = version.carry(range.start..range.end.min(range.start + 1))?.start;
        let end = version.carry(range.end.saturating_sub(1).max(range.start)..range.end)?.end;
        let comments = |before: &str| before.rsplit('\n').next().map(|line| line.contains("//"));
        let is_alike = version.kept[0].0.end >= range.start && start == range.start
            || comments(&text.content[..range.start]) == comments(&version.now.content[..start]);
        is_alike.then(|| version.now.positions(start..end))
    }

    pub fn location(&mut self, place: &Place) -> Option<Value> {
        Some(
            json!({"uri": self.workspace.uri_of(&place.text.path), "range": self.positions(place)?}),
        )
    }

    /// `None` if any text that it replaces, or what touches that, has been changed.
    pub fn workspace_edit(&mut self, edits: &[Edit], has_versions: bool) -> Option<Value> {
        let mut changes = BTreeMap::<&PathBuf, Vec<lsp::TextEdit>>::new();
        for (Place { text, range }, new_text) in edits {
            let version = self.version(text)?;
            let around = range.start.saturating_sub(1)..text.content.len().min(range.end + 1);
            let start = version.carry(around.clone())?.start + (range.start - around.start);
            let range = version.now.positions(start..start + range.len());
            let own = changes.entry(&text.path).or_default();
            // Editors differ in how they order two insertions at one place.
            match own.last_mut().filter(|edit| edit.range == range) {
                Some(edit) => edit.new_text += new_text,
                None => own.push(lsp::TextEdit::new(range, new_text.clone())),
            }
        }
        let changes =
            changes.into_iter().map(|(path, edits)| (self.workspace.uri_of(path), path, edits));
        let versioned = |(uri, path, edits): (_, &PathBuf, _)| json!({"textDocument": {"uri": uri, "version": self.workspace.version_of(path)}, "edits": edits});
        Some(match has_versions {
            true => json!({"documentChanges": Value::from_iter(changes.map(versioned))}),
            false => {
                json!({"changes": Value::from_iter(changes.map(|(uri, _, edits)| (uri, json!(edits))))})
            }
        })
    }
}

impl Version {
    /// `None` unless all of the range is as it was.
    fn carry(&self, range: Range<usize>) -> Option<Range<usize>> {
        let (earlier, now) =
            self.kept[..self.kept.partition_point(|(own, _)| own.start <= range.start)].last()?;
        let start = now + (range.start - earlier.start);
        (range.end <= earlier.end).then(|| start..start + range.len())
    }
}

/// Lines are compared first, so that words are matched only where lines have changed.
fn kept(earlier: &str, now: &str) -> Vec<(Range<usize>, usize)> {
    if earlier == now {
        return vec![(0..earlier.len(), 0)];
    }
    let deadline = Instant::now() + Duration::from_millis(200);
    let mut kept = Vec::<(Range<usize>, usize)>::new();
    let mut keep = |range: Range<usize>, start: usize| match kept.last_mut() {
        Some((last, at)) if last.end == range.start && *at + last.len() == start => {
            last.end = range.end
        }
        _ => kept.push((range, start)),
    };
    let lines = |text| Vec::from_iter(str::split_inclusive(text, '\n'));
    for (is_equal, old, new) in compare(&lines(earlier), &lines(now), deadline) {
        if is_equal {
            keep(old, new.start);
            continue;
        }
        let changes = compare(&words(&earlier[old.clone()]), &words(&now[new.clone()]), deadline);
        for (_, part, there) in changes.into_iter().filter(|(is_equal, ..)| *is_equal) {
            keep(old.start + part.start..old.start + part.end, new.start + there.start);
        }
    }
    kept
}

/// The stretches of two texts that correspond, in bytes, each with whether it is the same in both.
fn compare(
    old: &[&str],
    new: &[&str],
    deadline: Instant,
) -> Vec<(bool, Range<usize>, Range<usize>)> {
    let advance = |at: &mut usize, pieces: &[&str]| {
        let start = *at;
        *at += pieces.iter().map(|piece| piece.len()).sum::<usize>();
        start..*at
    };
    let (mut in_old, mut in_new) = (0, 0);
    let in_bytes = |step: DiffOp| {
        let is_equal = matches!(step, DiffOp::Equal { .. });
        (
            is_equal,
            advance(&mut in_old, &old[step.old_range()]),
            advance(&mut in_new, &new[step.new_range()]),
        )
    };
    capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline))
        .into_iter()
        .map(in_bytes)
        .collect()
}

/// Each word, and each other character.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let len = text.len() - text.trim_start_matches(is_word_char).len();
        let (word, rest) = text.split_at(len.max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
    words
}
