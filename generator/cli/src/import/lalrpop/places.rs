//! `@L` and `@R` as spans, and where those can differ.
//!
//! An empty symbol lies at the end of the token before it here, and at the start of the next one in LALRPOP. There a rule that
//! ends in such a symbol also reaches as far. One that is inline, as `x?` and `x*` are, leaves no trace in either.

use super::syntax::{File, Item, Kind, Rule, Symbol};
use anoa_base::source::Span;
use std::collections::HashMap;

/// Where a mark is, in terms of the symbols of its alternative.
#[derive(Clone, Copy)]
pub enum Place {
    Start,
    End,
    /// These count all items.
    StartOf(usize),
    EndOf(usize),
}

pub fn place(items: &[Item], at: usize) -> Place {
    let is_symbol = |at: &usize| !items[*at].symbol.is_mark();
    let (before, after) = ((0..at).rfind(is_symbol), (at..items.len()).find(is_symbol));
    // An `@R` is a symbol for the `@L` before it.
    let is_right = items[at..after.unwrap_or(items.len())]
        .iter()
        .any(|it| matches!(it.symbol.kind, Kind::Right));
    match (before, after) {
        (None, _) => Place::Start,
        (_, None) => Place::End,
        (Some(before), _) if is_right => Place::EndOf(before),
        (_, Some(after)) => Place::StartOf(after),
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Emptiness {
    may_be_empty: bool,
    /// Whether it may end in an empty rule that is not inline.
    may_overreach: bool,
}

/// For each rule, and each parameter of a rule, what holds in any of its uses.
#[derive(Default)]
pub struct Survey<'a>(HashMap<(&'a str, Option<&'a str>), Emptiness>);

impl<'a> Survey<'a> {
    pub fn new(file: &'a File) -> Self {
        let rules =
            HashMap::<&str, &Rule>::from_iter(file.rules.iter().map(|it| (it.name.as_str(), it)));
        let (mut survey, mut has_changed) = (Self::default(), true);
        while std::mem::take(&mut has_changed) {
            for (rule, alternative) in file.alternatives() {
                let mut own = survey.of_items(rule, &alternative.items);
                own.may_overreach |= own.may_be_empty && !rule.is_inline();
                has_changed |= survey.add((&rule.name, None), own);
            }
            for (rule, symbol) in file.symbols() {
                let Kind::Call(name, arguments) = &symbol.kind else { continue };
                for (parameter, argument) in rules[name.as_str()].parameters.iter().zip(arguments) {
                    has_changed |= survey.add((name, Some(parameter)), survey.of(rule, argument));
                }
            }
        }
        survey
    }

    fn add(&mut self, key: (&'a str, Option<&'a str>), new: Emptiness) -> bool {
        let own = self.0.entry(key).or_default();
        let joined = Emptiness {
            may_be_empty: own.may_be_empty | new.may_be_empty,
            may_overreach: own.may_overreach | new.may_overreach,
        };
        std::mem::replace(own, joined) != joined
    }

    fn of(&self, rule: &Rule, symbol: &Symbol) -> Emptiness {
        let known = |key| self.0.get(&key).copied().unwrap_or_default();
        match &symbol.kind {
            Kind::Call(name, _) => known((name, None)),
            Kind::Parameter(name) => known((&rule.name, Some(name))),
            Kind::Group(items) => self.of_items(rule, items),
            Kind::Repeat(inner, '+') => self.of(rule, inner),
            Kind::Repeat(inner, _) => Emptiness { may_be_empty: true, ..self.of(rule, inner) },
            _ => Emptiness { may_be_empty: symbol.is_mark(), may_overreach: false },
        }
    }

    fn of_items(&self, rule: &Rule, items: &[Item]) -> Emptiness {
        let none = Emptiness { may_be_empty: true, may_overreach: false };
        items.iter().map(|it| self.of(rule, &it.symbol)).fold(none, |before, last| Emptiness {
            may_be_empty: before.may_be_empty && last.may_be_empty,
            may_overreach: last.may_overreach || (last.may_be_empty && before.may_overreach),
        })
    }

    /// The span of the mark at `at`, if LALRPOP can have it at another place.
    pub fn doubt(&self, rule: &Rule, items: &[Item], at: usize) -> Option<Span> {
        let (whole, of) =
            (self.of_items(rule, items), |at: usize| self.of(rule, &items[at].symbol));
        let may_differ = match place(items, at) {
            Place::Start => whole.may_be_empty,
            Place::End => whole.may_be_empty || whole.may_overreach,
            Place::StartOf(next) => of(next).may_be_empty,
            Place::EndOf(last) => of(last).may_be_empty || of(last).may_overreach,
        };
        may_differ.then_some(items[at].symbol.span)
    }
}
