//! Who does which work. Each gives a checksum, and all of one work have to agree.
//!
//! - Scanning folds the kind and length of every token.
//! - Parsing JSON counts the values, and parsing arithmetic adds up the results.
//! - Parsing C11 builds a tree in one vector, and sums its nodes.

pub mod anoa;
mod by_hand;
mod grmtools;
mod lalrpop;
mod logos;
mod serde;

use crate::{inputs, real};
use Program::{C, Rust};

pub enum Program {
    Rust(fn(&str) -> u64),
    /// An executable that `build/main.rs` has made.
    C(&'static str),
    /// The last release's parser of arithmetic, on each line.
    Released,
}

pub type Contender = (&'static str, Program);

pub struct Work {
    pub name: &'static str,
    pub input: fn(usize) -> String,
    /// anoa is the first.
    pub contenders: Vec<Contender>,
}

const ASCENT: &str = "Logos + LALRPOP, recursive ascent";
const TABLES: &str = "Logos + LALRPOP, tables";
const BISON: &str = "flex -Cf + Bison";

pub fn works() -> Vec<Work> {
    let work = |name, input, contenders| Work { name, input, contenders };
    let scanning_c = || {
        vec![
            ("anoa", Rust(anoa::scan_c)),
            ("Logos", Rust(logos::scan_c)),
            ("re2c -b", C("re2c_c")),
            ("flex -Cf", C("flex_c")),
            ("lrlex", Rust(grmtools::scan_c)),
        ]
    };
    let scanning_json = || {
        vec![
            ("anoa", Rust(anoa::scan_json)),
            ("Logos", Rust(logos::scan_json)),
            ("re2c -b", C("re2c_json")),
            ("flex -Cf", C("flex_json")),
            ("lrlex", Rust(grmtools::scan_json)),
        ]
    };
    let parsing_json = || {
        vec![
            ("anoa", Rust(anoa::json)),
            (ASCENT, Rust(lalrpop::json_ascent)),
            (TABLES, Rust(lalrpop::json_tables)),
            (BISON, C("bison_json")),
            ("lrlex + lrpar", Rust(grmtools::json)),
            ("serde_json", Rust(serde::json)),
            ("by hand", Rust(by_hand::json)),
        ]
    };
    let feeding_json = || {
        vec![
            ("anoa, fed 4 KB at a time", Rust(anoa::json_fed::<4096>)),
            ("fed byte by byte", Rust(anoa::json_fed::<1>)),
            ("`parse` of the same module", Rust(anoa::json_buffered)),
            ("`parse` without `%option feed`", Rust(anoa::json)),
        ]
    };
    vec![
        work("scanning real C headers", real::c_headers as fn(usize) -> String, scanning_c()),
        work("scanning real C programs", real::c_programs, scanning_c()),
        work(
            "scanning real SQL",
            real::sql,
            vec![
                ("anoa", Rust(anoa::scan_sql)),
                ("Logos", Rust(logos::scan_sql)),
                ("re2c -b", C("re2c_sql")),
                ("flex -Cf", C("flex_sql")),
            ],
        ),
        work("scanning real JSON", real::json, scanning_json()),
        work("scanning seeded C", inputs::c, scanning_c()),
        work("scanning seeded JSON", inputs::json, scanning_json()),
        work("parsing real JSON", real::json, parsing_json()),
        work("parsing seeded JSON", inputs::json, parsing_json()),
        work("feeding real JSON", real::json, feeding_json()),
        work("feeding seeded JSON", inputs::json, feeding_json()),
        work("feeding one long string", |size| format!("\"{}\"", "a".repeat(size)), feeding_json()),
        work(
            "parsing arithmetic",
            inputs::arithmetic,
            vec![
                ("anoa", Rust(anoa::arithmetic)),
                (ASCENT, Rust(lalrpop::arithmetic_ascent)),
                (TABLES, Rust(lalrpop::arithmetic_tables)),
                (BISON, C("bison_arithmetic")),
                ("lrlex + lrpar", Rust(grmtools::arithmetic)),
                ("by hand", Rust(by_hand::arithmetic)),
            ],
        ),
        work(
            "parsing C11 into a tree",
            inputs::c,
            vec![("anoa", Rust(anoa::c11)), (BISON, C("bison_c11"))],
        ),
        work(
            "GLR, where half the statements split",
            |size| inputs::clike(size, 50),
            vec![("anoa", Rust(anoa::clike_glr)), (BISON, C("bison_clike"))],
        ),
        work(
            "GLR, where a quarter do",
            |size| inputs::clike(size, 25),
            vec![("anoa", Rust(anoa::clike_glr)), (BISON, C("bison_clike"))],
        ),
        work(
            "GLR, where none does",
            |size| inputs::clike(size, 0),
            vec![
                ("anoa", Rust(anoa::clike_glr)),
                ("anoa, without GLR", Rust(anoa::clike_lr)),
                (BISON, C("bison_clike")),
            ],
        ),
        work(
            "parsing many 50-byte inputs",
            inputs::short_lines,
            vec![
                ("anoa", Rust(|text| each_line(text, anoa::arithmetic))),
                ("anoa's last release", Program::Released),
                (ASCENT, Rust(|text| each_line(text, lalrpop::arithmetic_ascent))),
                (TABLES, Rust(|text| each_line(text, lalrpop::arithmetic_tables))),
            ],
        ),
    ]
}

fn each_line(text: &str, parse: fn(&str) -> u64) -> u64 {
    text.lines().map(parse).fold(0, u64::wrapping_add)
}

#[inline(always)]
fn fold_token(sum: u64, kind: u8, len: usize) -> u64 {
    sum.wrapping_mul(31).wrapping_add(u64::from(kind) + len as u64)
}
