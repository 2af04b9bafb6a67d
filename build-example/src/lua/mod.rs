//! Lua 5.4, from a grammar without actions.

use anoa_runtime::Tree;

pub mod scopes;

anoa_runtime::include_parser!(grammar, "lua/lua");

pub use grammar::tree::{Field, Kind};
pub use grammar::{Lexer, ast, complete, parse, parse_tree};

/// The names of the functions that a file defines, however broken it is.
pub fn functions<'tree>(tree: &'tree Tree<Kind>) -> impl Iterator<Item = &'tree str> {
    tree.root().descendants().filter_map(ast::Function::cast).map(|it| it.name().text())
}
