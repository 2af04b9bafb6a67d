//! JSON as RFC 8259 defines it. Errors are repaired, so one run reports them all.

use std::borrow::Cow;
use std::fmt;

anoa_runtime::include_parser!(grammar, "json/json");

pub use grammar::{Lexer, parse, parse_recovering};

/// Strings without escapes borrow from the input.
#[derive(Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Value<'input>>),
    Object(Vec<(Cow<'input, str>, Value<'input>)>),
}

/// The text of a string whose escapes the scanner has found to be well formed.
fn unescape(mut rest: &str) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text += plain;
        rest = &rest[plain.len()..];
        if let Some(simple) = "\"\\/bfnrt".find(&escaped[..1]) {
            text.push(b"\"\\/\x08\x0c\n\r\t"[simple].into());
            rest = &escaped[1..];
        }
        let mut units = Vec::new();
        while let Some(digits) = rest.strip_prefix("\\u") {
            units.push(u16::from_str_radix(&digits[..4], 16)?);
            rest = &digits[4..];
        }
        text += &String::from_utf16(&units).map_err(|_| "this string has half a surrogate pair")?;
    }
    Ok(text + rest)
}

/// As compact JSON.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |at| if at == 0 { "" } else { "," };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::String(text) => Quoted(text).fmt(f),
            Self::Array(items) => {
                f.write_str("[")?;
                items
                    .iter()
                    .enumerate()
                    .try_for_each(|(at, item)| write!(f, "{}{item}", comma(at)))?;
                f.write_str("]")
            }
            Self::Object(members) => {
                f.write_str("{")?;
                for (at, (name, value)) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(at), Quoted(name))?;
                }
                f.write_str("}")
            }
        }
    }
}

struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        self.0.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            ..' ' => write!(f, "\\u{:04x}", u32::from(c)),
            _ => write!(f, "{c}"),
        })?;
        f.write_str("\"")
    }
}
