//! Lists the grammars that LALRPOP takes, for `main.rs` to compare. Each of them has to have been imported.

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    anoa::build();
    let (out, mut modules, mut calls) = (PathBuf::from(env::var("OUT_DIR").unwrap()), String::new(), String::new());
    for line in fs::read_to_string("src/list.txt").unwrap().lines() {
        let [name, kind, is_exact] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        let mut lalrpop = lalrpop::Configuration::new();
        if lalrpop.log_quiet().force_build(true).set_out_dir(&out).process_file(format!("src/{name}.lalrpop")).is_ok() {
            assert!(Path::new(&format!("src/{name}.y")).exists(), "only LALRPOP takes {name}");
            modules += &format!("anoa_runtime::include_parser!({name});\n");
            modules += &format!("lalrpop_util::lalrpop_mod!(their_{name}, \"/{name}.rs\");\n");
            calls += &format!("compare!({name}, their_{name}, {kind}, {is_exact});\n");
        }
    }
    fs::write(out.join("all.rs"), format!("{modules}fn main() {{\n{calls}}}")).unwrap();
}
