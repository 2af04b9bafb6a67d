//! Common steps, each compiled once. Those of std are inlined and optimised anew at each use, in every user's build.

use alloc::string::String;
use alloc::vec::Vec;

/// How many of the indices up to `len` pass a test that holds for the first few.
#[inline(never)]
pub fn count_while(len: usize, holds: &dyn Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}

/// Whether a list of kinds in ascending order has this one.
#[inline(never)]
pub fn is_among(kind: usize, kinds: &[u32]) -> bool {
    kinds.binary_search(&(kind as u32)).is_ok()
}

#[inline(never)]
pub fn append(text: &mut String, more: &str) {
    text.push_str(more);
}

#[inline(never)]
pub fn refill<T: Copy>(list: &mut Vec<T>, items: &[T]) {
    list.clear();
    list.extend_from_slice(items);
}

#[inline(never)]
pub fn joined<T: Copy>(first: &[T], second: &[T]) -> Vec<T> {
    let mut list = Vec::with_capacity(first.len() + second.len());
    list.extend_from_slice(first);
    list.extend_from_slice(second);
    list
}

pub fn copied<T: Copy>(items: &[T]) -> Vec<T> {
    joined(items, &[])
}
