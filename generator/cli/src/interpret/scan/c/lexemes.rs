//! C's operators, paths and expressions, from lexemes.

use crate::interpret::scan::expression::{Expression, Value};
use anoa_base::code::lex::{self, Dialect, Lexeme, LexemeKind, Lexemes};

pub const ASSIGNMENTS: [&str; 11] =
    ["=", "+=", "-=", "*=", "/=", "%=", "|=", "&=", "^=", "<<=", ">>="];

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

/// The lexemes of `text`, with each operator in one piece.
pub fn lexemes(text: &str) -> Vec<Lexeme<'_>> {
    const PAIRS: [&str; 12] =
        ["==", "!=", "<=", ">=", "&&", "||", "++", "--", "->", "::", "<<", ">>"];
    let mut all = Vec::<Lexeme>::new();
    for lexeme in Lexemes::new(text, Dialect::C) {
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

/// `None` if there is more to it than this type can say.
pub fn expression(lexemes: &[Lexeme]) -> Option<Expression> {
    /// Bounds the recursion, here and in `evaluate`.
    const LONGEST: usize = 64;
    if lexemes.len() > LONGEST {
        return None;
    }
    let read = expression;
    for operators in OPERATORS {
        let is_infix = |&at: &usize| at > 0 && operators.contains(&lexemes[at].text);
        if let Some(at) = outside_brackets(lexemes).filter(is_infix).last() {
            let operator = operators.iter().find(|&&operator| lexemes[at].is(operator))?;
            return Some(Expression::binary(
                operator,
                read(&lexemes[..at])?,
                read(&lexemes[at + 1..])?,
            ));
        }
    }
    let step = |path, sign: &Lexeme, gives_old| {
        let by = if sign.is("++") { 1 } else { -1 };
        Some(Expression::Step { variable: variable(path)?, by, gives_old })
    };
    match lexemes {
        [only] if only.kind == LexemeKind::Number => {
            let radix = if only.text.starts_with('0') { 8 } else { 10 };
            Some(Expression::Constant(Value::literal(i64::from_str_radix(only.text, radix).ok()?)))
        }
        [only] if only.is("true") || only.is("false") => {
            Some(Expression::Constant(Value::flag(only.is("true"))))
        }
        [not, rest @ ..] if not.is("!") => {
            Some(Expression::binary("==", read(rest)?, Expression::Constant(Value::literal(0))))
        }
        [sign, path @ ..] if sign.is("++") || sign.is("--") => step(path, sign, false),
        [path @ .., sign] if sign.is("++") || sign.is("--") => step(path, sign, true),
        [open, inner @ .., _] if open.is("(") && is_one_group(lexemes) => read(inner),
        path => variable(path).map(Expression::Variable),
    }
}

/// Words joined by `.`, `->` or `::`, as one name.
pub fn variable(path: &[Lexeme]) -> Option<String> {
    let fits = |(at, lexeme): (usize, &Lexeme)| match at % 2 {
        0 => lexeme.kind == LexemeKind::Word,
        _ => matches!(lexeme.text, "." | "->" | "::"),
    };
    (path.len() % 2 == 1 && path.iter().enumerate().all(fits)).then(|| joined(path))
}

pub fn joined(lexemes: &[Lexeme]) -> String {
    lexemes.iter().map(|lexeme| lexeme.text).collect()
}

/// Whether the first lexeme is a bracket that the last one closes.
pub fn is_one_group(lexemes: &[Lexeme]) -> bool {
    lexemes.len() >= 2
        && lexemes[0].nesting() > 0
        && lex::closing(lexemes, 0) == Some(lexemes.len() - 1)
}

/// The indices of the lexemes that no bracket encloses; outermost opening brackets are among them.
pub fn outside_brackets(lexemes: &[Lexeme]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..lexemes.len()).filter(move |&at| {
        let is_outside = depth == 0;
        depth += lexemes[at].nesting();
        is_outside
    })
}
