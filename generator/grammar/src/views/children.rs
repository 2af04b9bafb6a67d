//! The children that a kind of node has by name, and how many of each.

use super::Count;
use super::bodies::{Atom, Bodies, Body, Part, Place};
use crate::syntax::Name;
use crate::{FieldId, NonterminalId};
use anoa_base::math::{CollectVec, HashMap, Interner, PushAll};
use anoa_base::source::{Diagnostic, Diagnostics};

/// All that has one name.
pub struct Found {
    pub name: String,
    pub count: Count,
    /// The field of that name, and what has it, but for separators.
    pub field: Option<FieldId>,
    pub named: Vec<Atom>,
    /// What has no field, and that name of its own.
    pub unnamed: Vec<Atom>,
}

/// Whether something stands under the field in question, and under any.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Cover {
    by_field: bool,
    by_any: bool,
}

/// The fewest and the most. `UNBOUNDED` stands for any more too.
type Bounds = [u8; 2];
const UNBOUNDED: u8 = 20;

/// The bodies of a kind, and those of all that spills into it.
struct Walk<'a> {
    bodies: &'a Bodies<'a>,
    own: &'a [&'a Body],
    field: Option<FieldId>,
    spills: Interner<(NonterminalId, Cover)>,
}

pub fn find(bodies: &Bodies, kind: usize, diagnostics: &mut Diagnostics) -> Vec<Found> {
    let (own, mut all) = (&bodies.of_kind(kind), Vec::<Found>::new());
    let mut entry = |name: &str, change: &dyn Fn(&mut Found)| {
        let at = all.iter().position(|it| it.name == name).unwrap_or_else(|| {
            all.push(Found {
                name: name.into(),
                count: Count::One,
                field: None,
                named: Vec::new(),
                unnamed: Vec::new(),
            });
            all.len() - 1
        });
        change(&mut all[at]);
    };
    let walk = Walk::new(bodies, own, None);
    for (_, place, cover) in walk.places() {
        for &(_, field) in &place.fields {
            entry(&bodies.grammar.fields[field], &|it| it.field = Some(field));
        }
        if let (Part::Atom(atom), false) = (place.part, cover.by_any)
            && let Some(name) = name_of(bodies, atom)
        {
            entry(&name, &|it| it.unnamed.push_all((!it.unnamed.contains(&atom)).then_some(atom)));
        }
    }
    for found in &mut all {
        let walk = Walk::new(bodies, own, found.field);
        found.named = walk.items();
        found.count = walk.count(found, diagnostics);
    }
    all.retain(|it| !it.named.is_empty() || !it.unnamed.is_empty());
    all
}

/// A literal has none.
fn name_of(bodies: &Bodies, atom: Atom) -> Option<String> {
    let name = match atom {
        Atom::Token(token) => match &bodies.grammar.terminals[token].name {
            Name::Word(word) => word,
            _ => return None,
        },
        Atom::Whole(id) => bodies.stem(id),
        Atom::Node(kind) => &bodies.kinds[kind].0,
    };
    Some(name.to_lowercase())
}

impl<'a> Walk<'a> {
    fn new(bodies: &'a Bodies, own: &'a [&'a Body], field: Option<FieldId>) -> Self {
        let mut walk = Self { bodies, own, field, spills: Interner::default() };
        let mut open = own.iter().map(|&body| (body, Cover::default())).collect_vec();
        while let Some((body, cover)) = open.pop() {
            for place in &body.places {
                let (known, cover) = (walk.spills.values.len(), walk.cover(place, cover));
                if let Part::Spill(id) = place.part
                    && walk.spills.intern((id, cover)) == known
                {
                    open.push_all(bodies.spills[id].iter().map(|body| (body, cover)));
                }
            }
        }
        walk
    }

    fn cover(&self, place: &Place, outer: Cover) -> Cover {
        let by_field = outer.by_field || place.fields.iter().any(|it| Some(it.1) == self.field);
        Cover { by_field, by_any: outer.by_any || !place.fields.is_empty() }
    }

    fn all_bodies(&self) -> impl Iterator<Item = (&'a Body, Cover)> {
        let spilled = |&(id, cover): &(NonterminalId, Cover)| {
            self.bodies.spills[id].iter().map(move |body| (body, cover))
        };
        self.own
            .iter()
            .map(|&body| (body, Cover::default()))
            .chain(self.spills.values.iter().flat_map(spilled))
    }

    fn places(&self) -> impl Iterator<Item = (&'a Body, &'a Place, Cover)> {
        self.all_bodies().flat_map(move |(body, cover)| {
            body.places.iter().map(move |it| (body, it, self.cover(it, cover)))
        })
    }

    fn is_fixed(&self, part: Part) -> bool {
        matches!(part, Part::Atom(Atom::Token(token)) if self.bodies.grammar.terminals[token].fixed_text().is_some())
    }

    fn itself(&self, body: &Body) -> Part {
        Part::Spill(self.bodies.grammar.rules[body.rule].lhs)
    }

    /// What has the field, but for a list's separators and the signs and keywords around something else.
    fn items(&self) -> Vec<Atom> {
        let (mut items, mut separators) = (Vec::new(), Vec::new());
        for (body, place, _) in self.places().filter(|it| it.2.by_field) {
            let (Part::Atom(atom), itself @ Part::Spill(lhs)) = (place.part, self.itself(body))
            else {
                continue;
            };
            let range = place.fields.iter().find(|it| Some(it.1) == self.field).map(|it| &it.0);
            let mut beside =
                body.places.iter().filter(|it| range.is_none_or(|range| range.contains(&it.at)));
            let has = |body: &Body, part| body.places.iter().any(|it| it.part == part);
            let firsts = || {
                self.bodies.spills[lhs]
                    .iter()
                    .filter(|it| !has(it, itself) && !it.places.is_empty())
            };
            if range.is_none()
                && has(body, itself)
                && firsts().next().is_some()
                && !firsts().any(|it| has(it, place.part))
            {
                separators.push(atom);
            } else if !items.contains(&atom)
                && (!self.is_fixed(place.part)
                    || beside.all(|it| it.part == itself || self.is_fixed(it.part)))
            {
                items.push(atom);
            }
        }
        items.retain(|it| !separators.contains(it));
        items
    }

    fn count(&self, found: &Found, diagnostics: &mut Diagnostics) -> Count {
        let known = HashMap::<_, usize>::from_iter(self.spills.values.iter().copied().zip(0..));
        let of_place = |all: &[Bounds], place: &Place, outer: Cover| match (
            place.part,
            self.cover(place, outer),
        ) {
            (Part::Spill(id), cover) => all[known[&(id, cover)]],
            (Part::Atom(atom), Cover { by_field, by_any }) => {
                let is_it = (by_field && found.named.contains(&atom))
                    || (!by_any && found.unnamed.contains(&atom));
                [u8::from(is_it && !place.may_be_empty), u8::from(is_it)]
            }
        };
        let of_bodies = |all: &[Bounds], bodies: &mut dyn Iterator<Item = &Body>, cover| {
            let sum = |sum: Bounds, it: Bounds| [0, 1].map(|at| (sum[at] + it[at]).min(UNBOUNDED));
            let each = bodies.map(|body| {
                body.places.iter().map(|it| of_place(all, it, cover)).fold([0, 0], sum)
            });
            each.fold([1, 0], |all: Bounds, it| [all[0].min(it[0]), all[1].max(it[1])])
        };
        let (mut all, mut has_changed) = (vec![[1, 0]; known.len()], true);
        while std::mem::take(&mut has_changed) {
            for (at, &(id, cover)) in self.spills.values.iter().enumerate().rev() {
                let bounds = of_bodies(&all, &mut self.bodies.spills[id].iter(), cover);
                has_changed |= std::mem::replace(&mut all[at], bounds) != bounds;
            }
        }
        let is_sign = |&atom: &Atom| self.is_fixed(Part::Atom(atom));
        for (body, cover) in self.all_bodies().filter(|_| !found.unnamed.iter().all(is_sign)) {
            let sources =
                body.places.iter().enumerate().filter(|(_, it)| of_place(&all, it, cover)[1] > 0);
            let sources = sources.collect_vec();
            let is_list = |it: &Place| of_place(&all, it, cover)[1] == UNBOUNDED;
            // One item may stand next to a list of the others, and in a list's own rule a separator may stand between.
            let is_sound = match sources[..] {
                _ if sources.len() < 2
                    || sources.iter().all(|it| self.cover(it.1, cover).by_field) =>
                {
                    true
                }
                [(at, one), (next, other)] => {
                    (next == at + 1 && (is_list(one) || is_list(other)))
                        || [one, other].iter().any(|it| it.part == self.itself(body))
                }
                _ => false,
            };
            if !is_sound {
                let message = format!("two children of this node would be called `{}`", found.name);
                let error = Diagnostic::error(self.bodies.grammar.rules[body.rule].span, message);
                diagnostics.push(
                    error.help(
                        "give one of them a `[name]`; those that get the same one are a list",
                    ),
                );
            }
        }
        match of_bodies(&all, &mut self.own.iter().copied(), Cover::default()) {
            [1, 1] => Count::One,
            [_, ..=1] => Count::Optional,
            _ => Count::Many,
        }
    }
}
