//! The expressions that the interpreter computes: counters, flags, lengths and start conditions.
//!
//! It knows little of types, so whatever would depend on one has no value: `!` on a number in Rust,
//! and a result that might not fit.

use anoa_base::code::lex::{self, Lexeme, LexemeKind};
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub enum Expression {
    Unknown,
    Constant(Value),
    /// A whole path, such as `yy.depth`, `yyextra->depth` or `yytext.len()`.
    Variable(String),
    /// `++x`, `x--` and their kin.
    Step {
        variable: String,
        by: i64,
        gives_old: bool,
    },
    /// Rust's `!`. In C that is a comparison with 0.
    Not(Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
}

/// Flags and start conditions are numbers too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub number: i64,
    /// The least and the most that its type is sure to hold.
    bounds: Bounds,
}

type Bounds = (i64, i64);

const FLAG: Bounds = (0, 1);
/// What every type of number holds.
const ANY_NUMBER: Bounds = (0, 127);

fn bounds_of(ty: &str) -> Option<Bounds> {
    Some(match ty {
        "bool" => FLAG,
        "u8" => (0, u8::MAX.into()),
        "u16" => (0, u16::MAX.into()),
        "u32" | "usize" => (0, u32::MAX.into()),
        "u64" | "u128" => (0, i64::MAX),
        "i8" => (i8::MIN.into(), i8::MAX.into()),
        "i16" => (i16::MIN.into(), i16::MAX.into()),
        "i32" | "isize" => (i32::MIN.into(), i32::MAX.into()),
        "i64" | "i128" => (i64::MIN, i64::MAX),
        _ => return None,
    })
}

impl Value {
    /// A number that takes the type of whatever it meets.
    pub fn literal(number: i64) -> Self {
        Self { number, bounds: (i64::MIN, i64::MAX) }
    }

    pub fn of_type(number: i64, ty: &str) -> Option<Self> {
        Self::within(number, bounds_of(ty)?)
    }

    pub fn default_of(ty: &str) -> Option<Self> {
        Self::of_type(0, ty)
    }

    fn flag(is_set: bool) -> Self {
        Self { number: is_set.into(), bounds: FLAG }
    }

    fn within(number: i64, bounds: Bounds) -> Option<Self> {
        (bounds.0..=bounds.1).contains(&number).then_some(Self { number, bounds })
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Variables {
    /// Those whose values are known.
    pub known: HashMap<String, Value>,
    declared: HashMap<String, Bounds>,
}

impl Variables {
    pub fn declare(&mut self, name: String, ty: &str, value: Option<Value>) {
        self.declared.extend(bounds_of(ty).map(|bounds| (name.clone(), bounds)));
        self.set(&name, value);
    }

    /// Gives the value that the variable then has.
    pub fn set(&mut self, name: &str, value: Option<Value>) -> Option<Value> {
        let value = value.and_then(|value| {
            let undeclared = if value.bounds == FLAG { FLAG } else { ANY_NUMBER };
            Value::within(value.number, self.declared.get(name).copied().unwrap_or(undeclared))
        });
        match value {
            Some(value) => self.known.insert(name.into(), value),
            None => self.known.remove(name),
        };
        value
    }
}

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

impl Expression {
    /// `None` if there is more to it than this type can say.
    pub fn read(lexemes: &[Lexeme], is_rust: bool) -> Option<Self> {
        /// Bounds the recursion, here and in `evaluate`.
        const LONGEST: usize = 64;
        if lexemes.len() > LONGEST {
            return None;
        }
        let read = |part| Self::read(part, is_rust);
        for operators in OPERATORS {
            let is_infix = |&at: &usize| at > 0 && operators.contains(&lexemes[at].text);
            if let Some(at) = outside_brackets(lexemes).filter(is_infix).last() {
                let operator = operators.iter().find(|&&operator| lexemes[at].is(operator))?;
                return Some(Self::binary(
                    operator,
                    read(&lexemes[..at])?,
                    read(&lexemes[at + 1..])?,
                ));
            }
        }
        let step = |path, sign: &Lexeme, gives_old| {
            let by = if sign.is("++") { 1 } else { -1 };
            Some(Self::Step { variable: variable(path)?, by, gives_old }).filter(|_| !is_rust)
        };
        match lexemes {
            [only] if only.kind == LexemeKind::Number => {
                let radix = if !is_rust && only.text.starts_with('0') { 8 } else { 10 };
                Some(Self::Constant(Value::literal(i64::from_str_radix(only.text, radix).ok()?)))
            }
            [only] if only.is("true") || only.is("false") => {
                Some(Self::Constant(Value::flag(only.is("true"))))
            }
            [not, rest @ ..] if not.is("!") && is_rust => Some(Self::Not(read(rest)?.into())),
            [not, rest @ ..] if not.is("!") => {
                Some(Self::binary("==", read(rest)?, Self::Constant(Value::literal(0))))
            }
            [sign, path @ ..] if sign.is("++") || sign.is("--") => step(path, sign, false),
            [path @ .., sign] if sign.is("++") || sign.is("--") => step(path, sign, true),
            [open, inner @ .., _] if open.is("(") && is_one_group(lexemes) => read(inner),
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
        given: &impl Fn(&str) -> Option<Value>,
    ) -> Option<Value> {
        let (operator, [left, right]) = match self {
            Self::Unknown => return None,
            Self::Constant(value) => return Some(*value),
            Self::Variable(name) => return given(name).or(variables.known.get(name).copied()),
            Self::Step { variable, by, gives_old } => {
                let old = *variables.known.get(variable)?;
                let new = variables.set(variable, old.number.checked_add(*by).map(Value::literal));
                return if *gives_old { Some(old) } else { new };
            }
            Self::Not(operand) => {
                let flag =
                    operand.evaluate(variables, given).filter(|value| value.bounds == FLAG)?;
                return Some(Value::flag(flag.number == 0));
            }
            Self::Binary(operator, operands) => (*operator, &**operands),
        };
        let Some(left) = left.evaluate(variables, given) else {
            right.forget_steps(variables);
            return None;
        };
        if (operator == "&&" && left.number == 0) || (operator == "||" && left.number != 0) {
            return Some(Value::flag(left.number != 0));
        }
        let right = right.evaluate(variables, given)?;
        if matches!(operator, "&&" | "||") {
            return Some(Value::flag(right.number != 0));
        }
        let bounds = (left.bounds.0.max(right.bounds.0), left.bounds.1.min(right.bounds.1));
        // C compares a negative number with an unsigned one as a large one.
        let (left, right) =
            Some((left.number, right.number)).filter(|&(a, b)| a.min(b) >= bounds.0)?;
        let number = match operator {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            "%" => left.checked_rem(right),
            "==" => return Some(Value::flag(left == right)),
            "!=" => return Some(Value::flag(left != right)),
            "<=" => return Some(Value::flag(left <= right)),
            ">=" => return Some(Value::flag(left >= right)),
            "<" => return Some(Value::flag(left < right)),
            _ => return Some(Value::flag(left > right)),
        };
        Value::within(number?, bounds)
    }

    /// For an expression that may or may not have run.
    fn forget_steps(&self, variables: &mut Variables) {
        match self {
            Self::Step { variable, .. } => _ = variables.set(variable, None),
            Self::Binary(_, operands) => operands.iter().for_each(|it| it.forget_steps(variables)),
            _ => {}
        }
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
