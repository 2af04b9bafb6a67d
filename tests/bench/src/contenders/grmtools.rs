use super::fold_token;
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{Lexeme, Lexer};

macro_rules! parser {
    ($name:ident, $scanner:ident, $grammar:ident) => {
        include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".l.rs"));
        include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".y.rs"));

        pub fn $name(text: &str) -> u64 {
            $grammar::parse(&$scanner::lexerdef().lexer(text)).0.unwrap()
        }
    };
}
parser!(json, json_l, json_y);
parser!(arithmetic, arithmetic_l, arithmetic_y);

pub fn scan_c(text: &str) -> u64 {
    scan(include_str!(concat!(env!("OUT_DIR"), "/scan_c.lrlex")), text)
}

pub fn scan_json(text: &str) -> u64 {
    scan(include_str!(concat!(env!("OUT_DIR"), "/scan_json.lrlex")), text)
}

fn scan(spec: &str, text: &str) -> u64 {
    let definition = LRNonStreamingLexerDef::<DefaultLexerTypes<u8>>::from_str(spec).unwrap();
    definition
        .lexer(text)
        .iter()
        .map(Result::unwrap)
        .fold(0, |sum, token| fold_token(sum, token.tok_id(), token.span().len()))
}
