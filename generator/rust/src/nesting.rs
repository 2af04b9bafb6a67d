//! Keeps syn's recursion within the stack.

use anoa_base::code::Code;
use anoa_base::code::lex::{Lexeme, LexemeKind};
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::Diagnostic;

/// syn recurses once for each bracket, and once for each operator of an unbroken expression.
pub fn check(code: &Code, limits: &Limits) -> Result<(), Diagnostic> {
    const OPERATORS_PER_BRACKET: usize = 16;
    let most = limits.get(Limit::Nesting).saturating_mul(OPERATORS_PER_BRACKET);
    if code.text.len() < limits.get(Limit::Nesting) {
        return Ok(());
    }
    // For each open bracket: the depth just inside it, and the depth that a comma returns to.
    let mut levels = vec![(0, 0)];
    let (mut depth, mut follows_block) = (0, false);
    for lexeme in code.lexemes() {
        let (floor, comma_floor) = levels.last_mut().expect("the outermost level stays");
        if follows_block && starts_statement(&lexeme) {
            depth = *comma_floor;
        }
        follows_block = lexeme.is("}");
        match (lexeme.nesting(), lexeme.text) {
            (1, _) => {
                depth += OPERATORS_PER_BRACKET;
                levels.push((depth, depth));
            }
            (-1, _) if *floor > 0 => {
                depth = *floor - OPERATORS_PER_BRACKET + 1;
                levels.pop();
            }
            (_, ";") => (depth, *comma_floor) = (*floor, *floor),
            (_, ",") => depth = *comma_floor,
            // Generics and closures nest across their commas.
            (_, "<" | "|") => (depth, *comma_floor) = (depth + 1, *comma_floor + 1),
            _ => depth += 1,
        }
        if depth > most {
            let span = code.span.part(lexeme.range());
            return Err(limits.refusal(Limit::Nesting, span, "this code nests too deeply"));
        }
    }
    Ok(())
}

fn starts_statement(after_block: &Lexeme) -> bool {
    after_block.is("#")
        || (after_block.kind != LexemeKind::Sign
            && !matches!(after_block.text, "else" | "as" | "in"))
}
