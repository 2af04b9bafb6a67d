//! Tells keywords from identifiers with a perfect hash, so that the DFA need not spell them out.

/// A word of up to 15 bytes is a `u128`: its bytes from the low end, its length in the top byte.
pub struct Keyword {
    pub word: u128,
    /// `0x20` in each byte where case does not matter. There `word` is in lower case.
    pub caseless: u128,
    pub action: u32,
}

pub struct Keywords {
    /// For each hash, the only keyword that it can belong to. The length is a power of two.
    pub slots: &'static [u16],
    pub keywords: &'static [Keyword],
    pub multiplier: u64,
    /// Set in both halves of a word before it is hashed, to hide its case.
    pub fold: u64,
}

static MASKS: [u128; 16] = {
    let (mut masks, mut len) = ([0; 16], 1);
    while len < 16 {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

impl Keywords {
    /// The action for the text at `start..end`, or `otherwise` if it is no keyword.
    #[inline(always)]
    pub fn action(&self, bytes: &[u8], start: usize, end: usize, otherwise: usize) -> usize {
        let len = end - start;
        let Some(mask) = MASKS.get(len) else { return otherwise };
        let chunk = match bytes[start..].first_chunk() {
            Some(&chunk) => u128::from_le_bytes(chunk),
            None => near_the_end(&bytes[start..end]),
        };
        let word = chunk & mask | (len as u128) << 120;
        let mixed = (word as u64 | self.fold) ^ ((word >> 64) as u64 | self.fold).rotate_left(29);
        let hash = mixed.wrapping_mul(self.multiplier) >> (64 - self.slots.len().trailing_zeros());
        let keyword = &self.keywords[usize::from(self.slots[hash as usize])];
        if word | keyword.caseless == keyword.word { keyword.action as usize } else { otherwise }
    }
}

#[cold]
fn near_the_end(text: &[u8]) -> u128 {
    text.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte))
}
