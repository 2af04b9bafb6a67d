//! The counters and flags that a scan starts with.

use super::effects;
use super::expression::{Expression, Value, Variables, outside_brackets};
use anoa_base::code::Language;
use anoa_base::code::lex::{self, Lexeme};
use anoa_codegen::link::LoadedScanner;
use anoa_rust::Type;

/// Each `%field` that starts with a number or a flag, or each such global of a C scanner.
pub fn initial(LoadedScanner { spec, code, .. }: &LoadedScanner) -> Variables {
    let is_rust = spec.language == Language::Rust;
    let constant = |lexemes: &[Lexeme]| {
        let condition = |name: &str| spec.conditions.iter().position(|own| own.name.value == name);
        let given = |name: &str| Some(Value::literal(condition(name)? as i64));
        Expression::read(lexemes, is_rust)?.evaluate(&mut Variables::default(), &given)
    };
    let mut variables = Variables::default();
    for field in &code.fields {
        let ty = Type::text(&field.ty);
        let value = match &field.value {
            Some((value, _)) => constant(&effects::lexemes(&value.text, true)),
            None => Value::default_of(ty),
        };
        variables.declare(format!("yy.{}", field.name.text), ty, value);
    }
    for code in spec.prologue.iter().filter(|_| !is_rust) {
        let lexemes = effects::lexemes(&code.text, false);
        let before = |at: usize| at.checked_sub(1).map_or("", |at| lexemes[at].text);
        let is_type = |&at: &usize| {
            matches!(lexemes[at].text, "int" | "unsigned" | "long" | "bool" | "size_t")
                && before(at) != "extern"
        };
        for at in outside_brackets(&lexemes).filter(is_type) {
            let value = match lexemes.get(at + 2).map(|lexeme| lexeme.text) {
                Some(";") => Some(Value::literal(0)),
                Some("=") if lex::reads(&lexemes, at + 4, &[";"]) => {
                    constant(&lexemes[at + 3..at + 4])
                }
                _ => continue,
            };
            // The narrowest that C may make of each.
            let ty = match (before(at), lexemes[at].text) {
                ("short", _) => "short",
                ("unsigned", _) | (_, "unsigned" | "size_t") => "u32",
                (_, "bool") => "bool",
                _ => "i32",
            };
            variables.declare(lexemes[at + 1].text.into(), ty, value);
        }
    }
    variables
}
