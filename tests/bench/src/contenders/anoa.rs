use super::fold_token;
use anoa_runtime::include_parser;
use std::cell::RefCell;

include_parser!(arithmetic);
include_parser!(c11);
include_parser!(clike_glr);
include_parser!(clike_lr);
include_parser!(json);
include_parser!(json_fed);
include_parser!(pub scan_c);
include_parser!(scan_json);
include_parser!(pub scan_sql);

macro_rules! scanner {
    ($name:ident) => {
        pub fn $name(text: &str) -> u64 {
            let mut sum = 0;
            for item in $name::Lexer::new(text) {
                let (kind, span) = item.unwrap();
                sum = fold_token(sum, kind, span.end - span.start);
            }
            sum
        }
    };
}
scanner!(scan_c);
scanner!(scan_json);
scanner!(scan_sql);

pub fn json(text: &str) -> u64 {
    json::parse(text).unwrap()
}

pub fn json_buffered(text: &str) -> u64 {
    json_fed::parse(text).unwrap()
}

pub fn json_fed<const PIECE: usize>(text: &str) -> u64 {
    let mut feeder = json_fed::Feeder::new();
    text.as_bytes().chunks(PIECE).for_each(|piece| _ = feeder.feed(piece).unwrap());
    feeder.finish().unwrap().unwrap()
}

pub fn arithmetic(text: &str) -> u64 {
    arithmetic::parse(text).unwrap()
}

pub fn clike_glr(text: &str) -> u64 {
    let mut sum = 0;
    clike_glr::parse(text, &mut sum).map(|()| sum).unwrap()
}

pub fn clike_lr(text: &str) -> u64 {
    let mut sum = 0;
    clike_lr::parse(text, &mut sum).map(|()| sum).unwrap()
}

pub fn c11(text: &str) -> u64 {
    // Keeps its room from one run to the next, as the C side's does.
    thread_local!(static TREE: RefCell<Vec<[u32; 4]>> = const { RefCell::new(Vec::new()) });
    TREE.with_borrow_mut(|tree| {
        tree.clear();
        c11::parse(text, tree).unwrap();
        tree.iter().map(|[rule, a, b, c]| u64::from(rule ^ a ^ b ^ c)).sum()
    })
}
