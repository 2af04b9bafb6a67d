//! Names for the nonterminals that the user did not write: `S'`, `expr_1`, `T_a`.

use super::draft::Draft;
use crate::notation::{Loaded, Notation};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Origin, Symbol};
use std::collections::{HashMap, HashSet};

pub fn assign(draft: &mut Draft, loaded: &Loaded) {
    let symbols = &draft.symbols;
    let bare = |name: &Name| match name {
        Name::Word(text) | Name::Text(text) => text.clone(),
        Name::Char(c) => c.to_string(),
    };
    let written = symbols.nonterminals.values().filter(|symbol| symbol.origin == Origin::Written);
    let mut taken: HashSet<String> = (written.map(|symbol| symbol.name.clone()))
        .chain(symbols.terminals.values().map(|terminal| bare(&terminal.name)))
        .chain(loaded.spec.definitions.iter().map(|definition| definition.name.value.clone()))
        .collect();
    let mut tries = HashMap::<String, usize>::new();
    for id in draft.in_order() {
        if draft.symbols.nonterminals[id].origin == Origin::Written {
            continue;
        }
        let namesake = draft.namesakes[id];
        let stem = match namesake {
            Symbol::Nonterminal(parent) => draft.symbols.name(parent),
            Symbol::Terminal(terminal) => {
                let text = bare(&draft.symbols.terminals[terminal].name);
                let is_word = text.chars().all(|c| c.is_alphanumeric() || c == '_');
                match is_word || loaded.notation == Notation::Bnf {
                    true => format!("T_{text}"),
                    false => "T".into(),
                }
            }
        };
        let tried = tries.entry(stem.clone()).or_default();
        draft.symbols.nonterminals[id].name = loop {
            let name = match (namesake, loaded.notation, *tried) {
                (Symbol::Terminal(_), _, 0) if stem != "T" => stem.clone(),
                (Symbol::Nonterminal(_), Notation::Bnf, primes @ 0..2) => {
                    with_suffix(&stem, &"'".repeat(primes + 1))
                }
                (_, _, number) => with_suffix(&stem, &format!("_{}", number + 1)),
            };
            *tried += 1;
            if taken.insert(name.clone()) {
                break name;
            }
        };
    }
}

/// `<expr>` keeps its brackets outside.
fn with_suffix(stem: &str, suffix: &str) -> String {
    match stem.strip_suffix('>').filter(|_| stem.starts_with('<')) {
        Some(open) => format!("{open}{suffix}>"),
        None => format!("{stem}{suffix}"),
    }
}
