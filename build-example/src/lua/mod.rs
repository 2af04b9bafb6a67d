//! Lua 5.4, from a grammar without actions.

use anoa_runtime::Tree;

anoa_runtime::include_parser!(grammar, "lua/lua");

pub use grammar::tree::{Field, Kind};
pub use grammar::{Lexer, parse, parse_tree};

/// The names of the functions that a file defines, however broken it is.
pub fn functions<'tree>(tree: &'tree Tree<Kind>) -> impl Iterator<Item = &'tree str> {
    let definitions = tree.root().descendants().filter(|node| node.kind() == Kind::function);
    definitions.filter_map(|node| node.field(Field::name)).map(|name| name.text())
}
