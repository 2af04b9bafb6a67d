//! SplitMix64 (Steele, Lea and Flood, 2014). It is written out here because a seed has to give the
//! same sentences in every release, which no crate's default generator promises.

pub struct Random(pub u64);

impl Random {
    /// A number in `0..bound`, the same on every platform.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(bits ^ (bits >> 31)) * u128::from(bound)) >> 64) as u64
    }
}
