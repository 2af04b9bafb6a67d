use std::path::PathBuf;
use std::{env, fs};

fn main() {
    // The same lists once more, by recursive descent.
    let lists = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("descending_lists.y");
    let grammar = fs::read_to_string("specs/parser/lists.y").unwrap();
    anoa::internal::output::write_if_changed(
        &lists,
        &format!("%define parse.algorithm ll1\n{grammar}"),
    )
    .unwrap();
    anoa::Builder::new().dir("specs").deny_warnings(true).build();
    anoa::Builder::new()
        .pair(lists, "specs/parser/lists.l")
        .pair("specs/parser/descent.y", "specs/parser/lists.l")
        .build();
}
