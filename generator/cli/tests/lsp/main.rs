//! `anoa lsp`, over its protocol and from a real editor.

mod analyzer;
#[path = "../common/mod.rs"]
mod common;
mod editor;
mod protocol;
mod renaming;
mod rustc;

use editor::Editor;
use serde_json::{Value, json};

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
        let fixes = editor.fixes("g.y", &shown.last().unwrap()["range"]);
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
    // `$NUM` stands 30 units after `NUM`, of which the crab is two.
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
            let edit = editor.fixes(name, &shown[0]["range"])[0]["edit"].clone();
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
    editor.notify("textDocument/didChange", changes);
    let shown = editor.diagnostics("b/two.l", |all| !all.is_empty());
    assert_eq!(shown[0]["relatedInformation"][0]["location"]["uri"], editor.uri("t.y"));
}

#[test]
fn a_hover_quotes_the_spec_and_is_plain_text_for_a_client_that_asks() {
    let grammar = "%%\n/* A Vec<Item>, ![x](p.png)\n   ``` <b> */\ns : '`' ;\n";
    let hover =
        |mut editor: Editor| editor.ask_at("hover", "g.y", "^s :", json!({}))["contents"].clone();
    let shown = hover(Editor::new(&[("g.y", grammar)], Value::Null));
    let shown = shown["value"].as_str().unwrap();
    assert!(shown.contains("````text\nA Vec<Item>, ![x](p.png)\n``` <b>\n````"), "{shown}");
    assert!(shown.contains("FIRST: `` '`' ``"), "{shown}");
    let plain = hover(Editor::with_capabilities(&[("g.y", grammar)], Value::Null, json!({})));
    assert_eq!(plain["kind"], "plaintext");
    assert!(plain["value"].as_str().unwrap().starts_with("%nterm s\n\nA Vec<Item>,"), "{plain}");
}

#[test]
fn an_own_fix_is_for_the_file_as_it_is_on_the_disk() {
    let files = [
        ("g.y", "%%\ns : t ;\n%include \"parts/t.y\"\n"),
        ("parts/t.y", "%%\nt : 'x' | list ;\nlisst : 'y' ;\n"),
    ];
    let mut editor = Editor::new(&files, Value::Null);
    editor.diagnostics("parts/t.y", |all| !all.is_empty());
    editor.folder.write("parts/t.y", format!("// pulled\n{}", files[1].1).replace('\n', "\r\n"));
    let range = json!({"start": {"line": 2, "character": 11}, "end": {"line": 2, "character": 11}});
    let fixes = editor.fixes("parts/t.y", &range);
    assert_eq!(
        editor.edited("parts/t.y", &fixes[0]["edit"]),
        "// pulled\n%%\nt : 'x' | lisst ;\nlisst : 'y' ;\n"
    );
}
