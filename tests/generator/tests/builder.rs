//! `Builder`, outside a build script. `tests/shipping` tries it inside one.

use anoa::{Builder, Limit};
use std::fs;

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
        fs::write(dir.path().join(name), text).unwrap();
    }
    dir
}

#[test]
fn specs_of_one_name_become_one_module() {
    let dir = folder(&[
        ("in/a.y", "%%\ns : 'a' ;"),
        ("in/a.l", "%%\na { 'a' }"),
        ("in/deep/a.b.l", "%%\na ;"),
        ("in/.#a.y", "an editor's lock"),
    ]);
    Builder::new().dir(dir.path().join("in")).out_dir(dir.path()).try_build().unwrap();
    let first_line = |name| {
        fs::read_to_string(dir.path().join(name)).unwrap().lines().next().unwrap().to_owned()
    };
    assert!(first_line("a.rs").contains("from a.y and a.l."));
    assert!(first_line("deep/a.b.rs").contains("from a.b.l."));
}

#[test]
fn a_spec_is_the_same_however_its_path_is_spelled() {
    let dir = folder(&[("in/a.y", "%%\ns : 'a' ;"), ("in/b.l", "%%\na { 'a' }")]);
    let path = |name| dir.path().join(name);
    let builder = Builder::new().dir(path("in")).pair(path("in/../in/a.y"), path("./in/b.l"));
    builder.pair(path("in/a.y"), path("in/b.l")).out_dir(path("out")).try_build().unwrap();
    let modules = fs::read_dir(path("out")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(Vec::from_iter(modules), ["a.rs"]);
}

#[test]
fn a_failure_says_why_and_writes_nothing() {
    let dir = folder(&[
        ("bad.y", "%%\ns : t ;"),
        ("warned.l", "%%\na ;\na ;"),
        ("other/warned.l", "%%\na ;"),
    ]);
    let path = |name| dir.path().join(name);
    let failure =
        |builder: Builder| builder.out_dir(path("out")).try_build().unwrap_err().to_string();
    assert!(failure(Builder::new().spec(path("bad.y"))).contains("bad.y:2:5"));
    assert!(
        failure(Builder::new().spec(path("warned.l")).deny_warnings(true))
            .contains("can never match")
    );
    assert!(
        failure(Builder::new().spec(path("warned.l")).limit(Limit::SpecSize, 3))
            .contains("`spec-size` limit is 3")
    );
    assert!(
        failure(Builder::new().spec(path("warned.l")).spec(path("other/warned.l")))
            .contains("would both become")
    );
    assert!(failure(Builder::new().spec(path("missing.y"))).contains("cannot read"));
    assert!(failure(Builder::new()).contains("no .y or .l file"));
    assert!(!path("out").exists());
}
