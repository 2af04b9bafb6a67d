//! Writes into an error what its repair has done, as data and in words.

use super::plan::{Edit, Plan};
use super::tape::Tape;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use anoa_core::internal::{ERROR, Location, Mark};
use anoa_core::{Error, Repair};

/// Gives `error` with the plan's edits, and after it the faults that those delete, each with its own.
///
/// What is missing goes just after the token before it, as a `;` does, and not in front of the next one.
pub fn record<M: Mark>(
    error: Error,
    plan: &Plan,
    tape: &mut Tape<M>,
    names: &'static [&'static str],
) -> Vec<Error> {
    let (mut errors, mut words) = (Vec::from([error]), Words::default());
    let (mut at, mut before, source) =
        (plan.at, tape.end_before(plan.at), tape.at(plan.at).start.source());
    // In another source the error's offsets mean nothing.
    let mut has_left_source = false;
    errors[0].0.repairs.reserve(plan.edits.len());
    for &edit in &plan.edits {
        let (repair, verb, name) = match edit {
            Edit::Insert(ERROR) => continue,
            Edit::Insert(kind) => {
                (Repair::Insert { name: names[kind], at: before }, "missing", names[kind])
            }
            Edit::Keep | Edit::Delete => {
                let lexeme = tape.at(at);
                let (kind, span) = (lexeme.kind as usize, lexeme.span());
                let fault = tape.fault(lexeme).and_then(Option::take);
                (at, has_left_source) =
                    (at + 1, has_left_source || lexeme.start.source() != source);
                if edit == Edit::Keep {
                    before = span.end;
                    words.add("", "");
                    continue;
                } else if let Some(mut fault) = fault.filter(|_| !plan.is_cheap) {
                    fault.error.0.repairs.push(Repair::Delete { span });
                    errors.push(fault.error);
                    continue;
                } else if kind == names.len() && span.start == span.end {
                    continue;
                }
                (Repair::Delete { span }, "skipped", *names.get(kind).unwrap_or(&"input"))
            }
        };
        // An indent has no text that an editor could delete.
        let is_void = matches!(repair, Repair::Delete { span } if span.start == span.end);
        if !has_left_source && !is_void {
            errors[0].0.repairs.push(repair);
        }
        words.add(verb, name);
    }
    errors[0].0.repair = Some(words.describe()).filter(|text| !text.is_empty());
    errors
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
                if *count < Self::MOST_NAMES {
                    names.push(name);
                }
                *count += 1;
            }
            _ => self.0.push((verb, Vec::from([name]), 1)),
        }
    }

    /// `missing ")"`, `skipped ","`, or several of those.
    fn describe(&self) -> String {
        let mut text = String::new();
        for (verb, names, count) in self.0.iter().filter(|(verb, ..)| !verb.is_empty()) {
            text += if text.is_empty() { "" } else { ", " };
            text += verb;
            match *count {
                ..=Self::MOST_NAMES => names.iter().for_each(|name| text += &format!(" {name}")),
                _ => text += &format!(" {count} tokens"),
            }
        }
        text
    }
}
