//! What can be said of a grammar.
