//! All that a grammar's tables depend on: the grammar without its actions' code, and without its places.

use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, Folding, Interner, SortedSet};
use anoa_base::source::Span;
use anoa_grammar::{Grammar, MIDRULE_NAME, Nonterminal, Settings};
use std::hash::{Hash, Hasher};

pub struct Outline {
    pub hash: u64,
    /// The spans in the grammar and its settings. Two outlines with one hash have theirs in the same roles.
    places: SortedSet<u128>,
    /// Likewise the places in the names of mid-rule actions.
    pub midrules: Vec<String>,
}

impl Outline {
    pub fn new(grammar: &Grammar, settings: &Settings, limits: &Limits) -> Self {
        let Grammar {
            terminals,
            nonterminals,
            rules,
            starts,
            actions,
            labels,
            fields,
            retags,
            has_joined_groups,
            separates_starts,
            views: _,
            blank,
        } = grammar;
        let mut hasher = Placeless::default();
        (terminals, rules, starts, labels, fields, retags).hash(&mut hasher);
        (has_joined_groups, separates_starts, blank, settings, limits).hash(&mut hasher);
        let mut midrules = Vec::new();
        for Nonterminal { name, origin, ty, rules, label, node, span } in nonterminals.values() {
            (origin, ty, rules, label, node, span).hash(&mut hasher);
            let (start, others) = split_at_midrules(name);
            start.hash(&mut hasher);
            for (place, rest) in others {
                // Messages line things up below a name, so its width counts.
                (place.len(), rest).hash(&mut hasher);
                midrules.push(place.to_owned());
            }
        }
        actions.values().for_each(|action| action.is_predicate.hash(&mut hasher));
        // A span counts by its rank: rules that were written as one share a `%expect`, and a message lists its places in order.
        let Placeless { mut hasher, spans, has_lookalike } = hasher;
        let places = SortedSet::from_iter(spans.iter().copied());
        let ranks = spans.iter().map(|span| places.partition_point(|other| other < span) as u32);
        ranks.collect_vec().hash(&mut hasher);
        // Actions in two files can have one name, and `renamed` cannot tell a name from a token with that text.
        let mut names = Interner::default();
        for place in &midrules {
            (names.intern(place.clone()), has_lookalike.then_some(place)).hash(&mut hasher);
        }
        Self { hash: hasher.finish(), places, midrules }
    }

    pub fn rank(&self, span: Span) -> Option<usize> {
        self.places.binary_search(&span.to_bits()).ok()
    }

    pub fn span(&self, rank: usize) -> Span {
        Span::from_bits(self.places[rank])
    }

    /// `text` is from when the outline had those `midrules`. Gives it with today's, which are as long.
    pub fn renamed(&self, text: &str, midrules: &[String]) -> String {
        let (start, others) = split_at_midrules(text);
        let mut renamed = start.to_owned();
        for (place, rest) in others {
            renamed += MIDRULE_NAME;
            renamed +=
                midrules.iter().position(|it| it == place).map_or(place, |at| &self.midrules[at]);
            renamed += rest;
        }
        renamed
    }
}

/// The text before the first name of a mid-rule action, and then the place in each with the text after it.
fn split_at_midrules(text: &str) -> (&str, Vec<(&str, &str)>) {
    let mut pieces = text.split(MIDRULE_NAME);
    let start = pieces.next().unwrap_or_default();
    (start, pieces.map(|piece| piece.split_at(piece.find('}').unwrap_or(0))).collect_vec())
}

/// Sets the spans aside.
#[derive(Default)]
struct Placeless {
    hasher: Folding,
    spans: Vec<u128>,
    /// Whether some text looks like the name of a mid-rule action.
    has_lookalike: bool,
}

impl Hasher for Placeless {
    fn write(&mut self, bytes: &[u8]) {
        self.has_lookalike |= bytes.len() >= MIDRULE_NAME.len()
            && str::from_utf8(bytes).is_ok_and(|text| text.contains(MIDRULE_NAME));
        self.hasher.write(bytes);
    }

    fn write_u32(&mut self, number: u32) {
        self.hasher.write_u32(number);
    }

    fn write_usize(&mut self, number: usize) {
        self.hasher.write_usize(number);
    }

    /// Only a `Span` hashes as this type.
    fn write_u128(&mut self, span: u128) {
        self.spans.push(span);
    }

    fn finish(&self) -> u64 {
        self.hasher.finish()
    }
}
