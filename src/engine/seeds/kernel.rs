//! Packs, hashes and sifts the grams of a text with vectors.

use fearless_simd::prelude::*;

use super::Shape;
use super::spelling::{MULTIPLIERS, Packing};
use crate::engine::vector::{self, WIDEST};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};

/// The samples that go through each step together, few enough to stay in the first-level cache.
const BATCH: usize = 1024;
/// The symbols that a gram can reach beyond its start.
const OVERHANG: usize = 32;
/// How far ahead the text is prefetched.
const AHEAD: usize = 8192;
/// The bytes of digits that a batch can need.
pub const DIGITS: usize = 4 * BATCH + 2 * WIDEST;
/// The numbers that `sift` works in.
pub const NUMBERS: usize = 3 * BATCH + 16;

/// The symbols of a batch.
pub fn tile(shape: Shape) -> usize {
    BATCH * shape.stride
}

/// A Bloom filter in which a hash has its two bits in one word.
pub struct Sieve {
    words: Vec<u32>,
}

impl Sieve {
    pub fn new(entries: usize, allowance: &mut Allowance) -> Result<Self> {
        // Roomy while that is free in the first-level cache; tighter as misses cost more.
        let words = match entries {
            ..=2048 => 4 * entries.max(16),
            2049..=100_000 => entries.max(8192) * 2 / 3,
            _ => entries / 3,
        };
        Ok(Self { words: allowance.filled(words.next_power_of_two(), 0)? })
    }

    #[inline]
    pub fn insert(&mut self, hash: u32) {
        let word = hash >> (32 - self.words.len().ilog2());
        self.words[word as usize] |= 1 << (!hash & 31) | 1 << (!hash >> 5 & 31);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words)
    }

    /// Samples the first `len` symbols, at most a tile, and perhaps a few more. Returns the hash
    /// and place of each sample that may be indexed.
    #[inline(always)]
    pub fn sift<'a, S: Simd>(
        &self,
        simd: S,
        shape: Shape,
        text: &[u8],
        len: usize,
        digits: &mut [u8],
        numbers: &'a mut [u32],
    ) -> (&'a mut [u32], &'a mut [u32]) {
        let (hashes, rest) = numbers.split_at_mut(BATCH);
        let (words, places) = rest.split_at_mut(BATCH);
        let (bits, lanes) = (shape.packing.bits(), S::u32s::LEN);
        // Whole multiples of the widest vector, so that every width takes the same samples.
        let bytes = (len * bits).div_ceil(8).next_multiple_of(WIDEST);
        let samples = bytes * 8 / bits >> shape.stride.ilog2();
        hash_samples(simd, shape, to_digits(simd, shape, text, len, bytes, digits), bytes, hashes);
        vector::gather_by_top_bits(&self.words, &hashes[..samples], words);

        let mut count = 0;
        for first in (0..samples).step_by(64) {
            let mut survivors = 0;
            let (hashes, words) = (&hashes[first..first + 64], &words[first..first + 64]);
            for at in (0..64).step_by(lanes) {
                let hash = S::u32s::from_slice(simd, &hashes[at..at + lanes]);
                let word = S::u32s::from_slice(simd, &words[at..at + lanes]);
                let both = word << (hash & 31) & word << (hash >> 5 & 31);
                survivors |= both.bitcast::<S::i32s>().simd_lt(0).to_bitmask() << at;
            }
            survivors &= u64::MAX >> (first + 64).saturating_sub(samples);
            // Four at a time, wanted or not, which spares a mispredicted branch.
            let total = count + survivors.count_ones() as usize;
            loop {
                for place in &mut places[count..count + 4] {
                    *place = first as u32 + survivors.trailing_zeros();
                    survivors &= survivors.wrapping_sub(1);
                }
                if survivors == 0 {
                    break;
                }
                count += 4;
            }
            count = total;
        }

        let (in_lane, phase_bits) = (32 / bits as u32, (32 / bits / shape.stride).ilog2());
        for (hash, place) in words.iter_mut().zip(&mut places[..count]) {
            *hash = hashes[*place as usize];
            let (vector, lane) = (*place / lanes as u32, *place % lanes as u32);
            let (chunk, phase) = (vector >> phase_bits, vector & ((1 << phase_bits) - 1));
            *place = (chunk * lanes as u32 + lane) * in_lane + phase * shape.stride as u32;
        }
        (&mut words[..count], &mut places[..count])
    }
}

/// At least `bytes + 8` bytes of digits, right for the grams of the first `len` symbols.
#[inline(always)]
fn to_digits<'a, S: Simd>(
    simd: S,
    shape: Shape,
    text: &'a [u8],
    len: usize,
    bytes: usize,
    digits: &'a mut [u8],
) -> &'a [u8] {
    if shape.packing == Packing::Bases {
        pack_bases(simd, text, len + OVERHANG, digits);
    } else if text.len() >= bytes + 8 {
        (0..bytes).step_by(WIDEST).for_each(|at| vector::prefetch(text, at + AHEAD));
        return text;
    } else {
        digits[..text.len()].copy_from_slice(text);
        digits[text.len()..bytes + 8].fill(0);
    }
    digits
}

/// A lane holds several symbols, and each phase samples the same one of every lane. The hashes
/// come by chunk of digits, then by phase, then by lane.
#[inline(always)]
fn hash_samples<S: Simd>(simd: S, shape: Shape, digits: &[u8], bytes: usize, hashes: &mut [u32]) {
    let (bits, width, lanes) = (shape.packing.bits(), S::u8s::LEN, S::u32s::LEN);
    let [low_mask, high_mask] = shape.halves(shape.full_key());
    let fold = if let Packing::Bytes { fold } = shape.packing { fold } else { 0 };
    let phases = 32 / bits >> shape.stride.ilog2();
    for phase in 0..phases {
        let bit = phase * shape.stride * bits;
        let shift = S::u32s::splat(simd, bit as u32 % 8);
        let lows = digits[bit / 8..][..bytes].chunks_exact(width);
        let highs = digits[bit / 8 + shape.packing.bytes_in_half()..][..bytes].chunks_exact(width);
        let mut at = phase * lanes;
        for (low, high) in lows.zip(highs) {
            let low =
                (S::u8s::from_slice(simd, low) | fold).bitcast::<S::u32s>() >> shift & low_mask;
            let mut mixed = low * MULTIPLIERS[0];
            if high_mask != 0 {
                let high = (S::u8s::from_slice(simd, high) | fold).bitcast::<S::u32s>() >> shift
                    & high_mask;
                mixed += high * MULTIPLIERS[1];
            }
            (mixed ^ mixed >> 15).store_slice(&mut hashes[at..at + lanes]);
            at += phases * lanes;
        }
    }
}

/// Packs the first `len` symbols four to a byte, the first in the low bits.
#[inline(always)]
fn pack_bases<S: Simd>(simd: S, text: &[u8], len: usize, packed: &mut [u8]) {
    let width = S::u8s::LEN;
    for (index, out) in packed.chunks_exact_mut(width).take(len.div_ceil(4 * width)).enumerate() {
        let mut quads = [S::u32s::splat(simd, 0); 4];
        for (part, quad) in quads.iter_mut().enumerate() {
            let at = (4 * index + part) * width;
            vector::prefetch(text, at + AHEAD);
            let digits = vector::load(simd, text, at).bitcast::<S::u32s>() >> 1 & 0x0303_0303;
            // The product gathers a lane's four digits in its top byte.
            *quad = (digits * 0x0104_1040) >> 24;
        }
        quads[0].narrow(quads[1]).narrow(quads[2].narrow(quads[3])).store_slice(out);
    }
}

/// The first byte from `from` on that is not A, C, G, T or U in either case.
#[inline(always)]
pub fn next_unusual<S: Simd>(simd: S, text: &[u8], from: usize) -> Option<usize> {
    for at in (from..text.len()).step_by(S::u8s::LEN) {
        let lower = vector::load(simd, text, at) | 0x20;
        let usual = (lower | 2).simd_eq(b'c') | lower.simd_eq(b'g') | (lower | 1).simd_eq(b'u');
        if usual.any_false() {
            return Some(at + usual.to_bitmask().trailing_ones() as usize)
                .filter(|&at| at < text.len());
        }
    }
    None
}
