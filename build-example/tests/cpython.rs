//! `%offside` against CPython's own tokenizer, on files that are oddly laid out or damaged.

use build_example::python::{Lexer, Token};
use std::io::Write;
use std::process::{Command, Stdio};

/// Prints the letters of [`layout`] for each text in a JSON list. Before 3.12, `generate_tokens` is
/// not the tokenizer that the interpreter uses, and that one just stops at a fault.
const ORACLE: &str = r#"
import io, json, sys, tokenize
def tokens(text):
    if sys.version_info < (3, 12):
        return tokenize._generate_tokens_from_c_tokenizer(text)
    return tokenize.generate_tokens(io.StringIO(text).readline)
LETTERS = {tokenize.NEWLINE: ";", tokenize.INDENT: "{", tokenize.DEDENT: "}"}
SKIPPED = (tokenize.NL, tokenize.COMMENT, tokenize.ENDMARKER)
for text in json.load(sys.stdin):
    letters = ""
    try:
        for token in tokens(text):
            letters += "" if token.type in SKIPPED else LETTERS.get(token.type, ".")
    except SyntaxError:
        pass
    print(letters)
"#;

/// A letter for each token up to the first error, and whether there is one.
fn layout(source: &str) -> (String, bool) {
    let mut letters = String::new();
    for item in Lexer::new(source) {
        letters.push(match item {
            Ok((Token::Newline, _)) => ';',
            Ok((Token::Indent, _)) => '{',
            Ok((Token::Dedent, _)) => '}',
            Ok(_) => '.',
            Err(_) => return (letters, true),
        });
    }
    (letters, false)
}

/// No backslash stands in column 1 or after a tab: there CPython departs from its reference manual.
fn random_source(random: &mut fastrand::Rng) -> String {
    let indentations = ["", "", "", "  ", "  ", "  ", "    ", "    ", "\t", "        ", "\x0c  "];
    let lines = ["a", "if a:", "a # b", "# b", "", "(a,\n b)", "a \\\n b", "'''\n  a\n''' b"];
    let continued = ["  \\\na", "    \\\n a", "  \\\n      \\\na b"];
    let mut source = String::new();
    for _ in 0..random.usize(1..8) {
        match random.u8(..5) {
            0 => source += random.choice(continued).unwrap(),
            _ => source
                .extend([random.choice(indentations), random.choice(lines)].map(Option::unwrap)),
        }
        source.push('\n');
    }
    source
}

#[test]
#[ignore = "needs python3"]
fn the_layout_is_cpythons() {
    let mut random = fastrand::Rng::with_seed(1);
    let sources = Vec::from_iter((0..5000).map(|_| random_source(&mut random)));
    let mut python = Command::new("python3");
    let python = python.args(["-W", "ignore", "-c", ORACLE]).stdin(Stdio::piped());
    let mut python = python.stdout(Stdio::piped()).spawn().unwrap();
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(&sources).unwrap()).unwrap();
    let answers = String::from_utf8(python.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(answers.lines().count(), sources.len());

    let mut refused = 0;
    for (source, wanted) in sources.iter().zip(answers.lines()) {
        let found = layout(source);
        assert_eq!(found.0, wanted, "{source:?}");
        refused += usize::from(found.1);
        for line_end in ["\r\n", "\r"] {
            assert_eq!(layout(&source.replace('\n', line_end)), found, "{source:?}");
        }
    }
    assert!((500..4500).contains(&refused), "{refused}");
}
