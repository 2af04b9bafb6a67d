//! anoa as a user gets it: packaged, installed, and called by Cargo. `.ci/run` runs this.

mod shell;

use shell::{fails, succeeds};
use std::fs;
use std::path::Path;

#[test]
#[ignore = "builds the packages from scratch, which takes minutes"]
fn the_packages_do_the_main_job() {
    let temporary = tempfile::Builder::new().prefix("a folder é").tempdir().unwrap();
    let dir = temporary.path();
    succeeds(
        dir,
        r#"
        names="anoa anoa-core anoa-runtime anoa-cli $(printf 'anoa-%s ' base codegen grammar link parser rust scanner)"
        cargo package --manifest-path "$ROOT/Cargo.toml" --allow-dirty --no-verify $(printf ' -p %s' $names)
        mkdir .cargo && echo '[patch.crates-io]' > .cargo/config.toml
        for name in $names; do
            mkdir $name && tar -xzf "$CARGO_TARGET_DIR"/package/$name-[0-9]*.crate -C $name --strip-components 1
            echo "$name.path = '$name'" >> .cargo/config.toml
        done
        cargo install --debug --path anoa-cli --root .
        cargo new --vcs none built && cargo new --vcs none --lib checked-in"#,
    );
    succeeds(dir, "cargo doc --no-deps --manifest-path anoa/Cargo.toml");
    succeeds(
        dir,
        r#"cd "$CARGO_TARGET_DIR"/doc/anoa; grep -q %nonassoc grammars/index.html; grep -q %offside scanners/index.html"#,
    );
    from_a_build_script(&dir.join("built"));
    checked_in(&dir.join("checked-in"));
}

fn from_a_build_script(dir: &Path) {
    let write = |name: &str, text: &str| fs::write(dir.join(name), text).unwrap();
    succeeds(
        dir,
        "cargo add anoa-runtime --path ../anoa-runtime; cargo add --build anoa --path ../anoa",
    );
    write("build.rs", "fn main() { anoa::build() }");
    write("src/main.rs", "anoa_runtime::include_parser!(g);\nfn main() { println!(\"sum {}\", g::parse(\"1+2\").unwrap()) }");
    write("src/g.l", "%%\n[0-9]+ { return NUMBER(yytext.parse()?); }\n\"+\" { '+' }");
    let grammar =
        "%token <u32> NUMBER\n%type <u32> sum\n%%\nsum : NUMBER\n| sum '+' NUMBER { $1 + $3 } ;";
    write("src/g.y", grammar);
    assert!(succeeds(dir, "cargo clippy -- -D warnings; cargo run").contains("sum 3"));
    assert!(!succeeds(dir, "mkdir notes; touch README.md notes/today.txt; cargo build")
        .contains("Compiling"));

    write("src/g.y", &format!("%token UNUSED \"\\ncargo::error=no\"\n{grammar}"));
    assert!(succeeds(dir, "cargo build").contains("warning: the token `UNUSED` is unused"));
    assert!(succeeds(dir, "touch src/main.rs; cargo build")
        .contains("warning: the token `UNUSED` is unused"));
    write("src/g.y", &grammar.replace("+' NUMBER", "+' NUMBR"));
    let output = fails(dir, "RUST_BACKTRACE=1 cargo build");
    assert!(output.contains("src/g.y:5:11") && !output.contains("panicked"), "{output}");
    write("src/g.y", &grammar.replace("$3", "\"three\""));
    assert!(fails(dir, "cargo build").contains("yy_sum + \"three\" // g.y:5"));
}

fn checked_in(dir: &Path) {
    fs::write(
        dir.join("src/lib.rs"),
        "#![no_std]\n#![forbid(unsafe_code)]\nextern crate alloc;\npub mod g;\n",
    )
    .unwrap();
    succeeds(
        dir,
        r#"
        cargo add anoa-runtime --path ../anoa-runtime --no-default-features
        cp "$ROOT"/tests/shipping/specs/lr.* .
        ../bin/anoa generate lr.y lr.l -o src/g.rs
        cargo fmt
        ../bin/anoa generate lr.y lr.l -o src/g.rs --check
        cargo clippy -- -D warnings"#,
    );
    let on_core = "cargo remove anoa-runtime; cargo add anoa-core --rename anoa-runtime --path ../anoa-core --no-default-features";
    let output = fails(dir, &format!("{on_core}; cargo build"));
    assert!(
        output.contains("`parse.repair` is not in anoa-core; depend on anoa-runtime itself"),
        "{output}"
    );
    succeeds(dir, "sed -i '/parse.repair/d; /%repair-value/d' lr.y; ../bin/anoa generate lr.y lr.l -o src/g.rs; cargo build");
    assert!(fails(dir, "sed -i 's/format 1/format 99/' src/g.rs; cargo build")
        .contains("needs a newer anoa-runtime"));
}
