use super::fold_token;
use logos::Logos;

macro_rules! scanner {
    ($function:ident, $module:ident) => {
        pub mod $module {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($function), ".rs"));
        }

        pub fn $function(text: &str) -> u64 {
            let (mut lexer, mut sum) = ($module::Token::lexer(text), 0);
            while let Some(token) = lexer.next() {
                sum = fold_token(sum, token.unwrap() as u8, lexer.span().len());
            }
            sum
        }
    };
}
scanner!(scan_c, c);
scanner!(scan_json, json);
scanner!(scan_sql, sql);

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \n]+")]
pub enum Arithmetic {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Times,
    #[token("/")]
    Over,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(";")]
    End,
    #[regex("[0-9]+", |lexer| crate::number(lexer.slice()))]
    Number(u64),
}
