//! `generate`, `check`, and what all commands share.

mod common;

use common::{Folder, anoa};
use serde_json::json;
use std::io::Read;
use std::process::{Command, Stdio};

const SPECS: [(&str, &str); 2] =
    [("g.y", "%%\ne : e '+' e | 'n' ;"), ("g.l", "%%\n[n+] { yytext }\n<<EOF>> ;")];

#[test]
fn check_counts_and_lists_diagnostics() {
    let found = anoa(&SPECS, &["check", "g.l", "g.y", "--format", "json"]).json();
    let counts = ["rules", "states", "shift_reduce", "reduce_reduce", "scanner_rules"]
        .map(|field| &found[field]);
    assert_eq!(json!(counts), json!([3, 6, 1, 0, 2]));
    let place = ["severity", "file", "line", "column"].map(|field| &found["diagnostics"][0][field]);
    assert_eq!(json!(place), json!(["warning", "g.y", 2, 5]));
}

#[test]
fn check_takes_what_generate_refuses() {
    let grammars = [
        "%union { int n; }\n%token <n> N\n%%\ns : N { printf(\"%d'}\", $<n>1); /* don't */ } ;",
        "%token N\n%%\ns : N { $$ = $1; } ;",
        "%glr-parser\n%type <i32> s\n%%\ns : 'n' { $0 } ;",
    ];
    for grammar in grammars {
        let folder = Folder::with(&[("g.y", grammar)]);
        assert!(folder.run(&["check", "g.y"]).success().starts_with("g.y: 2 rules, 4 states"));
        folder.run(&["generate", "g.y", "-o", "g.rs"]).failure(1);
        assert!(!folder.path("g.rs").exists());
    }
    anoa(&[("g.l", "%option noyywrap\n%%\n\\xC3 { // }\n")], &["check", "g.l"]).success();
}

#[test]
fn a_module_is_current_until_its_specs_change() {
    let folder = Folder::with(&SPECS);
    let check = || folder.run(&["generate", "g.y", "g.l", "-o", "g.rs", "--check"]).status;
    assert_eq!(check(), 1);
    folder.run(&["generate", "g.y", "g.l", "-o", "g.rs"]).success();
    assert_eq!(
        folder
            .run_with_input(&["generate", "-", "g.l", "-o", "-"], SPECS[0].1)
            .success()
            .lines()
            .count(),
        folder.read("g.rs").lines().count()
    );
    folder.write("g.rs", folder.read("g.rs").replace('\n', "\r\n"));
    assert_eq!(check(), 0);
    folder.write("g.y", SPECS[0].1.replace("'n'", "'n' | 'm'"));
    assert_eq!(check(), 1);
}

#[test]
fn options_of_every_command() {
    let folder = Folder::with(&SPECS);
    folder.run(&["generate", "g.y", "-o", "g.rs", "--deny-warnings"]).failure(1);
    assert!(!folder.path("g.rs").exists());
    assert!(
        folder.run(&["check", "g.y", "--limit", "lr-states=3"]).failure(1).contains("limit is 3")
    );
    assert!(folder.run(&["check", "g.y", "--color", "always"]).stderr.contains('\x1b'));
    assert!(!folder.run(&["check", "g.y"]).stderr.contains('\x1b'));
    for wrong in
        [&["check"][..], &["check", "g.y", "g.y"], &["check", "g.y", "--limit", "states=1"]]
    {
        folder.run(wrong).failure(2);
    }
    assert!(folder.run(&["completions", "bash"]).success().contains("--deny-warnings"));
}

#[test]
fn a_closed_pipe_is_a_quiet_end() {
    let folder = Folder::with(&[("g.bnf", "S -> a S | b")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_anoa"));
    command.arg("sample").arg(folder.path("g.bnf")).args(["-n", "1000000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
