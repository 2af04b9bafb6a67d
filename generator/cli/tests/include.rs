//! `%include`, in every command.

mod common;

use common::{Folder, anoa};

const FILES: [(&str, &str); 8] = [
    (
        "g.y",
        "%include \"parts/sums.y\"\n%left '*'\n%%\nall : sum ';' ;\n%include \"parts/products.y\"\n%%\n// The end.\n",
    ),
    (
        "parts/sums.y",
        "%include \"tokens.y\"\r\n%left '+'\r\n%%\r\nsum : NUM | sum '+' sum ;\r\n%%\r\nfn größe() {}\r\n",
    ),
    (
        "parts/products.y",
        "%include \"../parts/./tokens.y\"\n%%\nsum : sum '*' sum | sum WORD %prec '*' ;\n%left WORD\n",
    ),
    ("parts/tokens.y", "%token NUM WORD\n"),
    (
        "g.l",
        "%include \"parts/words.l\"\n%%\n<*>\" \" ;\nif { NUM }\n[+*;] { yytext }\n\"<\" { yy.begin(IN); }\n<IN>{\n%include \"parts/inner.l\"\n}\n",
    ),
    ("parts/words.l", "%x IN\nletter [a-z]\n%%\n{letter}+ { WORD }\n"),
    (
        "parts/inner.l",
        "%x LATE\n%%\n[0-9]+ { yy.begin(LATE); NUM }\n<LATE>\">\" { yy.begin(INITIAL); }\n",
    ),
    ("in", "if + <12 > * if iffy;"),
];

#[test]
fn included_rules_stand_at_the_directive_or_behind_the_files_own() {
    let folder = Folder::with(&FILES);
    let tokens = folder.run(&["tokens", "g.l", "in"]);
    assert_eq!(
        (tokens.stdout.matches("NUM").count(), tokens.stdout.matches("WORD").count()),
        (3, 1),
        "{tokens:?}"
    );
    let tree = folder.run(&["parse", "g.y", "g.l", "in", "--format", "json"]);
    let tree: serde_json::Value = serde_json::from_str(&tree.stdout).expect(&tree.stderr);
    assert_eq!(tree["trees"][0]["children"][0]["children"][1]["text"], "+");
    let module = folder.run(&["generate", "g.y", "g.l", "-o", "-"]).stdout;
    assert!(module.contains("fn größe() {} // sums.y:6") && module.contains("// inner.l:3"));
}

#[test]
fn every_command_takes_them() {
    let folder = Folder::with(&FILES);
    for command in [
        "check g.y g.l",
        "analyze g.y",
        "sample g.y",
        "report g.y g.l -o g.html",
        "transform g.y --to reduced",
    ] {
        let output = folder.run(&Vec::from_iter(command.split(' ')));
        assert_eq!((output.status, output.stderr.as_str()), (0, ""), "{command}");
    }
    folder.write("whole.y", folder.run(&["transform", "g.y", "--to", "reduced"]).stdout);
    let counts = |name| folder.run(&["check", name, "--format", "json"]).stdout;
    assert_eq!(counts("whole.y"), counts("g.y"));
    assert!(folder.read("whole.y").contains("größe"));
    assert_eq!(folder.run(&["generate", "g.y", "g.l", "-o", "parts/tokens.y"]).status, 2);
}

#[test]
fn faults_stand_in_their_own_file_or_at_the_directive() {
    for kind in ["y", "l"] {
        let (root, inner) = (format!("g.{kind}"), format!("sub/a.{kind}"));
        let text = format!("\n%include \"{inner}\"\n%%\ns : 'a' ;\n");
        for (included, place, message) in [
            (format!("%include \"../{root}\"\n"), 1, "includes itself"),
            ("\n\n%include \"gone\"\n".into(), 3, "cannot read sub/gone"),
            ("%include \".\"\n".into(), 1, "it is not a file"),
            ("\n%include gone\n".into(), 2, "a path, in double quotes"),
            ("\n%tokn A\n".into(), 2, "unknown directive"),
        ] {
            let output = anoa(&[(&root, &text), (&inner, &included)], &["check", &root]);
            let is_placed = output.stderr.contains(&format!("{inner}:{place}:"));
            assert!(
                output.status == 1 && is_placed && output.stderr.contains(message),
                "{}",
                output.stderr
            );
        }
    }
}

#[test]
fn included_rules_hold_in_each_scope_that_includes_them() {
    let scanner = "%x A B\n%%\na { yy.begin(A); }\n<A>{\n%include \"blank.l\"\nx { yy.begin(B); X }\n}\n<A,B>{\n%include \"blank.l\"\ny { Y }\n}\n";
    let files = [("g.l", scanner), ("blank.l", "%%\n\" \" ;\n"), ("in", "a x y")];
    let output = anoa(&files, &["tokens", "g.l", "in"]);
    assert_eq!(output.stderr, "");
    assert_eq!(output.success().lines().count(), 2);
}
