//! A grammar's actions, each as a function of just what it uses.
//!
//! The value of a symbol `expr` is `yy_expr`, and its span `yyspan_expr`. `$$` becomes `yyval`, and `@$`
//! `yyspan`. The prefix keeps them apart from the action's own variables.

use super::{Context, reductions};
use crate::emit::writer::{Writer, put};
use crate::emit::{Method, params};
use anoa_base::code::{Edit, ParamScope};
use anoa_base::math::{CollectVec, PushAll, SortedSet};
use anoa_grammar::semantics::{Action, ActionId};
use anoa_rust::Type;

/// One parameter of an action's function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Shared,
    Value(usize),
    /// Of a part, or of the whole rule.
    Span(Option<usize>),
    /// What `yyreport!` adds to.
    Reports,
    /// `yy`. It borrows the stack, so it has to come after the spans.
    Calls,
}

impl Context<'_> {
    pub(super) fn inputs(&self, action: &Action) -> SortedSet<Input> {
        let referenced = action.references.iter().filter_map(|reference| match reference.is_span {
            true => Some(Input::Span(reference.part)),
            false => reference.part.map(Input::Value),
        });
        let shares =
            self.module.params(&[ParamScope::Both]).any(|param| action.facts.mentions(&param.name));
        let reports = self.module.reports(&action.facts);
        let others = [
            (shares || (reports && self.module.failure().is_some()), Input::Shared),
            (action.starts_from_first(), Input::Value(0)),
            (reports, Input::Reports),
            (action.steers_parser(), Input::Calls),
        ];
        referenced
            .chain(others.into_iter().filter_map(|(is_used, input)| is_used.then_some(input)))
            .collect()
    }
}

/// A symbol whose name another has too, or that has none, also gets its number.
fn variable(action: &Action, is_span: bool, part: Option<usize>) -> String {
    let Some(part) = part else { return if is_span { "yyspan" } else { "yyval" }.into() };
    let is_plain = |name: &&str| name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    let names = || action.names.iter().map(|name| name.as_deref());
    let prefix = if is_span { "yyspan" } else { "yy" };
    match action.names[part].as_deref() {
        Some(name) if is_plain(&name) && names().filter(|&it| it == Some(name)).count() == 1 => {
            format!("{prefix}_{name}")
        }
        Some(name) => format!(
            "{prefix}_{}_{}",
            name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
            part + 1
        ),
        None => format!("{prefix}_{}", part + 1),
    }
}

pub fn emit(out: &mut Writer, context: &Context) {
    let Context { generics, parser, .. } = context;
    out.item_with_actions();
    put!(out, "impl{generics:#} YyActions{generics} {{");
    // Only so does a debug build compile a large grammar's action with its rule, and not all actions together.
    let is_large =
        matches!(&parser.method, Method::Tables(it, _) if reductions::is_large(&it.compact));
    for &id in context.actions.iter() {
        out.blank_line();
        put!(out, "#[inline{}]", if is_large { "(always)" } else { "" });
        emit_function(out, context, id);
    }
    for (id, terminal) in parser.grammar.terminals.iter() {
        if let (Some(ty), Some(value)) = (&terminal.ty, &terminal.repair_value) {
            out.blank_line();
            put!(out, "fn inserted_{id}() -> {ty} {{");
            out.code(value, Vec::new());
            put!(out, "}}");
        }
    }
    put!(out, "}}");
}

fn emit_function(out: &mut Writer, context: &Context, id: ActionId) {
    let action = &context.parser.grammar.actions[id];
    let value = Type::text(&action.result);
    let (module, span) = (context.module, context.module.own("Span"));
    let accepted = context.parser.loaded.code.accepted.get(&id).and_then(Option::as_ref);
    let result = match action.facts.may_signal {
        true => module.attempt_type(value, accepted),
        false => value.to_owned(),
    };
    let inputs = context.inputs(action).into_vec().into_iter().map(|input| match input {
        Input::Shared => format!(", yyshared: &mut {}", context.module.shared_type()),
        Input::Reports => ", yyreports: &mut yyrt::Reports".into(),
        Input::Calls => ", yy: &mut yyrt::ParserCalls".into(),
        Input::Span(part) => match (action.changes_span(part), part) {
            (Some(_), None) => format!(", yyspan: &mut {span}"),
            (Some(_), _) => format!(", mut {}: {span}", variable(action, true, part)),
            (None, _) => format!(", {}: {span}", variable(action, true, part)),
        },
        Input::Value(part) if action.is_midrule => {
            format!(
                ", {}: &mut ({})",
                variable(action, false, Some(part)),
                Type::text(&action.parts[part])
            )
        }
        Input::Value(part) => format!(
            ", mut {}: {}",
            variable(action, false, Some(part)),
            Type::text(&action.parts[part])
        ),
    });
    put!(out, "fn action_{id}(&mut self{}) -> {result} {{", inputs.collect::<String>());
    out.from(action.code.span);
    module.emit_report_macro(out, &action.facts);
    if action.text_calls().next().is_some() {
        let calls = if action.steers_parser() { "yy" } else { "()" };
        put!(out, "let yy = &mut yyrt::WithText(self.yytext, {calls});");
    }

    let sets_span = action.changes_span(None).is_some();
    let mut edits: Vec<Edit> = action
        .references
        .iter()
        .map(|r| match (r.is_span, r.part) {
            (true, None) if sets_span => (r.range.clone(), "(*yyspan)".into()),
            _ => (r.range.clone(), variable(action, r.is_span, r.part)),
        })
        .collect_vec();
    let assigns = action.reads(None) || action.starts_from_first();
    for exit in &action.facts.returns {
        let (start, end) = (exit.start, exit.end);
        let implied = if assigns { "yyval" } else { "()" };
        match (exit.is_empty(), action.facts.may_signal) {
            (true, true) => {
                edits.push((start..start, format!(" {}", module.exit("yyrt::Ok", implied))))
            }
            (true, false) => edits.push((start..start, format!(" {implied}"))),
            (false, true) => {
                let (open, close) = module.exit_through("yyrt::Ok");
                edits.push_all([(start..start, format!(" {open}")), (end..end, close.into())])
            }
            (false, false) => {}
        }
    }
    params::emit_in_scope(out, context.module, ParamScope::Parser, &action.facts, &result, |out| {
        if !assigns && !action.facts.may_signal && action.facts.has_tail {
            return out.code(&action.code, edits);
        }
        match assigns {
            true => put!(
                out,
                "let mut yyval: {value}{};\nlet () = {{",
                if action.starts_from_first() {
                    format!(" = {}", variable(action, false, Some(0)))
                } else {
                    String::new()
                }
            ),
            false => put!(out, "let yyval: {value} = {{"),
        }
        out.from(action.code.span);
        out.code(&action.code, edits);
        match action.facts.may_signal {
            true => put!(out, "}};\n{}", module.exit("yyrt::Ok", "yyval")),
            false => put!(out, "}};\nyyval"),
        }
        out.from(action.code.span);
    });
    put!(out, "}}");
}
