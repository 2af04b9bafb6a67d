//! However specs come and go, the next build gives what a clean one would. `.ci/run` runs this.

mod shell;

use shell::{attempt, fails, succeeds};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The name in `include_parser!`, and the path of the specs.
const MODULES: [(&str, &str); 3] = [("a", "a"), ("r#type", "type"), ("b, \"deep/b\"", "deep/b")];

fn new_crate(name: &str, build_script: &str) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    let script = format!(
        r#"cargo init --vcs none --lib --name {name}; mkdir examples notes src/deep
        cargo add anoa-runtime --path "$ROOT/runtime"; cargo add --build anoa --path "$ROOT/generator""#
    );
    succeeds(dir.path(), &script);
    fs::write(dir.path().join("build.rs"), format!("fn main() {{ {build_script} }}")).unwrap();
    dir
}

/// A spec with a constant that tells which one it is.
fn spec(ending: &str, version: u32) -> String {
    let rules = if ending == "y" { "s : 'a' ;" } else { "a ;" };
    format!("%{{\npub const {}: u32 = {version};\n%}}\n%%\n{rules}\n", ending.to_uppercase())
}

/// Runs an example that prints the constant of a spec. `None` if it does not compile.
fn version_in_use(dir: &Path, (include, _): (&str, &str), ending: &str) -> Option<u32> {
    let module = include.split(',').next().unwrap();
    let program = format!(
        "anoa_runtime::include_parser!({include});\nfn main() {{ println!(\"={{}}=\", {module}::{}) }}",
        ending.to_uppercase()
    );
    fs::write(dir.join("examples/show.rs"), program).unwrap();
    let (is_built, output) = attempt(dir, "cargo run --quiet --example show");
    is_built.then(|| output.split('=').nth(1).unwrap().parse().unwrap())
}

#[test]
#[ignore = "runs Cargo a hundred times"]
fn creating_editing_renaming_and_deleting() {
    let dir = new_crate("changing", "anoa::build()");
    let (dir, mut random) = (dir.path(), fastrand::Rng::with_seed(1));
    let file = |(module, ending): (usize, &str)| {
        dir.join("src").join(MODULES[module].1).with_extension(ending)
    };
    fs::write(dir.join("src/always.l"), spec("l", 0)).unwrap();
    let mut versions = BTreeMap::new();
    for step in 1..=40 {
        let ending = random.choice(["y", "l"]).unwrap();
        let [one, other] = [(); 2].map(|()| (random.usize(..MODULES.len()), ending));
        match (versions.remove(&one), random.u8(..3)) {
            (Some(_), 0) => fs::remove_file(file(one)).unwrap(),
            (Some(version), 1) => {
                fs::rename(file(one), file(other)).unwrap();
                versions.insert(other, version);
            }
            _ => {
                fs::write(file(one), spec(ending, step)).unwrap();
                versions.insert(one, step);
            }
        }
        for key in [one, other] {
            let found = version_in_use(dir, MODULES[key.0], ending);
            assert_eq!(found, versions.get(&key).copied(), "step {step}, {key:?}");
        }
    }
    assert!(!succeeds(dir, "cargo build -q; touch notes/a.y; cargo build").contains("Compiling"));
}

#[test]
#[ignore = "runs Cargo"]
fn several_builders() {
    let script = r#"anoa::build(); anoa::Builder::new().dir("notes").build()"#;
    let dir = new_crate("several", script);
    let dir = dir.path();
    let write = |name: &str, version| fs::write(dir.join(name), spec("l", version)).unwrap();
    write("src/a.l", 1);
    write("notes/type.l", 2);
    assert_eq!([0, 1].map(|at| version_in_use(dir, MODULES[at], "l")), [Some(1), Some(2)]);

    let age =
        r#"stat -c %y "$CARGO_TARGET_DIR"/debug/build/several-*/out/anoa/type.rs | sort | tail -1"#;
    let before = succeeds(dir, age);
    write("notes/a.l", 3);
    let warning = "src/a.l and notes/a.l would both become the module `a`";
    assert!(succeeds(dir, "cargo build").contains(warning));
    assert_eq!(succeeds(dir, age), before);

    fs::remove_file(dir.join("notes/a.l")).unwrap();
    assert_eq!(version_in_use(dir, MODULES[0], "l"), Some(1));
    fs::remove_file(dir.join("notes/type.l")).unwrap();
    assert!(fails(dir, "cargo build").contains("there is no .y or .l file"));
}

#[test]
#[ignore = "builds the generator once more"]
fn cfg_fuzzing_is_refused_with_its_cure() {
    let dir = new_crate("fuzzed", "anoa::build()");
    fs::write(dir.path().join("src/a.l"), spec("l", 1)).unwrap();
    let build =
        r#"CARGO_TARGET_DIR="$CARGO_TARGET_DIR-fuzzing" RUSTFLAGS='--cfg fuzzing' cargo check"#;
    assert!(fails(dir.path(), build).contains("give Cargo a `--target`"));
}

#[test]
#[ignore = "runs Cargo"]
fn an_included_file_is_watched_and_makes_no_module() {
    let dir = new_crate("including", "anoa::build()");
    let dir = dir.path();
    // By itself this would not generate.
    fs::write(dir.join("src/deep/b.y"), "%include \"../../notes/c.y\"\n%%\nt : s u ;\n").unwrap();
    fs::write(dir.join("src/a.y"), "%include \"deep/b.y\"\n%%\nu : 'b' | '(' t ;\n").unwrap();
    assert!(fails(dir, "cargo build").contains("cannot read notes/c.y"));
    for version in 1..3 {
        fs::write(dir.join("notes/c.y"), spec("y", version)).unwrap();
        assert_eq!(version_in_use(dir, MODULES[0], "y"), Some(version));
    }
    fs::write(dir.join("notes/c.y"), "%include \"../src/a.y\"\n").unwrap();
    assert!(fails(dir, "cargo build").contains("includes itself"));
}

#[test]
#[ignore = "runs Cargo"]
fn tables_outlast_a_mistake_and_damaged_ones_are_made_anew() {
    let dir = new_crate("remembering", "anoa::build()");
    let dir = dir.path();
    let write = |text: String| fs::write(dir.join("src/a.y"), text).unwrap();
    let memo = r#""$(ls -t "$CARGO_TARGET_DIR"/debug/build/remembering-*/out/anoa-cache/*.memo | head -1)""#;
    let state = || succeeds(dir, &format!("stat -c '%y %i' {memo}"));
    write(spec("y", 1));
    assert_eq!(version_in_use(dir, MODULES[0], "y"), Some(1));
    let before = state();

    write(spec("y", 2) + "{");
    assert!(fails(dir, "cargo build").contains("src/a.y"));
    write(spec("y", 3));
    assert_eq!((version_in_use(dir, MODULES[0], "y"), state()), (Some(3), before));

    let whole = succeeds(dir, &format!("cat {memo}; truncate -s 60 {memo}"));
    write(spec("y", 4));
    assert_eq!(version_in_use(dir, MODULES[0], "y"), Some(4));
    assert_eq!(succeeds(dir, &format!("cat {memo}")), whole);
}
