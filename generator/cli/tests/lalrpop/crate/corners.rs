//! The crate around `corners.lalrpop`, with both parsers.

#![allow(unexpected_cfgs)]

anoa_runtime::include_parser!(corners);
lalrpop_util::lalrpop_mod!(#[allow(warnings)] theirs, "/corners.rs");

#[derive(Clone, Debug)]
pub enum Tok<'a> {
    Word(&'a str),
    Number { value: u32, digits: usize },
    Sign(char),
}

#[derive(Debug)]
pub enum Fault {
    Zero,
    TooLarge,
}

#[derive(Debug)]
pub struct Point {
    pub x: u32,
    pub y: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Mark(u32);

impl From<u32> for Mark {
    fn from(offset: u32) -> Self {
        Self(offset)
    }
}

impl From<Mark> for u32 {
    fn from(mark: Mark) -> Self {
        mark.0
    }
}

fn tokens(text: &str) -> impl Iterator<Item = (Mark, Tok<'_>, Mark)> {
    text.split(' ').zip((0..).step_by(10)).map(|(word, start)| {
        let token = match word.parse() {
            Ok(value) => Tok::Number { value, digits: word.len() },
            Err(_) if word.len() > 1 => Tok::Word(word),
            Err(_) => Tok::Sign(word.chars().next().unwrap()),
        };
        (Mark(start), token, Mark(start + 5))
    })
}

fn main() {
    let sound = ["ab , cd", "( 1 2 ) , g 3 4", "\\ ? 1 , \\ ?", "e , e ~", "( 1 007 ) ) ( , ab", "ab ~ 0 ,"];
    let failing = ["( 0 1 )", "g 1 4000000000", "ab , \\ ? 0", "~ , g 0 0", "g 2 0"];
    let mut count = 0;
    for text in [&sound[..], &failing].concat() {
        let (mut our_log, mut their_log) = (Vec::new(), Vec::new());
        let ours = corners::ItemsParser::new().parse::<String, _, _>(&mut our_log, 2, tokens(text));
        let theirs = theirs::ItemsParser::new().parse::<String, _, _>(&mut their_log, 2, tokens(text));
        assert_eq!(format!("{ours:?} {our_log:?}"), format!("{theirs:?} {their_log:?}"), "{text}");
        count += usize::from(ours.is_ok());
    }
    println!("{count} of {} parse", sound.len() + failing.len());
}
