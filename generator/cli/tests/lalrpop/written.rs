//! What an import looks like, what it refuses, and the corners of the notation.

use super::common::Folder;
use super::{moving_crate, run};
use expect_test::expect_file;

const CORNERS: &str = include_str!("crate/corners.lalrpop");

fn imported(grammar: &str, options: &[&str]) -> (Folder, super::common::Output) {
    let folder = Folder::with(&[("g.lalrpop", grammar)]);
    let output = folder.run(&[&["import", "g.lalrpop", "-o", "out"], options].concat());
    (folder, output)
}

#[test]
fn names_order_and_comments_stay() {
    for line_end in ["\n", "\r\n"] {
        let (folder, output) = imported(&CORNERS.replace('\n', line_end), &[]);
        let listed = output.success().replace('\\', "/");
        expect_file!["corners.txt"].assert_eq(&(listed + &folder.read("out/g.y")));
    }
}

#[test]
#[ignore = "needs LALRPOP from the registry"]
fn the_corners_of_the_notation_mean_the_same() {
    let folder = moving_crate(
        "corners",
        &[
            ("build.rs", "fn main() { lalrpop::process_src().unwrap(); anoa::build() }"),
            ("src/main.rs", include_str!("crate/corners.rs")),
            ("src/corners.lalrpop", CORNERS),
        ],
    );
    folder.run(&["import", "src/corners.lalrpop", "-o", "src"]).success();
    assert_eq!(run(&folder), "6 of 11 parse\n");
}

#[test]
fn features_come_from_the_manifest_or_the_command() {
    let grammar = "grammar;\npub S = { \"a\", #[cfg(feature = \"more\")] \"b\" };";
    let has_more = |folder: &Folder| folder.read("out/g.l").contains("\"b\"");
    assert!(!has_more(&imported(grammar, &[]).0));
    assert!(has_more(&imported(grammar, &["--features", "other,more"]).0));

    let manifest =
        "[features]\ndefault = ['all']\nall = ['more']\n[dependencies]\nlalrpop-util = '0.19.7'";
    let folder = Folder::with(&[("g.lalrpop", grammar), ("Cargo.toml", manifest)]);
    folder.run(&["import", "g.lalrpop", "-o", "out"]).success();
    assert!(has_more(&folder) && folder.read("out/g.y").contains("UnrecognizedEOF"));
}

#[test]
fn a_macro_may_be_left_without_an_alternative() {
    let grammar = r#"grammar; pub S: () = { "a" M<"y">?, "b" }; M<T>: () = "c" if T == "x";"#;
    let folder = imported(grammar, &[]).0;
    folder.run_with_input(&["parse", "out/g.y", "out/g.l", "-"], "a").success();
    folder.run_with_input(&["parse", "out/g.y", "out/g.l", "-"], "a c").failure(1);
}

#[test]
fn a_grammar_that_is_not_lalr_gets_a_stronger_table() {
    let rules = r#"pub S: () = { "a" E "c", "a" F "d", "b" F "c", "b" E "d" }; E = "e"; F = "e";"#;
    assert!(imported(&format!("grammar; {rules}"), &[]).0.read("out/g.y").contains("lr.type ielr"));
}

#[test]
fn what_cannot_be_carried_over_is_an_error_at_its_line() {
    let deep = format!("grammar;\npub S = {}\"a\"{};", "(".repeat(300), ")".repeat(300));
    let cases = [
        "grammar;\npub S = \"a",
        "grammar;\npub S = A;",
        "grammar;\nS = \"a\";",
        "grammar;\npub S = S \"a\";",
        "grammar;\npub S: u8 = \"a\" => 1 +;",
        "grammar;\npub S: () = { S S, \"a\" };",
        "grammar;\npub S = r\"a*?\";",
        "grammar;\npub S = r\"(\";",
        "grammar;\n#[inlined] pub S = \"a\";",
        "grammar<T> where\nVec<T>: Clone;\npub S = \"a\";",
        "grammar(\nyyes: bool);\npub S = \"a\";",
        "grammar;\nmatch { \"a\" }\npub S = \"b\";",
        "grammar;\nextern { enum T { \"a\" => T::A } }\npub S = \"b\";",
        "grammar;\npub S = M<S>;\nM<T> = \"a\" if T == \"x\";",
        "grammar;\n#[inline] pub S = \"a\";",
        "grammar;\npub S = M<<\"a\">>;\nM<T> = T \",\";",
        "grammar;\npub S: () = M<\"a\">;\nM<T>: () = { T, M<(T T)> };",
        "grammar;\npub S: () = { #[precedence(level = \"0\")] #[assoc(side = \"left\")] S \"a\" };",
    ];
    let mut all = String::new();
    for grammar in cases {
        let (folder, output) = imported(grammar, &[]);
        all += &output.failure(1);
        assert!(!folder.path("out").exists());
    }
    expect_file!["refusals.txt"].assert_eq(&all);
    assert!(imported(&deep, &[]).1.failure(1).contains("nests too deeply"));
}

#[test]
fn no_damaged_grammar_makes_it_panic() {
    let (rng, words) = (
        &mut fastrand::Rng::with_seed(1),
        Vec::from_iter(CORNERS.split_inclusive([' ', '<', '(', '\n'])),
    );
    for _ in 0..150 {
        let mut damaged = words.clone();
        damaged[rng.usize(..words.len())] =
            if rng.bool() { "" } else { words[rng.usize(..words.len())] };
        let output = imported(&damaged.concat(), &[]).1;
        assert!(output.status <= 1, "{}\n{}", output.stderr, damaged.concat());
    }
}
