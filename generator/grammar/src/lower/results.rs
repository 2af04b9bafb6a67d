//! Finds actions that cannot give their rule's value. Whatever might compile is left to rustc.

use crate::semantics::Action;
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::source::Diagnostic;
use anoa_rust::Type;

/// The macros that are known to come back.
const RETURNING: [&str; 8] =
    ["vec", "format", "print", "println", "eprintln", "dbg", "matches", "yyreport"];

/// `action` has a type.
pub fn check(action: &Action) -> Result<(), Diagnostic> {
    let Action { code, facts, .. } = action;
    let may_leave = !facts.returns.is_empty()
        || facts.macros.iter().any(|it| !RETURNING.contains(&it.name.as_str()));
    if may_leave || action.starts_from_first() {
        return Ok(());
    }
    let first_use = action.references.iter().find(|it| !it.is_span && it.part.is_none());
    match (first_use, &facts.dropped_value) {
        (Some(reference), _) => {
            let mut behind = Lexemes::new(&code.text[reference.range.end..], Dialect::Rust);
            if !behind.next().is_some_and(|it| matches!(it.text, "." | "[" | "+" | "-" | "*" | "|"))
            {
                return Ok(());
            }
            let error = Diagnostic::error(
                code.span.part(reference.range.clone()),
                "`$$` is used before it has a value",
            );
            Err(match !action.is_midrule && action.parts.first() == Some(&action.result) {
                true => error
                    .note("it starts as `$1` only in an action that has no other use for `$1`")
                    .help("use `$$` for `$1` too, or work on `$1` and end with it"),
                false => error.help("assign to it first: `$$ = …;`"),
            })
        }
        (None, Some(last)) => {
            let message = format!(
                "this action has to give a value of the type `{}`",
                Type::written(&action.result)
            );
            Err(Diagnostic::error(code.span.part(last.clone()), message)
                .label("the `;` behind this drops its value")
                .help("end the action with its value, and no `;`"))
        }
        (None, None) => Ok(()),
    }
}
