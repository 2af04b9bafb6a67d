//! The runtime's `Wording` and `Hints`. A grammar that asks for neither gets none.

use crate::emit::ParserPlan;
use crate::emit::writer::{Writer, put};
use anoa_base::math::CollectVec;
use anoa_parser::hints::{Hints, labels};
use std::fmt::Debug;

pub fn emit_wording(out: &mut Writer, parser: &ParserPlan) {
    let (grammar, is_detailed) = (&parser.grammar, parser.loaded.spec.settings.is_detailed);
    let has_detail = is_detailed || parser.loaded.spec.settings.tree.is_some();
    let quoted = if has_detail { labels::quoted_aliases(grammar) } else { Vec::new() };
    let has_retags = !grammar.retags.is_empty();
    if is_detailed || has_retags || !grammar.labels.is_empty() || !quoted.is_empty() {
        put!(
            out,
            "const WORDING: &'static yyrt::Wording = &yyrt::Wording {{\nis_detailed: {is_detailed},"
        );
        emit_slice(out, "labels", &grammar.labels.values().collect_vec());
        emit_slice(out, "token_labels", &labels::of_tokens(grammar));
        emit_slice(out, "quoted", &quoted);
        if has_retags {
            put!(out, "has_retags: true,");
        }
        put!(out, "..yyrt::Wording::PLAIN\n}};");
    }
}

pub fn emit_hints(out: &mut Writer, hints: &Hints, excusing: &[usize], parser: &ParserPlan) {
    let settings = &parser.loaded.spec.settings;
    if hints.state_labels.is_empty()
        && hints.nesting.is_empty()
        && settings.glr.is_none()
        && excusing.is_empty()
    {
        return;
    }
    put!(out, "const HINTS: &'static yyrt::Hints = &yyrt::Hints {{");
    emit_slice(out, "state_labels", &hints.state_labels);
    emit_slice(out, "state_names", &hints.state_names);
    put!(out, "label_sets: &[");
    for (labels, kinds) in &hints.label_sets {
        out.array(&format!("(&{labels:?}, &"), kinds, "),");
    }
    put!(out, "],");
    if !hints.name_sets.is_empty() {
        put!(out, "name_sets: &[");
        hints.name_sets.iter().for_each(|kinds| out.array("&", kinds, ","));
        put!(out, "],");
    }
    emit_slice(out, "whole_tokens", &hints.whole_tokens);
    emit_slice(out, "nesting", &hints.nesting);
    emit_slice(out, "pairs", &hints.pairs);
    emit_slice(out, "lists", &hints.lists);
    emit_slice(out, "completions", &hints.completions);
    if settings.tree.is_some() {
        emit_insertable(out, "insertable: ", &hints.insertable, ",");
    }
    emit_slice(out, "examples", &hints.examples);
    emit_slice(out, "keywords", &hints.keywords);
    emit_slice(out, "clause_words", &hints.clause_words);
    if settings.may_repair() {
        put!(out, "blank: {:?},", parser.grammar.blank);
    }
    emit_slice(out, "excusing", excusing);
    put!(out, "has_error_rules: {},", hints.has_error_rules);
    settings.repair_budget.iter().for_each(|budget| put!(out, "budget: {},", budget.value));
    put!(out, "..yyrt::Hints::NONE\n}};");
}

pub fn emit_insertable(out: &mut Writer, head: &str, lists: &[Vec<usize>; 2], tail: &str) {
    put!(out, "{head}[");
    lists.iter().for_each(|kinds| out.array("&", kinds, ","));
    put!(out, "]{tail}");
}

pub fn emit_slice(out: &mut Writer, field: &str, values: &[impl Debug]) {
    if !values.is_empty() {
        out.array(&format!("{field}: &"), values.iter().map(|value| format!("{value:?}")), ",");
    }
}
