//! Gives the same texts to each imported parser and to LALRPOP's, and prints for each pair how many had a value.
//! The first difference of a pair goes to standard error.

#![allow(warnings)]

use fastrand::Rng;
use lalrpop_util::ParseError;

#[derive(Clone, Debug)]
pub enum Tok {
    Sign(char),
    Num(u32, bool),
    Word { is_long: bool },
}

fn text(text: &str) -> &str {
    text
}

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Tok, usize), &'static str>> {
    text.char_indices().filter(|it| it.1 != ' ').map(|(at, letter)| {
        let token = match letter {
            '0'..='9' => Tok::Num(letter as u32, true),
            'z' => Tok::Word { is_long: false },
            '!' => return Err("bad"),
            _ if letter.is_ascii() && !"AK/.\"^\n".contains(letter) => Tok::Sign(letter),
            _ => Tok::Sign('a'),
        };
        Ok((at, token, at + 1))
    })
}

/// What a parser has made of a text, and what it has expected at the end of it.
struct Outcome(Result<String, String>, Vec<String>);

fn outcome<T: std::fmt::Debug>(result: Result<impl std::fmt::Debug, ParseError<usize, T, &str>>) -> Outcome {
    let expected = match &result {
        Err(ParseError::UnrecognizedEof { expected, .. }) => expected.clone(),
        _ => Vec::new(),
    };
    Outcome(result.map(|it| format!("{it:?}")).map_err(|it| format!("{it:?}")), expected)
}

/// Texts grow mostly by what is expected. Unless it `is_exact`, the importer has said that places can differ.
fn compare(name: &str, is_exact: bool, ours: fn(&str) -> Outcome, theirs: fn(&str) -> Outcome) {
    const ANY: &str = "aaabcdefghijkkl,:[]{}<>+-7z!AK/.\"^\n é\u{212a}\u{feff}\u{a0}λ٣";
    let (mut rng, mut values) = (Rng::with_seed(1), 0);
    let shown = |it: &Outcome| format!("{:?}", it.0).replace(|c: char| !is_exact && c.is_ascii_digit(), "");
    for _ in 0..100 {
        let mut text = String::new();
        for _ in 0..14 {
            let (found, wanted) = (ours(&text), theirs(&text));
            if shown(&found) != shown(&wanted) {
                return eprintln!("{name} on {text:?}:\n{}\n{}", shown(&found), shown(&wanted));
            }
            values += usize::from(found.0.is_ok());
            if rng.u8(..3) > 0 {
                text.push(' ');
            }
            text.push(match rng.choice(&wanted.1).filter(|_| rng.u8(..10) > 0).map(String::as_str) {
                Some("Num") => '7',
                Some("Word") => 'z',
                Some(quoted) if quoted.len() == 3 => quoted.chars().nth(1).unwrap(),
                _ => rng.choice(Vec::from_iter(ANY.chars())).unwrap(),
            });
        }
    }
    println!("{name} {values}");
}

macro_rules! compare {
    ($ours:ident, $theirs:ident, $input:ident, $is_exact:literal) => {
        compare(
            stringify!($ours),
            $is_exact,
            |it| outcome($ours::TopParser::new().parse($input(it))),
            |it| {
                static PARSER: std::sync::LazyLock<$theirs::TopParser> = std::sync::LazyLock::new(Default::default);
                outcome(PARSER.parse($input(it)))
            },
        )
    };
}

include!(concat!(env!("OUT_DIR"), "/all.rs"));
