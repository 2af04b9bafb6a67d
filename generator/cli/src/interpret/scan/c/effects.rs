//! Finds what C code could do to a scan by its words, and through the macros and functions that the spec defines.

use super::lexemes::{ASSIGNMENTS, lexemes};
use crate::interpret::scan::action::{self, Definition, Effects, Helpers};
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Lexeme, LexemeKind};
use anoa_scanner::syntax::ScannerSpec;

const STEERING_WORDS: [&str; 6] = ["BEGIN", "REJECT", "goto", "yyterminate", "yyless", "yymore"];
const STEERING_CALLS: [&str; 14] = [
    "input",
    "unput",
    "yyinput",
    "yyunput",
    "yy_push_state",
    "yy_pop_state",
    "yy_set_bol",
    "yyrestart",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yypop_buffer_state",
    "yy_scan_string",
    "yy_scan_bytes",
    "yy_scan_buffer",
];

pub fn helpers(spec: &ScannerSpec) -> Helpers {
    action::helpers(&Vec::from_iter(
        spec.prologue.iter().chain(&spec.epilogue).flat_map(definitions),
    ))
}

pub fn effects(lexemes: &[Lexeme], helpers: &Helpers, return_leaves_action: bool) -> Effects {
    let (mut effects, mut is_target) = (Effects::default(), false);
    for (at, lexeme) in lexemes.iter().enumerate() {
        let next = lexemes.get(at + 1).map_or("", |next| next.text);
        if lexeme.kind != LexemeKind::Word {
            is_target = (is_target && matches!(lexeme.text, "." | "->"))
                || matches!(lexeme.text, "&" | "++" | "--");
            continue;
        }
        effects.steers |= STEERING_WORDS.contains(&lexeme.text)
            || (lexeme.is("return") && return_leaves_action)
            || (STEERING_CALLS.contains(&lexeme.text) && next == "(");
        if is_target || ASSIGNMENTS.contains(&next) || matches!(next, "++" | "--") {
            effects.writes.insert(lexeme.text.into());
        }
        helpers.get(lexeme.text).into_iter().for_each(|helper| effects.add(helper));
    }
    effects
}

fn definitions(code: &Code) -> Vec<Definition> {
    let define = |name: &str, body: &[Lexeme], is_macro| Definition {
        name: name.into(),
        effects: effects(body, &Helpers::new(), is_macro),
        mentions: body.iter().map(|lexeme| lexeme.text.into()).collect(),
    };
    let all = lexemes(&code.text);
    let (mut found, mut at, mut function) = (Vec::new(), 0, None);
    while let Some(lexeme) = all.get(at) {
        let mut end = lex::closing(&all, at).unwrap_or(all.len() - 1);
        if lex::reads(&all, at, &["#", "define"]) && at + 2 < all.len() {
            let line_goes_on = |&next: &usize| {
                all[next - 1].is("\\")
                    || !code.text[all[next - 1].end()..all[next].start].contains('\n')
            };
            end = (at + 3..all.len()).take_while(line_goes_on).last().unwrap_or(at + 2);
            found.push(define(all[at + 2].text, &all[at + 3..=end], true));
        } else if lexeme.is("{") {
            match function.take() {
                Some(name) => found.push(define(name, &all[at..=end], false)),
                // A class or a namespace may hold functions.
                None => end = at,
            }
        } else if lexeme.is("(") && at > 0 {
            function = function.or(Some(all[at - 1].text));
        } else if lexeme.is(";") {
            function = None;
        }
        at = end + 1;
    }
    found
}
