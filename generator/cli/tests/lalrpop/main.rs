//! `anoa import` of LALRPOP's grammars. `ANOA_IMPORTS=400` makes a longer search, and `ANOA_FIRST_IMPORT` another one.

#[path = "../common/mod.rs"]
mod common;
mod grammars;
mod written;

use common::{Folder, TARGET, manifest};
use std::process::Command;

const LALRPOP: &str =
    "lalrpop = { version = '0.23', default-features = false, features = ['lexer', 'unicode'] }";
const UTIL: &str = "lalrpop-util = { version = '0.23', features = ['lexer', 'unicode'] }";

/// A program whose dependencies are those of a crate that is moving.
fn moving_crate(name: &str, files: &[(&str, &str)]) -> Folder {
    let manifest = manifest(name, true)
        .replace("[dependencies]", &format!("[dependencies]\nfastrand = '2'\n{UTIL}"));
    Folder::with(&[&[("Cargo.toml", &*format!("{manifest}{LALRPOP}"))], files].concat())
}

/// What it prints.
fn run(folder: &Folder) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo
        .args(["run", "--quiet", "--target-dir", TARGET])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs LALRPOP from the registry"]
fn random_grammars_parse_as_lalrpops_own_parsers_do() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, count) = (number("ANOA_FIRST_IMPORT", 0), number("ANOA_IMPORTS", 40));
    let files = [
        ("build.rs", include_str!("crate/build.rs")),
        ("src/main.rs", include_str!("crate/main.rs")),
    ];
    let (folder, mut list) = (moving_crate("random_imports", &files), String::new());
    for seed in first..first + count {
        let (grammar, path) = (grammars::grammar(seed), format!("src/g{seed}.lalrpop"));
        folder.write(&path, &grammar.text);
        let is_exact = !folder.run(&["import", &path, "-o", "src"]).stdout.contains("can differ");
        list += &format!(
            "g{seed} {} {is_exact}\n",
            if grammar.takes_tokens { "tokens" } else { "text" }
        );
    }
    folder.write("src/list.txt", list);
    let values = Vec::from_iter(
        run(&folder).lines().map(|it| it.split_once(' ').unwrap().1.parse::<u64>().unwrap()),
    );
    assert!(
        values.iter().filter(|&&it| it > 0).count() as u64 > count / 3,
        "too few have had a value: {values:?}"
    );
}
