use super::logos::{Arithmetic, json};
use logos::Logos;

macro_rules! parser {
    ($name:ident, $token:ty) => {
        lalrpop_util::lalrpop_mod!(
            #[allow(clippy::all)]
            $name
        );

        pub fn $name(text: &str) -> u64 {
            let tokens = <$token>::lexer(text)
                .spanned()
                .map(|(token, span)| Ok((span.start, token?, span.end)));
            $name::TextParser::new().parse(tokens).unwrap()
        }
    };
}
parser!(json_ascent, json::Token);
parser!(json_tables, json::Token);
parser!(arithmetic_ascent, Arithmetic);
parser!(arithmetic_tables, Arithmetic);
