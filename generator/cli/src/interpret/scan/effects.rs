//! What code that the interpreter does not run could do to a scan.
//!
//! Most of it does nothing: it builds values, counts lines or prints. This module finds the rest by
//! its words, and through the macros and functions that the spec defines.

use super::expression::Variables;
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Dialect, Lexeme, LexemeKind, Lexemes};
use anoa_base::math::digraph;
use anoa_scanner::syntax::ScannerSpec;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Default)]
pub struct Effects {
    /// It may return, move in the input or change the start condition.
    pub steers: bool,
    /// The last words of the variables that it may change.
    pub writes: BTreeSet<String>,
}

/// The macros and functions of a spec.
pub struct Helpers {
    effects: HashMap<String, Effects>,
    is_rust: bool,
}

const STEERING_WORDS: [&str; 8] =
    ["BEGIN", "REJECT", "goto", "yyterminate", "yyreject", "yyexpects", "yyless", "yymore"];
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
/// The methods of `yy` that only look.
const LOOKING: [&str; 7] = ["span", "lineno", "column", "text", "condition", "top_state", "at_bol"];
pub const ASSIGNMENTS: [&str; 9] = ["=", "+=", "-=", "*=", "/=", "%=", "|=", "&=", "^="];

impl Helpers {
    pub fn new(spec: &ScannerSpec, is_rust: bool) -> Self {
        let mut helpers = Self { effects: HashMap::new(), is_rust };
        let code = spec.prologue.iter().chain(&spec.epilogue);
        let definitions = Vec::from_iter(code.flat_map(|code| definitions(code, is_rust)));
        let numbers: HashMap<&str, usize> =
            definitions.iter().enumerate().map(|(number, own)| (own.name, number)).collect();
        let callees = |own: &Definition| {
            own.body.iter().filter_map(|lexeme| numbers.get(lexeme.text).copied()).collect()
        };
        // Callees come first. Within a cycle, every member may do what any of them does.
        for cycle in digraph::components(&Vec::from_iter(definitions.iter().map(callees))) {
            let mut all = Effects::default();
            for &member in &cycle {
                all.add(&helpers.scan(&definitions[member].body, definitions[member].is_macro));
            }
            for member in cycle {
                helpers.effects.entry(definitions[member].name.into()).or_default().add(&all);
            }
        }
        helpers
    }

    pub fn defines(&self, name: &str) -> bool {
        self.effects.contains_key(name)
    }

    /// The effects of a piece of an action.
    pub fn effects(&self, lexemes: &[Lexeme]) -> Effects {
        self.scan(lexemes, true)
    }

    fn scan(&self, lexemes: &[Lexeme], return_leaves_action: bool) -> Effects {
        let mut effects = Effects::default();
        let mut is_target = false;
        for (at, lexeme) in lexemes.iter().enumerate() {
            let next = lexemes.get(at + 1).map_or("", |next| next.text);
            if lexeme.kind != LexemeKind::Word || lexeme.is("mut") {
                let continues_path = is_target && matches!(lexeme.text, "." | "->");
                let takes_address = lexeme.is(if self.is_rust { "mut" } else { "&" });
                is_target = continues_path || takes_address || matches!(lexeme.text, "++" | "--");
                continue;
            }
            let is_method = at >= 2 && lex::reads(lexemes, at - 2, &["yy", "."]) && next == "(";
            effects.steers |= STEERING_WORDS.contains(&lexeme.text)
                || (lexeme.is("return") && return_leaves_action)
                || match self.is_rust {
                    true if is_method => !LOOKING.contains(&lexeme.text),
                    true => lexeme.is("yyerror") && next == "!",
                    false => STEERING_CALLS.contains(&lexeme.text) && next == "(",
                };
            if is_target || ASSIGNMENTS.contains(&next) || matches!(next, "++" | "--") {
                effects.writes.insert(lexeme.text.into());
            }
            self.effects.get(lexeme.text).into_iter().for_each(|helper| effects.add(helper));
        }
        effects
    }
}

impl Effects {
    fn add(&mut self, other: &Self) {
        self.steers |= other.steers;
        self.writes.extend(other.writes.iter().cloned());
    }

    pub fn forget(&self, variables: &mut Variables) {
        variables.known.retain(|path, _| {
            path.rsplit(['.', '>', ':']).next().is_none_or(|word| !self.writes.contains(word))
        });
    }
}

struct Definition<'a> {
    name: &'a str,
    body: Vec<Lexeme<'a>>,
    is_macro: bool,
}

fn definitions(code: &Code, is_rust: bool) -> Vec<Definition<'_>> {
    let all = lexemes(&code.text, is_rust);
    let (mut found, mut at, mut function) = (Vec::new(), 0, None);
    while let Some(lexeme) = all.get(at) {
        let mut end = lex::closing(&all, at).unwrap_or(all.len() - 1);
        if lex::reads(&all, at, &["#", "define"]) && at + 2 < all.len() {
            let line_goes_on = |&next: &usize| {
                all[next - 1].is("\\")
                    || !code.text[all[next - 1].end()..all[next].start].contains('\n')
            };
            end = (at + 3..all.len()).take_while(line_goes_on).last().unwrap_or(at + 2);
            let body = all[at + 3..=end].to_vec();
            found.push(Definition { name: all[at + 2].text, body, is_macro: true });
        } else if lexeme.is("{") {
            let is_macro = at >= 3 && all[at - 3].is("macro_rules");
            let name = if is_macro { Some(all[at - 1].text) } else { function };
            function = None;
            match name {
                Some(name) => {
                    found.push(Definition { name, body: all[at..=end].to_vec(), is_macro })
                }
                // An `impl`, a module or a namespace may hold functions.
                None => end = at,
            }
        } else if lexeme.is("(") && at > 0 {
            function = function.or(Some(all[at - 1].text).filter(|&name| name != "pub"));
        } else if lexeme.is(";") {
            function = None;
        }
        at = end + 1;
    }
    found
}

/// The lexemes of `text`, with each operator in one piece.
pub fn lexemes(text: &str, is_rust: bool) -> Vec<Lexeme<'_>> {
    const PAIRS: [&str; 11] = ["==", "!=", "<=", ">=", "&&", "||", "++", "--", "->", "::", "=>"];
    let mut all = Vec::<Lexeme>::new();
    for lexeme in Lexemes::new(text, if is_rust { Dialect::Rust } else { Dialect::C }) {
        let is_operator = |last: &&mut Lexeme| {
            let both = &text[last.start..lexeme.end()];
            PAIRS.contains(&both) || ASSIGNMENTS.contains(&both)
        };
        match all.last_mut().filter(is_operator) {
            Some(last) => last.text = &text[last.start..lexeme.end()],
            None => all.push(lexeme),
        }
    }
    all
}
