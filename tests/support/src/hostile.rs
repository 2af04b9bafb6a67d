//! What has to hold for any bytes. The fuzzers and the seeded tests share it.

use anoa::Limit;
use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_codegen::pipeline::Run;
use anoa_codegen::pipeline::Specs;
use fastrand::Rng;
use std::fs;
use std::path::Path;

/// Limits so low that even a refusal is quick, and that no larger stack is needed.
pub fn small_run() -> Run {
    let mut limits = Limits::default();
    let small = [
        (Limit::Nesting, 12),
        (Limit::Repeat, 40),
        (Limit::NfaStates, 5000),
        (Limit::DfaStates, 400),
        (Limit::Rules, 400),
        (Limit::LrStates, 600),
    ];
    small.into_iter().for_each(|(limit, value)| limits.set(limit, value));
    Run::new(limits)
}

/// A phase gives a result or an error, and every message can be shown.
pub fn require_answer<T>(run: &Run, result: Option<T>) {
    let messages = run.diagnostics.render(&run.sources);
    assert!(
        result.is_some() || run.diagnostics.has_errors(),
        "neither a result nor an error: {messages}"
    );
}

pub fn read_grammar(bytes: &[u8]) {
    for language in [Language::Rust, Language::C] {
        let mut run = small_run();
        let loaded = run.add_file("g.y", bytes).and_then(|file| run.load_grammar(file, language));
        require_answer(&run, loaded);
    }
}

pub fn read_scanner(bytes: &[u8]) {
    for language in [Language::Rust, Language::C] {
        let mut run = small_run();
        let loaded = run.add_file("g.l", bytes).and_then(|file| run.load_scanner(file, language));
        require_answer(&run, loaded);
    }
}

/// `bytes` are a grammar and a scanner with a NUL between them; either may be empty. Whatever is
/// generated from them has to be Rust.
pub fn generate(bytes: &[u8]) {
    let mut run = small_run();
    let mut specs = bytes.splitn(2, |&byte| byte == 0);
    let mut next = |name| run.add_file(name, specs.next().filter(|spec| !spec.is_empty())?);
    let (grammar, scanner) = (next("g.y"), next("g.l"));
    if grammar.or(scanner).is_some() && !run.diagnostics.has_errors() {
        let module = run
            .generate(&Specs { grammar, scanner, siblings: Vec::new() })
            .map(|module| module.text);
        if let Some(Err(error)) = module.as_ref().map(|module| syn::parse_file(&as_items(module))) {
            let line =
                module.iter().flat_map(|module| module.lines()).nth(error.span().start().line - 1);
            panic!("{error} in the generated line {line:?}");
        }
        require_answer(&run, module);
    }
}

/// syn does not look into a macro.
fn as_items(module: &str) -> String {
    module.replace("::anoa_runtime::generated! {", "mod generated {")
}

/// The project's own specs, as pairs of a grammar and a scanner; either may be empty.
pub fn sample_specs() -> Vec<[Vec<u8>; 2]> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut stems = Vec::new();
    for dir in ["build-example/src", "tests/features/specs"] {
        for folder in fs::read_dir(root.join(dir)).unwrap() {
            let files = fs::read_dir(folder.unwrap().path())
                .into_iter()
                .flatten()
                .map(|file| file.unwrap().path());
            stems.extend(
                files
                    .filter(|file| file.extension().is_some_and(|ending| ending != "rs"))
                    .map(|file| file.with_extension("")),
            );
        }
    }
    stems.sort();
    stems.dedup();
    stems
        .iter()
        .map(|stem| {
            ["y", "l"].map(|ending| fs::read(stem.with_extension(ending)).unwrap_or_default())
        })
        .collect()
}

/// `sample` with a few stretches deleted, repeated, moved or replaced by odd bytes.
pub fn mutate(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    const ODD: &[u8] = b"%%{}()[]<>'\"\\$@*+?|/^,:;.-0 \n\r\xC3\xA9\xFF";
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..4) {
        let [from, to] = [(); 2].map(|()| {
            let start = rng.usize(..=bytes.len());
            start..bytes.len().min(start + rng.usize(..12))
        });
        let new = match rng.u8(..4) {
            0 => Vec::new(),
            1 => bytes[from].repeat(rng.usize(1..20)),
            2 => bytes[from].to_vec(),
            _ => (0..rng.usize(1..4)).map(|_| ODD[rng.usize(..ODD.len())]).collect(),
        };
        bytes.splice(if rng.bool() { to } else { to.start..to.start }, new);
    }
    bytes
}
