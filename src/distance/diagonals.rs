//! The distance from a short needle to each span at one start, for a few errors.
//!
//! With k errors, an alignment keeps to the 2k + 1 middle diagonals of the edit table. One vector
//! comparison tells which rows of a diagonal match. The cells of a diagonal that so many errors
//! reach are a word of bits, and an addition carries them down through the matches.

use fearless_simd::{prelude::*, u8x32};

use crate::options::Metric;

pub const LONGEST: usize = 32;
pub const MOST_ERRORS: usize = 3;
/// The letters of the text that are read: from `MOST_ERRORS` before the start.
pub const READ: usize = LONGEST + 2 * MOST_ERRORS;

/// The main diagonal's index. The outermost on each side stays empty.
const MAIN: usize = MOST_ERRORS + 1;
type Diagonals = [u64; 2 * MAIN + 1];

/// For each number of errors up to `ERRORS`, a bit for each length of a span that is within so many
/// of the needle's first `len` letters.
#[inline(always)]
pub fn lengths<S: Simd, const ERRORS: usize>(
    simd: S,
    metric: Metric,
    needle: &[u8; LONGEST],
    len: usize,
    text: &[u8],
) -> [u64; MOST_ERRORS + 1] {
    let needle = u8x32::from_slice(simd, needle);
    let mut matches = Diagonals::default();
    for diagonal in MAIN - ERRORS..=MAIN + ERRORS {
        let shifted = u8x32::from_slice(simd, &text[diagonal - 1..][..LONGEST]);
        matches[diagonal] = needle.simd_eq(shifted).to_bitmask();
    }
    let all_if = |is_allowed: bool| if is_allowed { u64::MAX } else { 0 };
    let (indels, swaps) = (all_if(metric.has_indels()), all_if(metric.has_swaps()));

    // Bit i stands for the cell in row i, where i letters of the needle are used up.
    let (mut reached, mut lengths) = (Diagonals::default(), [0; MOST_ERRORS + 1]);
    for (errors, lengths) in lengths.iter_mut().enumerate().take(ERRORS + 1) {
        let before = reached;
        for diagonal in MAIN - errors..=MAIN + errors {
            let (same, equal) = (before[diagonal], matches[diagonal]);
            let crosswise = matches[diagonal + 1] & matches[diagonal - 1] >> 1;
            let cells = u64::from(errors == 0)
                | same
                | same << 1
                | (before[diagonal - 1] | before[diagonal + 1] << 1) & indels
                | (same & crosswise & swaps) << 2;
            reached[diagonal] = cells | ((cells & equal) + equal) ^ equal;
            *lengths |= (reached[diagonal] & 1 << len) << diagonal >> MAIN;
        }
    }
    lengths
}
