//! Writes the `.y` file up to its rules.

use super::adapter::Adapter;
use super::names::{Names, mentions};
use super::simplify::features::Settled;
use super::spec::Spec;
use super::syntax::{File, Kind};
use super::tokens::{Token, Tokens};

pub fn write_items(out: &mut Spec, file: &File, settled: &[Settled]) {
    out.from(file.span);
    out.comments("", &file.heading);
    for attribute in &file.module_attributes {
        out.note(attribute.span, "put this attribute on the module, in `include_parser!`");
        out.line(format!("// {}", attribute.value.replace('\n', " ")));
    }
    if file.uses.is_empty() && settled.is_empty() {
        return;
    }
    out.line("%{");
    file.uses.iter().for_each(|(comments, line)| out.commented("", line, comments));
    for Settled { condition, holds, span } in settled {
        let (other, state) =
            if *holds { (format!("not({condition})"), "on") } else { (condition.clone(), "off") };
        out.blank_line();
        out.note(*span, format!("`{condition}` is taken to be {state}; `--features` chooses"));
        out.line(format!(
            "#[cfg({other})]\ncompile_error!({:?});",
            format!("this grammar has the rules for `{condition}` {state}")
        ));
    }
    out.line("%}");
}

pub fn write_directives(out: &mut Spec, file: &File, adapter: &Adapter, needs_ielr: bool) {
    out.blank_line();
    out.comments("", &file.comments.before);
    out.comments("", file.comments.behind.as_slice());
    out.line("%define api.prelude false\n%define parse.recovery lookahead\n%define parse.lac none");
    if file.symbols().any(|(_, it)| matches!(it.kind, Kind::Left | Kind::Right)) {
        out.line("%define parse.empty-span next");
    }
    if needs_ielr {
        out.line("%define lr.type ielr");
    }
    let is_implied = |name: &str| {
        let mut types = file.params.iter().map(|it| &it.ty).chain(&file.token_type);
        name.starts_with('\'') && types.any(|ty| mentions(ty, name))
    };
    let generics =
        file.generics.iter().filter(|(name, bounds)| !bounds.is_empty() || !is_implied(name));
    let generics =
        Vec::from_iter(generics.map(|it| it.0.as_str()).map(|name| adapter.bounded(name)));
    if !generics.is_empty() {
        out.line(format!("%generics {{ {} }}", generics.join(", ")));
    }
    for param in &file.params {
        out.from(param.span);
        out.commented(
            "",
            format!("%parse-param {{ {}: {} }}", param.name, param.ty),
            &param.comments,
        );
    }
    out.from(file.span);
    if adapter.passes_input {
        out.line("%parse-param { input: &'input str }");
    }
    adapter.write_error_type(out);
}

/// Those of one type that follow each other share a line.
pub fn write_tokens(out: &mut Spec, file: &File, tokens: &Tokens, names: &mut Names) {
    const WIDTH: usize = 100;
    let goes_on = |last: &Token, next: &Token| {
        // A string behind a name would be its alias.
        let is_alias = !last.declared.starts_with('"') && next.declared.starts_with('"');
        last.held == next.held
            && !is_alias
            && last.comments.behind.is_none()
            && next.comments.before.is_empty()
    };
    out.blank_line();
    for run in tokens.all.chunk_by(goes_on) {
        let head = run[0].held.as_ref().map_or("%token".into(), |ty| format!("%token <{ty}>"));
        let mut line = head.clone();
        out.comments("", &run[0].comments.before);
        out.from(run[0].span);
        for token in run {
            if line.len() > head.len() && line.len() + token.declared.len() > WIDTH {
                out.line(std::mem::replace(&mut line, head.clone()));
            }
            line.extend([" ", &token.declared]);
        }
        out.end_line(line, &run[run.len() - 1].comments);
    }
    let starts = Vec::from_iter(
        file.rules.iter().filter(|it| it.export.is_some()).map(|it| names.symbol(&it.name)),
    );
    out.blank_line();
    out.from(file.span);
    out.line(format!("%start {}\n\n%%", starts.join(" ")));
}
