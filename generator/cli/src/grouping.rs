//! Pairs, gathered by their values.

use anoa_base::math::Interner;
use std::hash::Hash;

/// Each distinct value with the keys that have it, in the order in which the values first come.
pub fn grouped<K, V: Copy + Eq + Hash>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> Vec<(V, Vec<K>)> {
    let (mut known, mut groups) = (Interner::default(), Vec::<(V, Vec<K>)>::new());
    for (key, value) in pairs {
        match groups.get_mut(known.intern(value)) {
            Some((_, keys)) => keys.push(key),
            None => groups.push((value, vec![key])),
        }
    }
    groups
}
