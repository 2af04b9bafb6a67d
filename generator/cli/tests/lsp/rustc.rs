//! The server beside Cargo, and the module beside rust-analyzer.

use crate::common::{Folder, TARGET, built, manifest};
use crate::editor::{Editor, capabilities};
use serde_json::{Value, json};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MISSPELT: &str = "%token <u32> N\n%type <u32> s\n%%\ns : N { $N.saturating_ad(1) } ;\n";

fn open(folder: Folder, capabilities: Value, names: &[&str]) -> Editor {
    let mut editor = Editor::of_anoa(folder);
    editor.initialize(Value::Null, capabilities);
    for name in names {
        let text = editor.folder.read(name);
        editor.edit(name, &text);
    }
    editor
}

fn has(word: &str) -> impl Fn(&[Value]) -> bool {
    move |all| all.iter().any(|it| it["message"].as_str().unwrap().contains(word))
}

#[test]
fn rustcs_error_and_its_fix_follow_the_text_until_that_is_changed() {
    let mut able = capabilities();
    able["window"] = json!({"workDoneProgress": true});
    let mut editor = open(built("followed", &[("src/g.y", MISSPELT)]), able, &["src/g.y"]);
    editor.save("src/g.y");
    editor.hear("$/progress", |it| it["value"]["kind"] == "begin");
    editor.diagnostics("src/g.y", has("saturating_ad"));
    editor.hear("$/progress", |it| it["value"]["kind"] == "end");

    let typed = format!(
        "// é\n{}// last\n",
        MISSPELT.replace("{ $N", "{ /* 🦀 */ $N").replace("(1)", "(2)")
    );
    editor.edit("src/g.y", &typed);
    let range = editor.diagnostics("src/g.y", has("saturating_ad"))[0]["range"].clone();
    assert_eq!(range["start"], json!({"line": 4, "character": 20}));
    let fixes = editor.fixes("src/g.y", &range);
    assert_eq!(editor.edited("src/g.y", &fixes[0]["edit"]), typed.replace("_ad(", "_add("));

    for changed in [typed.replace("_ad(", "_adx("), typed.replace("s : N {", "s : N { 1 } // {")] {
        editor.type_in("src/g.y", &changed);
        editor.diagnostics("src/g.y", <[Value]>::is_empty);
        assert_eq!(editor.fixes("src/g.y", &range), json!([]));
    }
}

#[test]
fn each_package_keeps_its_errors_until_they_are_mended_also_in_rust() {
    let grammar = "%%\ns : 'a' { crate::twice() } ;\n";
    let folder = Folder::with(&[
        ("Cargo.toml", "[workspace]\nmembers = ['one', 'two']\nresolver = '3'"),
        ("specs/g.y", grammar),
    ]);
    for (name, specs) in [("one", "src"), ("two", "../specs")] {
        folder
            .write(&format!("{name}/Cargo.toml"), manifest(name, true).replace("[workspace]", ""));
        folder.write(
            &format!("{name}/build.rs"),
            format!("fn main() {{ anoa::Builder::new().dir({specs:?}).build() }}"),
        );
        folder.write(&format!("{name}/src/lib.rs"), "anoa_runtime::include_parser!(pub g);");
    }
    folder.write("one/src/g.y", grammar);
    let mut editor = open(folder, capabilities(), &["one/src/g.y", "specs/g.y"]);
    editor.save("specs/g.y");
    editor.diagnostics("specs/g.y", has("twice"));
    editor.edit("one/src/g.y", &grammar.replace("twice", "thrice"));
    editor.save("one/src/g.y");
    editor.diagnostics("one/src/g.y", has("thrice"));
    assert!(has("twice")(&editor.diagnostics("specs/g.y", |_| true)));
    // This client watches no files.
    editor.folder.write("two/src/lib.rs", "anoa_runtime::include_parser!(pub g);\nfn twice() {}");
    editor.diagnostics("specs/g.y", <[Value]>::is_empty);
}

#[test]
#[cfg(target_os = "linux")]
fn cargo_ends_with_the_server() {
    let script = "fn main() {\nstd::fs::write(\"pid\", format!(\"{}\\n\", std::process::id())).unwrap();\n\
                  std::thread::sleep(std::time::Duration::from_secs(200));\n}";
    let files = [
        ("Cargo.toml", "[package]\nname = 'slow'\nedition = '2024'"),
        ("build.rs", script),
        ("src/lib.rs", ""),
        ("g.y", "%%"),
    ];
    let mut editor = open(Folder::with(&files), capabilities(), &["g.y"]);
    editor.save("g.y");
    let wait_until = |seconds, holds: &dyn Fn() -> bool| {
        let end = Instant::now() + Duration::from_secs(seconds);
        while !holds() {
            assert!(Instant::now() < end);
            std::thread::sleep(Duration::from_millis(20));
        }
    };
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    wait_until(300, &|| read(editor.folder.path("pid")).ends_with('\n'));
    let status = format!("/proc/{}/stat", editor.folder.read("pid").trim());
    editor.server.kill().unwrap();
    // Where nobody collects orphans, it stays as a zombie.
    wait_until(60, &|| {
        read(status.clone().into()).split(' ').nth(2).is_none_or(|state| state == "Z")
    });
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_fixes_renames_and_jumps_to_rustcs_error() {
    let grammar = "%token <u32> NUM\n%type <u32> sum\n%%\nsum : NUM { /* 🦀 */ $NUM.double() }\n    | sum '+' sum { $1 + $3 } ;\n";
    let folder = built(
        "edited",
        &[
            ("src/g.y", grammar),
            ("src/g.l", "%%\n[0-9]+ { NUM(yytext.parse()?) }\n\"+\" { yytext }\n"),
        ],
    );
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/lsp/neovim.lua");
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "-u", "NONE", "-i", "NONE", "-n", "-c", script])
        .current_dir(folder.path(""));
    neovim.env("ANOA", env!("CARGO_BIN_EXE_anoa")).env("CARGO_TARGET_DIR", TARGET);
    let output = neovim.stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(folder.read("src/g.y").contains("%left '+'\n%%\nsum : INT { /* 🦀 */ $INT.double() }"));
    assert!(folder.read("src/g.l").contains("{ INT(yytext"));
}

#[test]
#[ignore = "needs rust-analyzer 1.96 or later, with std's sources"]
fn rust_analyzer_sees_the_module_and_its_errors() {
    let main = "anoa_runtime::include_parser!(pub g);\npub fn f() {\n    let _value = g::parse(\"1\");\n}\n";
    let wrapper = format!("build.rustc-wrapper = {:?}", env!("CARGO_BIN_EXE_anoa"));
    let files = [
        ("src/g.y", MISSPELT),
        ("src/g.l", "%%\n1 { N(1) }\n"),
        ("src/lib.rs", main),
        (".cargo/config.toml", &wrapper),
    ];
    let program = std::env::var("RUST_ANALYZER").unwrap_or("rust-analyzer".into());
    let mut editor = Editor::start(built("analyzed", &files), &mut Command::new(program));
    let cargo = json!({"sysrootSrc": std::env::var("RUST_SRC_PATH").ok()});
    let mut able = capabilities();
    able["experimental"] = json!({"serverStatusNotification": true});
    editor.initialize(
        json!({"cargo": cargo, "procMacro": {"enable": false}, "cachePriming": {"enable": false}}),
        able,
    );
    editor.edit("src/lib.rs", main);
    editor.hear("experimental/serverStatus", |it| it["quiescent"] == true);
    editor.save("src/lib.rs");
    let shown = editor
        .hear("textDocument/publishDiagnostics", |it| it.to_string().contains("saturating_ad"));
    let link = &shown["diagnostics"][0]["relatedInformation"][0]["location"];
    assert_eq!(
        (&link["uri"], &link["range"]["start"]),
        (&json!(editor.uri("src/g.y")), &json!({"line": 3, "character": 11}))
    );
    let shown = editor.ask_at("hover", "src/lib.rs", "^_value", json!({}));
    assert!(shown["contents"]["value"].to_string().contains("Result<u32, Error>"), "{shown}");
    let own = editor.ask_at("diagnostic", "src/lib.rs", "^anoa", json!({}));
    assert_eq!(own["items"], json!([]));
    editor.ask("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
}
