//! What the protocol's specification asks of any server.

use crate::common::Folder;
use crate::editor::{Editor, capabilities};
use crate::{GRAMMAR, SCANNER};
use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::Write;

#[test]
fn no_keystroke_and_no_malformed_message_ends_the_server() {
    let mut editor = Editor::sums();
    for junk in [
        "Content-Length: 3\r\n\r\n{\"}",
        "junk\r\n\r\n",
        "Content-Length: 2\r\n\r\n[]and more",
        "Content-Length: -1\r\n\r\n",
    ] {
        editor.server.stdin.as_mut().unwrap().write_all(junk.as_bytes()).unwrap();
    }
    assert!(editor.ask("textDocument/hover", json!(7)).as_str().unwrap().starts_with("-32602"));
    assert!(editor.ask("never/heard", json!({})).as_str().unwrap().starts_with("-32601"));
    for (name, text) in [("sums é.y", GRAMMAR), ("words.l", SCANNER)] {
        for (end, _) in text.char_indices() {
            editor.edit(name, &text[..end]);
            for method in
                ["hover", "completion", "definition", "documentSymbol", "semanticTokens/full"]
            {
                let params = json!({"textDocument": {"uri": editor.uri(name)}, "position": {"line": text[..end].matches('\n').count(), "character": 999}});
                let answer = editor.ask(&format!("textDocument/{method}"), params);
                assert!(!answer.is_string(), "{method} {answer} in {:?}", &text[..end]);
            }
        }
    }
}

#[test]
fn only_between_initialize_and_shutdown_is_anything_answered() {
    let code = |answer: Value| answer.as_str().unwrap()[..6].to_owned();
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut editor = Editor::of_anoa(Folder::with(&[("g.y", "%%\ns : 'a' ;\n")]));
        editor.type_in("g.y", "%%\nearly : 'a' ;\n");
        assert_eq!(code(editor.ask("shutdown", Value::Null)), "-32002");
        editor.initialize(Value::Null, capabilities());
        assert_eq!(code(editor.ask("initialize", json!({}))), "-32600");
        assert_eq!(editor.ask_at("documentSymbol", "g.y", "^s", json!({}))[0]["name"], "s");
        if shuts_down {
            assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
            assert_eq!(code(editor.ask_at("documentSymbol", "g.y", "^s", json!({}))), "-32600");
        }
        editor.notify("exit", Value::Null);
        // Waiting would close the input, which also ends the server.
        let input = editor.server.stdin.take();
        assert_eq!(editor.server.wait().unwrap().code(), Some(status));
        drop(input);
    }
}

#[test]
fn a_client_gets_only_what_it_has_said_that_it_understands() {
    let files = [("g.y", "%token A\n%%\ns : A | B ;\nA : 'a' ;\n")];
    let mut editor = Editor::with_capabilities(&files, Value::Null, json!({}));
    let shown = editor.diagnostics("g.y", |all| all.len() == 2);
    assert!(shown.iter().all(|it| it.get("relatedInformation").is_none()), "{shown:?}");
    assert_eq!(editor.fixes("g.y", &shown[0]["range"]), json!([]));
    let symbol = &editor.ask_at("documentSymbol", "g.y", "^A", json!({}))[0];
    assert_eq!(
        (&symbol["kind"], &symbol["location"]["uri"]),
        (&json!(14), &json!(editor.uri("g.y")))
    );
    assert_eq!(editor.ask_at("completion", "g.y", "| ^B", json!({}))[1]["kind"], 3);

    let offered =
        |capabilities| Editor::of_anoa(Folder::with(&[])).initialize(Value::Null, capabilities);
    assert_eq!(offered(json!({}))["capabilities"]["renameProvider"], true);
    let prepares = json!({"textDocument": {"rename": {"prepareSupport": true}}});
    assert_eq!(offered(prepares)["capabilities"]["renameProvider"]["prepareProvider"], true);
}

#[test]
fn settings_are_fetched_from_a_client_that_keeps_them() {
    let mut editor = Editor::of_anoa(Folder::with(&[("b/two.l", "%%\na { A(1) }\n")]));
    editor.initialize(Value::Null, json!({"workspace": {"configuration": true}}));
    editor.edit("a/one.y", "%token A\n%%\ns : A ;\n");
    let id = editor.wait(|it| if let Message::Request(it) = it { Some(it.id) } else { None });
    editor.send(Response::new_ok(id, json!([{"pairs": [["a/one.y", "a/../b/two.l"]]}])));
    editor.diagnostics("b/two.l", |all| !all.is_empty());
}

#[test]
fn a_request_that_is_cancelled_while_it_waits_is_not_worked_out() {
    let rules = String::from_iter((0..3000).map(|k| format!("r{k} : 'a' r{} ;\n", k + 1)));
    let mut editor = Editor::new(&[("g.y", &format!("%%\n{rules}"))], Value::Null);
    let params = json!({"textDocument": {"uri": editor.uri("g.y")}, "position": {"line": 1, "character": 1}});
    // In one piece, so all are there while the first is worked out.
    let mut messages = Vec::new();
    for id in 0..10 {
        Message::from(Request::new(id.into(), "textDocument/hover".into(), &params))
            .write(&mut messages)
            .unwrap();
    }
    Message::from(Notification::new("$/cancelRequest".into(), json!({"id": 8})))
        .write(&mut messages)
        .unwrap();
    editor.server.stdin.as_mut().unwrap().write_all(&messages).unwrap();
    for id in 0..10 {
        let answer = editor.wait(|it| if let Message::Response(it) = it { Some(it) } else { None });
        assert_eq!(answer.id, id.into());
        assert_eq!(answer.response_result.err().map(|it| it.code), (id == 8).then_some(-32800));
    }
}

#[test]
fn a_uri_comes_back_as_the_editor_has_spelt_it() {
    let mut editor = Editor::new(&[("[a]/g.y", "%%\ns : oops ;\n")], Value::Null);
    editor.diagnostics("[a]/g.y", |all| all.len() == 1);
    // The same path on another host is another file.
    let remote = editor.uri("[a]/g.y").replace("file://", "file://server");
    editor.notify(
        "textDocument/didOpen",
        json!({"textDocument": {"uri": remote, "text": "%%\ns : one two ;\n"}}),
    );
    let shown = editor.hear("textDocument/publishDiagnostics", |it| it["uri"] == remote);
    assert_eq!(shown["diagnostics"].as_array().unwrap().len(), 2);
    assert_eq!(
        editor.ask_at("documentSymbol", "[a]/g.y", "^s", json!({}))[0]["range"]["end"]["character"],
        8
    );
}
