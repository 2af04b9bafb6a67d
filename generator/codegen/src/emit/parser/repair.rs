//! What repair has to know of a parser's values and actions.

use super::reductions::has_work;
use super::{Context, hints};
use crate::emit::writer::{Writer, put};
use anoa_base::math::{CollectVec, Id, SortedMap, SortedSet};
use anoa_grammar::semantics::Value;
use anoa_grammar::{Grammar, Rule, Symbol, TerminalId};
use anoa_parser::hints::Hints;
use anoa_parser::lr::compact::Compact;

pub fn emit_insertions(out: &mut Writer, context: &Context, hints: &Hints) {
    let insertable =
        context.module.variants().collect_vec().into_iter().filter(|&(id, terminal, _)| {
            id != TerminalId::END
                && !terminal.is_trivia
                && (terminal.ty.is_none() || terminal.repair_value.is_some())
        });
    let possible = SortedSet::from_iter(insertable.clone().map(|(id, ..)| id.index()));
    let valued = insertable.filter(|(_, terminal, _)| terminal.ty.is_some());
    let mut lists = hints.insertable.clone();
    lists.iter_mut().for_each(|kinds| kinds.retain(|kind| possible.contains(kind)));
    out.blank_line();
    hints::emit_insertable(out, "const INSERTABLE: [&'static [usize]; 2] = ", &lists, ";");
    out.blank_line();
    put!(out, "fn insert(yykind: usize) -> yyrt::Option<Self::Token> {{\nmatch yykind {{");
    for (id, ..) in valued {
        put!(
            out,
            "{id} => yyrt::Some({}(<YyActions{}>::inserted_{id}())),",
            context.module.variant(id),
            context.generics
        );
    }
    put!(out, "_ => yyrt::None,\n}}\n}}");
}

/// The runtime's `has_value` and `needs`.
pub fn emit_needs(out: &mut Writer, context: &Context, compact: &Compact) {
    let (grammar, mut codes) =
        (&context.parser.grammar, SortedMap::<Vec<usize>, Vec<String>>::default());
    for (code, rule) in compact
        .reductions
        .iter()
        .enumerate()
        .filter_map(|(code, rule)| Some((code, &grammar.rules[(*rule)?])))
    {
        let (symbols, needed) = match &rule.value {
            Value::Midrule { before, .. } => (before, vec![true; before.len()]),
            // Such a rule leaves its only value where it is.
            _ if !has_work(context, rule) => (&rule.rhs, vec![true; rule.rhs.len()]),
            _ => (&rule.rhs, rule.value.needed_symbols(&grammar.actions)),
        };
        let places =
            (0..symbols.len()).filter(|&at| needed[at] && grammar.type_of(symbols[at]).is_some());
        codes
            .get_or_insert(places.map(|at| symbols.len() - at).collect_vec(), Vec::new())
            .push(code.to_string());
    }
    out.blank_line();
    put!(out, "fn has_value(yystate: usize) -> yyrt::Option<bool> {{ yyrt::Some(yy_parser::STACKS[yystate] != 0) }}
        fn needs(yycode: usize) -> yyrt::Option<&'static [u32]> {{\nyyrt::Some(match yycode {{");
    for (places, codes) in codes.pairs.iter().filter(|(places, _)| places[..] != [1]) {
        codes.chunks(16).for_each(|codes| put!(out, "{} => &{places:?},", codes.join(" | ")));
    }
    put!(out, "_ => &[1],\n}})\n}}");
}

/// The reductions whose actions may accept or drop the lookahead. Those of `error` rules come too late to excuse one.
pub fn excusing_codes(grammar: &Grammar, compact: &Compact) -> Vec<usize> {
    let excuses = |rule: &Rule| {
        let mut facts =
            rule.value.actions().into_iter().map(|action| &grammar.actions[action].facts);
        !rule.rhs.contains(&Symbol::Terminal(TerminalId::ERROR))
            && facts.any(|it| it.calls("clearin") || it.mentions("yyaccept"))
    };
    (0..compact.reductions.len())
        .filter(|&code| compact.reductions[code].is_some_and(|rule| excuses(&grammar.rules[rule])))
        .collect_vec()
}
