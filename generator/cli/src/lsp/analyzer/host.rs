//! The Rust file in which rust-analyzer is to see a module. It is told of other text for that file, as if that were
//! unsaved. So nothing is written, and no build has to have succeeded.

use crate::cargo::files_below;
use anoa_base::code::lex::{self, Dialect, LexemeKind, Lexemes};
use anoa_codegen::emit::HEADER;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// What has to give way to the module in a file, and what stands around it then.
pub struct Opening {
    pub range: Range<usize>,
    pub around: [String; 2],
}

/// The folder of the package that has a file, and that of its workspace.
pub fn folders(file: &Path) -> Option<[PathBuf; 2]> {
    let manifests = file.ancestors().skip(1).filter(|folder| folder.is_absolute());
    let mut manifests =
        manifests.filter_map(|it| Some((it, fs::read_to_string(it.join("Cargo.toml")).ok()?)));
    let package = manifests.next()?;
    let is_root = |(_, text): &(_, String)| text.lines().any(|it| it.starts_with("[workspace"));
    let root = Some(package.clone()).filter(is_root).or_else(|| manifests.find(is_root));
    Some([package.0.into(), root.unwrap_or(package).0.into()])
}

/// The file nearest to the module's first `spec` that includes the module or is it. Failing that, the package's root.
pub fn find(spec: &Path, [package, root]: &[PathBuf; 2]) -> Option<PathBuf> {
    let mut files = files_below([root.clone()]);
    files.retain(|it| it.extension().is_some_and(|ending| ending == "rs"));
    let shared = |file: &PathBuf| file.iter().zip(spec).take_while(|(a, b)| a == b).count();
    files.sort_by_key(|file| std::cmp::Reverse(shared(file)));
    let has_module = |file: &PathBuf| {
        fs::read_to_string(file).is_ok_and(|text| own_opening(&text, spec).is_some())
    };
    let roots = ["src/lib.rs", "src/main.rs"].map(|it| package.join(it));
    files.into_iter().find(has_module).or_else(|| roots.into_iter().find(|it| it.is_file()))
}

pub fn opening(text: &str, spec: &Path) -> Opening {
    own_opening(text, spec).unwrap_or(Opening {
        range: text.len()..text.len(),
        around: ["\nmod yy_spec {\n".into(), "}".into()],
    })
}

fn own_opening(text: &str, spec: &Path) -> Option<Opening> {
    let (name, stem) = (spec.file_name()?.to_str()?, spec.with_extension(""));
    if let Some(names) = text.trim_start_matches('\u{feff}').strip_prefix(HEADER) {
        let whole = Opening { range: 0..text.len(), around: Default::default() };
        return names.strip_prefix(name)?.starts_with([' ', '.']).then_some(whole);
    }
    text.contains("include_parser").then_some(())?;
    let lexemes = Vec::from_iter(Lexemes::new(text, Dialect::Rust));
    let mut calls =
        (0..lexemes.len()).filter(|&at| lex::reads(&lexemes, at, &["include_parser", "!"]));
    calls.find_map(|at| {
        let close = lex::closing(&lexemes, at + 2)?;
        let arguments = &lexemes[at + 3..close];
        let name = arguments.iter().rfind(|it| it.kind == LexemeKind::Word)?;
        let path = arguments.last()?.text.trim_matches('"').trim_start_matches("r#");
        stem.ends_with(path).then_some(())?;
        let is_in_path = |c: char| lex::is_word_char(c) || c == ':';
        let start = text[..lexemes[at].start].trim_end_matches(is_in_path).len();
        let end = lexemes.get(close + 1).filter(|it| it.is(";")).unwrap_or(&lexemes[close]).end();
        let visibility = &text[lexemes[at + 2].end()..name.start];
        let (visibility, raw) =
            visibility.strip_suffix("r#").map_or((visibility, ""), |it| (it, "r#"));
        let head = format!("{visibility} mod {raw}{} {{\n", name.text);
        Some(Opening { range: start..end, around: [head, "}".into()] })
    })
}
