//! The hash table from keys to needles, behind a Bloom filter that rejects most keys of a text.
//!
//! Here a needle is known by its number in the filter's list of needles.
//!
//! Keys are not stored. An entry is 32 bits: a needle's number and a *tag* of eight bits of the
//! key's hash. A look-up compares the tags of its bucket in one vector operation. A tag can fit by
//! chance, which is harmless since every candidate is verified.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u32x8};

use super::keys::{KeyShuffles, MAX_HASHES, Prefix};
use crate::engine::bloom::BloomFilter;
use crate::engine::buckets::{BucketCounter, Buckets};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::vector;

/// The number of low bits of an entry that hold the tag. The needle's number is above them.
const TAG_BITS: u32 = 8;
/// The most needles in one index, so that a needle's number fits in an entry.
pub const MAX_NEEDLES: usize = 1 << (u32::BITS - TAG_BITS);
const _: () = assert!(MAX_NEEDLES * MAX_HASHES <= u32::MAX as usize);
/// The most bytes that a key takes, with its share of the buckets and of the Bloom filter.
pub const BYTES_A_KEY: usize = 9;
/// The average number of keys in a bucket. This and the next constant trade false candidates
/// against cache misses, which matters most for the benchmark row `typos-all`.
const KEYS_A_BUCKET: usize = 2;
/// The approximate maximum number of keys per 32-bit word of the Bloom filter.
const KEYS_A_BLOOM_WORD: usize = 3;
/// The number of entries whose tags are compared at a time.
pub const TAGS_AT_ONCE: usize = 8;

/// The needles by the hashes of their keys.
#[derive(Debug)]
pub struct DeletionIndex {
    pub bloom: BloomFilter,
    pub buckets: Buckets,
    /// The entries by bucket. `TAGS_AT_ONCE` unused ones follow, for whole vector loads.
    entries: Vec<u32>,
}

/// Scales a hash to the number of buckets, which need not be a power of two.
#[inline(always)]
fn bucket_of(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}

/// The tag of a hash. It mixes in bits that the Bloom filter does not use, since an absent key that
/// passed the filter is likely to share those with an entry.
#[inline(always)]
fn tag(hash: u32) -> u32 {
    (hash ^ hash >> 10) & ((1 << TAG_BITS) - 1)
}

/// Visits each needle's number with each distinct hash of its keys. The last needle comes first, so
/// that a bucket lists its needles in order and their hits need little sorting.
fn for_each_entry<'a>(
    level: Level,
    needles: usize,
    keyed: impl Fn(usize) -> (Prefix, &'a KeyShuffles),
    mut visit: impl FnMut(u32, u32),
) {
    let mut hashes = [0; MAX_HASHES];
    for number in (0..needles).rev() {
        let (prefix, shuffles) = keyed(number);
        let count = dispatch!(level, simd => prefix.hash_keys(simd, shuffles, &mut hashes));
        hashes[..count].sort_unstable();
        hashes[..count].chunk_by(u32::eq).for_each(|equal| visit(number as u32, equal[0]));
    }
}

impl DeletionIndex {
    /// Indexes this number of `needles`, which have at most this number of `keys` in all. `keyed`
    /// gives the letters from which a needle's keys are made, and the shuffles that make them.
    pub fn new<'a>(
        level: Level,
        needles: usize,
        keys: usize,
        keyed: impl Fn(usize) -> (Prefix, &'a KeyShuffles),
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let buckets = keys / KEYS_A_BUCKET + 1;
        let mut bloom = BloomFilter::new(keys / KEYS_A_BLOOM_WORD, budget)?;
        let mut counter = BucketCounter::new(buckets, budget)?;
        for_each_entry(level, needles, &keyed, |_, hash| {
            bloom.insert(hash);
            counter.count(bucket_of(hash, buckets));
        });
        let mut filler = counter.finish();
        let mut entries = budget.filled(filler.entries() + TAGS_AT_ONCE, 0)?;
        for_each_entry(level, needles, &keyed, |number, hash| {
            entries[filler.take_slot(bucket_of(hash, buckets))] = number << TAG_BITS | tag(hash);
        });
        Ok(Self { bloom, buckets: filler.finish(), entries })
    }

    /// The first step of a look-up: prefetches where the hash's bucket lies.
    #[inline(always)]
    pub fn prefetch_bucket(&self, hash: u32) {
        self.buckets.prefetch(bucket_of(hash, self.buckets.count()));
    }

    /// The second step: prefetches the bucket's first entries.
    #[inline(always)]
    pub fn prefetch_entries(&self, hash: u32) {
        let first = self.bucket(hash).start;
        vector::prefetch(&self.entries, first);
        vector::prefetch(&self.entries, first + TAGS_AT_ONCE - 1);
    }

    /// The slots of the entries that may have this hash.
    #[inline(always)]
    pub fn bucket(&self, hash: u32) -> Range<usize> {
        self.buckets.slots(bucket_of(hash, self.buckets.count()))
    }

    /// A bit for each of the first `TAGS_AT_ONCE` entries in `slots` that has the tag of this hash.
    #[inline(always)]
    pub fn tagged<S: Simd>(&self, simd: S, slots: Range<usize>, hash: u32) -> u64 {
        let entries = u32x8::from_slice(simd, &self.entries[slots.start..][..TAGS_AT_ONCE]);
        let is_tagged = (entries & ((1 << TAG_BITS) - 1)).simd_eq(tag(hash));
        is_tagged.to_bitmask() & ((1 << TAGS_AT_ONCE.min(slots.len())) - 1)
    }

    /// The number of the needle whose entry is in this slot.
    #[inline(always)]
    pub fn needle_at(&self, slot: u32) -> u32 {
        self.entries[slot as usize] >> TAG_BITS
    }

    pub fn memory(&self) -> usize {
        self.bloom.memory() + self.buckets.memory() + bytes_of(&self.entries)
    }
}
