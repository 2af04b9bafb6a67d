//! Sorting, and small ordered collections.
//!
//! The standard library compiles its sort and its B-tree anew for every key and closure. Here that
//! came to a quarter of all code, which each user's first build pays for. These share one sort.

use crate::math::CollectVec;
use std::cmp::Ordering;
use std::ops::Deref;

pub trait SharedSort<T> {
    /// A stable sort.
    fn stable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn stable_sort(&mut self)
    where
        T: Ord;
}

impl<T> SharedSort<T> for [T] {
    fn stable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let swaps = swaps_to_sort(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        apply(self, &swaps);
    }

    fn stable_sort(&mut self)
    where
        T: Ord,
    {
        let swaps = swaps_to_sort(self.len(), &|a, b| self[a].cmp(&self[b]));
        apply(self, &swaps);
    }
}

fn apply<T>(items: &mut [T], swaps: &[[usize; 2]]) {
    for &[a, b] in swaps {
        items.swap(a, b);
    }
}

fn swaps_to_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<[usize; 2]> {
    if (1..len).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut sources = (0..len).collect_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::with_capacity(len);
    for start in 0..len {
        // Each cycle of the permutation is walked once, and leaves its places settled.
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start || source == at {
                break;
            }
            swaps.push([at, source]);
            at = source;
        }
    }
    swaps
}

/// Dereferences to its members in ascending order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedSet<T>(Vec<T>);

impl<T: Ord> SortedSet<T> {
    /// Returns whether `item` is new.
    pub fn insert(&mut self, item: T) -> bool {
        self.0.binary_search(&item).map_err(|at| self.0.insert(at, item)).is_err()
    }

    pub fn contains(&self, item: &T) -> bool {
        self.0.binary_search(item).is_ok()
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        let mut items = items.into_iter().collect_vec();
        items.stable_sort();
        items.dedup();
        Self(items)
    }
}

impl<T> Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// Its pairs are in ascending order of their keys.
#[derive(Clone, Debug)]
pub struct SortedMap<K, V> {
    pub pairs: Vec<(K, V)>,
}

impl<K: Ord, V> SortedMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.find(key).ok().map(|at| &self.pairs[at].1)
    }

    /// The value at `key`, which is `fresh` if there was none.
    pub fn get_or_insert(&mut self, key: K, fresh: V) -> &mut V {
        let at = self.find(&key).inspect_err(|&at| self.pairs.insert(at, (key, fresh)));
        let (Ok(at) | Err(at)) = at;
        &mut self.pairs[at].1
    }

    pub fn into_values(self) -> Vec<V> {
        self.pairs.into_iter().map(|(_, value)| value).collect_vec()
    }

    fn find(&self, key: &K) -> Result<usize, usize> {
        self.pairs.binary_search_by(|(own, _)| own.cmp(key))
    }
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self { pairs: Vec::new() }
    }
}
