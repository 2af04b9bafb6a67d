//! Random grammars with typed views, in all the notation that shapes a tree.

use anoa_codegen::pipeline::{Run, Specs};
use fastrand::Rng;

const SCANNER: &str = "%%\na { A }\nb { B }\nc { C }\n[(),;+] { yytext }\n# { NOTE }\n\" \" ;\n";
pub const LETTERS: &str = "aaabbcc(),;+# ?";

/// Those that generate, each with its module. That has a `walk`, which casts a node to each view, and gives the children that
/// the methods of its struct have.
pub fn all() -> impl Iterator<Item = (String, String)> {
    (0..).map(grammar).filter_map(|text| {
        let mut run = Run::new(Default::default());
        let [grammar, scanner] = [&text, SCANNER].map(|it| run.add_file("random", it.as_bytes()));
        let code = run.generate(&Specs { grammar, scanner, siblings: Vec::new() })?.text;
        Some((text, walk(&code) + &code))
    })
}

fn grammar(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = String::from("%define parse.tree typed\n%token A B C\n%trivia NOTE\n");
    text += if rng.u8(..5) == 0 { "%glr-parser\n" } else { "" };
    (0..4).filter(|_| rng.u8(..4) == 0).for_each(|rule| text += &format!("%hide n{rule}\n"));
    text += "%%\n";
    for rule in 0..4 {
        for _ in 0..rng.usize(1..4) {
            let elements = Vec::from_iter(
                (0..*rng.choice(&[0, 1, 1, 2, 2, 3]).unwrap()).map(|_| element(2, rng)),
            );
            let node = if rng.u8(..4) == 0 {
                format!("%node {}", rng.choice(["x", "y", "n1"]).unwrap())
            } else {
                String::new()
            };
            text += &format!("n{rule} : {} {node} ;\n", elements.join(" "));
        }
    }
    text + "%inline either : n2 | ';' n3 ;\nwrapped(X) : '(' X ')' | '+' error ;\n"
}

fn element(depth: usize, rng: &mut Rng) -> String {
    let inner = |rng: &mut Rng| element(depth - 1, rng);
    let core = match rng.u8(..if depth == 0 { 8 } else { 14 }) {
        0..=2 => rng.choice(["A", "B", "C"]).unwrap().into(),
        3 => rng.choice(["';'", "'+'", "either"]).unwrap().into(),
        4..=7 => format!("n{}", rng.u8(..4)),
        8 | 9 => format!("({}){}", inner(rng), rng.choice(['?', '*', '+']).unwrap()),
        10 => format!("({} | {})", inner(rng), inner(rng)),
        11 => format!("('+' {})?", inner(rng)),
        12 => format!("wrapped({})", inner(rng)),
        _ => format!(
            "{}({}, ',')",
            rng.choice(["separated", "separated_trailing"]).unwrap(),
            inner(rng)
        ),
    };
    if rng.u8(..3) == 0 {
        format!("{core}[{}]", rng.choice(["f", "g", "h", "a"]).unwrap())
    } else {
        core
    }
}

fn walk(module: &str) -> String {
    let views = module.split_once("pub mod ast").unwrap().1.split("impl<'tree> ").skip(1);
    let mut text = String::from(
        "pub fn walk(node: anoa_runtime::Node<tree::Kind>) -> Option<Vec<anoa_runtime::Node<tree::Kind>>> {
        #[allow(unused_mut)] let mut found = None;\n",
    );
    for view in views {
        let name = view.split('<').next().unwrap();
        let methods = view
            .lines()
            .take_while(|it| !it.starts_with('}'))
            .filter_map(|it| it.trim().strip_prefix("pub fn "));
        let calls = methods.skip(2).map(|line| {
            let (method, result) =
                line.split_once(" {").unwrap().0.split_once("(self) -> ").unwrap();
            let call = if result.contains("::") {
                format!("it.{method}()")
            } else {
                format!("[it.{method}()]")
            };
            let node = if result.contains("YyNode") { "" } else { ".node()" };
            format!("for child in {call} {{ all.push(child{node}); }}\n")
        });
        let is_struct = module.contains(&format!("pub struct {name}<"));
        text += &format!(
            "if let Some(it) = ast::{name}::cast(node).filter(|it| it.node() == node && {is_struct}) {{
            let all = found.get_or_insert(Vec::new()); {} }}\n",
            String::from_iter(calls)
        );
    }
    format!("#[allow(unused, for_loops_over_fallibles, clippy::all)]\n{text}found\n}}\n")
}
