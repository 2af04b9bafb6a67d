//! Renaming changes all that means the same thing, and nothing else.

use crate::editor::Editor;
use crate::{GRAMMAR, SCANNER, TOKENS};
use serde_json::{Value, json};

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
fn renaming_reaches_the_names_that_are_made_from_a_symbol() {
    let scanner = ("g.l", "%%\na { 'a' }\n");
    let with_items =
        |rules: &str, items: &str| format!("%define parse.tree true\n{rules}%%\n{items}\n");
    for (rules, items) in [
        (
            "%token OLD\n%%\ns : OLD ;\n",
            "fn f() { g(tree::Kind::OLD, self::Token::OLD, lexer::Token::ÖLD, Kind::ÖLD) }",
        ),
        (
            "%token OLD\n%%\ns : OLD ;\n",
            "impl Token { fn f(&self) { g(Self::OLD) } } impl Op { fn f() { g(Self::ÖLD) } }",
        ),
        ("%token OLD\n%%\ns : OLD ;\n", "fn f() { use Token::*; g(OLD) } fn g() { h(ÖLD) }"),
        (
            "%%\nOLD : 'a' | 'a' 'a' %node OLD ;\n",
            "use tree::{Kind as K, Field}; fn f() { g(K::OLD, Field::ÖLD) }",
        ),
        (
            "%%\ns : 'a' %node OLD ;\n",
            "use tree::*; fn f() { g(Kind::OLD, crate::g::tree::Kind::OLD) }",
        ),
        (
            "%%\ns : 'a'[OLD] t ;\nt : 'a'[OLD] { @OLD; } ;\n",
            "use tree::Field::{OLD}; fn f() { g(OLD) }",
        ),
        (
            "%token OLD\n%%\ns : OLD ;\n",
            "mod m { enum Token { ÖLD } fn f() { g(Token::ÖLD, super::Token::OLD) } }",
        ),
        (
            "%token OLD\n%%\ns : OLD ;\n",
            "type T<'a> = Token<'a>; fn f() { g(T::OLD, <Token>::OLD, Token::<'static>::OLD, <Op>::ÖLD) }",
        ),
        (
            "%%\nOLD : 'a' ;\n",
            "use tree::Kind::*; fn f() { g(OLD) } fn h() { let ÖLD = 1; g(ÖLD) }",
        ),
        (
            "%start OLD s\n%%\ns : OLD ;\nOLD : 'a' ;\n",
            "mod m { fn parse_ÖLD() { self::parse_ÖLD() } }",
        ),
        (
            "%start OLD s\n%%\ns : OLD ;\nOLD : 'a' ;\n",
            "fn f() { parse_OLD(x.parse_ÖLD()); parse(); super::parse_OLD_tree() }",
        ),
    ] {
        check_renaming(&[("g.y", &with_items(rules, items)), scanner]);
    }
    check_renaming(&[("g.y", "%type <Vec<OLD>> all\n%%\ns : all('a') ;\nall(OLD) : OLD* ;\n")]);
    check_renaming(&[("g.y", "%%\ns : 'a'[OLD] | 'b'[ÖLD] ;\n")]);
}

#[test]
fn renaming_looks_in_every_folder_and_stops_at_what_it_cannot_read() {
    let grammar = "%include \"../shared/t.y\"\n%%\ns : OLD ;\n";
    check_renaming(&[
        ("a/a.y", grammar),
        ("parts/b.y", grammar),
        ("parts/b.l", "%%\nb { OLD }\n"),
        ("shared/t.y", "%token OLD\n"),
    ]);
    check_renaming(&[(
        "g.l",
        "%x OLD\n%%\na { println!(\"{OLD:?} {{ÖLD}} ÖLD\"); f(\"{ÖLD}\"); }\n",
    )]);

    let files =
        [("g.y", "%token N\n%param { depth: u8 }\n%%\ns : N ;\n"), ("g.l", "%%\na { N }\n")];
    let mut editor = Editor::new(&files, Value::Null);
    let rename = |editor: &mut Editor, name| {
        editor.ask_at("rename", "g.y", "^N", json!({"newName": name})).to_string()
    };
    assert!(rename(&mut editor, "depth").contains("is taken"));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("g.y", editor.folder.path("link.y")).unwrap();
        assert!(rename(&mut editor, "M").contains("are one file"));
    }
    editor.edit("g.l", "%%\na { N }\n[b { N }\n");
    assert!(rename(&mut editor, "M").contains("g.l:3 first"));
}

#[test]
fn a_token_and_a_start_condition_may_share_a_name() {
    let scanner = "%x ÖLD\n%%\n<ÖLD>a { yy.begin(ÖLD); if yyexpects!(OLD) { return OLD; } }\n";
    check_renaming(&[("g.y", "%token OLD\n%%\ns : OLD ;\n"), ("g.l", scanner)]);
}

#[test]
fn rust_keeps_its_own_spelling_of_a_name() {
    let (grammar, scanner) = (
        "%token a-b a_b if\n%%\ns : a-b a_b if /* [n] */ [n] { @n; } ;\n",
        "%%\na { a_b_ }\nb { a_b }\nc { r#if }\n",
    );
    let mut editor = Editor::new(&[("g.y", grammar), ("g.l", scanner)], Value::Null);
    for (around, name, wanted) in [
        ("^a-b", "c", "%%\na { c }\nb { a_b }\nc { r#if }\n"),
        ("^a_b", "loop", "%%\na { a_b }\nb { r#loop }\nc { r#if }\n"),
        ("^if", "when", "%%\na { a_b_ }\nb { a_b }\nc { when }\n"),
    ] {
        let edit = editor.ask_at("rename", "g.y", around, json!({"newName": name}));
        assert_eq!(editor.edited("g.l", &edit), wanted, "{edit}");
    }
    let edit = editor.ask_at("rename", "g.y", "@^n", json!({"newName": "m"}));
    assert_eq!(editor.edited("g.y", &edit), grammar.replace("[n] { @n", "[m] { @m"));
}

#[test]
fn a_name_that_the_module_or_its_code_has_is_taken() {
    let grammar = "%define parse.tree true\n%start s t\n%token <u8> N\n%token a-b\n%%\ns : N a-b { let depth = 1; } ;\nt : N[x] N[y] ;\n\
                   %%\nfn parse_mine() {}\n";
    let scanner = "%x NOTE\n%%\na { let n = 1; N(n) }\n";
    let mut editor = Editor::new(&[("g.y", grammar), ("g.l", scanner)], Value::Null);
    for (file, around, names) in [
        ("g.y", "^N\n", "n a_b Some Skipped NOTE YYEOF"),
        ("g.y", "^t :", "mine tree Skipped separated"),
        ("g.y", "[^x", "y"),
        ("g.l", "^NOTE", "depth n parse Token N"),
    ] {
        for name in names.split(' ') {
            let answer = editor.ask_at("rename", file, around.trim_end(), json!({"newName": name}));
            assert_eq!(answer, format!("-32803 `{name}` is taken"), "{around}");
        }
    }
    assert!(editor.ask_at("rename", "g.y", "^N", json!({"newName": "depth"})).is_object());
}

#[test]
fn renaming_reads_the_disk_again_and_names_the_versions() {
    let files = [("g.y", "%include \"parts/t.y\"\n%%\ns : OLD ;\n"), ("parts/t.y", "%token OLD\n")];
    let mut editor = Editor::new(&files, Value::Null);
    editor.ask_at("hover", "g.y", "^OLD", json!({}));
    editor.folder.write("parts/t.y", "/* pulled */ %token OLD\r\n");
    editor.folder.write("g.l", "%%\r\na { OLD }\r\n");
    let found = editor.ask_at("definition", "g.y", "^OLD", json!({}));
    assert_eq!(found[0]["range"]["start"]["character"], 20);
    let edit = editor.ask_at("rename", "g.y", "^OLD", json!({"newName": "NEW"}));
    assert_eq!(editor.edited("parts/t.y", &edit), "/* pulled */ %token NEW\n");
    assert_eq!(editor.edited("g.l", &edit), "%%\na { NEW }\n");

    let capabilities = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let mut editor = Editor::with_capabilities(&files, Value::Null, capabilities);
    let edit = editor.ask_at("rename", "g.y", "^OLD", json!({"newName": "NEW"}));
    let versions =
        edit["documentChanges"].as_array().unwrap().iter().map(|it| &it["textDocument"]["version"]);
    assert_eq!(Vec::from_iter(versions), [&json!(7), &Value::Null]);
}
