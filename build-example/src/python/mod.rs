//! A tokenizer for Python 3.11: a scanner without a grammar, with `%offside`.

anoa_runtime::include_parser!(scanner, "python/python");

pub use scanner::Lexer;

/// A token's text is at its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Number,
    String,
    Operator,
    Open,
    Close,
    Newline,
    Indent,
    Dedent,
}
