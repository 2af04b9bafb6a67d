//! Rust's own help within a spec.

use crate::common::{Folder, built};
use crate::editor::{Editor, capabilities};
use lsp_server::{Message, Request};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

const GRAMMAR: &str = "%{
/// Twice as much.
fn twice(number: u32, _label: &str) -> u32 { 2 * number }
%}
%param { depth: &mut Vec<u8> }
%token <u32> N
%type <u32> sum
%left '+'
%%
sum : N                         { /* 🦀 */ let wide = u64::from($N); twice($1, \"\") }
    | sum[left] '+' sum[right]  { crate::outer($left) + $right }
    ;
";
const SCANNER: &str =
    "%field { seen: String }\n%%\n[0-9]+ { N(yytext.parse()?) }\n\"+\" { yytext }\n";
const OUTER: &str = "pub fn outer(it: u32) -> u32 { it }\n";

fn editor(folder: Folder, settings: Value) -> Editor {
    let (mut editor, mut able) = (Editor::of_anoa(folder), capabilities());
    able["window"] = json!({"workDoneProgress": true});
    editor.initialize(settings, able);
    editor
}

fn project(name: &str) -> Folder {
    let main = format!("anoa_runtime::include_parser!(pub g);\n{OUTER}");
    built(name, &[("src/g.y", GRAMMAR), ("src/g.l", SCANNER), ("src/lib.rs", &main)])
}

/// The request about the `^` in a spec of which the text `old` is `typed` over.
fn typing(editor: &mut Editor, old: &str, typed: &str) -> Value {
    let (name, spec) =
        if GRAMMAR.contains(old) { ("src/g.y", GRAMMAR) } else { ("src/g.l", SCANNER) };
    let text = spec.replacen(old, typed, 1);
    editor.type_in("src/g.y", GRAMMAR);
    editor.type_in(name, &text.replace('^', ""));
    let before = text.split('^').next().unwrap();
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({"line": before.matches('\n').count(), "character": character});
    json!({"textDocument": {"uri": editor.uri(name)}, "position": position})
}

fn ask(editor: &mut Editor, method: &str, old: &str, typed: &str) -> Value {
    let params = typing(editor, old, typed);
    editor.ask(&format!("textDocument/{method}"), params)
}

/// On a busy machine the server may lose patience with rust-analyzer, and give only its own answer.
fn insist(editor: &mut Editor, method: &str, old: &str, typed: &str) -> Value {
    for _ in 0..20 {
        let start = Instant::now();
        let answer = ask(editor, method, old, typed);
        if start.elapsed() < Duration::from_secs(3) {
            return answer;
        }
    }
    panic!("rust-analyzer does not answer {typed}")
}

fn offer<'a>(answer: &'a Value, name: &str) -> Option<&'a Value> {
    let items = answer.as_array().or(answer["items"].as_array())?;
    items
        .iter()
        .find(|it| it["label"].as_str().unwrap().split(['(', '!', ' ']).next() == Some(name))
}

fn wait_until_loaded(editor: &mut Editor) {
    let start = Instant::now();
    while offer(&ask(editor, "completion", "$right }", "$right.satur^ }"), "saturating_add")
        .is_none()
    {
        assert!(start.elapsed() < Duration::from_secs(600));
        std::thread::sleep(Duration::from_millis(200));
    }
}

#[test]
#[ignore = "needs rust-analyzer 1.96 or later, with std's sources"]
fn it_completes_hovers_and_finds_definitions() {
    let editor = &mut editor(project("helped"), Value::Null);
    assert!(offer(&ask(editor, "completion", "$right }", "dep^ }"), "depth").is_some());
    editor.hear("$/progress", |it| it["value"]["title"] == "rust-analyzer");
    wait_until_loaded(editor);

    for (old, typed, wanted) in [
        ("$right }", "$right.^ }", "count_ones"),
        ("$right }", "twice($right.^ }", "count_ones"),
        ("$right }", "@left.^", "range"),
        ("$right }", "depth.^ }\n    | sum '+' ( {\n    ;\nother : unknown", "push"),
        ("$right }", "yy.^ }", "errok"),
        ("    ;", "    ;\nunused : N { ^ }", "twice"),
        ("2 * number", "number.^", "count_ones"),
        ("$right }", "Some(Box::new([(($right.^ }", "count_ones"),
        ("$right }", "vec![$right.^] }", "count_ones"),
        ("$right }", "yy.text(@left).^ }", "trim"),
        ("    ;", "    ;\n%inline unused;\nunused : N { $1.^ }", "count_ones"),
        ("    ;", "    ;\nunused(X) : X N { $2.^ }", "count_ones"),
        (
            "%%\n",
            "%start nothing\n%lef\n%{ fn half(_: u8) {} fn broken( %}\n%%\nsum : N { hal^ }\n",
            "half",
        ),
        ("yytext.parse()?", "yytext.^", "trim"),
        ("{ yytext }", "{ yy.seen.^", "push_str"),
        ("{ yytext }", "{ yy.^ }", "more"),
        ("{ yytext }", "{ Token::^ }", "from_literal"),
    ] {
        let answer = insist(editor, "completion", old, typed);
        assert!(offer(&answer, wanted).is_some(), "{typed}: {answer}");
    }
    for (old, typed) in
        [("$right }", "$right + y^ }"), ("{ yytext }", "{ ^ }"), ("{ yytext }", "{ yy.^ }")]
    {
        let answer = insist(editor, "completion", old, typed);
        let labels = Vec::from_iter(
            answer["items"].as_array().unwrap().iter().map(|it| it["label"].to_string()),
        );
        let generated = ["yy_", "Yy", "YY", "yyrt", "yycore", "yyshared", "yyval", "\"self\""];
        assert!(!generated.iter().any(|it| labels.concat().contains(it)), "{labels:?}");
    }

    let answer = insist(editor, "completion", "let wide", "BTreeSe^; let wide");
    let item = offer(&answer, "BTreeSet").unwrap();
    let range = json!({"start": {"line": 9, "character": 43}, "end": {"line": 9, "character": 50}});
    assert_eq!(item["textEdit"]["range"], range);
    let edit = json!({"changes": {editor.uri("src/g.y"): item["additionalTextEdits"]}});
    editor.folder.write("src/g.y", GRAMMAR.replace('\n', "\r\n"));
    assert!(
        editor.edited("src/g.y", &edit).starts_with("%{\nuse std::collections::BTreeSet;\n///")
    );
    let answer = insist(editor, "completion", "{ yytext }", "{ BTreeSe^ }");
    let import = &offer(&answer, "BTreeSet").unwrap()["additionalTextEdits"][0]["newText"];
    assert_eq!(import, "%{\r\nuse std::collections::BTreeSet;\r\n%}\r\n");

    for (old, typed, wanted) in [
        ("let wide", "let wi^de", "wide: u64"),
        ("twice($1", "tw^ice($1", "Twice as much."),
        ("$left)", "$le^ft)", "u32"),
        ("yytext.parse", "yyt^ext.parse", "yytext: &str"),
    ] {
        let shown = insist(editor, "hover", old, typed)["contents"]["value"].to_string();
        assert!(shown.contains(wanted), "{typed}: {shown}");
    }
    let answer =
        insist(editor, "completion", "    ;", "    ;\n%%\nmod inner {\nfn f() { BTreeSe^ } }");
    let place = &offer(&answer, "BTreeSet").unwrap()["additionalTextEdits"][0]["range"]["start"];
    assert_eq!(*place, json!({"line": 13, "character": 11}));
    let help = insist(editor, "signatureHelp", "{ yytext }", "{ yy.queue(^ }").to_string();
    assert!(help.contains("fn queue") && !help.to_lowercase().contains("yy"), "{help}");
    let help = insist(editor, "signatureHelp", "$right }", "twice($right, ^ }");
    assert_eq!(
        (&help["signatures"][0]["label"], &help["activeParameter"]),
        (&json!("fn twice(number: u32, _label: &str) -> u32"), &json!(1))
    );

    for (old, typed, name, line, character) in [
        ("twice($1", "tw^ice($1", "src/g.y", 2, 3),
        ("crate::outer", "crate::ou^ter", "src/lib.rs", 1, 7),
        ("{ yytext }", "{ tw^ice( }", "src/g.y", 2, 3),
        ("{ yytext }", "{ yy.se^en }", "src/g.l", 0, 9),
    ] {
        let found = &insist(editor, "definition", old, typed)[0];
        let wanted = (&json!(editor.uri(name)), &json!({"line": line, "character": character}));
        assert_eq!((&found["uri"], &found["range"]["start"]), wanted, "{typed}");
    }
    assert_eq!(
        editor.folder.read("src/lib.rs"),
        format!("anoa_runtime::include_parser!(pub g);\n{OUTER}")
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs rust-analyzer 1.96 or later, with std's sources"]
fn it_serves_a_checked_in_module_comes_back_and_ends_with_the_server() {
    let folder = project("checked-in");
    std::fs::remove_file(folder.path("build.rs")).unwrap();
    folder.write("src/lib.rs", format!("pub mod g;\n{OUTER}"));
    folder.write(
        "src/g.rs",
        "// @generated by anoa from g.y and g.l. Edit those and generate again.\n",
    );
    let mut editor = editor(folder, Value::Null);
    let server = editor.server.id();
    let child = || {
        let threads = std::fs::read_dir(format!("/proc/{server}/task")).unwrap().flatten();
        String::from_iter(
            threads.flat_map(|it| std::fs::read_to_string(it.path().join("children"))),
        )
    };
    wait_until_loaded(&mut editor);
    let first = child();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -9 {first}")])
            .status()
            .unwrap()
            .success()
    );
    wait_until_loaded(&mut editor);
    let second = child();
    assert_ne!(first, second);
    assert_eq!(
        insist(&mut editor, "definition", "crate::outer", "crate::ou^ter")[0]["uri"],
        editor.uri("src/lib.rs")
    );
    drop(editor);
    assert!(!std::path::Path::new("/proc").join(second.trim()).exists());
}

#[test]
fn without_it_the_server_answers_alone_and_says_so_once() {
    let missing = "there-is-no-such-program";
    for (settings, wanted) in [
        (json!({"rustAnalyzer": missing}), 1),
        (json!({"rustAnalyzer": missing, "checkOnSave": false}), 0),
        (json!({"rustAnalyzer": false}), 0),
    ] {
        let (editor, mut messages) = (&mut editor(project("alone"), settings), 0);
        for _ in 0..3 {
            let params = typing(editor, "$right }", "dep^ }");
            editor.send(Request::new(1.into(), "textDocument/completion".into(), params));
            let answer = editor.wait(|message| match message {
                Message::Notification(it) if it.method == "window/showMessage" => {
                    messages += usize::from(it.params["message"].to_string().contains(missing));
                    None
                }
                Message::Response(it) => it.response_result.ok(),
                _ => None,
            });
            assert!(answer.is_array() && offer(&answer, "depth").is_some(), "{answer}");
        }
        assert_eq!(messages, wanted);
    }
}
