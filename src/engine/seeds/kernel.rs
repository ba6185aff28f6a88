//! Packs, hashes and sifts the grams of a text with vectors.

use fearless_simd::prelude::*;

use super::Shape;
use super::spelling::{MULTIPLIERS, Packing};
use crate::engine::vector::{self, WIDEST};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};

/// The symbols that are sifted before their survivors are looked up.
pub const TILE: usize = 8192;
/// The bases that a gram can reach beyond its start.
const OVERHANG: usize = 32;

pub fn packed_room(len: usize) -> usize {
    (len + OVERHANG) / 4 + 2 * WIDEST
}

/// Whole vectors are sampled and stored, so some more than `len` asks for.
pub fn survivor_room(len: usize, shape: Shape) -> usize {
    (len + 4 * WIDEST) / shape.stride + WIDEST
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
        self.words[word as usize] |= 1 << (hash & 31) | 1 << (hash >> 5 & 31);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words)
    }

    /// Writes the hash and place of each sample that may be indexed, and returns their number.
    /// The samples are those of the first `len` symbols, and perhaps a few more.
    #[inline(always)]
    #[expect(clippy::too_many_arguments)]
    pub fn sift<S: Simd>(
        &self,
        simd: S,
        shape: Shape,
        text: &[u8],
        len: usize,
        packed: &mut [u8],
        hashes: &mut [u32],
        places: &mut [u32],
    ) -> usize {
        let (digits, fold) = match shape.packing {
            Packing::Bytes { fold } => (text, fold),
            Packing::Bases => {
                pack_bases(simd, text, len + OVERHANG, packed);
                (&*packed, 0)
            }
        };
        let (bits, half, lanes) =
            (shape.packing.bits(), shape.packing.bytes_in_half(), S::u32s::LEN);
        let [low_mask, high_mask] = shape.halves(shape.full_key());
        // A lane holds several symbols. Each phase takes the same one from every lane.
        let in_lane = 32 / bits;
        let mut firsts = S::u32s::from_fn(simd, |lane| (lane * in_lane) as u32);
        let mut count = 0;
        for at in (0..(len * bits).div_ceil(8)).step_by(S::u8s::LEN) {
            let mut phase = 0;
            while phase < in_lane {
                let (byte, shift) = (at + phase * bits / 8, (phase * bits % 8) as u32);
                let low = (vector::load(simd, digits, byte) | fold).bitcast::<S::u32s>() >> shift
                    & low_mask;
                let high = (vector::load(simd, digits, byte + half) | fold).bitcast::<S::u32s>()
                    >> shift
                    & high_mask;
                let mixed = low * MULTIPLIERS[0] + high * MULTIPLIERS[1];
                let hash = mixed ^ mixed >> 15;
                let words = vector::gather_by_top_bits(simd, &self.words, hash);
                let survives = (words >> (hash & 31) & words >> (hash >> 5 & 31) & 1).simd_eq(1);
                hash.compress(survives).store_slice(&mut hashes[count..][..lanes]);
                (firsts + phase as u32)
                    .compress(survives)
                    .store_slice(&mut places[count..][..lanes]);
                count += survives.to_bitmask().count_ones() as usize;
                phase += shape.stride;
            }
            firsts += (lanes * in_lane) as u32;
        }
        count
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
            vector::prefetch(text, at + TILE);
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
