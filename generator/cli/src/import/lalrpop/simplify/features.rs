//! `#[cfg]`. A grammar's tables are made once, so its conditions are settled when it is imported.

use crate::import::lalrpop::syntax::{Attribute, File};
use anoa_base::source::{Sources, Span};

/// A condition as it is written, and whether it held.
pub struct Settled {
    pub condition: String,
    pub holds: bool,
    pub span: Span,
}

/// Turns what is off into comments.
pub fn settle(file: &mut File, features: &[String], sources: &Sources) -> Vec<Settled> {
    let mut settled = Vec::<Settled>::new();
    let mut is_on = |attributes: &[Attribute]| {
        let mut all = true;
        for condition in
            attributes.iter().filter(|it| it.name == "cfg").flat_map(|it| it.arguments.first())
        {
            let (text, holds) = (sources.slice(condition.span), holds(condition, features));
            if !settled.iter().any(|it| it.condition == text) {
                settled.push(Settled { condition: text.into(), holds, span: condition.span });
            }
            all &= holds;
        }
        all
    };
    let mut waiting = Vec::new();
    let mut sift = |is_on: bool, comments: &mut Vec<String>, span| {
        waiting.append(comments);
        match is_on {
            true => *comments = std::mem::take(&mut waiting),
            false => waiting.extend(super::as_comment(sources.slice(span))),
        }
        is_on
    };
    file.conversions.retain_mut(|it| sift(is_on(&it.attributes), &mut it.comments.before, it.span));
    sift(true, &mut file.comments.before, file.span);
    file.rules.retain_mut(|rule| {
        let is_kept = sift(is_on(&rule.attributes), &mut rule.comments.before, rule.extent);
        if is_kept {
            rule.alternatives
                .retain_mut(|it| sift(is_on(&it.attributes), &mut it.comments.before, it.span));
            sift(true, &mut rule.ending, rule.span);
        }
        is_kept
    });
    sift(true, &mut file.ending, file.span);
    settled
}

/// As for LALRPOP, nothing but a feature can be on.
fn holds(Attribute { name, value, arguments, .. }: &Attribute, features: &[String]) -> bool {
    let mut inner = arguments.iter().map(|it| holds(it, features));
    match name.as_str() {
        "feature" => value.as_ref().is_some_and(|it| features.contains(it)),
        "not" => inner.next() == Some(false),
        "all" => inner.all(|it| it),
        "any" => inner.any(|it| it),
        _ => false,
    }
}
