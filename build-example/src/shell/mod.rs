//! The POSIX shell, whose line ends are tokens and whose reserved words depend on the parser.

anoa_runtime::include_parser!(grammar, "shell/shell");

pub use grammar::tree::{Field, Kind};
pub use grammar::{Lexer, parse, parse_tree};
