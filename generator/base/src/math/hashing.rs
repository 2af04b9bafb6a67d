//! Hashing that is quick without optimisation. There std's SipHash would take an eighth of a build script's time.

use std::hash::{BuildHasherDefault, Hash, Hasher};

pub type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<Folding>>;
pub type HashSet<T> = std::collections::HashSet<T, BuildHasherDefault<Folding>>;

pub fn hash(value: &impl Hash) -> u64 {
    let mut hasher = Folding::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Multiplies each word into 128 bits, and folds the halves together. So every bit of it can change every bit of the hash.
#[derive(Default)]
pub struct Folding(u64);

impl Hasher for Folding {
    fn write_u64(&mut self, word: u64) {
        // The first constant keeps a run of zeros from vanishing.
        let factor = (self.0 ^ word ^ 0x243F_6A88_85A3_08D3) as u128;
        let product = factor.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = (product >> 64) as u64 ^ product as u64;
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write(&mut self, mut bytes: &[u8]) {
        while let &[a, b, c, d, e, f, g, h, ref rest @ ..] = bytes {
            self.write_u64(u64::from_le_bytes([a, b, c, d, e, f, g, h]));
            bytes = rest;
        }
        // The leading 1 tells how many bytes are left.
        let mut last = 1;
        while let [byte, rest @ ..] = bytes {
            (last, bytes) = (last << 8 | *byte as u64, rest);
        }
        self.write_u64(last);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
