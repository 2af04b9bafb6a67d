//! Specs as people save them, and text from specs in generated Rust.

use anoa_codegen::pipeline::Run;
use anoa_codegen::pipeline::Specs;

const GRAMMAR: &str = "/* café */\n%token UNUSED\n%type <String> s\n%%\ns : 'a' { let text = \"two\nlines\";\n\ttext.into() } ;\n";
const SCANNER: &str =
    "digit [0-9]\n%x X\n%%\n  /* café */\n{digit}+ |\na { 'a' }\n<X>{\n\ta ;\n\ta ;\n}\n";

/// The module, and the line and column of each message.
fn generate(
    name: &str,
    grammar: &[u8],
    scanner: &[u8],
) -> (Option<String>, Vec<(usize, usize, String)>) {
    let mut run = Run::new(Default::default());
    let (grammar, scanner) = (run.add_file(name, grammar), run.add_file("g.l", scanner));
    let module =
        grammar.and_then(|_| run.generate(&Specs { grammar, scanner, siblings: Vec::new() }));
    let messages = run.diagnostics.sorted().into_iter().map(|diagnostic| {
        (
            run.sources.line(diagnostic.span()),
            run.sources.column(diagnostic.span()),
            diagnostic.message.clone(),
        )
    });
    (module.map(|module| module.text), messages.collect())
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn every_way_to_save_a_spec_gives_the_same_module_and_places() {
    let ways: [fn(&str) -> Vec<u8>; 10] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        latin1,
        |text| text.trim_end().into(),
        |text| text.replace('\n', " \t\n").replace("two \t", "two").into(),
        |text| text.replace("%%\n", "%%\x0c\n").into(),
    ];
    let wanted = generate("g.y", GRAMMAR.as_bytes(), SCANNER.as_bytes());
    assert!(wanted.0.is_some() && wanted.1.len() == 2, "{:?}", wanted.1);
    for (number, save) in ways.into_iter().enumerate() {
        assert!(
            generate("a folder/é/g.y", &save(GRAMMAR), &save(SCANNER)) == wanted,
            "way {number}"
        );
    }
}

#[test]
fn an_unknown_encoding_outside_comments_is_named_as_the_cause() {
    let cases = [
        (GRAMMAR.replace("'a'", "'é'"), SCANNER.into()),
        (GRAMMAR.replace("two", "é"), SCANNER.into()),
        (GRAMMAR.into(), SCANNER.replace("+ |", "é |")),
    ];
    for (grammar, scanner) in cases {
        let (module, messages): (_, _) = generate("g.y", &latin1(&grammar), &latin1(&scanner));
        assert!(
            module.is_none() && messages.iter().any(|(.., message)| message.contains("not UTF-8")),
            "{messages:?}"
        );
    }
    assert!(generate("g.y", b"\xFF\xFE%\0%", b"%%").1[0].2.contains("UTF-16"));
}

#[test]
fn names_and_aliases_stay_text() {
    let grammar = "%token A \"*/ \\n` \\\" \u{202e} {\" self a.b a_b\n%%\ns : A self a.b a_b '\\\\' '{' '\\n' ;";
    for algorithm in ["lr", "ll1"] {
        let grammar = format!("%define parse.algorithm {algorithm}\n{grammar}");
        let module = generate("g\nfn main() {\r.y", grammar.as_bytes(), b"%%\na { A }").0.unwrap();
        assert!(syn::parse_file(&module).is_ok() && !module.contains(['\r', '\u{202e}']));
    }
}
