//! Data structures and algorithms that know nothing about parsing.

mod bitset;
mod collect;
pub mod digraph;
mod hashing;
mod ids;
pub mod packing;
mod sorted;

pub use crate::define_id;
pub use bitset::BitSet;
pub use collect::{CollectVec, PushAll};
pub use hashing::{Folding, HashMap, HashSet, hash};
pub use ids::{Id, IdVec, Interner};
pub use sorted::{SharedSort, SortedMap, SortedSet};
