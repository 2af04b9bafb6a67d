//! Which expected tokens a labelled nonterminal stands for.

use crate::lr::Item;
use anoa_base::math::{CollectVec, HashSet, PushAll, SortedSet};
use anoa_grammar::sets::{self, Sets};
use anoa_grammar::{Grammar, LabelId, Symbol, Terminal, TerminalId};

/// For each token, one more than its label, or 0. Empty if the grammar has no labels.
pub fn of_tokens(grammar: &Grammar) -> Vec<u32> {
    let tokens = grammar.terminals.values().filter(|_| !grammar.labels.is_empty());
    tokens.map(|token| token.label.map_or(0, |label| label.0 + 1)).collect_vec()
}

/// The runtime's `quoted`.
pub fn quoted_aliases(grammar: &Grammar) -> Vec<(u32, String)> {
    let quoted = |(id, token): (TerminalId, &Terminal)| {
        let (alias, spelling) = (token.alias.as_ref()?, token.spelling.as_ref()?);
        let is_text = spelling.is_fixed && spelling.example.to_lowercase() == alias.to_lowercase();
        (is_text && token.display_name() == *alias).then(|| (id.0, format!("{alias:?}")))
    };
    grammar.terminals.iter().filter_map(quoted).collect_vec()
}

/// The tokens that can come next in `items` only because a labelled nonterminal can start there,
/// each with the label of the outermost.
pub fn hidden_tokens(
    grammar: &Grammar,
    sets: &Sets,
    items: &[Item],
) -> SortedSet<(TerminalId, LabelId)> {
    let leading = |item: &Item| {
        sets::leading(&grammar.rules[item.rule].rhs[item.dot as usize..], &sets.nullable)
    };
    let mut pending = items.iter().flat_map(leading).copied().collect_vec();
    let (mut seen, mut direct, mut hidden) =
        (HashSet::default(), grammar.terminal_set(), Vec::new());
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(token) => _ = direct.insert(token),
            Symbol::Nonterminal(id) if !seen.insert(id) => {}
            Symbol::Nonterminal(id) => match grammar.nonterminals[id].label {
                Some(label) => hidden.push_all(sets.first[id].iter().map(|token| (token, label))),
                None => {
                    let rules = grammar.nonterminals[id].rules.iter();
                    pending.extend(rules.flat_map(|&rule| leading(&Item { rule, dot: 0 })));
                }
            },
        }
    }
    hidden.into_iter().filter(|&(token, _)| !direct.contains(token)).collect()
}

/// The labels of the [`hidden_tokens`], and the tokens.
pub(super) fn label_set(grammar: &Grammar, sets: &Sets, items: &[Item]) -> (Vec<u32>, Vec<u32>) {
    let hidden = hidden_tokens(grammar, sets, items);
    let labels = SortedSet::from_iter(hidden.iter().map(|(_, label)| label.0));
    (labels.into_vec(), SortedSet::from_iter(hidden.iter().map(|(token, _)| token.0)).into_vec())
}
