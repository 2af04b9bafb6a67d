//! Sets of small indices.

use super::Id;
use std::marker::PhantomData;

/// A set of ids below a capacity that is fixed when the set is made. Sets that are compared or
/// combined have the same capacity.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BitSet<I> {
    words: Box<[u64]>,
    id: PhantomData<I>,
}

impl<I: Id> BitSet<I> {
    pub fn new(capacity: usize) -> Self {
        Self { words: vec![0; capacity.div_ceil(64)].into(), id: PhantomData }
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        self.words[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    /// Returns whether `id` is new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let is_new = !self.contains(id);
        self.words[id.index() / 64] |= 1 << (id.index() % 64);
        is_new
    }

    /// Inserts every id below the capacity, which has to be given again.
    pub fn insert_all(&mut self, capacity: usize) {
        self.words[..capacity / 64].fill(u64::MAX);
        self.extend((capacity / 64 * 64..capacity).map(I::new));
    }

    pub fn remove(&mut self, id: I) {
        self.words[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    /// Returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        // The hottest loop of the generator: without optimisation, iterators cost five times this.
        let (ours, theirs) = (&mut *self.words, &*other.words);
        let (mut added, mut at) = (0, ours.len());
        while at > 0 {
            at -= 1;
            added |= theirs[at] & !ours[at];
            ours[at] |= theirs[at];
        }
        added != 0
    }

    pub fn remove_all(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(ours, theirs)| *ours &= !theirs);
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect();
        Self { words, id: PhantomData }
    }

    pub fn difference(&self, other: &Self) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(a, b)| a & !b).collect();
        Self { words, id: PhantomData }
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = I> + Clone {
        let (mut next_word, mut bits) = (0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *self.words.get(next_word)?;
                next_word += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(I::new((next_word - 1) * 64 + bit))
        })
    }
}

impl<I: Id> Extend<I> for BitSet<I> {
    fn extend<Ids: IntoIterator<Item = I>>(&mut self, ids: Ids) {
        for id in ids {
            self.insert(id);
        }
    }
}

impl Id for usize {
    #[inline(always)]
    fn new(index: usize) -> Self {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}
