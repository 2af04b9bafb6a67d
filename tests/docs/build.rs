//! Takes the fenced blocks out of the manual.
//!
//! A `yacc` or `lex` block that starts with `/* src/NAME.y */` is that file, for any page to include.
//! One without a name is compiled by itself. A `rust` block is a program, and is run unless it says
//! `no_run`. Blocks that say `ignore` are fragments.

use anoa_codegen::output::write_if_changed;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=../../docs\ncargo::rerun-if-changed=../../README.md");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let mut pages =
        Vec::from_iter(fs::read_dir("../../docs").unwrap().map(|entry| entry.unwrap().path()));
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    pages.push("../../README.md".into());
    pages.sort();
    let (mut tests, mut specs) = (String::new(), Vec::<PathBuf>::new());
    for page in &pages {
        let text = fs::read_to_string(page).unwrap();
        for (number, block) in text.split("\n```").skip(1).step_by(2).enumerate() {
            let (kind, code) = block.split_once('\n').unwrap();
            let module = format!("{}_{number}", stem(page).to_lowercase());
            match kind {
                "rust" => {
                    let test = "#[test] fn runs() -> impl std::process::Termination { main() }";
                    tests += &format!("#[allow(dead_code)] mod {module} {{\n{code}\n{test}\n}}\n");
                }
                "rust,no_run" => {
                    let code = code.replace("#[test]", "");
                    tests += &format!("#[allow(dead_code)] mod {module} {{\n{code}\n}}\n")
                }
                "yacc" | "lex" => {
                    let named = code.strip_prefix("/* src/").and_then(|rest| rest.split_once(' '));
                    let name =
                        named.map_or(format!("{module}.{}", &kind[..1]), |(name, _)| name.into());
                    tests.extend(
                        named
                            .is_none()
                            .then(|| format!("anoa_runtime::include_parser!({module});\n")),
                    );
                    specs.push(out.join("specs").join(name));
                    write_if_changed(specs.last().unwrap(), code).unwrap();
                }
                _ => {}
            }
        }
    }
    for stale in fs::read_dir(out.join("specs")).unwrap().map(|entry| entry.unwrap().path()) {
        if !specs.contains(&stale) {
            fs::remove_file(stale).unwrap();
        }
    }
    write_if_changed(&out.join("tests.rs"), &tests).unwrap();
    anoa::Builder::new().dir(out.join("specs")).deny_warnings(true).build();
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}
