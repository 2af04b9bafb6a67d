//! Binary search, compiled once. Each use of std's is compiled anew in every user's build.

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
