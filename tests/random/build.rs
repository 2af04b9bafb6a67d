//! Writes the random specs, and a list of their modules. `ANOA_SEEDS=300` makes a longer search.

use anoa_codegen::pipeline::{Run, Specs};
use anoa_test_support::languages::RandomLanguage;
use anoa_test_support::parsers::RandomParser;
use anoa_test_support::scanners::RandomScanner;
use std::path::PathBuf;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-env-changed=ANOA_SEEDS");
    let seeds = env::var("ANOA_SEEDS").map_or(20, |seeds| seeds.parse().unwrap());
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let mut modules = 0;
    // Random specs are full of conflicts and dead rules, so this goes past `Builder` and its warnings.
    let mut module = |kind: &str, spec: String| {
        let mut run = Run::new(Default::default());
        let file = run.add_file("random", spec.as_bytes());
        let (grammar, scanner) = match kind {
            "scanner" => (None, file),
            "tree" => (file, run.add_file("letters", RandomParser::TREE_SCANNER.as_bytes())),
            _ => (file, None),
        };
        let code = run.generate(&Specs { grammar, scanner, siblings: Vec::new() });
        let code =
            code.unwrap_or_else(|| panic!("{spec}\n{}", run.diagnostics.render(&run.sources)));
        modules += 1;
        fs::write(out_dir.join(format!("{modules}.rs")), code.text).unwrap();
        format!("{kind}!(\"/{modules}.rs\"")
    };

    let mut list = String::from("pub static SCANNERS: &[[Compiled<Scan>; 3]] = &[\n");
    for scanner in (0..seeds as u64).map(RandomScanner::new) {
        let text = if scanner.is_for_flex { "new(input.as_bytes())" } else { "new(input)" };
        // A scanner that may reject has no direct code.
        let forms = [("", text), ("reject", text), ("stream", "from_reader(reader)")];
        let forms = forms.map(|(options, new)| {
            format!("{}, |input, reader| {new})", module("scanner", scanner.rust_spec(options)))
        });
        list += &format!("[{}],\n", forms.join(", "));
    }
    let mut parsers = |name: &str,
                       directives: &str,
                       parsers: &mut dyn Iterator<Item = RandomParser>| {
        let entries: String =
            parsers.map(|parser| module("parser", parser.rust_spec(directives)) + "),\n").collect();
        list += &format!("];\npub static {name}: &[Compiled<Parse>] = &[\n{entries}");
    };
    parsers("PARSERS", "", &mut RandomParser::all().take(2 * seeds));
    parsers(
        "DESCENDING",
        "%define parse.algorithm ll1",
        &mut RandomParser::all().filter(|parser| parser.is_ll1).take(seeds / 2),
    );
    parsers("LARGE", "", &mut [RandomParser::large()].into_iter());
    list += "];\npub static TREES: &[Compiled<Grow>] = &[\n";
    for parser in RandomParser::all().take(seeds) {
        list += &(module("tree", parser.tree_spec()) + "),\n");
    }
    list += "];\npub static SPLITTING_TREES: &[Compiled<Grow>] = &[\n";
    for spec in RandomParser::splitting_tree_specs().take(seeds) {
        list += &(module("tree", spec) + "),\n");
    }
    list += "];\npub static COUNTING: &[Compiled<Count>] = &[\n";
    for (spec, _) in RandomParser::counting().take(seeds) {
        list += &(module("counting", spec) + "),\n");
    }
    list += "];\npub static VIEWS: &[Compiled<Walk>] = &[\n";
    for (number, (_, code)) in anoa_test_support::views::all().take(2 * seeds).enumerate() {
        fs::write(out_dir.join(format!("views{number}.rs")), code).unwrap();
        list += &format!("views!(\"/views{number}.rs\"),\n");
    }
    println!("cargo::rerun-if-env-changed=ANOA_FIRST_SEED");
    let first = env::var("ANOA_FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    list += &format!(
        "];\npub const FIRST_SEED: u64 = {first};\npub static LANGUAGES: &[Compiled<Examine>] = &[\n"
    );
    for (number, (language, code)) in RandomLanguage::all(first).take(2 * seeds).enumerate() {
        fs::write(out_dir.join(format!("language{number}.rs")), code).unwrap();
        let tree = if language.includes { "" } else { ", parse_tree, complete" };
        list += &format!("language!(\"/language{number}.rs\"{tree}),\n");
    }
    let mut fed = |kind: &str, specs: [String; 2]| {
        let mut run = Run::new(Default::default());
        let [grammar, scanner] = specs.each_ref().map(|it| run.add_file("random", it.as_bytes()));
        let code = run.generate(&Specs { grammar, scanner, siblings: Vec::new() });
        let code = code.unwrap_or_else(|| panic!("{}", run.diagnostics.render(&run.sources)));
        modules += 1;
        fs::write(out_dir.join(format!("{modules}.rs")), code.text).unwrap();
        format!("{kind}!(\"/{modules}.rs\"),\n")
    };
    list += "];\npub static FED_SCANNERS: &[Compiled<Log>] = &[\n";
    for scanner in (0..seeds as u64).map(RandomScanner::new) {
        list += &fed("logging", [RandomScanner::LOGGING_GRAMMAR.into(), scanner.fed_spec()]);
    }
    list += "];\npub static FED_LANGUAGES: &[Compiled<Feeding>] = &[\n";
    let languages = RandomLanguage::all(first).filter(|it| !it.0.includes).take(seeds);
    for (number, (language, _)) in languages.enumerate() {
        list += &fed("feeding", language.fed(number % 2 == 1));
    }
    fs::write(out_dir.join("list.rs"), list + "];\n").unwrap();
}
