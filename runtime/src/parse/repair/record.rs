//! Writes into an error what its repair has done, as data and in words.

use super::Edit;
use crate::error::Location;
use crate::{Error, Repair, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// A token of the input that edits pass over.
pub struct Passed {
    pub kind: usize,
    pub span: Span,
    /// The error that it stands for, if it is a fault with one to report.
    pub fault: Option<Error>,
    /// Whether it is in another source than the error, where the error's offsets mean nothing.
    pub is_elsewhere: bool,
}

/// Gives `error`, and behind it the deleted faults, each with its own repair.
///
/// `tokens` are those from the first edit on, and `before` is the end of the one before them. What is
/// missing goes there, as a `;` does, and not in front of the next token.
pub fn record(
    error: Error,
    edits: &[Edit],
    mut before: usize,
    mut tokens: impl Iterator<Item = Passed>,
    names: &'static [&'static str],
) -> Vec<Error> {
    let (mut errors, mut words) = (Vec::from([error]), Words::default());
    let mut has_left_source = false;
    errors[0].0.repairs.reserve(edits.len());
    for edit in edits {
        let repair = match *edit {
            Edit::Insert(kind) => (Repair::Insert { name: names[kind], at: before }, names[kind]),
            _ => {
                let Some(Passed { kind, span, fault, is_elsewhere }) = tokens.next() else { break };
                has_left_source |= is_elsewhere;
                if *edit == Edit::Keep {
                    before = span.end;
                    words.add("", "");
                    continue;
                } else if let Some(mut fault) = fault {
                    fault.0.repairs.push(Repair::Delete { span });
                    errors.push(fault);
                    continue;
                } else if kind == names.len() && span.start == span.end {
                    continue;
                }
                (Repair::Delete { span }, *names.get(kind).unwrap_or(&"input"))
            }
        };
        // An indent has no text that an editor could delete.
        let is_void = matches!(repair.0, Repair::Delete { span } if span.start == span.end);
        errors[0].0.repairs.extend((!has_left_source && !is_void).then_some(repair.0));
        words.add(if *edit == Edit::Delete { "skipped" } else { "missing" }, repair.1);
    }
    errors[0].0.repair = Some(words.describe()).filter(|text| !text.is_empty());
    errors
}

pub fn only_inserts(edits: &[Edit]) -> bool {
    !edits.is_empty() && edits.iter().all(|edit| matches!(edit, Edit::Insert(_)))
}

/// Says where the repair starts, if that is on another line than the error.
pub fn add_place(error: &mut Error, place: Option<Location>) {
    if let (Some(text), Some(own), Some(place)) = (&mut error.0.repair, &error.0.location, place)
        && (&own.name, own.line) != (&place.name, place.line)
    {
        let name = (own.name != place.name).then(|| place.name.as_deref().unwrap_or("the input"));
        let name = name.map_or(String::new(), |name| format!("{name}:"));
        *text += &format!(" at {name}{}:{}", place.line, place.column);
    }
}

/// Runs of edits of one sort: their verb, their first names, and their number.
#[derive(Default)]
struct Words(Vec<(&'static str, Vec<&'static str>, usize)>);

impl Words {
    const MOST_NAMES: usize = 8;

    /// Tokens that are kept have no verb.
    fn add(&mut self, verb: &'static str, name: &'static str) {
        match self.0.last_mut() {
            Some((own, names, count)) if *own == verb => {
                names.extend((*count < Self::MOST_NAMES).then_some(name));
                *count += 1;
            }
            _ => self.0.push((verb, Vec::from([name]), 1)),
        }
    }

    /// `missing ")"`, `skipped ","`, or several of those.
    fn describe(&self) -> String {
        let runs = self.0.iter().filter(|(verb, ..)| !verb.is_empty());
        let runs = runs.map(|(verb, names, count)| match *count {
            ..=Self::MOST_NAMES => format!("{verb} {}", names.join(" ")),
            _ => format!("{verb} {count} tokens"),
        });
        Vec::from_iter(runs).join(", ")
    }
}
