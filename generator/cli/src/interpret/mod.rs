//! Runs specs without compiling them: [`scan`] turns an [`input`] into tokens, and [`parse`] turns
//! tokens into a tree. Both walk the automata from which the generator emits its code.

pub mod input;
pub mod parse;
pub mod scan;
pub mod subject;
pub mod vocabulary;
