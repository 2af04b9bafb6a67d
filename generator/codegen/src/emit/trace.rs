//! The names in the trace of a parser or a scanner that asks for one.

use super::writer::{Writer, file_name, put};
use super::{Method, ParserPlan, ScannerPlan};
use anoa_base::math::{CollectVec, PushAll};

pub fn emit_of_parser(out: &mut Writer, parser: &ParserPlan) {
    let (grammar, mut states, mut rules) = (&parser.grammar, Vec::new(), Vec::new());
    if !parser.loaded.spec.settings.is_traced {
        return;
    } else if let Method::Tables(tables, _) = &parser.method {
        let named = tables.compact.symbols.iter().zip(&tables.compact.origins);
        states.push_all(named.map(|(symbol, origin)| match (symbol, origin) {
            (Some(symbol), Some(state)) => format!("{} {state}", grammar.name(*symbol)),
            (None, Some(state)) => state.to_string(),
            (_, None) => "$end".into(),
        }));
        let reductions = tables.compact.reductions.iter().flatten();
        rules.push_all(["error".to_owned(), "accept".to_owned()]);
        rules.push_all(reductions.map(|&rule| format!("reduce {}", grammar.show_rule(rule, None))));
    }
    let tokens = grammar.terminals.ids().map(|id| grammar.name(id)).collect_vec();
    put!(out, "const TRACE: yyrt::Option<&'static yyrt::Trace> = yyrt::Some(&yyrt::Trace {{");
    for (field, names) in [("tokens", tokens), ("states", states), ("rules", rules)] {
        out.array(&format!("{field}: &"), names.iter().map(|name| format!("{name:?}")), ",");
    }
    put!(out, "}});");
}

/// The first statements of `Rules::act`.
pub fn emit_of_scanner(out: &mut Writer, scanner: &ScannerPlan) {
    let (spec, sources) = (&scanner.loaded.spec, out.sources);
    if spec.options.debug {
        let places = spec
            .actions
            .iter()
            .map(|it| format!("{}:{}", file_name(sources, it.span), sources.line(it.span)));
        out.array("let yyplaces: &[&str] = &", places.map(|place| format!("{place:?}")), ";");
        let conditions = spec.conditions.iter().map(|it| format!("{:?}", it.name.value));
        out.array("self.yy.yycore.trace(yyplaces.get(yyaction), &", conditions, ");");
    }
}
