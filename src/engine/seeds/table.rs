//! The hash table of the seed filter, from a gram's hash to the needles that hold the gram.
//!
//! The top bits of a hash choose a bucket, and its low byte is the *tag*, which rejects most other
//! grams of that bucket. The tags have an array of their own, so a look-up compares eight at once
//! and reads nothing else unless one fits. The rest of an entry is a needle's number and the gram's
//! offset in that needle, packed into as few bytes as the table's largest values need: three for a
//! million needles with offsets below 16.

use std::ops::Range;

use crate::engine::buckets::{BucketCounter, Buckets};
use crate::error::Result;
use crate::limits::MAX_PATTERN_BYTES;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{MAX_NEEDLES, NeedleId};
use crate::vector;

/// The number of tags that are compared at once, which is also the most bytes in an entry.
pub const WORD: usize = size_of::<u64>();
const _: () = assert!((MAX_NEEDLES as u64).checked_mul(8 * MAX_PATTERN_BYTES as u64).is_some());

/// One gram of a needle.
#[derive(Clone, Copy, Debug)]
pub struct Gram {
    pub hash: u32,
    pub needle: NeedleId,
    /// Where the gram starts in the needle. It may be negative (see `SeedShape::lead`).
    pub offset: i32,
}

/// The number of buckets for this number of entries, before it is rounded down to a power of two. A
/// small table gets many, so that few hold more than one gram. A large one gets few, so that they
/// stay in the caches. The benchmark rows `dna-reads`, `dna-probes` and `dna-kmers` cover small to
/// large.
fn wanted_buckets(entries: usize) -> usize {
    match entries {
        ..16_384 => 4 * entries.max(1),
        16_384..131_072 => 2 * entries,
        _ => entries / 2,
    }
}

/// The first pass of a table's build, which counts the grams and measures their fields.
#[derive(Debug)]
pub struct GramCounter {
    counter: BucketCounter,
    bucket_shift: u32,
    last_needle: NeedleId,
    least_offset: i32,
    greatest_offset: i32,
}

impl GramCounter {
    /// Prepares for about this number of `entries`, which must be fewer than 2^32.
    pub fn new(entries: usize, budget: &mut MemoryBudget) -> Result<Self> {
        let bits = wanted_buckets(entries).ilog2();
        let counter = BucketCounter::new(1 << bits, budget)?;
        let bucket_shift = u32::BITS - bits;
        Ok(Self { counter, bucket_shift, last_needle: 0, least_offset: 0, greatest_offset: 0 })
    }

    #[inline(always)]
    pub fn count(&mut self, gram: Gram) {
        self.counter.count((gram.hash >> self.bucket_shift) as usize);
        self.last_needle = self.last_needle.max(gram.needle);
        self.least_offset = self.least_offset.min(gram.offset);
        self.greatest_offset = self.greatest_offset.max(gram.offset);
    }

    /// Builds the table. `grams` must be those that were counted.
    pub fn fill(
        self,
        grams: impl Iterator<Item = Gram>,
        budget: &mut MemoryBudget,
    ) -> Result<GramTable> {
        let Self { counter, bucket_shift, last_needle, least_offset, greatest_offset } = self;
        let bits_of = |value: u32| u32::BITS - value.leading_zeros();
        let offset_bits = bits_of(greatest_offset.abs_diff(least_offset));
        let width = (offset_bits + bits_of(last_needle)).div_ceil(8).max(1) as usize;
        let mut filler = counter.finish();
        let mut tags = budget.filled(filler.entries() + WORD, 0)?;
        let mut entries = budget.filled(filler.entries() * width + WORD, 0)?;
        grams.for_each(
            #[inline(always)]
            |Gram { hash, needle, offset }| {
                let slot = filler.take_slot((hash >> bucket_shift) as usize);
                let entry =
                    u64::from(needle) << offset_bits | u64::from(offset.abs_diff(least_offset));
                tags[slot] = hash as u8;
                // The word reaches into later entries, which the OR leaves as they are.
                let word = word_at(&entries, slot * width) | entry;
                entries[slot * width..][..WORD].copy_from_slice(&word.to_le_bytes());
            },
        );
        let (buckets, entry_mask) = (filler.finish(), u64::MAX >> (8 * (WORD - width)));
        Ok(GramTable {
            buckets,
            bucket_shift,
            tags,
            entries,
            width,
            entry_mask,
            offset_bits,
            least_offset,
        })
    }
}

/// The little-endian word at `at`.
#[inline(always)]
pub fn word_at(bytes: &[u8], at: usize) -> u64 {
    let mut word = [0; WORD];
    word.copy_from_slice(&bytes[at..at + WORD]);
    u64::from_le_bytes(word)
}

/// The indexed grams of a group's needles.
#[derive(Debug)]
pub struct GramTable {
    /// The bucket of a hash is `hash >> bucket_shift`.
    pub buckets: Buckets,
    bucket_shift: u32,
    /// The tag of each slot. An unused word follows them, as it does the entries.
    tags: Vec<u8>,
    /// The entry of each slot, in `width` bytes: the needle, above `offset_bits` bits that hold the
    /// offset less `least_offset`.
    entries: Vec<u8>,
    width: usize,
    /// The bits of a word that belong to the entry at its start.
    entry_mask: u64,
    offset_bits: u32,
    least_offset: i32,
}

impl GramTable {
    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.tags.len() - WORD
    }

    /// The slots of a hash's bucket.
    #[inline(always)]
    pub fn bucket(&self, hash: u32) -> Range<usize> {
        self.buckets.slots((hash >> self.bucket_shift) as usize)
    }

    #[inline(always)]
    pub fn prefetch_tag(&self, slot: usize) {
        vector::prefetch(&self.tags, slot);
    }

    /// Compares the tag of `hash` with those of the first `WORD` of `len` slots from `first` on.
    /// The top bit of each byte of the result says whether that slot's tag is equal.
    #[inline(always)]
    pub fn equal_tags(&self, hash: u32, first: usize, len: usize) -> u64 {
        const ONES: u64 = u64::MAX / 0xFF;
        const LOW_BITS: u64 = 0x7F * ONES;
        let unequal = word_at(&self.tags, first) ^ (u64::from(hash as u8) * ONES);
        // The sum carries into a byte's top bit if any of its other bits is set.
        let is_equal = !(((unequal & LOW_BITS) + LOW_BITS) | unequal | LOW_BITS);
        // Shifting in two halves makes a shift by the whole word well defined.
        let half = 4 * len.min(WORD);
        is_equal & !(u64::MAX << half << half)
    }

    /// The needle of a slot, and the offset of the slot's gram in it.
    #[inline(always)]
    pub fn entry(&self, slot: usize) -> (NeedleId, i32) {
        let entry = word_at(&self.entries, slot * self.width) & self.entry_mask;
        let offset = (entry & ((1 << self.offset_bits) - 1)) as i32 + self.least_offset;
        ((entry >> self.offset_bits) as NeedleId, offset)
    }

    pub fn memory(&self) -> usize {
        self.buckets.memory() + bytes_of(&self.tags) + bytes_of(&self.entries)
    }
}

#[test]
fn entries_of_every_width_are_read_back() {
    let (rng, budget) = (&mut fastrand::Rng::with_seed(1), &mut MemoryBudget::new(u64::MAX));
    for (needles, offsets, width) in [(1, 0..1, 1), (1 << 20, -8..8, 3), (1 << 27, -16..1 << 23, 7)]
    {
        // There are few different hashes, so that the buckets are longer than a word.
        let hashes = [(); 20].map(|()| rng.u32(..));
        let grams = Vec::from_iter((0..200).map(|_| Gram {
            hash: hashes[rng.usize(..20)],
            needle: rng.u32(..needles),
            offset: rng.i32(offsets.clone()),
        }));
        let mut counter = GramCounter::new(grams.len(), budget).unwrap();
        grams.iter().for_each(|&gram| counter.count(gram));
        let table = counter.fill(grams.iter().copied(), budget).unwrap();
        assert_eq!(table.width, width);
        for hash in hashes {
            let slots = table.bucket(hash);
            let found = slots.clone().step_by(WORD).flat_map(|first| {
                let equal = table.equal_tags(hash, first, slots.end - first);
                vector::set_bits(equal).map(move |bit| first + bit / 8)
            });
            let wanted = grams.iter().rev().filter(|gram| gram.hash == hash);
            let wanted = wanted.map(|gram| (gram.needle, gram.offset));
            assert!(found.map(|slot| table.entry(slot)).eq(wanted));
        }
    }
}
