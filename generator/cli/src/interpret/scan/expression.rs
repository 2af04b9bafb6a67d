//! The expressions that the interpreter computes: counters, flags, lengths and start conditions.

use anoa::internal::code::lex::{self, Kind, Lexeme};
use std::collections::HashMap;

/// Flags and start conditions are numbers too.
#[derive(Clone, Debug)]
pub enum Expression {
    Unknown,
    Number(i64),
    /// A whole path, such as `yy.depth`, `yyextra->depth` or `yytext.len()`.
    Variable(String),
    /// `++x`, `x--` and their kin.
    Step {
        variable: String,
        by: i64,
        gives_old: bool,
    },
    Binary(&'static str, Box<[Expression; 2]>),
}

/// The variables whose values are known.
pub type Variables = HashMap<String, i64>;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

impl Expression {
    /// `None` if there is more to it than this type can say.
    pub fn read(lexemes: &[Lexeme]) -> Option<Self> {
        /// Bounds the recursion, here and in `evaluate`.
        const LONGEST: usize = 64;
        if lexemes.len() > LONGEST {
            return None;
        }
        for operators in OPERATORS {
            let is_infix = |&at: &usize| at > 0 && operators.contains(&lexemes[at].text);
            if let Some(at) = outside_brackets(lexemes).filter(is_infix).last() {
                let operator = operators.iter().find(|&&operator| lexemes[at].is(operator))?;
                let (left, right) = (Self::read(&lexemes[..at])?, Self::read(&lexemes[at + 1..])?);
                return Some(Self::binary(operator, left, right));
            }
        }
        let step = |path, sign: &Lexeme, gives_old| {
            let by = if sign.is("++") { 1 } else { -1 };
            Some(Self::Step { variable: variable(path)?, by, gives_old })
        };
        match lexemes {
            [only] if only.kind == Kind::Number => only.text.parse().ok().map(Self::Number),
            [only] if only.is("true") || only.is("false") => {
                Some(Self::Number(only.is("true").into()))
            }
            [not, rest @ ..] if not.is("!") => {
                Some(Self::binary("==", Self::read(rest)?, Self::Number(0)))
            }
            [sign, path @ ..] if sign.is("++") || sign.is("--") => step(path, sign, false),
            [path @ .., sign] if sign.is("++") || sign.is("--") => step(path, sign, true),
            [open, inner @ .., _] if open.is("(") && is_one_group(lexemes) => Self::read(inner),
            [path @ .., open, close] if open.is("(") && close.is(")") => {
                let name = variable(path)? + "()";
                super::MATCH_LENGTH.iter().chain(&super::CONDITION).find(|&&own| own == name)?;
                Some(Self::Variable(name))
            }
            path => variable(path).map(Self::Variable),
        }
    }

    pub fn binary(operator: &'static str, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// `given` has the values that the scanner itself provides.
    pub fn evaluate(
        &self,
        variables: &mut Variables,
        given: &impl Fn(&str) -> Option<i64>,
    ) -> Option<i64> {
        let (operator, [left, right]) = match self {
            Self::Unknown => return None,
            Self::Number(number) => return Some(*number),
            Self::Variable(name) => return given(name).or(variables.get(name).copied()),
            Self::Step { variable, by, gives_old } => {
                let value = variables.get_mut(variable)?;
                let old = std::mem::replace(value, value.wrapping_add(*by));
                return Some(if *gives_old { old } else { *value });
            }
            Self::Binary(operator, operands) => (*operator, &**operands),
        };
        let left = left.evaluate(variables, given)?;
        if (operator == "&&" && left == 0) || (operator == "||" && left != 0) {
            return Some((left != 0).into());
        }
        let right = right.evaluate(variables, given)?;
        match operator {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            "%" => left.checked_rem(right),
            "==" => Some((left == right).into()),
            "!=" => Some((left != right).into()),
            "<=" => Some((left <= right).into()),
            ">=" => Some((left >= right).into()),
            "<" => Some((left < right).into()),
            ">" => Some((left > right).into()),
            _ => Some((right != 0).into()),
        }
    }
}

/// Words joined by `.`, `->` or `::`, as one name.
pub fn variable(path: &[Lexeme]) -> Option<String> {
    let fits = |(at, lexeme): (usize, &Lexeme)| match at % 2 {
        0 => lexeme.kind == Kind::Word,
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
