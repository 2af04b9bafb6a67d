//! What a parser needs to explain and repair errors, worked out from the rules alone.
//!
//! [`labels`] says which labelled symbol an expected token would start, and [`pairs`] which tokens
//! open and close. [`separators`], [`singles`], [`lists`] and [`completion`] serve repair. No token's name counts. Each is computed only if the grammar
//! asks for what it serves.

mod completion;
pub mod labels;
mod lists;
pub mod pairs;
mod separators;
mod singles;

use crate::lr::compact::Compact;
use crate::lr::{Automaton, StateId};
use anoa_base::math::{CollectVec, Id, IdVec, Interner, PushAll, SharedSort};
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, Settings, Terminal, TerminalId, TerminalSet};
use pairs::Pairs;
use separators::Separators;
use singles::Singles;

/// The fields are those of the runtime's `Hints`, which describes them.
#[derive(Default)]
pub struct Hints {
    pub state_labels: Vec<u32>,
    pub label_sets: Vec<(Vec<u32>, Vec<u32>)>,
    pub state_names: Vec<u32>,
    pub name_sets: Vec<Vec<u32>>,
    pub whole_tokens: Vec<[u32; 2]>,
    pub nesting: Vec<u32>,
    pub pairs: Vec<[u32; 2]>,
    pub lists: Vec<u8>,
    pub completions: Vec<[u32; 2]>,
    pub insertable: [Vec<usize>; 2],
    pub examples: Vec<String>,
    pub keywords: Vec<u32>,
    pub clause_words: Vec<u32>,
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
            hints.state_labels = kernels().map(number).collect_vec();
            hints.label_sets = known.values;
        }
        hints.has_error_rules = grammar.has_error_rules();
        if !settings.is_detailed && !settings.may_repair() {
            return hints;
        }
        let (pairs, mut known) = (Pairs::new(grammar), Interner::default());
        let nesting = |items| match pairs.opened_by(items) {
            Some(pair) => 2 * known.intern(pair.map(|token| token.0)) + 1,
            None => 2 * pairs.distance_to_opener(items).unwrap_or(0),
        };
        hints.nesting = kernels().map(nesting).map(|number| number as u32).collect_vec();
        hints.pairs = known.values;
        let (separators, singles) = (Separators::new(grammar), Singles::new(grammar));
        hints.lists = kernels().map(|items| lists::role(grammar, &separators, items)).collect_vec();
        if let Some(names) =
            singles.names().filter(|_| settings.is_detailed || settings.tree.is_some())
        {
            let mut known = Interner::default();
            hints.state_names = kernels()
                .map(|items| known.intern(names.hidden(grammar, items)) as u32)
                .collect_vec();
            hints.name_sets = known.values;
        }
        if settings.may_repair() {
            let moves = completion::first_moves(
                grammar,
                automaton,
                &singles.stand_ins,
                settings.repair.is_some(),
            );
            hints.completions =
                compact.origins.iter().map(|it| it.map_or([0, 0], |id| moves[id])).collect_vec();
            hints.insertable =
                by_likelihood(grammar, &hints.pairs, &separators, &singles.stand_ins);
            hints.whole_tokens = singles.with_labels();
            let example = |it: &Terminal| {
                it.spelling.clone().map(|it| it.example).or_else(|| it.fixed_text())
            };
            hints.examples =
                grammar.terminals.values().map(|it| example(it).unwrap_or_default()).collect_vec();
            hints.keywords = grammar
                .terminals
                .iter()
                .filter(|it| it.1.is_keyword())
                .map(|it| it.0.0)
                .collect_vec();
            hints.clause_words = separators.clause_words(grammar);
        }
        hints
    }
}

/// What people leave out most is the end of an item, then a separator, and then a closer. They would rather type a stray token
/// than leave out an opener, or a token that no editor could fill in; those are the second list. Of equals, the one that
/// more rules have comes first.
fn by_likelihood(
    grammar: &Grammar,
    pairs: &[[u32; 2]],
    separators: &Separators,
    stand_ins: &TerminalSet,
) -> [Vec<usize>; 2] {
    const LIKELY: u8 = 3;
    let (mut uses, mut tokens) =
        (IdVec::<TerminalId, usize>::filled(0, grammar.terminals.len()), Vec::new());
    for id in grammar.rules.values().flat_map(|rule| &rule.rhs).filter_map(|it| it.terminal()) {
        tokens.push_all((uses[id] == 0 && id > TerminalId::ERROR).then_some(id));
        uses[id] += 1;
    }
    let rank = |id: TerminalId| match id {
        _ if pairs.iter().any(|&[_, closer]| closer == id.0) => (2, 0),
        _ if separators.terminates[id] > 0 && 3 * separators.terminates[id] >= uses[id] => {
            (0, separators.terminates[id])
        }
        _ if separators.separates[id] > 0 => (1, separators.separates[id]),
        _ if pairs.iter().any(|&[opener, _]| opener == id.0) => (LIKELY + 3, 0),
        _ if grammar.terminals[id].is_plain() => (LIKELY + 1, uses[id]),
        _ if stand_ins.contains(id) => (LIKELY + 2, 0),
        _ => (LIKELY, 0),
    };
    tokens.stable_sort_by_key(|&id| (usize::from(rank(id).0), usize::MAX - rank(id).1));
    let (likely, others) = tokens.split_at(tokens.partition_point(|&id| rank(id).0 <= LIKELY));
    [likely, others].map(|tokens| tokens.iter().map(|id| id.index()).collect_vec())
}
