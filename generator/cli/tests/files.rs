//! No command damages a file.

#![cfg(unix)]

mod common;

use common::{Folder, Output};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

const SPECS: [(&str, &str); 3] =
    [("g.y", "%%\ns : 'n' ;\n"), ("g.l", "%%\nn { yytext }\n"), ("tokens.inc", "%token A\n")];

/// `anoa` is the command there.
fn shell(folder: &Folder, script: &str) -> Output {
    let script = format!("anoa() {{ '{}' \"$@\"; }}\n{script}", env!("CARGO_BIN_EXE_anoa"));
    Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap().into()
}

fn names(folder: &Folder) -> String {
    shell(folder, "ls -A").success().replace('\n', " ")
}

#[test]
fn nothing_but_a_spec_is_written_in_a_specs_place() {
    let folder = Folder::with(&SPECS);
    folder.write("digits", "digit [0-9]\n");
    folder.write("other.l", "%include \"digits\"\n%%\n");
    folder.write("rules", "S -> a\n");
    symlink("g.l", folder.path("link.rs")).unwrap();
    let before = names(&folder);
    for (script, complaint) in [
        ("anoa generate g.y -o ./g.y", "is an input"),
        ("anoa generate g.y -o gone/../g.y", "is an input"),
        ("anoa generate - -o g.y < g.y", "is an input"),
        ("anoa report rules -o gone/../rules", "is an input"),
        ("anoa generate g.y -o /dev/stdout >> g.y", "is an input"),
        ("anoa generate g.y -o - >> g.y", "is an input"),
        ("anoa transform g.y --to cnf >> g.y", "is an input"),
        ("anoa generate g.y -o digits", "is a spec"),
        ("cat g.y | anoa generate - -o g.y", "is a spec"),
        ("anoa generate -o g.l g.y", "is a spec"),
        ("anoa generate g.y -o link.rs", "is a spec"),
        ("anoa report g.y -o tokens.inc", "is a spec"),
        ("anoa generate g.y -o new.L", "the ending of a spec"),
    ] {
        let stderr = shell(&folder, script).failure(2);
        assert!(stderr.contains(complaint), "{script}: {stderr}");
        assert!(SPECS.iter().all(|(name, text)| folder.read(name) == *text), "{script}");
        assert_eq!(names(&folder), before);
    }
}

#[test]
fn a_result_that_quotes_a_spec_can_be_written_again() {
    let folder = Folder::with(&[("g.y", "%%\ns : 'n' { /*\n%%\n*/ } ;\n")]);
    let all = "anoa generate g.y -o g.rs && anoa report g.y -o g.html && anoa report g.y --format text -o g.txt";
    shell(&folder, &format!("{all} && {all}")).success();
}

#[test]
fn a_stream_is_added_to() {
    let folder = Folder::with(&SPECS);
    shell(&folder, "echo first > log; anoa generate g.y -o /dev/stdout >> log; anoa generate g.y -o /dev/fd/3 3>> log").success();
    let module = folder.run(&["generate", "g.y", "-o", "-"]).success();
    assert_eq!(folder.read("log"), format!("first\n{module}{module}"));
    shell(&folder, "{ echo one; anoa generate g.y -o /dev/stdout; echo two; } > log").success();
    assert_eq!(folder.read("log"), format!("one\n{module}two\n"));
    assert_eq!(shell(&folder, "anoa generate g.y -o /dev/stdout").success(), module);
}

#[test]
fn an_output_keeps_its_permissions_and_its_links() {
    let folder = Folder::with(&SPECS);
    symlink("made/later.rs", folder.path("g.rs")).unwrap();
    let target = folder.path("made/later.rs");
    folder.run(&["generate", "g.y", "-o", "g.rs"]).success();
    fs::set_permissions(&target, PermissionsExt::from_mode(0o640)).unwrap();
    folder.run(&["generate", "g.y", "g.l", "-o", "g.rs"]).success();
    assert!(folder.path("g.rs").is_symlink() && folder.read("made/later.rs").contains("Lexer"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(&target, PermissionsExt::from_mode(0o440)).unwrap();
    folder.run(&["generate", "g.y", "g.l", "-o", "g.rs"]).success();
    assert!(folder.run(&["generate", "g.y", "-o", "g.rs"]).failure(1).contains("read-only"));
    assert!(folder.read("g.rs").contains("Lexer"));

    folder.run(&["generate", "g.y", "-o", &format!("{}.rs", "n".repeat(250))]).success();
    assert!(folder.run(&["generate", "g.y", "-o", "new/"]).failure(1).contains("folder"));
    symlink("circle.rs", folder.path("circle.rs")).unwrap();
    assert!(folder.run(&["generate", "g.y", "-o", "circle.rs"]).failure(1).contains("circle"));
}

#[test]
fn what_a_killed_run_leaves_goes_with_the_next() {
    let folder = Folder::with(&SPECS);
    folder.write("g.rs", "whole");
    folder.write("g.rs.1.tmp", "somebody's own");
    let before = names(&folder);
    shell(&folder, "ulimit -c 0; ulimit -f 1; anoa generate g.y -o g.rs; true").success();
    assert_eq!(folder.read("g.rs"), "whole");
    assert_ne!(names(&folder), before);
    shell(
        &folder,
        "for run in 1 2 3 4 5 6; do (anoa generate g.y -o g.rs || touch failed) & done; wait",
    )
    .success();
    assert_eq!(names(&folder), before);
    folder.run(&["generate", "g.y", "-o", "g.rs", "--check"]).success();
}

#[test]
fn an_import_writes_both_specs_or_none() {
    let folder = Folder::with(&[
        ("g.y", "%%\ns : 'n' ;\n"),
        ("g.l", "%%\nn return 'n';\n"),
        ("out/plain", ""),
    ]);
    symlink("plain/g.l", folder.path("out/g.l")).unwrap();
    assert!(folder.run(&["import", "g.y", "g.l", "-o", "out"]).failure(1).contains("cannot write"));
    assert!(!folder.path("out/g.y").exists());
}
