//! What a repair has done, in the three forms that an error has it: words, tokens and text.

use super::plan::{Cursor, Edit};
use super::rewrite::Rewriter;
use crate::lean::append;
use crate::simulator::{Seen, Simulator};
use alloc::string::String;
use alloc::vec::Vec;
use anoa_core::internal::{ERROR, Location, quoted};
use anoa_core::{Error, Repair, Span};
use core::fmt::{Arguments, Write};

pub struct Mend {
    words: String,
    /// Each with how often it comes in a row. Deep nesting takes millions, which are written out only when there is room.
    repairs: Vec<(Repair, usize)>,
    edits: Vec<anoa_core::Edit>,
    /// The offset of the first edit, and the end of the last one so far.
    pub place: usize,
    pub end: usize,
    /// Whether tokens lie between it and its error.
    pub has_gone_back: bool,
}

impl Mend {
    /// For `edits` from the `cursor` on. `last` is the token before them; it is empty if only its end is known. The text up to
    /// `floor` has been edited already.
    ///
    /// What is missing goes just after the token before it, as a `;` does, and not in front of the next one.
    pub fn new(
        it: &mut Simulator,
        mut cursor: Cursor,
        edits: &[Edit],
        mut last: Span,
        floor: usize,
    ) -> Self {
        let (names, wording) = (it.outline.names, it.outline.wording);
        let (mut words, mut repairs, mut rewriter) =
            (Words::default(), Vec::<(Repair, usize)>::new(), Rewriter::default());
        let (mut source, mut place, mut deleted) = (None, None, None::<Seen>);
        rewriter.floor = floor;
        let last_input = edits.iter().rposition(|edit| !matches!(edit, Edit::Insert(_)));
        // In another source the error's offsets mean nothing.
        let mut has_left_source = false;
        for (number, &edit) in edits.iter().enumerate() {
            let Some(seen) = it.look(&cursor) else { break };
            has_left_source |= *source.get_or_insert(seen.source) != seen.source
                && !matches!(edit, Edit::Insert(_));
            let is_named = words.names_next("missing");
            let repair = match (edit, deleted.take()) {
                (Edit::Keep, _) => {
                    words.add("", "");
                    None
                }
                (Edit::Insert(kind), _) if usize::from(kind) == ERROR => None,
                (Edit::Insert(kind), replaced) => {
                    let kind = usize::from(kind);
                    match replaced {
                        Some(word) if it.is_misspelt(&word, kind) => words.set_last(format_args!(
                            "{} may be a misspelt {}",
                            quoted(it.text(&word)),
                            quoted(it.outline.hints.examples[kind].as_bytes())
                        )),
                        Some(fault) if fault.is_own_error || it.stands_for(&fault, kind) => {
                            words.drop_last()
                        }
                        _ => words.add(
                            "missing",
                            if is_named { it.missing_name(cursor.stack, kind) } else { "" },
                        ),
                    }
                    Some(Repair::Insert { name: names[kind], at: last.end })
                }
                (Edit::Delete, _) => {
                    if !(seen.is_made && it.is_fault(&seen)) {
                        words.add("skipped", wording.own_name(names, seen.kind));
                    }
                    deleted = (number == 0 || edits[number - 1] != Edit::Delete)
                        .then_some(seen)
                        .filter(|it| !it.is_made);
                    // An indent has no text that an editor could delete.
                    (!seen.span.range().is_empty()).then_some(Repair::Delete { span: seen.span })
                }
            };
            match (repair.filter(|_| !has_left_source), repairs.last_mut()) {
                (Some(repair), Some((own, count))) if *own == repair => *count += 1,
                (Some(repair), _) => repairs.push((repair, 1)),
                (None, _) => {}
            }
            place = place.or((edit != Edit::Keep).then_some(if edit == Edit::Delete {
                seen.span.start
            } else {
                last.end
            }));
            let before = cursor;
            // The stacks of a long run of insertions at the end are of no use.
            if (is_named || Some(number) <= last_input)
                && it.edit(&mut cursor, edit, &seen).is_none()
            {
                break;
            }
            if !has_left_source {
                rewriter.add(it, edit, &seen, [&before, &cursor], last);
            }
            if edit == Edit::Keep && !seen.is_made {
                last = seen.span;
            }
        }
        rewriter.flush(it, last);
        words.end_run();
        Self {
            words: words.text,
            repairs,
            edits: rewriter.edits,
            place: place.unwrap_or(last.end),
            end: rewriter.floor,
            has_gone_back: false,
        }
    }

    /// Says where the repair starts, unless that is just before the error.
    pub fn add_place(&mut self, error: &Error, place: Option<Location>) {
        if let (Some(own), Some(place)) = (&error.0.location, place)
            && (self.has_gone_back || (&own.name, own.line) != (&place.name, place.line))
            && !self.words.is_empty()
        {
            let (name, colon) = match own.name == place.name {
                true => ("", ""),
                false => (place.name.as_deref().unwrap_or("the input"), ":"),
            };
            _ = write!(self.words, " at {name}{colon}{}:{}", place.line, place.column);
        }
    }

    /// Adds it to an error. That of an echo gets no more words.
    pub fn write(self, error: &mut Error, is_echo: bool) {
        let details = &mut **error.0;
        details.repairs.reserve_exact(if is_echo {
            0
        } else {
            self.repairs.iter().map(|it| it.1).sum()
        });
        for &(repair, count) in &self.repairs {
            (0..count).for_each(|_| details.repairs.push(repair));
        }
        details.edits.append(&mut { self.edits });
        if !is_echo {
            details.edits.shrink_to_fit();
            details.repair = Some(self.words).filter(|words| !words.is_empty());
        }
    }
}

/// `missing ")"`, `skipped ","`, or several of those: one for each run of edits of one sort.
#[derive(Default)]
struct Words {
    text: String,
    /// That of the last run. Tokens that are kept have none.
    verb: &'static str,
    /// The offset of that run in the `text`, and its number of edits.
    start: usize,
    count: usize,
}

impl Words {
    /// A longer run is only counted. What is skipped is in the text, for all to see.
    fn most_names(&self) -> usize {
        if self.verb == "missing" { 8 } else { 2 }
    }

    fn names_next(&self, verb: &str) -> bool {
        self.verb != verb || self.count < self.most_names()
    }

    fn add(&mut self, verb: &'static str, name: &'static str) {
        if self.verb != verb {
            self.end_run();
            if !verb.is_empty() {
                self.set_last(format_args!("{verb}"));
            }
            self.verb = verb;
        }
        if self.names_next(verb) && !verb.is_empty() {
            append(&mut self.text, " ");
            append(&mut self.text, name);
        }
        self.count += 1;
    }

    fn end_run(&mut self) {
        let Self { verb, count, .. } = *self;
        if !verb.is_empty() && count > self.most_names() {
            self.set_last(format_args!("{verb} {count} tokens"));
        }
        (self.verb, self.start, self.count) = ("", self.text.len(), 0);
    }

    fn drop_last(&mut self) {
        self.text.truncate(self.start);
        (self.verb, self.count) = ("", 0);
    }

    /// Makes these all the words of the last run.
    #[inline(never)]
    fn set_last(&mut self, words: Arguments) {
        self.drop_last();
        append(&mut self.text, if self.start > 0 { ", " } else { "" });
        _ = self.text.write_fmt(words);
    }
}
