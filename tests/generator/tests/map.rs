//! The map from a module back to its specs, and what the readers keep of a spec with errors.

use anoa_base::code::Language;
use anoa_codegen::emit::map::Relation;
use anoa_codegen::pipeline::{Run, Specs};
use anoa_grammar as grammar;
use anoa_scanner as scanner;

const GRAMMAR: &str = "%{\n/// é\nfn twice(n: u32) -> u32 {\n\t2 * n\n}\n%}\n%token <u32> N\n%type <u32> s\n%%\n\
    s : N[first] { let _ = \"ü\nü\";\n   if $first > 9 { return twice($1); }\n   $1 } ;\n";
const SCANNER: &str =
    "%field { é: u8 = 1 + 2 }\n%%\n[0-9]+ { yy.less(1); /* ß */ return N(yytext.parse()?); }\n";

type Save = fn(&str) -> Vec<u8>;

#[test]
fn each_piece_of_code_leads_back_to_the_bytes_of_its_file() {
    let ways: [Save; 4] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (save, mark) in ways.into_iter().flat_map(|save| [(save, ""), (save, "\u{feff}")]) {
        let files = [GRAMMAR, SCANNER].map(|text| save(&format!("{mark}{text}")));
        let mut run = Run::new(Default::default());
        let (grammar, scanner) = (run.add_file("g.y", &files[0]), run.add_file("g.l", &files[1]));
        let module = run.generate(&Specs { grammar, scanner, siblings: Vec::new() }).unwrap();
        let (mut copied, mut edited) = (String::new(), Vec::new());
        for mapping in &module.map.mappings {
            let (generated, written) =
                (&module.text[mapping.generated.clone()], run.sources.slice(mapping.span));
            assert_eq!(
                files[mapping.span.file.0 as usize][mapping.original.clone()],
                save(written)
            );
            assert_eq!(module.map.at(mapping.generated.start).unwrap().span, mapping.span);
            match mapping.relation {
                Relation::Copied => {
                    assert_eq!(generated, written);
                    copied += written;
                }
                Relation::Edited => edited.push((written, generated)),
                Relation::Derived => {}
            }
        }
        for piece in ["2 * n", "1 + 2", "\"üü\"", "/* ß */", "N(yytext.parse()?)", "twice("] {
            assert!(copied.contains(piece), "{piece}: {copied}");
        }
        assert!(edited.contains(&("", "yyrt::token(")), "{edited:?}");
        assert_eq!(edited.iter().filter(|(written, _)| written.starts_with('$')).count(), 3);
    }
}

#[test]
fn the_readers_keep_what_they_understood() {
    let mut run = Run::new(Default::default());
    let text = "%token A B(\n%%\na : A B | A (\nb : A { f(\n  | B ;\nc : A ;";
    let file = run.add_file("g.y", text.as_bytes()).unwrap();
    let spec = grammar::read(&run.sources, file, Language::Rust, &run.limits, &mut run.diagnostics);
    assert_eq!(spec.declarations[0].symbols().len(), 1);
    let rules =
        spec.definitions.iter().map(|rule| (rule.name.value.as_str(), rule.alternatives.len()));
    assert_eq!(Vec::from_iter(rules), [("a", 2), ("b", 2), ("c", 1)]);

    let file = run.add_file("g.l", b"%x\nd [0-9]\n%%\na { f(\n[ ;\nb { B }\n").unwrap();
    let spec = scanner::read(&run.sources, file, Language::Rust, &run.limits, &mut run.diagnostics);
    let actions = spec.rules.iter().map(|rule| spec.actions[rule.action].text.as_str());
    assert_eq!((spec.definitions.len(), Vec::from_iter(actions)), (1, vec!["", "B"]));
    assert!(run.diagnostics.has_errors());
}
