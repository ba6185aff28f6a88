//! The Bloom filter that stands in front of the engines' hash tables.
//!
//! Most look-ups in those tables find nothing. A Bloom filter is a much smaller array of bits that
//! proves most absent keys absent, so the table is read only for the few that *pass*. A key that
//! was inserted always passes. Here both bits of a key lie in one 32-bit word, so a test is one
//! load:
//!
//! ```text
//! word = words[the top bits of the hash]
//! bits = one bit numbered by bits 0 to 4 of the hash, and one by bits 5 to 9
//! insert: word |= bits            test: word & bits == bits
//! ```
//!
//! With one key for each word about 1% of absent keys pass, and with three keys about 4%.
//!
//! This is the register-blocked filter of Lang, Neumann, Kemper and Boncz, "Performance-Optimal
//! Filtering: Bloom Overtakes Cuckoo at High Throughput", PVLDB 12(5), 2019.

use fearless_simd::prelude::*;

use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::vector;

/// [`BloomFilter::select`] reads its buffers in groups of this many numbers.
pub const GROUP: usize = 64;

/// A set of 32-bit hashes that may answer "present" for an absent hash, but never the reverse.
#[derive(Debug)]
pub struct BloomFilter {
    /// The length is a power of two, and at least 2.
    words: Vec<u32>,
}

impl BloomFilter {
    /// An empty filter of at least `words` 32-bit words. A larger one passes fewer absent keys but
    /// misses the caches more often, so each engine chooses the size.
    pub fn new(words: usize, budget: &mut MemoryBudget) -> Result<Self> {
        Ok(Self { words: budget.filled(words.next_power_of_two().max(2), 0)? })
    }

    #[inline(always)]
    fn word_index(&self, hash: u32) -> usize {
        (hash >> (u32::BITS - self.words.len().trailing_zeros())) as usize
    }

    /// The two bits of a hash. They are numbered from the top of the word, so that `select` can
    /// shift each into the sign bit.
    #[inline(always)]
    fn bits(hash: u32) -> u32 {
        1 << (!hash & 31) | 1 << (!hash >> 5 & 31)
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u32) {
        let index = self.word_index(hash);
        self.words[index] |= Self::bits(hash);
    }

    /// Inserts many hashes. Each is inserted a while after its word was prefetched, which is
    /// several times faster for a filter that is larger than the caches.
    #[inline(always)]
    pub fn insert_all(&mut self, hashes: impl Iterator<Item = u32>) {
        let (mut waiting, mut count) = ([0; GROUP], 0);
        hashes.for_each(
            #[inline(always)]
            |hash| {
                vector::prefetch(&self.words, self.word_index(hash));
                let earlier = std::mem::replace(&mut waiting[count % GROUP], hash);
                if count >= GROUP {
                    self.insert(earlier);
                }
                count += 1;
            },
        );
        waiting.into_iter().take(count).for_each(|hash| self.insert(hash));
    }

    /// Tests the first `count` of `hashes`, writes the indices of those that pass to `passed` in
    /// order, and returns their number.
    ///
    /// All the words are loaded into `loaded` first, with no branch between the loads, so their
    /// cache misses overlap. `meanwhile` is called once for every 16 loads. `hashes` and `loaded`
    /// must have room for whole groups of [`GROUP`], and `passed` for `count + 4` indices.
    #[inline(always)]
    pub fn select<S: Simd>(
        &self,
        simd: S,
        hashes: &[u32],
        count: usize,
        loaded: &mut [u32],
        passed: &mut [u32],
        meanwhile: impl FnMut(),
    ) -> usize {
        debug_assert!(hashes.len().min(loaded.len()) >= count.next_multiple_of(GROUP));
        debug_assert!(passed.len() >= count + 4);
        let wanted = &hashes[..count.next_multiple_of(16)];
        vector::gather_by_top_bits(&self.words, wanted, loaded, meanwhile);
        let (lanes, mut passing) = (S::u32s::LEN, 0);
        for first in (0..count).step_by(GROUP) {
            let (hashes, words) = (&hashes[first..first + GROUP], &loaded[first..first + GROUP]);
            let mut passes = 0;
            for at in (0..GROUP).step_by(lanes) {
                let hash = S::u32s::from_slice(simd, &hashes[at..at + lanes]);
                let word = S::u32s::from_slice(simd, &words[at..at + lanes]);
                let both = word << (hash & 31) & word << (hash >> 5 & 31);
                passes |= both.bitcast::<S::i32s>().simd_lt(0).to_bitmask() << at;
            }
            // The last group may reach past `count`, into stale numbers.
            passes &= u64::MAX >> (first + GROUP).saturating_sub(count);
            passing += vector::list_bits(passes, first, &mut passed[passing..]);
        }
        passing
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words)
    }
}

#[test]
fn inserted_hashes_pass_and_few_others_do() {
    let mut rng = fastrand::Rng::with_seed(1);
    let hashes = Vec::from_iter((0..4096).map(|_| rng.u32(..)));
    let mut filter = BloomFilter::new(1024, &mut MemoryBudget::new(u64::MAX)).unwrap();
    filter.insert_all(hashes.iter().copied().step_by(4));
    for level in vector::every_level() {
        let (mut loaded, mut passed) = ([0; 4096], [0; 4100]);
        let count = fearless_simd::dispatch!(level, simd => {
            filter.select(simd, &hashes, 4001, &mut loaded, &mut passed, || ())
        });
        let (inserted, others): (Vec<u32>, _) = passed[..count].iter().partition(|&at| at % 4 == 0);
        assert!(inserted.into_iter().eq((0..4001).step_by(4)));
        assert!(others.len() < 60, "{} of 3,000 absent hashes pass", others.len());
    }
}
