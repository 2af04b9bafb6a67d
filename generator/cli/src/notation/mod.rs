//! Grammars as on a blackboard.
