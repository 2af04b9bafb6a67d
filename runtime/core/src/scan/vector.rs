//! Skips a run of bytes many at a time: 16 with SSE2 or NEON, and elsewhere the 8 of a word.
//!
//! The ranges are constants at every call, so each call compiles to a few comparisons. This is the
//! only module with `unsafe`; against the scalar loop it is worth about a third of scanning speed.

/// The first and the last byte of a range.
type ByteRange = (u8, u8);

/// The first index from `at` on whose byte is in none of the ranges; if there is none, the end.
#[inline(always)]
pub fn skip_while<const N: usize>(bytes: &[u8], at: usize, ranges: [ByteRange; N]) -> usize {
    find(bytes, at, ranges, false)
}

/// The first index from `at` on whose byte is in one of the ranges; if there is none, the end.
#[inline(always)]
pub fn skip_until<const N: usize>(bytes: &[u8], at: usize, ranges: [ByteRange; N]) -> usize {
    find(bytes, at, ranges, true)
}

// Without optimisation the scalar loop is the fastest.
#[cfg(debug_assertions)]
use scalar as find;
#[cfg(not(debug_assertions))]
use widest as find;

#[inline]
fn scalar<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [ByteRange; N],
    wanted: bool,
) -> usize {
    while at < bytes.len() {
        let (byte, mut range) = (bytes[at], 0);
        while range < N && (byte < ranges[range].0 || byte > ranges[range].1) {
            range += 1;
        }
        if (range < N) == wanted {
            break;
        }
        at += 1;
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code, dead_code)]
#[inline(always)]
fn widest<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [ByteRange; N],
    wanted: bool,
) -> usize {
    use core::arch::x86_64::*;
    // What ends a string or a comment is often more than 16 bytes away, and each round may mispredict.
    let stride = if wanted { 32 } else { 16 };
    while at < bytes.len().saturating_sub(stride - 1) {
        let mut found = 0;
        for offset in [0, 16].into_iter().take(stride / 16) {
            // SAFETY: this function is compiled only where SSE2 is enabled, and the unaligned load
            // stays within the `stride` bytes from `at` on, which the loop has found to be there.
            let inside = unsafe {
                let chunk = _mm_loadu_si128(bytes.as_ptr().add(at + offset).cast());
                let mut inside = _mm_setzero_si128();
                for (first, last) in ranges {
                    let hits = if first == last {
                        _mm_cmpeq_epi8(chunk, _mm_set1_epi8(first as i8))
                    } else {
                        let above = _mm_sub_epi8(chunk, _mm_set1_epi8(first as i8));
                        _mm_cmpeq_epi8(
                            _mm_min_epu8(above, _mm_set1_epi8((last - first) as i8)),
                            above,
                        )
                    };
                    inside = _mm_or_si128(inside, hits);
                }
                _mm_movemask_epi8(inside) as u32
            };
            found |= if wanted { inside } else { inside ^ 0xFFFF } << offset;
        }
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += stride;
    }
    scalar(bytes, at, ranges, wanted)
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[allow(unsafe_code, dead_code)]
#[inline(always)]
fn widest<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [ByteRange; N],
    wanted: bool,
) -> usize {
    use core::arch::aarch64::*;
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
        // SAFETY: this function is compiled only where NEON is enabled, and the load takes just the chunk.
        let inside = unsafe {
            let chunk = vld1q_u8(chunk.as_ptr());
            let with = |inside, range: usize| match ranges.get(range) {
                Some(&(first, last)) => {
                    let above = vsubq_u8(chunk, vdupq_n_u8(first));
                    vorrq_u8(inside, vcleq_u8(above, vdupq_n_u8(last - first)))
                }
                None => inside,
            };
            // LLVM does not unroll a loop over more than a few ranges here, and would then splat each in every round.
            let inside = with(with(with(vdupq_n_u8(0), 0), 1), 2);
            let inside = (6..N).fold(with(with(with(inside, 3), 4), 5), with);
            // NEON has no mask of one bit for each byte. A narrowing shift gives one of four.
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(inside))))
        };
        let found = if wanted { inside } else { !inside };
        if found != 0 {
            return at + found.trailing_zeros() as usize / 4;
        }
        at += 16;
    }
    scalar(bytes, at, ranges, wanted)
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
#[allow(unused_imports)]
use words as widest;

#[allow(dead_code)]
#[inline(always)]
fn words<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [ByteRange; N],
    wanted: bool,
) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES * 0x80;
    // The top bit of each byte that is at least `bound`. Only seven bits are added, so nothing carries.
    let at_least = |word: u64, bound: u16| {
        let low_bits_reach = (word & !TOPS) + ONES * u64::from(0x80 - bound % 0x80);
        match bound {
            0..0x80 => word | low_bits_reach,
            0x80..0x100 => word & low_bits_reach,
            _ => 0,
        }
    };
    while let Some(&chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let (word, mut inside) = (u64::from_le_bytes(chunk), 0);
        for (first, last) in ranges {
            inside |= at_least(word, first.into()) & !at_least(word, u16::from(last) + 1);
        }
        let found = TOPS & if wanted { inside } else { !inside };
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    scalar(bytes, at, ranges, wanted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::vec::Vec;

    fn check<const N: usize>(bytes: &[u8], at: usize, ranges: [ByteRange; N], wanted: bool) {
        let is_inside = |byte| ranges.iter().any(|&(first, last)| (first..=last).contains(byte));
        let naive = (at..bytes.len())
            .find(|&at| is_inside(&bytes[at]) == wanted)
            .unwrap_or(bytes.len().max(at));
        assert_eq!(scalar(bytes, at, ranges, wanted), naive);
        assert_eq!(words(bytes, at, ranges, wanted), naive, "{bytes:?} {at} {ranges:?}");
        assert_eq!(widest(bytes, at, ranges, wanted), naive, "{bytes:?} {at} {ranges:?}");
    }

    #[test]
    fn every_length_alignment_and_place_of_the_stop() {
        for alignment in 0..16 {
            for len in 0..70 {
                for stop in 0..=len {
                    let mut buffer = [b'a'; 90];
                    buffer[alignment + stop] = b'"';
                    let bytes = &buffer[alignment..alignment + len];
                    for at in [0, 1, len, len + 1] {
                        check(bytes, at, [(b'0', b'9'), (b'a', b'z')], false);
                        check(bytes, at, [(0, 0x1F), (b'"', b'"'), (b'\\', b'\\')], true);
                    }
                }
            }
        }
    }

    #[test]
    fn every_range_at_both_its_edges() {
        let bytes: Vec<u8> = (0..=255).chain(0..32).collect();
        for first in 0..=255 {
            for last in first..=255 {
                check(&bytes, usize::from(first).saturating_sub(9), [(first, last)], true);
                check(&bytes, first.into(), [(first, last)], false);
            }
        }
    }
}
