//! What a GLR parser has besides the parts of an LR parser.

use super::Context;
use super::actions::Input;
use super::hints::emit_slice;
use crate::emit::writer::{Writer, put};
use anoa_grammar::Rule;
use anoa_parser::lr::Tables;
use anoa_parser::lr::splits::Splits;

pub fn emit_splits(out: &mut Writer, splits: &Splits) {
    put!(
        out,
        "const SPLITS: yyrt::Option<&'static yyrt::Splits> = yyrt::Some(&yyrt::Splits {{\ncode: {},",
        splits.code
    );
    let conflicts = splits
        .conflicts
        .iter()
        .map(|(state, kind, actions)| format!("({state}, {kind}, &{actions:?})"));
    out.array("conflicts: &", conflicts, ",");
    out.array("predicates: &", &splits.predicates, ",");
    emit_slice(out, "rules", &splits.rules);
    emit_slice(out, "units", &splits.units);
    emit_slice(out, "symbols", &splits.symbols);
    put!(out, "}});");
}

/// The methods of the runtime's `Actions` for predicates and for `%merge`.
pub fn emit_methods(out: &mut Writer, context: &Context, tables: &Tables) {
    let (Some(splits), grammar) = (&tables.splits, &context.parser.grammar) else { return };
    if !splits.predicates.is_empty() {
        out.blank_line();
        put!(
            out,
            "fn allows(&mut self, yycode: usize, yyshared: &mut Self::Shared) -> bool {{\nmatch yycode {{"
        );
        for &code in &splits.predicates {
            let rule = tables.compact.reductions[code as usize].map(|rule| &grammar.rules[rule]);
            let id =
                rule.and_then(|rule| grammar.predicate(rule)).expect("the code is a predicate's");
            let action = &grammar.actions[id];
            let shared =
                if context.inputs(action).contains(&Input::Shared) { "yyshared" } else { "" };
            let text = format!("self.yyactions.action_{id}({shared})");
            match action.facts.may_signal {
                true => {
                    let call = context.module.settled(text, "yyshared", true);
                    put!(out, "{code} => yyrt::Result::unwrap_or({call}, false),")
                }
                false => put!(out, "{code} => {text},"),
            }
        }
        put!(out, "_ => true,\n}}\n}}");
    }
    if splits.mergers.is_empty() {
        return;
    }
    let stacks = || context.stacks.types.iter().map(|(_, span)| *span).enumerate();
    out.blank_line();
    put!(
        out,
        "fn set_aside(&mut self, yystate: usize) -> usize {{\nmatch yy_parser::STACKS[yystate] {{"
    );
    stacks().for_each(|(at, _)| {
        put!(
            out,
            "{} => {{ self.yyaside{at}.push(self.yystack{at}.pop()); self.yyaside{at}.len() - 1 }}",
            at + 1
        )
    });
    put!(out, "_ => 0,\n}}\n}}");
    put!(
        out,
        "fn bring_back(&mut self, yystate: usize, yynumber: usize, yylast: bool) {{\nmatch yy_parser::STACKS[yystate] {{"
    );
    for (at, span) in stacks() {
        put!(
            out,
            "{} => self.yystack{at}.extend(if yylast {{ self.yyaside{at}[yynumber].take() }} else {{ yyrt::Clone::clone(&self.yyaside{at}[yynumber]) }}),",
            at + 1
        );
        out.from(span);
    }
    put!(out, "_ => {{}}\n}}\n}}\nfn forget(&mut self) {{");
    stacks().for_each(|(at, _)| put!(out, "self.yyaside{at}.clear();"));
    put!(out, "}}\nfn merge(&mut self, yymerger: usize) {{\nmatch yymerger {{");
    for (number, &rule) in (1..).zip(&splits.mergers) {
        let Rule { merge: Some(function), lhs, .. } = &grammar.rules[rule] else { continue };
        let (ty, end) = (grammar.type_of(*lhs), function.text.len());
        put!(out, "{number} => {{\nlet (yy1, yy2) = ({0}, {0});", context.stacks.pop("self", ty));
        let (open, close) = context
            .stacks
            .field(ty)
            .map_or(("let () = (".into(), ""), |it| (format!("self.{it}.push(("), ")"));
        out.code(function, vec![(0..0, open), (end..end, format!(")(yy1, yy2){close};"))]);
        put!(out, "}}");
    }
    put!(out, "_ => {{}}\n}}\n}}");
}
