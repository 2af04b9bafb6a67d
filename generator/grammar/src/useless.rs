//! Symbols and rules that take part in no sentence.

use super::{Grammar, NonterminalId, Origin, Rule, TerminalId, sets};
use anoa_base::math::{Id, IdVec, digraph};
use anoa_base::source::{Diagnostic, Diagnostics};

/// The grammar without its useless rules; symbols keep their numbers. `None` if a start symbol
/// derives no sentence.
pub fn remove(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let productive = sets::productive(grammar);
    let is_productive = |rule: &Rule| nonterminals(rule).all(|inner| productive[inner]);
    let useful = reachable(grammar, is_productive);
    report(grammar, &productive, &useful, diagnostics);
    if grammar.starts.iter().any(|&start| !productive[start]) {
        return None;
    }
    let mut reduced = grammar.clone();
    reduced.nonterminals.as_mut_slice().iter_mut().for_each(|symbol| symbol.rules.clear());
    for rule in std::mem::take(&mut reduced.rules).into_values() {
        if useful[rule.lhs] && is_productive(&rule) {
            reduced.add_rule(rule);
        }
    }
    Some(reduced)
}

/// The nonterminals that the start symbols reach through the rules that `is_open` lets pass.
pub fn reachable(grammar: &Grammar, is_open: impl Fn(&Rule) -> bool) -> IdVec<NonterminalId, bool> {
    let successors = |index| {
        let rules = grammar.nonterminals[NonterminalId::new(index)].rules.iter();
        let open = rules.map(|&rule| &grammar.rules[rule]).filter(|rule| is_open(rule));
        open.flat_map(nonterminals).map(Id::index)
    };
    let root = NonterminalId::ACCEPT.index();
    digraph::reachable(grammar.nonterminals.len(), [root], successors).into_iter().collect()
}

fn nonterminals(rule: &Rule) -> impl Iterator<Item = NonterminalId> {
    rule.rhs.iter().filter_map(|symbol| symbol.nonterminal())
}

fn report(
    grammar: &Grammar,
    productive: &IdVec<NonterminalId, bool>,
    useful: &IdVec<NonterminalId, bool>,
    diagnostics: &mut Diagnostics,
) {
    const WAY_OUT: &str = "each of its rules needs a symbol that derives none; \
                           add an alternative that ends the recursion";
    let connected = reachable(grammar, |_| true);
    let has_sentences = grammar.starts.iter().all(|&start| productive[start]);
    for (id, symbol) in grammar.nonterminals.iter() {
        let (name, span) = (&symbol.name, symbol.span);
        diagnostics.push(match symbol.origin {
            Origin::Written | Origin::Instance if !productive[id] => {
                let is_start = grammar.starts.contains(&id);
                let new = if is_start { Diagnostic::error } else { Diagnostic::warning };
                new(span, format!("`{name}` is unproductive: it derives no sentence")).help(WAY_OUT)
            }
            Origin::Written if !connected[id] => {
                Diagnostic::warning(span, format!("`{name}` is unreachable"))
                    .label("nothing leads here from the start symbol")
            }
            Origin::Written if !useful[id] && has_sentences => {
                Diagnostic::warning(span, format!("`{name}` is unreachable"))
                    .label("only unproductive rules lead here")
            }
            _ => continue,
        });
    }
}

/// Warns of tokens that no rule has, but for those that the grammar's scanner `gives`: it may have
/// to give them to another grammar.
pub fn report_tokens(grammar: &Grammar, gives: &[TerminalId], diagnostics: &mut Diagnostics) {
    let mut used = grammar.used_terminals();
    used.extend([TerminalId::END, TerminalId::ERROR].iter().chain(gives).copied());
    for (_, terminal) in
        grammar.terminals.iter().filter(|&(id, it)| !used.contains(id) && !it.is_trivia)
    {
        let message = format!("the token `{}` is unused", terminal.name);
        diagnostics.push(Diagnostic::warning(terminal.span, message).label("no rule has it"));
    }
}
