//! `anoa cargo`, on crates with faults planted in their specs, and the compiled trace.

mod common;

use common::{Folder, Output, TARGET, built, manifest};
use serde_json::Value;
use std::collections::BTreeSet;
use std::process::Command;

/// A crate whose module is checked in. A `§` in a spec marks the place of a diagnostic.
fn new_crate(name: &str, specs: &[(&str, &str)], main: &str) -> Folder {
    let folder = Folder::with(&[
        ("Cargo.toml", &manifest(name, false)),
        ("src/main.rs", &format!("mod g;\nfn main() {{ {main} }}")),
    ]);
    specs
        .iter()
        .for_each(|(path, text)| folder.write(path, text.replace('§', "").replace('\n', "\r\n")));
    let roots = specs.iter().map(|(path, _)| *path).filter(|path| path.contains("/g."));
    let generated =
        folder.run(&Vec::from_iter(["generate", "-o", "src/g.rs"].into_iter().chain(roots)));
    assert_eq!(generated.status, 0, "{}", generated.stderr);
    folder
}

fn run(folder: &Folder, program: &str, arguments: &str, variables: &[(&str, &str)]) -> Output {
    let mut command =
        Command::new(if program == "anoa" { env!("CARGO_BIN_EXE_anoa") } else { program });
    command
        .args(arguments.split(' '))
        .current_dir(folder.path(""))
        .env("CARGO_TERM_COLOR", "never");
    command.env("CARGO_TARGET_DIR", TARGET);
    command.envs(variables.iter().copied()).output().unwrap().into()
}

/// Each mark has to get one diagnostic, and there may be no other.
fn finds_each(name: &str, subcommand: &str, specs: &[(&str, &str)]) -> String {
    let mut wanted = Vec::new();
    for (path, text) in specs {
        for (line, text) in (1..).zip(text.lines()) {
            let marks = text.chars().enumerate().filter(|(_, letter)| *letter == '§');
            wanted.extend(
                marks
                    .enumerate()
                    .map(|(earlier, (at, _))| format!("{path}:{line}:{}", at + 1 - earlier)),
            );
        }
    }
    let output = run(
        &new_crate(name, specs, ""),
        "anoa",
        &format!("cargo {subcommand} --message-format json"),
        &[],
    );
    let (mut found, mut rendered) = (Vec::new(), String::new());
    for line in output.stdout.lines() {
        let message = &serde_json::from_str::<Value>(line).unwrap()["message"];
        let mut spans = message["spans"].as_array().into_iter().flatten();
        let Some(span) = spans.find(|span| span["is_primary"] == true) else { continue };
        let place = format!(
            "{}:{}:{}",
            span["file_name"].as_str().unwrap(),
            span["line_start"],
            span["column_start"]
        );
        let text = specs.iter().find(|(path, _)| span["file_name"] == *path).expect(line).1;
        let before = &text.replace('§', "").replace('\n', "\r\n")
            [..span["byte_start"].as_u64().unwrap() as usize];
        assert_eq!(span["line_start"], before.split('\n').count());
        rendered += message["rendered"].as_str().unwrap();
        assert!(rendered.contains(&format!("--> {place}")), "{rendered}");
        found.push(place);
    }
    assert_eq!(
        BTreeSet::from_iter(&found),
        BTreeSet::from_iter(&wanted),
        "{rendered}{}",
        output.stderr
    );
    assert_eq!(found.len(), wanted.len(), "{rendered}");
    assert!(!rendered.contains("g.rs") && !rendered.contains("yy_"), "{rendered}");
    rendered
}

#[test]
fn unknown_names_are_found_wherever_a_spec_holds_rust() {
    let grammar = "%{\n\t/* 名 */ fn first() { §nothing() }\n%}
%token\t/* 名 */ <Vec<§Lost>> A
%parse-param { /* 名 */\tlog: &mut Vec<§Gone> }
%define parse.repair true
%repair-value { /* 名 */ §absent } A
%type <u8> s
%%
s : A <§Nowhere>{ todo!() } { /* 名 */\t§missing } | part { 0 } ;
%include \"parts/more.y\"
%%
/* 名 */\tfn last() { §void() }\n";
    let scanner = "%field {\t/* 名 */ seen: Option<§Unseen> = §unset }
%lex-param { /* 名 */ table: &§HashMap<u8, u8> }
%user-action {\t/* 名 */ §count(); }
%%
名\t{ A(§unknown(yytext)) }
%%
\tconst C: u8 = /* 名 */ §UNDEFINED;\n";
    let included = "%%\npart : A A {\n\t/* 名 */ §elsewhere($1)\n} ;\n";
    let specs = [("specs/g.y", grammar), ("specs/g.l", scanner), ("specs/parts/more.y", included)];
    let rendered = finds_each("names", "check", &specs);
    assert!(rendered.contains("use std::collections::HashMap;"), "{rendered}");
}

#[test]
fn type_errors_speak_of_the_grammars_symbols_and_show_once() {
    let grammar = "%token <String> WORD
%type <(String, String)> s
%type <u8> sign
%inline sign
%%
s : WORD[word] { /* 名 */ ($word, §$word) }
  | sign WORD? WORD? 'x' { todo!() }
  | 'y' untyped { todo!() } ;
sign : '-' {\t§\"one\" } ;
untyped : WORD { §Some($1) } ;\n"
        .replace("WORD? WORD? 'x'", "WORD? 'w'? 'x'");
    let scanner = "%%\n[a-v]+ { WORD(§yytext) }\n[-w-y] { yytext }\n";
    let rendered = finds_each("types", "check", &[("src/g.y", &grammar), ("src/g.l", scanner)]);
    for part in ["`$word`", "$word.clone()", "`%type <T> untyped`", "yytext.to_string()"] {
        assert!(rendered.contains(part), "{part}\n{rendered}");
    }
}

#[test]
fn a_helper_is_told_the_type_of_yy() {
    let scanner = "%{\nfn wrong(_: &mut Lexer) {}\n%}\n%%\na { wrong(§yy); }\n";
    assert!(
        finds_each("helped", "check", &[("src/g.l", scanner)]).contains("as `yy: &mut YyState`")
    );
}

#[test]
fn clippys_lints_are_moved_too() {
    let grammar = "%token <u8> N\n%type <bool> s\n%%\ns : N {\t§$1 == $1 } ;\n";
    assert!(finds_each("lints", "clippy", &[("src/g.y", grammar)]).contains("eq_op"));
}

#[test]
fn warnings_are_moved_also_after_a_plain_build_but_never_by_a_stale_spec() {
    let grammar = "%%\ns : 'a' { \"1\".parse::<u8>(); } ;\n";
    let folder =
        new_crate("warned", &[("src/g.y", grammar)], "let unused = 1; std::process::exit(7)");
    assert!(run(&folder, "cargo", "build", &[]).stderr.contains("--> src/g.rs"));
    let output = run(&folder, "anoa", "cargo run", &[("RUSTC_WRAPPER", "env")]);
    assert!(
        output.stderr.contains("--> src/g.y:2:11") && output.stderr.contains("--> src/main.rs:2"),
        "{}",
        output.stderr
    );
    assert_eq!(output.status, 7);

    folder.write("src/g.y", format!("\n{grammar}"));
    let stderr =
        run(&folder, "cargo", "check", &[("RUSTC_WRAPPER", env!("CARGO_BIN_EXE_anoa"))]).stderr;
    assert!(
        stderr.contains("--> src/g.rs") && stderr.contains("is not what this anoa makes"),
        "{stderr}"
    );
}

#[test]
fn fixes_go_into_the_spec_and_the_module_follows() {
    let grammar = "%{\nuse std::collections::HashMap;\nuse std::fmt::{Debug, Display};\n\
                   pub fn both(a: bool, b: bool) -> impl Debug {\n    [\n        a, // one\n        b,\n    ].len() == 0\n}\n%}\n\
                   %token <Vec<u8>> N\n%type <bool> s\n%%\ns : N { (&$N.clone()).clone().is_empty() } ;\n";
    let imported =
        grammar.replace("use std::collections::HashMap;", "").replace("{Debug, Display}", "Debug");
    let folder = new_crate("fixed", &[("src/g.y", grammar)], "let mut n = 1; drop((n, g::both))");
    assert!(run(&folder, "anoa", "cargo fix", &[]).failure(101).contains("--allow-no-vcs"));
    run(&folder, "anoa", "cargo fix --allow-no-vcs", &[]).success();
    assert_eq!(folder.read("src/g.y"), imported.replace('\n', "\r\n"));
    assert!(folder.read("src/main.rs").contains("let n = 1"));
    folder.run(&["generate", "src/g.y", "-o", "src/g.rs", "--check"]).success();

    folder.write(".cargo/config.toml", "alias.mend = 'clippy --fix --allow-no-vcs'");
    run(&folder, "anoa", "cargo mend -- -A clippy::all -W clippy::len_zero", &[]).success();
    let fixed = folder.read("src/g.y");
    assert!(
        fixed.contains("a, // one\r\n        b,\r\n    ].is_empty()")
            && fixed.contains("(&$N.clone())"),
        "{fixed}"
    );
    assert_eq!(fixed.matches('\n').count(), fixed.matches("\r\n").count());
    folder.run(&["generate", "src/g.y", "-o", "src/g.rs", "--check"]).success();

    let folder = built("fixed_built", &[("src/g.y", grammar)]);
    run(&folder, "anoa", "cargo fix --allow-no-vcs", &[]).success();
    assert_eq!(folder.read("src/g.y"), imported);
}

#[test]
fn no_fix_goes_into_a_stale_module() {
    let folder = new_crate("stale", &[("src/g.y", "%{\nuse std::fmt;\n%}\n%%\ns : 'a' ;\n")], "");
    let module = folder.read("src/g.rs");
    folder.write("src/g.y", "%%\ns : 'b' ;\n");
    run(&folder, "anoa", "cargo fix --allow-no-vcs", &[]).success();
    assert_eq!(folder.read("src/g.rs"), module);
}

#[test]
fn no_fix_goes_into_a_file_that_is_shared_or_could_be_a_copy() {
    let shared = "%{\nuse std::collections::HashMap;\n%}\n";
    let user = "%include \"t.y\"\n%%\ns : 'a' { HashMap::<u8, u8>::new(); } ;\n";
    let files = [
        ("src/t.y", shared),
        ("src/g.y", "%include \"t.y\"\n%{\nuse std::fmt;\n%}\n%%\ns : 'a' ;\n"),
        ("src/h.y", user),
    ];
    let folder = built("sharing", &files);
    folder.write(
        "src/lib.rs",
        "anoa_runtime::include_parser!(pub g);\nanoa_runtime::include_parser!(pub h);",
    );
    run(&folder, "anoa", "cargo fix --allow-no-vcs", &[]).success();
    assert!(folder.read("src/t.y") == shared && !folder.read("src/g.y").contains("fmt"));

    let folder = new_crate("copied", &[("specs/g.y", &format!("{shared}%%\ns : 'a' ;\n"))], "");
    let spec = folder.read("specs/g.y");
    folder.write("backup/g.y", &spec);
    run(&folder, "anoa", "cargo fix --allow-no-vcs", &[]).success();
    assert!(folder.read("backup/g.y") == spec && folder.read("specs/g.y") == spec);
}

const WARNED: &str =
    "%{\n/// See [`Nowhere`].\npub fn f() { \"1\".parse::<u8>(); }\n%}\n%%\ns : 'a' ;\n";

#[test]
#[cfg(unix)]
fn other_wrappers_and_compilers_still_run() {
    use std::os::unix::fs::PermissionsExt;
    let folder = new_crate("wrapped", &[("src/g.y", WARNED)], "");
    let log = folder.path("log").display().to_string();
    for (name, call) in [("bin/passes", ""), ("bin/compiler", "rustc")] {
        folder.write(name, format!("#!/bin/sh\necho \"$@\" >> '{log}'\nexec {call} \"$@\"\n"));
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    folder.write("set/up.toml", "include = ['more.toml']");
    folder.write("set/more.toml", "build.rustc-wrapper = 'bin/passes'");
    let [passes, compiler] =
        ["bin/passes", "bin/compiler"].map(|it| folder.path(it).display().to_string());
    for (options, variable) in [
        ("", ("RUSTC_WORKSPACE_WRAPPER", &passes)),
        ("", ("RUSTC", &compiler)),
        ("--config build.rustc-wrapper='bin/passes' ", ("UNUSED", &log)),
        ("--config=set/up.toml ", ("UNUSED", &log)),
    ] {
        folder.write("log", "");
        folder.write("src/main.rs", "mod g;\nfn main() {}");
        let output =
            run(&folder, "anoa", &format!("cargo {options}check"), &[(variable.0, variable.1)]);
        assert!(
            output.stderr.contains("--> src/g.y:3"),
            "{options} {variable:?}: {}",
            output.stderr
        );
        assert!(folder.read("log").contains("--crate-name wrapped"));
    }
}

#[test]
fn flags_may_come_in_a_file() {
    let folder = new_crate("filed", &[("src/g.y", WARNED)], "");
    let built = run(&folder, "cargo", "check --message-format json", &[]).success();
    let runtime = built.lines().find(|line| line.contains("libanoa_runtime")).unwrap();
    let runtime = serde_json::from_str::<Value>(runtime).unwrap()["filenames"][0].clone();
    let others = std::path::Path::new(runtime.as_str().unwrap()).parent().unwrap().display();
    let flags = "src/main.rs --edition=2024 --emit=metadata --error-format json --json=diagnostic-short --extern";
    folder.write(
        "flags",
        format!(
            "{}\r\nanoa_runtime={}\r\n-L\r\n{others}\r\n",
            flags.replace(' ', "\r\n"),
            runtime.as_str().unwrap()
        ),
    );
    let stderr = run(&folder, "anoa", "rustc @flags", &[]).stderr;
    assert!(stderr.contains(r#""rendered":"src/g.y:3:14: warning"#), "{stderr}");
}

#[test]
fn rustdocs_warnings_are_moved_also_after_a_plain_run() {
    let folder = new_crate("documented", &[("src/g.y", WARNED)], "");
    let host = run(&folder, "rustc", "--print host-tuple", &[]).success();
    for table in ["build".into(), format!("target.{}", host.trim())] {
        folder.write(".cargo/config.toml", format!("{table}.rustdocflags = ['--cfg=own']"));
        folder.write("src/main.rs", "mod g;\nfn main() {}");
        assert!(run(&folder, "cargo", "doc --no-deps", &[]).stderr.contains("--> src/g.rs"));
        let stderr = run(&folder, "anoa", "cargo doc --no-deps", &[]).stderr;
        assert!(stderr.contains("--> src/g.y:2:11"), "{stderr}");
    }
}

#[test]
#[cfg(unix)]
fn checked_in_specs_are_found_wherever_they_lie() {
    let folder = new_crate("scattered", &[("src/g.y", "%%\ns : 'a' ;\n")], "");
    let outside = Folder::with(&[]);
    std::os::unix::fs::symlink(outside.path(""), folder.path("linked")).unwrap();
    for number in 0..30 {
        folder.write(&format!("src/{number}/g.y"), format!("%%\ns : 'a' {{ {number}; }} ;\n"));
        folder.write(&format!("src/{number}/g.l"), format!("%%\na{{{number}}} {{ 'a' }}\n"));
    }
    for (grammar, scanner) in [
        ("far/away/g.y", "far/away/g.l"),
        ("grammars/v2/g.y", "scanners/v2/g.l"),
        ("a b/this and that.y", "a b/so  on. Edit.l"),
        ("linked/g.y", "linked/g.l"),
    ] {
        folder.write(grammar, WARNED);
        folder.write(scanner, format!("%%\na {{ /* {scanner} */ 'a' }}\n"));
        folder.run(&["generate", grammar, scanner, "-o", "src/g.rs"]).success();
        let stderr = run(&folder, "anoa", "cargo check", &[]).stderr;
        assert!(stderr.contains(&format!("--> {grammar}:3:14")), "{stderr}");
        std::fs::remove_file(folder.path(grammar)).unwrap();
    }
}

#[test]
fn a_missing_build_script_is_named() {
    let files = [
        ("Cargo.toml", &*manifest("unbuilt", false)),
        ("src/lib.rs", "anoa_runtime::include_parser!(g);"),
    ];
    let mut cargo = Command::new("cargo");
    let folder = Folder::with(&files);
    cargo
        .arg("check")
        .current_dir(folder.path(""))
        .env("CARGO_TARGET_DIR", TARGET)
        .env_remove("OUT_DIR");
    let stderr = Output::from(cargo.output().unwrap()).failure(101);
    assert!(
        stderr.contains("error: include_parser! needs a build.rs that calls anoa::build()"),
        "{stderr}"
    );
}

#[test]
fn the_trace_shows_matches_steps_and_recovery() {
    let grammar = "%debug\n%define parse.repair true\n%token N\n%%\nall : item | all ',' item ;\nitem : term ;\nterm : N ;\n";
    let scanner = "%option debug\n%x NOTE\n%%\n[0-9é]+ { N }\n, { yytext }\n\"#\" { yy.begin(NOTE); }\n<NOTE>\\n { yy.begin(INITIAL); }\n";
    let main = r#"g::parse_recovering("1#\n2é,3", |_| {}); let _ = g::parse("?");"#;
    let folder = new_crate("traced", &[("src/g.y", grammar), ("src/g.l", scanner)], main);
    assert_eq!(run(&folder, "cargo", "run -q", &[]).stderr, "");
    expect_test::expect![[r##"
        <INITIAL> g.l:4                                          1:1  match "1"
        0                                                          N  shift 1
        0 N 1                                                         reduce term: N
        0 term 4                                                      reduce item: term
        0 item 3                                                      reduce all: item
        <INITIAL> g.l:6                                          1:2  match "#"
        <NOTE> g.l:7                                             1:3  match "\n"
        <INITIAL> g.l:4                                          2:1  match "2é"
        0 all 2                                                    N  error
        0 all 2                                                       repair: insert ','
        0 all 2                                                  ','  shift 6
        <INITIAL> g.l:6                                          1:2  match "#"
        <NOTE> g.l:7                                             1:3  match "\n"
        <INITIAL> g.l:4                                          2:1  match "2é"
        0 all 2 ',' 6                                              N  shift 1
        0 all 2 ',' 6 N 1                                             reduce term: N
        0 all 2 ',' 6 term 4                                          reduce item: term
        0 all 2 ',' 6 item 7                                          reduce all: all ',' item
        <INITIAL> g.l:5                                          2:3  match ","
        0 all 2                                                  ','  shift 6
        <INITIAL> g.l:4                                          2:4  match "3"
        0 all 2 ',' 6                                              N  shift 1
        0 all 2 ',' 6 N 1                                             reduce term: N
        0 all 2 ',' 6 term 4                                          reduce item: term
        0 all 2 ',' 6 item 7                                          reduce all: all ',' item
        0 all 2                                                 $end  shift $end
        0 all 2 $end                                                  accept
        <INITIAL>                                                1:1  no rule matches "?"
        0                                                 (no token)  error
    "##]]
    .assert_eq(&run(&folder, "cargo", "run -q", &[("ANOA_TRACE", "1")]).stderr);

    let grammar = "%define parse.trace\n%define parse.algorithm ll1\n%%\nall : 'a' all? ;\n";
    let folder = new_crate(
        "descending",
        &[("src/g.y", grammar), ("src/g.l", "%%\na { yytext }\n")],
        r#"g::parse("a").unwrap()"#,
    );
    expect_test::expect![[r#"
        depth 0                                                       expand all
        depth 0                                                  'a'  match
        depth 0                                                 $end  reduce all: 'a'
        depth 0                                                 $end  match
    "#]]
    .assert_eq(&run(&folder, "cargo", "run -q", &[("ANOA_TRACE", "1")]).stderr);
}
