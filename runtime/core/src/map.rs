//! A map from numbers to numbers.
//!
//! Each instance of std's map is a tenth of a second of every user's build. This is the one that scanners and parsers use.

use crate::apart::DroppedApart;
use alloc::collections::BTreeMap;

/// The keys ascend by their first part, and so on. Their later parts have 32 bits.
pub type Key = [usize; 3];

#[derive(Default)]
pub struct NumberMap(Option<DroppedApart<BTreeMap<u128, usize>>>);

fn packed([first, second, third]: Key) -> u128 {
    (first as u128) << 64 | u128::from(second as u32) << 32 | u128::from(third as u32)
}

impl NumberMap {
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, key: Key) -> Option<usize> {
        self.0.as_ref()?.get(&packed(key)).copied()
    }

    /// Gives the value that the key had.
    pub fn insert(&mut self, key: Key, value: usize) -> Option<usize> {
        self.0.get_or_insert_default().insert(packed(key), value)
    }

    pub fn remove(&mut self, key: Key) -> Option<usize> {
        self.0.as_mut()?.remove(&packed(key))
    }

    /// Removes the keys that start with this part.
    pub fn remove_all(&mut self, first: usize) {
        let Some(map) = &mut self.0 else { return };
        while let Some((&key, _)) =
            map.range(packed([first, 0, 0])..packed([first + 1, 0, 0])).next()
        {
            map.remove(&key);
        }
    }

    /// Removes the keys before this one. Says whether any are left.
    pub fn remove_before(&mut self, key: Key) -> bool {
        let Some(map) = &mut self.0 else { return false };
        while let Some((&first, _)) = map.first_key_value().filter(|it| *it.0 < packed(key)) {
            map.remove(&first);
        }
        !map.is_empty()
    }
}
