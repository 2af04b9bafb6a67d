mod common;

use build_example::json::{self, Value};
use fastrand::Rng;
use serde_json::Value as Theirs;

fn is_same(ours: &Value, theirs: &Theirs) -> bool {
    match (ours, theirs) {
        (Value::Null, Theirs::Null) => true,
        (Value::Bool(a), Theirs::Bool(b)) => a == b,
        (Value::Number(a), Theirs::Number(b)) => Some(*a) == b.as_f64(),
        (Value::String(a), Theirs::String(b)) => a == b,
        (Value::Array(a), Theirs::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(a), Theirs::Object(b)) => {
            // Of members with one name, serde_json keeps the last.
            let last = |name: &str| a.iter().rfind(|(own, _)| own == name);
            a.iter().all(|(name, _)| b.contains_key(&**name))
                && b.iter().all(|(name, b)| last(name).is_some_and(|(_, a)| is_same(a, b)))
        }
        _ => false,
    }
}

fn assert_agreement(text: &str) {
    match (json::parse(text), serde_json::from_str::<Theirs>(text)) {
        (Ok(ours), Ok(theirs)) => {
            assert!(is_same(&ours, &theirs), "{text}");
            assert_eq!(json::parse(&ours.to_string()).unwrap(), ours);
        }
        (ours, theirs) => assert_eq!(ours.is_ok(), theirs.is_ok(), "{text}"),
    }
}

#[test]
fn random_and_damaged_documents_read_as_serde_json_reads_them() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..2000 {
        let mut text: Vec<char> = format!("{:#}", common::random_json(rng, 3)).chars().collect();
        assert_agreement(&String::from_iter(&text));
        let at = rng.usize(..text.len());
        text[at] = rng.choice("0-+.eE\"\\u,:[]{} \n\0d".chars().collect::<Vec<_>>()).unwrap();
        assert_agreement(&String::from_iter(&text));
    }
}

#[test]
fn the_edges_of_the_standard() {
    let texts = [
        r#""\ud83d\ude42\u00e9\/\b""#,
        r#""\ud83d""#,
        r#""\\u0041""#,
        "-0",
        "01",
        "1.",
        "1E+2",
        "1e999",
        "",
        "[1,]",
        "1\u{feff}",
        "nul",
        "truefalse",
    ];
    texts.into_iter().for_each(assert_agreement);
    // The standard lets a parser skip a byte-order mark. serde_json does not.
    assert_eq!(json::parse("\u{feff}1").unwrap(), json::parse("1").unwrap());
}

#[test]
fn cargo_metadata_reads_as_serde_json_reads_it() {
    let output = std::process::Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version=1"])
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(json::parse(&text).is_ok());
    assert_agreement(&text);
}

#[test]
fn errors_are_shown_as_snippets() {
    let (text, mut snippets) = (include_str!("../samples/broken.json"), Vec::new());
    let value = json::parse_recovering(text, |error| snippets.push(error.snippet(text))).unwrap();
    assert_eq!(value.to_string(), r#"{"name":"anoa","tags":["lex","yacc","rust"],"stable":true}"#);
    assert_eq!(snippets.len(), 2);
    assert_eq!(
        snippets[0],
        r#"3:3: unexpected string "tags", expected "," or "}" (to close "{" at 1:1) (missing "," at 2:17)
  |
1 | {
  | -
3 |   "tags": ["lex", "yacc",, "rust"],
  |   ^^^^^^"#
    );
}

#[test]
fn nesting_past_the_limit_is_an_error() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert!(json::parse(&nested(1990)).is_ok());
    assert!(json::parse(&nested(100_000)).unwrap_err().to_string().contains("limit is 2000"));
}
