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
    let (mut errors, mut words) = (Vec::from([error]), Vec::new());
    for edit in edits {
        let repair = match *edit {
            Edit::Insert(kind) => (Repair::Insert { name: names[kind], at: before }, names[kind]),
            _ => {
                let Some(Passed { kind, span, fault }) = tokens.next() else { break };
                if *edit == Edit::Keep {
                    before = span.end;
                    words.push((Edit::Keep, ""));
                    continue;
                } else if let Some(mut fault) = fault {
                    fault.0.repairs.push(Repair::Delete { span });
                    errors.push(fault);
                    continue;
                }
                (Repair::Delete { span }, *names.get(kind).unwrap_or(&"input"))
            }
        };
        errors[0].0.repairs.push(repair.0);
        words.push((*edit, repair.1));
    }
    errors[0].0.repair = Some(describe(&words)).filter(|text| !text.is_empty());
    errors
}

pub fn only_inserts(edits: &[Edit]) -> bool {
    !edits.is_empty() && edits.iter().all(|edit| matches!(edit, Edit::Insert(_)))
}

/// Says where the repair starts, if that is on another line than the error.
pub fn add_place(error: &mut Error, place: Option<Location>) {
    if let (Some(text), Some(own), Some(place)) = (&mut error.0.repair, &error.0.location, place)
        && own.name == place.name
        && own.line != place.line
    {
        *text += &format!(" at {}:{}", place.line, place.column);
    }
}

/// `missing ")"`, `skipped ","`, or several of those.
fn describe(words: &[(Edit, &str)]) -> String {
    const MOST_NAMES: usize = 8;
    let mut text = String::new();
    for run in words.chunk_by(|a, b| core::mem::discriminant(&a.0) == core::mem::discriminant(&b.0))
    {
        let verb = match run[0].0 {
            Edit::Insert(_) => "missing",
            Edit::Delete => "skipped",
            Edit::Keep => continue,
        };
        text.extend([if text.is_empty() { "" } else { ", " }, verb]);
        match run.len() {
            ..=MOST_NAMES => run.iter().for_each(|(_, name)| text.extend([" ", name])),
            count => text += &format!(" {count} tokens"),
        }
    }
    text
}
