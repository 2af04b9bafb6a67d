//! The tokens of a `.y` file.

use crate::syntax::Name;
use anoa_base::code::lex::{Dialect, control_escape};
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, Diagnostic, Diagnostics, Severity, Span, Spanned};

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Name(Name),
    Number(u32),
    /// Without the `%`, in lower case, with `-` for `_`.
    Directive(String),
    Tag(Code),
    /// `[name]`, with the place of the name alone.
    Label(Spanned<String>),
    Braced(Code),
    Prologue(Code),
    Epilogue(Code),
    Separator,
    Sign(char),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// The tokens, the last being `End`. Faulty ones are reported and left out.
pub fn scan(mut cursor: Cursor, language: Language, diagnostics: &mut Diagnostics) -> Vec<Token> {
    let dialect = if language == Language::Rust { Dialect::Rust } else { Dialect::C };
    let (mut tokens, mut separators) = (Vec::new(), 0);
    while diagnostics.ok(skip_trivia(&mut cursor)).is_some()
        && !cursor.is_done()
        && !diagnostics.is_full(Severity::Error)
    {
        let start = cursor.at;
        let Some(mut kind) = diagnostics.ok(token(&mut cursor, dialect)) else { continue };
        separators += usize::from(kind == TokenKind::Separator);
        let span = cursor.span_from(start);
        if separators == 2 {
            cursor.at = cursor.text.len();
            kind = TokenKind::Epilogue(Code::behind(&cursor, span.end));
        }
        tokens.push(Token { kind, span });
    }
    let end = cursor.text.trim_end().len();
    tokens.push(Token { kind: TokenKind::End, span: Span::new(cursor.file, end..end) });
    tokens
}

fn skip_trivia(cursor: &mut Cursor) -> Result<(), Diagnostic> {
    loop {
        cursor.eat_while(char::is_whitespace);
        let start = cursor.at;
        if cursor.eat("/*") {
            let opening = cursor.span_from(start);
            if !cursor.eat_through("*/") {
                return Err(Diagnostic::error(opening, "this comment is never closed"));
            }
        } else if cursor.sees("//") || cursor.sees("#line ") {
            cursor.eat_line();
        } else {
            return Ok(());
        }
    }
}

fn token(cursor: &mut Cursor, dialect: Dialect) -> Result<TokenKind, Diagnostic> {
    let start = cursor.at;
    if cursor.sees("{") {
        let code = Code::read_braced(cursor, dialect);
        return code.map(TokenKind::Braced).inspect_err(|_| skip_unclosed_code(cursor, start));
    } else if cursor.sees("%{") {
        return Code::read_block(cursor, dialect).map(TokenKind::Prologue);
    } else if cursor.sees("<") {
        return Code::read_tag(cursor).map(TokenKind::Tag);
    } else if cursor.sees("_(\"") {
        // An alias marked for translation.
        cursor.eat("_(");
        let alias = token(cursor, dialect)?;
        return match cursor.eat(")") {
            true => Ok(alias),
            false => Err(Diagnostic::error(cursor.here(), "expected `)`")),
        };
    }
    Ok(match cursor.bump().unwrap_or_default() {
        '%' if cursor.eat("%") => TokenKind::Separator,
        '%' if cursor.eat("?") => TokenKind::Directive("?".into()),
        '%' => {
            TokenKind::Directive(cursor.eat_while(is_name_char).to_lowercase().replace('_', "-"))
        }
        '"' => TokenKind::Name(Name::Text(quoted(cursor, '"')?)),
        '\'' => {
            let text = quoted(cursor, '\'')?;
            TokenKind::Name(Name::Char(text.parse().map_err(|_| {
                Diagnostic::error(cursor.span_from(start), "expected exactly one character")
                    .help(format!("a longer literal takes double quotes: {text:?}"))
            })?))
        }
        '[' => {
            skip_trivia(cursor)?;
            let from = cursor.at;
            let label = cursor.eat_while(is_name_char);
            let span = cursor.span_from(from);
            skip_trivia(cursor)?;
            if label.is_empty() || !cursor.eat("]") {
                return Err(Diagnostic::error(cursor.span_from(start), "expected `[name]`")
                    .help("brackets name a symbol; an optional part is written `( … )?`"));
            }
            TokenKind::Label(Spanned { value: label.into(), span })
        }
        '0' if cursor.eat("x") || cursor.eat("X") => {
            TokenKind::Number(cursor.eat_digits(16, usize::MAX).unwrap_or(u32::MAX))
        }
        '0'..='9' => {
            cursor.at = start;
            TokenKind::Number(cursor.eat_digits(10, usize::MAX).unwrap_or_default())
        }
        sign @ (':' | '|' | ';' | ',' | '=' | '(' | ')' | '?' | '*' | '+') => TokenKind::Sign(sign),
        first if first != '-' && is_name_char(first) => {
            cursor.eat_while(is_name_char);
            TokenKind::Name(Name::Word(cursor.text[start..cursor.at].into()))
        }
        stray => {
            let error = Diagnostic::error(cursor.span_from(start), format!("stray {stray:?}"));
            return Err(match stray {
                '‘' | '’' | '“' | '”' => error.help("use straight quotes"),
                _ => error.help("a sign that is meant as a token needs quotes"),
            });
        }
    })
}

/// Goes on after the code that starts at `start` and never ends, at the first line that looks as
/// if it were not part of it: one that starts with a directive, a `|`, a `;` or a name and a colon.
fn skip_unclosed_code(cursor: &mut Cursor, start: usize) {
    cursor.at = start;
    while cursor.eat_through("\n") {
        let mut line = cursor.clone();
        let is_rule = !line.eat_while(is_name_char).is_empty();
        if is_rule {
            line.eat_while(char::is_whitespace)
        } else {
            line.eat_blanks()
        };
        if is_rule && line.sees(":")
            || !is_rule && ["%", "| ", "|\t", ";"].iter().any(|it| line.sees(it))
        {
            return;
        }
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

/// The rest of a literal, with C's escapes and Rust's `\u{…}`.
fn quoted(cursor: &mut Cursor, quote: char) -> Result<String, Diagnostic> {
    let (start, mut text) = (cursor.at - 1, Ok(String::new()));
    loop {
        let at = cursor.at;
        let c = match cursor.bump() {
            None | Some('\n') => {
                cursor.at = at;
                return Err(Diagnostic::error(cursor.span_from(start), "this quote is not closed"));
            }
            Some('\\') => escape(cursor),
            Some(c) if c == quote => return text,
            Some(c) => Some(c),
        };
        match (&mut text, c) {
            (Ok(text), Some(c)) => text.push(c),
            (Ok(_), None) => text = Err(Diagnostic::error(cursor.span_from(at), "unknown escape")),
            (Err(_), _) => {}
        }
    }
}

fn escape(cursor: &mut Cursor) -> Option<char> {
    if let Some(code) = cursor.eat_digits(8, 3) {
        return char::from_u32(code);
    }
    let code = match cursor.bump()? {
        'x' => cursor.eat_digits(16, usize::MAX),
        'u' if cursor.eat("{") => cursor.eat_digits(16, 6).filter(|_| cursor.eat("}")),
        'u' => cursor.eat_digits(16, 4),
        'U' => cursor.eat_digits(16, 8),
        c @ ('\\' | '\'' | '"' | '?') => return Some(c),
        letter => return control_escape(letter),
    };
    char::from_u32(code?)
}
