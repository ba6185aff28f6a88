//! The prefilter for many needles: shift-or over hashed grams. It follows the multi-string shift-or
//! matcher, FDR, of Wang et al., "Hyperscan: A Fast Multi-pattern Regex Matcher for Modern CPUs",
//! NSDI 2019.
//!
//! The needles are divided among eight buckets. A *gram*, which is 2 to 4 consecutive bytes of the
//! text, is hashed to a table entry of eight bytes, one *column* for each of the eight starts near
//! the gram. A set bit in a column rules a bucket out for that start: none of the bucket's needles
//! has such a gram at that offset.
//!
//! ```text
//! for every stride-th position p of the text:
//!     entry = table[hash(gram at p)]
//!     for each column c in 0..8:
//!         ruled_out[p - 6 + c] |= entry[c]      # one shift and one OR for all columns
//! a start passes if some bit of its ruled_out is still 0
//! ```
//!
//! The hashes of a whole tile of text are computed first, in vectors, and then the entries are
//! combined.

use std::mem::replace;
use std::ops::{Range, RangeInclusive};

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u64x2};

use super::{BATCH, BUCKETS};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};
use crate::vector::{self, CheckedIndices, WIDEST};

/// The offset in the needle of the gram that the first column describes. Each further column is one
/// less, so the last describes a gram that begins one byte before the needle.
const DEEPEST: usize = 6;
/// The number of columns in an entry.
const COLUMNS: usize = size_of::<u64>();
/// The multipliers of the hash, one for each 16-bit half of a gram.
const MULTIPLIERS: [u16; 2] = [0x9E3B, 0x6A4D];
/// The number of symbols that are hashed together. A tile consists of *lines* of `WIDEST` symbols.
const TILE: usize = 1024;
/// The same for a short text, which should not pay for clearing a whole tile's buffers. The
/// benchmark's `calls` section depends on it.
const SHORT_TILE: usize = 2 * WIDEST;
/// The number of bytes by which prefetching runs ahead. The benchmark's row `words-100` depends on
/// it.
const PREFETCH_DISTANCE: usize = 2048;

/// Which grams of the text are looked up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GramShape {
    /// The number of bytes in a gram, from 2 to 4.
    pub len: usize,
    /// The distance from one gram to the next. A longer stride makes fewer lookups, but leaves
    /// fewer grams within a short needle.
    pub stride: usize,
}

impl GramShape {
    /// The offsets from a needle's start at which the columns describe a gram.
    pub const OFFSETS: RangeInclusive<isize> = -1..=DEEPEST as isize;

    pub fn all() -> impl Iterator<Item = Self> {
        let shapes = [(2, 1), (3, 1), (4, 1), (3, 2), (4, 2), (4, 4)];
        shapes.into_iter().map(|(len, stride)| Self { len, stride })
    }

    /// The number of bytes of the gram at `offset` that lie outside a needle. With one such byte,
    /// the gram is entered under every value of that byte. With more, the result is `None`, and the
    /// column cannot rule the needle's bucket out.
    pub fn overhang(self, offset: isize, needle_len: usize) -> Option<usize> {
        let inside = (offset + self.len as isize).min(needle_len as isize) - offset.max(0);
        (inside > 0 && inside + 1 >= self.len as isize).then(|| self.len - inside as usize)
    }

    /// The number of a needle's bytes that its grams cover.
    fn seen_len(self, needle_len: usize) -> usize {
        needle_len.min(DEEPEST + self.len)
    }

    /// A needle's weight, by which the buckets are balanced. A short needle has few grams to reject
    /// a start with, so it weighs more, and shares its bucket with fewer others.
    pub fn weight(self, needle_len: usize) -> f64 {
        1.0 / f64::from(1 << (self.seen_len(needle_len) / 2))
    }

    /// The least length at which a needle may share a bucket with longer ones. A shorter needle
    /// has too few grams, and would let many starts pass for the whole bucket.
    pub fn ample_len(self) -> usize {
        self.len + self.stride
    }
}

/// A shift-or prefilter.
#[derive(Debug)]
pub struct ShiftOr {
    shape: GramShape,
    /// The bits of a gram that are hashed.
    mask: u32,
    /// The entries, indexed by the top bits of a hash. Their number is a power of two up to 2^16.
    table: Vec<u64>,
}

impl ShiftOr {
    /// A table of this many entries stays in the first-level cache.
    const SMALL_TABLE: usize = 2048;

    /// The size of the table for this number of needles. The benchmark's rows `words-100`,
    /// `words-5000` and `words-phrases` depend on its three ranges.
    pub fn entries_for(needles: usize) -> usize {
        match needles {
            ..=250 => Self::SMALL_TABLE,
            _ => (6 * needles).next_power_of_two().min(1 << 16),
        }
    }

    /// The bits of each byte that are hashed. Bits that vary within a plain class, such as the case
    /// bit, are left out. For ASCII needles at most five are used: they distinguish the letters,
    /// and a byte outside a needle then has only 32 values.
    pub fn hashed_bits(needles: &Needles) -> u8 {
        let alphabet = &needles.alphabet;
        let (mut varying, mut is_ascii) = (0, true);
        for code in alphabet.plain.iter().map(usize::from) {
            for byte in alphabet.classes[code].iter() {
                varying |= byte ^ alphabet.example[code];
                is_ascii &= byte.is_ascii();
            }
        }
        !varying & if is_ascii { 0x1F } else { 0xFF }
    }

    /// Builds the prefilter for the plain needles `ids`. They should be in alphabetical order, so
    /// that the needles of a bucket have many grams in common.
    pub fn new(
        needles: &Needles,
        ids: &[NeedleId],
        shape: GramShape,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        debug_assert!(GramShape::all().any(|known| known == shape));
        let bits = Self::hashed_bits(needles);
        let mut prefilter = Self {
            shape,
            mask: u32::from_ne_bytes([bits; 4]) >> (32 - 8 * shape.len),
            table: budget.filled(Self::entries_for(ids.len()), u64::MAX)?,
        };
        let mut by_len = Vec::new();
        budget.reserve(&mut by_len, ids.len())?;
        let seen_len = |id: NeedleId| shape.seen_len(needles.codes(id).len());
        for len in 1..=shape.seen_len(usize::MAX) {
            by_len.extend(ids.iter().filter(|&&id| seen_len(id) == len));
        }
        let spellings = Vec::from_iter((0..=bits).filter(|byte| byte & !bits == 0));
        // `open` collects the columns of buckets that can never be ruled out.
        let (mut rest, mut open) = (&by_len[..], 0);
        for bucket in 0..BUCKETS {
            let members;
            (members, rest) = rest.split_at(bucket_len(rest, BUCKETS - bucket, shape, seen_len));
            for (column, offset) in GramShape::OFFSETS.rev().enumerate() {
                let bit = 1 << (8 * column + bucket);
                if !prefilter.enter(needles, members, offset, &spellings, bit) {
                    open |= bit;
                }
            }
        }
        prefilter.table.iter_mut().for_each(|entry| *entry &= !open);
        Ok(prefilter)
    }

    /// Clears `bit` in the entries of the grams that a bucket's `members` have at `offset`. Returns
    /// false if some gram cannot be entered, or if nearly every entry would be cleared. The caller
    /// must then clear the bit everywhere.
    fn enter(
        &mut self,
        needles: &Needles,
        members: &[NeedleId],
        offset: isize,
        spellings: &[u8],
        bit: u64,
    ) -> bool {
        let (shift, mut entered) = (16 - self.table.len().ilog2(), 0);
        for codes in members.iter().map(|&id| needles.codes(id)) {
            let Some(overhang) = self.shape.overhang(offset, codes.len()) else { return false };
            let (mut gram, mut outside) = (0, 0);
            for at in 0..self.shape.len {
                match codes.get(at.wrapping_add_signed(offset)) {
                    Some(&code) => {
                        gram |= u32::from(needles.alphabet.example[usize::from(code)]) << (8 * at);
                    }
                    None => outside = 8 * at,
                }
            }
            for &byte in if overhang == 0 { &[0] } else { spellings } {
                let hash = hash((gram | u32::from(byte) << outside) & self.mask);
                self.table[usize::from(hash >> shift)] &= !bit;
                entered += overhang;
            }
            if entered > 4 * self.table.len() {
                return false;
            }
        }
        true
    }

    /// Removes starts from the front of `starts` until at least `BATCH` have passed or none is
    /// left. It writes those that passed to `places`, and returns their number.
    pub(super) fn find_candidates(
        &self,
        level: Level,
        text: &[u8],
        starts: &mut Range<usize>,
        places: &mut [u32],
    ) -> usize {
        match starts.len() <= TILE / 2 {
            true => self.in_tiles::<{ SHORT_TILE / 4 }, { SHORT_TILE / WIDEST }>(
                level, text, starts, places,
            ),
            false => self.in_tiles::<{ TILE / 4 }, { TILE / WIDEST }>(level, text, starts, places),
        }
    }

    /// Does the work of `find_candidates` in tiles of `LINES` lines. A tile has `PAIRS` pairs of
    /// grams at even positions.
    fn in_tiles<const PAIRS: usize, const LINES: usize>(
        &self,
        level: Level,
        text: &[u8],
        starts: &mut Range<usize>,
        places: &mut [u32],
    ) -> usize {
        const { assert!(4 * PAIRS == LINES * WIDEST) };
        dispatch!(level, simd => match self.shape.stride {
            1 => self.at_stride::<_, 1, PAIRS, LINES>(simd, text, starts, places),
            2 => self.at_stride::<_, 2, PAIRS, LINES>(simd, text, starts, places),
            _ => self.at_stride::<_, 4, PAIRS, LINES>(simd, text, starts, places),
        })
    }

    #[inline(always)]
    fn at_stride<S: Simd, const STRIDE: usize, const PAIRS: usize, const LINES: usize>(
        &self,
        simd: S,
        text: &[u8],
        starts: &mut Range<usize>,
        places: &mut [u32],
    ) -> usize {
        let [even, odd] = &mut [[0; PAIRS]; 2];
        let (mut even, mut odd) =
            (CheckedIndices::new(&self.table, even), CheckedIndices::new(&self.table, odd));
        let (mut ruled_out, mut count) = ([[0; WIDEST]; LINES], 0);
        while starts.start < starts.end && count < BATCH {
            let first = starts.start;
            let lines = (starts.len() + DEEPEST).div_ceil(WIDEST).min(LINES);
            self.hash_lines(simd, text, first, lines, &mut even);
            if STRIDE == 1 {
                self.hash_lines(simd, text, first + 1, lines, &mut odd);
            }
            let mut earlier = [u8x16::splat(simd, 0); COLUMNS];
            for (line, ruled_out) in ruled_out[..lines].iter_mut().enumerate() {
                // The remainder changes nothing, but lets the compiler drop the bounds checks.
                let line = line % LINES;
                vector::prefetch(text, first + line * WIDEST + PREFETCH_DISTANCE);
                for (part, out) in ruled_out.as_chunks_mut::<16>().0.iter_mut().enumerate() {
                    let pair = (line * WIDEST + part * 16) / 4;
                    line_up::<S, STRIDE, PAIRS>(simd, &even, &odd, pair, &mut earlier)
                        .store_slice(out);
                }
            }
            count +=
                list_passed::<S, LINES>(simd, &ruled_out[..lines], first, &mut places[count..]);
            starts.start += lines * WIDEST - DEEPEST;
        }
        count
    }

    /// Hashes every second gram of `lines` lines, beginning with the gram at `first`.
    #[inline(always)]
    fn hash_lines<S: Simd, const PAIRS: usize>(
        &self,
        simd: S,
        text: &[u8],
        first: usize,
        lines: usize,
        indices: &mut CheckedIndices<PAIRS>,
    ) {
        let (width, spare) = (S::u8s::LEN, &mut [0; WIDEST + 2]);
        let masks = [self.mask as u16, (self.mask >> 16) as u16];
        for line in (0..4 * PAIRS).step_by(WIDEST).take(lines) {
            let window = vector::window(text, first + line, spare);
            for at in (0..WIDEST).step_by(width) {
                let low: S::u16s = S::u8s::from_slice(simd, &window[at..][..width]).bitcast();
                let high: S::u16s = S::u8s::from_slice(simd, &window[at + 2..][..width]).bitcast();
                let hashes = (low & masks[0]) * MULTIPLIERS[0] + (high & masks[1]) * MULTIPLIERS[1];
                indices.set::<S>((line + at) / 4, hashes);
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.table)
    }
}

/// The hash of one gram. It must agree with `ShiftOr::hash_lines`.
fn hash(gram: u32) -> u16 {
    let (low, high) = (gram as u16, (gram >> 16) as u16);
    low.wrapping_mul(MULTIPLIERS[0]).wrapping_add(high.wrapping_mul(MULTIPLIERS[1]))
}

/// The number of needles from the front of `rest`, which is sorted by length, that go into the next
/// of the `buckets` remaining buckets. It aims at equal weights, and prefers to end a bucket where
/// the length changes.
fn bucket_len(
    rest: &[NeedleId],
    buckets: usize,
    shape: GramShape,
    len_of: impl Fn(NeedleId) -> usize,
) -> usize {
    let weight = |id: NeedleId| shape.weight(len_of(id));
    let share = rest.iter().map(|&id| weight(id)).sum::<f64>() / buckets as f64;
    let mut taken = 0.0;
    let is_full = |pair: &[NeedleId]| {
        taken += weight(pair[0]);
        let (len, next_len) = (len_of(pair[0]), len_of(pair[1]));
        taken >= share || next_len > len && (taken > share / 2.0 || len < shape.ample_len())
    };
    match rest.windows(2).position(is_full) {
        Some(last) if buckets > 1 => last + 1,
        _ => rest.len(),
    }
}

/// ORs the entries of the sampled grams among 16 symbols, each shifted by its position.
///
/// The entries of two grams that are eight symbols apart do not overlap, so they share a vector and
/// one shift. What the shift moves out belongs to the next 16 symbols. So each such vector is kept
/// in `earlier`, at the position of its first gram.
#[inline(always)]
fn line_up<S: Simd, const STRIDE: usize, const PAIRS: usize>(
    simd: S,
    even: &CheckedIndices<PAIRS>,
    odd: &CheckedIndices<PAIRS>,
    pair: usize,
    earlier: &mut [u8x16<S>; COLUMNS],
) -> u8x16<S> {
    let ([at_0, at_2], [at_4, at_6]) = (joined(simd, even, pair), joined(simd, even, pair + 1));
    let mut all = at_0 | replace(&mut earlier[4], at_4).slide::<12>(at_4);
    if STRIDE <= 2 {
        all |= replace(&mut earlier[2], at_2).slide::<14>(at_2);
        all |= replace(&mut earlier[6], at_6).slide::<10>(at_6);
    }
    if STRIDE == 1 {
        let ([at_1, at_3], [at_5, at_7]) = (joined(simd, odd, pair), joined(simd, odd, pair + 1));
        all |= replace(&mut earlier[1], at_1).slide::<15>(at_1);
        all |= replace(&mut earlier[3], at_3).slide::<13>(at_3);
        all |= replace(&mut earlier[5], at_5).slide::<11>(at_5);
        all |= replace(&mut earlier[7], at_7).slide::<9>(at_7);
    }
    all
}

/// The entries of a pair of grams, each joined with the entry of the gram eight symbols later.
#[inline(always)]
fn joined<S: Simd, const PAIRS: usize>(
    simd: S,
    indices: &CheckedIndices<PAIRS>,
    pair: usize,
) -> [u8x16<S>; 2] {
    let (near, far) = (indices.entries(pair), indices.entries(pair + 2));
    [
        u64x2::simd_from(simd, [near[0], far[0]]).bitcast(),
        u64x2::simd_from(simd, [near[1], far[1]]).bitcast(),
    ]
}

/// Writes the starts at which some bucket is not ruled out to `places`, and returns their number.
/// `ruled_out` begins `DEEPEST` starts before `first`, which the previous tile has decided. The
/// lines with candidates are collected as bits, because a branch for each would be mispredicted.
#[inline(always)]
fn list_passed<S: Simd, const LINES: usize>(
    simd: S,
    ruled_out: &[[u8; WIDEST]],
    first: usize,
    places: &mut [u32],
) -> usize {
    let (mut passed, mut lines) = ([0; LINES], 0u32);
    for (line, (passed, bytes)) in passed.iter_mut().zip(ruled_out).enumerate() {
        let mut failed = 0;
        for at in (0..WIDEST).step_by(S::u8s::LEN) {
            let buckets = S::u8s::from_slice(simd, &bytes[at..at + S::u8s::LEN]);
            failed |= buckets.simd_eq(u8::MAX).to_bitmask() << at;
        }
        *passed = !failed & if line == 0 { u64::MAX << DEEPEST } else { u64::MAX };
        lines |= u32::from(*passed != 0) << line;
    }
    let mut count = 0;
    while lines != 0 {
        let line = lines.trailing_zeros() as usize;
        let start = (first + line * WIDEST).wrapping_sub(DEEPEST);
        count += vector::list_bits(passed[line], start, &mut places[count..]);
        lines &= lines - 1;
    }
    count
}
