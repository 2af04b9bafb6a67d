//! What a parser needs to explain and repair errors, worked out from the rules alone.
//!
//! [`labels`] says which labelled symbol an expected token would start, and [`pairs`] which tokens
//! open and close. [`lists`] and [`completion`] serve repair. Each is computed only if the grammar
//! asks for what it serves.

mod completion;
pub mod labels;
mod lists;
pub mod pairs;

use crate::lr::compact::Compact;
use crate::lr::{Automaton, StateId};
use anoa_base::math::{Id, Interner, SharedSort};
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, Settings, TerminalId};
use pairs::Pairs;

/// The fields are those of the runtime's `Hints`, which describes them.
#[derive(Default)]
pub struct Hints {
    pub state_labels: Vec<u32>,
    pub label_sets: Vec<(Vec<u32>, Vec<u32>)>,
    pub nesting: Vec<u32>,
    pub pairs: Vec<[u32; 2]>,
    pub lists: Vec<u8>,
    pub completions: Vec<[u32; 2]>,
    pub insertable: [Vec<usize>; 2],
    pub has_error_rules: bool,
}

impl Hints {
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        compact: &Compact,
        settings: &Settings,
    ) -> Self {
        let mut hints = Self::default();
        let kernel =
            |origin: Option<StateId>| origin.map_or(&[][..], |id| &automaton.states[id].kernel);
        let kernels = || compact.origins.iter().copied().map(kernel);
        if grammar.nonterminals.values().any(|symbol| symbol.label.is_some()) {
            let (sets, mut known) = (Sets::new(grammar), Interner::default());
            let number = |items| known.intern(labels::label_set(grammar, &sets, items)) as u32;
            hints.state_labels = kernels().map(number).collect();
            hints.label_sets = known.values;
        }
        if settings.is_detailed || settings.may_repair() {
            let (pairs, mut known) = (Pairs::new(grammar), Interner::default());
            let nesting = |items| match pairs.opened_by(items) {
                Some(pair) => 2 * known.intern(pair.map(|token| token.0)) + 1,
                None => 2 * pairs.distance_to_opener(items).unwrap_or(0),
            };
            hints.nesting = kernels().map(nesting).map(|number| number as u32).collect();
            hints.pairs = known.values;
            hints.lists = kernels().map(|items| lists::role(grammar, items)).collect();
        }
        let mut symbols = grammar.rules.values().flat_map(|rule| &rule.rhs);
        hints.has_error_rules = symbols.any(|&symbol| symbol == TerminalId::ERROR.into());
        if settings.may_repair() {
            let moves = completion::first_moves(grammar, automaton);
            hints.completions =
                compact.origins.iter().map(|it| it.map_or([0, 0], |id| moves[id])).collect();
            let mut used = grammar.terminal_set();
            used.extend(
                grammar.rules.values().flat_map(|rule| &rule.rhs).filter_map(|it| it.terminal()),
            );
            let tokens = used.iter().filter(|&id| id > TerminalId::ERROR);
            hints.insertable = by_likelihood(grammar, &hints.pairs, tokens);
        }
        hints
    }
}

/// What people leave out most is a separator, and then a closer. They would rather type a stray token
/// than leave out an opener, or a token that no editor could fill in; those are the second list.
fn by_likelihood(
    grammar: &Grammar,
    pairs: &[[u32; 2]],
    tokens: impl Iterator<Item = TerminalId>,
) -> [Vec<usize>; 2] {
    const LIKELY: u8 = 3;
    let rank = |id: TerminalId| match grammar.terminals[id].fixed_text().as_deref() {
        Some(";") => 0,
        Some(",") => 1,
        _ if pairs.iter().any(|&[_, closer]| closer == id.0) => 2,
        _ if pairs.iter().any(|&[opener, _]| opener == id.0) => LIKELY + 2,
        Some(_) => LIKELY,
        None => LIKELY + 1,
    };
    let mut ranked = Vec::from_iter(tokens.map(|id| (rank(id), id.index())));
    ranked.stable_sort();
    let (likely, others) = ranked.split_at(ranked.partition_point(|&(rank, _)| rank <= LIKELY));
    [likely, others].map(|tokens| tokens.iter().map(|&(_, kind)| kind).collect())
}
