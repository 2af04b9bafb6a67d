//! Finds where a rule's pattern ends, before its meaning can be known.

use anoa_base::math::PushAll;
use anoa_base::source::{Cursor, Diagnostic, Span};

/// Moves to the first white space outside quotes, brackets, `(?# )` and `(?x: )`.
/// Adds the name of each `{name}` on the way to `names`.
pub fn skip(cursor: &mut Cursor, names: &mut Vec<Span>) -> Result<(), Diagnostic> {
    // For each open parenthesis, whether white space is allowed within it.
    let mut spaced = Vec::new();
    let (start, first) = (cursor.at, cursor.here());
    while let Some(c) = cursor.peek() {
        let is_spaced = spaced.last() == Some(&true);
        if c.is_ascii_whitespace() && !is_spaced {
            break;
        } else if skip_comment(cursor, is_spaced) {
            continue;
        }
        let opening = cursor.here();
        cursor.bump();
        let is_closed = match c {
            '\\' => cursor.sees("\n") || cursor.bump().is_some(),
            '"' => skip_through(cursor, '"'),
            '[' => {
                cursor.eat("^");
                cursor.eat("]");
                skip_through(cursor, ']')
            }
            '(' => {
                let flags = group_flags(cursor).unwrap_or_default();
                spaced.push(flag(flags, 'x').unwrap_or(is_spaced));
                true
            }
            '{' => {
                let is_name = cursor.peek().is_some_and(|c| c.is_alphabetic() || c == '_');
                cursor.eat_while(super::is_name_char);
                names
                    .push_all((is_name && cursor.sees("}")).then(|| cursor.span_from(opening.end)));
                true
            }
            ')' => {
                spaced.pop();
                true
            }
            _ => true,
        };
        if !is_closed {
            return Err(Diagnostic::error(
                opening,
                format!("this `{c}` is not closed on its line"),
            ));
        }
    }
    if cursor.at == start {
        return Err(Diagnostic::error(first, "expected a pattern"));
    }
    Ok(())
}

fn skip_through(cursor: &mut Cursor, end: char) -> bool {
    loop {
        if end == ']' && posix_class(cursor).is_some() {
            continue;
        }
        match cursor.peek() {
            None | Some('\n') => return false,
            Some('\\') if !cursor.sees("\\\n") => cursor.at += 1,
            Some(c) if c == end => return cursor.bump().is_some(),
            Some(_) => {}
        }
        cursor.bump();
    }
}

/// Skips `(?# … )`, and within `(?x: )` also `/* … */`.
pub fn skip_comment(cursor: &mut Cursor, is_spaced: bool) -> bool {
    let end = match () {
        _ if cursor.eat("(?#") => ")",
        _ if is_spaced && cursor.eat("/*") => "*/",
        _ => return false,
    };
    cursor.eat_through(end);
    true
}

/// Reads the `?is-x:` after a `(`, and gives the `is-x`.
pub fn group_flags<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    between(cursor, "?", |c| "isx-".contains(c), ":")
}

/// Whether `flags` turn `letter` on or off, if they name it.
pub fn flag(flags: &str, letter: char) -> Option<bool> {
    flags.rfind(letter).map(|at| !flags[..at].contains('-'))
}

/// Reads `[:name:]`, and gives the name.
pub fn posix_class<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    between(cursor, "[:", |c| c.is_ascii_alphabetic() || c == '^', ":]")
}

/// Reads `open`, a run of characters and `close`; or nothing, if they are not all there.
pub fn between<'a>(
    cursor: &mut Cursor<'a>,
    open: &str,
    inside: impl Fn(char) -> bool,
    close: &str,
) -> Option<&'a str> {
    let mut ahead = cursor.clone();
    let text = ahead.eat(open).then(|| ahead.eat_while(inside)).filter(|_| ahead.eat(close))?;
    *cursor = ahead;
    Some(text)
}
