//! `anoa lsp`, over its protocol and from a real editor.

mod common;

use common::Folder;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

const GRAMMAR: &str = "%include \"parts/tokens.y\"
%type <u32> sum
%left '+'
%%
// Adds up.
sum : NUM               { /* 🦀 */ $NUM }
    | sum[left] '+' sum { $left + $3 }
    | '(' NUM* ')'      { $2.len() as u32 }
    ;
";
const TOKENS: &str = "%token <u32> NUM \"number\"\n";
const SCANNER: &str = "%x NOTE
digit [0-9]
%%
{digit}+|\"{digit}\"  { NUM(yytext.parse()?) }
[+()]     { yytext }
#         { yy.begin(NOTE); }
<NOTE>.+  { yy.begin(INITIAL); }
";

struct Editor {
    folder: Folder,
    server: Child,
    messages: Receiver<Message>,
}

impl Editor {
    /// Opens each file, with CRLF line ends. Those of the folder `parts` are only on the disk.
    fn new(files: &[(&str, &str)], settings: Value) -> Self {
        let (folder, (sender, messages)) = (Folder::with(&[]), mpsc::channel());
        let mut command = Command::new(env!("CARGO_BIN_EXE_anoa"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?)
                .try_for_each(|it| sender.send(it).ok())
        });
        let mut editor = Self { folder, server, messages };
        editor.ask(
            "initialize",
            json!({"rootUri": editor.uri(""), "initializationOptions": settings}),
        );
        for (name, text) in files {
            editor.folder.write(name, text.replace('\n', "\r\n"));
        }
        files
            .iter()
            .filter(|it| !it.0.starts_with("parts"))
            .for_each(|(name, text)| editor.edit(name, text));
        editor
    }

    fn sums() -> Self {
        Self::new(
            &[("sums é.y", GRAMMAR), ("parts/tokens.y", TOKENS), ("words.l", SCANNER)],
            Value::Null,
        )
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(" é", "%20%C3%A9")
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn edit(&mut self, name: &str, text: &str) {
        self.folder.write(name, text.replace('\n', "\r\n"));
        let document = json!({"uri": self.uri(name), "text": text.replace('\n', "\r\n")});
        self.send(Notification::new(
            "textDocument/didOpen".into(),
            json!({"textDocument": document}),
        ));
    }

    fn wait<T>(&mut self, pick: impl Fn(Message) -> Option<T>) -> T {
        std::iter::repeat_with(|| self.messages.recv_timeout(Duration::from_secs(30)).unwrap())
            .find_map(pick)
            .unwrap()
    }

    /// The result, or the message of the error.
    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        let answer = self.wait(|it| if let Message::Response(it) = it { Some(it) } else { None });
        answer
            .response_result
            .unwrap_or_else(|error| format!("{} {}", error.code, error.message).into())
    }

    /// Asks about the place of the `^` in `around`.
    fn ask_at(&mut self, method: &str, name: &str, around: &str, mut params: Value) -> Value {
        let text = self.folder.read(name);
        let before =
            &text[..text.find(&around.replace('^', "")).unwrap() + around.find('^').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        params["position"] = json!({"line": before.matches('\n').count(), "character": character});
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Waits until the diagnostics of a file are `wanted`.
    fn diagnostics(&mut self, name: &str, wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        self.wait(|message| {
            let Message::Notification(Notification { params, .. }) = message else { return None };
            params["diagnostics"]
                .as_array()
                .filter(|all| params["uri"] == uri && wanted(all))
                .cloned()
        })
    }

    /// The text of a file with a workspace's edit made.
    fn edited(&self, name: &str, edit: &Value) -> String {
        let mut text = self.folder.read(name);
        let mut edits = edit["changes"][self.uri(name)].as_array().cloned().unwrap_or_default();
        let offset = |text: &str, at: &Value| {
            let start: usize = text
                .split_inclusive('\n')
                .take(at["line"].as_u64().unwrap() as usize)
                .map(str::len)
                .sum();
            let units = Vec::from_iter(
                text[start..].encode_utf16().take(at["character"].as_u64().unwrap() as usize),
            );
            start + String::from_utf16(&units).unwrap().len()
        };
        edits.sort_by_key(|it| offset(&text, &it["range"]["start"]));
        for edit in edits.iter().rev() {
            let [start, end] = ["start", "end"].map(|side| offset(&text, &edit["range"][side]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
        text.replace('\r', "")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}

#[test]
fn renaming_reaches_every_file_and_nothing_else() {
    let mut editor = Editor::sums();
    let edit = editor.ask_at("rename", "sums é.y", "$^NUM", json!({"newName": "INT"}));
    for (name, text) in [("sums é.y", GRAMMAR), ("parts/tokens.y", TOKENS), ("words.l", SCANNER)] {
        assert_eq!(editor.edited(name, &edit), text.replace("NUM", "INT"));
    }
    for (name, around, wanted) in [
        ("sums é.y", "^$left", GRAMMAR.replace("[left", "[new").replace("$left", "$new")),
        ("words.l", "^digit [", SCANNER.replacen("digit", "new", 2)),
        ("words.l", "begin(^NOTE", SCANNER.replace("NOTE", "new")),
    ] {
        let edit = editor.ask_at("rename", name, around, json!({"newName": "new"}));
        assert_eq!(editor.edited(name, &edit), wanted);
    }
    assert_eq!(
        editor.ask_at("rename", "words.l", "^NUM", json!({"newName": "sum"})),
        "-32803 `sum` is taken"
    );
    assert_eq!(editor.ask_at("prepareRename", "words.l", "^INITIAL", json!({})), Value::Null);
    let found = editor.ask_at("definition", "words.l", "^NUM", json!({}));
    assert_eq!(found[0]["uri"], editor.uri("parts/tokens.y"));
    let uses = editor.ask_at("references", "parts/tokens.y", "^NUM", json!({}));
    assert_eq!(uses.as_array().unwrap().len(), 5, "the alias is one too");
}

/// Renames the first `OLD` of the first file. What has to stay is written `ÖLD`.
fn check_renaming(files: &[(&str, &str)]) {
    let texts = Vec::from_iter(files.iter().map(|(_, text)| text.replace("ÖLD", "OLD")));
    let mut editor = Editor::new(
        &Vec::from_iter(files.iter().zip(&texts).map(|(it, text)| (it.0, text.as_str()))),
        Value::Null,
    );
    let edit = editor.ask_at("rename", files[0].0, "^OLD", json!({"newName": "NEW"}));
    for (name, text) in files {
        assert_eq!(
            editor.edited(name, &edit),
            text.replace("OLD", "NEW").replace("ÖLD", "OLD"),
            "{edit}"
        );
    }
}

#[test]
fn renaming_tells_a_token_from_the_authors_own_names() {
    check_renaming(&[
        ("g.y", "%token OLD\n%%\ns : OLD { let _ = (Op::ÖLD, Token::OLD); } ;\n"),
        (
            "g.l",
            "%{\nenum Op { ÖLD }\nmod k { pub const ÖLD: u8 = 0; }\nuse Token::{Other, OLD};\n%}\n%%\n\
                 a { let _ = (ÖLD::new(), Foo { ÖLD: 1 }); return OLD; }\nb { match f() { OLD => OLD, _ => g(OLD) } }\n",
        ),
    ]);
    check_renaming(&[("g.l", "%x OLD\n%%\n<OLD>a { let _ = Foo { ÖLD: 1 }; yy.begin(OLD); }\n")]);
    check_renaming(&[
        (
            "g.y",
            "%token <i> OLD\n%union { int i; }\n%destructor { free($$); } <i> OLD s\n%%\n\
                 s : OLD { if (yychar == OLD) p->ÖLD = $OLD; } ;\n",
        ),
        ("g.l", "%{\n#include \"g.h\"\n%}\n%%\na { yylval.i = 1; return OLD; }\n"),
    ]);
}

#[test]
fn renaming_reaches_all_that_share_a_file() {
    let (grammar, scanner) = ("%include \"t.y\"\n%%\ns : OLD ;\n", "%%\na { OLD }\n");
    let mut files = [
        ("t.y", "%token OLD\n"),
        ("a.y", grammar),
        ("a.l", scanner),
        ("b.y", grammar),
        ("b.l", scanner),
        ("c.y", "%token ÖLD\n%%\ns : ÖLD ;\n"),
    ];
    check_renaming(&files);
    files.swap(0, 2);
    check_renaming(&files);
}

#[test]
fn a_name_that_would_mean_something_else_is_taken() {
    let grammar = "%token N\n%%\ns : w(N) N[a] t ;\nw(X) : X t ;\nt : N ;\nu : N[far] ;\n";
    let mut editor =
        Editor::new(&[("g.y", grammar), ("g.l", "%%\na { N }\nb { f(LIMIT); }\n")], Value::Null);
    for (around, name, is_taken) in [
        ("^t :", "X", true),
        ("^t :", "a", true),
        ("[^a]", "t", true),
        ("^N", "LIMIT", true),
        ("^t :", "far", false),
        ("^t :", "LIMIT", false),
    ] {
        let answer = editor.ask_at("rename", "g.y", around, json!({"newName": name}));
        assert_eq!(answer == format!("-32803 `{name}` is taken"), is_taken, "{name}: {answer}");
    }
}

#[test]
fn a_fix_keeps_what_the_author_has_declared() {
    let operators = "%left '+'\n%left '*'\n%%\ne : e op e | 'x' ;\nop : '+' | '*' ;\n";
    let merged = "%define lr.type lalr\n%%\ns : 'a' e 'c' | 'a' f 'd' | 'b' f 'c' | 'b' e 'd' ;\ne : 'x' ;\nf : 'x' ;\n";
    let misspelt = "%token NUMBER NAME\n%%\ns : NUMBER NAME | NUMBR | NAMEE ;\n";
    for (text, wanted) in [
        (operators, operators.replace("%%", "%inline op\n%%")),
        (merged, merged.replace("lalr", "ielr")),
        (misspelt, misspelt.replace("NAMEE", "NAME")),
    ] {
        let mut editor = Editor::new(&[("g.y", text)], Value::Null);
        let shown = editor.diagnostics("g.y", |all| !all.is_empty());
        let params = json!({"textDocument": {"uri": editor.uri("g.y")}, "range": shown.last().unwrap()["range"], "context": {"diagnostics": []}});
        let fixes = editor.ask("textDocument/codeAction", params);
        assert_eq!(editor.edited("g.y", &fixes[0]["edit"]), wanted);
        assert!(!fixes.to_string().contains("NUMB"), "{fixes}");
    }
}

#[test]
fn hovering_tells_of_symbols_parts_and_directives_also_in_a_broken_spec() {
    let mut editor = Editor::sums();
    editor.edit("sums é.y", &format!("{GRAMMAR}line : sum ';' | oops {{ $"));
    for (around, parts) in [
        (
            "'+' s^um",
            &["<u32> sum", "Adds up.", "FIRST: `NUM` `'('`", "`';'`", "example: `NUM`"][..],
        ),
        ("$^2", &["`$2` is `NUM*`, of the type `Vec<u32>`"]),
        ("] '^+'", &["Precedence 1 of 1", "to the left"]),
        ("%le^ft", &["group to the left"]),
    ] {
        let shown =
            editor.ask_at("hover", "sums é.y", around, json!({}))["contents"]["value"].to_string();
        assert!(parts.iter().all(|part| shown.contains(part)), "{shown}");
    }
}

#[test]
fn completion_goes_by_what_stands_before_the_cursor() {
    let mut editor = Editor::sums();
    for (name, start, typed, wanted, unwanted) in [
        ("sums é.y", GRAMMAR, "line : '=' s", "sum", "yyerror!"),
        ("sums é.y", GRAMMAR, "line : NUM[first] sum { f($", "first", "left"),
        ("sums é.y", GRAMMAR, "line : NUM ('-' sum { $", "2", "NUM"),
        ("sums é.y", GRAMMAR, "line : error { yy.", "errok", "begin"),
        ("sums é.y", "", "%def", "%define", "%option"),
        ("sums é.y", "", "%define lr.t", "lr.type", "ielr"),
        ("sums é.y", "", "%define lr.type ", "ielr", "true"),
        ("words.l", SCANNER, "x{d", "digit", "NOTE"),
        ("words.l", SCANNER, "<N", "NOTE", "NUM"),
        ("words.l", SCANNER, "x { yy.b", "begin", "errok"),
    ] {
        editor.edit(name, &format!("{start}{typed}"));
        let items = editor.ask_at("completion", name, &format!("{typed}^"), json!({}));
        let has = |label: &str| items.as_array().unwrap().iter().any(|item| item["label"] == label);
        assert!(has(wanted) && !has(unwanted), "{typed}: {items}");
    }
}

#[test]
fn the_views_of_a_file_count_utf16() {
    let mut editor = Editor::sums();
    let all = json!({"range": {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}});
    let hints = editor.ask_at("inlayHint", "sums é.y", "^%", all);
    assert_eq!(
        Vec::from_iter(hints.as_array().unwrap().iter().map(|it| &it["label"])),
        [":sum", ":NUM*"]
    );
    let outline = editor.ask_at("documentSymbol", "sums é.y", "^%", json!({}));
    assert_eq!(
        (&outline[1]["name"], &outline[1]["range"]["end"]["line"]),
        (&json!("sum"), &json!(7))
    );
    let data = editor.ask_at("semanticTokens/full", "sums é.y", "^%", json!({}))["data"].clone();
    // `$NUM` stands 30 units behind `NUM`, of which the crab is two.
    assert!(data.as_array().unwrap().chunks(5).any(|token| token == [0, 30, 3, 2, 0]), "{data}");
}

#[test]
fn each_fix_makes_its_message_go() {
    let dangling = "%%\ns : 'i' s | 'i' s 'e' s | 'x' ;\n";
    let merged = "%%\ns : 'a' e 'c' | 'a' f 'd' | 'b' f 'c' | 'b' e 'd' ;\ne : 'x' ;\nf : 'x' ;\n";
    for (name, text, message) in [
        ("g.y", "%%\ne : e '+' e | 'x' ;\n", "conflict"),
        ("g.y", dangling, "conflict"),
        ("g.y", "%left '+'\n%%\ne : e '+' e | e e | 'x' ;\n", "conflict"),
        ("g.y", merged, "conflict"),
        ("g.y", "%%\nlist : 'x' | /* 🦀 */ lisst 'x' ;\n", "undefined"),
        ("g.y", "%%\ns : NAME ;\n", "undefined"),
        ("g.y", "%tokn A\n%%\ns : A ;\n", "unknown directive"),
        ("g.l", "%token-type <char>\n%%\na { 'a'; }\n", "dropped"),
    ] {
        let (mut editor, mut rounds) = (Editor::new(&[(name, text)], Value::Null), 0);
        let has_message =
            |all: &[Value]| all.iter().any(|it| it["message"].as_str().unwrap().contains(message));
        loop {
            let shown = editor.diagnostics(name, has_message);
            let params = json!({"textDocument": {"uri": editor.uri(name)}, "range": shown[0]["range"], "context": {"diagnostics": []}});
            let edit = editor.ask("textDocument/codeAction", params)[0]["edit"].clone();
            let fixed = editor.edited(name, &edit);
            editor.edit(name, &fixed);
            let output = editor.folder.run(
                &[if name == "g.y" { "check" } else { "generate" }, name]
                    .into_iter()
                    .chain(["-o", "-"].into_iter().filter(|_| name == "g.l"))
                    .collect::<Vec<_>>(),
            );
            rounds += 1;
            assert!(output.status == 0 && rounds <= 3, "{fixed}\n{}", output.stderr);
            if !output.stderr.contains(message) {
                break;
            }
        }
    }
}

#[test]
fn a_setting_pairs_specs_and_unsaved_includes_count() {
    let files = [
        ("a/one.y", "%include \"../t.y\"\n%%\ns : A ;\n"),
        ("b/two.l", "%%\na { A }\n"),
        ("t.y", "%token A\n"),
    ];
    let mut editor = Editor::new(&files, json!({"pairs": [["a/one.y", "b/two.l"]]}));
    let changes = json!({"textDocument": {"uri": editor.uri("t.y")}, "contentChanges": [{"text": "%token <u8> A\n"}]});
    editor.send(Notification::new("textDocument/didChange".into(), changes));
    let shown = editor.diagnostics("b/two.l", |all| !all.is_empty());
    assert_eq!(shown[0]["relatedInformation"][0]["location"]["uri"], editor.uri("t.y"));
}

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
#[ignore = "needs Neovim"]
fn neovim_fixes_renames_and_jumps_to_rustcs_error() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let manifest = format!(
        "[package]\nname = \"edited\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nanoa-runtime.path = \"{root}/runtime\"\n\
         [build-dependencies]\nanoa.path = \"{root}/generator\"\n"
    );
    let folder = Folder::with(&[
        ("Cargo.toml", &manifest),
        ("build.rs", "fn main() { anoa::build() }"),
        ("src/lib.rs", "anoa_runtime::include_parser!(pub g);"),
        (
            "src/g.y",
            "%token <u32> NUM\n%type <u32> sum\n%%\nsum : NUM { /* 🦀 */ $NUM.double() }\n    | sum '+' sum { $1 + $3 } ;\n",
        ),
        ("src/g.l", "%%\n[0-9]+ { NUM(yytext.parse()?) }\n\"+\" { yytext }\n"),
    ]);
    let script = concat!("luafile ", env!("CARGO_MANIFEST_DIR"), "/tests/neovim.lua");
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "-u", "NONE", "-i", "NONE", "-n", "-c", script])
        .current_dir(folder.path(""));
    neovim
        .env("ANOA", env!("CARGO_BIN_EXE_anoa"))
        .env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/mapped"));
    let output = neovim.stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(folder.read("src/g.y").contains("%left '+'\n%%\nsum : INT { /* 🦀 */ $INT.double() }"));
    assert!(folder.read("src/g.l").contains("{ INT(yytext"));
}
