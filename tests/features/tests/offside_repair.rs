//! Repair and trees in a language whose blocks are its indentation.

use anoa_runtime::include_parser;
use fastrand::Rng;
use python::tree::Kind;

include_parser!(python, "trees/python");

/// The errors of the tree, and those of `parse_recovering`.
fn errors(input: &str) -> [Vec<String>; 2] {
    let (tree, mut reported) = (python::parse_tree(input), Vec::new());
    let leaves = tree.root().descendants().filter(|node| node.is_token());
    assert_eq!(String::from_iter(leaves.map(|leaf| leaf.text())), input);
    assert_eq!(tree.errors().is_empty(), python::parse(input).is_ok(), "{input}");
    python::parse_recovering(input, |error| reported.push(error.to_string()));
    [tree.errors().iter().map(|it| it.to_string()).collect(), reported]
}

fn statements(input: &str) -> Vec<String> {
    let tree = python::parse_tree(input);
    tree.root()
        .children()
        .filter(|it| matches!(it.kind(), Kind::statement | Kind::function))
        .map(|it| it.text().into())
        .collect()
}

#[test]
fn an_unclosed_bracket_ends_with_its_line() {
    let rest = "b = [c,\r\n     d]\r\n".repeat(200);
    for first in
        ["a = f(x\n", "a = f(x,\n      y\n", "a = [f(x]\n", "if é:\n  a = f(\n  g(y) # note\n"]
    {
        let input = format!("{first}{rest}{first}{rest}");
        assert_eq!(
            errors(&input).map(|all| all.len()),
            [2, 2],
            "{:?}",
            errors(&input).map(|all| all.into_iter().take(4).collect::<Vec<_>>())
        );
        assert_eq!(statements(&input).len(), 402, "{first}");
    }
    assert!(errors("a = f(x\nb")[0][0].starts_with("1:8: unexpected NEWLINE"));
    assert!(errors("a = f(x\n")[0][0].starts_with("2:1: unexpected end of input"));
    assert_eq!(errors("def f(x:\n  a\n  b\nc\n")[0].len(), 1);
}

#[test]
fn a_wrong_indentation_is_one_error_and_moves_no_other_line() {
    for first in ["if a:\n  b\n    c\n  d\n", "if a:\n"] {
        let input = format!("{first}e\nf\n");
        assert_eq!(
            (statements(&input), errors(&input)[0].len()),
            (vec![first.into(), "e\n".into(), "f\n".into()], 1),
            "{:?}",
            errors(&input)
        );
    }
}

#[test]
fn a_running_parser_closes_the_block_that_it_makes_up() {
    assert_eq!(
        errors("if a:\ne\nf\n")[1],
        [r#"2:1: unexpected name "e", expected INDENT (missing INDENT name NEWLINE)"#]
    );
}

#[test]
fn the_comments_behind_a_block_are_not_its_own() {
    for rest in ["", "= = ="] {
        let input = format!("def f():\n  if a:\n    b\n\n# About g.\ng\n{rest}");
        assert_eq!(statements(&input)[0], "def f():\n  if a:\n    b\n");
    }
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let pad = "    ".repeat(depth);
    let statement = |_| match rng.usize(..if depth < 3 { 7 } else { 5 }) {
        0 | 1 => format!("{pad}a = f(b, [c, d])\n"),
        2 => format!("{pad}g(a) # note\n"),
        3 => format!("{pad}b = [\n{pad}    f(x),\n{pad}    y\n{pad}]\n"),
        4 => format!("{pad}h(a,\n{pad}  b)\n"),
        5 => format!("{pad}if f(a):\n{}", block(rng, depth + 1)),
        _ => format!("{pad}if a:\n{}{pad}else:\n{}", block(rng, depth + 1), block(rng, depth + 1)),
    };
    (0..3).map(statement).collect()
}

#[test]
fn damage_to_one_function_leaves_the_others() {
    const FILES: usize = 300;
    let (rng, mut contained, mut counts) = (&mut Rng::with_seed(0), 0, [0; 2]);
    for _ in 0..FILES {
        let mut functions =
            Vec::from_iter((0..4).map(|_| format!("def f(a, b):\n{}", block(rng, 1))));
        let text = &mut functions[1];
        let at = rng.usize(..text.len() - 1);
        let end = at + text[at..].find('\n').unwrap();
        match rng.usize(..3) {
            0 => text.replace_range(at..at + 1, ""),
            1 => text.replace_range(at..end, ""),
            _ => text.insert_str(at, ["(", "[", ")", ":", " if ", "\n"][rng.usize(..6)]),
        }
        let input = functions.concat();
        let found = statements(&input);
        contained +=
            usize::from(found.starts_with(&functions[..1]) && found.ends_with(&functions[2..]));
        counts.iter_mut().zip(errors(&input)).for_each(|(count, all)| *count += all.len());
    }
    println!("{contained} of {FILES} contained; {counts:?} errors");
    assert!(contained * 100 >= FILES * 99 && counts.iter().all(|&count| count < 2 * FILES));
}

#[test]
fn the_edits_keep_the_lines_in_their_blocks() {
    for (input, mended) in [
        ("f(a,\n b\n if x:\n    y\n", "f(a,\n b)\nif x:\n    y\n"),
        ("x = a\nif y = z\n", "x = a\ny = z\n"),
        ("x\r\nif a", "x\r\nif a:\r\n a"),
        ("if a:\n", "if a:\n a\n"),
        ("if a:\n  b\n    c\n  d\n", "if a:\n  b\n  c\n  d\n"),
    ] {
        let (tree, mut text) = (python::parse_tree(input), input.to_owned());
        let edits = tree.errors().iter().flat_map(|error| error.edits());
        edits.rev().for_each(|edit| text.replace_range(edit.span().range(), edit.text()));
        assert_eq!(text, mended, "{tree:?}");
    }
}
