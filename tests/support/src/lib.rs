//! Seeded random specs, and naive algorithms that the tests compare the real ones with.

pub mod grammars;
pub mod hostile;
pub mod languages;
pub mod parsers;
pub mod scanners;
pub mod views;
