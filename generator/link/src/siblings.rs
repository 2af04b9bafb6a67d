//! A scanner that several grammars share may name the tokens of all.

use super::{LoadedGrammar, LoadedScanner, TokenNames};
use anoa_grammar::{Grammar, Terminal, TerminalId};
use anoa_rust::TermKind;

/// Gives the grammar those tokens of its `sibling` that it lacks and the scanner names, as if it had
/// declared them too. No rule has them, so they are unexpected input.
pub fn adopt_tokens(loaded: &mut LoadedGrammar, sibling: &Grammar, scanner: &LoadedScanner) {
    let (own, others) = (TokenNames::new(&loaded.grammar), TokenNames::new(sibling));
    let blocks = || scanner.code.items.iter().chain(&loaded.code.items);
    let is_item = |name: &str| blocks().flat_map(|it| &it.items).any(|item| item.declares(name));
    let mut named = sibling.terminal_set();
    for facts in scanner.code.facts() {
        let is_own = |name: &str| is_item(name) || facts.variables.contains(&name.to_owned());
        let paths = facts.terms.iter().filter(|term| {
            matches!(term.kind, TermKind::Path { .. })
                && own.of_term(&term.kind).is_none()
                && !term.bare_name().is_some_and(is_own)
        });
        named.extend(paths.filter_map(|term| others.of_term(&term.kind)));
    }
    for id in named.iter().filter(|&id| id != TerminalId::END) {
        let Terminal { name, ty, span, .. } = sibling.terminals[id].clone();
        let alias = sibling.terminals[id].alias.clone();
        let alias = alias.filter(|alias| own.literals.get(alias).is_none());
        loaded.grammar.terminals.push(Terminal { alias, ty, ..Terminal::new(name, span) });
    }
}
