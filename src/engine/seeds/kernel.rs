//! The vector kernel of the seed filter: from a tile of text to the samples that may be indexed.
//!
//! ```text
//! digits = the text's bases packed four to a byte, or else the text itself
//! for each vector of samples:
//!     shuffle each sample's bytes into a 32-bit lane, shift, and mask to the length of a gram
//!     multiply and mix, exactly as `SeedShape::hash` does for the needles
//! keep the samples whose hashes pass the Bloom filter
//! ```
//!
//! Each step runs over the whole tile before the next begins, so every loop is short and free of
//! branches. A gram can have up to 64 bits, which are hashed as two halves of a lane each.

use fearless_simd::{prelude::*, u8x16};

use super::SeedShape;
use super::shape::{GramEncoding, MULTIPLIERS};
use crate::engine::bloom::{self, BloomFilter};
use crate::engine::two_bit;
use crate::vector::{self, WIDEST};

/// The number of samples in a tile, which is small enough for all three of their buffers to stay in
/// the first-level cache. Every benchmark row of this engine depends on it, and most of all
/// `dna-probes` and `dna-reads`, in which few samples pass.
const TILE_SAMPLES: usize = 1024;
const _: () = assert!(TILE_SAMPLES.is_multiple_of(bloom::GROUP));
/// The number of symbols that are packed past a tile's end, which covers the tile's last gram.
const OVERHANG: usize = 32;
/// The least number of bytes by which prefetching runs ahead. It affects the rows with a small
/// stride and hence short tiles, such as `edit-96x24`.
const PREFETCH_DISTANCE: usize = 4096;
/// The length of the buffer for a tile's digits. Samples lie at most four bytes apart in it.
pub const DIGITS_LEN: usize = 4 * TILE_SAMPLES + 3 * WIDEST;
/// The length of the buffer for a tile's hashes, the Bloom filter's words, and the positions.
pub const NUMBERS_LEN: usize = 3 * TILE_SAMPLES + 16;

/// The number of symbols in a tile.
pub fn tile_len(shape: SeedShape) -> usize {
    TILE_SAMPLES * shape.stride
}

/// Samples the first `len` symbols of `text`, which are at most a tile. Returns the hashes and the
/// positions of the samples that pass the Bloom filter.
#[inline(always)]
pub fn select_samples<'a, S: Simd>(
    simd: S,
    bloom: &BloomFilter,
    shape: SeedShape,
    text: &[u8],
    len: usize,
    digits: &mut [u8],
    numbers: &'a mut [u32],
) -> (&'a mut [u32], &'a mut [u32]) {
    debug_assert!(len <= tile_len(shape) && shape.is_valid() && shape.gram <= OVERHANG);
    debug_assert!(digits.len() >= DIGITS_LEN && numbers.len() >= NUMBERS_LEN);
    let (hashes, rest) = numbers.split_at_mut(TILE_SAMPLES);
    let (words, positions) = rest.split_at_mut(TILE_SAMPLES);
    let (samples, lanes) = (len.div_ceil(shape.stride), S::u32s::LEN);
    let whole_vectors = &mut hashes[..samples.next_multiple_of(16)];
    let digits = to_digits(simd, shape, text, len, digits);
    match shape.stride * shape.encoding.bits() {
        32 => hash_samples::<S, IN_LANES>(simd, shape, digits, whole_vectors),
        // The last sample starts within 12 bytes, and so its four bytes end within 16.
        bits if lanes * bits <= 8 * 12 => {
            hash_samples::<S, IN_16_BYTES>(simd, shape, digits, whole_vectors)
        }
        _ => hash_samples::<S, IN_A_VECTOR>(simd, shape, digits, whole_vectors),
    }
    // Loading the filter's words takes longest, so the next tile is prefetched meanwhile.
    let (mut coming, step) = (tile_len(shape).max(PREFETCH_DISTANCE), 16 * shape.stride);
    let count = bloom.select(simd, hashes, samples, words, positions, || {
        vector::prefetch(text, coming);
        if step > WIDEST {
            vector::prefetch(text, coming + WIDEST);
        }
        if step > 2 * WIDEST {
            vector::prefetch(text, coming + 2 * WIDEST);
            vector::prefetch(text, coming + 3 * WIDEST);
        }
        coming += step;
    });
    // `words` is free again, and takes the hashes. Sample numbers become positions in the text.
    for (hash, position) in words.iter_mut().zip(&mut positions[..count]) {
        (*hash, *position) = (hashes[*position as usize], *position * shape.stride as u32);
    }
    (&mut words[..count], &mut positions[..count])
}

/// The digits of the grams that start in the first `len` symbols. The slice extends at least two
/// vectors past the digit of symbol `len`, so that `hash_samples` can read whole vectors.
#[inline(always)]
fn to_digits<'a, S: Simd>(
    simd: S,
    shape: SeedShape,
    text: &'a [u8],
    len: usize,
    digits: &'a mut [u8],
) -> &'a [u8] {
    if shape.encoding == GramEncoding::Bases {
        two_bit::pack(simd, text, len + OVERHANG, digits);
    } else if text.len() >= len + 2 * WIDEST {
        return text;
    } else {
        digits[..text.len()].copy_from_slice(text);
        digits[text.len()..][..8].fill(0);
    }
    digits
}

/// The first of three ways in which the samples of one vector can lie in the digits: they are 32
/// bits apart, so each is in its lane already.
const IN_LANES: u8 = 0;
/// The samples all lie in 16 bytes, so the cheap shuffle within each 16-byte block is enough.
const IN_16_BYTES: u8 = 1;
/// The samples need a shuffle across the whole vector.
const IN_A_VECTOR: u8 = 2;

/// Sets `hashes` to those of the first samples. `SPREAD` is one of the three constants above.
#[inline(always)]
fn hash_samples<S: Simd, const SPREAD: u8>(
    simd: S,
    shape: SeedShape,
    digits: &[u8],
    hashes: &mut [u32],
) {
    let (step, width, lanes) = (shape.stride * shape.encoding.bits(), S::u8s::LEN, S::u32s::LEN);
    let [low_mask, high_mask] = shape.halves(shape.full_key());
    let half = shape.encoding.bytes_in_half().min(4);
    let fold = if let GramEncoding::Bytes { fold } = shape.encoding { fold } else { 0 };
    let first_bits = S::u32s::from_fn(simd, |lane| lane as u32) * step as u32;

    // Each lane takes the four bytes from the one in which its sample starts, and then drops the
    // bits before the sample.
    let order = ((first_bits >> 3) * 0x0101_0101 + 0x0302_0100).bitcast::<S::u8s>();
    let shifts = first_bits & 7;
    let mut at = 0;
    for hashes in hashes.chunks_exact_mut(lanes) {
        let bytes = &digits[at..at + width + 4];
        let mut mixed = (into_lanes::<S, SPREAD>(simd, bytes, order, fold) >> shifts & low_mask)
            * MULTIPLIERS[0];
        if high_mask != 0 {
            mixed += (into_lanes::<S, SPREAD>(simd, &bytes[half..], order, fold) >> shifts
                & high_mask)
                * MULTIPLIERS[1];
        }
        (mixed ^ mixed >> 15).store_slice(hashes);
        at += lanes * step / 8;
    }
}

/// Moves four bytes into each lane, as `order` says, and sets the `fold` bits in each byte.
#[inline(always)]
fn into_lanes<S: Simd, const SPREAD: u8>(
    simd: S,
    bytes: &[u8],
    order: S::u8s,
    fold: u8,
) -> S::u32s {
    let lanes = match SPREAD {
        IN_LANES => S::u8s::from_slice(simd, &bytes[..S::u8s::LEN]),
        IN_16_BYTES => S::u8s::block_splat(u8x16::from_slice(simd, &bytes[..16]))
            .swizzle_dyn_within_blocks(order),
        _ => S::u8s::from_slice(simd, &bytes[..S::u8s::LEN]).swizzle_dyn(order),
    };
    (lanes | fold).bitcast()
}
