//! Trees beside actions, `%offside`, bytes and rules with parameters.

use anoa_runtime::{include_parser, Tree};
use outline::tree::{Field, Kind};

include_parser!(outline, "trees/outline");

/// How the tree displays, its errors, and the names that the actions have seen.
fn grow(input: &[u8]) -> (String, Vec<String>, String) {
    let mut names = Vec::new();
    let tree = outline::parse_tree(input, &mut names);
    let leaves = tree.root().descendants().filter(|node| node.is_token());
    assert_eq!(Vec::from_iter(leaves.flat_map(|leaf| leaf.text()).copied()), input);
    (
        tree.root().to_string(),
        tree.errors().iter().map(|it| it.to_string()).collect(),
        names.join(" "),
    )
}

#[test]
fn fields_reach_through_hidden_symbols_lists_and_parameters() {
    let input = b"a = [b,\n c] # note\r\n  # alone\n  d\ne";
    let tree = outline::parse_tree(input, &mut Vec::new());
    assert!(tree.errors().is_empty(), "{tree:?}");
    let texts = |field| {
        Vec::from_iter(tree.root().field(Field::item).unwrap().fields(field).map(|it| it.text()))
    };
    assert_eq!(texts(Field::head), [&b"a"[..], b"=", b"[b,\n c]"]);
    assert_eq!(texts(Field::value), [b"[b,\n c]"]);
    assert_eq!(texts(Field::item), [b"d\n"]);
    assert_eq!(tree.root().fields(Field::item).count(), 2);
    let item = outline::parse_item_tree(b"a=[x]\n", &mut Vec::new());
    let value = item.root().field(Field::value).unwrap();
    assert_eq!(value.to_string(), r#"(bracketed "[" inside:(name "x") "]")"#);
}

#[test]
fn the_actions_run_once_and_go_on_behind_a_syntax_error() {
    let (tree, errors, names) = grow(b"a = [b c]\nd ? \ne\n");
    assert_eq!((errors.len(), names.as_str()), (2, "a b c d e"), "{errors:?}");
    assert_eq!(tree.matches("(item ").count(), 3, "{tree}");
}

#[test]
fn an_action_that_ends_the_parse_does_not_end_the_tree() {
    for (input, errors) in [
        (&b"a\nbad\nb\n"[..], &["2:1: a bad name"][..]),
        (b"a\n!\nb\n", &["2:1: the parse was aborted"]),
        (b"a\n\xff\nb\n", &["2:1: invalid utf-8 sequence of 1 bytes from index 0"]),
        (b"a\n.\nb ?\n", &[]),
    ] {
        let (tree, found, names) = grow(input);
        assert_eq!(
            (found, names.as_str()),
            (Vec::from_iter(errors.iter().map(|it| it.to_string())), "a")
        );
        assert_eq!(tree.matches("item:(").count(), 3, "{tree}");
    }
}

#[test]
fn a_long_list_knows_its_parent_and_a_tree_can_be_shared() {
    let input = b"a\n".repeat(1000);
    let tree: Tree<Kind> = outline::parse_tree(&input, &mut Vec::new());
    let is_sound = || tree.root().children().all(|item| item.parent() == Some(tree.root()));
    assert!(std::thread::scope(|scope| scope.spawn(is_sound).join().unwrap()));
}

#[test]
fn an_input_past_the_limit_has_a_clear_error() {
    // Zeros that nobody reads take no memory.
    let input = vec![0; (1 << 30) + 1];
    let tree = outline::parse_tree(&input, &mut Vec::new());
    assert!(tree.errors()[0].message().starts_with("the input is too long for a tree"));
    assert_eq!(tree.token_at(1 << 30).unwrap().span().range(), 0..input.len());
}
