//! Builds every contender. The scanners come from one list of tokens and the C11 parsers from one
//! grammar, so that all do the same work.

mod glr;
mod plain;
mod scanners;

use plain::{Host, Plain};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const C11: &str = "../../build-example/src/c11/c11.y";

fn main() {
    println!("cargo::rerun-if-changed=specs\ncargo::rerun-if-changed={C11}");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let write = |name: &str, text: &str| {
        anoa_codegen::output::write_if_changed(&out.join(name), text).unwrap()
    };
    for (name, tokens) in
        [("c", scanners::c()), ("json", scanners::json()), ("sql", scanners::sql())]
    {
        write(&format!("specs/scan_{name}.l"), &tokens.anoa());
        write(&format!("scan_{name}.l"), &tokens.flex());
        write(&format!("scan_{name}.re"), &tokens.re2c());
        write(&format!("scan_{name}.lrlex"), &tokens.lrlex());
        write(&format!("scan_{name}.rs"), &tokens.logos());
        shell(
            &out,
            &format!(
                "flex -Cf -8 -o flex_{name}.c scan_{name}.l && re2c -b -o re2c_{name}.c scan_{name}.re"
            ),
        );
        compile(&out, &format!("flex_{name}"));
        compile(&out, &format!("re2c_{name}"));
    }

    let c11 = Plain::read(Path::new(C11));
    write("specs/c11.y", &c11.spec(Host::Rust));
    write("specs/c11.l", &scanners::c().for_grammar(&c11, Host::Rust));
    write("c11.y", &(c11.spec(Host::C) + &fs::read_to_string("specs/c/c11_main.c").unwrap()));
    write("c11.l", &scanners::c().for_grammar(&c11, Host::C));
    write("specs/c11_tree.y", &tree_spec(&c11));
    let json = fs::read_to_string("specs/anoa/json_tree.y").unwrap();
    write("specs/json_repaired.y", &json.replace("parse.tree", "parse.repair"));
    let scanner = fs::read_to_string("specs/anoa/json.l").unwrap();
    write("specs/json_fed.l", &format!("%option feed\n{scanner}"));
    write("specs/json_fed.y", &fs::read_to_string("specs/anoa/json.y").unwrap());
    glr::specs().iter().for_each(|(name, text)| write(name, text));
    anoa::Builder::new()
        .dir("specs/anoa")
        .pair(out.join("specs/clike_glr.y"), out.join("specs/clike.l"))
        .pair(out.join("specs/clike_lr.y"), out.join("specs/clike.l"))
        .pair(out.join("specs/c11_tree.y"), out.join("specs/c11.l"))
        .pair("specs/anoa/json_tree.y", "specs/anoa/json_tree.l")
        .pair(out.join("specs/json_repaired.y"), "specs/anoa/json_tree.l")
        .pair(out.join("specs/c11.y"), out.join("specs/c11.l"))
        .pair(out.join("specs/json_fed.y"), out.join("specs/json_fed.l"))
        .spec(out.join("specs/scan_c.l"))
        .spec(out.join("specs/scan_json.l"))
        .spec(out.join("specs/scan_sql.l"))
        .out_dir(out.join("anoa"))
        .build();

    for name in ["json", "arithmetic"] {
        for ending in ["y", "l"] {
            write(
                &format!("{name}.{ending}"),
                &fs::read_to_string(format!("specs/c/{name}.{ending}")).unwrap(),
            );
        }
        let grammar = fs::read_to_string(format!("specs/lalrpop/{name}.lalrpop")).unwrap();
        write(&format!("lalrpop/{name}_tables.lalrpop"), &grammar);
        write(
            &format!("lalrpop/{name}_ascent.lalrpop"),
            &grammar.replace("grammar;", "#[recursive_ascent] grammar;"),
        );
        lrlex::CTLexerBuilder::new()
            .lrpar_config(move |parser| {
                let parser = parser
                    .yacckind(cfgrammar::yacc::YaccKind::Grmtools)
                    .recoverer(lrpar::RecoveryKind::None);
                parser
                    .grammar_path(format!("specs/grmtools/{name}.y"))
                    .output_path(output(name, "y"))
            })
            .lexer_path(format!("specs/grmtools/{name}.l"))
            .output_path(output(name, "l"))
            .build()
            .unwrap();
    }
    lalrpop::Configuration::new()
        .set_in_dir(out.join("lalrpop"))
        .set_out_dir(&out)
        .process()
        .unwrap();
    for name in ["json", "arithmetic", "c11", "clike"] {
        shell(
            &out,
            &format!(
                "flex -Cf -8 -o {name}_scanner.c {name}.l && bison -o bison_{name}.c {name}.y"
            ),
        );
        compile(&out, &format!("bison_{name}"));
    }
}

/// The grammar with a tree in place of its actions, and with its lists hidden.
fn tree_spec(plain: &Plain) -> String {
    let lists =
        plain.grammar.nonterminals.iter().filter(|(_, it)| it.origin == anoa_grammar::Origin::List);
    let mut spec = String::from("%define parse.tree true\n");
    spec.extend(lists.map(|(id, _)| format!("%hide n{id}\n")));
    let with_actions = plain.spec(Host::Rust);
    let lines = with_actions.lines().skip_while(|line| !line.starts_with("%token"));
    for line in lines.filter(|line| !line.starts_with("%type")) {
        spec.extend([line.split('{').next().unwrap(), "\n"]);
    }
    spec
}

fn output(name: &str, ending: &str) -> PathBuf {
    PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(format!("{name}.{ending}.rs"))
}

/// A program that times the `run` of one C file.
fn compile(out: &Path, name: &str) {
    fs::copy("specs/c/harness.c", out.join("harness.c")).unwrap();
    shell(out, &format!("cc -O3 -Wall -Werror -Wno-unused-function -o {name} {name}.c harness.c"));
}

fn shell(dir: &Path, script: &str) {
    let status = Command::new("sh").args(["-c", script]).current_dir(dir).status().unwrap();
    assert!(
        status.success(),
        "`{script}` failed; the benchmark needs Debian's bison, flex, gcc, re2c and time"
    );
}
