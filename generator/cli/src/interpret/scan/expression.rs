//! The expressions that the interpreter computes: counters, flags, lengths and start conditions.
//!
//! It knows little of types, so whatever would depend on one has no value: `!` on a number in Rust,
//! and a result that might not fit.

use super::Kind;
use anoa_scanner::syntax::ScannerSpec;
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
    /// Whether any of them holds.
    Any(Vec<Expression>),
    /// With the name of a type.
    Cast(Box<Expression>, String),
    /// Whether the match stands in this relation to a text.
    Text(fn(&[u8], &[u8]) -> bool, Vec<u8>),
    /// `yyexpects!`.
    Expects(Kind),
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

    pub const fn flag(is_set: bool) -> Self {
        Self { number: is_set as i64, bounds: FLAG }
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

    /// For a local variable. One that starts as a bare number could have any type.
    pub fn bind(&mut self, name: &str, value: Option<Value>) {
        match value.filter(|it| *it != Value::literal(it.number)) {
            Some(value) => self.declared.insert(name.into(), value.bounds),
            None => self.declared.remove(name),
        };
        self.set(name, value);
    }

    /// Drops the local variables, whose names start with a number.
    pub fn leave_action(&mut self) {
        self.known.retain(|name, _| !name.starts_with(char::is_numeric));
        self.declared.retain(|name, _| !name.starts_with(char::is_numeric));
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

impl Expression {
    pub const TRUE: Self = Self::Constant(Value::flag(true));

    pub fn binary(operator: &'static str, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// `given` has the values that the scanner itself provides.
    pub fn evaluate(
        &self,
        variables: &mut Variables,
        given: &mut dyn FnMut(&Self) -> Option<Value>,
    ) -> Option<Value> {
        let (operator, [left, right]) = match self {
            Self::Unknown => return None,
            Self::Constant(value) => return Some(*value),
            Self::Variable(name) => return given(self).or(variables.known.get(name).copied()),
            Self::Text(..) | Self::Expects(_) => return given(self),
            Self::Cast(operand, ty) => {
                return Value::of_type(operand.evaluate(variables, given)?.number, ty);
            }
            Self::Any(all) => {
                let mut flags = all.iter().map(|it| it.evaluate(variables, given));
                return flags
                    .find(|flag| flag.is_none_or(|it| it.number != 0))
                    .unwrap_or(Some(Value::flag(false)));
            }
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
        if matches!(operator, "<<" | ">>") {
            let count = u32::try_from(right.number).ok().filter(|&count| count < 62)?;
            let number = if operator == "<<" {
                left.number.checked_mul(1 << count)?
            } else {
                left.number >> count
            };
            return Value::within(number, left.bounds);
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
            "&" => Some(left & right),
            "|" => Some(left | right),
            "^" => Some(left ^ right),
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

/// The value of an initializer, which may name a start condition.
pub fn constant(expression: &Expression, spec: &ScannerSpec) -> Option<Value> {
    expression.evaluate(&mut Variables::default(), &mut |asked| {
        let Expression::Variable(name) = asked else { return None };
        Some(Value::literal(spec.conditions.iter().position(|own| own.name.value == *name)? as i64))
    })
}
