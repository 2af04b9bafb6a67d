//! What all phases of anoa share. It knows nothing of grammars or scanners.
//!
//! The vocabulary, in code, messages and docs alike: a *spec* is a `.y` or `.l` file. A *symbol* is a
//! *terminal*, which users call a token, or a *nonterminal*. A grammar's *rule* is one alternative
//! of a nonterminal; a scanner's is a *pattern* with an *action*.

pub mod code;
pub mod limits;
pub mod math;
pub mod source;
