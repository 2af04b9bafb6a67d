//! The shapes of a tree's nodes, for `%define parse.tree typed`.
//!
//! A nonterminal is *whole* if it always comes as at most one node. Any other *spills* what it has matched into the node
//! around it, as a list does. [`bodies`] says of each rule what stands in it, and [`children`] sums that up for a kind of node.
//!
//! A view finds a child by its field, or else by its kind. Where two nonterminals of one node can come as the same kind, they
//! get fields without names, their *roles*.

mod bodies;
mod children;

use crate::{FieldId, Grammar, NonterminalId, RuleId, TerminalId};
use anoa_base::math::{CollectVec, HashMap, HashSet, PushAll, SortedSet};
use anoa_base::source::Diagnostics;
use bodies::{Atom, Bodies, Part};
use children::Found;

#[derive(Clone, Debug)]
pub struct Views {
    pub kinds: Vec<KindView>,
    /// The nonterminals that can come as several kinds.
    pub choices: Vec<Choice>,
    /// For each start symbol.
    pub roots: Vec<Root>,
}

#[derive(Clone, Debug)]
pub struct KindView {
    pub name: String,
    pub rules: Vec<RuleId>,
    pub children: Vec<Child>,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    pub rules: Vec<RuleId>,
    /// Indices of [`Views::kinds`].
    pub kinds: SortedSet<usize>,
}

#[derive(Clone, Debug)]
pub struct Root {
    pub view: View,
    /// Whether the root may only wrap the start symbol's node. If that can be empty, the kind that an empty root passes for.
    pub wraps: bool,
    pub if_empty: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// A token, or one of several things that no nonterminal sums up.
    Node,
    Kind(usize),
    Choice(usize),
}

#[derive(Clone, Debug)]
pub struct Child {
    pub name: String,
    pub count: Count,
    pub view: View,
    /// It has one of these fields, or none, and then one of those kinds.
    pub selectors: Vec<(Option<FieldId>, SortedSet<ChildKind>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChildKind {
    Token(TerminalId),
    Node(usize),
}

/// Gives a grammar without useless rules its views, and its rules the roles that those need.
pub fn add(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let bodies = Bodies::new(grammar);
    let found = (0..bodies.kinds.len())
        .map(|kind| children::find(&bodies, kind, diagnostics))
        .collect_vec();
    let (choices, views) = choices(&bodies);
    let (mut fields, mut roles) = (grammar.fields.clone(), HashMap::default());
    for id in needing_roles(&bodies, &found).into_vec() {
        roles.insert(Atom::Whole(id), fields.push(String::new()));
    }
    let view_of = |atom: &Atom| match *atom {
        Atom::Token(_) => View::Node,
        Atom::Whole(id) => views[&id],
        Atom::Node(kind) => View::Kind(kind),
    };
    let child = |Found { name, count, field, named, unnamed }: Found| {
        let kinds_of =
            |atoms: &[Atom]| SortedSet::from_iter(atoms.iter().flat_map(|&it| bodies.kinds_of(it)));
        let atoms = [&named[..], &unnamed[..]].concat();
        let all = kinds_of(&atoms);
        let widest = atoms.iter().find(|&&it| kinds_of(&[it]) == all);
        let mut selectors = field.map(|it| (Some(it), kinds_of(&named))).into_iter().collect_vec();
        selectors.push_all(unnamed.iter().map(|it| (roles.get(it).copied(), kinds_of(&[*it]))));
        Child { name, count, view: widest.map_or(View::Node, view_of), selectors }
    };
    let kinds = bodies.kinds.iter().zip(found).map(|((name, rules), found)| KindView {
        name: name.clone(),
        rules: rules.clone(),
        children: found.into_iter().map(child).collect_vec(),
    });
    let root = |&start: &NonterminalId| match views.get(&start) {
        Some(&view) => Root { view, wraps: true, if_empty: bodies.empty_kind(start) },
        None => Root { view: View::Kind(bodies.root_kind(start)), wraps: false, if_empty: None },
    };
    let views = Views {
        kinds: kinds.collect_vec(),
        choices,
        roots: grammar.starts.iter().map(root).collect_vec(),
    };

    let mut marks = Vec::new();
    for body in bodies.of_rules.values().filter(|it| !bodies.is_alias(it.rule)) {
        for place in body.places.iter().filter(|it| it.fields.is_empty()) {
            if let Part::Atom(atom) = place.part {
                marks.push_all(roles.get(&atom).map(|&role| (body.rule, place.at, role)));
            }
        }
    }
    marks
        .into_iter()
        .for_each(|(rule, at, role)| grammar.rules[rule].fields.push((at..at + 1, role)));
    (grammar.fields, grammar.views) = (fields, Some(views));
}

/// The enums, and the view of each whole nonterminal that has any kind. Instances of a rule share one where they can.
fn choices(bodies: &Bodies) -> (Vec<Choice>, HashMap<NonterminalId, View>) {
    let (mut choices, mut views) = (Vec::<Choice>::new(), HashMap::default());
    for (id, kinds) in bodies.whole.iter().filter_map(|(id, kinds)| Some((id, kinds.as_ref()?))) {
        let (symbol, stem) = (&bodies.grammar.nonterminals[id], bodies.stem(id));
        let view = match kinds[..] {
            [] => continue,
            [only] => View::Kind(only),
            _ => View::Choice(
                choices.iter().position(|it| it.name == stem && it.kinds == *kinds).unwrap_or_else(
                    || {
                        let name = if choices.iter().any(|it| it.name == stem) {
                            &symbol.name
                        } else {
                            stem
                        };
                        choices.push(Choice {
                            name: name.into(),
                            rules: symbol.rules.clone(),
                            kinds: kinds.clone(),
                        });
                        choices.len() - 1
                    },
                ),
            ),
        };
        views.insert(id, view);
    }
    (choices, views)
}

/// Those whose kinds do not tell them from a neighbour, and those whose node may have a field from within.
fn needing_roles(bodies: &Bodies, found: &[Vec<Found>]) -> SortedSet<NonterminalId> {
    let mut needing = bodies.with_inner_fields();
    for children in found {
        let (mut seen, mut shared) = (HashMap::default(), HashSet::default());
        let atoms = || {
            children
                .iter()
                .enumerate()
                .flat_map(|(at, it)| it.unnamed.iter().map(move |&atom| (at, atom)))
        };
        for (child, atom) in atoms() {
            let nodes = bodies
                .kinds_of(atom)
                .into_iter()
                .filter_map(|it| if let ChildKind::Node(kind) = it { Some(kind) } else { None });
            shared.extend(nodes.filter(|&kind| *seen.entry(kind).or_insert(child) != child));
        }
        for (_, atom) in atoms() {
            if let Atom::Whole(id) = atom
                && bodies.whole[id]
                    .iter()
                    .flat_map(|it| it.iter())
                    .any(|kind| shared.contains(kind))
            {
                needing.insert(id);
            }
        }
    }
    needing
}
