//! The words and signs of a blackboard grammar.

use super::Notation;
use anoa_base::source::{Cursor, FileId, Span};

pub const ARROWS: [&str; 3] = ["->", "→", "::="];
/// Each opening bracket of `.ebnf` with its closing one.
pub const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Quoted,
    /// A quote that its line does not close.
    Unclosed,
    Arrow,
    Bar,
    Epsilon,
    Open,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Without its quotes.
    pub text: &'a str,
    pub span: Span,
    /// For the first token of a line, the number of blanks before it.
    pub indent: Option<usize>,
}

pub fn split(text: &str, file: FileId, notation: Notation) -> Vec<Token<'_>> {
    let (mut cursor, mut tokens) = (Cursor::new(file, text), Vec::new());
    while !cursor.is_done() {
        let mut indent = Some(cursor.eat_blanks().chars().count());
        if cursor.sees("#") {
            cursor.eat_line();
        }
        while !cursor.is_done() && !cursor.eat("\n") {
            let start = cursor.at;
            let (kind, text) = next(&mut cursor, notation == Notation::Ebnf);
            tokens.push(Token { kind, text, span: cursor.span_from(start), indent: indent.take() });
            cursor.eat_blanks();
        }
    }
    tokens
}

/// Whether `.ebnf` reads `text`, without quotes, as just that symbol.
pub fn is_ebnf_word(text: &str) -> bool {
    let mut cursor = Cursor::new(FileId::default(), text);
    !text.is_empty() && next(&mut cursor, true) == (Kind::Word, text)
}

fn next<'a>(cursor: &mut Cursor<'a>, is_extended: bool) -> (Kind, &'a str) {
    let is_sign = |c: char| is_extended && "([{|}])".contains(c);
    let start = cursor.at;
    match cursor.bump() {
        Some(quote @ ('\'' | '"')) if is_extended => {
            let text = cursor.eat_while(|c| c != quote && c != '\n');
            let is_closed = cursor.eat(quote.encode_utf8(&mut [0; 4]));
            return (if is_closed { Kind::Quoted } else { Kind::Unclosed }, text);
        }
        Some(c) if is_sign(c) => {}
        _ => _ = cursor.eat_while(|c| !c.is_whitespace() && !is_sign(c)),
    }
    let text = &cursor.text[start..cursor.at];
    let kind = match text {
        "|" => Kind::Bar,
        "ε" => Kind::Epsilon,
        _ if ARROWS.contains(&text) => Kind::Arrow,
        "(" | "[" | "{" if is_extended => Kind::Open,
        ")" | "]" | "}" if is_extended => Kind::Close,
        _ => Kind::Word,
    };
    (kind, text)
}
